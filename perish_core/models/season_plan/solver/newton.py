"""Minimise the timing cost over the times of many calendars at once, with each price following in closed form.

The method is damped Newton. The Hessian is tridiagonal (see `derivatives`), so one call of LAPACK gives the steps of
all the calendars.

- A barrier term stiffens each gap that the gradient is closing, which keeps the times in order (Coleman and Li 1996).
- Where the step would not go downhill, the Hessian's negative parts are set to zero.
- A step that raises the cost is cut to a quarter, and tried again.
- Once the predicted gain is below 5% of the cost, the price is set to the best for the times after each step.

A calendar is done when the predicted gain is below 10⁻¹² of its timing cost, or when no step gains and its price has
moved by less than 10⁻⁷ of itself. After 120 rounds the search reports that it did not converge.

Where only the best of some rivals is wanted, one is abandoned when its predicted gain is below 10⁻³ of its timing cost
and a thousand such gains would not catch a rival that is done.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from perish_core.convergence import report_not_converged
from perish_core.model import Array, Indices
from perish_core.models.season_plan.calendars import Calendars, Layout
from perish_core.models.season_plan.curves import TINY, demand_level
from perish_core.models.season_plan.objective import CycleNodes, SeasonTotals
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.quadrature import group_sums
from perish_core.models.season_plan.solver.derivatives import Derivatives, derivatives, following

Mask = NDArray[np.bool_]

_MAX_ROUNDS = 120
_TOLERANCE = 1e-12  # on the predicted gain, as a share of the timing cost
_REPRICE_WITHIN = 0.05  # likewise; any earlier, a poor calendar's cost per sale would give a poor price
_CATCH_UP_ROUNDS = 1e3  # at its present gain, after which a calendar that is still behind is abandoned
_LEAST_STEP_SHARE = 1e-5
_LEAST_KEPT = 0.02  # of a gap, in one step


@dataclass(frozen=True)
class Freedom:
    """Which decisions the search may change."""

    price: bool = True
    delivery_times: bool = True
    stockout_times: bool = True
    in_step: bool = False  # the deliveries of a calendar move together

    def pinned(self, layout: Layout) -> Mask:
        """Return whether each time is fixed, in the order t₁, s₁, t₂, … The end of a season always is."""
        pinned = np.empty((len(layout.owner), 2), dtype=bool)
        pinned[:] = not self.delivery_times, not self.stockout_times
        pinned[layout.last, 1] = True
        return pinned.ravel()


def stretch_of_gaps(pinned: Mask) -> Indices:
    """Return, for each gap, the number of the stretch between two pinned times in which it lies."""
    return np.cumsum(pinned) - pinned


class _State(NamedTuple):
    """The calendars that are not yet done."""

    calendars: Calendars
    totals: Array  # a row per field of SeasonTotals
    step: Array  # for the gaps
    step_share: Array  # the share of the step to try next
    remaining: Array  # the step's predicted gain, as a share of the timing cost


def climb(start: Calendars, freedom: Freedom, contest: Indices | None = None) -> tuple[Calendars, SeasonTotals]:
    """Return the local optimum that each calendar of `start` leads to, and its totals over the season.

    Calendars with the same number in `contest` are rivals, and those that cannot win may stop short of their optimum.
    """
    size = len(start.price)
    to_beat = np.full(size if contest is None else contest.max() + 1, -np.inf)
    found, totals, live = start, np.empty((len(SeasonTotals._fields), size)), np.arange(size)
    state = _State(start, np.full_like(totals, np.nan), np.zeros_like(start.gaps), np.ones(size), np.full(size, np.inf))
    for rounds_left in reversed(range(_MAX_ROUNDS)):
        state, done = _advance(state, freedom)
        if contest is not None and not done.all() and (done.any() or len(live) < size):
            profit, within_reach = _prospects(state, freedom)
            np.fmax.at(to_beat, contest[live[done]], profit[done])
            done |= within_reach < to_beat[contest[live]]
        if rounds_left == 0 and not done.all():
            report_not_converged()
            done[:] = True
        if not done.any():
            continue
        found = found.updated(live[done], state.calendars.pick(np.flatnonzero(done)))
        totals[:, live[done]] = state.totals[:, done]
        if done.all():
            break
        live, kept = live[~done], np.flatnonzero(~done)
        step = state.step[state.calendars.layout.cycles_of(kept)]
        state = _State(
            state.calendars.pick(kept), state.totals[:, kept], step, state.step_share[kept], state.remaining[kept]
        )
    season = SeasonTotals(*totals)
    return replace(found, price=season.best_price(start.layout.model)) if freedom.price else found, season


def _prospects(state: _State, freedom: Freedom) -> tuple[Array, Array]:
    """Each calendar's profit so far, and the most that it could still reach."""
    layout, season = state.calendars.layout, SeasonTotals(*state.totals)
    price = season.best_price(layout.model) if freedom.price else state.calendars.price
    model, level = layout.model, demand_level(layout.model, price)
    profit = level * season.earnings(model, price) - model.order_cost * layout.counts
    share = _CATCH_UP_ROUNDS * state.remaining
    return profit, np.where((share < 1) & (level > 0), profit + level * share * _scale(model, price, season), np.inf)


def _scale(model: SeasonParameters, price: Array, season: SeasonTotals) -> Array:
    """The size of the timing cost, against which gains are measured. It is above zero."""
    return season.running_cost(model) + np.abs(price - model.unit_cost) * (season.lost + 1e-6 * season.sold) + TINY


def _advance(state: _State, freedom: Freedom) -> tuple[_State, Mask]:
    """Try each calendar's step: take it if it gains, or else shorten it. Returns the new state, and which are done."""
    current, layout = state.calendars, state.calendars.layout
    model, pinned = layout.model, freedom.pinned(layout)
    trial = _moved(current, state.step * state.step_share[layout.owner, None], pinned)
    spans = CycleNodes.of(layout.cycle_model, trial.cycles)
    season = SeasonTotals(*layout.total(np.array(spans.totals())))
    gain = SeasonTotals(*state.totals).timing_cost(model, current.price) - season.timing_cost(model, current.price)
    is_first, scale = np.isnan(state.totals[0]), _scale(model, current.price, season)
    taken = is_first | (gain >= -1e-14 * scale) & np.isfinite(scale)

    stalled = np.where(taken, gain <= 1e-2 * _TOLERANCE * scale, state.step_share < _LEAST_STEP_SHARE)
    repriced = taken & (stalled | (state.remaining < _REPRICE_WITHIN))
    price = np.where(repriced, season.best_price(model), current.price) if freedom.price else current.price
    found = derivatives(layout.cycle_model, price[layout.owner], trial.cycles, spans)
    step, predicted = _newton_step(trial, found, pinned, scale, freedom.in_step)

    remaining = np.where(taken, predicted / scale, state.remaining)
    settled = (remaining < _TOLERANCE) & (repriced | (not freedom.price))
    done = settled | stalled & (np.abs(price - current.price) <= 1e-7 * price) | is_first & ~np.isfinite(scale)
    # On a quadratic, a full Newton step gains half of its first-order prediction. If a step gained over 60% of that and
    # the next prediction has not halved, the cost is nearly linear here, so the next step is doubled.
    nearly_linear = (gain > 0.6 * state.step_share * state.remaining * scale) & (remaining > state.remaining / 2)
    longer = np.where(nearly_linear, 2 * state.step_share, np.minimum(4 * state.step_share, 1))
    cycle_taken = taken[layout.owner, None]
    return _State(
        Calendars(layout, price, np.where(cycle_taken, trial.gaps, current.gaps)),
        np.where(taken, season, state.totals),
        np.where(cycle_taken, step, state.step),
        np.where(taken, longer, state.step_share / 4),
        remaining,
    ), done


def _moved(calendars: Calendars, step: Array, pinned: Mask) -> Calendars:
    """The calendars after a step. No gap turns negative, and the gaps between two pinned times keep their sum."""
    gaps = calendars.gaps.ravel()
    moved = np.maximum(gaps + step.ravel(), _LEAST_KEPT * gaps)
    stretch = stretch_of_gaps(pinned)
    moved *= (group_sums(stretch, gaps) / (group_sums(stretch, moved) + TINY))[stretch]
    return replace(calendars, gaps=moved.reshape(-1, 2))


def _newton_step(
    calendars: Calendars, found: Derivatives, pinned: Mask, scale: Array, in_step: bool
) -> tuple[Array, Array]:
    """The change in each gap, and each calendar's predicted gain, −gradient·step."""
    layout = calendars.layout
    owner = np.repeat(layout.owner, 2)
    # In shares of the season and of the timing cost, so that calendars of any size can share one matrix.
    horizon = layout.model.horizon
    per_share, per_square = (horizon / scale)[owner], (horizon**2 / scale)[owner]
    slope = _finite(np.where(pinned, 0, found.slope * per_share))
    link, anchor = _finite(found.link * per_square), _finite(found.steady_anchor * per_square)
    # The barrier: the gradient that is closing each gap, over the gap's width.
    barrier = np.maximum(np.maximum(slope, -_preceding(slope)), 0) / np.maximum(calendars.gaps.ravel(), 1e-13)

    def solved(link: Array, anchor: Array) -> tuple[Array, Array]:
        link = link + barrier
        diagonal = (anchor + link + following(link)) * (1 + 1e-15) + 1e-12
        if in_step:
            move = np.where(pinned, 0, -(layout.total(slope[::2]) / layout.total(diagonal[::2]))[owner])
        else:
            beside = np.where(pinned[1:] | pinned[:-1], 0, -link[1:])
            move = scipy.linalg.lapack.dgtsv(beside, np.where(pinned, 1, diagonal), beside, -slope)[3]
        return move, -group_sums(owner, slope * move)

    move, predicted = solved(link, anchor)
    if (uphill := ~(predicted >= 0)).any():
        # The cost is not convex here. Without its negative parts the Hessian gives a step that goes downhill.
        safe_move, safe_predicted = solved(np.maximum(link, 0), np.maximum(anchor, 0))
        move, predicted = np.where(uphill[owner], safe_move, move), np.where(uphill, safe_predicted, predicted)
    step = (move - _preceding(move)).reshape(-1, 2)
    # No time moves by more than the whole season.
    longest_move = np.maximum.reduceat(np.abs(move), 2 * layout.first)
    return step / np.maximum(longest_move, 1)[layout.owner, None], predicted * scale


def _preceding(values: Array) -> Array:
    return np.concatenate([values[-1:], values[:-1]])


def _finite(values: Array) -> Array:
    """Zero in place of overflow, which would otherwise spread to other calendars through the shared matrix."""
    return np.where(np.abs(values) < 1 / TINY, values, 0)
