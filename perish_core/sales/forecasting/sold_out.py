"""Which periods sold out, each judged from itself and the periods before it."""

import numpy as np
import pandas as pd

from perish_core.sales.forecasting.running import Flags, Floats, lagged, ratio, trailing

_ROUNDING = 1e-6
_SHARE_SOLD_FROM_OLD_STOCK = 0.05
_WEEKS_OF_CLOSING_TIMES = 12
_FEWEST_UNITS_TO_TIME = 8
_SHORTEST_EARLY_HOURS = 0.5
_LEAST_USUAL_GAP = 0.02
_GAPS_TO_BE_SURE = 8
_GAPS_TO_BE_LIKELY = 2.5
_SHARE_THAT_IS_OFTEN = 0.04


def sold_out_periods(periods: pd.DataFrame, period_days: float) -> Flags:
    """Those that the file marks, whose stock was all sold, or whose last sale came far earlier than usual."""
    sold_out = periods["stock_out"].to_numpy(dtype=bool) | _nothing_left(periods)
    return sold_out | _ended_early(periods) if period_days == 1 else sold_out


def _column(periods: pd.DataFrame, name: str) -> Floats:
    return periods[name].to_numpy(dtype=float) if name in periods else np.full(len(periods), np.nan)


def _nothing_left(periods: pd.DataFrame) -> Flags:
    units, delivered, wasted, returned = (
        _column(periods, name) for name in ("units", "delivered", "wasted", "returned")
    )
    unsold = np.nan_to_num(wasted) + np.nan_to_num(returned)
    nothing_unsold = (units > 0) & (unsold <= _ROUNDING)
    seen = np.arange(1, len(units) + 1)
    has_deliveries = np.cumsum(delivered > 0) > 0
    # Without deliveries, no waste means a bare shelf only for goods that are cleared on most evenings.
    cleared_daily = (_column(periods, "shelf_life") <= 1) | ((np.cumsum(unsold > 0) > seen / 2) & (seen >= 7))
    no_waste = nothing_unsold & ~(np.isnan(wasted) & np.isnan(returned)) & cleared_daily
    # Goods that keep show it by selling more than came in that day. Their stock is carried forward.
    surplus = np.nan_to_num(delivered) - units - unsold
    from_old_stock = np.cumsum(has_deliveries & (units > np.nan_to_num(delivered) + _ROUNDING))
    keeps = (from_old_stock > _SHARE_SOLD_FROM_OLD_STOCK * seen) | (_column(periods, "shelf_life") > 1)
    balance = np.cumsum(np.where(has_deliveries, surplus, 0))
    stock = balance - np.minimum.accumulate(balance).clip(max=0)
    # A balance below zero shows stock that the file does not know of, so the shelf may not have been bare.
    left = np.where(keeps, lagged(stock) + surplus, surplus)
    return np.where(has_deliveries, nothing_unsold & (np.abs(left) <= _ROUNDING), no_waste)


def _ended_early(periods: pd.DataFrame) -> Flags:
    """The last sale is set against the later of that weekday's recent ones, since closing times differ by weekday.

    The usual gap between the two is their lower-middle distance, which sell-outs on up to half the days leave alone.
    A quiet day needs a longer gap than a busy one, since its last buyer may well come early by chance. A
    product that has often surely sold out needs a shorter one.
    """
    hours = _column(periods, "last_sale_hour")
    if np.isnan(hours).all():
        return np.zeros(len(hours), dtype=bool)
    weekdays = pd.DatetimeIndex(periods.index).day_of_week.to_numpy()
    late = np.full(len(hours), np.nan)
    for weekday in range(7):
        same = (weekdays == weekday) & ~np.isnan(hours)
        recent = pd.Series(hours[same]).rolling(_WEEKS_OF_CLOSING_TIMES, min_periods=2)
        late[same] = lagged(recent.quantile(0.85).to_numpy(), fill=np.nan)
    early_by = late - hours
    usual_gap = pd.Series(np.abs(early_by)).rolling(7 * _WEEKS_OF_CLOSING_TIMES, min_periods=5).quantile(0.4)
    units = periods["units"]
    usual_units = units.rolling(7 * _WEEKS_OF_CLOSING_TIMES, min_periods=1).median()
    quietness = ratio(usual_units.to_numpy(), units.to_numpy(), 1.0).clip(0.7, 1.5) ** 2
    gaps_early = ratio(early_by, usual_gap.to_numpy() * quietness + _LEAST_USUAL_GAP)
    gaps_early[(units.to_numpy() < _FEWEST_UNITS_TO_TIME) | ~(early_by > _SHORTEST_EARLY_HOURS)] = 0
    sure = gaps_early > _GAPS_TO_BE_SURE
    timed = usual_gap.notna().to_numpy()
    sells_out_often = trailing(sure, 56) > 1 + _SHARE_THAT_IS_OFTEN * trailing(timed, 56)
    return sure | (sells_out_often & (gaps_early > _GAPS_TO_BE_LIKELY))
