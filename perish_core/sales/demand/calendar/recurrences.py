"""The ways in which a day can come round again: by date, by weekday, by a feast, by the month or by the fortnight.

Each way links a day to the same day of the cycle before, and gives the chance, before any sale is seen, that such a
day has a trade of its own. The sales then decide between the ways; see `peaks` and `closures`.
"""

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from itertools import groupby, product

import numpy as np
import pandas as pd
from dateutil.easter import EASTER_ORTHODOX, easter

from perish_core.sales.demand.calendar.places import Holiday, holidays_of, listed_holidays
from perish_core.sales.demand.running import Floats, Positions

# The chance that a day has a trade of its own.
PUBLIC_HOLIDAY, FEAST, RUN_UP, ANY_DATE, LONG_SHOT = 0.8, 0.4, 0.05, 0.02, 0.004

_FIXED_FEASTS = (1224, 1225, 1226, 1231, 101)
# Days after Easter Sunday: Holy Week's end, Ascension, Whitsun and Corpus Christi, with their eves.
_EASTER_FEASTS = (-3, -2, -1, 0, 1, 38, 39, 40, 48, 49, 50, 59, 60)
_CARNIVAL_TO_CORPUS_CHRISTI = range(-53, 62)
# Between them these keep the great feasts of the Chinese, Islamic, Hebrew and Hindu calendars.
_LUNAR_COUNTRIES = ("CN", "TR", "IL", "IN")
_LUNAR_FEASTS = (
    "Chinese New Year$|Spring Festival",
    "Mid-Autumn",
    "Dragon",
    "Fitr",
    "Adha",
    "Pesach",
    "Rosh Hash",
    "Diwali",
    "Holi$",
)
_BRIDGE_DAY = "Day off"  # moved there by decree, and tied to no feast
_RUN_UP_DAYS = 10
_RAMADAN = range(-30, 0)
_PAYDAYS = (1, 10, 15, 20, 25, 28, 31)
_PAYDAY_SPENDING = range(4)


class Cycle(Enum):
    """How many earlier times are heard, and how many days around each one show what was ordinary then."""

    YEAR = 5, 43
    LONG_FEAST = 5, 99
    MONTH = 12, 15
    FORTNIGHT = 16, 0

    def __init__(self, times: int, window: int) -> None:
        self.times, self.window = times, window

    @property
    def is_yearly(self) -> bool:
        return self in (Cycle.YEAR, Cycle.LONG_FEAST)


@dataclass(frozen=True)
class Way:
    """For each of the `days`, the same day of the cycle before, or a negative number, and the prior chance."""

    cycle: Cycle
    days: Positions
    previous: Positions
    chance: Floats


@dataclass(frozen=True)
class Recurrences:
    """All the ways of one cycle together. `earlier` has a row for each time before, and -1 where there is none."""

    cycle: Cycle
    days: Positions
    earlier: Positions
    chance: Floats


def recurrences(dates: pd.DatetimeIndex, place: str | None) -> tuple[Recurrences, ...]:
    """One for each cycle. A place only adds ways, so nothing that is learnt without one is lost."""
    ways = [*_by_date(dates), *_by_weekday(dates), *_by_feast(dates, place), *_by_payday(dates)]
    # A feast explains its own day, which then says nothing about next year's same date.
    heir, claim = np.full(len(dates), -1), np.zeros(len(dates))
    for way in ways:
        stronger = (way.previous >= 0) & (way.chance >= FEAST) & (way.chance > claim[way.previous.clip(0)])
        heir[way.previous[stronger]], claim[way.previous[stronger]] = way.days[stronger], way.chance[stronger]
    # Nor does a holiday say anything about a working day, though it once fell on that day or on the eve of a feast.
    kept = holidays_of(place, dates[0].year, dates[-1].year) if place else ()
    is_holiday = np.append(dates.isin(pd.DatetimeIndex([each.date for each in kept if not each.in_lieu])), False)
    found = []
    for cycle in Cycle:
        own = [way for way in ways if way.cycle is cycle]
        earlier = np.hstack([_chain(way, heir) for way in own])
        days, chance = np.hstack([way.days for way in own]), np.hstack([way.chance for way in own])
        earlier[is_holiday[earlier] & ~is_holiday[days]] = -1
        # Ways that lead to the same days are one, with the best of their chances.
        order = np.flatnonzero((earlier >= 0).any(axis=0))
        order = order[np.argsort(-chance[order], kind="stable")]
        heard = order[np.unique(np.vstack([days, earlier])[:, order], axis=1, return_index=True)[1]]
        found.append(Recurrences(cycle, days[heard], earlier[:, heard], chance[heard]))
    return tuple(found)


def _chain(way: Way, heir: Positions) -> Positions:
    back = np.full(len(heir) + 1, -1)
    back[way.days] = way.previous.clip(-1)
    later, rows = way.days, []
    for _ in range(way.cycle.times):
        day = back[later]
        rows.append(np.where((heir[day] < 0) | (heir[day] == later) | (way.chance >= FEAST), day, -1))
        later = day
    return np.array(rows)


def _every_day(cycle: Cycle, previous: Positions, chance: Floats | float) -> Way:
    return Way(cycle, np.arange(len(previous)), previous, chance * np.ones(len(previous)))


def _by_date(dates: pd.DatetimeIndex) -> Iterator[Way]:
    is_feast = np.isin(100 * dates.month + dates.day, _FIXED_FEASTS)
    yield _every_day(Cycle.YEAR, dates.get_indexer(dates - pd.DateOffset(years=1)), np.where(is_feast, FEAST, ANY_DATE))


def _by_weekday(dates: pd.DatetimeIndex) -> Iterator[Way]:
    """The second Sunday of May or its last Monday, with the days before and after: always 52 or 53 weeks back."""
    days = np.arange(len(dates))
    weekday = dates.day_of_week.to_numpy()
    # A day is placed by itself, by the Saturday or Sunday that it leads up to, or by the Thursday before.
    shifts = 0 * days, (5 - weekday) % 7, 6 - weekday, -((weekday - 3) % 7)

    def place_in_month(anchors: pd.DatetimeIndex, from_end: bool) -> Positions:
        day = anchors.days_in_month - anchors.day if from_end else anchors.day - 1
        return np.asarray(10 * anchors.month + day // 7)

    for shift, from_end in product(shifts, (False, True)):
        anchors = dates + pd.to_timedelta(shift, "D")
        same = place_in_month(anchors, from_end) == place_in_month(anchors - pd.Timedelta(weeks=52), from_end)
        yield _every_day(Cycle.YEAR, days - np.where(same, 364, 371), LONG_SHOT)


def _by_feast(dates: pd.DatetimeIndex, place: str | None) -> Iterator[Way]:
    first, last = dates[0].year - 1, dates[-1].year + 1
    offsets = np.array(_CARNIVAL_TO_CORPUS_CHRISTI)
    chance = np.select([np.isin(offsets, _EASTER_FEASTS), np.abs(offsets) <= _RUN_UP_DAYS], [FEAST, RUN_UP], LONG_SHOT)
    years = range(first, last + 1)
    yield _around(dates, [easter(year) for year in years], offsets, chance)
    yield _around(dates, [easter(year, EASTER_ORTHODOX) for year in years], range(-_RUN_UP_DAYS, 3), LONG_SHOT)
    kept = holidays_of(place, first, last, "en_US") if place else ()
    for _, starts, length in _feasts(kept):
        offsets = np.arange(-_RUN_UP_DAYS, length + 2)
        away = np.maximum(-offsets, offsets - length + 1)
        yield _around(dates, starts, offsets, np.select([away <= 0, away == 1], [PUBLIC_HOLIDAY, FEAST], RUN_UP))
    for _, starts, length in _lunar_feasts(first, last):
        yield _around(dates, starts, range(-_RUN_UP_DAYS, length + 2), LONG_SHOT)
    # The fast ends on a day that differs by country.
    own_eid, any_eid = (
        [starts for title, starts, _ in feasts if "Fitr" in title]
        for feasts in (_feasts(kept), _lunar_feasts(first, last))
    )
    yield _around(dates, (own_eid or any_eid or [[]])[0], _RAMADAN, FEAST if own_eid else ANY_DATE, Cycle.LONG_FEAST)


@lru_cache(maxsize=8)
def _lunar_feasts(first_year: int, last_year: int) -> list[tuple[str, list[dt.date], int]]:
    listed = (listed_holidays(country, None, first_year, last_year, "en_US") for country in _LUNAR_COUNTRIES)
    feasts = [feast for each in listed for feast in _feasts(day for day in each if not day.in_lieu)]
    named = ([feast for feast in feasts if re.search(name, feast[0])] for name in _LUNAR_FEASTS)
    return [max(each, key=lambda feast: len(feast[1])) for each in named if each]


def _feasts(holidays: Iterable[Holiday]) -> Iterator[tuple[str, list[dt.date], int]]:
    """Each holiday's title, its first day in each year, and the most days that it lasts."""
    ordered = sorted(((each.title, each.in_lieu), each.date) for each in holidays if each.title != _BRIDGE_DAY)
    for (title, _), named in groupby(ordered, key=lambda pair: pair[0]):
        starts: list[dt.date] = []
        length = 1
        for _, day in named:
            if starts and (day - starts[-1]).days < _RUN_UP_DAYS:
                length = max(length, (day - starts[-1]).days + 1)
            elif not starts or (day - starts[-1]).days > 300:
                starts.append(day)
        yield title, starts, length


def _by_payday(dates: pd.DatetimeIndex) -> Iterator[Way]:
    """A day of the month, a payday that gives way to the weekend, the last Friday, or every other week."""
    months = pd.date_range(dates[0] - pd.DateOffset(months=2), dates[-1] + pd.DateOffset(months=1), freq="MS")
    firsts, lengths = months.to_numpy().astype("datetime64[D]"), months.days_in_month.to_numpy()
    yield _around(dates, firsts, range(28), LONG_SHOT, Cycle.MONTH)
    yield _around(dates, firsts, range(-5, 0), LONG_SHOT, Cycle.MONTH)
    moved = [np.busday_offset(firsts + np.minimum(day, lengths) - 1, 0, "backward") for day in _PAYDAYS]
    moved += [np.busday_offset(firsts, 0, "forward"), np.busday_offset(firsts - 1, 0, "backward", "Fri")]
    for paydays in moved:
        yield _around(dates, paydays, _PAYDAY_SPENDING, LONG_SHOT / len(_PAYDAY_SPENDING), Cycle.MONTH)
    yield _every_day(Cycle.FORTNIGHT, np.arange(len(dates)) - 14, LONG_SHOT / 14)


def _around(
    dates: pd.DatetimeIndex,
    anchors: Sequence[dt.date] | np.ndarray,
    offsets: Sequence[int] | Positions,
    chance: Floats | float,
    cycle: Cycle = Cycle.YEAR,
) -> Way:
    """The days at these distances from each anchor, each linked to that of the anchor before."""
    starts = (np.array(anchors, dtype="datetime64[D]") - np.datetime64(dates[0].date())).astype(np.intp)
    grid = starts[:, None] + np.asarray(offsets)
    days, previous = grid[1:], grid[:-1]
    inside = (days >= 0) & (days < len(dates))
    return Way(cycle, days[inside], previous[inside], np.broadcast_to(chance, days.shape)[inside])
