"""What a manager knows of a date that the sales do not: a busy day, a closed one, or a new price."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

LARGEST_FACTOR = 100


@dataclass(frozen=True)
class Event:
    """Something known in advance. Raises ValueError for a figure that is not allowed, or if it gives neither.

    Attributes:
        day: when it happens.
        factor: on that day's demand: 1.5 for half as much again, and 0 if the shop is closed.
        price: one product's price from that day on, for one unit as the file counts it.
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


def with_events(events: Iterable[Event], newer: Sequence[Event]) -> tuple[Event, ...]:
    """The events with newer ones added. A newer one replaces any of its kind for the same day and product."""
    taken = {(event.day, event.product, event.price is None) for event in newer}
    return (*(event for event in events if (event.day, event.product, event.price is None) not in taken), *newer)
