"""The prices-by-age objective as plain scalar code, for gamma demand with some spread.

The overflows do not depend on the order, so they are convolved once, before the search, as anyone would.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import gammainc

from perish_core.model import Array
from perish_core.models.freshness_tiers import FreshnessTiers

_STEP = 0.25  # units; whole stock lies on this lattice, which gives profit to about 1e-5


def _unsold(amount: float, mean: float, sd: float) -> float:
    """E[(amount − demand)⁺]."""
    if amount <= 0:
        return 0.0
    shape, scaled = (mean / sd) ** 2, amount * mean / sd**2
    return float(amount * gammainc(shape, scaled) - mean * gammainc(shape + 1, scaled))


def _beyond(chances: Array, stock: float) -> Array:
    """The law of what exceeds this stock."""
    cut = round(stock / _STEP) + 1
    return np.append(chances[:cut].sum(), chances[cut:])


def problem(model: FreshnessTiers) -> tuple[Callable[[Sequence[float]], float], list[tuple[float, float]]]:
    """Minus the expected profit of (order,), and its bounds."""
    life, stock = len(model.prices), model.on_hand
    most = model.fresh_mean + life * model.flexible_mean + 4 * (model.fresh_sd + life**0.5 * model.flexible_sd)
    places = np.arange(-_STEP, most + sum(stock), _STEP)
    demand = np.diff([_unsold(place, model.flexible_mean, model.flexible_sd) for place in places], 2) / _STEP
    overflows, backlog = [], np.ones(1)
    for period, lot in enumerate((*stock, 0)):
        wanted = np.convolve(backlog, demand)
        overflows.append(_beyond(wanted, sum(stock[period:])).tolist())
        backlog = _beyond(wanted, lot)
    old_left = _unsold(sum(stock), model.flexible_mean, model.flexible_sd)

    def loss(plan: Sequence[float]) -> float:
        order = float(plan[0])
        spare = [_unsold(order - k * _STEP, model.fresh_mean, model.fresh_sd) for k in range(int(order / _STEP) + 1)]
        left = [order, *(sum(p * units for p, units in zip(chances, spare, strict=False)) for chances in overflows)]
        revenue = sum(model.prices[-1 - period] * (left[period] - left[period + 1]) for period in range(life))
        fresh_short = model.fresh_mean - order + spare[0]
        flexible_short = model.flexible_mean - sum(stock) + old_left - spare[0] + left[1]
        costs = model.unit_cost * order + model.disposal_cost * left[-1] + model.holding_cost * (old_left + left[1])
        return costs + model.fresh_shortage_cost * fresh_short + model.flexible_shortage_cost * flexible_short - revenue

    return loss, [(0.0, most)]
