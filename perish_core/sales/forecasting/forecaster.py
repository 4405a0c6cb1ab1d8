"""Forecasts of one product, from the end of its file or from any earlier date."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from perish_core.sales.fitting.fit import fit_product
from perish_core.sales.forecasting.baseline import Baseline
from perish_core.sales.forecasting.calendar import Calendar, OpeningHabits, public_holidays
from perish_core.sales.forecasting.forecast import Forecast, undated_forecast
from perish_core.sales.forecasting.horizon import Horizon, Signals
from perish_core.sales.forecasting.plans import (
    Adjustments,
    ByDate,
    Date,
    Plans,
    checked_date,
    checked_dates,
    checked_days,
    checked_open_days,
)
from perish_core.sales.forecasting.running import Positions
from perish_core.sales.forecasting.timeline import Timeline, positions
from perish_core.sales.forecasting.unmet import past_demand
from perish_core.sales.reading.history import ProductSales
from perish_core.sales.reading.values.text import counted

# Errors are studied at these distances ahead. Each serves the distances from its start up to the next one's.
_HORIZONS = np.array([1, 2, 5, 11, 21, 42])
_HORIZON_STARTS = np.array([1, 2, 4, 8, 15, 29])
_FEW_PERIODS = 14


def forecast_product(
    sales: ProductSales,
    days: int = 14,
    *,
    holidays: str | None = None,
    as_of: Date | None = None,
    events: ByDate | None = None,
    closed_dates: Iterable[Date] = (),
    open_days: Iterable[str] | None = None,
    prices: ByDate | None = None,
    elasticity: float | None = None,
) -> Forecast:
    """The demand of the `days` days after the file's last, or after `as_of` from only what was known by then.

    `Forecaster` explains the other arguments. Without an `elasticity`, new `prices` use the product's own if it is
    reliable. Raises ValueError for a bad argument, and never for too few sales.
    """
    if prices and elasticity is None and sales.period_days:
        until = None if as_of is None else checked_date("as_of", as_of)
        fit = fit_product(replace(sales, periods=sales.periods.loc[:until]))
        elasticity = fit.elasticity if fit.reliable else None
    forecaster = Forecaster(
        sales,
        holidays=holidays,
        events=events,
        closed_dates=closed_dates,
        open_days=open_days,
        prices=prices,
        elasticity=elasticity,
    )
    return forecaster.forecast(days, as_of=as_of)


class Forecaster:
    """Studies a product's sales once, and then forecasts cheaply from any date.

    holidays: a country with an optional region, such as "FR" or "DE-BW".
    events: a factor on demand by date, 1.5 for half as much again. A past event is taken out of the history.
    closed_dates: dates on which the shop will be closed.
    open_days: such as ("mon", "tue"). Without them, the shop is expected to open as it has of late.
    prices: a new price by the date from which it holds. They change demand only with an `elasticity`.

    Raises ValueError for a bad argument.
    """

    def __init__(
        self,
        sales: ProductSales,
        *,
        holidays: str | None = None,
        events: ByDate | None = None,
        closed_dates: Iterable[Date] = (),
        open_days: Iterable[str] | None = None,
        prices: ByDate | None = None,
        elasticity: float | None = None,
    ) -> None:
        self._sales = sales
        self._open_days = checked_open_days(open_days)
        plans = Plans.checked(events, closed_dates, prices, elasticity)
        if holidays and sales.period_days != 1:
            public_holidays(holidays, 2000, 2000)  # Only days have holidays, but a wrong code is still wrong.
        self._dated = sales.period_days is not None and (sales.file_end is not None or len(sales.periods) > 0)
        if not self._dated:
            if plans.events or plans.prices or plans.closed_dates:
                raise ValueError("Events, closed dates and new prices need a sales file with dates.")
            return
        timeline = Timeline.of(sales)
        dates, period_days = timeline.dates, timeline.period_days
        self._calendar = calendar = Calendar.daily(dates, holidays) if period_days == 1 else Calendar.plain(len(dates))
        self._habits = OpeningHabits(timeline.is_open, timeline.off_sale, calendar) if period_days == 1 else None
        self._adjustments = adjustments = Adjustments(timeline, plans)
        self._timeline = timeline = replace(timeline, on_sale=timeline.on_sale & adjustments.traded)
        shop_units = timeline.shop_units / adjustments.past_events
        shop = Baseline(shop_units, timeline.is_open & adjustments.traded, calendar, period_days)
        self._past = past_demand(
            timeline,
            adjustments.past_lift,
            lambda units: Baseline(units, timeline.on_sale, calendar, period_days, shop),
        )
        self._signals = Signals(timeline, self._past)
        self._horizons: dict[int, Horizon] = {}

    @cached_property
    def history(self) -> pd.DataFrame:
        """By open period: `units` sold, `on_sale`, `sold_out`, and `demand`, which is estimated where it sold out."""
        if not self._dated:
            units = self._sales.periods["units"]
            sold_out = self._sales.periods["stock_out"]
            return pd.DataFrame({"units": units, "on_sale": True, "sold_out": sold_out, "demand": units})
        timeline = self._timeline
        estimated = self._past.mean * self._adjustments.past_lift
        demand = np.where(timeline.sold_out, np.maximum(estimated, timeline.units), timeline.units)
        columns = {
            "units": timeline.units,
            "on_sale": timeline.on_sale,
            "sold_out": timeline.sold_out,
            "demand": demand,
        }
        return pd.DataFrame(columns, index=timeline.dates[: len(demand)])[timeline.is_open]

    def forecast(self, days: int = 14, *, as_of: Date | None = None) -> Forecast:
        """The demand of the `days` days after `as_of`, which is the last date whose sales are known.

        It defaults to the file's last date. Raises ValueError for a date outside the file.
        """
        if as_of is None and not self._dated:
            return undated_forecast(self._sales, checked_days(days))
        origins = np.array([len(self._timeline.units) - 1]) if as_of is None else self._origins([as_of])
        targets = self._targets(origins, days)
        return self._forecast(origins, targets, self._timeline.dates[targets.ravel()], self._notes(origins[0]))

    def forecasts(self, as_of: Iterable[Date], days: int = 14) -> Forecast:
        """What `forecast` gives as of each of these dates, all at once, with rows indexed by (as_of, date)."""
        origins = self._origins(as_of)
        targets, dates = self._targets(origins, days), self._timeline.dates
        levels = [dates[origins.repeat(targets.shape[1])], dates[targets.ravel()]]
        return self._forecast(origins, targets, pd.MultiIndex.from_arrays(levels, names=["as_of", "date"]), ())

    def _origins(self, as_of: Iterable[Date]) -> Positions:
        if not self._dated:
            raise ValueError("as_of needs a sales file with dates.")
        dates, last = self._timeline.dates, len(self._timeline.units) - 1
        wanted = checked_dates("as_of", as_of)
        origins = positions(dates, wanted, self._timeline.period_days)
        for day in wanted[(origins < 0) | (origins > last)]:
            raise ValueError(f"as_of must be from {dates[0]:%Y-%m-%d} to {dates[last]:%Y-%m-%d}, not {day:%Y-%m-%d}.")
        return origins

    def _targets(self, origins: Positions, days: int) -> Positions:
        """A row of coming periods for each origin."""
        return origins[:, None] + np.arange(1, math.ceil(checked_days(days) / self._timeline.period_days) + 1)

    def _forecast(self, origins: Positions, targets: Positions, index: pd.Index, notes: tuple[str, ...]) -> Forecast:
        timeline = self._timeline
        origins, targets = origins.repeat(targets.shape[1]), targets.ravel()
        studied = _HORIZONS[np.searchsorted(_HORIZON_STARTS, targets - origins, side="right") - 1]
        mean, variance = np.zeros((2, len(targets)))
        for distance in np.unique(studied).tolist():
            if distance not in self._horizons:
                self._horizons[distance] = Horizon(timeline, self._past, self._signals, distance)
            rows = studied == distance
            mean[rows], variance[rows] = self._horizons[distance].moments(origins[rows], targets[rows])
        pairs = list(zip(studied.tolist(), origins.tolist(), strict=True))
        scores = {(distance, origin): self._horizons[distance].past_scores(origin) for distance, origin in set(pairs)}
        closed = self._adjustments.closed[targets]
        if self._habits is not None:
            # An event on a day says that the shop will trade on it.
            closed |= self._habits.closed(origins, targets, self._open_days) & ~self._adjustments.has_event[targets]
        factors = self._adjustments.coming_lift(origins, targets) * ~closed * ~timeline.discontinued[origins]
        return Forecast(
            product=self._sales.name,
            period_days=timeline.period_days,
            mean=pd.Series(mean * factors, index=index, name="mean"),
            variance=pd.Series(variance * factors**2, index=index, name="variance"),
            closed=pd.Series(closed, index=index, name="closed"),
            holiday=pd.Series([self._calendar.name[day] for day in targets], index=index, name="holiday"),
            notes=notes,
            counted=timeline.counted[origins],
            _past_scores=tuple(scores[pair] for pair in pairs),
        )

    def _notes(self, origin: int) -> tuple[str, ...]:
        timeline, notes = self._timeline, []
        period = "day" if timeline.period_days == 1 else "period"
        on_sale = int(timeline.on_sale[: origin + 1].sum())
        if not timeline.units[: origin + 1].any():
            return ("It has no sales, so none are forecast.",)
        if timeline.discontinued[origin]:
            return ("It has not sold for two weeks or more and seems to be discontinued, so no sales are forecast.",)
        if timeline.off_sale[origin]:
            notes.append("It has been missing from the latest sales; this is the demand for it if it is on sale.")
        if on_sale < _FEW_PERIODS:
            notes.append(f"It has only {counted(on_sale, period)} of sales, so the forecast is rough.")
        if sold_out := int((timeline.sold_out & timeline.on_sale)[: origin + 1].sum()):
            notes.append(
                f"It sold out on {sold_out:,} of {counted(on_sale, period)}; the forecast includes the demand missed."
            )
        if self._adjustments.ignores_prices(origin):
            notes.append("The sales do not show how demand answers to price, so the new price changes nothing here.")
        return tuple(notes)
