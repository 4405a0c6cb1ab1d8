"""What really happened to one product, day by day. A weekly file's sales are dealt out among its open days."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from perish_core.model import Array
from perish_core.planning.ordering.daily_forecast import Flags, day_after
from perish_core.planning.product_plan import Job
from perish_core.sales import ProductSales
from perish_core.simulation.shelf import Counts
from perish_core.simulation.week import WEEK, day_numbers

_DAYS_BEYOND = 6 * WEEK  # the sales, into which the last orders look


@dataclass(frozen=True, eq=False)
class Record:
    """Arrays are by `dates`, which run from the shop's first day to some weeks past its last. Amounts are in packs."""

    dates: pd.DatetimeIndex
    end: int  # the day after the sales
    period: int  # days that one row of the file covers
    is_open: Flags  # the shop traded; after the sales, it usually does
    on_sale: Flags
    sold_out: Flags
    packs: Array  # sold, or a day's even share of the week's
    demand: Counts  # the same in whole packs

    def day(self, date: dt.date) -> int:
        return (date - self.dates[0].date()).days

    def known_on(self, day: int) -> int:
        """How many days' sales an export would hold on this morning."""
        return max(day // self.period * self.period, 0)

    def as_of(self, day: int) -> pd.Timestamp:
        """The date of the last row of that export."""
        return self.dates[0] + pd.Timedelta(days=self.known_on(day) - self.period)

    def by_day(self, by_period: pd.Series) -> Array:
        """The latest figure on each day; NaN before the first."""
        return by_period.dropna().reindex(self.dates, method="ffill").to_numpy(dtype=float)


def record_of(job: Job, open_periods: pd.DatetimeIndex) -> Record:
    """For dated sales by day or by week. `open_periods` are those in which the shop traded."""
    sales, history, period = job.sales, job.demand.history, round(job.sales.period_days or 1)
    end = (day_after(sales) - open_periods[0].date()).days
    dates = pd.date_range(open_periods[0], periods=end + _DAYS_BEYOND)
    usually_open = dates.day_of_week.isin(day_numbers(sales.open_days))

    def daily(by_period: pd.Series) -> Array:
        filled = by_period.astype(float).reindex(
            dates, method="ffill" if period > 1 else None, limit=period - 1 or None
        )
        return np.where((np.arange(len(dates)) < end) & (usually_open | (period == 1)), filled.fillna(0), 0.0)

    is_open = (daily(pd.Series(1, open_periods)) > 0) | (usually_open & (np.arange(len(dates)) >= end))
    on_sale, sold_out = (daily(history[column]) > 0 for column in ("on_sale", "sold_out"))
    packs = daily(history["units"]) * on_sale / job.pack / (len(sales.open_days) if period > 1 else 1)
    # Rounding the running total keeps the weight that was sold.
    demand = np.diff(np.rint(packs.cumsum()), prepend=0).astype(np.int64)
    for start in range(0, end, period) if period > 1 else ():
        days = start + np.flatnonzero(on_sale[start : start + period])
        if len(days):
            demand[days] = np.random.default_rng(start).multinomial(demand[days].sum(), [1 / len(days)] * len(days))
    return Record(dates, end, period, is_open, on_sale, sold_out, packs, demand)


def real_waste(sales: ProductSales, dates: pd.DatetimeIndex, life: int) -> Array | None:
    """What the shop threw away or sent back: as recorded, or else what its deliveries left if the oldest sold first."""
    periods = sales.periods
    unsold = periods[["wasted", "returned"]].sum(axis="columns", min_count=1).reindex(dates)
    if unsold.notna().any():
        return unsold.fillna(0).to_numpy()
    if sales.period_days != 1 or not (periods["delivered"].reindex(dates) > 0).any():
        return None
    goods = periods[["delivered", "units"]].reindex(pd.date_range(periods.index[0], dates[-1])).fillna(0)
    arrived = goods["delivered"].cumsum()
    gone, waste = 0.0, []
    for units, so_far, expired in zip(goods["units"], arrived, arrived.shift(life - 1, fill_value=0), strict=True):
        gone = min(gone + units, so_far)
        waste.append(max(expired - gone, 0))
        gone += waste[-1]
    return pd.Series(waste, index=goods.index).reindex(dates, fill_value=0).to_numpy()
