"""The level, spread and weekday pattern of a product's demand."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

FLAT_WEEK = (1.0,) * 7
_DAYS_FOR_A_PATTERN = 14


@dataclass(frozen=True)
class Demand:
    """Demand on an average trading day, or in one row of an undated file.

    Attributes:
        mean: the units sold.
        sd: their standard deviation, net of the weekday pattern; None with a single period.
    """

    mean: float
    sd: float | None


def weekday_factors(
    periods: pd.DataFrame, period_days: float | None, open_days: Collection[int], new_days: Collection[int]
) -> tuple[float, ...]:
    """Monday first: a weekday's sales over those of an average trading day, and 0 if it is never on sale then.

    `periods` are those on the `open_days`, which count from Monday as 0. `new_days` are open days on which the shop
    has not yet traded, and are taken to be average.
    """
    if period_days != 1:
        return FLAT_WEEK
    in_stock = periods[~periods["stock_out"]]
    if len(in_stock) < _DAYS_FOR_A_PATTERN or not in_stock["units"].any():
        return tuple(float(day in open_days) for day in range(7))
    means = in_stock["units"].groupby(pd.DatetimeIndex(in_stock.index).day_of_week).mean()
    # A weekday that always sold out is a trading day of unknown demand, not a closed one.
    weekdays = pd.DatetimeIndex(periods.index).day_of_week
    trading = means.reindex(sorted({*weekdays, *new_days})).fillna(means.mean())
    return tuple((trading / trading[weekdays].mean()).reindex(range(7), fill_value=0.0).tolist())


def daily_demand(units: pd.Series, period_days: float | None, factors: tuple[float, ...]) -> Demand:
    """The demand behind these periods' `units`. Longer periods are shared out as if their days were independent."""
    weekdays = np.zeros(len(units), dtype=int) if factors == FLAT_WEEK else pd.DatetimeIndex(units.index).day_of_week
    pattern = np.array(factors)[weekdays]
    level = float(units.sum() / pattern.sum()) if pattern.any() else 0.0
    spare = len(units) - len(set(weekdays))
    days = period_days or 1
    variance = float(((units - level * pattern) ** 2).sum() / spare) if spare > 0 else None
    return Demand(level / days, None if variance is None else (variance / days) ** 0.5)
