"""Maximise profit over the number of deliveries n, with the best times and price for each n.

The search starts from n = 1 and from the economic order quantity with backorders. Running costs fall about as 1/n, so
each round fits a − b/n − K·n to the best n and its nearest neighbour. It then tries the peak of that curve, and halves
the untried ranges on both sides. It stops when both neighbours of the best n earn less.

The first pass climbs from one start for each n. If the winner may have other local optima, or is a single delivery, a
second pass tries a wider spread of n with several starts. That the result is global is tested against dynamic
programming on a grid, not proved.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from perish_core.model import Array, Plan
from perish_core.models.season_plan import curves
from perish_core.models.season_plan.calendars import Calendars, Layout
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.quadrature import nodes
from perish_core.models.season_plan.solver.starts import may_have_other_optima
from perish_core.models.season_plan.solver.timing import Constraints, best_times, local_best_times, starting_price

_AROUND = np.arange(-1, 3)  # the economic order quantity tends to give too few deliveries
_ROUNDING = 1e-10  # of its cycle: a gap this brief is a time on its bound


class _Trial(NamedTuple):
    """The best calendar found for one number of deliveries, and its profit before their cost."""

    before_deliveries: float
    price: float
    gaps: Array
    needs_multistart: bool


class _CountSearch:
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
        """Choose the next numbers to try; none once both neighbours of the best have been tried."""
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


def best_plans(model: SeasonParameters, batch: int, constraints: Constraints, deliveries: int | None) -> list[Plan]:
    """Return the best plan for each of the `batch` scenarios of a stacked model. `deliveries` holds n if given."""
    if deliveries is not None:
        layout = Layout(model, np.full(batch, deliveries))
        return plans_of(best_times(layout, constraints, starting_price(layout, constraints)).calendars, constraints)

    order_costs, limits = (np.broadcast_to(each, batch).tolist() for each in (model.order_cost, model.max_deliveries))
    guesses = _eoq_count(model, batch, constraints).tolist()
    # With free deliveries the most allowed is best, unless they must be evenly spaced.
    searches = [
        _CountSearch(cost, 1 if cost or constraints.evenly_spaced else most, most, (1, *(guess + _AROUND).tolist()))
        for cost, most, guess in zip(order_costs, limits, guesses, strict=True)
    ]
    _run(model, constraints, searches, multistart=False)
    for search, guess in zip(searches, guesses, strict=True):
        best = search.best
        # Selling little at a high price, or in only part of the season, can be a separate local optimum.
        if search.trials[best].needs_multistart or best == 1:
            search.restart((*range(1, 7), 12, best / 4, best / 2, 0.75 * best, best, 1.5 * best, guess))
    _run(model, constraints, searches, multistart=True)
    winners = [search.trials[search.best] for search in searches]
    layout = Layout(model, np.array([len(winner.gaps) for winner in winners]))
    prices, gaps = [winner.price for winner in winners], [winner.gaps for winner in winners]
    return plans_of(Calendars(layout, np.array(prices), np.concatenate(gaps)), constraints)


def _eoq_count(model: SeasonParameters, batch: int, constraints: Constraints) -> Array:
    """The number of deliveries by the economic order quantity with backorders, taken moment by moment."""
    price = starting_price(Layout(model, np.ones(batch, dtype=np.intp)), constraints)
    keeping, shortage = curves.keeping_rate(model), np.maximum(curves.shortage_slope(model, price, 0.0), 0)
    season = nodes(model, np.zeros(batch), np.full(batch, model.horizon), 1, sharpness=0.0)
    if constraints.evenly_spaced:
        pace = np.sqrt(season.total() * model.horizon)
    else:
        pace = season.total(np.exp(np.minimum(-curves.log_trend(season.model, season.time) / 2, 300)))
    rate = curves.demand_level(model, price) * keeping * shortage / (keeping + shortage) / (2 * model.order_cost)
    return np.round(np.clip(np.nan_to_num(pace * np.sqrt(rate)), 1, model.max_deliveries))


def _run(model: SeasonParameters, constraints: Constraints, searches: Sequence[_CountSearch], multistart: bool) -> None:
    """Optimise all the wanted calendars in one batch, and repeat until no search wants more."""
    while wanted := [(position, count) for position, search in enumerate(searches) for count in search.wanted]:
        positions, counts = np.array(wanted).T
        layout = Layout(model.pick(positions), counts)
        start = layout, constraints, starting_price(layout, constraints)
        timed = best_times(*start) if multistart else local_best_times(*start, contest=positions)
        found = timed.calendars
        gaps = np.split(found.gaps, layout.first[1:])
        needs_multistart = may_have_other_optima(found, constraints.freedom)
        trials = map(_Trial, timed.before_deliveries.tolist(), found.price.tolist(), gaps, needs_multistart)
        for (position, count), trial in zip(wanted, trials, strict=True):
            searches[position].trials[count] = trial
        for search in searches:
            search.narrow()


def plans_of(calendars: Calendars, constraints: Constraints) -> list[Plan]:
    """Return each calendar as a plan whose times are in order, end with the season, and match any held times."""
    layout, gaps = calendars.layout, calendars.gaps
    gaps = np.where(gaps < _ROUNDING * gaps.sum(axis=1, keepdims=True), 0, gaps)
    horizons = np.broadcast_to(layout.model.horizon, len(layout.counts))
    plans: list[Plan] = []
    for price, horizon, own in zip(calendars.price.tolist(), horizons, np.split(gaps, layout.first[1:]), strict=True):
        elapsed = np.cumsum(own)
        delivery, stockout = (horizon * (elapsed / elapsed[-1])).reshape(-1, 2).T
        if constraints.delivery_times is not None:
            delivery = np.array(constraints.delivery_times)
            stockout = np.where(own[:, 1] > 0, stockout.clip(delivery, np.append(delivery[1:], horizon)), delivery)
            stockout[-1] = horizon
        if constraints.stockout_times is not None:
            stockout = np.array(constraints.stockout_times)
            delivery = delivery.clip(np.append(0, stockout[:-1]), stockout)
        times = {"delivery_times": tuple(delivery.tolist()), "stockout_times": tuple(stockout.tolist())}
        plans.append({"price": price, "deliveries": len(own), **times})
    return plans
