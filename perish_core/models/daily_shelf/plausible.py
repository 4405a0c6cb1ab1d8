"""Many plausible shops side by side, since nobody knows a shop's shoppers. A rule is played in all of them at once."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from perish_core.simulation.accounts import Flows, Plan, race
from perish_core.simulation.demand import Shoppers, draw_shoppers
from perish_core.simulation.engine import Policy
from perish_core.simulation.runs import Run, whole_weeks
from perish_core.simulation.shop import Shop, Trade
from perish_core.simulation.week import WEEK

_STREAM = 200  # of random numbers, apart from those that search for a rule
_DAYS = 36_000  # over all shops
_SLOW_SELLER = 8  # units a day; a slower one's days say less, so it gets more of them
_TURNS = 5  # by when stock has turned over this often, hardly a unit is left to go off


@dataclass(frozen=True)
class Shops:
    """Shops that differ only in their shoppers. Each is run in `copies`, on `days` that repeat."""

    trades: tuple[Trade, ...]
    days: int
    copies: int

    @classmethod
    def like(cls, shop: Shop, trades: Sequence[Trade]) -> Self:
        """With a run that suits this shop."""
        days = whole_weeks(max(8 * WEEK, 2 * _with_life_that_matters(shop).supply.cycle))
        total = _DAYS * (2 if shop.trade.mean < _SLOW_SELLER else 1) * min(1, 8 * WEEK / days)
        return cls(tuple(trades), days, math.ceil(total / days / len(trades)))

    def each(self, change: Callable[[Trade], Trade]) -> Self:
        return replace(self, trades=tuple(map(change, self.trades)))

    def race(
        self,
        shop: Shop,
        family: Callable[[Shop, Sequence[Plan]], Policy],
        plans: Sequence[Plan],
        markdowns: Sequence[float] = (),
    ) -> Flows:
        """Flows per day, by plan and shop, with the supply and costs of `shop`. `markdowns` are those in the plans.

        The warm-up is the end of the counted days, so any shelf life meets the same shoppers. Flows are scaled to the
        expected demand, which takes out most of their noise.
        """
        shop = _with_life_that_matters(shop)
        warm_up, counted = whole_weeks(2 * shop.supply.cycle + 3), _shoppers(self, tuple(markdowns))
        days = np.arange(-warm_up, self.days) % self.days
        shoppers = Shoppers._make([*(kind[days] for kind in counted[:-1]), counted.markdowns])
        flows = race(shop, family, plans, shoppers, warm_up)
        flows = flows.each(lambda units: units.reshape(*units.shape[:-1], -1, self.copies).mean(axis=-1))
        luck = np.maximum(flows.demand, 1e-12) / [trade.mean for trade in self.trades]
        return flows.each(lambda units: np.broadcast_to(units / luck, flows.wasted.shape))


@lru_cache(maxsize=4)
def _shoppers(shops: Shops, markdowns: tuple[float, ...]) -> Shoppers:
    drawn = [
        draw_shoppers(trade, Run(number, _STREAM, 0, shops.days, shops.copies), markdowns)
        for number, trade in enumerate(shops.trades)
    ]
    *kinds, discounts = zip(*drawn, strict=True)
    return Shoppers._make([*(np.concatenate(kind, axis=-1) for kind in kinds), discounts[0]])


def _with_life_that_matters(shop: Shop) -> Shop:
    supply = shop.supply
    turn = supply.lead_time + WEEK + min(supply.case_size / max(shop.trade.mean, 1e-9), supply.shelf_life)
    return replace(shop, supply=replace(supply, shelf_life=min(supply.shelf_life, math.ceil(_TURNS * turn))))


def busier(trade: Trade, factor: float) -> Trade:
    """With so many times the shoppers. The swing beyond Poisson chance stays the same share of them."""
    beyond_chance = max(trade.dispersion - 1, 0)
    return replace(trade, mean=trade.mean * factor, dispersion=trade.dispersion + beyond_chance * (factor - 1))
