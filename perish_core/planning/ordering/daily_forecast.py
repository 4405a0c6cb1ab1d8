"""A forecast as an order needs it: day by day, in packs."""

import datetime as dt
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.planning.events import Event
from perish_core.product import Product
from perish_core.sales import Forecast
from perish_core.simulation.week import WEEK

_SHORTEST_MONTH = 28
_MOST_SURE = 0.995
_USUAL_WEEKS = 3  # their median passes over a holiday


class DailyForecast(NamedTuple):
    """The days from `first` on, as seen the evening before."""

    first: dt.date
    mean: Array
    variance: Array
    newsvendor: Array  # the quantile at which one more unit of a one-day product just pays
    closed: NDArray[np.bool_]

    def date(self, day: int) -> dt.date:
        return self.first + dt.timedelta(days=day)

    def weekday(self, day: int) -> int:
        return (self.first.weekday() + day) % WEEK


def period_after(last: pd.Timestamp, period_days: float) -> dt.date:
    """The day after the period that a file dates `last`. A month's date may be its first day or its last."""
    if period_days < _SHORTEST_MONTH:
        return (last + pd.Timedelta(days=period_days)).date()
    return (last + (pd.DateOffset(days=1) if last.is_month_end else pd.DateOffset(months=1))).date()


def critical_ratio(product: Product) -> float:
    """The newsvendor's chance of covering demand: the margin, over the margin plus the loss on a unit left over."""
    ratio = (product.net_price - product.unit_cost) / (product.net_price + product.value("disposal_cost"))
    return min(max(ratio, 0), _MOST_SURE)


def daily_forecasts(forecast: Forecast, firsts: list[dt.date], product: Product, pack: float) -> list[DailyForecast]:
    """One forecast for each of the equally long runs of days in a daily forecast. `pack` is in the file's units."""
    ratio = critical_ratio(product)
    covering = forecast.quantile(ratio) if ratio else 0 * forecast.mean
    covering = covering.where(~forecast.counted, covering.round())
    columns = forecast.mean / pack, forecast.variance / pack**2, covering / pack, forecast.closed
    tables = [column.to_numpy().reshape(len(firsts), -1) for column in columns]
    return [DailyForecast(first, *rows) for first, *rows in zip(firsts, *tables, strict=True)]


def spread_over_days(
    forecast: Forecast, first: dt.date, days: int, product: Product, pack: float
) -> tuple[Array, Array]:
    """A weekly or monthly forecast's mean and variance, shared evenly among the open days as if independent."""
    dates = pd.date_range(first, periods=days)
    is_open = (np.array(product.week) > 0)[dates.day_of_week]
    share = is_open * WEEK / (len(product.open_days) * (forecast.period_days or 1))
    periods = (np.arange(days) // (forecast.period_days or 1)).astype(int)
    mean, variance = (each.to_numpy()[periods] for each in (forecast.mean, forecast.variance))
    return share * mean / pack, share * variance / pack**2


def with_usual_week(product: Product, daily_forecast: DailyForecast) -> Product:
    """The product with the sales, swing and weekday pattern of the forecast's usual week, if it has any sales."""
    days = np.arange(_USUAL_WEEKS * WEEK)
    days = days[~daily_forecast.closed[days]]
    means = (
        pd.Series(daily_forecast.mean[days]).groupby([daily_forecast.weekday(day) for day in days.tolist()]).median()
    )
    week = means.reindex(range(WEEK)).fillna(means.mean()).fillna(0).to_numpy()
    daily = float(week[np.array(product.week) > 0].sum()) / len(product.open_days)
    if daily < Product.parameters["daily_sales"].low:
        return product
    soon = days[:WEEK]
    dispersion = daily_forecast.variance[soon].sum() / max(daily_forecast.mean[soon].sum(), 1e-9)
    return product.replace(
        daily_sales=float(f"{daily:.3g}"),
        demand_sd=float(f"{(dispersion * daily) ** 0.5:.3g}"),
        weekday_factors=tuple(
            max(round(mean / daily, 2), 0.01) if sells else 0
            for mean, sells in zip(week.tolist(), product.week, strict=True)
        ),
    )


def event_factors(events: Iterable[Event]) -> dict[dt.date, float]:
    """Each date's factor on demand. Those of one date multiply."""
    factors: dict[dt.date, float] = {}
    for event in events:
        if event.factor is not None:
            factors[event.day] = factors.get(event.day, 1) * event.factor
    return factors


def event_arguments(events: Iterable[Event]) -> dict[str, Any]:
    """The `events` and `closed_dates` of a `Forecaster`."""
    factors = event_factors(events)
    return {
        "events": {day: factor for day, factor in factors.items() if factor},
        "closed_dates": [day for day, factor in factors.items() if not factor],
    }
