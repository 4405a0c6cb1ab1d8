"""A product's advice in words, the same on the page, on the staff's sheet and in the report."""

from perish_core.models.closing_time.wording import sold_of_ten
from perish_core.planning.advice import Advice
from perish_core.planning.exploring import sticker_break_even, tonight
from perish_core.planning.price import TEST_STEP, PriceCurve, break_even
from perish_core.product import Product
from perish_core.units import percent

BASKET = "A shopper who leaves takes the rest of their basket with them, and that loss is not counted here."
WHY_CLOSING_TIME_DIFFERS = "Closing time may say otherwise: it fits one evening, this rule all of them."
_PRICE_STEP = 0.1


def outcome(advice: Advice) -> str:
    """How the advice compares with today."""
    if advice.weekly_gain is None:
        return "" if advice.no_comparison else "Say how much you throw away, and we compare this with today."
    if not advice.is_worthwhile:
        return "What you do today earns about as much, so there is no need to change."
    gain = float(f"{advice.weekly_gain:.2g}")
    return f"About {advice.product.units.money(gain).removesuffix('.00')} a week more than today."


def sticker_reasoning(advice: Advice) -> str:
    """The break-even, and what is believed about the bargain hunters."""
    markdown, stock, needed = sticker_break_even(advice)
    pays = "does not pay even if all sell" if needed is None else f"pays if at least {needed:,} sell"
    said = f"With {stock:,} left, {percent(markdown)} off {pays}."
    if advice.product.knows_bargain_hunters or not advice.product.takes_sticker_advice:
        return said
    closing = tonight(advice)
    usual, sold = percent(closing.usual_markdown), round(sold_of_ten(closing))
    return f"{said} We assume {usual} off turns five sales into {sold}."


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
    lead = "If you want to test it," if direction else "Nothing here calls for a change. To learn more,"
    return f"{lead} charge {price} for four weeks, and keep that only if sales {keep}."
