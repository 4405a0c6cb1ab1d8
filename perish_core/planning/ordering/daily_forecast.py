"""A forecast as an order needs it: day by day, in packs, with what each day's margin is worth risking."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaincinv

from perish_core.model import Array
from perish_core.sales import Forecast, ProductSales, SalesHistory
from perish_core.simulation.week import WEEK

Flags = NDArray[np.bool_]

ORDER_DAYS = 28  # after the sales, for which orders can be asked
OUTLOOK_DAYS = 77  # those, then two weeks each of closed days, lead time and time on the shelf, and one to spare

_SHORTEST_MONTH = 28
_MOST_SURE = 0.995


class DailyForecast(NamedTuple):
    """The days from `first` on, as seen the evening before. Day 0 is `first`."""

    first: dt.date
    mean: Array
    variance: Array
    chance: Array  # the critical ratio
    newsvendor: Array  # the quantile at that chance, at which one more unit of a one-day product just pays
    closed: Flags  # the shop is closed, or the product is not on sale
    closed_before: tuple[bool, ...] = ()  # on the days before the first, where that is known

    def date(self, day: int) -> dt.date:
        return self.first + dt.timedelta(days=day)

    def weekday(self, day: int) -> int:
        return (self.first.weekday() + day) % WEEK

    def is_closed(self, day: int) -> bool:
        if day < 0:
            return -day <= len(self.closed_before) and self.closed_before[day]
        return bool(self.closed[day])


def day_after(sales: SalesHistory | ProductSales) -> dt.date:
    """The first day that the sales do not cover; today if they have no dates."""
    if sales.file_end is None or sales.period_days is None:
        return dt.date.today()
    return period_after(sales.file_end, sales.period_days)


def period_after(last: pd.Timestamp, period_days: float) -> dt.date:
    """The day after the period that a file dates `last`. A month's date may be its first day or its last."""
    if period_days < _SHORTEST_MONTH:
        return (last + pd.Timedelta(days=period_days)).date()
    return (last + (pd.DateOffset(days=1) if last.is_month_end else pd.DateOffset(months=1))).date()


def critical_ratio(net_price: ArrayLike, unit_cost: ArrayLike, disposal_cost: float) -> Array:
    """The newsvendor's chance of covering demand: the margin, over the margin plus the loss on a unit left over."""
    return np.clip(np.subtract(net_price, unit_cost) / np.add(net_price, disposal_cost), 0, _MOST_SURE)


def chances(net_price: Array, usual_net_price: Array, unit_cost: ArrayLike, disposal_cost: float) -> Array:
    """Each day's critical ratio. An offer is a promise, so however thin its margin it is stocked for a median day."""
    own, usual = (critical_ratio(price, unit_cost, disposal_cost) for price in (net_price, usual_net_price))
    return np.maximum(own, np.minimum(usual, 0.5))


def by_moments(first: dt.date, mean: Array, variance: Array, chance: Array, closed: Flags) -> DailyForecast:
    """For a file that shows no single days: each is taken to be a gamma."""
    scale = np.maximum(variance / np.maximum(mean, 1e-9), 1e-9)
    covering = np.where(mean > 0, scale * gammaincinv(np.maximum(mean, 1e-12) / scale, chance), 0)
    return DailyForecast(first, mean, variance, chance, covering, closed)


def from_days(forecast: Forecast, firsts: list[dt.date], chance: Array, pack: float, life: int) -> list[DailyForecast]:
    """One for each of the equally long runs of days in a daily forecast. `pack` is in the file's units."""
    covering, levels = np.zeros(len(chance)), chance.round(3)
    for level in np.unique(levels[levels > 0]).tolist() if life == 1 else ():
        covering = np.where(levels == level, forecast.quantile(level).to_numpy(), covering)
    covering = np.where(forecast.counted, covering.round(), covering)
    columns = forecast.mean / pack, forecast.variance / pack**2, chance, covering / pack, forecast.closed
    tables = [np.asarray(column).reshape(len(firsts), -1) for column in columns]
    return [DailyForecast(first, *rows) for first, *rows in zip(firsts, *tables, strict=True)]


def spread_over_days(by_period: Array, period_days: float, is_open: Flags, open_days: int) -> Array:
    """Each week's or month's mean or variance, shared evenly among its open days as if they were independent."""
    periods = (np.arange(len(is_open)) // period_days).astype(int)
    return by_period[periods] * is_open * WEEK / (open_days * period_days)
