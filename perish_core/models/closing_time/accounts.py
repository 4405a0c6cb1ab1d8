"""What an evening sells and earns, from the chance of each sticker and count carried forward round by round."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from perish_core.model import Account, Array
from perish_core.models.closing_time.parameters import ClosingParameters
from perish_core.models.closing_time.poisson import convolved, demand_chances, expected_sales, sold_from
from perish_core.models.closing_time.shoppers import crowd, regular_share, regulars_to_come
from perish_core.models.closing_time.solver import StickerPolicy, best_policy, displaced_margin, round_hours


class _Round(NamedTuple):
    hours: tuple[float, float]  # left at its start and at its end
    relabelled: float  # units, on average
    sold: Array  # under each sticker
    start: Array  # [sticker, count] → its chance, once the stickers are on
    end: Array  # the same at the end, leaving out the evenings that have sold out


def account(model: ClosingParameters, markdown: float) -> Account:
    """With this sticker now, and the best ones on later rounds."""
    policy = best_policy(model, [markdown])
    sold, relabelled, ending = np.zeros(len(policy.markdowns)), 0.0, np.zeros(model.stock + 1)
    for each in _rounds(model, policy, markdown):
        sold, relabelled, ending = sold + each.sold, relabelled + each.relabelled, each.end.sum(axis=0)
    left = max(model.stock - sold.sum(), 0)
    money = {
        "revenue": model.price * (1 - policy.markdowns) @ sold,
        **({"leftovers": model.leftover_value * left} if model.leftover_value else {}),
        "fresher_sales_lost": -displaced_margin(model, policy.markdowns) @ sold,
        "stickers": -model.sticker_cost * relabelled,
        "disposal": -model.disposal_cost * left,
    }
    goods = {"order_quantity": model.stock, "units_sold": model.stock - left, "units_wasted": left}
    return Account(money, {**goods, "sell_out_chance": max(1 - ending.sum(), 0)})


def stock_path(model: ClosingParameters, markdown: float, points: int = 24) -> tuple[list[float], list[float]]:
    """Hours from now, and the units that are left by then on average."""
    policy = best_policy(model, [markdown])
    hours, left = [0.0], [float(model.stock)]
    for each in _rounds(model, policy, markdown):
        at_start = left[-1]
        for until in np.linspace(*each.hours, max(points // model.rounds, 1) + 1)[1:].tolist():
            sales = expected_sales(_demand(model, policy, each.hours[0], until))
            hours.append(model.hours_left - until)
            left.append(max(at_start - float((each.start * sales).sum()), 0))
    return hours, left


def break_even(model: ClosingParameters, markdown: float) -> float | None:
    """How many must sell at this discount, kept until closing, to match leaving the price alone; None if none would do.

    Each sale gains the sticker price and saves a leftover. With fresher stock, the first sales are charged the lost
    margin, up to all that the regulars would take by themselves. So the bargain hunters do not enter, unless a
    sticker is already on and its own sales have to be estimated.
    """
    alone = account(model.replace(rounds=1), model.current_markdown).profit
    needed = alone + (model.leftover_cost + model.sticker_cost) * model.stock
    gain, lost = model.price * (1 - markdown) + model.leftover_cost, model.fresher_margin
    regulars = sold_from(model.stock, regulars_to_come(model, model.hours_left) * regular_share(model, markdown))
    if gain > lost and needed <= (gain - lost) * regulars:
        return max(float(needed / (gain - lost)), 0)
    return max(float((needed + lost * regulars) / gain), 0) if gain > 0 else None


def _demand(model: ClosingParameters, policy: StickerPolicy, start: float, end: float) -> Array:
    regulars = max(regulars_to_come(model, start) - regulars_to_come(model, end), 0)
    return demand_chances(regulars * crowd(model, policy.markdowns), model.stock)


def _rounds(model: ClosingParameters, policy: StickerPolicy, markdown: float) -> Iterator[_Round]:
    counts, places = np.arange(model.stock + 1), np.arange(len(policy.markdowns))[:, None]
    end = np.zeros(policy.values.shape)
    end[0, -1] = 1
    for number, hours in enumerate(pairwise(round_hours(model).tolist())):
        choices = policy.choices[number] if number else np.full(end.shape, policy.place(markdown))
        relabelled = float((end * counts)[choices != places].sum())
        start = np.zeros_like(end)
        np.add.at(start, (choices, counts), end)
        demand = _demand(model, policy, *hours)
        end = convolved(demand, start[:, ::-1])[:, ::-1].clip(min=0)
        end[:, 0] = 0
        yield _Round(hours, relabelled, (start * expected_sales(demand)).sum(axis=1), start, end)
