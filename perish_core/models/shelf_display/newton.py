"""Newton's method within bounds, climbing several hills of a whole batch of problems at once.

Points have the shape (dimensions, hills, batch). A round costs two calls of the objective: one on a stencil, for slope
and curvature, and one along the step. Coordinates should be logarithmic, so that one stencil suits every scale.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import combinations

import numpy as np

from perish_core.convergence import report_not_converged
from perish_core.model import Array
from perish_core.models.shelf_display.search_space import SearchSpace

_SPACING = 2e-4
_LONGEST_STEP = 3.0
_STEP_SHARES = np.array([0, 1, 1.4, 2, 4, 8, 0.6, 0.25, 0.06, 0.01, 1e-3])[:, None, None]  # staying put wins ties
_NEAR_BOUND = _LONGEST_STEP * _STEP_SHARES[-1]
_SETTLED = 1e-12  # a relative gain too small for another round
_HOPELESS = 1e3  # rounds, at its present pace, that a slowing climb would need to catch up
_MAX_ROUNDS = 80


def climb(objective: Callable[..., Array], space: SearchSpace, start: Array, to_beat: Array) -> Array:
    """The top of each hill, unless it is plainly below another or below `to_beat`. NaN counts as worst.

    The objective gets a space and one array per dimension, and must be smooth a little past the space's bounds.
    """
    tops, point, members = start.copy(), start, np.arange(space.batch)
    climbing, last_gain = np.ones(start.shape[1:], dtype=bool), np.zeros(start.shape[1:])
    for _ in range(_MAX_ROUNDS):
        height, slope, curvature = _derivatives(partial(objective, space), point)
        # A coordinate pressed against a bound goes onto it, or the bound would bend the others' step downhill.
        to_bound = np.where(slope > 0, space.high, space.low) - point
        free = climbing & (np.abs(to_bound) > _NEAR_BOUND)
        step = np.where(free, _step(slope * free, curvature * (free & free[:, None])), to_bound * climbing)
        climbing &= (step * slope).sum(axis=0) > _SETTLED * np.abs(height)
        if not (busy := climbing.any(axis=0)).all():
            # So close to the top the step is sure, though rounding would hide its gain.
            tops[..., members] = np.clip(point + step * (np.abs(step).max(axis=0) < _SPACING), space.low, space.high)
            if not busy.any():
                return tops
            # Finished problems leave the batch, so that one slow climb does not cost a round for all.
            space, members, climbing = space.pick(np.flatnonzero(busy)), members[busy], climbing[:, busy]
            point, step, last_gain = (values[..., busy] for values in (point, step, last_gain))
        trials = np.clip(point[:, None] + _STEP_SHARES * step[:, None], space.low[:, None], space.high[:, None])
        heights = np.fmax(objective(space, *trials), -np.inf)
        point = np.take_along_axis(trials, heights.argmax(axis=0)[None, None], axis=1)[:, 0]
        height = heights.max(axis=0)
        gain = height - heights[0]
        behind = np.maximum(height.max(axis=0), to_beat[members]) - height
        climbing &= (gain > 0) & ((gain >= last_gain) | (_HOPELESS * gain > behind))
        last_gain = gain
    if climbing.any():
        report_not_converged()
    tops[..., members] = point
    return tops


@cache
def _stencil(dimensions: int) -> tuple[Array, Array]:
    """Offsets around a point, and the weights that turn heights there into its slope and curvature."""
    axes = np.eye(dimensions)
    ahead = np.array([*axes, *(first + second for first, second in combinations(axes, 2))])
    offsets = np.vstack([np.zeros(dimensions), ahead, -ahead])
    slope = np.zeros((dimensions, len(offsets)))
    slope[:, 1 : dimensions + 1], slope[:, len(ahead) + 1 : len(ahead) + dimensions + 1] = axes / 2, -axes / 2
    curvature = np.linalg.pinv(np.einsum("ki,kj->kij", offsets, offsets).reshape(len(offsets), -1) / 2)
    return _SPACING * offsets.T[..., None, None], np.vstack([slope / _SPACING, curvature.round(12) / _SPACING**2])


def _derivatives(objective: Callable[..., Array], point: Array) -> tuple[Array, Array, Array]:
    dimensions = len(point)
    offsets, weights = _stencil(dimensions)
    heights = objective(*(point[:, None] + offsets))
    rates = np.einsum("rk,k...->r...", weights, heights - heights[0])
    rates[~np.isfinite(rates)] = 0
    return heights[0], rates[:dimensions], rates[dimensions:].reshape(dimensions, *point.shape)


def _step(slope: Array, curvature: Array) -> Array:
    """Newton's step, turned uphill where the ground is not concave and shortened where it is nearly straight."""
    slope, bend = slope.transpose(1, 2, 0), -curvature.transpose(2, 3, 0, 1)
    damping = np.abs(slope) / _LONGEST_STEP
    scale = np.sqrt(np.abs(bend.diagonal(axis1=2, axis2=3)) + damping)
    scale = np.where(scale > 0, 1 / scale, 0)
    strengths, directions = np.linalg.eigh(bend * scale[..., None] * scale[..., None, :])
    along = np.einsum("...ij,...i->...j", directions, slope * scale)
    reach = np.abs(directions * scale[..., None]).max(axis=2)
    along /= np.maximum(np.maximum(np.abs(strengths), np.abs(along) * reach / _LONGEST_STEP), 1e-300)
    return (np.einsum("...ij,...j->...i", directions, along) * scale).transpose(2, 0, 1)
