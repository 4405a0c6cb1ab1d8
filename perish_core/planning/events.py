"""What a manager knows of a date that the sales do not: busy and closed days, new prices, offers and occasions."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

LARGEST_FACTOR = 100
LONGEST_SPAN = 366  # days, of an offer or an occasion


@dataclass(frozen=True)
class Event:
    """Something known in advance. Raises ValueError for a figure that is not allowed, or if it gives neither.

    Attributes:
        day: when it happens.
        factor: on that day's demand: 1.5 for half as much again, and 0 if the shop is closed.
        price: one product's lasting price from that day on, for one unit as the file counts it.
        product: empty for the whole shop.
    """

    day: dt.date
    factor: float | None = None
    price: float | None = None
    product: str = ""

    def __post_init__(self) -> None:
        if self.factor is None and self.price is None:
            raise ValueError("An event needs a change in sales or a new price.")
        if self.factor is not None and not 0 <= self.factor <= LARGEST_FACTOR:
            raise ValueError(
                f"An event's sales must be from 0 (closed) to {LARGEST_FACTOR} times the usual, such as 1.5 for half "
                f"as much again, not {self.factor:g}."
            )
        if self.price is not None and not 0 < self.price < math.inf:
            raise ValueError(f"A new price must be above 0, not {self.price:g}.")
        if self.price is not None and not self.product:
            raise ValueError("A new price needs the name of its product.")


@dataclass(frozen=True)
class Offer:
    """A cut in price that ends. Raises ValueError for a figure that is not allowed, or without a price or a discount.

    Attributes:
        products: their names.
        start: its first day.
        end: its last day.
        price: what a shopper pays for one unit as the file counts it.
        discount: in place of a price, the share taken off each product's usual price: 1/3 for "3 for 2".
        advertised: whether it is in a leaflet or on a display.
        funding: what the supplier pays for each unit sold.
    """

    products: tuple[str, ...]
    start: dt.date
    end: dt.date
    price: float | None = None
    discount: float | None = None
    advertised: bool = False
    funding: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "products", (self.products,) if isinstance(self.products, str) else (*self.products,))
        if not self.products or not all(self.products):
            raise ValueError("An offer needs the name of its product.")
        _check_span("An offer", self.start, self.end)
        if (self.price is None) == (self.discount is None):
            raise ValueError("An offer needs either a price or a discount.")
        if self.price is not None and not 0 < self.price < math.inf:
            raise ValueError(f"An offer's price must be above 0, not {self.price:g}.")
        if self.discount is not None and not 0 <= self.discount < 1:
            raise ValueError(f"An offer's discount must be from 0 to below 100%, not {100 * self.discount:g}%.")
        if not 0 <= self.funding < math.inf:
            raise ValueError(f"A supplier's funding must be 0 or more for each unit, not {self.funding:g}.")

    @property
    def days(self) -> list[dt.date]:
        return _days(self.start, self.end)

    def price_from(self, usual_price: float) -> float:
        """What a shopper pays for a product that usually costs this much."""
        return self.price or usual_price * (1 - (self.discount or 0))


@dataclass(frozen=True)
class Occasion:
    """One run of something that comes back, such as a festival. Runs of one name share an effect, which is learnt.

    `end` is its last day. Raises ValueError without a name, or for dates that are the wrong way round.
    """

    name: str
    start: dt.date
    end: dt.date

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise ValueError("An occasion needs a name, such as School holidays.")
        _check_span("An occasion", self.start, self.end)

    @property
    def days(self) -> list[dt.date]:
        return _days(self.start, self.end)


def _check_span(what: str, start: dt.date, end: dt.date) -> None:
    if end < start:
        raise ValueError(f"{what} cannot end on {end}, before it starts on {start}.")
    if (end - start).days >= LONGEST_SPAN:
        raise ValueError(f"{what} can last {LONGEST_SPAN} days at most, not from {start} to {end}.")


def _days(start: dt.date, end: dt.date) -> list[dt.date]:
    return [start + dt.timedelta(days=day) for day in range((end - start).days + 1)]


def occasion_dates(occasions: Iterable[Occasion]) -> dict[str, list[dt.date]]:
    """Each name's dates, as `fit_demand` takes them. Names that differ only in case or spacing are one."""
    names: dict[str, str] = {}
    dates: dict[str, set[dt.date]] = {}
    for occasion in occasions:
        name = " ".join(occasion.name.split())
        dates.setdefault(names.setdefault(name.casefold(), name), set()).update(occasion.days)
    return {name: sorted(days) for name, days in dates.items()}


def with_events(events: Iterable[Event], newer: Sequence[Event]) -> tuple[Event, ...]:
    """The events with newer ones added. A newer one replaces any of its kind for the same day and product."""
    taken = {(event.day, event.product, event.price is None) for event in newer}
    return (*(event for event in events if (event.day, event.product, event.price is None) not in taken), *newer)


def event_factors(events: Iterable[Event]) -> dict[dt.date, float]:
    """Each date's factor on demand. Those of one date multiply."""
    factors: dict[dt.date, float] = {}
    for event in events:
        if event.factor is not None:
            factors[event.day] = factors.get(event.day, 1) * event.factor
    return factors
