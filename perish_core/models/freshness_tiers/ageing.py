"""The distribution of the flexible (FIFO) demand that reaches today's order, period by period.

Line the units up from the oldest to the newest, with today's order starting at zero. The *front* Z is the position of
the oldest unit left. It moves on by each period's demand L, and jumps over whatever expires:

    Zₙ = max(Zₙ₋₁ + Lₙ, the start of the oldest lot that outlives period n)

Its positive part is the *overflow* Dₙ of Ishii (1993). Adding Lₙ is a convolution, done by FFT on a `lattice`. The
accuracy is set by the number of points, which the callers double until two results agree.
"""

from typing import NamedTuple

import numpy as np

from perish_core.model import Array
from perish_core.models.freshness_tiers.demand import DemandLaw
from perish_core.models.freshness_tiers.lattice import Lattice, LatticeLaw, differences


class Period(NamedTuple):
    """One period's front, the range from `low` to `high` in which it lies, and the old stock that expires."""

    front: LatticeLaw  # once the period's sales and expiry are over
    low: Array
    high: Array
    expired: Array  # the old stock expected to be thrown away


def age_stock(demand: DemandLaw, stock: Array, reach: Array, points: int) -> list[Period]:
    """Return each period of the order's life, on lattices of `points` points that serve orders of up to `reach`.

    `stock` has a row per scenario, with the oldest lot first.
    """
    younger = np.cumsum(stock[:, ::-1], axis=1)[:, ::-1]
    lot_starts = -np.hstack([younger, np.zeros((len(stock), 2))])
    least, most = demand.range()
    low = high = lot_starts[:, :1]
    ageing: list[Period] = []
    for oldest_kept in lot_starts.T[1:, :, None]:
        new_low = np.maximum(_aligned(np.minimum(low + least, reach), demand), oldest_kept)
        new_high = np.maximum(np.minimum(high + most, reach), new_low)
        width = _widened(np.maximum(high - low, new_high - new_low), new_low, demand, reach)
        lattice = Lattice.covering(new_low, width, points, demand.is_whole)
        # The part of a jump beyond the most that could sell is certain waste. It is added apart, to keep precision.
        jump = np.minimum(new_low - low, high - low + np.maximum(most, 1e3 * demand.mean))
        before = lattice._replace(start=low)
        curve = _after_demand(ageing[-1].front, before, jump, demand) if ageing else _unsold(demand, jump, lattice)
        expired = np.where(new_low == oldest_kept, np.maximum(curve[:, :1] + (new_low - low - jump), 0), 0)
        front = LatticeLaw(lattice, curve - curve[:, :1])
        low, high = front.window()
        low = np.maximum(_aligned(np.minimum(low, new_high), demand), new_low)
        high = np.maximum(np.minimum(high, new_high), low)
        ageing.append(Period(front, low, high, expired))
    return ageing


def _aligned(place: Array, demand: DemandLaw) -> Array:
    return np.floor(place) if demand.is_whole else place


def _widened(width: Array, start: Array, demand: DemandLaw, reach: Array) -> Array:
    """The width, raised where needed so that a lattice for a constant amount has steps larger than rounding."""
    return np.maximum(width, 1e-8 * (np.abs(start) + demand.mean + reach) + (1.0 if demand.is_whole else 1e-200))


def _unsold(demand: DemandLaw, start: Array, lattice: Lattice, first: int = 0) -> Array:
    """E[(u − demand)⁺] for one period, at the lattice's steps from `start`."""
    amounts = start + lattice.step * np.arange(first, lattice.points)
    return amounts - demand.met(amounts)


def _after_demand(front: LatticeLaw, lattice: Lattice, jump: Array, demand: DemandLaw) -> Array:
    """E[(u − front − demand)⁺], for u at `jump` past each place of the lattice."""
    points = lattice.points
    unsold = _unsold(demand, jump, lattice, first=1 - points)
    # The weights' correction assumes smooth demand. It is reduced where most of the probability lies on one point,
    # or it would amplify noise in each period.
    likeliest = np.partition(differences(differences(unsold)) / lattice.step, -2)[:, -2:]
    weights = lattice.weights(front.on(lattice), 1 - differences(likeliest).clip(0, 1))
    spectrum = np.fft.rfft(weights, 2 * points) * np.fft.rfft(unsold, 2 * points)
    return np.fft.irfft(spectrum)[:, points - 1 : -1]


class Overflow(NamedTuple):
    """Weights on amounts of flexible demand that reach today's order."""

    amounts: Array
    weights: Array


def overflow(ageing: list[Period], shares: Array, demand: DemandLaw, reach: Array, points: int) -> Overflow:
    """Return the sum of these periods' overflows, each weighted by its column of `shares`, on one lattice."""
    low, high = (np.clip(end, 0, reach) for end in (ageing[0].low, np.max([each.high for each in ageing], axis=0)))
    lattice = Lattice.covering(low, _widened(high - low, low, demand, reach), points, demand.is_whole)
    total, places = shares.sum(axis=1, keepdims=True), lattice.places
    mixture = shares / np.where(total > 0, total, 1)
    curve = np.zeros_like(places)
    for period, share in zip(ageing, mixture.T, strict=True):
        curve += share[:, None] * period.front.on(lattice)
    return Overflow(places, total * lattice.weights(curve))


def tabulated(demand: DemandLaw, reach: Array, points: int) -> LatticeLaw:
    """Return one period's demand on a lattice that extends as far as `reach`."""
    low, high = (np.minimum(end, reach) for end in demand.range())
    low = _aligned(low, demand)
    lattice = Lattice.covering(low, _widened(high - low, low, demand, reach), points, demand.is_whole)
    return LatticeLaw(lattice, _unsold(demand, low, lattice))
