"""The exact rule's state space: how large each order may be, and whether the whole is small enough to solve."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from perish_core.quantity import InputError
from perish_core.simulation.exact.counts import most_regulars
from perish_core.simulation.shop import Shop
from perish_core.simulation.week import WEEK

MAX_STATES = 1_000_000
MAX_WORK = 4e8  # multiplications in one sweep over the week: about 30 s to solve
_GROWTH = 1.3


@dataclass(frozen=True)
class States:
    """The state space, when the delivery on each weekday holds at most `most_cases`."""

    shop: Shop
    most_cases: tuple[int, ...]  # by day of delivery, for one period

    @classmethod
    def of(cls, shop: Shop, largest_order: int | None = None) -> Self:
        """With orders up to `largest_order` units, or else up to a generous guess."""
        supply = shop.supply
        period = 1 if shop.days_are_alike else WEEK
        largest = (_generous_order(shop, day) if largest_order is None else largest_order for day in range(period))
        cases = (units // supply.case_size if day in supply.delivery_days else 0 for day, units in enumerate(largest))
        return cls(shop, tuple(min(count, _cases_that_fit(shop)) for count in cases))

    def grown(self, delivery_days: set[int]) -> Self:
        """With larger orders allowed for these deliveries, as far as the shop has room."""
        larger = (math.ceil(_GROWTH * cases + 0.5) for cases in self.most_cases)
        cases = (more if day in delivery_days else self.most_cases[day] for day, more in enumerate(larger))
        return type(self)(self.shop, tuple(min(count, _cases_that_fit(self.shop)) for count in cases))

    @property
    def period(self) -> int:
        """Seven days, or one if all days are alike."""
        return len(self.most_cases)

    def stock_shape(self, day: int) -> tuple[int, ...]:
        """How many counts the units with 1, 2, … days left can have, once the day's delivery is in."""
        life, case = self.shop.supply.shelf_life, self.shop.supply.case_size
        return tuple(case * self.most_cases[(day + left - life) % self.period] + 1 for left in range(1, life + 1))

    def orders_shape(self, day: int) -> tuple[int, ...]:
        """The same, in cases, for the deliveries of tomorrow and later, once the day's order is placed."""
        return tuple(self.most_cases[(day + wait + 1) % self.period] + 1 for wait in range(self.shop.supply.lead_time))

    def morning_shape(self, day: int) -> tuple[int, ...]:
        """Older stock in units, then in cases each delivery from today's to that of today's order."""
        return *self.stock_shape(day)[:-1], self.most_cases[day % self.period] + 1, *self.orders_shape(day)

    @cached_property
    def count(self) -> int:
        """The states in which an order is chosen, over one period."""
        return sum(math.prod(self.morning_shape(day)[:-1]) for day in range(self.period))

    @cached_property
    def work(self) -> float:
        """Roughly, the multiplications in one sweep: every stock and order, times the ways that its day can go."""
        trade, work = self.shop.trade, 0.0
        for day in range(self.period):
            stock, orders = self.stock_shape(day), math.prod(self.orders_shape(day))
            regulars = most_regulars(trade, float(trade.daily_means[day]))
            both_ends = 0 < trade.fresh_share < 1 and sum(size > 1 for size in stock) > 1
            ways = regulars * (regulars / 4 if both_ends else 1)
            dense = (1 + len(self.shop.markdowns)) * regulars / 12
            # Building a day costs about as much as a sweep over eight more orders.
            work += math.prod(stock) * (ways * (orders / 2 + 8) + dense * orders)
            work += (1 + len(self.shop.markdowns)) * (regulars**2 + stock[0] ** 2) * (1 + sum(stock[1:]) / 12)
        return work

    @property
    def is_solvable(self) -> bool:
        return self.count <= MAX_STATES and self.work <= MAX_WORK

    def refuse_if_too_large(self) -> None:
        """Raises ValueError past either limit."""
        if self.is_solvable:
            return
        count = f"{self.count:,}" if self.count < 10**12 else "over a trillion"
        cause = f"has {count} states, and the limit is {MAX_STATES:,}"
        if self.count <= MAX_STATES:
            cause = f"has too many shoppers and orders to try in each of its {count} states"
        raise InputError(
            f"The exact rule is for slow sellers with short lives: this product {cause}. The shop rule takes any size."
        )


def _cases_that_fit(shop: Shop) -> int:
    supply = shop.supply
    return 10**18 if supply.shelf_space is None else supply.shelf_space // supply.case_size


def _generous_order(shop: Shop, delivery_day: int) -> int:
    """More than an empty shelf is likely to want, in whole cases. The solver raises it if the rule ever reaches it."""
    supply, trade, costs = shop.supply, shop.trade, shop.costs
    if delivery_day not in supply.delivery_days:
        return 0
    # A delivery that costs something may be made to last for the whole life, in place of later ones.
    days = supply.shelf_life if costs.order_cost else supply.days_to_last((delivery_day - supply.lead_time) % WEEK)
    factors = [trade.week[(delivery_day + day) % WEEK] for day in range(days)]
    paying = [markdown for markdown in shop.markdowns if costs.price * (1 - markdown) > costs.unit_cost]
    hunters = trade.hunters(paying[-1]) * trade.week[(delivery_day + supply.shelf_life - 1) % WEEK] if paying else 0
    critical_ratio = 1 - costs.unit_cost / max(costs.price + costs.shortage_cost, costs.unit_cost, 1e-300)
    chance = min(max(0.9 if costs.order_cost else 0.95, (3 + critical_ratio) / 4), 0.999)
    units = float(trade.quantile(trade.mean * sum(factors) + hunters / 2, chance))
    return supply.case_size * max(1, math.ceil(min(units, 1e18) / supply.case_size))
