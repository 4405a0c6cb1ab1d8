"""Many calendars of deliveries in flat arrays, with their cycles end to end, so that one operation serves them all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from perish_core.model import Array, Indices
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.quadrature import ragged


@dataclass(frozen=True)
class Layout:
    """Where each calendar's cycles lie in the flat arrays. A calendar has one scenario, and `counts` deliveries."""

    model: SeasonParameters  # stacked, with an entry per calendar
    counts: Indices

    @cached_property
    def owner(self) -> Indices:
        """The calendar of each cycle."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def last(self) -> Indices:
        """The position of each calendar's last cycle."""
        return np.cumsum(self.counts) - 1

    @cached_property
    def first(self) -> Indices:
        """The position of each calendar's first cycle."""
        return self.last - self.counts + 1

    @cached_property
    def cycle_model(self) -> SeasonParameters:
        """The model stacked with an entry per cycle."""
        return self.model.pick(self.owner)

    def total(self, per_cycle: Array) -> Array:
        """Return each calendar's sum of a figure that is given per cycle."""
        return np.add.reduceat(per_cycle, self.first, axis=-1)

    def pick(self, chosen: Indices) -> Self:
        """Return the layout of the chosen calendars."""
        return type(self)(self.model.pick(chosen), self.counts[chosen])

    def cycles_of(self, chosen: Indices) -> Indices:
        """Return the positions of the chosen calendars' cycles."""
        calendar, place = ragged(self.counts[chosen])
        return self.first[chosen][calendar] + place


class Cycles(NamedTuple):
    """Each cycle's delivery time, how long it runs short before that, and how long it has stock after."""

    delivery: Array
    short: Array
    stocked: Array

    @classmethod
    def between(cls, delivery_times: Sequence[float], stockout_times: Sequence[float]) -> Self:
        """Return the cycles of one calendar with these times."""
        delivery, stockout = np.array(delivery_times, dtype=float), np.array(stockout_times, dtype=float)
        return cls(delivery, delivery - np.append(0, stockout[:-1]), stockout - delivery)


@dataclass(frozen=True)
class Calendars:
    """A price and the times for each calendar of a layout.

    The times are kept as the gaps between them, so that a shortage far briefer than the season keeps its precision.
    """

    layout: Layout
    price: Array
    gaps: Array  # a row per cycle: the shares of the season spent short and then in stock

    @classmethod
    def at(cls, layout: Layout, price: Array, delivery: Array, stockout: Array) -> Self:
        """Return the calendars with these delivery and stock-out times, given per cycle."""
        previous = np.roll(stockout, 1)
        previous[layout.first] = 0
        lengths = np.array([delivery - previous, stockout - delivery]) / layout.cycle_model.horizon
        return cls(layout, price, np.ascontiguousarray(np.maximum(lengths.T, 0)))

    @cached_property
    def cycles(self) -> Cycles:
        """The cycles of all the calendars, in time units."""
        layout, (short, stocked) = self.layout, self.gaps.T
        length = short + stocked
        # Each calendar's lengths sum to 1. Subtracting that at its end keeps the running sum small, and so precise.
        wound = length.copy()
        wound[layout.last] -= 1
        before = np.cumsum(wound) - wound
        start = np.maximum(before - before[layout.first][layout.owner], 0)
        horizon = layout.cycle_model.horizon
        return Cycles(np.minimum(start + short, 1) * horizon, short * horizon, stocked * horizon)

    def pick(self, chosen: Indices) -> Self:
        """Return the chosen calendars."""
        return type(self)(self.layout.pick(chosen), self.price[chosen], self.gaps[self.layout.cycles_of(chosen)])

    def updated(self, chosen: Indices, others: Self) -> Self:
        """Return a copy with the chosen calendars replaced by others of the same lengths."""
        if not len(chosen):
            return self
        price, gaps = self.price.copy(), self.gaps.copy()
        price[chosen], gaps[self.layout.cycles_of(chosen)] = others.price, others.gaps
        return replace(self, price=price, gaps=gaps)
