"""Sticker tables for a given way of ordering, by one step of policy improvement on simulated days.

A sticker acts within its day: it changes the takings, the waste, and how many fresher units are left at closing. So
each simulated evening is played again with every depth, and a fresher unit left over is valued at a flat rate. The
gains are summed by weekday and by count of last-day units, and the best thresholds are read off the running sums.
A limit on the share sold marked down enters as a charge on each such unit (a Lagrange multiplier).
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from perish_core.simulation.demand import Shoppers
from perish_core.simulation.shelf import Counts, Shelf
from perish_core.simulation.shop import Array, Shop
from perish_core.simulation.shop_rule.rule import NEVER, StickerStep
from perish_core.simulation.week import WEEK

Table = tuple[tuple[StickerStep, ...], bool]  # the steps, and whether they need fresher stock
_Steps = list[tuple[int, Counts]]  # each depth's index, with its threshold's index on each weekday

_BORROWED = 0.03  # of the average weekday's gains, which settles counts that a weekday seldom sees
_CHARGES = np.geomspace(0.002, 1, 31).tolist()  # on a unit sold marked down, as a share of the price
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


def sticker_tables(shop: Shop, shoppers: Shoppers, evenings: Evenings, sold: float) -> Iterator[Table]:
    """Tables of several forms, for several values of a fresher unit. `sold` is the regulars' units on those days."""
    yield from ((steps, False) for steps in _tables(shop, shoppers, evenings, sold))
    with_fresher = evenings.last_day * (evenings.fresher > 0)
    if 0 < with_fresher.sum() < 0.98 * evenings.last_day.sum():
        yield from ((steps, True) for steps in _tables(shop, shoppers, evenings._replace(last_day=with_fresher), sold))


def _tables(shop: Shop, shoppers: Shoppers, evenings: Evenings, sold: float) -> Iterator[tuple[StickerStep, ...]]:
    thresholds = _ROUND_COUNTS[: np.searchsorted(_ROUND_COUNTS, evenings.last_day.max(), side="right")]
    if not len(thresholds):
        return
    effects, costs = _effects(shop, shoppers, evenings, thresholds), shop.costs
    thresholds = np.append(thresholds, NEVER)
    values = (0.5 * costs.unit_cost, costs.unit_cost, (costs.unit_cost + costs.price) / 2)
    # Aim inside the limit: the orders will grow a little once there is a sticker.
    limits = [share * shop.max_markdown_share for share in (0.9, 0.7)] if shop.max_markdown_share < 1 else [1.0]
    for value, form in product(values if effects.fresher_left.any() else [0], _FORMS):
        gains = effects.money + value * effects.fresher_left
        for steps in _within_limits(form, gains, effects, sold, limits, costs.price):
            used = [(depth, thresholds[at]) for depth, at in steps if (thresholds[at] < NEVER).any()]
            yield tuple(StickerStep(shop.markdowns[depth], tuple(counts.tolist())) for depth, counts in used)


def _within_limits(
    form: Callable[[Array], _Steps], gains: Array, effects: _Effects, sold: float, limits: list[float], price: float
) -> Iterator[_Steps]:
    """For each limit, the form's best table under the smallest charge that keeps to it."""

    @cache
    def charged(charge: float) -> _Steps:
        net = gains - charge * price * effects.sold_marked_down
        return form(net + _BORROWED * net.mean(axis=0))

    def share(charge: float) -> float:
        steps = charged(charge)
        return _total(effects.sold_marked_down, steps) / max(sold + _total(effects.sold, steps), 1)

    for limit in limits:
        if share(0) <= limit:
            yield charged(0)
        elif (least := bisect_left(_CHARGES, -limit, key=lambda charge: -share(charge))) < len(_CHARGES):
            yield charged(_CHARGES[least])


def _effects(shop: Shop, shoppers: Shoppers, evenings: Evenings, thresholds: Counts) -> _Effects:
    first, last_day, fresher = evenings
    day, store = np.nonzero(last_day)
    stock = np.stack([last_day[day, store], fresher[day, store]])
    day = day + first
    regulars = shoppers.oldest_first[day, store], shoppers.freshest_first[day, store]
    plain, marked = Shelf(stock), Shelf(stock)
    plain_sales = plain.serve(*regulars).to_regulars
    switchers, hunters = (kind[day, 1:, store].T for kind in (shoppers.switchers, shoppers.hunters))
    sales = marked.serve_with_stickers(*regulars, switchers, hunters, stock[0])
    sold = sales.to_regulars + sales.to_hunters - plain_sales
    wasted = stock[0] - sales.marked_down - plain.age()
    costs, markdowns = shop.costs, np.array(shop.markdowns)[:, None]
    money = (
        costs.price * (sold - markdowns * sales.marked_down)
        - costs.disposal_cost * wasted
        - costs.sticker_cost * stock[0]
    )
    cell = day % WEEK * (len(thresholds) + 1) + np.searchsorted(thresholds, stock[0], side="right") - 1

    def from_threshold_up(by_depth: NDArray[Any]) -> Array:
        sums = np.array([np.bincount(cell, row, WEEK * (len(thresholds) + 1)) for row in by_depth])
        pooled = _pooling(shop) @ sums.reshape(len(by_depth), WEEK, -1)
        return pooled.swapaxes(0, 1)[..., ::-1].cumsum(axis=-1)[..., ::-1]

    return _Effects._make(map(from_threshold_up, (money, -sold - wasted, sales.marked_down, sold)))


def _pooling(shop: Shop) -> Array:
    """The matrix that averages weekdays with the same trade and the same stock by date, so they get the same table."""
    life, week = min(shop.supply.shelf_life, WEEK), shop.trade.week
    kinds = [
        (
            week[day],
            life > 1 and not week[(day + 1) % WEEK],
            *((day - age) % WEEK in shop.supply.delivery_days for age in range(life)),
        )
        for day in range(WEEK)
    ]
    alike = np.array([[one == other for other in kinds] for one in kinds])
    return alike / alike.sum(axis=1, keepdims=True)


def _last_best(values: Array) -> Counts:
    """Along the last axis. Of equal thresholds the highest uses the fewest stickers."""
    return values.shape[-1] - 1 - values[..., ::-1].argmax(axis=-1)


def _same_every_day(gains: Array) -> _Steps:
    weekly = gains.sum(axis=0)
    depth = int(weekly.max(axis=-1).argmax())
    return [(depth, np.full(WEEK, _last_best(weekly[depth])))]


def _by_weekday(depths: int, gains: Array) -> _Steps:
    """A shallow step from i and a deep one from j ≥ i gain shallow[i] − shallow[j] + deep[j], and so on upwards."""
    ladders = np.array(list(combinations(range(gains.shape[1]), min(depths, gains.shape[1]))))
    best_to = [gains[:, ladders[:, 0]]]  # for each step: by weekday, ladder and that step's threshold
    for lower, upper in pairwise(ladders.T):
        best_to.append(np.maximum.accumulate(best_to[-1], axis=-1) - gains[:, lower] + gains[:, upper])
    ladder = best_to[-1].max(axis=-1).sum(axis=0).argmax()
    steps, places, highest = [], np.arange(gains.shape[-1]), np.full(WEEK, gains.shape[-1])
    for depth, best in zip(ladders[ladder, ::-1].tolist(), best_to[::-1], strict=True):
        highest = _last_best(np.where(places <= highest[:, None], best[:, ladder], -np.inf))
        steps.append((depth, highest))
    return steps[::-1]


_FORMS: tuple[Callable[[Array], _Steps], ...] = (
    _same_every_day,
    *(partial(_by_weekday, depths) for depths in (1, 2, 3)),
)


def _total(effect: Array, steps: _Steps) -> float:
    """Each step acts from its own threshold up to the next step's."""
    days, ends = np.arange(WEEK), [*(start for _, start in steps[1:]), np.full(WEEK, -1)]
    parts = (
        effect[days, depth, start] - effect[days, depth, end] for (depth, start), end in zip(steps, ends, strict=True)
    )
    return float(sum(part.sum() for part in parts))
