"""Rules played in the shops that could be the manager's, and the weeks and gains that come of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from perish_core.models.daily_shelf.plausible import Shops, busier
from perish_core.models.daily_shelf.today import Today
from perish_core.simulation.accounts import Flows
from perish_core.simulation.shop import Array, Costs, Shop
from perish_core.simulation.shop_rule.policy import ShopRulePolicy
from perish_core.simulation.shop_rule.rule import RuleSettings
from perish_core.simulation.week import WEEK

_RANGE = (0.05, 0.95)


@dataclass(frozen=True)
class Week:
    """An average week. Money is without tax.

    Attributes:
        profit: After purchases, stickers, storage, disposal and any cost of deliveries.
        takings: From all that is sold.
        sold: Units, with or without a sticker.
        reduced: Those of them that sell with a sticker.
        wasted: Units thrown away.
        served: The share of regular shoppers who find the product.
    """

    profit: float
    takings: float
    sold: float
    reduced: float
    wasted: float
    served: float

    @property
    def bought(self) -> float:
        return self.sold + self.wasted


@dataclass(frozen=True)
class Gain:
    """Profit a week over today's: the mean over the plausible shops, and a range that holds nine in ten of them.

    `from_hunters` is how much more bargain hunters spend than today. It is below zero where the plan gives them up.
    """

    low: float
    likely: float
    high: float
    from_hunters: float


class Outcome(NamedTuple):
    """One way of working: its flows per day by shop, and what they cost."""

    flows: Flows
    costs: Costs
    weights: Array

    @property
    def week(self) -> Week:
        flows = self.flows.each(lambda by_shop: WEEK * by_shop @ self.weights)
        served = np.minimum(self.flows.sold_to_regulars / np.maximum(self.flows.demand, 1e-12), 1) @ self.weights
        money = flows.profits(self.costs), flows.breakdown(self.costs)["revenue"]
        return Week(*map(float, (*money, flows.sold, flows.sold_marked_down, flows.wasted, served)))

    def gain_over(self, today: Self) -> Gain:
        gains = WEEK * (self.flows.profits(self.costs) - today.flows.profits(today.costs))
        order, likely = gains.argsort(), self.week.profit - today.week.profit
        below = self.weights[order].cumsum() - self.weights[order] / 2
        low, high = np.interp(_RANGE, below, gains[order]).tolist()
        return Gain(min(low, likely), likely, max(high, likely), self._hunters_spend() - today._hunters_spend())

    def _hunters_spend(self) -> float:
        depth = self.flows.discounts / np.maximum(self.flows.sold_marked_down, 1e-12)
        return float(WEEK * self.costs.price * (1 - depth) * self.flows.sold_to_hunters @ self.weights)


class Trial(NamedTuple):
    """`shop` is the typical one, whose supply and costs all share. Where today is not known, it is the only one."""

    shop: Shop
    shops: Shops
    today: Today | None

    @classmethod
    def of(cls, shop: Shop, today: Today | None) -> Self:
        return cls(shop, today.shops if today else Shops.like(shop, [shop.trade]), today)

    def changed(self, shop: Shop, shoppers: float) -> Self:
        """In a changed shop, with so many times the same kinds of shopper."""
        late = partial(replace, sticker_window=shop.trade.sticker_window)
        return self._replace(shop=shop, shops=self.shops.each(lambda trade: late(busier(trade, shoppers))))

    def outcomes(self, rules: Sequence[RuleSettings]) -> list[Outcome]:
        markdowns = sorted({step.markdown for rule in rules for step in rule.stickers})
        flows = self.shops.race(self.shop, ShopRulePolicy, rules, markdowns)
        flows, weights = (self.today.in_the_shop(flows), self.today.weights) if self.today else (flows, np.ones(1))
        return [Outcome(Flows._make(each), self.shop.costs, weights) for each in zip(*flows, strict=True)]
