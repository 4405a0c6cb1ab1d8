"""The countries and regions whose public holidays are known, and those holidays."""

import datetime as dt
import re
from collections import Counter
from functools import cache, lru_cache
from typing import NamedTuple

import pandas as pd

from perish_core.sales.reading.values.text import quote

_MOST_REGIONS = 0.75
_REMARK = re.compile(r"\s*([(（].*?[)）]|\*)")


class Holiday(NamedTuple):
    """One holiday on one date."""

    date: dt.date
    name: str
    in_lieu: bool  # a day off for a holiday that fell on a weekend

    @property
    def title(self) -> str:
        """The name without remarks such as "(estimated)", which change from year to year."""
        return _REMARK.sub("", self.name)


@cache
def countries() -> dict[str, str]:
    """Each country's name by its ISO 3166 code, in the order of the names."""
    from holidays.registry import COUNTRIES  # Slow to import, and reading a file does without.

    names = {code: key.replace("_", " ").title().replace(" And ", " and ") for key, (_, code, *_) in COUNTRIES.items()}
    return dict(sorted(names.items(), key=lambda pair: pair[1]))


@cache
def regions(country: str) -> dict[str, str]:
    """The names of a known country's regions by their codes; empty if it has none."""
    import holidays

    national = holidays.country_holidays(country)
    aliases = national.get_subdivision_aliases()
    return {code.upper(): max(aliases.get(code) or [code], key=len) for code in national.subdivisions}


def public_holidays(place: str, first_year: int, last_year: int) -> pd.Series:
    """The names of a place's public holidays, by date. `place` is an ISO 3166 code, such as "FR" or "DE-BW".

    Raises ValueError for an unknown country or region.
    """
    names: dict[dt.date, list[str]] = {}
    for holiday in holidays_of(place, first_year, last_year):
        names.setdefault(holiday.date, []).append(holiday.name)
    return pd.Series(["; ".join(each) for each in names.values()], index=pd.DatetimeIndex(list(names)), dtype=object)


@lru_cache(maxsize=32)
def holidays_of(place: str, first_year: int, last_year: int, language: str | None = None) -> tuple[Holiday, ...]:
    """In order of date. A country with no region named also has the holidays that three in four of its regions keep."""
    country, region, every_region = _checked_place(place)
    found = listed_holidays(country, region, first_year, last_year, language)
    if region is None:
        regional = [listed_holidays(country, each, first_year, last_year, language) for each in every_region]
        kept_by = Counter(holiday for each in regional for holiday in each)
        dates = {holiday.date for holiday in found}
        found |= {
            each for each, count in kept_by.items() if count >= _MOST_REGIONS * len(regional) and each.date not in dates
        }
    return tuple(sorted(found))


def listed_holidays(
    country: str, region: str | None, first_year: int, last_year: int, language: str | None
) -> set[Holiday]:
    """Exactly those that the holidays package lists for a known country or region."""
    import holidays

    years = range(first_year, last_year + 1)
    days_off, feasts = (
        holidays.country_holidays(country, subdiv=region, years=years, observed=observed, language=language)
        for observed in (True, False)
    )
    return {Holiday(day, name, name not in feasts.get_list(day)) for day in days_off for name in days_off.get_list(day)}


def _checked_place(place: str) -> tuple[str, str | None, tuple[str, ...]]:
    """The country, the region if one is named, and all the country's regions."""
    import holidays

    country, _, region = str(place).strip().replace("_", "-").partition("-")
    country = country.upper()
    try:
        if not (country.isalpha() and len(country) in (2, 3)):
            raise NotImplementedError
        national = holidays.country_holidays(country)
    except NotImplementedError:
        raise ValueError(
            "holidays must be a country code with an optional region, "
            f'such as "FR" or "DE-BW", not {quote(str(place))}.'
        ) from None
    codes = {code.upper(): code for code in (*national.subdivisions, *national.subdivisions_aliases)}
    if region and region.upper() not in codes:
        known = f"choose one of {', '.join(national.subdivisions)}" if codes else f"use {quote(country)} alone"
        raise ValueError(f"holidays: {country} has no region {quote(region)}; {known}.")
    return country, codes.get(region.upper()), national.subdivisions
