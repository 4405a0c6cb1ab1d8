"""Telling closed days, and days when a product was not on sale, from days when nobody happened to buy.

A run of empty days is put down to chance unless, at the usual rate, it should have sold so many units that none at
all is not believable. A slow seller so keeps its zeros, and a fast or seasonal one is not dragged down by its gaps.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

# A Poisson count with a mean of 9 is zero about one time in eight thousand.
_UNITS_MISSED_BY_A_CLOSED_SHOP = 9
# One product's sales vary more than Poisson's, so it takes more to rule out chance.
_UNITS_MISSED_OFF_SALE = 15
# A zero that the file spells out is believed, unless it goes on for this many periods.
_LONGEST_RECORDED_GAP = 14
_WEEKS_TO_KNOW_A_CLOSING_DAY = 4
_DAYS_IN_A_MONTH = 365.25 / 12


def period_length(dates: pd.DatetimeIndex) -> float:
    """Days in a period: 1, unless the sorted dates keep a steady step of a week or more."""
    gaps = np.diff(dates.to_numpy()) / np.timedelta64(1, "D")
    if len(gaps) < 2:
        return 1
    step = float(np.sort(gaps)[(len(gaps) - 1) // 2])
    if 28 <= step <= 31 and gaps.min() >= 28:
        return _DAYS_IN_A_MONTH
    return step if step in (7, 14) and np.mean(gaps % step == 0) >= 0.8 else 1


def open_periods(shop_units: pd.Series, period_days: float) -> tuple[pd.DatetimeIndex, int]:
    """The periods in which the shop traded, and how many it was closed, from its units sold by date."""
    spells_out_zeros = (shop_units == 0).sum() > 1
    if period_days == 1:
        shop_units = shop_units.asfreq("D")
    calendar = pd.DatetimeIndex(shop_units.index)
    units = shop_units.fillna(0).to_numpy()
    # A file that writes a zero for a day without sales leaves a date out only when the shop is closed.
    is_open = shop_units.notna().to_numpy() | (not spells_out_zeros)
    if period_days == 1 and len(units) >= 7 * _WEEKS_TO_KNOW_A_CLOSING_DAY:
        weekdays = calendar.day_of_week.to_numpy()
        if units.sum() / 7 >= _UNITS_MISSED_BY_A_CLOSED_SHOP:
            is_open &= np.isin(weekdays, weekdays[units > 0])
    recorded = np.zeros(is_open.sum(), dtype=bool)
    is_open[is_open] = ~_unbelievable_gaps(units[is_open], recorded, _UNITS_MISSED_BY_A_CLOSED_SHOP)
    return calendar[is_open], int((~is_open).sum())


def off_sale(units: NDArray[np.float64], recorded: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The open periods in which a product was evidently not on sale. `recorded` marks those with a row in the file."""
    return _unbelievable_gaps(units, recorded, _UNITS_MISSED_OFF_SALE)


def _unbelievable_gaps(units: NDArray[np.float64], recorded: NDArray[np.bool_], limit: float) -> NDArray[np.bool_]:
    empty = units <= 0
    run = np.cumsum(~empty)
    run_length = np.bincount(run, weights=empty)[run]
    suspect = empty & (~recorded | (run_length >= _LONGEST_RECORDED_GAP))
    gaps = np.zeros(len(units), dtype=bool)
    # Long gaps lower the usual rate and so hide shorter ones: take them out and look again.
    while (found := suspect & ~gaps & (run_length * units[~gaps].mean() >= limit)).any():
        gaps |= found
    return gaps
