"""Where a plan starts: today's price, and the cost on the same days."""

import numpy as np
import pandas as pd

_RECENT_DAYS = 56
_FEWEST_RECENT_PERIODS = 8
_PERIODS_THAT_MAKE_A_PRICE = 3
_SAME_PRICE = 0.01


def recent_periods(periods: pd.DataFrame, period_days: float | None) -> pd.DataFrame:
    """The last eight weeks of `periods`, and at least eight of them; all of them if they have no dates."""
    if period_days is None or periods.empty:
        return periods
    return _last(periods, _RECENT_DAYS, _FEWEST_RECENT_PERIODS)


def price_and_cost(periods: pd.DataFrame, period_days: float | None) -> tuple[float | None, float | None]:
    """Today's price and the cost that goes with it; None for one that the periods do not give.

    Each is the figure that has held for the last three selling days, or else the last week's median, so that one
    day's markdown does not count. Longer periods give their last figure, and undated ones their median.
    """
    priced = periods[periods["price"].notna()]
    priced = priced[priced["units"] > 0] if priced["units"].any() else priced
    costed = periods[periods["unit_cost"].notna()]
    if period_days is None:
        return median_of(priced["price"]), median_of(costed["unit_cost"])
    days = _current(priced, "price", period_days)
    same_days = costed[costed.index.isin(days.index)]
    costs = _current(same_days if len(same_days) else costed, "unit_cost", period_days)
    return median_of(days["price"]), median_of(costs["unit_cost"])


def median_of(values: pd.Series) -> float | None:
    """The lower median, which is a value that really occurred; None if there are no values."""
    return float(values.quantile(0.5, interpolation="lower")) if values.notna().any() else None


def _last(periods: pd.DataFrame, days: int, fewest: int) -> pd.DataFrame:
    within = int((periods.index > periods.index[-1] - pd.Timedelta(days=days)).sum())
    return periods.tail(max(within, fewest))


def _current(periods: pd.DataFrame, column: str, period_days: float) -> pd.DataFrame:
    """The periods that show the column's present value."""
    if periods.empty or period_days > 1:
        return periods.tail(1)
    values = periods[column].to_numpy()
    differing = np.flatnonzero(np.abs(values / values[-1] - 1) > _SAME_PRICE)
    start = differing[-1] + 1 if len(differing) else 0
    before = values[max(start - 7, 0) : start]
    # A markdown only ever lowers a price, so a rise on a steady one counts from its first day.
    has_risen = len(before) > 0 and np.ptp(before) <= _SAME_PRICE * before[0] and values[-1] > before[0]
    held = len(values) - start >= _PERIODS_THAT_MAKE_A_PRICE
    return _last(periods.iloc[start:] if held or has_risen else periods, 7, _PERIODS_THAT_MAKE_A_PRICE)
