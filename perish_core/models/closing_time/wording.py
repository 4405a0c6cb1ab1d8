"""The answer in the words of the aisle, and the remarks that go with it."""

import math

from perish_core.models.closing_time.model import ClosingTime
from perish_core.models.closing_time.poisson import sold_from
from perish_core.models.closing_time.rule import bands
from perish_core.models.closing_time.shoppers import bargain_share, crowd
from perish_core.product.sensitivity import TEN_PACKS, THEIR_REGULARS
from perish_core.result import Result
from perish_core.units import Units, count


def clock(hours: float) -> str:
    """5 h, 1 h 40, 30 min."""
    whole, minutes = divmod(round(60 * hours), 60)
    if not whole:
        return f"{minutes} min"
    return f"{whole} h {minutes:02}" if minutes else f"{whole} h"


def clock_names(hours: list[float]) -> list[str]:
    """Names that differ, even for rounds less than a minute apart."""
    names = [clock(each) for each in hours]
    return names if len(set(names)) == len(names) else [f"{60 * each:.3g} min" for each in hours]


def sticker_name(markdown: float) -> str:
    return f"{100 * markdown:.3g}% off" if markdown else "no sticker"


def is_change(model: ClosingTime, markdown: float) -> bool:
    return markdown > model.current_markdown + 1e-9


def advice(model: ClosingTime, result: Result, units: Units) -> str:
    if not model.stock:
        return "Nothing is left, so there is nothing to sticker."
    markdown = result.decision["markdown"]
    price = units.money(model.price * (1 - markdown))
    if is_change(model, markdown):
        action = f"Take {sticker_name(markdown)}{' the full price' if model.current_markdown else ''} now: {price}."
    elif markdown:
        action = f"Keep the sticker at {sticker_name(markdown)}: {price}."
    else:
        action = f"No sticker{' yet' if model.rounds > 1 else ''}: keep the price at {price}."
    sold, gain = round(result.metrics["units_sold"]), result.profit - model.leave_alone().profit
    if (unhelped := _without_hunters(model, markdown)) and (fewest := round(unhelped.metrics["units_sold"])) < sold:
        return f"{action} Expect to sell {fewest:,} to {sold:,}, depending on bargain hunters."
    if model.stock == 1:
        outcome = f"Expect it to sell on {round(100 * result.metrics['units_sold'])} evenings in 100"
    elif sold == model.stock:
        outcome = f"Expect to sell all {sold:,}" + (
            " on most evenings" if result.metrics["sell_out_chance"] < 0.9 else ""
        )
    elif model.leftover_cost < 0:
        outcome = f"Expect to sell {sold:,} and have {model.stock - sold:,} left over"
    else:
        outcome = f"Expect to sell {sold:,} and throw away {model.stock - sold:,}"
    if abs(gain) < 0.005:
        return f"{action} {outcome}."
    later = "" if is_change(model, markdown) else " through later rounds"
    return (
        f"{action} {outcome}, and to end {units.round_money(abs(gain))} {'better' if gain > 0 else 'worse'} off{later}."
    )


def remarks(model: ClosingTime, result: Result, units: Units) -> list[str]:
    if not model.stock:
        return []
    markdown = result.decision["markdown"]
    said = _break_even(model, markdown), _next_round(model, markdown), _glut(model, result), belief(model)
    return [*filter(None, [_range(model, result, units), *said]), _fresher_stock(model, units)]


def _without_hunters(model: ClosingTime, markdown: float) -> Result | None:
    """The same new sticker if it draws nobody. None unless the crowd is only assumed, and so has a limit."""
    if model.largest_crowd is None or model.sold_of_ten is not None or not is_change(model, markdown):
        return None
    return model.replace(bargain_share=0).evaluate(markdown=markdown)


def _range(model: ClosingTime, result: Result, units: Units) -> str:
    if not (unhelped := _without_hunters(model, result.decision["markdown"])):
        return ""
    best = result.profit - model.leave_alone().profit
    worst = unhelped.profit - model.replace(bargain_share=0).leave_alone().profit
    return (
        f"You end {units.round_money(best)} better off if bargain hunters come as we assume, and "
        f"{units.round_money(abs(worst))} {'worse' if worst < 0 else 'better'} off if none do."
    )


def sold_of_ten(model: ClosingTime) -> float:
    """How many of ten packs the usual sticker sells, on an evening with regular shoppers for five."""
    return sold_from(TEN_PACKS, THEIR_REGULARS * crowd(model, model.usual_markdown))


def belief(model: ClosingTime) -> str:
    """The crowd of bargain hunters, as something that a shopkeeper can check."""
    usual, evening = sticker_name(model.usual_markdown), "on an evening with regular shoppers for five"
    sold = sold_of_ten(model)
    if model.sold_of_ten is None:
        return f"We assume that {usual} sells {sold:.0f} packs of ten {evening}. If you know better, say so below."
    told = f"You say that {usual} sells {count(model.sold_of_ten)} packs of ten {evening}"
    if not bargain_share(model):
        return f"{told}. Regulars alone would buy about {sold:.0f}, so a sticker is taken to draw nobody new."
    return f"{told}. The advice rests on that."


def _break_even(model: ClosingTime, markdown: float) -> str:
    advised = is_change(model, markdown)
    if not advised:
        if not model.stickers:
            return "Your limits allow no deeper sticker: see “Deepest discount” and “Your own stickers”."
        markdown = min(model.stickers, key=lambda sticker: abs(sticker - model.usual_markdown))
    needed, name = model.break_even(markdown), sticker_name(markdown)
    if needed is None:
        return f"At {name}, a sale brings in no more than a leftover does."
    as_it_is = f"At today's {sticker_name(model.current_markdown)}" if model.current_markdown else "Without it"
    otherwise = f"{as_it_is}, about {count(round(model.leave_alone().metrics['units_sold'], 1))} would sell."
    if needed > model.stock:
        return f"Break-even: {name} would not pay even if every pack sold. {otherwise}"
    pays = f"{'pays' if advised else 'would pay only'} if at least {max(math.ceil(needed - 1e-9), 1):,}"
    kept = ", kept until closing," if model.rounds > 1 else ""
    return f"Break-even: {name}{kept} {pays} of the {model.stock:,} sell. {otherwise}"


def _next_round(model: ClosingTime, markdown: float) -> str:
    if model.rounds == 1:
        return ""
    when = f"Next round, in {clock(model.hours_left / model.rounds)}"
    found = bands(model.next_round(markdown))
    if all(math.isclose(band.markdown, markdown) for band in found):
        return f"{when}: no change, whatever is left."
    steps = [
        f"{band.counts} left, {'no change' if math.isclose(band.markdown, markdown) else sticker_name(band.markdown)}"
        for band in found
    ]
    return f"{when}: {'; '.join(steps)}."


def _glut(model: ClosingTime, result: Result) -> str:
    sold, left = result.metrics["units_sold"], result.metrics["units_wasted"]
    if left <= max(sold, 5):
        return ""
    return (
        f"About {left:,.0f} will not sell in time, so look for another outlet now, such as a surplus bag or a food "
        "bank. Then enter the count that stays on the shelf."
    )


def _fresher_stock(model: ClosingTime, units: Units) -> str:
    why = "some shoppers dig past the old packs, and a regular who takes one no longer buys a fresh one"
    if model.fresher_stock == "none":  # the cost price is not used, so it may still be an example's
        return f"If there is fresher stock on the same shelf, say so below and give its cost price: {why}."
    other = model.replace(fresher_stock="none").solve().decision["markdown"]
    same = other == model.solve().decision["markdown"]
    return (
        f"The fresher stock is counted, at the cost price of {units.money(model.unit_cost)} given below: {why}. "
        f"Without it, the best sticker would be {'the same' if same else sticker_name(other) if other else 'none'}."
    )
