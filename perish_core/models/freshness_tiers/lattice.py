"""The distribution of a random amount Z, kept as the curve E[(u − Z)⁺] on evenly spaced u. Each row is one scenario.

The curve's slope is P(Z ≤ u), and its second differences are probabilities on the lattice that preserve Z's mean.
Unlike a density, the curve is continuous even when Z is constant, whole or heavy-tailed. Between points it is
interpolated by cubics, with an error of fourth order in the step.

Each lattice covers only the range in which its amount lies, so neither a huge stock nor a tiny spread needs more
points.
"""

from typing import NamedTuple, Self

import numpy as np

from perish_core.model import Array, Numbers

_NEGLIGIBLE = 1e-7  # a chance
_SPARE_POINTS = 5  # past a window's end, which the cubic interpolation needs


def differences(rows: Array) -> Array:
    """Return what `np.diff` does, without the checks that take most of its time on rows this short."""
    return rows[:, 1:] - rows[:, :-1]


class Lattice(NamedTuple):
    """Evenly spaced places. `start` and `step` are columns."""

    start: Array
    step: Array
    points: int
    is_whole: bool  # if the amount is, the curve is linear between whole numbers

    @classmethod
    def covering(cls, start: Array, width: Array, points: int, is_whole: bool) -> Self:
        """Return a lattice over this width. For whole amounts its step is a whole number or one over a power of two."""
        step = width / (points - _SPARE_POINTS)
        if is_whole:
            step = np.where(step <= 1, 2 ** np.ceil(np.log2(step)), np.ceil(step))
        return cls(start, step, points, is_whole)

    @property
    def places(self) -> Array:
        """The places, with a row per scenario."""
        return self.start + self.step * np.arange(self.points)

    def weights(self, curve: Array, smoothness: Numbers = 1.0) -> Array:
        """Return the probability at each place, for taking the expectation of a function of the amount.

        `smoothness` scales a correction that suits smooth functions: 1 applies it in full, and 0 not at all.
        """
        slopes = differences(curve) / self.step
        # Chords lie above a convex curve. Lowering them by their mean error leaves an error of fourth order.
        if self.is_whole:
            smoothness = smoothness * np.maximum(1 - self.step**-2, 0)  # a step of 1 has no error
        lowered = np.zeros_like(curve)
        lowered[:, 1:-1] = differences(slopes) * (smoothness / 12)
        lowered[:, 1] *= 1.5  # it makes up for the first point too, which has to stay at zero
        slopes -= differences(lowered)
        weights = np.ones_like(curve)
        weights[:, :-1] = slopes
        weights[:, 1:] -= slopes
        return weights


class LatticeLaw(NamedTuple):
    """A distribution, as its curve E[(u − Z)⁺] at the places of a lattice."""

    lattice: Lattice
    curve: Array  # zero at the lattice's start, below which the amount never lies

    def at(self, places: Numbers) -> Array:
        """Return the curve at any places: cubic between its points, or linear where that is exact."""
        return self._past_start(places - self.lattice.start)

    def on(self, other: Lattice) -> Array:
        """Return the curve on another lattice, less a constant that would cost precision far past this one's end."""
        start, step, points, _ = self.lattice
        offset = np.minimum(other.start - start, step * (points - 1))
        return self._past_start(offset + other.step * np.arange(other.points))

    def _past_start(self, distance: Array) -> Array:
        _, step, points, is_whole = self.lattice
        position = distance / step
        inside = position.clip(0, points - 1)
        cell = np.minimum(inside.astype(np.intp), points - 2)
        share = inside - cell
        bends = np.empty_like(self.curve)
        bends[:, 1:-1] = differences(differences(self.curve)) * (((step > 1) | (not is_whole)) / 6)
        bends[:, 0], bends[:, -1] = 2 * bends[:, 1] - bends[:, 2], 2 * bends[:, -2] - bends[:, -3]
        cell = cell + points * np.arange(len(step))[:, None]
        following, rest = cell + 1, 1 - share
        sag = share * rest * ((1 + rest) * bends.take(cell) + (1 + share) * bends.take(following))
        beyond = np.maximum(position - inside, 0) * step
        return rest * self.curve.take(cell) + share * self.curve.take(following) - sag + beyond

    def window(self) -> tuple[Array, Array]:
        """Return the range that holds all but a negligible probability, as far as the lattice reaches."""
        start, step, points, _ = self.lattice
        chance = differences(self.curve) / step
        before = np.logical_and.accumulate(np.abs(chance) < _NEGLIGIBLE, axis=1).sum(axis=1, keepdims=True)
        after = np.logical_and.accumulate(np.abs(chance[:, ::-1] - 1) < _NEGLIGIBLE, axis=1).sum(axis=1, keepdims=True)
        return start + step * before, start + step * (points - 1 - after)
