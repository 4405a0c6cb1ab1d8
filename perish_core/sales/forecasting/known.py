"""Checking what a manager knows that the file does not: events, closed days and new prices."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from perish_core.sales.forecasting.running import Flags
from perish_core.sales.forecasting.timeline import MAX_DAYS_AHEAD
from perish_core.sales.reading.trading_days import WEEKDAYS
from perish_core.sales.reading.values.text import quote

Date = str | dt.date | np.datetime64
ByDate = Mapping[Any, float]  # any kind of Date for a key

_LARGEST_FACTOR = 100
_LARGEST_ELASTICITY = 10


def checked_days(days: int) -> int:
    if isinstance(days, bool) or not isinstance(days, Integral) or not 1 <= days <= MAX_DAYS_AHEAD:
        raise ValueError(f"days must be a whole number from 1 to {MAX_DAYS_AHEAD}, not {days}.")
    return int(days)


def checked_date(name: str, value: Date) -> pd.Timestamp:
    """Text must be in ISO form, since 03/04/2026 could be either of two days."""
    try:
        day = dt.datetime.fromisoformat(value.strip()) if isinstance(value, str) else value
        if isinstance(day, dt.date | np.datetime64) and not pd.isna(day):
            return pd.Timestamp(day).tz_localize(None).normalize()
    except ValueError:
        pass
    raise ValueError(f"{name} takes dates such as 2026-03-17, not {quote(str(value))}.")


def checked_dates(name: str, values: Iterable[Date]) -> pd.DatetimeIndex:
    return pd.DatetimeIndex([checked_date(name, value) for value in ([values] if isinstance(values, str) else values)])


def checked_events(events: ByDate | None) -> dict[pd.Timestamp, float]:
    for factor in (events or {}).values():
        if not (isinstance(factor, Real) and 0 <= float(factor) <= _LARGEST_FACTOR):
            raise ValueError(
                f"events takes factors from 0 to {_LARGEST_FACTOR}, such as 1.5 for half as much again, not {factor}."
            )
    return {checked_date("events", day): float(factor) for day, factor in (events or {}).items()}


def checked_prices(prices: ByDate | None) -> dict[pd.Timestamp, float]:
    """In order of date."""
    for price in (prices or {}).values():
        if not (isinstance(price, Real) and 0 < float(price) < math.inf):
            raise ValueError(f"prices must be above 0, not {price}.")
    return dict(sorted((checked_date("prices", day), float(price)) for day, price in (prices or {}).items()))


def checked_elasticity(elasticity: float | None) -> float | None:
    if elasticity is not None and not (isinstance(elasticity, Real) and 0 <= elasticity <= _LARGEST_ELASTICITY):
        raise ValueError(f"elasticity must be from 0 to {_LARGEST_ELASTICITY}, not {elasticity}.")
    return elasticity


def checked_open_days(open_days: Iterable[str] | None) -> Flags | None:
    """Seven flags, Monday first."""
    if open_days is None:
        return None
    names = [str(day).strip().lower() for day in (open_days.split(",") if isinstance(open_days, str) else open_days)]
    if not names or not set(names) <= set(WEEKDAYS):
        raise ValueError(f"open_days takes one or more of {', '.join(WEEKDAYS)}, not {quote(', '.join(names))}.")
    return np.isin(WEEKDAYS, names)
