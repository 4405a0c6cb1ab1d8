"""Keeping a night's trade together: in a shop that is open past midnight, the small hours belong to the evening."""

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.rows.account import Mask, Rows
from perish_core.sales.reading.values.text import counted

Dates = NDArray[np.datetime64]

_DAY = np.timedelta64(1, "D")
_QUIET_HOUR = 0.004  # as a share of the lines; a tenth of an average hour's
_LATEST_CLOSING = 7
_EVENING = 18
_FEWEST_NIGHTS = 3


def by_trading_day(rows: Rows, dates: Dates, hours: Array) -> tuple[Dates, Array]:
    """The dates and hours, with a sale at 01:30 moved to hour 25.5 of the day before if the day starts later."""
    chosen, timed = rows.columns.day_starts, rows.kept & np.isfinite(hours)
    start = _quiet_hour(hours[timed]) if chosen is None else int(chosen)
    early = timed & (hours < start)
    if not early.any() or (chosen is None and len(np.unique(dates[early & (hours > 0)])) < _FEWEST_NIGHTS):
        return dates, hours
    if chosen is not None or not _are_trading_days(dates[timed], early[timed], hours[timed] >= _EVENING):
        dates = np.where(early, dates - _DAY, dates)
        rows.notes.append(
            f"The trading day was taken to start at {start:02}:00, so {counted(int(early.sum()), 'row')} "
            "from after midnight count towards the evening before."
        )
    return dates, hours + 24 * early


def _quiet_hour(hours: Array) -> int:
    """An hour after trade has stopped, if it runs through midnight and stops for two hours by morning; otherwise 0."""
    quiet = np.bincount(hours.astype(int), minlength=24) <= _QUIET_HOUR * len(hours)
    if quiet[23] or quiet[0]:
        return 0
    return next((hour + 1 for hour in range(1, _LATEST_CLOSING + 1) if quiet[hour] and quiet[hour + 1]), 0)


def _are_trading_days(dates: Dates, early: Mask, late: Mask) -> bool:
    """Whether the till has already given the small hours the evening's date.

    Beside a closed day, small hours then share a date with an evening rather than follow one. Failing that, they run
    on from the evening in the file's order with no change of date.
    """
    nights, evenings = np.setdiff1d(dates[early], [dates.min()]), np.unique(dates[late])
    same, before = (int(np.isin(nights - shift, evenings).sum()) for shift in (0 * _DAY, _DAY))
    if abs(same - before) > 1:
        return same > before
    order = slice(None, None, 1 if dates[-1] >= dates[0] else -1)
    midnights = late[order][:-1] & early[order][1:]
    steps = np.diff(dates[order])[midnights]
    return bool(len(steps) and np.mean(steps == 0 * _DAY) > 0.8)
