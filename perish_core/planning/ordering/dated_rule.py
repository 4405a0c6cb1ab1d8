"""One day's order: the shop rule, moved from the usual week to that day's forecast.

The rule has a level S and a cap for each weekday, found for usual demand. Each keeps its distance from the mean, in
standard deviations:

    S′ = μ′ + σ′ (S − μ) / σ,

where μ and σ are those of usual demand and μ′ and σ′ those of the forecast. For the cap they are of the days that the
delivery has to last: until the next delivery on a day when the shop is open, and no longer than its life. The level
also covers the lead time, whose demand counts as much as the rule counts the freshest stock.

A product that keeps one day is a newsvendor. Its order is the forecast's quantile at the critical ratio, rounded to
whichever neighbouring whole case earns more under a gamma with the forecast's mean and variance.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc

from perish_core.model import Array
from perish_core.planning.ordering.daily_forecast import DailyForecast
from perish_core.simulation.shelf import Counts, Inventory
from perish_core.simulation.shop import Shop
from perish_core.simulation.shop_rule.rule import QUARTERS, Ordering, RuleSettings, age_bands
from perish_core.simulation.week import WEEK

_TINY = 1e-9


@dataclass(frozen=True)
class DatedRule:
    """A shop rule and the usual week that it was found for. A one-day product's orders need no `settings`."""

    shop: Shop
    settings: RuleSettings
    any_day: bool  # whether goods can also come on a weekday that only an event opens

    def delivers(self, daily_forecast: DailyForecast, day: int) -> bool:
        """Whether the shop is open and the supplier comes."""
        comes = daily_forecast.weekday(day) in self.shop.supply.delivery_days
        return not daily_forecast.closed[day] and (comes or (self.any_day and self.shop.supply.shelf_life == 1))

    def order(self, daily_forecast: DailyForecast, day: int, inventory: Inventory) -> Counts:
        """Units to order on the morning of the forecast's `day`, in whole cases, for each shelf of the inventory."""
        supply, weekday = self.shop.supply, daily_forecast.weekday(day)
        nothing = 0 * inventory.expiring_within(1)
        if not self.delivers(daily_forecast, day + supply.lead_time):
            return nothing
        if supply.shelf_life == 1:
            return nothing + self._newsvendor(daily_forecast, day + supply.lead_time)
        if not self.settings.days[weekday].most:
            return nothing
        return self.settings.with_day(weekday, self._moved(daily_forecast, day)).order(self.shop, weekday, inventory)

    def _moved(self, daily_forecast: DailyForecast, day: int) -> Ordering:
        supply, trade, costs, weekday = self.shop.supply, self.shop.trade, self.shop.costs, daily_forecast.weekday(day)
        level, most, weights = self.settings.days[weekday]
        lead, case, arrival = supply.lead_time, supply.case_size, day + supply.lead_time
        life = min(supply.shelf_life, len(daily_forecast.mean) - arrival)

        def orders(later: int) -> bool:
            return self.settings.days[(weekday + later) % WEEK].most > 0

        usual_gap = _days_until(orders, supply.shelf_life)
        gap = _days_until(lambda later: orders(later) and not daily_forecast.closed[arrival + later], life)
        if daily_forecast.mean[arrival : arrival + gap].sum() <= _TINY:
            return Ordering()

        def moved(amount: int, lead_share: float) -> float:
            before, now = (np.array([lead_share] * lead + [1] * days) for days in (usual_gap, gap))
            usual: Array = trade.daily_means[(weekday + np.arange(len(before))) % WEEK]
            days = slice(day, day + len(now))
            # Whole shoppers vary a little however steady the trade, which keeps the ratio of two small spreads tame.
            spreads = (now**2 @ daily_forecast.variance[days] + 1 / 12) / (
                trade.dispersion * (before**2 @ usual) + 1 / 12
            )
            return float(now @ daily_forecast.mean[days] + math.sqrt(spreads) * (amount - before @ usual))

        a_case_pays = daily_forecast.mean[arrival : arrival + life].sum() * costs.price >= case * costs.unit_cost
        lowest = math.ceil(case / 2) if a_case_pays else 0  # at which a bare shelf gets a case
        return Ordering(
            max(round(moved(level, self._weight_of_freshest(weekday))), lowest),
            case * max(round(moved(most, 0) / case), 1),
            weights,
        )

    def _weight_of_freshest(self, weekday: int) -> float:
        """0 if even the freshest stock will be gone when the order arrives."""
        supply = self.shop.supply
        days_left = max(supply.days_left_on(weekday), default=0)
        if days_left <= supply.lead_time:
            return 0
        band = sum(days_left > edge for edge in age_bands(self.shop)[weekday])
        return (*self.settings.days[weekday].weights, QUARTERS)[band] / QUARTERS

    def _newsvendor(self, daily_forecast: DailyForecast, day: int) -> int:
        case, costs = self.shop.supply.case_size, self.shop.costs
        cases, mean = daily_forecast.newsvendor[day] / case, daily_forecast.mean[day]
        if abs(cases - round(cases)) < _TINY or mean <= _TINY:
            return case * round(cases)
        sizes = case * np.array([math.floor(cases), math.ceil(cases)])
        scale = max(daily_forecast.variance[day] / mean, 1e-6)
        unmet = mean * gammaincc(mean / scale + 1, sizes / scale) - sizes * gammaincc(mean / scale, sizes / scale)
        profits = (costs.price + costs.disposal_cost) * (mean - unmet) - (costs.unit_cost + costs.disposal_cost) * sizes
        return int(sizes[profits.argmax()])


def _days_until(happens: Callable[[int], bool], longest: int) -> int:
    return next((later for later in range(1, longest) if happens(later)), longest)
