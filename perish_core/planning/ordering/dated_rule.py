"""One day's order: the shop rule, moved from the usual week to that day's forecast and margin.

The rule has a level S and a cap for each weekday, found for usual demand. Each keeps its distance from the mean, in
standard deviations:

    S′ = μ′ + σ′ (z + Δz),    z = (S − μ) / σ,

where μ and σ are those of usual demand and μ′ and σ′ those of the forecast. For the cap they are of the days that the
delivery has to last: until the next delivery on a day when the shop is open, and no longer than its life. The level
also covers the lead time, whose demand counts as much as the rule counts the freshest stock. A newsvendor's odds of
covering demand are in proportion to the margin, so Δz is the step that scales the odds Φ(z) / (1 − Φ(z)) likewise.

A product that keeps one day is a newsvendor. Its order is the forecast's quantile at the critical ratio, rounded to
whichever neighbouring whole case earns more under a gamma with the forecast's mean and variance.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import expit, gammaincc, logit, ndtr, ndtri

from perish_core.model import Array
from perish_core.planning.ordering.daily_forecast import DailyForecast, critical_ratio
from perish_core.planning.ordering.deliveries import Deliveries
from perish_core.simulation.shelf import Counts, Inventory
from perish_core.simulation.shop import Shop
from perish_core.simulation.shop_rule.rule import QUARTERS, Ordering, RuleSettings, age_bands
from perish_core.simulation.shop_rule.starts import newsvendor_rule
from perish_core.simulation.week import WEEK

_TINY = 1e-9
_OUTGROWN = 2  # times the usual demand or critical ratio
_PLAUSIBLE_Z = -0.5, 2.5  # beyond these, a level says more about whole cases than about the margin


@dataclass(frozen=True)
class DatedRule:
    """A shop rule, the usual week that it was found for, and the limits on each delivery.

    A one-day product's orders need no `settings`.
    """

    shop: Shop
    settings: RuleSettings
    deliveries: Deliveries
    service_target: float | None = None  # `outlook.decided` keeps to it, since that takes a simulation

    def order(self, forecast: DailyForecast, day: int, inventory: Inventory) -> Counts:
        """Units to order on the morning of the forecast's `day`, for each shelf of the inventory.

        They are whole cases, with the standing order and within the largest order.
        """
        supply, arrival = self.shop.supply, day + self.shop.supply.lead_time
        units = 0 * inventory.expiring_within(1)
        if not self.deliveries.comes(forecast, arrival):
            return units
        standing = self.deliveries.standing(forecast, arrival)
        if supply.shelf_life == 1:
            return self.deliveries.within_limits(units + self._newsvendor(forecast, arrival, standing), standing)
        rule, weekday = self._plain if self._is_outgrown(forecast, arrival) else self, forecast.weekday(day)
        if (usual_day := rule._stands_for(forecast, day)) is not None:
            settings = rule.settings.with_day(weekday, rule._moved(forecast, day, usual_day, standing))
            units = settings.order(self.shop, weekday, inventory)
        return self.deliveries.within_limits(units, standing)

    @cached_property
    def _usual_chance(self) -> float:
        costs = self.shop.costs
        return float(critical_ratio(costs.price, costs.unit_cost, costs.disposal_cost))

    def _is_outgrown(self, forecast: DailyForecast, day: int) -> bool:
        """Whether the usual week says nothing of this day, since it had no trade or no margin worth the name."""
        if forecast.chance[day] > _OUTGROWN * self._usual_chance:
            return True
        usual = self.shop.trade.daily_means[forecast.weekday(day)]
        return not any(each.most for each in self.settings.days) and forecast.mean[day] > _OUTGROWN * usual

    @cached_property
    def _plain(self) -> "DatedRule":
        """A newsvendor's order for each delivery's days, less the stock that will last."""
        costs, days = self.shop.costs, self.shop.supply.order_days
        even = replace(self.shop, costs=replace(costs, price=2 * costs.unit_cost + costs.disposal_cost))
        return replace(self, shop=even, settings=newsvendor_rule(even, days, 0.5, (0, 2, 3), 1, capped=True))

    def _stands_for(self, forecast: DailyForecast, day: int) -> int | None:
        """The weekday whose order is placed on this day: its own, or one whose delivery a closed day put off."""
        lead = self.shop.supply.lead_time
        for earlier in range(day, day - WEEK, -1):
            if self.deliveries.comes(forecast, earlier + lead) != (earlier == day):
                break
            if self.settings.days[forecast.weekday(earlier)].most:
                return forecast.weekday(earlier)
        return None

    def _moved(self, forecast: DailyForecast, day: int, usual_day: int, standing: int) -> Ordering:
        supply, trade = self.shop.supply, self.shop.trade
        level, most, weights = self.settings.days[usual_day]
        lead, case, arrival = supply.lead_time, supply.case_size, day + supply.lead_time
        life = min(supply.shelf_life, len(forecast.mean) - arrival)
        usual_gap = next(
            (later for later in range(1, supply.shelf_life) if self.settings.days[(usual_day + later) % WEEK].most),
            supply.shelf_life,
        )
        gap = next((later for later in range(1, life) if self._stands_for(forecast, day + later) is not None), life)
        paying = (forecast.mean * (forecast.chance > 0))[arrival : arrival + life]
        if paying[:gap].sum() <= _TINY:
            return Ordering()
        chance = float(np.average(forecast.chance[arrival : arrival + gap], weights=paying[:gap]))
        extra = standing + self.deliveries.brought_forward(forecast, arrival)

        def moved(amount: int, lead_share: float) -> float:
            before = np.array([lead_share] * lead + [1] * usual_gap)
            now = np.concatenate([[lead_share] * lead, paying[:gap] > 0])
            usual: Array = trade.daily_means[(usual_day + np.arange(len(before))) % WEEK]
            days = slice(day, day + len(now))
            # Whole shoppers vary a little however steady the trade, which keeps the ratio of two small spreads tame.
            safety = (amount - before @ usual) / math.sqrt(trade.dispersion * (before**2 @ usual) + 1 / 12)
            spread = math.sqrt(now**2 @ forecast.variance[days] + 1 / 12)
            return float(now @ forecast.mean[days] + spread * (safety + self._for_margin(safety, chance))) + extra

        a_case_pays = paying.sum() >= case * (1 - chance)
        lowest = standing + math.ceil(case / 2) if a_case_pays else 0  # at which a bare shelf gets a case
        return Ordering(
            max(round(moved(level, self._weight_of_freshest(usual_day))), lowest),
            case * max(round(moved(most, 0) / case), round(standing / case) + 1),
            weights,
        )

    def _for_margin(self, safety: float, chance: float) -> float:
        """Δz, for days whose critical ratio is `chance`."""
        if abs(chance - (usual := self._usual_chance)) < _TINY or not usual:
            return 0
        z = min(max(safety, _PLAUSIBLE_Z[0]), _PLAUSIBLE_Z[1])
        return float(ndtri(expit(logit(ndtr(z)) + logit(chance) - logit(usual)))) - z

    def _weight_of_freshest(self, weekday: int) -> float:
        """0 if even the freshest stock will be gone when the order arrives."""
        supply = self.shop.supply
        days_left = max(supply.days_left_on(weekday), default=0)
        if days_left <= supply.lead_time:
            return 0
        band = sum(days_left > edge for edge in age_bands(self.shop)[weekday])
        return (*self.settings.days[weekday].weights, QUARTERS)[band] / QUARTERS

    def _newsvendor(self, forecast: DailyForecast, day: int, standing: int) -> int:
        case, mean = self.shop.supply.case_size, forecast.mean[day]
        cases = (forecast.newsvendor[day] + standing) / case
        if abs(cases - round(cases)) < _TINY or mean <= _TINY:
            return case * round(cases)
        sizes = case * np.array([math.floor(cases), math.ceil(cases)])
        shelf, scale = np.maximum(sizes - standing, 0), max(forecast.variance[day] / mean, 1e-6)
        unmet = mean * gammaincc(mean / scale + 1, shelf / scale) - shelf * gammaincc(mean / scale, shelf / scale)
        return int(sizes[(-unmet - (1 - forecast.chance[day]) * shelf).argmax()])
