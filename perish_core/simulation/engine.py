"""The order of a day's events, for many plans in many shops at once. Arrays are by plan and shop.

1. `open`: the delivery due today goes on the shelf.
2. `place_order`: in whole cases, if it is an order day and there is room. With no lead time it arrives at once.
3. `serve_early`: the regulars who come before the stickers go on pay the full price.
4. `serve_late`: the stickers go on, and the other regulars and the bargain hunters come.
5. `close`: units on their last day are thrown away.

`simulate` takes these steps under a policy. A caller who decides for themselves can take them one at a time.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from perish_core.simulation.demand import Shoppers
from perish_core.simulation.shelf import Counts, Sales, Shelf
from perish_core.simulation.shop import Array, Supply
from perish_core.simulation.week import WEEK


class Sticker(NamedTuple):
    """One depth of sticker for each plan, and the shelves that get it today. A shelf gets at most one."""

    markdowns: Array  # by plan
    where: NDArray[np.bool_] | bool = True


class Policy(Protocol):
    """A batch of plans that run side by side on the same shoppers."""

    @property
    def markdowns(self) -> Array:
        """By depth and plan: each sticker that a plan may use."""
        ...

    @property
    def markdown_days(self) -> int | NDArray[np.intp]:
        """A sticker is for the units with at most this many days left. It may be by plan."""
        ...

    def largest_count(self, days: int) -> int:
        """A bound on all units ordered over these days, and on any sum that the policy works out."""
        ...

    def order(self, simulation: "Simulation") -> Counts:
        """Units to order now, in whole cases. It is asked on order days only."""
        ...

    def stickers(self, simulation: "Simulation") -> Sequence[Sticker]:
        """One for each row of `markdowns`, or none at all today."""
        ...


class Opening(NamedTuple):
    """How a simulation starts: on the first morning, before that day's delivery."""

    weekday: int = 0
    stock: Sequence[int] = ()  # by days left, oldest first; what is left out is 0
    on_order: Sequence[int] = ()  # that morning's delivery first


EMPTY_ON_MONDAY = Opening()


class Day(NamedTuple):
    """What happened on one day. The shelf can be read only until the next day opens."""

    number: int  # from 0
    ordered: Counts
    delivered: Counts
    sold_to_regulars: Counts
    sold_to_hunters: Counts
    sold_marked_down: Sequence[Counts]  # by depth of sticker; empty on a day without any
    stickered: Counts
    wasted: Counts
    kept: Counts
    shelf: Shelf
    at_opening: tuple[Counts, Counts]  # the shelf's front and back, with the delivery
    at_closing: tuple[Counts, Counts]

    def opening_stock(self) -> Counts:
        """Units with 1, 2, … days left, along a new first axis."""
        return np.diff(np.roll(self.shelf.ends, -self.number, axis=0).clip(*self.at_opening), axis=0)

    def life_sold(self) -> Counts:
        """The days left on each unit sold today, summed."""
        before, after = (
            (back - np.minimum(np.maximum(self.shelf.ends, front), back)).sum(axis=0)
            for front, back in (self.at_opening, self.at_closing)
        )
        return before - after


class Simulation:
    """Shops part-way through their days. It is also the `Inventory` that a policy sees."""

    def __init__(
        self,
        supply: Supply,
        shoppers: Shoppers,
        plans: int = 1,
        opening: Opening = EMPTY_ON_MONDAY,
        largest_count: int = 2**62,
    ) -> None:
        """`largest_count` bounds the units ever ordered: a low bound allows narrow integers, which are faster."""
        largest = largest_count + shoppers.most + sum(opening.stock) + sum(opening.on_order)
        self.whole = next((kind for kind in (np.int16, np.int32) if largest <= np.iinfo(kind).max), np.int64)
        self.supply, self.shoppers, self.first_weekday = supply, shoppers.as_type(self.whole), opening.weekday
        self.shape = plans, shoppers.oldest_first.shape[1]
        self.shelf = Shelf(self._on_every_shelf(opening.stock, supply.shelf_life))
        self.on_order = deque(self._on_every_shelf(opening.on_order, supply.lead_time))  # the next to arrive first
        self._all_on_order = sum(self.on_order, self.shelf.nothing)
        self._has_early_trade = bool(shoppers.early_oldest_first.any() or shoppers.early_freshest_first.any())

    def _on_every_shelf(self, counts: Sequence[int], length: int) -> Counts:
        filled = np.zeros((length, *self.shape), self.whole)
        filled[: len(counts)] = np.reshape(counts, (-1, 1, 1))
        return filled

    @property
    def day(self) -> int:
        return self.shelf.today

    @property
    def weekday(self) -> int:
        return (self.first_weekday + self.day) % WEEK

    @property
    def can_order(self) -> bool:
        return self.weekday in self.supply.order_days

    def expiring_within(self, days: int) -> Counts:
        waits = days - self.supply.shelf_life
        if waits <= 0 or not self.on_order:
            return self.shelf.expiring_within(days)
        if waits >= len(self.on_order):
            return self.shelf.on_hand + self._all_on_order
        return sum((self.on_order[wait] for wait in range(waits)), self.shelf.on_hand)

    def open(self) -> None:
        if self.supply.lead_time:
            self._receive(self.on_order.popleft())
            self._all_on_order = self._all_on_order - self._delivered

    def place_order(self, units: ArrayLike) -> None:
        """Call it every day. On a day when no order can be placed, it places none."""
        order = self.shelf.nothing
        if self.can_order:
            wanted: Counts = np.asarray(units, self.whole)
            wanted = wanted if wanted.shape == self.shape else order + wanted
            order = self.supply.within_space(wanted, self.weekday, self)
        self._ordered = order
        if self.supply.lead_time:
            self.on_order.append(order)
            self._all_on_order = self._all_on_order + order
        else:
            self._receive(order)

    def _receive(self, units: Counts) -> None:
        self.shelf.receive(units)
        self._delivered, self._at_opening = units, (self.shelf.front, self.shelf.back)

    def serve_early(self) -> Sales | None:
        """None where the stickers go on at opening."""
        shoppers, self._early = self.shoppers, None
        if self._has_early_trade:
            self._early = self.shelf.serve(
                shoppers.early_oldest_first[self.day], shoppers.early_freshest_first[self.day]
            )
        return self._early

    def serve_late(self, stickers: Sequence[Sticker] = (), markdown_days: int | NDArray[np.intp] = 1) -> Sales:
        """The shoppers must have been drawn for each discount that the stickers use."""
        shelf, shoppers, day = self.shelf, self.shoppers, self.day
        regulars = shoppers.oldest_first[day], shoppers.freshest_first[day]
        self._stickers, self._stickered = stickers, shelf.nothing
        if not stickers:
            self._late = shelf.serve(*regulars)
            return self._late
        marked_end = shelf.end_of(markdown_days)
        if stickers[0].where is not True:
            anywhere = reduce(or_, (sticker.where for sticker in stickers))
            marked_end = shelf.front + (marked_end - shelf.front) * anywhere
        self._stickered = marked_end - shelf.front
        if np.any(np.greater(markdown_days, 1)):  # a unit is given its sticker once, on the first of its days
            self._stickered = np.maximum(marked_end - shelf.end_of(np.maximum(markdown_days - 1, 0)), shelf.nothing)
        switchers, hunters = (self._drawn_by(stickers, kind[day]) for kind in (shoppers.switchers, shoppers.hunters))
        self._late = shelf.serve_with_stickers(*regulars, switchers, hunters, marked_end)
        return self._late

    def _drawn_by(self, stickers: Sequence[Sticker], by_discount: Counts) -> Counts:
        crowds = (by_discount.take(self.shoppers.markdowns.searchsorted(each.markdowns), axis=0) for each in stickers)
        if len(stickers) == 1:  # shelves without it have nothing marked, so its crowd buys nothing there
            return next(crowds)
        first, *others = (crowd * sticker.where for crowd, sticker in zip(crowds, stickers, strict=True))
        return sum(others, first)

    def close(self) -> Day:
        shelf, late, number = self.shelf, self._late, self.day
        at_closing = shelf.front, shelf.back
        wasted = shelf.age()
        stickers, marked = self._stickers, late.marked_down
        return Day(
            number,
            self._ordered,
            self._delivered,
            late.to_regulars + self._early.to_regulars if self._early else late.to_regulars,
            late.to_hunters,
            [marked] if len(stickers) == 1 else [marked * sticker.where for sticker in stickers],
            self._stickered,
            wasted,
            shelf.on_hand,
            shelf,
            self._at_opening,
            at_closing,
        )


def simulate(supply: Supply, policy: Policy, shoppers: Shoppers, opening: Opening = EMPTY_ON_MONDAY) -> Iterator[Day]:
    """Every day that there are shoppers for, under a policy."""
    days = len(shoppers.oldest_first)
    shops = Simulation(supply, shoppers, policy.markdowns.shape[1], opening, policy.largest_count(days))
    for _ in range(days):
        shops.open()
        shops.place_order(policy.order(shops) if shops.can_order else 0)
        shops.serve_early()
        shops.serve_late(policy.stickers(shops), policy.markdown_days)
        yield shops.close()
