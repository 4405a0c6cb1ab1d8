"""Maximise a function over the unit cube of a few dimensions, for a whole batch of problems at once.

The method is a multistart pattern search (Hooke and Jeeves 1961), which needs neither derivatives nor randomness:

1. A coarse grid, faces and corners included, finds the highest few local maxima, called hills.
2. A small grid is laid around each. If its best point is higher than its centre and on its edge, the grid moves there
   and doubles in width, up to one coarse cell. Otherwise it shrinks around the best point.
3. Once every small grid is narrower than 10⁻⁴, only the highest hill of each problem goes on.

It stops when the grids are narrower than the tolerance, which takes about a dozen calls of the objective. After 200
rounds it reports that it did not converge. A peak narrower than a coarse cell can be missed.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from perish_core.convergence import report_not_converged
from perish_core.model import Array

_COMPARABLE = 1e-4  # the width at which hills are known well enough to keep only the highest
_MAX_ROUNDS = 200


def maximise(
    objective: Callable[..., Array],
    points: Sequence[int],
    batch: int,
    hills: int = 3,
    tolerance: float = 1e-7,
    reach: int = 3,
) -> Array:
    """Find the highest point of each problem in the unit cube.

    Args:
        objective: Gets one array of coordinates per dimension. Each varies along its own leading axis, so work that
            depends on one coordinate is done once. The last two axes are the hill and the batch. NaN counts as worst.
        points: The size of the coarse grid in each dimension.
        batch: The number of problems.
        hills: The most local maxima to climb for each problem.
        tolerance: The half-width of a small grid at which its search stops.
        reach: The points on each side of a small grid's centre, and the factor by which it shrinks.

    Returns:
        The coordinates, with shape (dimensions, batch).
    """
    centre = hill_tops(objective, points, batch, hills)
    spacing = (1 / (np.array(points) - 1))[:, None, None]
    width = np.ones(centre.shape[1:])
    for _ in range(_MAX_ROUNDS):
        centre, height, moving = _climb(objective, centre, spacing * width, reach)
        # A finished problem stays put, so that its answer does not depend on its neighbours in the batch.
        width = np.where(moving, np.minimum(2 * width, 1), width / reach)
        width[spacing.max() * width < tolerance] = 0
        if len(height) > 1 and spacing.max() * width.max() < _COMPARABLE:
            highest = height.argmax(axis=0)[None]
            centre = np.take_along_axis(centre, highest[None], axis=1)
            width, height = (np.take_along_axis(values, highest, axis=0) for values in (width, height))
        if not width.any():
            break
    else:
        report_not_converged()
    return np.take_along_axis(centre, height.argmax(axis=0)[None, None], axis=1)[:, 0]


def _heights(objective: Callable[..., Array], axes: Sequence[Array], hills: int, batch: int) -> Array:
    count = len(axes)
    spread = [axis.reshape(*[1] * k, -1, *[1] * (count - k - 1), *axis.shape[1:]) for k, axis in enumerate(axes)]
    heights = np.fmax(objective(*spread), -np.inf)
    shape = (*map(len, axes), hills, batch)
    return heights if heights.shape == shape else np.broadcast_to(heights, shape)


def hill_tops(objective: Callable[..., Array], points: Sequence[int], batch: int, hills: int) -> Array:
    """Return the highest local maxima of the coarse grid, with shape (dimensions, at most `hills`, batch).

    The arguments are those of `maximise`. A problem with fewer maxima than the others repeats its highest.
    """
    axes = [np.linspace(0, 1, count)[:, None, None] for count in points]
    heights = _heights(objective, axes, 1, batch)[..., 0, :]
    # Diagonal neighbours are compared too, or each point of a diagonal ridge would count as a local maximum.
    around = heights.copy()
    is_first = np.ones(heights.shape, dtype=bool)
    for dimension in range(len(points)):
        view, own, first = (values.swapaxes(dimension, 0) for values in (around, heights, is_first))
        pairs = np.maximum(view[1:], view[:-1])
        view[:-1] = pairs
        np.maximum(view[1:], pairs, out=view[1:])
        first[1:] &= own[1:] != own[:-1]  # a plateau counts once
    tops = np.where((heights >= around) & is_first, heights, -np.inf).reshape(-1, batch)
    problems = np.arange(batch)
    chosen = [tops.argmax(axis=0)]
    for _ in range(hills - 1):
        tops[chosen[-1], problems] = -np.inf
        following = tops.argmax(axis=0)
        exists = tops[following, problems] > -np.inf
        if not exists.any():
            break
        chosen.append(np.where(exists, following, chosen[0]))
    return np.array(np.unravel_index(np.array(chosen), points)) / (np.array(points) - 1)[:, None, None]


@cache
def _offsets(dimensions: int, reach: int) -> tuple[Array, Array]:
    """Steps along one axis, and across the whole small grid. The centre comes first, so that it wins ties."""
    steps = np.array(sorted(range(-reach, reach + 1), key=abs)) / reach
    return steps[:, None, None], np.array(np.meshgrid(*[steps] * dimensions, indexing="ij")).reshape(dimensions, -1)


def _climb(objective: Callable[..., Array], centre: Array, width: Array, reach: int) -> tuple[Array, Array, Array]:
    """One round: each small grid's best point, its height, and whether the grid should move there, not shrink."""
    steps, offsets = _offsets(len(centre), reach)
    axes = (centre[:, None] + steps * width[:, None]).clip(0, 1)
    heights = _heights(objective, list(axes), *centre.shape[1:]).reshape(-1, *centre.shape[1:])
    offset, height = offsets[:, heights.argmax(axis=0)], heights.max(axis=0)
    moved = (centre + offset * width).clip(0, 1)
    on_edge = ((np.abs(offset) == 1) & (moved > 0) & (moved < 1)).any(axis=0)
    return moved, height, on_edge & (height - heights[0] > 1e-13 * np.abs(height))
