"""How far flexible shoppers have eaten into the stock, period by period.

Line the units up from the oldest to the newest, with today's order starting at zero. The front of the line moves on by
each period's demand, and jumps over whatever expires. Its positive part is the overflow Dₙ into today's order.
"""

from typing import NamedTuple

import numpy as np

from perish_core.model import Array
from perish_core.models.freshness_tiers.demand import DemandLaw
from perish_core.models.freshness_tiers.lattice import Lattice, Law


class Period(NamedTuple):
    front: Law  # once the period's sales and expiry are over
    low: Array
    high: Array
    expired: Array  # the old stock expected to be thrown away


def periods(demand: DemandLaw, stock: Array, reach: Array, points: int) -> list[Period]:
    """Each period of the order's life. The laws hold for orders of up to `reach`."""
    younger = np.cumsum(stock[:, ::-1], axis=1)[:, ::-1]
    lot_starts = -np.hstack([younger, np.zeros((len(stock), 2))])
    least, most = demand.range()
    low = high = lot_starts[:, :1]
    played: list[Period] = []
    for oldest_kept in lot_starts.T[1:, :, None]:
        new_low = np.maximum(_aligned(np.minimum(low + least, reach), demand), oldest_kept)
        new_high = np.maximum(np.minimum(high + most, reach), new_low)
        width = _widened(np.maximum(high - low, new_high - new_low), new_low, demand, reach)
        lattice = Lattice.covering(new_low, width, points, demand.is_whole)
        # Past the most that can sell, a longer jump only adds waste; leaving it out keeps the digits.
        jump = np.minimum(new_low - low, high - low + np.maximum(most, 1e3 * demand.mean))
        before = lattice._replace(start=low)
        curve = _after_demand(played[-1].front, before, jump, demand) if played else _unsold(demand, jump, lattice)
        expired = np.where(new_low == oldest_kept, np.maximum(curve[:, :1] + (new_low - low - jump), 0), 0)
        front = Law(lattice, curve - curve[:, :1])
        low, high = front.window()
        low = np.maximum(_aligned(np.minimum(low, new_high), demand), new_low)
        high = np.maximum(np.minimum(high, new_high), low)
        played.append(Period(front, low, high, expired))
    return played


def _aligned(place: Array, demand: DemandLaw) -> Array:
    return np.floor(place) if demand.is_whole else place


def _widened(width: Array, start: Array, demand: DemandLaw, reach: Array) -> Array:
    """A certain amount has no width, but its lattice needs steps that rounding cannot swallow."""
    return np.maximum(width, 1e-8 * (np.abs(start) + demand.mean + reach) + (1.0 if demand.is_whole else 1e-200))


def _unsold(demand: DemandLaw, start: Array, lattice: Lattice, first: int = 0) -> Array:
    """The curve of one period's demand, at the lattice's steps from `start`."""
    amounts = start + lattice.step * np.arange(first, lattice.points)
    return amounts - demand.met(amounts)


def _after_demand(front: Law, lattice: Lattice, jump: Array, demand: DemandLaw) -> Array:
    """The curve of the front plus one period's demand, at `jump` past each place of the lattice."""
    points = lattice.points
    unsold = _unsold(demand, jump, lattice, first=1 - points)
    # Demand that piles up on one point smooths nothing. Correcting as if it did would amplify noise each period.
    likeliest = np.partition(np.diff(unsold, 2) / lattice.step, -2)[:, -2:]
    weights = lattice.weights(front.on(lattice), 1 - np.diff(likeliest).clip(0, 1))
    spectrum = np.fft.rfft(weights, 2 * points) * np.fft.rfft(unsold, 2 * points)
    return np.fft.irfft(spectrum)[:, points - 1 : -1]


class Overflow(NamedTuple):
    """Weights on amounts of flexible demand that reach today's order."""

    amounts: Array
    weights: Array


def overflow(played: list[Period], shares: Array, demand: DemandLaw, reach: Array, points: int) -> Overflow:
    """The sum of these periods' overflows, each weighted by its column of `shares`, on one lattice."""
    low, high = (np.clip(end, 0, reach) for end in (played[0].low, np.max([each.high for each in played], axis=0)))
    lattice = Lattice.covering(low, _widened(high - low, low, demand, reach), points, demand.is_whole)
    total, places = shares.sum(axis=1, keepdims=True), lattice.places
    mixture = shares / np.where(total > 0, total, 1)
    curve = np.zeros_like(places)
    for period, share in zip(played, mixture.T, strict=True):
        curve += share[:, None] * period.front.on(lattice)
    return Overflow(places, total * lattice.weights(curve))


def tabulated(demand: DemandLaw, reach: Array, points: int) -> Law:
    """One period's demand, as far as `reach`."""
    low, high = (np.minimum(end, reach) for end in demand.range())
    low = _aligned(low, demand)
    lattice = Lattice.covering(low, _widened(high - low, low, demand, reach), points, demand.is_whole)
    return Law(lattice, _unsold(demand, low, lattice))
