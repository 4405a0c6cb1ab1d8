"""The global optimum: a search over the number of deliveries, with the best times and price for each."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from perish_core.model import Array, Plan
from perish_core.models.season_plan import curves
from perish_core.models.season_plan.calendars import Calendars, Layout
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.quadrature import nodes
from perish_core.models.season_plan.starts import may_have_rivals
from perish_core.models.season_plan.timing import Terms, Timed, best_times, nearest_times, opening_price

_ROUNDING = 1e-10  # of its cycle: a gap this brief is a time on its bound


class _Trial(NamedTuple):
    before_deliveries: float
    price: float
    gaps: Array
    doubtful: bool


class _Search:
    """The numbers of deliveries tried for one scenario, and which to try next."""

    def __init__(self, order_cost: float, least: int, most: int, wanted: Iterable[float]) -> None:
        self.order_cost, self.least, self.most = order_cost, least, most
        self.restart(wanted)

    def restart(self, wanted: Iterable[float]) -> None:
        self.trials: dict[int, _Trial] = {}
        self.wanted = self._untried(wanted)

    @property
    def best(self) -> int:
        return max(
            sorted(self.trials), key=lambda count: self.trials[count].before_deliveries - count * self.order_cost
        )

    def _untried(self, counts: Iterable[float]) -> list[int]:
        return sorted({round(min(max(count, self.least), self.most)) for count in counts} - self.trials.keys())

    def narrow(self) -> None:
        """Close in on the best so far, until both its neighbours are known to be worse."""
        best = self.best
        if not self._untried((best - 1, best + 1)):
            self.wanted = []
            return
        below = max((count for count in self.trials if count < best), default=0)
        above = min((count for count in self.trials if count > best), default=3 * best + 1)
        nearest = min(self.trials.keys() - {best}, key=lambda count: abs(count - best))
        # Running costs fall about as 1/n, which makes the best n a square root.
        saving = self.trials[best].before_deliveries - self.trials[nearest].before_deliveries
        square = saving / (1 / nearest - 1 / best) / (self.order_cost or curves.TINY)
        guess = round(min(max(math.sqrt(square) if square > 0 else 0, below + 1), above - 1, self.most))
        halfway = ((below + best + 1) // 2, (best + above) // 2)
        self.wanted = self._untried((guess - 1, guess, guess + 1, *halfway))


def best_plans(model: SeasonParameters, batch: int, terms: Terms, deliveries: int | None) -> list[Plan]:
    """The best plan for every scenario of a stacked model."""
    if deliveries is not None:
        layout = Layout(model, np.full(batch, deliveries))
        return plans_of(best_times(layout, terms, opening_price(layout, terms)).calendars, terms)

    order_costs, limits = (np.broadcast_to(each, batch).tolist() for each in (model.order_cost, model.max_deliveries))
    guesses = _economic_count(model, batch, terms).tolist()
    # A free delivery never does harm, unless it has to keep to an even beat.
    searches = [
        _Search(cost, 1 if cost or terms.evenly_spaced else most, most, (1, guess - 1, guess, guess + 1))
        for cost, most, guess in zip(order_costs, limits, guesses, strict=True)
    ]
    _run(model, terms, searches, nearest_times)
    for search, guess in zip(searches, guesses, strict=True):
        best = search.best
        # Selling little at a high price, or in part of the season, is a hill of its own.
        if search.trials[best].doubtful or best == 1:
            search.restart((*range(1, 7), 12, best / 4, best / 2, 0.75 * best, best, 1.5 * best, guess))
    _run(model, terms, searches, best_times)
    winners = [search.trials[search.best] for search in searches]
    layout = Layout(model, np.array([len(winner.gaps) for winner in winners]))
    prices, gaps = [winner.price for winner in winners], [winner.gaps for winner in winners]
    return plans_of(Calendars(layout, np.array(prices), np.concatenate(gaps)), terms)


def _economic_count(model: SeasonParameters, batch: int, terms: Terms) -> Array:
    """The number of deliveries by the economic order quantity with backorders, taken moment by moment."""
    price = opening_price(Layout(model, np.ones(batch, dtype=np.intp)), terms)
    keeping, shortage = curves.keeping_rate(model), np.maximum(curves.shortage_slope(model, price, 0.0), 0)
    season = nodes(model, np.zeros(batch), np.full(batch, model.horizon), 1, sharpness=0.0)
    if terms.evenly_spaced:
        pace = np.sqrt(season.total() * model.horizon)
    else:
        pace = season.total(np.exp(np.minimum(-curves.log_trend(season.model, season.time) / 2, 300)))
    rate = curves.demand_level(model, price) * keeping * shortage / (keeping + shortage) / (2 * model.order_cost)
    return np.round(np.clip(np.nan_to_num(pace * np.sqrt(rate)), 1, model.max_deliveries))


def _run(
    model: SeasonParameters, terms: Terms, searches: Sequence[_Search], times: Callable[[Layout, Terms, Array], Timed]
) -> None:
    """Time every wanted calendar in one batch, again and again, until no search wants more."""
    while wanted := [(position, count) for position, search in enumerate(searches) for count in search.wanted]:
        positions, counts = np.array(wanted).T
        layout = Layout(model.pick(positions), counts)
        timed = times(layout, terms, opening_price(layout, terms))
        found = timed.calendars
        gaps = np.split(found.gaps, layout.first[1:])
        doubtful = may_have_rivals(found, terms.freedom)
        trials = map(_Trial, timed.before_deliveries.tolist(), found.price.tolist(), gaps, doubtful)
        for (position, count), trial in zip(wanted, trials, strict=True):
            searches[position].trials[count] = trial
        for search in searches:
            search.narrow()


def plans_of(calendars: Calendars, terms: Terms) -> list[Plan]:
    """Calendars as decisions: in order, ending with the season, and through the held times exactly."""
    layout, gaps = calendars.layout, calendars.gaps
    gaps = np.where(gaps < _ROUNDING * gaps.sum(axis=1, keepdims=True), 0, gaps)
    horizons = np.broadcast_to(layout.model.horizon, len(layout.counts))
    plans: list[Plan] = []
    for price, horizon, own in zip(calendars.price.tolist(), horizons, np.split(gaps, layout.first[1:]), strict=True):
        elapsed = np.cumsum(own)
        delivery, stockout = (horizon * (elapsed / elapsed[-1])).reshape(-1, 2).T
        if terms.delivery_times is not None:
            delivery = np.array(terms.delivery_times)
            stockout = np.where(own[:, 1] > 0, stockout.clip(delivery, np.append(delivery[1:], horizon)), delivery)
            stockout[-1] = horizon
        if terms.stockout_times is not None:
            stockout = np.array(terms.stockout_times)
            delivery = delivery.clip(np.append(0, stockout[:-1]), stockout)
        times = {"delivery_times": tuple(delivery.tolist()), "stockout_times": tuple(stockout.tolist())}
        plans.append({"price": price, "deliveries": len(own), **times})
    return plans
