"""Which periods count: when the shop was closed or barely open, and when a product was not on sale or had stopped."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.gaps import (
    UNLIKELY,
    Mask,
    Weekdays,
    chance_of_a_gap,
    on_idle_weekdays,
    unbelievable_gaps,
)
from perish_core.sales.reading.values.text import fold, quote

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

# A Poisson count with a mean of 9 is zero about one time in eight thousand.
_UNITS_MISSED_BY_A_CLOSED_SHOP = 9
# One product's sales vary more than Poisson's, so it takes more to rule out chance.
_UNITS_MISSED_OFF_SALE = 15
_LUMPY_SHARE = 0.1
# In a file of one product nothing else shows that the shop was open, so it takes more empty days to be lumpy.
_LUMPY_SHARE_ALONE = 1 / 3
_DAYS_OF_USUAL_TRADE = 28
_UNITS_OF_A_BUSY_SHOP = 20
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


def weekdays_of(dates: pd.Index) -> Weekdays:
    return pd.DatetimeIndex(dates).day_of_week.to_numpy().astype(np.intp)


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
        is_open &= (units > 0) | ~on_idle_weekdays(units, weekdays_of(calendar), most_sales=0.25)
    if is_open.any():
        # Many shoppers, or many products, seldom all stay away by chance on the same day.
        all_at_once = np.mean(units[is_open] <= 0) > 1.5 * np.prod(1 - (selling_periods / is_open.sum()).clip(max=1))
        is_busy = all_at_once or lines >= _LINES_OF_A_BUSY_DAY * (units > 0).sum()
        recorded = np.zeros(is_open.sum(), dtype=bool)
        lumpy_share = np.inf if is_busy else _LUMPY_SHARE if len(selling_periods) > 1 else _LUMPY_SHARE_ALONE
        is_open[is_open] = ~unbelievable_gaps(units[is_open], recorded, _UNITS_MISSED_BY_A_CLOSED_SHOP, lumpy_share)
    return calendar[is_open], int((~is_open).sum())


def token_days(shop_units: Array) -> Mask:
    """Days on which a busy shop sold under a twentieth of what it lately had: a test of the till or a private order."""
    traded = shop_units > 0
    usual = pd.Series(shop_units[traded]).rolling(_DAYS_OF_USUAL_TRADE, min_periods=1).median()
    usual_units = np.append(0, usual)[np.cumsum(traded)]
    return (usual_units >= _UNITS_OF_A_BUSY_SHOP) & (shop_units < usual_units / 20)


def open_weekdays(shop_units: Array, is_open: Mask, weekdays: Weekdays) -> tuple[Mask, Mask]:
    """For each of a run of days, the weekdays on which the shop then usually traded, and those on which surely not.

    In its last eight weeks of trade, a usual weekday traded at least twice and 40% as often as the busiest, or in each
    of the last three weeks. One that has missed the last four weeks is not usual. It is surely closed if it never
    traded or has missed six, and too many for chance: a stall that opens irregularly must miss more than a steady shop.
    """
    traded = is_open & ~token_days(shop_units)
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
    usual = open_weekdays(every.fillna(0).to_numpy(), every.notna().to_numpy(), weekdays_of(every.index))[0][-1]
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


def off_sale(units: Array, recorded: Mask, weekdays: Weekdays | None, *, hindsight: bool = True) -> Mask:
    """The open periods in which a product was evidently not on sale, by the tests in `gaps`.

    `recorded` marks those with a row in the file, and `weekdays` is None unless they are single days.
    """
    absent = np.zeros(len(units), dtype=bool)
    if weekdays is not None:
        absent = on_idle_weekdays(units, weekdays, 0, hindsight=hindsight) & ~recorded
    rest = units[~absent], recorded[~absent]
    absent[~absent] = unbelievable_gaps(*rest, _UNITS_MISSED_OFF_SALE, _LUMPY_SHARE, hindsight=hindsight)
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
        weekdays = weekdays_of(dates)
        on_its_days = ~on_idle_weekdays(before, weekdays[: len(before)], 0)
        idle_periods = np.isin(weekdays[len(before) :], weekdays[: len(before)][on_its_days]).sum()
        before = before[on_its_days]
    missed = idle_periods * before.mean() >= _UNITS_MISSED_BY_A_CLOSED_SHOP
    return bool(missed and chance_of_a_gap(before)[-1] ** idle_periods < UNLIKELY)
