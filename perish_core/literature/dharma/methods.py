"""The algorithm of Dharma, Lin and Lee (2019, end of section 4): block coordinate ascent on profit per time unit.

It alternates between the best price and ending stock for the cycle, and the best cycle for those. It stops when the
cycle moves by less than a 400th of the shelf life, and gives up after 50 iterations or 10,000 evaluations.

The paper's equations 16, 20 and 21 set the slopes of profit to zero, but two of them are misprinted. So each half-step
maximises the objective itself within the allowed range, by L-BFGS-B or by Brent's method.
"""

from typing import Any

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from perish_core.literature.paper import Iterations, Step
from perish_core.model import Array
from perish_core.models.shelf_display import ShelfDisplay
from perish_core.units import precise

_SETTLED = 1e-4 / 0.04  # of the shelf life: the paper's 0.0001 years, freed of its example's time unit
_MAX_ITERATIONS = 50
_MAX_EVALUATIONS = 10_000
_SMALLEST_SCALE = 1e-100  # of profit, so that dividing by it cannot overflow
_CLIMB: Any = {"ftol": 1e-13, "gtol": 1e-7, "maxfun": 600}


class _HalfSteps:
    """Both maximisations, on a scale where price and ending stock run from 0 to 1."""

    def __init__(self, model: ShelfDisplay) -> None:
        self.model, self.evaluations = model, 0
        self.lowest, self.highest = model.decision_range("price")

    def plan(self, place: Array, cycle_length: float) -> dict[str, float]:
        price = min(self.lowest + place[0] * (self.highest - self.lowest), self.highest)
        # Profit is infinitely steep in Z at zero; in its square root it is much less so.
        left_over = place[1] ** 2 * self.model.shelf_space
        return {"price": float(price), "ending_stock": float(left_over), "cycle_length": cycle_length}

    def profit(self, place: Array, cycle_length: float) -> float:
        self.evaluations += 1
        return float(self.model.profits(**self.plan(place, cycle_length)))

    def first_place(self) -> Array:
        """The best price for plain linear demand, and a quarter of a shelf left over."""
        price = (self.model.unit_cost + self.model.market_size / self.model.price_slope) / 2
        return np.array([np.interp(price, (self.lowest, self.highest), (0, 1)), 0.5])

    def best_place(self, start: Array, cycle_length: float) -> Array:
        scale = max(abs(self.profit(start, cycle_length)), _SMALLEST_SCALE)

        def loss(place: Array) -> float:
            return -self.profit(place, cycle_length) / scale

        return minimize(loss, start, method="L-BFGS-B", bounds=[(0.0, 1.0)] * 2, options=_CLIMB).x

    def best_cycle(self, place: Array) -> float:
        life = self.model.shelf_life
        found = minimize_scalar(
            lambda share: -self.profit(place, share * life), bounds=(0, 1), method="bounded", options={"xatol": 1e-7}
        )
        return float(found.x) * life


def alternate(model: ShelfDisplay) -> Iterations:
    """Run the method on this scenario and return its iterations. It starts at half the shelf life."""
    half_steps = _HalfSteps(model)
    place, cycle_length, tolerance = half_steps.first_place(), model.shelf_life / 2, _SETTLED * model.shelf_life
    steps: list[Step] = []

    def stop(converged: bool, message: str) -> Iterations:
        return Iterations(steps, half_steps.evaluations, converged, message)

    while len(steps) < _MAX_ITERATIONS and half_steps.evaluations < _MAX_EVALUATIONS:
        place = half_steps.best_place(place, cycle_length)
        following = half_steps.best_cycle(place)
        note = f"The best gap for this price and ending stock is {precise(following)}."
        steps.append(Step(half_steps.plan(place, cycle_length), half_steps.profit(place, cycle_length), note))
        if following < tolerance:
            return stop(False, "The gap between deliveries shrank below what the method can tell from zero.")
        if abs(following - cycle_length) < tolerance:
            return stop(True, "The gap between deliveries moved by less than a 400th of the shelf life.")
        cycle_length = following
    return stop(False, f"The gap between deliveries was still moving after {len(steps)} iterations.")
