"""When goods can come, and what each delivery must and may hold. Days are numbered as in the forecast."""

import math
from dataclasses import dataclass

import numpy as np

from perish_core.planning.ordering.daily_forecast import DailyForecast
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Supply
from perish_core.simulation.week import WEEK


@dataclass(frozen=True)
class Deliveries:
    """The same for every way of ordering."""

    supply: Supply
    any_day: bool  # whether one-day goods can also come on a weekday on which the shop is not usually open
    standing_order: tuple[float, ...] | None = None  # for each delivery, or by weekday
    largest_order: int | None = None

    def is_due(self, forecast: DailyForecast, day: int) -> bool:
        """Whether the supplier would come if the shop were open."""
        return forecast.weekday(day) in self.supply.delivery_days or (self.any_day and self.supply.shelf_life == 1)

    def comes(self, forecast: DailyForecast, day: int) -> bool:
        return self.is_due(forecast, day) and not forecast.is_closed(day)

    def days_to_last(self, forecast: DailyForecast, day: int) -> int:
        """How long this day's delivery is the freshest stock, within the forecast."""
        longest = min(self.supply.shelf_life, len(forecast.mean) - day)
        return next((later for later in range(1, longest) if self.comes(forecast, day + later)), longest)

    def reaches(self, forecast: DailyForecast, day: int) -> bool:
        """Whether any delivery can still be in date on this day."""
        return any(self.comes(forecast, day - age) for age in range(min(self.supply.shelf_life, 4 * WEEK)))

    def promised(self, forecast: DailyForecast, day: int) -> int:
        """The units of the standing order that the customer expects on this day."""
        if not self.standing_order:
            return 0
        if len(self.standing_order) == WEEK:
            return int(self.standing_order[forecast.weekday(day)])
        return int(self.standing_order[0]) if forecast.weekday(day) in self.supply.delivery_days else 0

    def standing(self, forecast: DailyForecast, day: int) -> int:
        """Those that this day's delivery brings: for each open day until the next."""
        if not self.standing_order or not self.comes(forecast, day):
            return 0
        days = range(day, day + self.days_to_last(forecast, day))
        return sum(self.promised(forecast, each) for each in days if not forecast.is_closed(each))

    @property
    def most(self) -> float:
        """The largest order in whole cases."""
        case = self.supply.case_size
        return math.inf if self.largest_order is None else self.largest_order // case * case

    def within_limits(self, units: Counts, standing: int) -> Counts:
        """Orders in whole cases, raised to hold the standing order and then cut to the largest order."""
        case = self.supply.case_size
        raised = np.maximum(units, case * math.ceil(standing / case))
        return raised if self.largest_order is None else np.minimum(raised, int(self.most))

    def brought_forward(self, forecast: DailyForecast, day: int) -> float:
        """Mean demand that the next deliveries have no room for, and that this day's is still in date for."""
        if self.largest_order is None:
            return 0
        end, excess = min(day + min(self.supply.shelf_life, WEEK), len(forecast.mean)), 0.0
        for later in reversed([each for each in range(day + 1, end) if self.comes(forecast, each)]):
            needed = forecast.mean[later : min(later + self.days_to_last(forecast, later), end)].sum()
            excess = max(excess + float(needed) - max(self.most - self.standing(forecast, later), 0), 0)
        return excess
