"""A count of the shelf, and the correction to the first order that staff can work from paper.

The rule's own answer to a count depends on the dates of the units, which a plain count does not give. It is worked out
for a range of counts, and the staircase of even steps that fits it best is printed. The program then follows that same
staircase, so paper and program cannot differ.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perish_core.model import Array
from perish_core.planning.ordering.stockroom import Stockroom
from perish_core.simulation.shelf import Counts

_VERY_BUSY = 0.98
_WORTH_COUNTING = 0.1  # of the order: a count that can never move it by more is not worth anyone's time
_UNITS_FOR_A_CASE = (1, 4 / 3, 1.5, 2, 3, 4, 6, 8)  # as multiples of the case: old stock counts for less


class Count(NamedTuple):
    """The stock before opening on a sheet's first day, in units or packs, without those kept for a standing order."""

    on_shelf: int  # with that morning's delivery, if it was ordered earlier
    last_day: int | None = None  # those of them that must sell today
    on_order: int | None = None  # ordered already, and not yet come


class Correction(NamedTuple):
    """Order `most` cases for a count of `up_to` or less, one fewer for each `step` or part of it, down to `least`."""

    most: int
    up_to: int
    step: int
    least: int

    def cases(self, count: ArrayLike) -> Counts:
        return np.clip(self.most + (self.up_to - np.asarray(count)) // self.step, self.least, self.most)


def counts_to_try(room: Stockroom, expected: int) -> Counts:
    """From a bare shelf to more than could be sold, and closest together around the expected stock."""
    supply = room.shop.supply
    span = supply.lead_time + min(supply.shelf_life, 7) + 1
    full = expected + room.demand[:span].sum(axis=0).max() + 2 * supply.case_size
    near = np.linspace(0, min(2 * expected + 2 * supply.case_size, full), 17)
    return np.unique(np.rint([*near, *np.linspace(near[-1], full, 7), expected]).astype(np.int64))


def fitted_correction(counts: Counts, cases: Counts, expected: int, usual: int, case_size: int) -> Correction | None:
    """The staircase nearest to these `cases` that gives `usual` at the expected count; None if nearly flat."""
    if cases[0] <= cases[-1]:
        return None
    most, least = max(int(cases[0]), usual), min(int(cases[-1]), usual)
    nearness = np.gradient(counts) / (1 + ((counts - expected) / (expected / 2 + case_size)) ** 2)
    candidates = []
    for step in dict.fromkeys(round(case_size * each) for each in _UNITS_FOR_A_CASE):
        lowest = expected - (most - usual) * step
        ends = range(lowest, lowest + step, math.ceil(step / 12))
        # On the top or the bottom stair, the expected count does not say where the stairs are.
        further = [int(count) for count in counts if count >= expected] if usual == most else []
        further += [int(count) for count in counts if count < lowest] if usual == least else []
        candidates += [_from_zero(Correction(most, up_to, step, least)) for up_to in (*ends, *further)]
    best = min(candidates, key=lambda each: float(nearness @ np.abs(each.cases(counts) - cases)))
    return best if best.least < (1 - _WORTH_COUNTING) * best.most else None


def _from_zero(correction: Correction) -> Correction:
    """Without the stairs that only a count below zero would reach."""
    most, up_to, step, least = correction
    unreached = min(max(-(up_to // step), 0), most - least)
    return Correction(most - unreached, up_to + unreached * step, step, least)


def as_counted(
    room: Stockroom, on_shelf: Counts, last_day: int | None = None, on_order: int | None = None
) -> Stockroom:
    """A plan for each count. Its units are given dates in the same proportions as the expected ones."""
    supply = room.shop.supply
    # With a lead time of one day, what is on order can only be today's delivery, which has yet to come.
    late = (on_order or 0) if supply.lead_time == 1 else 0
    dated = room.by_days_left().mean(axis=(1, 2))[: supply.shelf_life - bool(late or not supply.lead_time)]
    stock = np.zeros((supply.shelf_life, len(on_shelf)), dtype=np.int64)
    if last_day is None or len(dated) == 1:
        stock[: len(dated)] = _shared_out(on_shelf, dated)
    else:
        stock[0], stock[1 : len(dated)] = last_day, _shared_out(on_shelf - last_day, dated[1:])
    stock[-1] += late
    coming = room.on_order()
    if on_order is not None and len(coming):
        coming = _shared_out(np.array([on_order]), coming.mean(axis=(1, 2)))[..., None]
    return room.restarted(_sellable(stock, room.demand, supply.lead_time)[..., None], coming)


def _sellable(stock: Counts, demand: Counts, lead_time: int) -> Counts:
    """The stock without the units that cannot sell before their date, which the rule would count against the order.

    Units that are gone by the delivery can meet the median demand at most, and later ones that of a very busy spell.
    """
    so_far, kept = np.sort(demand[: len(stock)].cumsum(axis=0), axis=1), stock.copy()
    for place, by_shop in enumerate(so_far):
        most = by_shop[int((len(by_shop) - 1) * (0.5 if place < lead_time else _VERY_BUSY))]
        kept[place] = np.clip(most - kept[:place].sum(axis=0), 0, stock[place])
    return kept


def _shared_out(totals: Counts, weights: Array) -> Counts:
    """Whole numbers in these proportions, by weight and total. Without any weight, the last gets them all."""
    shares = weights.cumsum() / weights.sum() if weights.any() else np.arange(len(weights)) == len(weights) - 1
    return np.diff(np.rint(np.outer(shares, totals)), axis=0, prepend=0).astype(np.int64)
