"""Maximise the expected profit of today's order y.

Profit is concave in y, so the best order is the root of the marginal profit, or zero if even the first unit does not
pay (Ishii 1993, Theorem 2). A newsvendor bound brackets it. For whole units the root is found by bisection. Otherwise
it is found by the secant method, safeguarded by bisection (Dekker 1969), which stops at a step of 10⁻⁸ of the order and
reports if 100 steps do not reach that.

The search is repeated on finer lattices, each reaching only a little past the last answer, until two agree on profit to
10⁻⁵ or seven have been tried.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from perish_core.convergence import report_not_converged
from perish_core.model import Array, Indices
from perish_core.models.freshness_tiers.batch import ScenarioBatch
from perish_core.models.freshness_tiers.lifetime_demand import LifetimeDemand, lifetime_demand_of
from perish_core.models.freshness_tiers.objective import account_of, agrees
from perish_core.quantity import InputError

_MAX_STEPS = 100
_MOST_POINTS = 4096
_MOST_ZOOMS = 4
_ZOOM = 64  # a lattice says little about orders this many times smaller than its reach


def best_orders(batch: ScenarioBatch) -> Array:
    """Return a column with each scenario's best order.

    Raises:
        ValueError: Unsold stock costs nothing, so that a larger order is always better.
    """
    ceiling = order_ceiling(batch)
    sure = np.minimum(batch.sure_sales, ceiling)
    widest = ceiling - sure
    finest = np.maximum(1e-9 * widest + 1e-7 * sure, batch.kind.in_whole_units)
    reach, orders, profit = widest.copy(), sure + widest / 2, np.full(ceiling.shape, np.nan)

    def is_settled(part: ScenarioBatch, rows: Indices, points: int) -> NDArray[np.bool_]:
        demand, most = lifetime_demand_of(part, reach[rows], points), sure[rows] + reach[rows]
        found = _best_order(part, demand, most, orders[rows], np.where(np.isnan(profit[rows]), 0.2, 1e-3))
        finer, extra = account_of(part, demand, found), found - sure[rows]
        is_inside = (found < most) | (reach[rows] == widest[rows])
        is_resolved = np.maximum(extra, finest[rows]) >= reach[rows] / _ZOOM
        settled = agrees(profit[rows], finer) & (is_inside & is_resolved)[:, 0]
        orders[rows], profit[rows] = found, finer.profit
        # The next lattice spends its points near the answer.
        nearer = np.maximum(1.5 * extra, reach[rows] / _ZOOM)
        nearer = np.ceil(nearer) if part.kind.in_whole_units else nearer
        reach[rows] = np.where(is_inside, np.minimum(nearer, widest[rows]), widest[rows])
        return settled

    # Profit is flat at its peak, so finding the order takes coarser lattices than its account does.
    sizes = [size for size in batch.lattice_sizes[:3] if size <= _MOST_POINTS / batch.kind.detail]
    batch.refine(is_settled, sizes + sizes[-1:] * _MOST_ZOOMS)
    return orders


def _best_unit_gain(batch: ScenarioBatch) -> Array:
    """What a unit earns when a fresh-only shopper is sure to take it."""
    return batch.prices[:, -1:] + batch.fresh_shortage_cost - batch.unit_cost


def order_ceiling(batch: ScenarioBatch) -> Array:
    """Return a bound on each best order: the newsvendor's, for the whole life's demand at the highest price.

    Raises:
        ValueError: Unsold stock costs nothing, so there is no bound.
    """
    gain = np.maximum(_best_unit_gain(batch), 0)
    loss = batch.unit_cost + batch.holding_cost + batch.disposal_cost
    life, fresh, flexible = batch.kind.life, batch.fresh, batch.flexible
    mean, sd = fresh.mean + life * flexible.mean, np.sqrt(fresh.sd**2 + life * flexible.sd**2)
    if np.any((loss == 0) & (gain > 0) & (sd > 0)):
        raise InputError(
            "With nothing to pay for buying (unit_cost), storing (holding_cost) or throwing away (disposal_cost), "
            "a larger order is always better; give one of them a cost.",
            "unit_cost",
        )
    odds = gain / loss
    # Cantelli's and Markov's bounds on that quantile hold whatever the shape of demand.
    ceiling = np.where(sd > 0, np.minimum(mean + sd * np.sqrt(odds), mean * (1 + odds)), mean)
    return np.where(gain > 0, np.ceil(ceiling) if batch.kind.in_whole_units else ceiling, 0)


def marginal_profit(batch: ScenarioBatch, demand: LifetimeDemand) -> Callable[[Array], Array]:
    """Return the function that gives profit's slope at a column of orders.

    The slope is what one more unit earns at best, less each loss that it may suffer times the chance of that loss.
    """
    unsold_today = batch.holding_cost + batch.flexible_shortage_cost + batch.price_drops[:, :1]
    unsold_at_last = batch.prices[:, :1] + batch.disposal_cost
    losses = [
        (np.zeros_like(unsold_today), batch.fresh_shortage_cost - batch.flexible_shortage_cost),
        (demand.today.amounts, unsold_today * demand.today.weights),
        *demand.between,
        (demand.lifetime.amounts, unsold_at_last * demand.lifetime.weights),
    ]
    amounts, weights = (np.hstack(parts) for parts in zip(*losses, strict=True))
    gain, fresh = _best_unit_gain(batch), batch.fresh
    return lambda orders: gain - ((1 - fresh.chance_above(orders - amounts)) * weights).sum(axis=1, keepdims=True)


def _best_order(batch: ScenarioBatch, demand: LifetimeDemand, reach: Array, guess: Array, first_step: Array) -> Array:
    marginal = marginal_profit(batch, demand)
    # Where more stock adds nothing but rounding, the smaller order wins.
    rounding = 1e-12 * np.abs(_best_unit_gain(batch))
    if batch.kind.in_whole_units:
        # Half-way between two whole orders, the slope is the difference of their profits.
        return _first_whole(lambda orders: marginal(orders + 0.5) <= rounding, reach)
    return _falling_root(lambda orders: marginal(orders) - rounding, reach, guess, first_step)


def _first_whole(is_enough: Callable[[Array], NDArray[np.bool_]], reach: Array) -> Array:
    """The least whole number up to `reach` that is enough, by bisection."""
    low, high = np.zeros_like(reach), reach
    for _ in range(int(high.max()).bit_length()):
        middle = (low + high) // 2
        enough = is_enough(middle)
        low, high = np.where(enough, low, np.minimum(middle + 1, high)), np.where(enough, middle, high)
    return high


def _falling_root(falling: Callable[[Array], Array], reach: Array, guess: Array, first_step: Array) -> Array:
    """Where a falling function crosses zero in [0, reach]. The first step is the share `first_step` of the guess."""
    low, high = np.zeros_like(reach), reach
    point = np.minimum(guess, reach)
    last_point = last_value = np.full(reach.shape, np.nan)
    last_move, done = np.inf * np.ones_like(reach), reach == 0
    for step in range(_MAX_STEPS):
        value = falling(point)
        low, high = np.where(value > 0, point, low), np.where(value > 0, high, point)
        move = value * (last_point - point) / (value - last_value) if step else np.sign(value) * first_step * point
        is_sound = (low <= point + move) & (point + move <= high) & (np.abs(move) < last_move / 2)
        move = np.where(is_sound, move, (low + high) / 2 - point)
        last_point, last_value, point = point, value, np.where(done, point, point + move)
        last_move = np.where(is_sound & (step > 0), np.abs(move), high - low)
        done = done | (np.abs(move) <= np.where(is_sound, 1e-8, 1e-10) * point) & (step > 0) | (high <= 1e-12 * reach)
        if done.all():
            break
    else:
        report_not_converged()
    return np.where(high <= 1e-12 * reach, 0, np.where(point >= reach * (1 - 1e-9), reach, point))
