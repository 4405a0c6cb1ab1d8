"""Forecasts of one product, from the end of its file or from any earlier date."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from perish_core.sales.fitting.demand import FLAT_WEEK, daily_demand
from perish_core.sales.fitting.fit import fit_product
from perish_core.sales.forecasting import known
from perish_core.sales.forecasting.baseline import Baseline
from perish_core.sales.forecasting.calendar import Calendar, OpeningHabits, public_holidays
from perish_core.sales.forecasting.forecast import Forecast
from perish_core.sales.forecasting.horizon import Horizon, Signals
from perish_core.sales.forecasting.known import ByDate, Date
from perish_core.sales.forecasting.running import Flags, Floats, Positions
from perish_core.sales.forecasting.timeline import Timeline, positions
from perish_core.sales.forecasting.unmet import past_demand
from perish_core.sales.reading.history import ProductSales
from perish_core.sales.reading.values.text import counted

# Errors are studied at these distances ahead. Each serves the distances from its start up to the next one's.
_HORIZONS = np.array([1, 2, 5, 11, 21, 42])
_HORIZON_STARTS = np.array([1, 2, 4, 8, 15, 29])
_DAYS_TO_BE_DISCONTINUED = 28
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
        until = None if as_of is None else known.checked_date("as_of", as_of)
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
        self._events, self._prices = known.checked_events(events), known.checked_prices(prices)
        self._elasticity = known.checked_elasticity(elasticity)
        self._open_days = known.checked_open_days(open_days)
        closed = known.checked_dates("closed_dates", closed_dates)
        if holidays and sales.period_days != 1:
            public_holidays(holidays, 2000, 2000)
        self._dated = sales.period_days is not None and (sales.file_end is not None or len(sales.periods) > 0)
        if not self._dated:
            if self._events or self._prices or len(closed):
                raise ValueError("Events, closed dates and new prices need a sales file with dates.")
            return
        self._timeline = timeline = Timeline.of(sales)
        dates, period_days, length = timeline.dates, timeline.period_days, len(timeline.units)
        self._calendar = calendar = Calendar.daily(dates, holidays) if period_days == 1 else Calendar.plain(len(dates))
        self._habits = OpeningHabits(timeline.is_open, calendar) if period_days == 1 else None
        self._event_factors = self._by_period(self._events | dict.fromkeys(closed, 0.0))
        self._closed = self._by_period(dict.fromkeys(closed, 0.0)) == 0
        events_so_far = np.where(self._event_factors[:length] > 0, self._event_factors[:length], 1.0)
        self._timeline = timeline = replace(timeline, on_sale=timeline.on_sale & (self._event_factors[:length] > 0))
        self._lift = events_so_far * self._price_response(timeline.price)
        shop = Baseline(timeline.shop_units / events_so_far, timeline.is_open, calendar, period_days)
        self._past = past_demand(
            timeline, self._lift, lambda units: Baseline(units, timeline.on_sale, calendar, period_days, shop)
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
        demand = np.where(timeline.sold_out, np.maximum(self._past.mean * self._lift, timeline.units), timeline.units)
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
        days = known.checked_days(days)
        if not self._dated:
            if as_of is not None:
                raise ValueError("as_of needs a sales file with dates.")
            return _undated_forecast(self._sales, days)
        timeline, origin = self._timeline, self._origin(as_of)
        ahead = np.arange(1, math.ceil(days / timeline.period_days) + 1)
        targets, origins = origin + ahead, np.full(len(ahead), origin)
        studied = _HORIZONS[np.searchsorted(_HORIZON_STARTS, ahead, side="right") - 1]
        mean, variance, scores = np.zeros(len(ahead)), np.zeros(len(ahead)), {}
        for distance in np.unique(studied).tolist():
            if distance not in self._horizons:
                self._horizons[distance] = Horizon(timeline, self._past, self._signals, distance)
            rows = studied == distance
            mean[rows], variance[rows] = self._horizons[distance].moments(origins[rows], targets[rows])
            scores[distance] = self._horizons[distance].past_scores(origin)
        closed = self._closed_periods(origin, targets)
        factors = self._event_factors[targets] * self._price_response(self._coming_prices(origin, targets))
        factors *= ~closed & ~self._discontinued(origin)
        dates = timeline.dates[origin + 1 : origin + 1 + len(ahead)]
        return Forecast(
            product=self._sales.name,
            period_days=timeline.period_days,
            mean=pd.Series(mean * factors, index=dates, name="mean"),
            variance=pd.Series(variance * factors**2, index=dates, name="variance"),
            closed=pd.Series(closed, index=dates, name="closed"),
            holiday=pd.Series([self._calendar.name[day] for day in targets], index=dates, name="holiday"),
            whole_units=bool(timeline.counted[origin]),
            notes=self._notes(origin),
            _past_scores=tuple(scores[distance] for distance in studied),
        )

    def _origin(self, as_of: Date | None) -> int:
        dates, last = self._timeline.dates, len(self._timeline.units) - 1
        if as_of is None:
            return last
        day = known.checked_date("as_of", as_of)
        origin = int(positions(dates, pd.DatetimeIndex([day]), self._timeline.period_days)[0])
        if not 0 <= origin <= last:
            raise ValueError(f"as_of must be from {dates[0]:%Y-%m-%d} to {dates[last]:%Y-%m-%d}, not {day:%Y-%m-%d}.")
        return origin

    def _by_period(self, factors: dict[pd.Timestamp, float]) -> Floats:
        """A day's factor moves a longer period by that day's share of it."""
        dates, period_days = self._timeline.dates, self._timeline.period_days
        rows = positions(dates, pd.DatetimeIndex(list(factors)), period_days)
        inside = (rows >= 0) & (rows < len(dates))
        changes = np.bincount(rows[inside], np.array(list(factors.values()))[inside] - 1, len(dates))
        return (1 + changes / period_days).clip(0)

    def _price_response(self, prices: Floats) -> Floats:
        """Demand at these prices over demand at the file's first price."""
        on_record = self._timeline.price[~np.isnan(self._timeline.price)]
        if not self._elasticity or not len(on_record):
            return np.ones(len(prices))
        return np.nan_to_num(prices / on_record[0], nan=1.0).clip(0.05, 20) ** -self._elasticity

    def _coming_prices(self, origin: int, targets: Positions) -> Floats:
        timeline = self._timeline
        prices = np.full(len(targets), timeline.price[origin])
        if not np.isnan(timeline.price[origin]):
            for day, price in self._prices.items():
                prices[timeline.dates[targets] >= day] = price
        return prices

    def _closed_periods(self, origin: int, targets: Positions) -> Flags:
        closed = self._closed[targets]
        if self._habits is None:
            return closed
        weekdays = self._habits.closed_weekdays[origin] if self._open_days is None else ~self._open_days
        by_habit = weekdays[self._calendar.weekday[targets]]
        by_habit |= np.array([self._habits.takes_day_off(origin, day) for day in targets])
        # An event on a day says that the shop will trade on it.
        has_event = [self._events.get(day, 0) > 0 for day in self._timeline.dates[targets]] if self._events else False
        return closed | (by_habit & ~np.array(has_event))

    def _discontinued(self, origin: int) -> np.bool_:
        timeline = self._timeline
        latest_open = origin - int(np.argmax(timeline.is_open[origin::-1]))
        days_empty = timeline.empty_run[origin] * timeline.period_days
        return ~timeline.on_sale[latest_open] & (days_empty >= _DAYS_TO_BE_DISCONTINUED)

    def _notes(self, origin: int) -> tuple[str, ...]:
        timeline, notes = self._timeline, []
        period = "day" if timeline.period_days == 1 else "period"
        on_sale = int(timeline.on_sale[: origin + 1].sum())
        if not timeline.units[: origin + 1].any():
            return ("It has no sales, so none are forecast.",)
        if self._discontinued(origin):
            return ("It has not sold for four weeks or more and seems to be discontinued, so no sales are forecast.",)
        if on_sale < _FEW_PERIODS:
            notes.append(f"It has only {counted(on_sale, period)} of sales, so the forecast is rough.")
        if sold_out := int((timeline.sold_out & timeline.on_sale)[: origin + 1].sum()):
            notes.append(
                f"It sold out on {sold_out:,} of {counted(on_sale, period)}; the forecast includes the demand missed."
            )
        if self._prices and (self._elasticity is None or np.isnan(timeline.price[origin])):
            notes.append("The sales do not show how demand answers to price, so the new price changes nothing here.")
        return tuple(notes)


def _undated_forecast(sales: ProductSales, rows: int) -> Forecast:
    """Without dates the rows have no order, so every coming one is like the average of those in stock."""
    periods = sales.periods
    in_stock = periods["units"][~periods["stock_out"].astype(bool)]
    units = in_stock if len(in_stock) else periods["units"]
    demand = daily_demand(units, None, FLAT_WEEK)
    index = pd.RangeIndex(1, rows + 1, name="period")
    return Forecast(
        product=sales.name,
        period_days=None,
        mean=pd.Series(demand.mean, index=index, name="mean"),
        variance=pd.Series(demand.mean if demand.sd is None else demand.sd**2, index=index, name="variance"),
        closed=pd.Series(False, index=index, name="closed"),
        holiday=pd.Series("", index=index, name="holiday"),
        whole_units=not sales.sold_by_weight,
        notes=("There are no dates, so every period gets the average of the file's rows.",),
    )
