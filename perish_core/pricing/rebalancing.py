"""The most profitable prices inside a box, at a fixed weighted mean.

A climb is the spectral projected gradient method (Birgin, Martínez and Raydan 2000), with each product's step scaled
by its takings and its likely curvature. A step costs O(n log n), where a general solver factorises a matrix.

Profit is not concave: an elastic product with a wide margin does best at one end of its range or the other, and which
products take which end is a knapsack problem. So climbs run side by side from many starts, and then from the best
plan with single products thrown to their other end, or with a category as it stood on another summit, until several
rounds bring nothing better.
"""

import math
from dataclasses import dataclass

import numpy as np

from perish_core.pricing.market import Array, Market

_CELLS = 1600  # climbs side by side times products: an array operation of this size costs little more than its call
_FEWEST_CLIMBS, _MOST_CLIMBS = 6, 160
_ROUGH, _FINE = 1e-6, 1e-9  # the move, in ratio, below which a climb has ended
_MOST_STEPS, _MOST_ROUNDS = 400, 12
_MOST_PATIENCE = 4  # rounds that find nothing better


@dataclass(frozen=True, eq=False)
class _Problem:
    market: Market
    cost: Array
    low: Array
    high: Array
    weight: Array  # sums to 1
    mean: float

    def value_and_slopes(self, ratios: Array) -> tuple[Array, Array]:
        """As a share of takings, and for each product of its own."""
        total = self.market.takings.sum()
        profit, slopes = self.market.profit_and_slopes(ratios, self.cost)
        return profit / total, slopes / (total * np.where(self.weight > 0, self.weight, np.inf))

    def ease(self, ratios: Array) -> Array:
        """Roughly one over the curvature of each product's profit, which grows with its sales and its elasticity."""
        market = self.market
        sold = market.units(ratios) / np.where(market.sales > 0, market.sales, np.inf)
        return np.clip(ratios**2 / (sold + 1e-12), 1e-6, 1e6) / (1 + market.elasticity) ** 2

    def project(self, points: Array, ease: Array) -> Array:
        """The nearest allowed plan to each row: clip(point + τ·ease), where the mean is piecewise linear in τ."""
        kinks = np.concatenate([(self.low - points) / ease, (self.high - points) / ease], axis=1)
        order, rows = np.argsort(kinks, axis=1), np.arange(len(points))
        kinks = kinks[rows[:, None], order]
        pace = self.weight * ease
        slopes = np.concatenate([pace, -pace], axis=1)[rows[:, None], order].cumsum(axis=1)[:, :-1]
        wanting = self.mean - self.weight @ self.low - (slopes * np.diff(kinks, axis=1)).cumsum(axis=1)
        piece = np.minimum((wanting > 0).sum(axis=1), wanting.shape[1] - 1)
        shift = kinks[rows, piece + 1] + wanting[rows, piece] / np.maximum(slopes[rows, piece], 1e-15)
        shift = np.clip(shift, kinks[rows, piece], kinks[rows, piece + 1])
        return np.clip(points + shift[:, None] * ease, self.low, self.high)


def best_ratios(market: Market, cost: Array, centre: Array, step: Array) -> Array:
    """Maximise profit over ratios within `step` (a share) of `centre`, at its mean weighted by today's takings."""
    step = np.where(market.sales > 0, step, 0)
    if np.count_nonzero(step) < 2:
        return centre
    weight = market.takings / market.takings.sum()
    problem = _Problem(market, cost, centre * (1 - step), centre * (1 + step), weight, float(weight @ centre))
    climbs = int(np.clip(_CELLS // len(centre), _FEWEST_CLIMBS, _MOST_CLIMBS))
    random = np.random.default_rng(0)

    def corners(count: int) -> Array:
        return np.where(random.random((count, len(centre))) < 0.5, problem.low, problem.high)

    summits, values = _climb(problem, np.vstack([centre, corners(climbs - 1)]), _ROUGH)
    best, value = summits[values.argmax()], values.max()
    # The more of the first climbs ended elsewhere, the more summits there are to miss.
    patience = math.ceil(_MOST_PATIENCE * np.mean(np.abs(summits - best).max(axis=1) > 1e-3))
    for _ in range(_MOST_ROUNDS):
        if not patience:
            break
        starts = [_throws(problem, best, climbs), _grafts(problem, best, summits, climbs), corners(climbs)]
        plans, values = _climb(problem, np.vstack(starts), _ROUGH)
        summits = np.vstack([summits, plans])
        if values.max() > value + 1e-11:
            best, value = plans[values.argmax()], values.max()
        else:
            patience -= 1
    # On a narrow ridge the steps shrink before the summit, so the last climb is begun afresh while it still gains.
    for _ in range(_MOST_ROUNDS):
        (best,), (reached,) = _climb(problem, best[None], _FINE)
        if reached <= value + 1e-14:
            break
        value = reached
    return best if reached > problem.value_and_slopes(centre)[0] + 1e-14 else centre


def _climb(problem: _Problem, starts: Array, tolerance: float) -> tuple[Array, Array]:
    """Each row's local summit and its value. A step that would lose is not taken, and the next is shorter."""
    plans = problem.project(starts, np.ones_like(starts))
    values, slopes = problem.value_and_slopes(plans)
    lengths, going = np.full(len(plans), 4.0), np.arange(len(plans))
    for _ in range(_MOST_STEPS):
        here, slope = plans[going], slopes[going]
        ease = problem.ease(here)
        tried = problem.project(here + lengths[going, None] * ease * slope, ease)
        value, new_slope = problem.value_and_slopes(tried)
        move = tried - here
        bend = (move * (slope - new_slope)) @ problem.weight
        spectral = np.minimum((move**2 / ease) @ problem.weight / np.maximum(bend, 1e-200), 1e4)
        better = value >= values[going]
        taken = going[better]
        plans[taken], values[taken], slopes[taken] = tried[better], value[better], new_slope[better]
        lengths[going] = np.where(better, spectral, np.minimum(spectral, lengths[going] / 3))
        going = going[np.abs(move).max(axis=1) > tolerance]
        if not going.size:
            break
    return plans, values


def _throws(problem: _Problem, plan: Array, count: int) -> Array:
    """Starts with one product at an end of its range: those that lose least, with the mean bought at its going rate."""
    slopes, rate = _going_rate(problem, plan)
    ends = np.stack([problem.low, problem.high])
    loss = np.where(np.abs(ends - plan) > 1e-3, np.abs(slopes - rate), np.inf)
    side, product = np.unravel_index(np.argsort(loss, axis=None)[:count], loss.shape)
    starts = np.tile(plan, (len(product), 1))
    # Thrown far beyond the end, it stays there while the projection moves the others to restore the mean.
    starts[np.arange(len(product)), product] = ends[side, product] + np.where(side, 2.0, -2.0)
    return starts


def _grafts(problem: _Problem, plan: Array, summits: Array, count: int) -> Array:
    """Starts with categories' prices taken from other summits. Only the mean ties one category to another."""
    market, rate = problem.market, _going_rate(problem, plan)[1]
    every = np.vstack([plan, summits])
    worth = market.over_category(
        market.profits(every, market.units(every), problem.cost) - rate * market.takings * every
    )
    donors = every[worth.argmax(axis=0), np.arange(len(plan))]
    differing = np.unique(market.group[np.abs(donors - plan) > 1e-3])[:count]
    return np.vstack([donors, np.where(market.group == differing[:, None], donors, plan)])


def _going_rate(problem: _Problem, plan: Array) -> tuple[Array, float]:
    """The slopes at a summit, and the one that the products inside their ranges share: the price of the mean."""
    slopes = problem.value_and_slopes(plan)[1]
    is_inside = (plan > problem.low) & (plan < problem.high)
    return slopes, float(np.median(slopes[is_inside if is_inside.any() else problem.high > problem.low]))
