"""Maximise a smooth function within bounds, from several starts for each of a batch of problems.

The method is projected Newton (Bertsekas 1982). Each round calls the objective twice:

1. Central differences give the gradient g and the Hessian H. A coordinate near a bound that g pushes towards is put on
   that bound. The others take the step d = |H|⁻¹g, where |H| has the absolute values of H's eigenvalues, so that the
   step goes uphill even where the function is not concave (Nocedal and Wright 2006).
2. A line search tries eleven multiples of d at once, and keeps the best.

A climb stops when the predicted gain g·d is below 10⁻¹² of the height, or when the line search gains nothing. It is
abandoned when its gains are shrinking and a thousand more like the last would not catch the best rival. After 80 rounds
the search reports that it did not converge.

Points have the shape (dimensions, hills, batch). Coordinates should be logarithmic, so that one spacing of the
differences suits every scale.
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
_STEP_SHARES = np.array([0, 1, 1.4, 2, 4, 8, 0.6, 0.25, 0.06, 0.01, 1e-3])[:, None, None]  # 0 is first to win ties
_NEAR_BOUND = _LONGEST_STEP * _STEP_SHARES[-1]
_LEAST_GAIN = 1e-12  # a relative gain too small for another round
_CATCH_UP_ROUNDS = 1e3  # rounds, at its present pace, that a slowing climb would need to catch up
_MAX_ROUNDS = 80


def climb(objective: Callable[..., Array], space: SearchSpace, start: Array, to_beat: Array) -> Array:
    """Climb from each start to its local maximum.

    Args:
        objective: Gets a space and one array per dimension. It must be smooth a little past the space's bounds. NaN
            counts as worst.
        space: The problems and their bounds.
        start: The starting points.
        to_beat: For each problem, a height that is known to be within reach elsewhere.

    Returns:
        Where each climb ended, in the shape of `start`.
    """
    tops, point, members = start.copy(), start, np.arange(space.batch)
    climbing, last_gain = np.ones(start.shape[1:], dtype=bool), np.zeros(start.shape[1:])
    for _ in range(_MAX_ROUNDS):
        height, slope, curvature = _derivatives(partial(objective, space), point)
        # A coordinate at its bound is left out of the Newton system: clipping it later could turn the step downhill.
        to_bound = np.where(slope > 0, space.high, space.low) - point
        free = climbing & (np.abs(to_bound) > _NEAR_BOUND)
        step = np.where(free, _step(slope * free, curvature * (free & free[:, None])), to_bound * climbing)
        climbing &= (step * slope).sum(axis=0) > _LEAST_GAIN * np.abs(height)
        if not (busy := climbing.any(axis=0)).all():
            # A last, tiny step is taken without a line search, since its gain is smaller than rounding.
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
        climbing &= (gain > 0) & ((gain >= last_gain) | (_CATCH_UP_ROUNDS * gain > behind))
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
    """The height, gradient and Hessian at each point. Derivatives that are not finite count as zero."""
    dimensions = len(point)
    offsets, weights = _stencil(dimensions)
    heights = objective(*(point[:, None] + offsets))
    rates = np.einsum("rk,k...->r...", weights, heights - heights[0])
    rates[~np.isfinite(rates)] = 0
    return heights[0], rates[:dimensions], rates[dimensions:].reshape(dimensions, *point.shape)


def _step(slope: Array, curvature: Array) -> Array:
    """The step |H|⁻¹g, with H scaled by its diagonal and no eigenvector's part longer than `_LONGEST_STEP`."""
    slope, bend = slope.transpose(1, 2, 0), -curvature.transpose(2, 3, 0, 1)
    damping = np.abs(slope) / _LONGEST_STEP
    scale = np.sqrt(np.abs(bend.diagonal(axis1=2, axis2=3)) + damping)
    scale = np.where(scale > 0, 1 / scale, 0)
    eigenvalues, eigenvectors = np.linalg.eigh(bend * scale[..., None] * scale[..., None, :])
    along = np.einsum("...ij,...i->...j", eigenvectors, slope * scale)
    reach = np.abs(eigenvectors * scale[..., None]).max(axis=2)
    along /= np.maximum(np.maximum(np.abs(eigenvalues), np.abs(along) * reach / _LONGEST_STEP), 1e-300)
    return (np.einsum("...ij,...j->...i", eigenvectors, along) * scale).transpose(2, 0, 1)
