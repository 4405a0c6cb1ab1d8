"""A product's advice in words, the same on the page, on the staff's sheet and in the report."""

from collections.abc import Mapping

from perish_core.planning.advice import Advice, Gain, Week
from perish_core.planning.advice.advice import NOTICEABLE
from perish_core.planning.advice.tonight import Surplus
from perish_core.quantity import Quantity
from perish_core.story import DataTable
from perish_core.units import Units, count, percent
from perish_ui.text import lower_first

_SOME = 0.005  # of the units bought
_WHOLE = 3  # a change of this much money is shown without its cents
_FAR_BETTER = 0.02  # of the takings
_MORE_SERVED = 0.02
_FEW = 20  # units sold a week, below which whole numbers would hide too much


def units_in(week: Week) -> tuple[str, str, str, str]:
    """Bought, sold at the full price, sold reduced and thrown away, rounded so that they add up."""
    digits = 1 if week.sold < _FEW else 0
    sold, reduced, wasted = (round(units, digits) for units in (week.sold, week.reduced, week.wasted))
    bought, full, *rest = (
        f"{abs(units):,.{digits}f}".removesuffix(".0") for units in (sold + wasted, sold - reduced, reduced, wasted)
    )
    return bought, full, rest[0], rest[1]


def as_shown(before: float, after: float) -> float:
    """The change in a profit, no finer than it is known. Unless it is tiny, it is that of the two rounded profits."""
    decimals = _decimals(after - before)
    return round(after - before, decimals) if decimals else round(after) - round(before)


def _decimals(change: float) -> int:
    return 0 if abs(change) >= _WHOLE else 1 if abs(change) >= _WHOLE / 10 else 2


def share_served(week: Week) -> str:
    return f"{week.served:.0%}"


def today(advice: Advice) -> str:
    """The week that the manager reported, as arithmetic that they can check."""
    if not advice.today:
        return "Say how much you throw away, and we show what you earn today and what you could gain."
    (bought, full, reduced, wasted), assumed = units_in(advice.today), advice.assumptions
    sold = f"{full} at the full price and {reduced} reduced" if advice.today.reduced else full
    said = [
        f"In a week you {'make' if advice.instructions.made else 'buy'} {bought}, sell {sold}, and throw away "
        f"{wasted}. That earns {advice.product.units.round_money(advice.today.profit)}."
    ]
    if "reduced_share" in assumed:
        said.append("The number reduced is our guess.")
    if "waste_share" in assumed:
        said.append("The waste is worked out from your order level.")
    if advice.damaged > max(_SOME * advice.today.bought, 0.2 * advice.today.wasted):
        said.append(
            f"Ordering does not explain about {count(advice.damaged)} of those thrown away. We count them as damage, "
            "which the plan has too."
        )
    return " ".join(said)


def gain(advice: Advice) -> str:
    """How the plan compares with today. Empty if today is not known."""
    if not (advice.gain and advice.today):
        return ""
    about, found = advice.product.units.round_money, advice.gain
    if advice.worth_changing:
        change = as_shown(advice.today.profit, advice.plan.profit)
        ends = [round(end, _decimals(change)) for end in (found.low, found.high)]
        likely, low, high = about(change), about(abs(ends[0])), about(ends[1])
        between = f"from {low} less to {high} more" if ends[0] < 0 else f"{low} to {high}"
        return f"About {likely} a week more than today, likely {between}."
    if advice.product.service_target and -found.likely > NOTICEABLE * advice.today.takings:
        return f"Your service target costs about {about(-found.likely)} a week against today."
    if -found.likely > _FAR_BETTER * advice.today.takings:
        return "Keep to your own way: by your figures, it earns more than any plan that we can find."
    return "You are about right already: this plan would gain little or nothing."


def rests_on(advice: Advice) -> str:
    """What a promised gain rests on that the manager did not tell us: selling out today, and the bargain hunters."""
    if not (advice.gain and advice.today and advice.worth_changing):
        return ""
    said = _hunters(advice.gain, advice.product.units)
    if advice.plan.served < advice.today.served + _MORE_SERVED:
        return said
    return f"Your waste suggests that {1 - advice.today.served:.0%} of shoppers find it sold out today. {said}"


def _hunters(gain: Gain, units: Units) -> str:
    about, spend = units.round_money, round(gain.from_hunters, _decimals(gain.likely))
    if not spend:
        none = "None" if abs(gain.from_hunters) < _SOME * gain.likely else "Next to none"
        return f"{none} of the gain rests on bargain hunters."
    if spend < 0:
        return f"The gain allows for losing {about(-spend)} a week of sales to bargain hunters."
    part = "All" if spend >= gain.likely else f"About {about(spend)}"
    return f"{part} of the gain rests on bargain hunters coming for the stickers."


def service(advice: Advice) -> str:
    """Empty where nine in ten are served."""
    if round(advice.plan.served, 2) >= 0.9 or not advice.plan.sold:
        return ""
    now = f" Today about {share_served(advice.today)} find it." if advice.today else ""
    return f"This plan serves only {share_served(advice.plan)} of shoppers; the rest find it sold out.{now}"


def sticker_prices(advice: Advice) -> str:
    product = advice.product
    depths = [step.markdown for step in advice.rule.settings.stickers]
    return " ".join(f"{percent(depth)} off is {product.units.money(product.price * (1 - depth))}." for depth in depths)


def when_to_ask(advice: Advice, surplus: Surplus) -> str:
    """Empty where there is a routine sticker, or Closing time would advise none either."""
    if advice.rule.settings.stickers or surplus.sticker_from is None:
        return ""
    when = lower_first(advice.instructions.sticker_time)
    left = "left" if advice.product.shelf_life == 1 else "on their last day"
    return f"If {max(surplus.sticker_from, 2):,} or more are {left} {when}, ask Closing time."


def sticker_reasoning(advice: Advice, surplus: Surplus) -> str:
    """When to ask Closing time, and the break-even, which needs no belief about bargain hunters."""
    pays = {None: "does not pay even if all sell", 1: "pays if even one sells"}.get(surplus.must_sell)
    pays = pays or f"pays if at least {surplus.must_sell:,} sell"
    said = f"With {surplus.model.stock:,} left, {percent(surplus.markdown)} off {pays}."
    if not advice.rule.settings.stickers and surplus.sticker_from is None and surplus.must_sell:
        said += " We do not expect that."
    return f"{when_to_ask(advice, surplus)} {said}".strip()


def weeks_table(weeks: Mapping[str, Week | None], units: Units) -> DataTable:
    """A column for each week that is known."""
    known = {title: week for title, week in weeks.items() if week}
    names = "Bought", "Sold at full price", "Sold reduced", "Thrown away", "Shoppers served", "Profit"
    columns = [(*units_in(week), share_served(week), units.round_money(week.profit)) for week in known.values()]
    rows = list(zip(names, *columns, strict=True))
    return DataTable("A week", "", [Quantity(title) for title in ("A week", *known)], rows)
