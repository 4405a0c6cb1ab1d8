"""What a manager knows that the file does not, checked and turned into factors on demand."""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from perish_core.sales.demand.running import Floats
from perish_core.sales.demand.timeline import MAX_DAYS_AHEAD, ShopDays
from perish_core.sales.reading.trading_days import checked_open_days
from perish_core.sales.reading.values.text import quote

Date = str | dt.date | np.datetime64
ByDate = Mapping[Any, float]  # any kind of Date for a key

_LARGEST_FACTOR = 100
_LARGEST_ELASTICITY = 10


@dataclass(frozen=True)
class Events:
    """Factors on demand by date, for each product by name and for the whole shop as "". A factor of 0 closes a day."""

    by_product: dict[str, dict[pd.Timestamp, float]]

    def plus(self, more: Mapping[str, ByDate] | None, find: Callable[[str], str]) -> "Events":
        """With these too, which replace any for the same product and date. Raises ValueError for a bad one."""
        merged = dict(self.by_product)
        for product, events in (more or {}).items():
            if not (isinstance(product, str) and isinstance(events, Mapping)):
                raise ValueError('events takes a product, or "" for the shop, and its factors by date.')
            name = product and find(product)
            merged[name] = merged.get(name, {}) | checked_events(events)
        return Events(merged)

    def factors(self, shop: ShopDays, product: str = "") -> Floats:
        """The shop's factor times the product's own for each period, or NaN where neither has an event."""
        both = np.array([_event_factors(shop, self.by_product.get(name, {})) for name in {"", product}])
        return np.where(np.isnan(both).all(axis=0), np.nan, np.nanprod(both, axis=0))


def _event_factors(shop: ShopDays, events: Mapping[pd.Timestamp, float]) -> Floats:
    """The factor on each period's demand, or NaN without an event. A day moves a longer period by its share of it."""
    factors = np.full(len(shop.dates), np.nan)
    if events:
        rows = shop.place(pd.DatetimeIndex(list(events)))
        inside = (rows >= 0) & (rows < len(factors))
        changes = np.bincount(rows[inside], np.array(list(events.values()))[inside] - 1, len(factors))
        factors[rows[inside]] = (1 + changes / shop.period_days).clip(0)[rows[inside]]
    return factors


def occasion_shares(shop: ShopDays, occasions: Mapping[str, Iterable[Date]] | None) -> Floats:
    """A column for each occasion, with the share of each period that it covers."""
    if not isinstance(occasions or {}, Mapping):
        raise ValueError('occasions takes names and their dates, such as {"Festival": ["2026-06-13"]}.')
    columns = [
        np.nan_to_num(_event_factors(shop, dict.fromkeys(checked_dates("occasions", dates), 2.0)) - 1)
        for dates in (occasions or {}).values()
    ]
    return np.array(columns).reshape(len(columns), len(shop.dates)).T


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


def checked_events(events: ByDate | None) -> dict[pd.Timestamp, float]:
    for factor in (events or {}).values():
        if not (isinstance(factor, Real) and 0 <= float(factor) <= _LARGEST_FACTOR):
            raise ValueError(
                f"events takes factors from 0 to {_LARGEST_FACTOR}, such as 1.5 for half as much again, not {factor}."
            )
    return {checked_date("events", day): float(factor) for day, factor in (events or {}).items()}


def checked_prices(prices: ByDate | None) -> dict[pd.Timestamp, float]:
    for price in (prices or {}).values():
        if not (isinstance(price, Real) and 0 < float(price) < math.inf):
            raise ValueError(f"prices must be above 0, not {price}.")
    return dict(sorted((checked_date("prices", day), float(price)) for day, price in (prices or {}).items()))


def checked_elasticity(elasticity: float | None) -> float | None:
    if elasticity is not None and not (isinstance(elasticity, Real) and 0 <= elasticity <= _LARGEST_ELASTICITY):
        raise ValueError(f"elasticity must be from 0 to {_LARGEST_ELASTICITY}, not {elasticity}.")
    return elasticity


def checked_weekdays(open_days: Iterable[str] | None) -> tuple[str, ...] | None:
    try:
        return None if open_days is None else checked_open_days(open_days)
    except ValueError as error:
        raise ValueError(f"open_days is not understood. {error}") from None
