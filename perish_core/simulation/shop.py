"""All that a simulation is told about a shop: its supply, its shoppers and its costs."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaincinv

from perish_core.simulation.shelf import Counts, Inventory
from perish_core.simulation.week import WEEK

Array = NDArray[np.float64]

STICKER_STEP = 0.05


@dataclass(frozen=True)
class Supply:
    """When and how goods can be ordered, and how long they keep. Times are in days."""

    shelf_life: int
    lead_time: int = 0
    case_size: int = 1
    delivery_days: tuple[int, ...] = tuple(range(WEEK))
    shelf_space: int | None = None
    sure_sales: tuple[int, ...] = (0,) * WEEK  # by weekday: what an order may count on being sold, to make room

    @property
    def cycle(self) -> int:
        """Days from ordering a unit that never sells to ordering its replacement."""
        return self.lead_time + self.shelf_life

    @cached_property
    def order_days(self) -> tuple[int, ...]:
        return tuple(sorted((day - self.lead_time) % WEEK for day in self.delivery_days))

    def days_to_last(self, order_day: int) -> int:
        """How long the delivery of this day's order is the freshest stock: until the next one, or until it expires."""
        gap = min((other - order_day - 1) % WEEK + 1 for other in self.order_days)
        return min(gap, self.shelf_life)

    def days_left_on(self, weekday: int) -> list[int]:
        """The days left that stock can have on this morning, before any order. Units on their way count their wait."""
        return [
            left for left in range(1, self.cycle) if (weekday + left - self.shelf_life) % WEEK in self.delivery_days
        ]

    def within_space(self, order: Counts, weekday: int, inventory: Inventory) -> Counts:
        """The order, cut to the whole cases that fit even if nothing sells before they arrive but the sure sales."""
        if self.shelf_space is None:
            return order
        everything = inventory.expiring_within(self.cycle)
        unsold, counted = 0 * everything, 0 * everything
        for wait in range(self.lead_time):
            arrived = inventory.expiring_within(self.shelf_life + wait)
            sure = min(self.sure_sales[(weekday + wait) % WEEK], np.iinfo(order.dtype).max)
            unsold, counted = np.maximum(unsold + (arrived - counted) - sure, 0), arrived
        in_date = everything - inventory.expiring_within(self.lead_time)
        held = np.minimum(unsold, in_date) if self.lead_time else everything
        room = np.maximum(min(self.shelf_space, np.iinfo(order.dtype).max) - held, 0)
        return np.minimum(order, room // self.case_size * self.case_size)


@dataclass(frozen=True)
class Trade:
    """Who comes to buy. Regulars pay the full price if they must; bargain hunters buy only what has a sticker."""

    mean: float  # regulars on an average day
    week: tuple[float, ...] = (1.0,) * WEEK  # each weekday's factor on the mean and on the variance
    dispersion: float = 1.0  # variance over mean: 1 is a Poisson, more a negative binomial
    rounded_gamma: bool = False  # a gamma rounded to whole shoppers instead, which can have any dispersion
    fresh_share: float = 0.0  # regulars who take the freshest (LIFO); the others take the oldest (FIFO)
    switch_rate: float = 0.0
    bargain_share: float = 0.0
    markdown_elasticity: float = 0.0
    sticker_window: float = 1.0  # the share of regulars who come after the stickers go on
    largest_crowd: float = math.inf  # the most hunters that any sticker draws, for each regular

    @property
    def daily_means(self) -> Array:
        return self.mean * np.array(self.week)

    def quantile(self, mean: ArrayLike, chance: ArrayLike) -> Array:
        """Roughly, the demand that days with this total mean stay within, from a gamma with the same two moments."""
        scale = max(self.dispersion, 1e-9)
        return np.where(np.greater(mean, 0), scale * gammaincinv(np.maximum(mean, 1e-12) / scale, chance), 0)

    def sure_sales(self, days: int, risk: float) -> tuple[int, ...]:
        """By weekday, demand so low that over this many days it falls short only with about this chance."""
        means = self.daily_means
        if not (days and risk):
            return (0,) * WEEK
        return tuple((self.quantile(days * means, risk) / days).astype(int).tolist())

    def switch_chance(self, markdown: float) -> float:
        """That a regular who would take the freshest takes a unit with this sticker instead."""
        return min(1, self.switch_rate * markdown)

    def hunters(self, markdown: float) -> float:
        """The mean number of bargain hunters that this sticker draws on an average day."""
        crowd = self.bargain_share * self.mean * ((1 - markdown) ** -self.markdown_elasticity - 1)
        return min(crowd, self.largest_crowd * self.mean if crowd else 0) * self.sticker_window


@dataclass(frozen=True)
class Costs:
    """Money for one unit, unless the name says otherwise."""

    price: float
    unit_cost: float
    disposal_cost: float = 0.0
    shortage_cost: float = 0.0  # for each lost sale
    holding_cost: float = 0.0  # a night
    order_cost: float = 0.0  # for each order above zero
    sticker_cost: float = 0.0


@dataclass(frozen=True)
class Shop:
    """One product in one shop."""

    supply: Supply
    trade: Trade
    costs: Costs
    max_markdown: float = 0.0
    max_markdown_share: float = 1.0  # of the units sold
    worth_a_detail: float = 0.0004  # the share of profit that one more detail of a printed rule has to earn
    order_for_hunters: bool = True  # whether a rule's orders may count on the bargain hunters
    sticker_sizes: tuple[float, ...] = ()  # the shop's own discounts; if none, any in steps of 5%

    @property
    def days_are_alike(self) -> bool:
        return len(self.supply.delivery_days) == WEEK and len({*self.trade.week}) == 1

    @property
    def alike_order_days(self) -> list[tuple[int, ...]]:
        """The order days, grouped where the days around their deliveries have the same trade and deliveries."""
        supply, groups = self.supply, defaultdict(list)
        for day in supply.order_days:
            arrival, life = day + supply.lead_time, supply.shelf_life
            nearby = range(
                arrival - min(life - 1, supply.lead_time + 1), arrival + min(life, supply.days_to_last(day) + 1)
            )
            groups[
                tuple((self.trade.week[each % WEEK], each % WEEK in supply.delivery_days) for each in nearby)
            ].append(day)
        return list(map(tuple, groups.values()))

    @property
    def days_without_stock(self) -> list[int]:
        """The trading days that no delivery lasts until."""
        deliveries, life = self.supply.delivery_days, self.supply.shelf_life
        return [
            day
            for day in range(WEEK)
            if self.trade.week[day] and all((day - each) % WEEK >= life for each in deliveries)
        ]

    @property
    def markdowns(self) -> list[float]:
        """The stickers that the shop may use, shallowest first."""
        if self.sticker_sizes:
            return sorted({size for size in self.sticker_sizes if size <= self.max_markdown + 1e-9})
        steps = int(self.max_markdown / STICKER_STEP + 1e-9)
        return [round(step * STICKER_STEP, 2) for step in range(1, steps + 1)]
