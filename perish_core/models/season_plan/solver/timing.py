"""Maximise profit over the times and the price, for given numbers of deliveries.

The method is multistart Newton. Every calendar is first climbed from the start that serves the whole season. Those that
may have other local optima are also climbed from the other starts in `starts`, at the starting price and at higher
ones. Another optimum replaces the first if it earns more by 10⁻¹² of its profit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from perish_core.model import Array, Indices, Numbers
from perish_core.models.season_plan import curves
from perish_core.models.season_plan.calendars import Calendars, Layout
from perish_core.models.season_plan.objective import SeasonTotals
from perish_core.models.season_plan.solver import starts
from perish_core.models.season_plan.solver.newton import Freedom, climb


@dataclass(frozen=True)
class Constraints:
    """What a search must keep: a held price, held times, or even spacing."""

    price: float | None = None
    delivery_times: Sequence[float] | None = None
    stockout_times: Sequence[float] | None = None
    evenly_spaced: bool = False

    @cached_property
    def freedom(self) -> Freedom:
        """Which decisions that leaves free."""
        stockouts_free = self.stockout_times is None and not self.evenly_spaced
        return Freedom(self.price is None, self.delivery_times is None, stockouts_free, self.evenly_spaced)

    @property
    def times_are_free(self) -> bool:
        """Whether neither list of times is constrained."""
        return self.freedom.delivery_times and self.freedom.stockout_times


class TimedCalendars(NamedTuple):
    """Calendars with optimised times, and their totals over the season."""

    calendars: Calendars
    totals: SeasonTotals

    @property
    def earnings(self) -> Array:
        """Profit before the cost of deliveries, for a demand level of 1; minus infinity where it overflows."""
        return np.fmax(self.totals.earnings(self.calendars.layout.model, self.calendars.price), -np.inf)

    @property
    def before_deliveries(self) -> Array:
        """Profit before the cost of deliveries."""
        return np.fmax(curves.demand_level(self.calendars.layout.model, self.calendars.price) * self.earnings, -np.inf)

    def pick(self, chosen: Indices) -> Self:
        """Return the chosen calendars with their totals."""
        return type(self)(self.calendars.pick(chosen), SeasonTotals(*np.array(self.totals)[:, chosen]))

    def improved(self, chosen: Indices, candidates: Self, freedom: Freedom) -> Self:
        """Return a copy with each chosen calendar replaced by its best candidate, if that is better.

        The candidates hold one calendar for each of the chosen, then a second for each, and so on.
        """
        # At a held price, earnings rank the calendars even if nobody buys.
        own, others = (each.before_deliveries if freedom.price else each.earnings for each in (self, candidates))
        own, others = own[chosen], others.reshape(-1, len(chosen))
        wins = np.flatnonzero(others.max(axis=0) > np.where(np.isfinite(own), own + 1e-12 * np.abs(own), own))
        winners = candidates.pick(others.argmax(axis=0)[wins] * len(chosen) + wins)
        totals = np.array(self.totals)
        totals[:, chosen[wins]] = winners.totals
        return type(self)(self.calendars.updated(chosen[wins], winners.calendars), SeasonTotals(*totals))


def starting_price(layout: Layout, constraints: Constraints) -> Array:
    """Return the held price, or else the best if storage and waiting were free, which is a floor on the best price."""
    model = layout.model
    # Free goods need some cost here, or an isoelastic curve would start at a price of zero.
    least = np.where(model.unit_cost > 0, model.unit_cost, 1e-3 * model.holding_cost * model.horizon / layout.counts)
    return np.full(
        len(layout.counts), curves.best_price(model, least) if constraints.price is None else constraints.price
    )


def local_best_times(
    layout: Layout, constraints: Constraints, price: Array, contest: Indices | None = None
) -> TimedCalendars:
    """Return the optimum that serves the whole season. It is global unless `starts.may_have_other_optima`.

    `contest` is as for `newton.climb`.
    """
    if constraints.times_are_free:
        return TimedCalendars(*climb(starts.whole_season(layout, price), constraints.freedom, contest))
    start = _pinned(layout, constraints, price)
    if constraints.freedom.delivery_times or constraints.freedom.stockout_times:
        start = starts.balanced_split(start, constraints.freedom)
    return TimedCalendars(*climb(start, constraints.freedom, contest))


def best_times(layout: Layout, constraints: Constraints, price: Array) -> TimedCalendars:
    """Return the best times and price of each calendar, starting from these prices or held at them."""
    best, freedom = local_best_times(layout, constraints, price), constraints.freedom
    needs_multistart = np.flatnonzero(starts.may_have_other_optima(best.calendars, freedom))
    if not (freedom.delivery_times or freedom.stockout_times):
        return best
    # A higher price makes more of the season worth serving, so each local optimum has its own price. With held times
    # the first optimum may sell almost nothing, and its price is then no guide, so two fixed multiples are tried too.
    dearer = [best.calendars.price]
    if freedom.price and not constraints.times_are_free:
        dearer += [np.minimum(factor * price, curves.price_limits(layout.model)[1]) for factor in (2, 8)]
    best = _with_other_starts(best, needs_multistart, constraints, price)
    for other in dearer:
        best = _with_other_starts(
            best, needs_multistart[other[needs_multistart] > 1.02 * price[needs_multistart]], constraints, other
        )
    return best


def _with_other_starts(
    best: TimedCalendars, needs_multistart: Indices, constraints: Constraints, price: Array
) -> TimedCalendars:
    if not len(needs_multistart):
        return best
    candidates = _other_starts(best.calendars.pick(needs_multistart), constraints, price[needs_multistart])
    return best.improved(needs_multistart, TimedCalendars(*climb(candidates, constraints.freedom)), constraints.freedom)


def _other_starts(found: Calendars, constraints: Constraints, price: Array) -> Calendars:
    if constraints.times_are_free:
        candidates = list(starts.part_season_starts(found.layout, price))
    else:
        candidates = [starts.best_split(replace(found, price=price), constraints.freedom)]
    layout = found.layout.pick(np.tile(np.arange(len(price)), len(candidates)))
    return Calendars(layout, np.tile(price, len(candidates)), np.concatenate([each.gaps for each in candidates]))


def _pinned(layout: Layout, constraints: Constraints, price: Array) -> Calendars:
    """Calendars through the held times, with no shortage where a time is free."""
    if constraints.evenly_spaced:
        lengths = 1 / layout.counts[layout.owner]
        return Calendars(layout, price, np.stack([np.zeros(len(lengths)), lengths], axis=1))
    delivery: Numbers = constraints.delivery_times
    stockout: Numbers = constraints.stockout_times
    if delivery is None:
        delivery = (0.0, *stockout[:-1])
    if stockout is None:
        stockout = (*delivery[1:], np.inf)
    delivery, stockout = (np.tile(times, len(price)) for times in (delivery, stockout))
    return Calendars.at(layout, price, delivery, np.minimum(stockout, layout.cycle_model.horizon))
