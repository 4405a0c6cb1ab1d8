"""Telling closed days, and days when a product was not on sale, from days when nobody happened to buy.

A run of k empty periods is put down to chance unless two tests both rule chance out:

1. At the usual rate m, it should have sold k·m units, so many that none at all is not believable.
2. The product's own record makes it unlikely. If a period with a sale is followed by an empty one with chance q,
   such a run has chance q^k. q is estimated high, as the 90% point of Beta(gaps + 1, other sales + 1).

A lumpy seller, with many short gaps, fails the second test and keeps its zeros. A steady seller's few short gaps
fail it too, but they are dropped while they make up under a tenth of its periods.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import bdtr, betaincinv

from perish_core.model import Array
from perish_core.sales.reading.values.text import fold, quote

Mask = NDArray[np.bool_]

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

# A Poisson count with a mean of 9 is zero about one time in eight thousand.
_UNITS_MISSED_BY_A_CLOSED_SHOP = 9
# One product's sales vary more than Poisson's, so it takes more to rule out chance.
_UNITS_MISSED_OFF_SALE = 15
_UNLIKELY = 1e-3
_LUMPY_SHARE = 0.1
# In a file of one product nothing else shows that the shop was open, so it takes more empty days to be lumpy.
_LUMPY_SHARE_ALONE = 1 / 3
# A zero that the file spells out is believed, unless it goes on for this many periods.
_LONGEST_RECORDED_GAP = 14
_LINES_OF_A_BUSY_DAY = 5
_WEEKS_THAT_SHOW_OPEN_DAYS = 8
_WEEKS_TO_KNOW_A_CLOSING_DAY = 4
_WEEKS_TO_BE_SURELY_CLOSED = 6
_CHANCE_OF_MISSING_A_WEEKDAY = 0.1
_FEWEST_DAYS_TO_HAVE_STOPPED = 7
_DAYS_TO_HAVE_SURELY_STOPPED = 56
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


def open_periods(
    shop_units: pd.Series, period_days: float, selling_periods: Array, lines: int
) -> tuple[pd.DatetimeIndex, int]:
    """The periods in which the shop traded, and how many it was closed.

    `shop_units` is by date, `selling_periods` counts each product's periods with a sale, and `lines` the sales.
    """
    spells_out_zeros = (shop_units == 0).sum() > 1
    if period_days == 1:
        shop_units = shop_units.asfreq("D")
    calendar = pd.DatetimeIndex(shop_units.index)
    units = shop_units.fillna(0).to_numpy()
    # A file that writes a zero for a day without sales leaves a date out only when the shop is closed.
    is_open = shop_units.notna().to_numpy() | (not spells_out_zeros)
    if period_days == 1:
        is_open &= (units > 0) | ~_on_idle_weekdays(units, calendar, most_sales=0.25)
    if is_open.any():
        # Many shoppers, or many products, seldom all stay away by chance on the same day.
        all_at_once = np.mean(units[is_open] <= 0) > 1.5 * np.prod(1 - (selling_periods / is_open.sum()).clip(max=1))
        is_busy = all_at_once or lines >= _LINES_OF_A_BUSY_DAY * (units > 0).sum()
        recorded = np.zeros(is_open.sum(), dtype=bool)
        lumpy_share = np.inf if is_busy else _LUMPY_SHARE if len(selling_periods) > 1 else _LUMPY_SHARE_ALONE
        is_open[is_open] = ~_unbelievable_gaps(units[is_open], recorded, _UNITS_MISSED_BY_A_CLOSED_SHOP, lumpy_share)
    return calendar[is_open], int((~is_open).sum())


def open_weekdays(shop_units: Array, is_open: Mask, weekdays: NDArray[np.intp]) -> tuple[Mask, Mask]:
    """For each of a run of days, the weekdays on which the shop then usually traded, and those on which surely not.

    In its last eight weeks of trade, a usual weekday traded at least twice and 40% as often as the busiest, or in each
    of the last three weeks. One that has missed the last four weeks is not usual. It is surely closed if it never
    traded or has missed six, and too many for chance: a stall that opens irregularly must miss more than a steady shop.
    """
    usual_units = pd.Series(np.where(is_open, shop_units, np.nan)).expanding().median().to_numpy()
    # A day with next to no sales, in a shop that is usually busy, is a test of the till or a private order.
    traded = is_open & ~((usual_units >= 20) & (shop_units < usual_units / 20))
    days = np.arange(len(traded))
    # Weeks in which the shop never opened say nothing about any one weekday.
    could_open = (weekdays[:, None] == np.arange(7)) & (np.convolve(traded, np.ones(7))[days, None] > 0)
    chances = np.cumsum(could_open, axis=0)
    opened = np.zeros((chances.max(initial=0) + 1, 7), dtype=np.intp)
    opened[chances[days, weekdays][traded], weekdays[traded]] = 1
    so_far = np.cumsum(opened, axis=0)

    def times_open(weeks: int) -> NDArray[np.intp]:
        return np.take_along_axis(so_far, chances, 0) - np.take_along_axis(so_far, (chances - weeks).clip(0), 0)

    times, lately = times_open(_WEEKS_THAT_SHOW_OPEN_DAYS), times_open(_WEEKS_TO_KNOW_A_CLOSING_DAY)
    busiest = times.max(axis=1, keepdims=True)
    settled = ((times >= np.maximum(2, 0.4 * busiest)) & (lately > 0)) | (times_open(3) == 3)
    usual = np.where(busiest < _WEEKS_TO_KNOW_A_CLOSING_DAY, times > 0, settled)
    last_open = np.maximum.accumulate(np.where(could_open & is_open[:, None], chances, 0), axis=0)
    regularity = (np.cumsum(traded) + 0.5) / ((chances * (last_open > 0)).sum(axis=1) + 1)
    beyond_chance = (1 - regularity[:, None]) ** (chances - last_open) < _CHANCE_OF_MISSING_A_WEEKDAY
    return usual, ~usual & beyond_chance & ((last_open == 0) | (chances - last_open >= _WEEKS_TO_BE_SURELY_CLOSED))


def guess_open_days(shop_units: pd.Series) -> tuple[str, ...]:
    """The weekdays on which the shop usually trades these days, from its daily units on the dates that it was open."""
    dates = pd.DatetimeIndex(shop_units.index)
    if dates.empty or (dates[-1] - dates[0]).days < 13:
        return WEEKDAYS
    every = shop_units.asfreq("D")
    weekdays = pd.DatetimeIndex(every.index).day_of_week.to_numpy().astype(np.intp)
    usual = open_weekdays(every.fillna(0).to_numpy(), every.notna().to_numpy(), weekdays)[0][-1]
    return tuple(day for day, trades in zip(WEEKDAYS, usual, strict=True) if trades) or WEEKDAYS


def checked_open_days(days: Iterable[str]) -> tuple[str, ...]:
    """Days as "mon" … "sun" in the week's order, from names, lists such as "tue,wed" and ranges such as "mon-sat".

    Raises ValueError if one is not a weekday, or there are none.
    """
    chosen: set[int] = set()
    for entry in (days if isinstance(days, str) else " ".join(days)).replace(",", " ").split():
        first, dash, last = entry.replace("–", "-").partition("-")
        start, end = _weekday_number(first), _weekday_number(last if dash else first)
        chosen.update((start + step) % 7 for step in range((end - start) % 7 + 1))
    if not chosen:
        raise ValueError("The shop needs at least one open day.")
    return tuple(WEEKDAYS[number] for number in sorted(chosen))


def _weekday_number(text: str) -> int:
    for number, name in enumerate(WEEKDAY_NAMES):
        if len(text) >= 2 and fold(name).startswith(fold(text)):
            return number
    raise ValueError(f"{quote(text)} is not a weekday; open days are any of {', '.join(WEEKDAYS)}.")


def off_sale(units: Array, recorded: Mask, days: pd.DatetimeIndex | None) -> Mask:
    """The open periods in which a product was evidently not on sale.

    `recorded` marks those with a row in the file, and `days` gives their dates if they are single days.
    """
    absent = np.zeros(len(units), dtype=bool) if days is None else _on_idle_weekdays(units, days, 0) & ~recorded
    absent[~absent] = _unbelievable_gaps(units[~absent], recorded[~absent], _UNITS_MISSED_OFF_SALE, _LUMPY_SHARE)
    return absent


def has_stopped(units: pd.Series, period_days: float) -> bool:
    """Whether a product no longer sells, from its units in each open period since its first, less sold-out ones.

    It has stopped after a week or more with no sale if its own record rules out chance, and always after eight weeks.
    """
    sales = np.flatnonzero(units.to_numpy() > 0)
    if not len(sales):
        return False
    dates = pd.DatetimeIndex(units.index)
    idle_days, idle_periods = (dates[-1] - dates[sales[-1]]).days, len(units) - 1 - sales[-1]
    # A count of periods is needed as well, because one mistyped year makes any number of days.
    if idle_days < _FEWEST_DAYS_TO_HAVE_STOPPED or idle_periods < 2:
        return False
    if idle_days >= _DAYS_TO_HAVE_SURELY_STOPPED and idle_periods * period_days >= 8:
        return True
    before = units.to_numpy()[: sales[-1] + 1]
    if period_days == 1 and len(before) >= 14:
        on_its_days = ~_on_idle_weekdays(before, dates[: len(before)], 0)
        idle_periods = dates[len(before) :].day_of_week.isin(dates[: len(before)][on_its_days].day_of_week).sum()
        before = before[on_its_days]
    missed = idle_periods * before.mean() >= _UNITS_MISSED_BY_A_CLOSED_SHOP
    return bool(missed and _chance_of_a_gap(before) ** idle_periods < _UNLIKELY)


def _on_idle_weekdays(units: Array, days: pd.DatetimeIndex, most_sales: float) -> Mask:
    """The days whose weekday sells on at most the share `most_sales` of its dates, and too seldom for chance."""
    weekdays = days.day_of_week.to_numpy()
    dates, sold = np.bincount(weekdays, minlength=7), np.bincount(weekdays[units > 0], minlength=7)
    rare = sold <= most_sales * dates
    usual_chance = (sold[~rare].sum() + 1) / (dates[~rare].sum() + 2)
    return (rare & (dates >= 2) & (bdtr(sold, dates, usual_chance) < _UNLIKELY))[weekdays]


def _chance_of_a_gap(units: Array) -> float:
    sold = units > 0
    gaps = int((sold[:-1] & ~sold[1:]).sum())
    return float(betaincinv(gaps + 1, sold[:-1].sum() - gaps + 1, 0.9))


def _run_lengths(units: Array) -> Array:
    run = np.cumsum(units > 0)
    return np.bincount(run, weights=units <= 0)[run].astype(float)


def _unbelievable_gaps(units: Array, recorded: Mask, limit: float, lumpy_share: float) -> Mask:
    gaps = _gaps_with_many_units_missed(units, recorded, limit)
    if not gaps.any():
        return gaps
    long_gaps = gaps & (_run_lengths(units) * np.log(_chance_of_a_gap(units)) < np.log(_UNLIKELY))
    is_lumpy = np.mean(units[~long_gaps] <= 0) >= lumpy_share
    return long_gaps if is_lumpy else gaps


def _gaps_with_many_units_missed(units: Array, recorded: Mask, limit: float) -> Mask:
    run_length = _run_lengths(units)
    suspect = (units <= 0) & (~recorded | (run_length >= _LONGEST_RECORDED_GAP))
    gaps = np.zeros(len(units), dtype=bool)
    # Long gaps lower the usual rate and so hide shorter ones: take them out and look again.
    while suspect.any() and (found := suspect & ~gaps & (run_length * units[~gaps].mean() >= limit)).any():
        gaps |= found
    return gaps
