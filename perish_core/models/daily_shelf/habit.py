"""How a sensible manager orders and stickers without Perish, as a `Policy` whose settings differ from shop to shop.

    order = demand until the next delivery + safety × its standard deviation − stock,     to the nearest case

Old stock counts for a share of itself, and for no more than could still sell. Where nothing held can outlast the wait,
the order is the same whatever is left.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from perish_core.models.daily_shelf.plausible import Shops
from perish_core.simulation.engine import Simulation, Sticker
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Array, Shop
from perish_core.simulation.shop_rule.rule import age_bands
from perish_core.simulation.shop_rule.starts import has_lasting_stock
from perish_core.simulation.week import WEEK


class Habits(NamedTuple):
    """The arrays have one entry for each of the shops."""

    shops: Shops
    old_counts_as: Array
    sticker_from: Array  # the surplus that gets a sticker, over what would still sell
    markdown: float
    markdown_days: int


class HabitPolicy:
    """One plan for each safety stock, in standard deviations."""

    def __init__(self, habits: Habits, shop: Shop, safeties: Sequence[float]) -> None:
        trades, supply, week = habits.shops.trades, shop.supply, np.array(shop.trade.week)
        by_shop = [(trade.mean, trade.dispersion, trade.sticker_window) for trade in trades]
        columns = np.column_stack([by_shop, habits.old_counts_as, habits.sticker_from])
        mean, dispersion, window, self._old_counts_as, sticker_from = columns.repeat(habits.shops.copies, axis=0).T
        self.markdowns, self.markdown_days = np.full((1, len(safeties)), habits.markdown), habits.markdown_days
        self._sticker_from = np.outer(week, sticker_from * window * mean)
        self._case, self._counts_stock = supply.case_size, has_lasting_stock(shop)
        self._levels: dict[int, Array] = {}
        self._old: dict[int, tuple[int, Array]] = {}  # its most days left, and the demand in them
        for day in supply.order_days:
            first = 0 if self._counts_stock[day] else supply.lead_time
            cover = mean * week[(day + np.arange(first, supply.lead_time + supply.days_to_last(day))) % WEEK].sum()
            level = np.maximum(cover, self._case / 2) + np.outer(safeties, np.sqrt(dispersion * cover))
            self._levels[day] = np.maximum(level, 0.51 * self._case)  # an empty shelf gets a case
            old = age_bands(shop)[day][0] or 1
            self._old[day] = old, mean * week[(day + np.arange(old)) % WEEK].sum()

    def largest_count(self, days: int) -> int:
        return (days + 1) * (int(max(level.max() for level in self._levels.values())) + self._case)

    def order(self, simulation: Simulation) -> Counts:
        short = self._levels[simulation.weekday]
        if self._counts_stock[simulation.weekday]:
            days_left, could_sell = self._old[simulation.weekday]
            old = simulation.expiring_within(days_left)
            fresher = simulation.expiring_within(simulation.supply.cycle) - old
            short = np.maximum(short - fresher - self._old_counts_as * np.minimum(old, could_sell), 0)
        cases: Counts = np.asarray(short / self._case + 0.5, dtype=simulation.whole)
        return cases * self._case

    def stickers(self, simulation: Simulation) -> Sequence[Sticker]:
        if not self.markdowns.any():
            return []
        near_their_date = simulation.shelf.expiring_within(self.markdown_days)
        return [Sticker(self.markdowns[0], near_their_date > self._sticker_from[simulation.weekday])]
