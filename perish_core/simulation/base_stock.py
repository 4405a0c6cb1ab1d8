"""The base-stock policy: top up what is on hand and on order to a level, and use one standing sticker."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perish_core.simulation.engine import Simulation, Sticker
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Array, Shop
from perish_core.simulation.week import WEEK

_GOLDEN_RATIO = (1 + 5**0.5) / 2  # its multiples spread evenly, however many are taken


class BaseStock(NamedTuple):
    """One plan: the level in an even week, and the discount on units in their last `markdown_days`."""

    order_up_to: int
    markdown: float = 0.0
    markdown_days: int = 0

    @property
    def sticker(self) -> tuple[float, int]:
        return self.markdown, self.markdown_days

    @property
    def has_sticker(self) -> bool:
        return self.markdown > 0 and self.markdown_days > 0

    @property
    def effective(self) -> "BaseStock":
        """A sticker that takes nothing off, or is on for no days, is no sticker."""
        return self if self.has_sticker else BaseStock(self.order_up_to)


def days_covered(shop: Shop) -> float:
    """From an order until the delivery after its own, on average."""
    supply = shop.supply
    return supply.lead_time + float(np.mean([supply.days_to_last(day) for day in supply.order_days]))


def levels_by_weekday(shop: Shop, order_up_to: ArrayLike) -> Counts:
    """Each weekday's level along a new first axis, in proportion to the demand that its order has to cover.

    It is 0 on a day without an order. Orders round up, so part of a unit counts as a whole one.
    """
    supply, week, shares = shop.supply, np.array(shop.trade.week), np.zeros(WEEK)
    for day in supply.order_days:
        covered = day + np.arange(supply.lead_time + supply.days_to_last(day))
        shares[day] = week[covered % WEEK].sum() / days_covered(shop)
    return np.ceil(np.multiply.outer(shares, order_up_to) * (1 - 1e-14)).astype(np.int64)


class BaseStockPolicy:
    """Base-stock plans as a `Policy`. With `ease_in`, for long-run figures, empty shelves fill gradually."""

    def __init__(self, shop: Shop, plans: Sequence[BaseStock], ease_in: bool = True) -> None:
        order_up_to, markdowns, days = map(np.array, zip(*(plan.effective for plan in plans), strict=True))
        self.markdowns, self.markdown_days = markdowns[None].astype(float), days
        self._shop, self._ease_in = shop, ease_in
        self._levels = levels_by_weekday(shop, order_up_to)
        self._stickers = [Sticker(self.markdowns[0])] if days.any() else []
        self._usual: Counts | None = None

    def largest_count(self, days: int) -> int:
        return (days + 1) * (int(self._levels.max()) + self._shop.supply.case_size)

    def level(self, simulation: Simulation) -> Counts:
        """What each plan orders up to today, in each shop."""
        if self._usual is None:  # whole arrays are faster than broadcasting
            shops = simulation.shape[1]
            self._usual = np.repeat(self._levels.astype(simulation.whole)[:, :, None], shops, axis=2)
            self._starting = _share_stocked(self._shop, shops) if self._ease_in else np.empty(0)
        level = self._usual[simulation.weekday]
        if simulation.day < len(self._starting):
            return np.rint(level * self._starting[simulation.day]).astype(level.dtype)
        return level

    def order(self, simulation: Simulation) -> Counts:
        supply, nothing = simulation.supply, simulation.shelf.nothing
        order = np.maximum(self.level(simulation) - simulation.expiring_within(supply.cycle), nothing)
        case = supply.case_size
        return (order + (case - 1)) // case * case if case > 1 else order

    def stickers(self, simulation: Simulation) -> Sequence[Sticker]:
        return self._stickers


def _share_stocked(shop: Shop, shops: int) -> Array:
    """The share of its level that each shop orders up to, on each of the first days.

    Ordering up to a level repeats the past: one big first order would come back every cycle, for ever if the life is
    one day. So a shop fills up over a whole cycle, in step with demand. Big cases make cycles of their own, so the
    shops open on different days, and the counted weeks catch every phase.
    """
    cycle = shop.supply.cycle
    opening = (np.arange(shops) * _GOLDEN_RATIO % 1 * cycle).astype(int)
    days = np.arange(2 * cycle)[:, None]
    demand_so_far = np.cumsum(np.array(shop.trade.week)[(np.arange(-cycle, 2 * cycle) + shop.supply.lead_time) % WEEK])
    since_opening = demand_so_far[days + cycle] - demand_so_far[opening + cycle - 1]
    in_a_cycle = demand_so_far[days + cycle] - demand_so_far[days]
    return np.clip(since_opening / np.maximum(in_a_cycle, 1e-9), 0, 1)
