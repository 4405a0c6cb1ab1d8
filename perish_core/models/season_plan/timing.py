"""The best times and price for given numbers of deliveries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from perish_core.model import Array, Indices, Numbers
from perish_core.models.season_plan import curves, starts
from perish_core.models.season_plan.calendars import Calendars, Layout
from perish_core.models.season_plan.newton import Freedom, climb
from perish_core.models.season_plan.objective import SeasonTotals


@dataclass(frozen=True)
class Terms:
    """What a search must keep."""

    price: float | None = None
    delivery_times: Sequence[float] | None = None
    stockout_times: Sequence[float] | None = None
    evenly_spaced: bool = False

    @cached_property
    def freedom(self) -> Freedom:
        stockouts_free = self.stockout_times is None and not self.evenly_spaced
        return Freedom(self.price is None, self.delivery_times is None, stockouts_free, self.evenly_spaced)

    @property
    def times_are_free(self) -> bool:
        return self.freedom.delivery_times and self.freedom.stockout_times


class Timed(NamedTuple):
    calendars: Calendars
    flows: SeasonTotals

    @property
    def earnings(self) -> Array:
        """For a demand level of 1; minus infinity where they overflow."""
        return np.fmax(self.flows.earnings(self.calendars.layout.model, self.calendars.price), -np.inf)

    @property
    def before_deliveries(self) -> Array:
        """Profit before the cost of deliveries."""
        return np.fmax(curves.demand_level(self.calendars.layout.model, self.calendars.price) * self.earnings, -np.inf)

    def pick(self, chosen: Indices) -> Self:
        return type(self)(self.calendars.pick(chosen), SeasonTotals(*np.array(self.flows)[:, chosen]))

    def improved(self, chosen: Indices, rivals: Self, freedom: Freedom) -> Self:
        """With each chosen calendar replaced by the best of its rivals, which come in rounds, if that is better."""
        # At a held price, earnings rank the calendars even if nobody buys.
        own, others = (each.before_deliveries if freedom.price else each.earnings for each in (self, rivals))
        own, others = own[chosen], others.reshape(-1, len(chosen))
        wins = np.flatnonzero(others.max(axis=0) > np.where(np.isfinite(own), own + 1e-12 * np.abs(own), own))
        winners = rivals.pick(others.argmax(axis=0)[wins] * len(chosen) + wins)
        flows = np.array(self.flows)
        flows[:, chosen[wins]] = winners.flows
        return type(self)(self.calendars.updated(chosen[wins], winners.calendars), SeasonTotals(*flows))


def opening_price(layout: Layout, terms: Terms) -> Array:
    """The held price, or the best if keeping and waiting cost next to nothing; the best is never below that."""
    model = layout.model
    # Free goods need some cost here, or an isoelastic curve would start at a price of zero.
    least = np.where(model.unit_cost > 0, model.unit_cost, 1e-3 * model.holding_cost * model.horizon / layout.counts)
    return np.full(len(layout.counts), curves.best_price(model, least) if terms.price is None else terms.price)


def nearest_times(layout: Layout, terms: Terms, price: Array) -> Timed:
    """The optimum that serves the whole season. It is the best unless `starts.may_have_rivals`."""
    if terms.times_are_free:
        return Timed(*climb(starts.whole_season(layout, price), terms.freedom))
    start = _pinned(layout, terms, price)
    if terms.freedom.delivery_times or terms.freedom.stockout_times:
        start = starts.balanced_split(start, terms.freedom)
    return Timed(*climb(start, terms.freedom))


def best_times(layout: Layout, terms: Terms, price: Array) -> Timed:
    """The global optimum of each calendar, starting from these prices or held at them."""
    best, freedom = nearest_times(layout, terms, price), terms.freedom
    doubtful = np.flatnonzero(starts.may_have_rivals(best.calendars, freedom))
    if not (freedom.delivery_times or freedom.stockout_times):
        return best
    # A dearer price makes more of the season worth serving, so each hill has a price of its own. Held times can
    # leave the nearest hill with hardly a sale, and then its price is no guide.
    dearer = [best.calendars.price]
    if freedom.price and not terms.times_are_free:
        dearer += [np.minimum(factor * price, curves.price_limits(layout.model)[1]) for factor in (2, 8)]
    best = _challenged(best, doubtful, terms, price)
    for other in dearer:
        best = _challenged(best, doubtful[other[doubtful] > 1.02 * price[doubtful]], terms, other)
    return best


def _challenged(best: Timed, doubtful: Indices, terms: Terms, price: Array) -> Timed:
    if not len(doubtful):
        return best
    rivals = _rivals(best.calendars.pick(doubtful), terms, price[doubtful])
    return best.improved(doubtful, Timed(*climb(rivals, terms.freedom)), terms.freedom)


def _rivals(found: Calendars, terms: Terms, price: Array) -> Calendars:
    if terms.times_are_free:
        rivals = list(starts.parts_of_the_season(found.layout, price))
    else:
        rivals = [starts.best_split(replace(found, price=price), terms.freedom)]
    layout = found.layout.pick(np.tile(np.arange(len(price)), len(rivals)))
    return Calendars(layout, np.tile(price, len(rivals)), np.concatenate([rival.gaps for rival in rivals]))


def _pinned(layout: Layout, terms: Terms, price: Array) -> Calendars:
    """Calendars through the held times, with no shortage where a time is free."""
    if terms.evenly_spaced:
        lengths = 1 / layout.counts[layout.owner]
        return Calendars(layout, price, np.stack([np.zeros(len(lengths)), lengths], axis=1))
    delivery: Numbers = terms.delivery_times
    stockout: Numbers = terms.stockout_times
    if delivery is None:
        delivery = (0.0, *stockout[:-1])
    if stockout is None:
        stockout = (*delivery[1:], np.inf)
    delivery, stockout = (np.tile(times, len(price)) for times in (delivery, stockout))
    return Calendars.at(layout, price, delivery, np.minimum(stockout, layout.cycle_model.horizon))
