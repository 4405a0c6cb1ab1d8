"""Dates far from all others. One mistyped year would otherwise move the end of the file, and every order with it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

import numpy as np
from numpy.typing import NDArray

from perish_core.sales.reading.rows.account import Mask, Rows
from perish_core.sales.reading.values.dates import date_in_words

Days = NDArray[np.int64]  # as date.toordinal gives them

_EPOCH = date(1970, 1, 1).toordinal()
_FEWEST_DATES = 6
_SHORTEST_GAP = 28  # days
_MOST_OF_A_YEAR = 300
_STEPS_BEYOND_AN_END = 3
_MOST_NOTES = 3


def mend_far_dates(rows: Rows, dates: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    """The dates, with a far one corrected where another year, or its day and month swapped, evidently fits.

    Otherwise it is left out if it is out of the file's order, or is a thin day after the end. A full day's trade after
    a gap may be a shop that has reopened, and stays. Each case gets a note.
    """
    at = np.flatnonzero(rows.kept)
    days = dates[at].astype(np.int64) + _EPOCH
    distinct, counts = np.unique(days, return_counts=True)
    if rows.columns.far_dates == "keep" or len(distinct) < _FEWEST_DATES:
        return dates
    step = int(np.median(np.diff(distinct)))
    is_far = _far_from_the_rest(distinct, counts, step)
    usual, usual_rows = distinct[~is_far], np.median(counts[~is_far])
    mended, notes = dates.copy(), []
    for day in distinct[is_far].tolist():
        own = np.zeros(len(dates), dtype=bool)
        own[at[days == day]] = True
        written = f"{date_in_words(date.fromordinal(day))} (row {rows.cells.index[own][0]})"
        neighbours = _neighbours(days, day, usual, step)
        is_thin, is_late = counts[np.abs(distinct - day) <= 7 * step].sum() <= usual_rows / 2, day > usual[-1]
        if meant := _meant(day, usual, neighbours, step, is_thin=bool(is_thin)):
            mended[own] = np.datetime64(meant)
            notes.append(f"{written} is far from all other dates, and was read as {date_in_words(meant)}.")
        elif neighbours or (is_late and (is_thin or day - usual[-1] > 366)):
            rows.leave_out(own, "a date far from all others")
        elif is_late:
            notes.append(f"{written} comes {day - usual[-1]:,} days after the other sales; check that it is right.")
    rows.notes += notes[:_MOST_NOTES] + [f"{len(notes) - _MOST_NOTES} more dates are as far."] * (
        len(notes) > _MOST_NOTES
    )
    return mended


def _far_from_the_rest(distinct: Days, counts: Days, step: int) -> Mask:
    """The few dates at either end that a long gap parts from the body of the file."""
    gaps = np.diff(distinct)
    stretch = np.r_[0, np.cumsum(gaps > max(_SHORTEST_GAP, 8 * step, 4 * np.quantile(gaps, 0.75)))]
    is_body = np.bincount(stretch) > max(2, len(distinct) / 10)
    if not is_body.any():
        return np.zeros(len(distinct), dtype=bool)
    body = np.flatnonzero(is_body)
    is_far = (stretch < body[0]) | (stretch > body[-1])
    return is_far & (counts[is_far].sum() <= counts.sum() / 4)


def _neighbours(days: Days, day: int, usual: Days, step: int) -> tuple[int, int] | None:
    """The dates between which a far one stands, if it breaks the order of a file that is otherwise sorted."""
    is_usual = (days >= usual[0]) & (days <= usual[-1])
    moves = np.sign(np.diff(days[is_usual]))
    if abs(moves.sum()) < 0.6 * np.count_nonzero(moves):
        return None
    margin = _STEPS_BEYOND_AN_END * step
    around = [usual[0] - margin, *days[is_usual][:: int(np.sign(moves.sum()))], usual[-1] + margin]
    before = int(is_usual[: np.argmax(days == day)].sum())
    before = before if moves.sum() > 0 else len(around) - 2 - before
    is_in_order = before == (0 if day < usual[0] else len(around) - 2)
    low, high = int(around[before]), int(around[before + 1])
    return (low, high) if not is_in_order and 0 <= high - low <= 14 * step else None


def _meant(day: int, usual: Days, neighbours: tuple[int, int] | None, step: int, *, is_thin: bool) -> date | None:
    """The one correction that falls between the neighbours, fills a hole in the file, or adds a few rows to a day."""
    margin, written = _STEPS_BEYOND_AN_END * step, date.fromordinal(day)
    low, high = neighbours or ((usual[0], usual[-1] + margin) if day > usual[-1] else (usual[0] - margin, usual[-1]))
    weekdays = set((usual % 7).tolist())
    # A few sales some months before the rest may be a trial of the till.
    is_slip = is_thin and not usual[0] - _MOST_OF_A_YEAR < day < usual[0]

    def fits(meant: date) -> bool:
        found = meant.toordinal()
        fills_a_hole = found not in usual and found % 7 in weekdays
        return bool(low <= found <= high and (neighbours or fills_a_hole or (is_slip and meant.month == written.month)))

    found = list(filter(fits, _corrections(written, date.fromordinal(low).year, date.fromordinal(high).year)))
    return found[0] if len(found) == 1 else None


def _corrections(written: date, first_year: int, last_year: int) -> Iterator[date]:
    for year in range(first_year, last_year + 1):
        with suppress(ValueError):
            yield written.replace(year=year)
    if written.day <= 12 and written.day != written.month:
        yield written.replace(month=written.day, day=written.month)
