"""What a trial would bring: the likely week, its range over plausible shoppers, and what to beware of."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from perish_core.pricing.listing import Listing, plausible_markets, price_list
from perish_core.pricing.market import Array, Market
from perish_core.pricing.price_list import Tried
from perish_core.pricing.trial import Lever, Trial

FAR = 0.2  # beyond the prices that the shop has seen, as a share
MISJUDGED = 0.1  # how far the tornado moves the manager's own figures


class Swing(NamedTuple):
    """The gain with one assumption at each end of its range."""

    assumption: str  # alone, category, own, costs or sales
    if_lower: float
    if_higher: float


class Week(NamedTuple):
    gain: float  # over doing nothing
    sales_change: float  # a share, with units valued at today's prices


@dataclass(frozen=True, eq=False)
class Outlook:
    listing: Listing
    trial: Trial
    tried: Tried
    ratios: Array  # of the new prices to today's
    costs: Array

    @classmethod
    def of(cls, listing: Listing, trial: Trial) -> "Outlook":
        listed, prices, costs = price_list(listing), trial.new_prices(listing), trial.new_costs(listing)
        ratios = np.array(list(prices.values())) / listed.market.shelf_price
        return cls(listing, trial, listed.try_prices(prices, costs), ratios, np.array(list(costs.values())))

    @property
    def market(self) -> Market:
        return price_list(self.listing).market

    @property
    def prices_change(self) -> bool:
        return bool((self.ratios != 1).any())

    @property
    def costs_change(self) -> bool:
        return bool((self.costs != self.market.cost).any())

    def by_shoppers(self) -> dict[str, Week]:
        """For shoppers who mind "little", as "usual" and "much"."""
        others = plausible_markets(self.listing)
        markets = {"little": others["all", "little"], "usual": self.market, "much": others["all", "much"]}
        takings = self.market.takings.sum() or 1.0
        return {
            minding: Week(
                self._gain(market), float(market.price @ (market.units(self.ratios) - market.sales) / takings)
            )
            for minding, market in markets.items()
        }

    def gain_range(self) -> tuple[float, float]:
        gains = [week.gain for week in self.by_shoppers().values()]
        return min(gains), max(gains)

    def swings(self) -> list[Swing]:
        """The widest first."""
        markets = plausible_markets(self.listing)
        swings = [
            Swing(name, self._gain(markets[name, "little"]), self._gain(markets[name, "much"]))
            for name in ("alone", "category", "own")
            if (name, "little") in markets
        ]
        lower, higher = 1 - MISJUDGED, 1 + MISJUDGED
        swings.append(Swing("costs", self._gain(self.market, lower), self._gain(self.market, higher)))
        swings.append(Swing("sales", lower * self.tried.gain, higher * self.tried.gain))
        return sorted(swings, key=lambda swing: -abs(swing.if_higher - swing.if_lower))

    def rebalancing_gain(self) -> tuple[float, float, float]:
        """What rebalancing adds to the trial: the least over plausible shoppers, the likely and the most."""
        plain = Outlook.of(self.listing, replace(self.trial, rebalance=False))
        markets = (self.market, *plausible_markets(self.listing).values())
        gains = [self._gain(market) - plain._gain(market) for market in markets]
        return min(gains), gains[0], max(gains)

    def below_cost(self) -> list[str]:
        return [row.name for row in self.tried.rows if row.margin < 0]

    def untried(self) -> list[str]:
        """The products whose new price is far from any that the shop is known to have charged."""
        return [
            item.name
            for item, row in zip(self.listing.items, self.tried.rows, strict=True)
            if row.price / max(item.price, item.highest_price or 0) > 1 + FAR + 1e-9
            or row.price / min(item.price, item.lowest_price or item.price) < 1 - FAR - 1e-9
        ]

    def members(self, category: str) -> Array:
        """1 for each product of a category, or with none of the shop, and 0 for the others."""
        return np.array([float(category in ("", item.category)) for item in self.listing.items])

    def mean_change(self, lever: Lever, category: str = "") -> float:
        """Of prices weighted by today's takings, or of costs by today's spending."""
        market = self.market
        new, old = (self.ratios * market.price, market.price) if lever == "price" else (self.costs, market.cost)
        sales = market.sales * self.members(category)
        return float(sales @ new / (sales @ old) - 1) if sales @ old else 0.0

    def _gain(self, market: Market, cost_factor: float = 1.0) -> float:
        new, old = market.profit(np.stack([self.ratios, np.ones_like(self.ratios)]), cost_factor * self.costs)
        return float(new - old)
