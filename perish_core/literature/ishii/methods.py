"""The paper's ordering rule (Theorem 2). It does not say how to find the root, so this brackets it and closes in."""

from bisect import bisect_left
from math import ceil

import numpy as np
from scipy.optimize import brentq

from perish_core.literature.paper import Iterations, Step
from perish_core.models.freshness_tiers import FreshnessTiers
from perish_core.models.freshness_tiers.lifetime_demand import lifetime_demand_of
from perish_core.models.freshness_tiers.objective import account_of
from perish_core.models.freshness_tiers.shop import Shop
from perish_core.models.freshness_tiers.solver import marginal_profit, order_ceiling
from perish_core.quantity import InputError
from perish_core.units import number

_NARROWING = 32
_MOST_NARROWINGS = 6
_MOST_ITERATIONS = 80


class _Slope:
    """Equation 13 for orders of up to `reach`, which records each order that it is asked about."""

    def __init__(self, shop: Shop, reach: float, steps: list[Step]) -> None:
        self.shop, self.reach, self.steps = shop, reach, steps
        self.outlook = lifetime_demand_of(shop, np.array([[reach]]), shop.lattice_sizes[1])
        self.marginal = marginal_profit(shop, self.outlook)

    def __call__(self, order: float) -> float:
        orders = np.array([[float(order)]])
        # With whole units, what the next one adds is the slope half-way to it.
        slope = self.marginal(orders + 0.5 * self.shop.kind.in_whole_units).item()
        profit = account_of(self.shop, self.outlook, orders).profit.item()
        note = f"One more unit adds {number(round(slope, 6))}"
        self.steps.append(Step({"order_quantity": float(order)}, profit, note))
        return slope


def marginal_root(model: FreshnessTiers) -> Iterations:
    steps: list[Step] = []
    with np.errstate(all="ignore"):
        try:
            order, converged, message = _find(Shop.of([model]), steps)
        except InputError:
            return Iterations([], 0, False, "One more unit always adds something here, so there is no root to find.")
    answer = model.evaluate(order_quantity=order)
    return Iterations([*steps, Step(answer.decision, answer.profit, "Answer")], len(steps), converged, message)


def _find(shop: Shop, steps: list[Step]) -> tuple[float, bool, str]:
    slope = _Slope(shop, order_ceiling(shop).item(), steps)
    if slope(0) <= 0 or slope.reach == 0:
        return 0.0, True, "Even the first unit does not pay, so it orders nothing."
    for _ in range(_MOST_NARROWINGS):
        nearer = ceil(slope.reach / _NARROWING) if shop.kind.in_whole_units else slope.reach / _NARROWING
        if nearer == slope.reach or slope(nearer) > 0:
            break
        slope = _Slope(shop, nearer, steps)
    if shop.kind.in_whole_units:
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
