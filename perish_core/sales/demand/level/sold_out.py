"""Which periods sold out, each judged from itself and the periods before it."""

import numpy as np
import pandas as pd

from perish_core.sales.demand.level.last_sale import early_endings
from perish_core.sales.demand.running import Flags, Floats, lagged, trailing
from perish_core.sales.reading.product_sales import ProductSales

_ROUNDING = 1e-6
_RECENT_DAYS = 56
_SHARE_SOLD_FROM_OLD_STOCK = 0.05


def sold_out_periods(sales: ProductSales) -> tuple[Flags, Floats]:
    """Those that the file marks, whose stock was all sold, or whose last sale came far earlier than usual.

    With them comes the share of each day's trade for which the stock lasted, or NaN where the file does not show it.
    """
    periods = sales.periods
    sold_out = periods["stock_out"].to_numpy(dtype=bool) | _nothing_left(periods)
    if sales.period_days != 1:
        return sold_out, np.full(len(periods), np.nan)
    share = _column(periods, "share_in_stock")
    if np.isnan(_column(periods, "last_sale_hour")).all():
        return sold_out, share
    ended_early, share_by_last_sale = early_endings(sales)
    # A product that mostly sells out hardly shows its later hours, so its share would come out too high.
    share_by_last_sale[2 * trailing(sold_out, _RECENT_DAYS) > trailing(np.ones(len(periods)), _RECENT_DAYS)] = np.nan
    return sold_out | ended_early, np.where(np.isnan(share), share_by_last_sale, share)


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
