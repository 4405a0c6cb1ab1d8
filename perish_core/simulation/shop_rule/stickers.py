"""Sticker tables for a given way of ordering, by one step of policy improvement on simulated days.

A sticker acts within its day: it changes the takings, the waste, and how many fresher units are left at closing. So
each simulated evening is played again with every depth, and a fresher unit left over is valued at a flat rate. The
gains are summed by weekday and by count of last-day units, and the best thresholds are read off the running sums.
A limit on the share sold marked down enters as a charge on each such unit (a Lagrange multiplier).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from perish_core.simulation.demand import Shoppers
from perish_core.simulation.shelf import Counts, Shelf
from perish_core.simulation.shop import Array, Shop
from perish_core.simulation.shop_rule.rule import NEVER, StickerStep
from perish_core.simulation.week import WEEK

Table = tuple[StickerStep, ...]

_CHARGES = np.concatenate([[0], np.geomspace(0.002, 1, 28)])  # on a unit sold marked down, as a share of the price
_ROUND_COUNTS = np.unique(
    np.rint(np.outer(10.0 ** np.arange(-1, 13), [10, 12, 14, 16, 18, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90]))
).astype(np.int64)


class Evenings(NamedTuple):
    """The stock when the stickers go on, by day and shop, from the day `first` of a run on."""

    first: int
    last_day: Counts
    fresher: Counts


class _Effects(NamedTuple):
    """Against no sticker, by weekday, depth and threshold: summed over the evenings that reach the threshold."""

    money: Array
    fresher_left: Array
    sold_marked_down: Array
    sold: Array


def sticker_tables(shop: Shop, shoppers: Shoppers, evenings: Evenings, sold: float, limit: float) -> list[Table]:
    """Tables of several forms, for several values of a fresher unit. `sold` is all units on those days, unstickered."""
    thresholds = _ROUND_COUNTS[: np.searchsorted(_ROUND_COUNTS, evenings.last_day.max(), side="right")]
    if not len(thresholds):
        return []
    effects, costs = _effects(shop, shoppers, evenings, thresholds), shop.costs
    thresholds = np.append(thresholds, NEVER)
    values = {0.5 * costs.unit_cost, costs.unit_cost, (costs.unit_cost + costs.price) / 2}
    tables = []
    for value in sorted(values) if effects.fresher_left.any() else [0]:
        gains = effects.money + value * effects.fresher_left
        for form in (_same_every_day, _one_depth, _two_depths):
            for charge in _CHARGES * costs.price:
                steps = form(gains - charge * effects.sold_marked_down)
                if _total(effects.sold_marked_down, steps) <= limit * (sold + _total(effects.sold, steps)):
                    used = [(depth, at) for depth, at in steps if (thresholds[at] < NEVER).any()]
                    tables.append(
                        tuple(StickerStep(shop.markdowns[d], tuple(thresholds[at].tolist())) for d, at in used)
                    )
                    break
    return list(dict.fromkeys(tables))


def _effects(shop: Shop, shoppers: Shoppers, evenings: Evenings, thresholds: Counts) -> _Effects:
    first, last_day, fresher = evenings
    day, store = np.nonzero(last_day)
    stock = np.stack([last_day[day, store], fresher[day, store]])
    day = day + first
    regulars = shoppers.oldest_first[day, store], shoppers.freshest_first[day, store]
    plain, marked = Shelf(stock), Shelf(stock)
    plain_sales = plain.serve(*regulars).to_regulars
    crowds = (kind[day, 1:, store].T for kind in (shoppers.switchers, shoppers.hunters))
    sales = marked.serve_with_stickers(*regulars, *crowds, stock[0])
    sold = sales.to_regulars + sales.to_hunters - plain_sales
    wasted = stock[0] - sales.marked_down - plain.age()
    costs, markdowns = shop.costs, np.array(shop.markdowns)[:, None]
    money = (
        costs.price * (sold - markdowns * sales.marked_down)
        - costs.disposal_cost * wasted
        - costs.sticker_cost * stock[0]
    )
    cell = day % WEEK * (len(thresholds) + 1) + np.searchsorted(thresholds, stock[0], side="right") - 1

    def from_threshold_up(by_depth: Array) -> Array:
        sums = np.array([np.bincount(cell, row, WEEK * (len(thresholds) + 1)) for row in by_depth])
        return sums.reshape(len(by_depth), WEEK, -1).swapaxes(0, 1)[..., ::-1].cumsum(axis=-1)[..., ::-1]

    return _Effects._make(map(from_threshold_up, (money, -sold - wasted, sales.marked_down, sold)))


_Steps = list[tuple[int, Counts]]  # each depth's index, with its threshold's index on each weekday


def _last_best(values: Array) -> Counts:
    """Along the last axis. Of equal thresholds the highest uses the fewest stickers."""
    return values.shape[-1] - 1 - values[..., ::-1].argmax(axis=-1)


def _same_every_day(gains: Array) -> _Steps:
    weekly = gains.sum(axis=0)
    depth = int(weekly.max(axis=-1).argmax())
    return [(depth, np.full(WEEK, _last_best(weekly[depth])))]


def _one_depth(gains: Array) -> _Steps:
    depth = int(gains.max(axis=-1).sum(axis=0).argmax())
    return [(depth, _last_best(gains[:, depth]))]


def _two_depths(gains: Array) -> _Steps:
    """The shallow one from i and the deep one from j ≥ i gain shallow[i] − shallow[j] + deep[j]."""
    before = np.maximum.accumulate(gains, axis=-1) - gains
    pairs = before[:, :, None] + gains[:, None]
    shallow, deep = np.unravel_index(np.triu(pairs.max(axis=-1).sum(axis=0), 1).argmax(), pairs.shape[1:3])
    if shallow == deep:
        return _one_depth(gains)
    second = _last_best(pairs[:, shallow, deep])
    first = _last_best(np.where(np.arange(gains.shape[-1]) <= second[:, None], gains[:, shallow], -np.inf))
    return [(int(shallow), first), (int(deep), second)]


def _total(effect: Array, steps: _Steps) -> float:
    def parts() -> Iterator[float]:
        for (depth, start), following in zip(steps, [*steps[1:], (0, -1)], strict=True):
            yield effect[np.arange(WEEK), depth, start].sum() - effect[np.arange(WEEK), depth, following[1]].sum()

    return float(sum(parts()))
