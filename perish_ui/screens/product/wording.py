"""A product's advice in words, the same on the page and in its report."""

from collections.abc import Iterator, Sequence

from perish_core.planning.advice import HEADLINE, Advice, Leeway, over_interval
from perish_core.product import TODAYS_SERVICE, Product
from perish_core.registry import STORIES
from perish_core.result import Result
from perish_core.units import count, percent
from perish_ui.runtime import cache
from perish_ui.text import listed, lower_first

_over_interval = cache.remembered(32)(over_interval)


def sentence(advice: Advice, result: Result) -> str:
    return STORIES[advice.model.name].advice(advice.model, result, advice.product.units)


def headline_warnings(advice: Advice) -> list[str]:
    return [*advice.product.cautions, *filter(None, [advice.practice.no_comparison]), *advice.best.warnings]


def how_to_order(advice: Advice) -> str:
    order = count(advice.best.metrics["order_quantity"])
    how = f"To order, count what is on the shelf and on its way, and top that up to the level: about {order} a day."
    today = (
        "what you do today"
        if advice.product.order_level is not None
        else f"an assumed order level that serves {percent(TODAYS_SERVICE)} of demand; give yours under “Tell us more”"
    )
    parts = [how] * bool(advice.best.metrics["order_quantity"])
    return " ".join(parts + [f"Changes are against {today}."] * bool(advice.practice.today))


def interval_note(advice: Advice) -> str:
    """The advice at both ends of a fitted elasticity's interval; empty if there is none."""
    ends: Sequence[Advice] = _over_interval(advice)
    if not ends:
        return ""
    if all(sentence(end, end.best) == sentence(advice, advice.best) for end in ends):
        return "The advice is the same over the whole range of price sensitivity that your sales allow."
    low, high = (
        lower_first(sentence(end, end.best))[:-1] + (f" ({_change(end)})" if end.practice.today else "") for end in ends
    )
    return f"If shoppers mind price as little as your sales allow: {low}. If as much: {high}."


def _change(advice: Advice) -> str:
    gain = advice.gain or 0
    return f"{advice.product.units.money(abs(gain))} a day {'more' if gain >= 0 else 'less'} profit"


def outcome(advice: Advice) -> str:
    if advice.waste_change is None:
        return advice.practice.no_comparison
    if not advice.is_worthwhile:
        return "Next to no gain, so it is not worth changing what you do today."
    waste = advice.waste_change
    wasted = f"{count(abs(waste))} {'more' if waste > 0 else 'fewer'} wasted"
    return f"{_change(advice)}, and {wasted if abs(waste) >= 0.05 else 'the same waste'}."


def notes(advice: Advice) -> str:
    return advice.product.units.text(" ".join(filter(None, _notes(advice))))


def _notes(advice: Advice) -> Iterator[str]:
    if advice.model.name != HEADLINE:  # the headline has said all this for itself
        yield from advice.best.warnings
        if advice.practice.today:
            yield interval_note(advice)
        if advice.is_worthwhile:
            yield STORIES[advice.model.name].caveat
    if advice.is_worthwhile and advice.assumed:
        labels = listed([f"“{lower_first(Product.parameters[name].label)}”" for name in advice.assumed])
        yield f"This gain rests in part on what we assumed for {labels}."


def leeway_words(product: Product, leeway: Leeway) -> str:
    """Follows the assumption's label."""
    units = product.units

    def show(value: float) -> str:
        return units.show(value, Product.parameters[leeway.name].unit)

    low, high = leeway.holds
    holds = f"the advice holds from {show(low)} to {show(high)}" if low < high else "the advice depends on it closely"
    changes = [show(value) for value in leeway.changes if value is not None]
    text = f"assumed {show(leeway.assumed)}: {holds}{', and changes at ' * bool(changes)}{' or '.join(changes)}."
    if not leeway.gains:
        return text
    least, most = map(units.money, leeway.gains)
    return f"{text} The gain {f'stays at {least}' if least == most else f'runs from {least} to {most}'} a day."
