"""The form of the shop rule: a capped base-stock policy that counts old stock for less.

    order = level − ⌈Σ weight(days left) · units⌉,   to the nearest case,   at most `most`,   and 0 if below `least`

Each order day has its own level and cap. The weights stand in for the waste that old stock will become, as in the EWA
rule (Broekmeulen and van Donselaar 2009). The cap allows for lost sales: a bare shelf this morning does not call for
more than can be sold once the delivery is in (Xin 2021). The sticker has up to three depths, each from a count.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from perish_core.simulation.shelf import Counts, Inventory
from perish_core.simulation.shop import Shop, Supply
from perish_core.simulation.week import WEEK

QUARTERS = 4  # weights are whole quarters, so that they can be worked by hand
BANDS = 3  # of stock that may count for less than a fresh unit
NEVER = 10**15  # a count that no shelf reaches


class Ordering(NamedTuple):
    """One weekday's order."""

    level: int = 0
    most: int = 0  # units, in whole cases; 0 on a day without an order
    weights: tuple[int, ...] = (QUARTERS,) * BANDS  # in quarters, for each of `age_bands`, oldest first


class StickerStep(NamedTuple):
    markdown: float
    from_counts: tuple[int, ...]  # by weekday: the fewest last-day units that get this sticker


class RuleSettings(NamedTuple):
    """All the numbers of a shop rule."""

    days: tuple[Ordering, ...] = (Ordering(),) * WEEK
    least: int = 0  # a smaller order is not worth a delivery
    stickers: tuple[StickerStep, ...] = ()  # shallowest first; a deeper one never starts at a lower count
    needs_fresher: bool = False  # no sticker unless there is fresher stock: without it, regulars take the old anyway

    def with_day(self, weekday: int, ordering: Ordering) -> "RuleSettings":
        return self._replace(days=(*self.days[:weekday], ordering, *self.days[weekday + 1 :]))

    def scaled(self, factor: float, case_size: int) -> "RuleSettings":
        """The same rule for larger or smaller orders. No order day is lost."""
        days = tuple(
            Ordering(round(level * factor), case_size * max(round(most * factor / case_size), most > 0), weights)
            for level, most, weights in self.days
        )
        return self._replace(days=days, least=round(self.least * factor))

    def order(self, shop: Shop, weekday: int, inventory: Inventory) -> Counts:
        """For one count, or for an array of them."""
        level, most, weights = self.days[weekday]
        wanted = order_size(shop.supply, age_bands(shop)[weekday], inventory, level, weights, most, self.least)
        return shop.supply.within_space(np.asarray(wanted), weekday, inventory)

    def markdown(self, weekday: int, last_day: int, fresher: int) -> float:
        """Given the units on their last day, and the others on the shelf."""
        reached = (step.markdown for step in self.stickers if last_day >= step.from_counts[weekday])
        return max(reached, default=0.0) if fresher or not self.needs_fresher else 0.0


@lru_cache(maxsize=64)
def age_bands(shop: Shop) -> tuple[tuple[int, ...], ...]:
    """For each order day, the most days left in each band of old stock. Units on their way count their wait as well.

    The first band will be gone when the delivery goes on sale, and the second will have one trading day beside it.
    The third will not outlast the delivery's turn on the shelf, or is in the older half of its life.
    """
    supply, week = shop.supply, shop.trade.week

    def through_closed_days(day: int, days_left: int) -> int:
        closed = next(count for count in range(WEEK) if week[(day + days_left + count) % WEEK])
        return days_left + closed

    def bands(day: int) -> tuple[int, ...]:
        gone = through_closed_days(day, supply.lead_time)
        one_day = through_closed_days(day, gone + 1)
        older = max(one_day + 1, supply.lead_time + supply.days_to_last(day), supply.cycle // 2)
        return gone, one_day, through_closed_days(day, older)

    return tuple(map(bands, range(WEEK)))


def order_size(
    supply: Supply,
    bands: Sequence[int],
    inventory: Inventory,
    level: Any,
    weights: Sequence[Any],
    most: Any,
    least: Any,
) -> Counts:
    """The rule's order, before any limit on space. The settings are numbers, or arrays that fit the inventory's."""
    everything = inventory.expiring_within(supply.cycle)
    short = QUARTERS * (level - everything)
    for days_left, weight, next_weight in zip(bands, weights, [*weights[1:], QUARTERS], strict=True):
        if days_left:
            older = everything if days_left >= supply.cycle - 1 else inventory.expiring_within(days_left)
            short = short + (next_weight - weight) * older
    case = supply.case_size
    order = np.minimum((short + QUARTERS * (case // 2)) // (QUARTERS * case) * case, most)
    return order * (order >= least)
