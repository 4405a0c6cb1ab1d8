"""Public holidays, the days around them, and the days on which a shop will be closed."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from perish_core.sales.forecasting.running import Flags, Positions, lagged
from perish_core.sales.reading.values.text import quote

ORDINARY, HOLIDAY, EVE, DAY_AFTER = KINDS = range(4)
_WEEKS_TO_STOP_OPENING = 6
_CHANCE_OF_MISSING_A_WEEKDAY = 0.1
_HOLIDAYS_TO_KNOW_A_HABIT = 3
# Days after Easter Sunday: Holy Week's end, Ascension, Whitsun and Corpus Christi, with their eves and days after.
_MOVING_FEASTS = (-3, -2, -1, 0, 1, 2, 38, 39, 40, 48, 49, 50, 51, 59, 60, 61)


def public_holidays(place: str, first_year: int, last_year: int) -> pd.Series:
    """The names of a place's public holidays, by date. `place` is an ISO 3166 code, such as "FR" or "DE-BW".

    Raises ValueError for an unknown country or region.
    """
    return _holidays(str(place).strip().replace("_", "-"), first_year, last_year).copy()


@lru_cache(maxsize=32)
def _holidays(place: str, first_year: int, last_year: int) -> pd.Series:
    import holidays  # Slow to import, and most forecasts do without.

    country, _, region = place.partition("-")
    country = country.upper()
    try:
        if not (country.isalpha() and len(country) in (2, 3)):
            raise NotImplementedError
        national = holidays.country_holidays(country)
    except NotImplementedError:
        raise ValueError(
            f'holidays must be a country code with an optional region, such as "FR" or "DE-BW", not {quote(place)}.'
        ) from None
    regions = {code.upper(): code for code in (*national.subdivisions, *national.subdivisions_aliases)}
    if region and region.upper() not in regions:
        known = f"choose one of {', '.join(national.subdivisions)}" if regions else f"use {quote(country)} alone"
        raise ValueError(f"holidays: {country} has no region {quote(region)}; {known}.")
    years = range(first_year, last_year + 1)
    named = holidays.country_holidays(country, subdiv=regions.get(region.upper()), years=years)
    return pd.Series(list(named.values()), index=pd.DatetimeIndex(list(named)), dtype=object).sort_index()


@dataclass(frozen=True)
class Calendar:
    """One entry for each period, past and future."""

    weekday: Positions  # Monday is 0; always 0 for periods longer than a day
    kind: Positions  # one of KINDS
    name: list[str]  # of a holiday, and otherwise empty
    previous: Positions  # the same occasion a year earlier, or else the same date; -1 if the file has none
    same_date: Positions  # a year earlier, whatever the occasion

    @classmethod
    def plain(cls, periods: int) -> "Calendar":
        nothing = np.zeros(periods, dtype=np.intp)
        return cls(nothing, nothing, [""] * periods, nothing - 1, nothing - 1)

    @classmethod
    def daily(cls, dates: pd.DatetimeIndex, place: str | None) -> "Calendar":
        kind = np.zeros(len(dates), dtype=np.intp)
        name = [""] * len(dates)
        same_date = dates.get_indexer(dates - pd.DateOffset(years=1))
        previous = same_date.copy()
        if not place:
            _follow_easter(dates, previous)
        else:
            holidays = public_holidays(place, dates[0].year, dates[-1].year)
            days = (pd.DatetimeIndex(holidays.index) - dates[0]).days
            # The days of a holiday that lasts several are told apart by their number.
            titles = list(zip(pd.DatetimeIndex(holidays.index).year, holidays, strict=True))
            numbers = [titles[:row].count(title) for row, title in enumerate(titles)]
            occasions: dict[int, tuple[int, str, int]] = {}
            # A day that is two things at once is the later of them here.
            for step, role in ((1, DAY_AFTER), (-1, EVE), (0, HOLIDAY)):
                for day, title, number in zip(days, holidays, numbers, strict=True):
                    occasions[day + step] = role, title, number
            occasions = {day: occasions[day] for day in sorted(occasions) if 0 <= day < len(dates)}
            previous[np.isin(previous, list(occasions))] = -1
            latest: dict[tuple[int, str, int], int] = {}
            for day, occasion in occasions.items():
                role, title, _ = occasion
                kind[day], name[day] = role, title if role == HOLIDAY else ""
                previous[day], latest[occasion] = latest.get(occasion, -1), day
        return cls(dates.day_of_week.to_numpy().astype(np.intp), kind, name, previous, same_date)


def _follow_easter(dates: pd.DatetimeIndex, previous: Positions) -> None:
    """Match the feasts that move with Easter to their own days of the year before, in place of the same dates."""
    sundays = pd.date_range(f"{dates[0].year}-01-01", dates[-1], freq=pd.offsets.Easter())
    feasts = (sundays - dates[0]).days.to_numpy()[:, None] + _MOVING_FEASTS
    previous[np.isin(previous, feasts)] = -1
    later, earlier = feasts[1:].ravel(), feasts[:-1].ravel()
    within = (later >= 0) & (later < len(dates))
    previous[later[within]] = earlier[within].clip(-1)


class OpeningHabits:
    """Expects a shop to close when it has closed before. The flags cover the past days of a daily calendar.

    A weekday is closed if the shop never opened on it or has missed it six times running. A holiday is closed if the
    shop closed for it last time, or for all holidays so far. So is any date on which the product was missing twice.
    """

    def __init__(self, is_open: Flags, off_sale: Flags, calendar: Calendar) -> None:
        self._calendar = calendar
        days = np.arange(len(is_open))
        on_weekday = calendar.weekday[days, None] == np.arange(7)
        last_open = np.maximum.accumulate(np.where(on_weekday & is_open[:, None], days[:, None], -1), axis=0)
        # Weeks in which the shop never opened say nothing about any one weekday.
        trading_week = np.convolve(is_open, np.ones(7))[days] > 0
        chances = np.cumsum(on_weekday & trading_week[:, None], axis=0)
        missed = chances - np.where(last_open >= 0, np.take_along_axis(chances, last_open.clip(0), axis=0), 0)
        # A stall that opens irregularly must miss a weekday more often than a shop that never misses a day.
        regularity = (np.cumsum(is_open) + 0.5) / ((chances * (last_open >= 0)).sum(axis=1) + 1)
        beyond_chance = missed * np.log1p(-regularity)[:, None] < np.log(_CHANCE_OF_MISSING_A_WEEKDAY)
        self._closed_weekdays = beyond_chance & ((last_open < 0) | (missed >= _WEEKS_TO_STOP_OPENING))
        self._traded = is_open & ~off_sale
        self._shop_off, self._product_off = _days_off(is_open), _days_off(self._traded)
        is_holiday = calendar.kind[days] == HOLIDAY
        always_off = np.cumsum(is_holiday & self._traded) == 0
        self._closes_on_holidays = always_off & (np.cumsum(is_holiday & self._product_off) >= _HOLIDAYS_TO_KNOW_A_HABIT)

    def closed(self, origins: Positions, days: Positions, open_days: Flags | None = None) -> Flags:
        """Whether each day is one without trade, judged by the days up to its origin."""
        weekdays = self._calendar.weekday[days]
        by_weekday = self._closed_weekdays[origins, weekdays] if open_days is None else ~open_days[weekdays]
        is_holiday = self._calendar.kind[days] == HOLIDAY
        by_occasion = self._closed_before(origins, days, self._calendar.previous, is_holiday)
        by_date = self._closed_before(origins, days, self._calendar.same_date, np.zeros_like(is_holiday))
        return by_weekday | by_occasion | by_date

    def _closed_before(self, origins: Positions, days: Positions, previous: Positions, is_holiday: Flags) -> Flags:
        """By the days that `previous` leads back to in the last three years, where they are known."""
        earlier = days
        closures, absences, openings = np.zeros((3, len(days)), dtype=int)
        for _ in range(3):
            earlier = np.where(earlier >= 0, previous[earlier], -1)
            known = (earlier >= 0) & (earlier <= origins) & (absences + openings < 2)
            at = np.where(known, earlier, 0)
            closures, absences = closures + (known & self._shop_off[at]), absences + (known & self._product_off[at])
            openings = openings + (known & self._traded[at])
        once_is_enough = is_holiday & ((closures > 0) | self._closes_on_holidays[origins])
        return (openings == 0) & ((absences >= 2) | once_is_enough)


def _days_off(traded: Flags) -> Flags:
    """Days missed although the same weekday traded a week before, and not deep in a longer break."""
    return ~traded & lagged(traded, 7) & (lagged(traded) | lagged(traded, 2) | lagged(traded, 3))
