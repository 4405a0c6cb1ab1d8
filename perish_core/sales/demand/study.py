"""What is learnt of the shop as a whole, and of one product's ordinary trade, to forecast from any date."""

from dataclasses import replace

import numpy as np
import pandas as pd

from perish_core.sales.demand.calendar.closures import Closures
from perish_core.sales.demand.calendar.days import calendar_of
from perish_core.sales.demand.level.baseline import Baseline
from perish_core.sales.demand.level.horizon import Horizon, Signals
from perish_core.sales.demand.level.unmet import past_demand
from perish_core.sales.demand.running import Flags, Floats, Positions, ratio
from perish_core.sales.demand.timeline import ShopDays, Timeline
from perish_core.sales.reading.trading_days import WEEKDAYS, guess_open_days, open_weekdays

# Errors are studied at these distances ahead. Each serves the distances from its start up to the next one's.
_HORIZONS = np.array([1, 2, 5, 11, 21, 42])
_HORIZON_STARTS = np.array([1, 2, 4, 8, 15, 29])


class ShopStudy:
    """The week, the holidays and the peaks that every product leans on.

    `units` are the shop's without what prices and occasions added, and `events` the factors on them.
    """

    def __init__(
        self, days: ShopDays, units: Floats, events: Floats, place: str | None, open_days: tuple[str, ...] | None
    ) -> None:
        self.days = days
        self.calendar = calendar_of(days.dates[0], len(days.dates), days.period_days, place)
        events = np.nan_to_num(events[: len(units)], nan=1.0)
        traded = days.is_open & (events > 0)
        self.baseline = Baseline.with_peaks(
            units / np.where(traded, events, 1), traded, self.calendar, days.period_days
        )
        self._chosen_days = open_days
        # For each period, the weekdays on which the shop will surely not trade.
        self.closed_weekdays = open_weekdays(days.units, days.is_open, days.weekdays)[1]
        if open_days:
            self.closed_weekdays[:] = ~np.isin(WEEKDAYS, open_days)

    def open_days(self, origin: int) -> tuple[str, ...]:
        """The weekdays on which the shop trades, as chosen, or as they appeared at the end of this period."""
        if self._chosen_days or self.days.period_days != 1:
            return self._chosen_days or WEEKDAYS
        known = np.flatnonzero(self.days.is_open[: origin + 1])
        return guess_open_days(pd.Series(self.days.units[known], self.days.dates[known]))


class ProductStudy:
    """One product's sales with `lift` divided out. A period whose lift is 0 was closed."""

    def __init__(self, timeline: Timeline, lift: Floats, shop: ShopStudy) -> None:
        lift = lift[: len(timeline.units)]
        self.timeline = timeline = replace(timeline, on_sale=timeline.on_sale & (lift > 0))
        self.lift = np.where(lift > 0, lift, 1.0)
        self.past = past_demand(timeline, self.lift, shop.calendar, shop.baseline)
        self._shop = shop
        self._signals = Signals(timeline, self.past)
        self._horizons: dict[int, Horizon] = {}

    def moments(self, origins: Positions, targets: Positions) -> tuple[Floats, Floats, tuple[Floats, ...]]:
        """Each target's mean and variance before its lift, and how earlier outcomes ranked in such forecasts."""
        studied = _HORIZONS[np.searchsorted(_HORIZON_STARTS, targets - origins, side="right") - 1]
        mean, variance = np.zeros((2, len(targets)))
        for distance in np.unique(studied).tolist():
            if distance not in self._horizons:
                self._horizons[distance] = Horizon(self.timeline, self.past, self._signals, distance)
            rows = studied == distance
            mean[rows], variance[rows] = self._horizons[distance].moments(origins[rows], targets[rows])
        pairs = list(zip(studied.tolist(), origins.tolist(), strict=True))
        scores = {(distance, origin): self._horizons[distance].past_scores(origin) for distance, origin in set(pairs)}
        return mean, variance, tuple(scores[pair] for pair in pairs)

    def usual_moments(self, origins: Positions, targets: Positions) -> tuple[Floats, Floats]:
        """The same if each target were an ordinary one. All have the spread of a forecast made the day before."""
        baseline, calendar = self.past.baseline, self._shop.calendar
        plain = baseline.weekdays[origins, calendar.weekday[targets]]
        mean = self.moments(origins, targets)[0] * ratio(plain, baseline.shape(origins, targets))
        return mean, self._horizons[1].spread.variance(origins, mean)

    def closed(self, origins: Positions, targets: Positions) -> Flags:
        """Whether each target is expected to have no trade, by its weekday or by earlier years."""
        days, calendar = self._shop.days, self._shop.calendar
        if days.period_days != 1:
            return np.zeros(len(targets), dtype=bool)
        yearly = Closures(days.is_open, self.timeline.off_sale, calendar).closed(origins, targets)
        return yearly | self._shop.closed_weekdays[origins, calendar.weekday[targets]]
