"""Stock by date, on many shelves at once.

A shelf is a stretch of the number line, from `front` (the oldest unit) to `back` (the freshest). A delivery extends
the back, shoppers take from either end, and `ends` remembers where each delivery stops. Serving any number of
shoppers is then a few sums and minima, and nothing has to move as stock ages.
"""

from collections.abc import Sequence
from numbers import Real
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from perish_core.quantity import InputError, quoted

Counts = NDArray[np.signedinteger]

_LARGEST_COUNT = 10**15  # more than any order, and small enough to sum in 64 bits


class Inventory(Protocol):
    """What a policy sees of the stock."""

    def expiring_within(self, days: int) -> Counts:
        """Units on the shelf or on their way that can be sold on at most this many more days, counting today."""
        ...


class Sales(NamedTuple):
    """What one group of shoppers bought."""

    to_regulars: Counts
    to_hunters: Counts
    marked_down: Counts
    regulars: tuple[Counts, Counts]  # who came for the oldest, and for the freshest

    @property
    def lost(self) -> Counts:
        """Regulars who found nothing."""
        return self.regulars[0] + self.regulars[1] - self.to_regulars


class Shelf:
    """Independent shelves, one for each entry of an array."""

    def __init__(self, stock: Counts) -> None:
        """`stock` has the units with 1, 2, … days left along its first axis, which is as long as the shelf life."""
        self.life = len(stock)
        self.nothing = self.front = np.zeros_like(stock[0])
        # A ring: the delivery with n days left ends at row (today + n) % rows.
        self.ends = np.concatenate([self.nothing[None], stock.cumsum(axis=0, dtype=stock.dtype)])
        self.back = self.ends[-1].copy()
        self.today = 0

    @property
    def on_hand(self) -> Counts:
        return self.back - self.front

    def expiring_within(self, days: int) -> Counts:
        """Units with at most this many days left."""
        return self.end_of(days) - self.front

    def end_of(self, days: int | NDArray[np.intp]) -> Counts:
        """Where the units with at most this many days left end. An array gives the days for each row of shelves."""
        row = (self.today + days) % (self.life + 1)
        if isinstance(days, np.ndarray):
            end = self.ends[row, np.arange(len(days))]
        elif days >= self.life:
            return self.back
        else:
            end = self.ends[row]
        return np.maximum(np.minimum(end, self.back), self.front)

    def by_days_left(self) -> Counts:
        """Units with 1, 2, … days left, along a new first axis."""
        return np.stack([self.end_of(days + 1) - self.end_of(days) for days in range(self.life)])

    def expire_today(self, days: int) -> None:
        """Make today the last day of the units with at most this many days left, which is within the shelf life."""
        self.ends[(self.today + np.arange(1, days)) % (self.life + 1)] = self.end_of(days)

    def receive(self, units: Counts) -> None:
        """Put fresh units at the back. Call it once every day, even with none."""
        np.minimum(self.ends, self.back, out=self.ends)
        self.ends[(self.today + self.life) % (self.life + 1)] = self.back = self.back + units

    def serve(self, oldest_first: Counts, freshest_first: Counts) -> Sales:
        """Regulars at the full price: FIFO shoppers from the front, then LIFO shoppers from the back."""
        before = self.on_hand
        self.front = np.minimum(self.front + oldest_first, self.back)
        self.back = np.maximum(self.back - freshest_first, self.front)
        return Sales(before - self.on_hand, self.nothing, self.nothing, (oldest_first, freshest_first))

    def serve_with_stickers(
        self, oldest_first: Counts, freshest_first: Counts, switchers: Counts, hunters: Counts, marked_end: Counts
    ) -> Sales:
        """As `serve`, with a sticker on the units before `marked_end`.

        Switchers are among the freshest-first, but take a stickered unit if there is one. Bargain hunters come last.
        """
        front, back = self.front, self.back
        after_oldest = np.minimum(front + oldest_first, back)
        after_switchers = _take_marked(after_oldest, switchers, marked_end)
        still_digging = freshest_first - (after_switchers - after_oldest)
        self.back = np.maximum(back - still_digging, after_switchers)
        marked_left_end = np.minimum(marked_end, self.back)
        self.front = _take_marked(after_switchers, hunters, marked_left_end)
        return Sales(
            to_regulars=(after_switchers - front) + (back - self.back),
            to_hunters=self.front - after_switchers,
            marked_down=marked_end - front - np.maximum(marked_left_end - self.front, self.nothing),
            regulars=(oldest_first, freshest_first),
        )

    def age(self) -> Counts:
        """End the day: returns the units thrown away."""
        before, self.front = self.front, self.end_of(1)
        self.today += 1
        return self.front - before


def _take_marked(front: Counts, shoppers: Counts, marked_end: Counts) -> Counts:
    """The front of the shelf after these shoppers have taken what stickered units there are."""
    return np.maximum(np.minimum(front + shoppers, marked_end), front)


class StockCount:
    """One shop's count, as a person gives it: an `Inventory` of single numbers.

    `stock` is by days left, oldest first, and `on_order` has tomorrow's delivery first. Raises ValueError unless they
    are whole numbers from zero, `shelf_life` of the first and `lead_time` − 1 of the second.
    """

    def __init__(self, stock: Sequence[int], on_order: Sequence[int], shelf_life: int, lead_time: int) -> None:
        self.stock = _whole_counts("stock", stock, shelf_life, "one for each day of shelf life, oldest first")
        self.on_order = _whole_counts("on_order", on_order, max(lead_time - 1, 0), "tomorrow's delivery first")

    def expiring_within(self, days: int) -> Counts:
        return np.array(sum((self.stock + self.on_order)[:days]), dtype=np.int64)


def _whole_counts(name: str, counts: Sequence[int], length: int, order: str) -> list[int]:
    listed = list(counts) if np.iterable(counts) else None
    if listed is None or len(listed) != length:
        raise InputError(f"{name} needs a list of {length} counts here ({order}), not {quoted(counts)}.", name)
    for count in listed:
        if not (isinstance(count, Real) and count >= 0 and count % 1 == 0):
            raise InputError(f"{name} must hold whole numbers from 0, not {quoted(count)}.", name)
    return [int(min(count, _LARGEST_COUNT)) for count in listed]
