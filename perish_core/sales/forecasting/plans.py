"""What a manager knows that the file does not, checked and turned into factors on demand."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from perish_core.sales.forecasting.running import Flags, Floats, Positions
from perish_core.sales.forecasting.timeline import MAX_DAYS_AHEAD, Timeline, positions
from perish_core.sales.reading.trading_days import WEEKDAYS
from perish_core.sales.reading.values.text import quote

Date = str | dt.date | np.datetime64
ByDate = Mapping[Any, float]  # any kind of Date for a key

_LARGEST_FACTOR = 100
_LARGEST_ELASTICITY = 10


@dataclass(frozen=True)
class Plans:
    """What the manager knows in advance. `prices` are in order of date."""

    events: dict[pd.Timestamp, float]
    closed_dates: tuple[pd.Timestamp, ...]
    prices: dict[pd.Timestamp, float]
    elasticity: float | None

    @classmethod
    def checked(
        cls, events: ByDate | None, closed_dates: Iterable[Date], prices: ByDate | None, elasticity: float | None
    ) -> "Plans":
        closed = tuple(checked_dates("closed_dates", closed_dates))
        return cls(_checked_events(events), closed, _checked_prices(prices), _checked_elasticity(elasticity))


class Adjustments:
    """Past sales are divided by their lift before the fit, and a forecast is multiplied by its own."""

    def __init__(self, timeline: Timeline, plans: Plans) -> None:
        self._timeline, self._plans = timeline, plans
        closed = dict.fromkeys(plans.closed_dates, 0.0)
        self._events = self._by_period(plans.events | closed)
        self.closed: Flags = self._by_period(closed) == 0
        self.has_event: Flags = self._by_period(dict.fromkeys(plans.events, 2.0)) > 1
        past = self._events[: len(timeline.units)]
        self.traded: Flags = past > 0
        self.past_events: Floats = np.where(self.traded, past, 1.0)
        self.past_lift: Floats = self.past_events * self._price_response(timeline.price)

    def coming_lift(self, origins: Positions, targets: Positions) -> Floats:
        """The latest price on record holds until a new one."""
        prices = self._timeline.price[origins]
        for day, price in self._plans.prices.items():
            prices[(self._timeline.dates[targets] >= day) & ~np.isnan(prices)] = price
        return self._events[targets] * self._price_response(prices)

    def ignores_prices(self, origin: int) -> bool:
        """Whether new prices were given that can have no effect."""
        return bool(self._plans.prices and (self._plans.elasticity is None or np.isnan(self._timeline.price[origin])))

    def _by_period(self, factors: dict[pd.Timestamp, float]) -> Floats:
        """A day's factor moves a longer period by that day's share of it."""
        dates, period_days = self._timeline.dates, self._timeline.period_days
        if not factors:
            return np.ones(len(dates))
        rows = positions(dates, pd.DatetimeIndex(list(factors)), period_days)
        inside = (rows >= 0) & (rows < len(dates))
        changes = np.bincount(rows[inside], np.array(list(factors.values()))[inside] - 1, len(dates))
        return (1 + changes / period_days).clip(0)

    def _price_response(self, prices: Floats) -> Floats:
        """Demand at these prices over demand at the file's first price, at a constant elasticity."""
        on_record = self._timeline.price[~np.isnan(self._timeline.price)]
        if not self._plans.elasticity or not len(on_record):
            return np.ones(len(prices))
        return np.nan_to_num(prices / on_record[0], nan=1.0).clip(0.05, 20) ** -self._plans.elasticity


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
    several = [values] if isinstance(values, str | dt.date) else values
    return pd.DatetimeIndex([checked_date(name, value) for value in several])


def _checked_events(events: ByDate | None) -> dict[pd.Timestamp, float]:
    for factor in (events or {}).values():
        if not (isinstance(factor, Real) and 0 <= float(factor) <= _LARGEST_FACTOR):
            raise ValueError(
                f"events takes factors from 0 to {_LARGEST_FACTOR}, such as 1.5 for half as much again, not {factor}."
            )
    return {checked_date("events", day): float(factor) for day, factor in (events or {}).items()}


def _checked_prices(prices: ByDate | None) -> dict[pd.Timestamp, float]:
    for price in (prices or {}).values():
        if not (isinstance(price, Real) and 0 < float(price) < math.inf):
            raise ValueError(f"prices must be above 0, not {price}.")
    return dict(sorted((checked_date("prices", day), float(price)) for day, price in (prices or {}).items()))


def _checked_elasticity(elasticity: float | None) -> float | None:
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
