"""A product's advice in words, the same on the page, on the staff's sheet and in the report."""

from perish_core.models.closing_time.wording import sold_of_ten
from perish_core.planning.advice import Advice
from perish_core.planning.exploring import sticker_break_even, tonight
from perish_core.planning.price import TEST_STEP, PriceCurve, break_even
from perish_core.product import Product
from perish_core.units import percent

BASKET = "A shopper who leaves takes the rest of their basket with them, and that loss is not counted here."
WHY_CLOSING_TIME_DIFFERS = "If its sticker differs, use that tonight: it is worked out for your exact count."
_SOME_WASTE = 0.005
_PRICE_STEP = 0.1


def outcome(advice: Advice) -> str:
    """How the advice compares with today."""
    if advice.weekly_gain is None:
        return "" if advice.no_comparison else "Say how much you throw away, and we compare this with today."
    if not advice.is_worthwhile:
        return "What you do today earns about as much, so there is no need to change."
    gain = advice.product.units.money(float(f"{advice.weekly_gain:.2g}")).removesuffix(".00")
    return f"About {gain} a week more than today.{_what_changes(advice)}"


def _what_changes(advice: Advice) -> str:
    """Why fewer may be sold, where today's sales include many with a sticker."""
    results = [each for each in (advice.today, advice.rule.result) if each]
    now, advised = (
        advice.per_open_day(each.metrics["markdown_share"] * each.metrics["units_sold"]) for each in results
    )
    said = f" About {round(now):,} a day now sell with a sticker; this makes it {round(advised):,}."
    return said if now > advised + 1 else ""


def _sticker_matters(advice: Advice) -> bool:
    """Whether there is anything for a sticker to clear, and advice on it."""
    has_waste = advice.rule.result.metrics["waste_share"] >= _SOME_WASTE
    return advice.product.takes_sticker_advice and (has_waste or bool(advice.rule.settings.stickers))


def sticker_prices(advice: Advice) -> str:
    product = advice.product
    depths = [step.markdown for step in advice.rule.settings.stickers]
    return " ".join(f"{percent(depth)} off is {product.units.money(product.price * (1 - depth))}." for depth in depths)


def sticker_reasoning(advice: Advice) -> str:
    """The break-even, and what is believed about the bargain hunters."""
    markdown, stock, needed = sticker_break_even(advice)
    pays = "does not pay even if all sell" if needed is None else f"pays if at least {needed:,} sell"
    said = f"With {stock:,} left, {percent(markdown)} off {pays}."
    if advice.product.knows_bargain_hunters or not _sticker_matters(advice):
        return said
    closing = tonight(advice)
    usual, sold = percent(closing.usual_markdown), round(sold_of_ten(closing))
    return f"{said} At {usual} off, we assume that {sold} packs of ten sell."


def price_break_even(product: Product) -> str:
    dearer, cheaper = break_even(product, _PRICE_STEP), break_even(product, -_PRICE_STEP)
    if dearer is None:
        return "No sale makes money at this price."
    step = percent(_PRICE_STEP)
    cut = (
        "would leave no margin"
        if cheaper is None
        else f"pays only if they rise by more than {percent(round(cheaper, 2))}"
    )
    return f"{step} dearer pays unless sales fall by more than {percent(round(-dearer, 2))}. {step} cheaper {cut}."


def price_test(product: Product, curve: PriceCurve | None) -> str:
    direction = curve.direction_to_test if curve else 0
    change = TEST_STEP * (direction or 1)
    needed = break_even(product, change)
    if needed is None:
        return ""
    price, moves = product.units.money(product.price * (1 + change)), percent(round(abs(needed), 2))
    keep = f"fall by less than {moves}" if change > 0 else f"rise by more than {moves}"
    lead = "If you want to test it," if direction else "No change is sure to pay. To find out,"
    return f"{lead} charge {price} for four weeks, and keep that only if sales {keep}."
