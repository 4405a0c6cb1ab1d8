"""The ordering rule of Ishii (1993, Theorem 2), which maximises the expected profit of one order.

Order nothing if the first unit does not pay, and otherwise order the root of the marginal profit (equation 13). The
paper does not say how to find the root. Here it is bracketed, and then found by Brent's method to 10⁻⁹ of the bracket
in at most 80 iterations, or by bisection for whole units.
"""

from bisect import bisect_left
from math import ceil

import numpy as np
from scipy.optimize import brentq

from perish_core.literature.paper import Iterations, Step
from perish_core.models.freshness_tiers import FreshnessTiers
from perish_core.models.freshness_tiers.batch import ScenarioBatch
from perish_core.models.freshness_tiers.lifetime_demand import lifetime_demand_of
from perish_core.models.freshness_tiers.objective import account_of
from perish_core.models.freshness_tiers.solver import marginal_profit, order_ceiling
from perish_core.quantity import InputError
from perish_core.units import number

_NARROWING = 32
_MOST_NARROWINGS = 6
_MOST_ITERATIONS = 80


class _MarginalProfit:
    """Equation 13 for orders of up to `reach`, which records each order that it is asked about."""

    def __init__(self, batch: ScenarioBatch, reach: float, steps: list[Step]) -> None:
        self.batch, self.reach, self.steps = batch, reach, steps
        self.demand = lifetime_demand_of(batch, np.array([[reach]]), batch.lattice_sizes[1])
        self.marginal = marginal_profit(batch, self.demand)

    def __call__(self, order: float) -> float:
        orders = np.array([[float(order)]])
        # With whole units, what the next one adds is the slope half-way to it.
        slope = self.marginal(orders + 0.5 * self.batch.kind.in_whole_units).item()
        profit = account_of(self.batch, self.demand, orders).profit.item()
        note = f"One more unit adds {number(round(slope, 6))}"
        self.steps.append(Step({"order_quantity": float(order)}, profit, note))
        return slope


def marginal_root(model: FreshnessTiers) -> Iterations:
    """Run the method on this scenario and return its iterations: one for each order that it tried."""
    steps: list[Step] = []
    with np.errstate(all="ignore"):
        try:
            order, converged, message = _find(ScenarioBatch.of([model]), steps)
        except InputError:
            return Iterations([], 0, False, "One more unit always adds something here, so there is no root to find.")
    answer = model.evaluate(order_quantity=order)
    return Iterations([*steps, Step(answer.decision, answer.profit, "Answer")], len(steps), converged, message)


def _find(batch: ScenarioBatch, steps: list[Step]) -> tuple[float, bool, str]:
    slope = _MarginalProfit(batch, order_ceiling(batch).item(), steps)
    if slope(0) <= 0 or slope.reach == 0:
        return 0.0, True, "Even the first unit does not pay, so it orders nothing."
    for _ in range(_MOST_NARROWINGS):
        nearer = ceil(slope.reach / _NARROWING) if batch.kind.in_whole_units else slope.reach / _NARROWING
        if nearer == slope.reach or slope(nearer) > 0:
            break
        slope = _MarginalProfit(batch, nearer, steps)
    if batch.kind.in_whole_units:
        order = bisect_left(range(int(slope.reach)), True, key=lambda whole: slope(whole) <= 0)
        return order, True, "This is the first whole order to which one more unit adds nothing."
    if (first := slope(0)) <= 0 or slope(slope.reach) >= 0:
        return slope.reach if first > 0 else 0.0, True, "One more unit stops paying at the very end of the range."
    root, report = brentq(
        slope, 0, slope.reach, xtol=1e-9 * slope.reach, maxiter=_MOST_ITERATIONS, full_output=True, disp=False
    )
    if not report.converged:
        return root, False, f"The root was not pinned down in {_MOST_ITERATIONS} iterations."
    return root, True, "One more unit adds nothing at this order."
