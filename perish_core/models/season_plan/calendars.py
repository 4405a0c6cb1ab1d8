"""Many calendars of any lengths, laid end to end, so that one array operation serves them all."""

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
    """One scenario and one number of deliveries for each calendar."""

    model: SeasonParameters  # stacked, with an entry per calendar
    counts: Indices

    @cached_property
    def owner(self) -> Indices:
        """The calendar of each cycle."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def last(self) -> Indices:
        return np.cumsum(self.counts) - 1

    @cached_property
    def first(self) -> Indices:
        return self.last - self.counts + 1

    @cached_property
    def cycle_model(self) -> SeasonParameters:
        return self.model.pick(self.owner)

    def total(self, per_cycle: Array) -> Array:
        return np.add.reduceat(per_cycle, self.first, axis=-1)

    def pick(self, chosen: Indices) -> Self:
        return type(self)(self.model.pick(chosen), self.counts[chosen])

    def cycles_of(self, chosen: Indices) -> Indices:
        calendar, place = ragged(self.counts[chosen])
        return self.first[chosen][calendar] + place


class Cycles(NamedTuple):
    """Each cycle's delivery time, how long it runs short before that, and how long it has stock after."""

    delivery: Array
    short: Array
    stocked: Array

    @classmethod
    def between(cls, delivery_times: Sequence[float], stockout_times: Sequence[float]) -> Self:
        delivery, stockout = np.array(delivery_times, dtype=float), np.array(stockout_times, dtype=float)
        return cls(delivery, delivery - np.append(0, stockout[:-1]), stockout - delivery)


@dataclass(frozen=True)
class Calendars:
    """Gaps are kept rather than times, so that a shortage far briefer than the season keeps its digits."""

    layout: Layout
    price: Array
    gaps: Array  # a row per cycle: the shares of the season spent short and then in stock

    @classmethod
    def at(cls, layout: Layout, price: Array, delivery: Array, stockout: Array) -> Self:
        previous = np.roll(stockout, 1)
        previous[layout.first] = 0
        lengths = np.array([delivery - previous, stockout - delivery]) / layout.cycle_model.horizon
        return cls(layout, price, np.ascontiguousarray(np.maximum(lengths.T, 0)))

    @cached_property
    def cycles(self) -> Cycles:
        layout, (short, stocked) = self.layout, self.gaps.T
        length = short + stocked
        # Taking each whole season off again keeps the running sum small, and so exact enough.
        wound = length.copy()
        wound[layout.last] -= 1
        before = np.cumsum(wound) - wound
        start = np.maximum(before - before[layout.first][layout.owner], 0)
        horizon = layout.cycle_model.horizon
        return Cycles(np.minimum(start + short, 1) * horizon, short * horizon, stocked * horizon)

    def pick(self, chosen: Indices) -> Self:
        return type(self)(self.layout.pick(chosen), self.price[chosen], self.gaps[self.layout.cycles_of(chosen)])

    def updated(self, chosen: Indices, others: Self) -> Self:
        """With the chosen calendars replaced by others of the same lengths."""
        if not len(chosen):
            return self
        price, gaps = self.price.copy(), self.gaps.copy()
        price[chosen], gaps[self.layout.cycles_of(chosen)] = others.price, others.gaps
        return replace(self, price=price, gaps=gaps)
