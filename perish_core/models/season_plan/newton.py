"""Newton's method on the times of many calendars at once, with each price following in closed form."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from perish_core.convergence import report_not_converged
from perish_core.model import Array, Indices
from perish_core.models.season_plan.calendars import Calendars, Layout
from perish_core.models.season_plan.curves import TINY
from perish_core.models.season_plan.derivatives import Derivatives, derivatives, following
from perish_core.models.season_plan.objective import SeasonTotals, Spans
from perish_core.models.season_plan.quadrature import sums

Mask = NDArray[np.bool_]

_MAX_ROUNDS = 120
_TOLERANCE = 1e-12  # on the gain that is left, as a share of the friction
_REPRICE_WITHIN = 0.05  # likewise: a poor calendar's cost per sale would send the price far astray
_SHORTEST_STRIDE = 1e-5
_LEAST_KEPT = 0.02  # of a gap, in one step


@dataclass(frozen=True)
class Freedom:
    """What may change."""

    price: bool = True
    delivery_times: bool = True
    stockout_times: bool = True
    in_step: bool = False  # the deliveries of a calendar move together

    def pinned(self, layout: Layout) -> Mask:
        pinned = np.empty((len(layout.owner), 2), dtype=bool)
        pinned[:] = not self.delivery_times, not self.stockout_times
        pinned[layout.last, 1] = True
        return pinned.ravel()


def stretches(pinned: Mask) -> Indices:
    """For each gap, the number of the stretch between two pinned times in which it lies."""
    return np.cumsum(pinned) - pinned


class _Climb(NamedTuple):
    """The calendars still climbing."""

    calendars: Calendars
    flows: Array  # a row per field of SeasonTotals
    step: Array  # for the gaps
    stride: Array  # the share of the step to try next
    left: Array  # the gain that the step promises, as a share of the friction


def climb(start: Calendars, freedom: Freedom) -> tuple[Calendars, SeasonTotals]:
    """The local optimum above each calendar, and its flows over the season."""
    size = len(start.price)
    found, flows, live = start, np.empty((len(SeasonTotals._fields), size)), np.arange(size)
    state = _Climb(start, np.full_like(flows, np.nan), np.zeros_like(start.gaps), np.ones(size), np.full(size, np.inf))
    for rounds_left in reversed(range(_MAX_ROUNDS)):
        state, done = _advance(state, freedom)
        if rounds_left == 0 and not done.all():
            report_not_converged()
            done[:] = True
        if not done.any():
            continue
        found = found.updated(live[done], state.calendars.pick(np.flatnonzero(done)))
        flows[:, live[done]] = state.flows[:, done]
        if done.all():
            break
        live, kept = live[~done], np.flatnonzero(~done)
        step = state.step[state.calendars.layout.cycles_of(kept)]
        state = _Climb(state.calendars.pick(kept), state.flows[:, kept], step, state.stride[kept], state.left[kept])
    season = SeasonTotals(*flows)
    return replace(found, price=season.best_price(start.layout.model)) if freedom.price else found, season


def _advance(state: _Climb, freedom: Freedom) -> tuple[_Climb, Mask]:
    """Try each calendar's step. Where it gains, take it and work out the next; elsewhere shorten it."""
    current, layout = state.calendars, state.calendars.layout
    model, pinned = layout.model, freedom.pinned(layout)
    trial = _moved(current, state.step * state.stride[layout.owner, None], pinned)
    spans = Spans.of(layout.cycle_model, trial.cycles)
    season = SeasonTotals(*layout.total(np.array(spans.flows())))
    gain = SeasonTotals(*state.flows).friction(model, current.price) - season.friction(model, current.price)
    is_first = np.isnan(state.flows[0])
    margin = np.abs(current.price - model.unit_cost)
    scale = season.running_cost(model) + margin * (season.lost + 1e-6 * season.sold) + TINY
    taken = is_first | (gain >= -1e-14 * scale) & np.isfinite(scale)

    stalled = np.where(taken, gain <= 1e-2 * _TOLERANCE * scale, state.stride < _SHORTEST_STRIDE)
    repriced = taken & (stalled | (state.left < _REPRICE_WITHIN))
    price = np.where(repriced, season.best_price(model), current.price) if freedom.price else current.price
    found = derivatives(layout.cycle_model, price[layout.owner], trial.cycles, spans)
    step, promise = _newton_step(trial, found, pinned, scale, freedom.in_step)

    left = np.where(taken, promise / scale, state.left)
    settled = (left < _TOLERANCE) & (repriced | (not freedom.price))
    done = settled | stalled & (np.abs(price - current.price) <= 1e-7 * price) | is_first & ~np.isfinite(scale)
    # A parabola gains half of what the slope promised. More, with as much left as before, is a long slope.
    creeping = (gain > 0.6 * state.stride * state.left * scale) & (left > state.left / 2)
    longer = np.where(creeping, 2 * state.stride, np.minimum(4 * state.stride, 1))
    cycle_taken = taken[layout.owner, None]
    return _Climb(
        Calendars(layout, price, np.where(cycle_taken, trial.gaps, current.gaps)),
        np.where(taken, season, state.flows),
        np.where(cycle_taken, step, state.step),
        np.where(taken, longer, state.stride / 4),
        left,
    ), done


def _moved(calendars: Calendars, step: Array, pinned: Mask) -> Calendars:
    """No gap turns negative, and those between two pinned times keep their sum."""
    gaps = calendars.gaps.ravel()
    moved = np.maximum(gaps + step.ravel(), _LEAST_KEPT * gaps)
    stretch = stretches(pinned)
    moved *= (sums(stretch, gaps) / (sums(stretch, moved) + TINY))[stretch]
    return replace(calendars, gaps=moved.reshape(-1, 2))


def _newton_step(
    calendars: Calendars, found: Derivatives, pinned: Mask, scale: Array, in_step: bool
) -> tuple[Array, Array]:
    """The change in each gap, and the gain that it promises each calendar."""
    layout = calendars.layout
    owner = np.repeat(layout.owner, 2)
    # In shares of the season and of the friction, so that calendars of any size can share one matrix.
    horizon = layout.model.horizon
    per_share, per_square = (horizon / scale)[owner], (horizon**2 / scale)[owner]
    slope = _finite(np.where(pinned, 0, found.slope * per_share))
    link, anchor = _finite(found.link * per_square), _finite(found.steady_anchor * per_square)
    # A gap that is being squeezed stiffens as it closes (Coleman and Li 1996), which keeps the times in order.
    squeeze = np.maximum(np.maximum(slope, -_preceding(slope)), 0) / np.maximum(calendars.gaps.ravel(), 1e-13)

    def solved(link: Array, anchor: Array) -> tuple[Array, Array]:
        link = link + squeeze
        diagonal = (anchor + link + following(link)) * (1 + 1e-15) + 1e-12
        if in_step:
            move = np.where(pinned, 0, -(layout.total(slope[::2]) / layout.total(diagonal[::2]))[owner])
        else:
            beside = np.where(pinned[1:] | pinned[:-1], 0, -link[1:])
            move = scipy.linalg.lapack.dgtsv(beside, np.where(pinned, 1, diagonal), beside, -slope)[3]
        return move, -sums(owner, slope * move)

    move, promise = solved(link, anchor)
    if (uphill := ~(promise >= 0)).any():
        # Not convex here. With every spring made positive the step still goes downhill.
        safe_move, safe_promise = solved(np.maximum(link, 0), np.maximum(anchor, 0))
        move, promise = np.where(uphill[owner], safe_move, move), np.where(uphill, safe_promise, promise)
    step = (move - _preceding(move)).reshape(-1, 2)
    return step / np.maximum(np.maximum.reduceat(np.abs(move), 2 * layout.first), 1)[
        layout.owner, None
    ], promise * scale


def _preceding(values: Array) -> Array:
    return np.concatenate([values[-1:], values[:-1]])


def _finite(values: Array) -> Array:
    """One calendar's overflow must not spread to its neighbours in the matrix."""
    return np.where(np.abs(values) < 1 / TINY, values, 0)
