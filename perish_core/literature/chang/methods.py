"""The algorithm of Chang, Teng, Ouyang and Dye (2006), which maximises the season's profit by a shooting method.

Given the first delivery time, the first-order conditions (equations 10 and 11) fix every later time. Brent's method
finds the first time for which the last delivery sells out as the season ends. The number of deliveries is stepped from
an estimate (equation 13) while profit rises. The price is then updated (equation 14), and all is repeated.

It stops when the price moves by less than 10⁻⁵ of itself, and gives up after 30 rounds or 50,000 evaluations.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from perish_core.literature.paper import Iterations, Step
from perish_core.models.season_plan import SeasonPlan, curves
from perish_core.models.season_plan.model import cycles_of
from perish_core.models.season_plan.objective import SeasonTotals, cycle_totals, demand_during
from perish_core.models.season_plan.quadrature import nodes
from perish_core.quantity import InputError
from perish_core.result import Result

_MAX_EVALUATIONS = 50_000
_MAX_ROUNDS = 30
_MAX_STEPS = 100
_PRICE_TOLERANCE = 1e-5
_MISS_TOLERANCE = 1e-6
_EARLIEST = 1e-15  # first delivery to try, as a share of the season


class _GaveUpError(Exception):
    """Why the method cannot go on, in a sentence."""


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    return brentq(function, low, high, xtol=1e-300, rtol=1e-11, disp=False)


def estimated_deliveries(model: SeasonPlan, price: float) -> int:
    """Equation 13, within the limit on deliveries. It prices a shortage as a wait of one time unit."""
    keeping, shortage = curves.keeping_rate(model), curves.shortage_cost(model, price, 1.0)
    demand = curves.demand_level(model, price) * demand_during(model, np.zeros(1), np.full(1, model.horizon))[0]
    square = keeping * shortage * demand * model.horizon / (2 * model.order_cost * (keeping + shortage))
    return round(float(np.clip(np.sqrt(np.fmax(square, 1)), 1, model.max_deliveries)))


class Shooting:
    """The method's state on one scenario: its steps so far, and a count of the equations and profits worked out."""

    def __init__(self, model: SeasonPlan) -> None:
        self.model = model
        self.steps: list[Step] = []
        self.evaluations = 0

    def _count_evaluation(self) -> None:
        if self.evaluations == _MAX_EVALUATIONS:
            raise _GaveUpError(f"It had not settled after {_MAX_EVALUATIONS:,} evaluations.")
        self.evaluations += 1

    def _stock_side(self, delivery: float, stocked: float) -> float:
        """The left of equation 11: what a later delivery saves on stock."""
        self._count_evaluation()
        rate = self.model.spoilage_rate
        points = nodes(self.model, np.array([delivery]), np.array([stocked]), 1, rate, tilt=rate)
        return min(curves.keeping_rate(self.model) * float(points.total()[0]), 1e300)

    def _short_side(self, price: float, delivery: float, short: float) -> float:
        """The right of equation 11: what a later delivery costs in shortage."""
        self._count_evaluation()
        points = nodes(self.model, np.array([delivery]), np.array([short]), -1, self.model.impatience)
        return max(float(points.total(curves.shortage_slope(self.model, price, points.distance))[0]), 0)

    def _stock_spell(self, delivery: float, target: float) -> float:
        """The time in stock that solves equation 11; infinite if the season is too short."""
        left = self.model.horizon - delivery
        if not self._stock_side(delivery, left) > target:
            return math.inf
        return _root(lambda stocked: self._stock_side(delivery, stocked) - target, 0, left)

    def _shortage_after(self, price: float, stocked: float) -> float:
        """The shortest shortage that solves equation 10; infinite if there is none."""
        last_sale, longest = curves.keeping_cost(self.model, stocked), float(curves.worst_wait(self.model, price))

        def excess(short: float) -> float:
            self._count_evaluation()
            return float(curves.shortage_cost(self.model, price, short) - last_sale)

        return _root(excess, 0, longest) if excess(longest) > 0 else math.inf

    def _shoot(self, price: float, count: int, first: float) -> tuple[float, list[float]]:
        """The times that follow from the first, and by how much they overrun the season, from −1 to 1."""
        times, short, horizon = [first], first, self.model.horizon
        for _ in range(count - 1):
            stocked = self._stock_spell(times[-1], self._short_side(price, times[-1], short))
            short = self._shortage_after(price, stocked)
            times += [times[-1] + stocked, times[-1] + stocked + short]
            if times[-1] >= horizon:
                return 1, times
        wanted, left = self._short_side(price, times[-1], short), self._stock_side(times[-1], horizon - times[-1])
        return (wanted - left) / (wanted + left) if left else 1, [*times, horizon]

    def schedule(self, price: float, count: int) -> Result:
        """The plan that solves equations 10 and 11."""

        def overrun(first: float) -> float:
            return self._shoot(price, count, first)[0]

        # The paper's bracket, widened: its own first example starts far below it.
        horizon = self.model.horizon
        low, high = horizon / (4 * count), horizon / count
        while overrun(low) > 0 and low > _EARLIEST * horizon:
            low, high = low / 4, low
        while overrun(high) < 0:
            low, high = high, min(2 * high, horizon)
        miss, times = self._shoot(price, count, _root(overrun, low, high) if overrun(low) <= 0 else low)
        if not abs(miss) <= _MISS_TOLERANCE:
            raise _GaveUpError(
                f"No first delivery makes equations 10 and 11 end with the season when deliveries number {count}."
            )
        self._count_evaluation()
        return self.model.evaluate(price=price, delivery_times=times[::2], stockout_times=times[1::2])

    def _record(self, result: Result, note: str) -> Result:
        plan = {name: result.decision[name] for name in ("price", "deliveries")}
        self.steps.append(Step(plan, result.profit, note))
        return result

    def _best_count(self, price: float) -> Result:
        """Step 2: from the estimate, try fewer deliveries while that pays, or else more."""
        estimate = estimated_deliveries(self.model, price)
        best = self._record(self.schedule(price, estimate), "Deliveries estimated by equation 13")
        for counts, note in (
            (range(estimate - 1, 0, -1), "One delivery fewer"),
            (range(estimate + 1, self.model.max_deliveries + 1), "One delivery more"),
        ):
            for count in counts:
                rival = self._record(self.schedule(price, count), note)
                if rival.profit < best.profit:
                    break
                best = rival
            if best.decision["deliveries"] != estimate:
                break
        return best

    def settle(self) -> str:
        """Run the paper's steps 1 to 4 until the price settles, and return a sentence that says so."""
        model = self.model
        price = float(curves.best_price(model, np.float64(model.unit_cost)))
        for finished in range(1, _MAX_ROUNDS + 1):
            plan = self._best_count(price).decision
            self._count_evaluation()
            updated = float(SeasonTotals(*np.sum(cycle_totals(model, cycles_of(plan)), axis=1)).best_price(model))
            self._record(model.evaluate(**{**plan, "price": updated}), "Price updated by equation 14")
            if abs(updated - price) <= _PRICE_TOLERANCE * price:
                return f"The price settled in round {finished}."
            price = updated
        raise _GaveUpError(f"The price was still moving after {_MAX_ROUNDS} rounds.")


def shoot(model: SeasonPlan) -> Iterations:
    """Run the method on this scenario and return its iterations, the last 100 at most."""
    shooting = Shooting(model)
    try:
        with np.errstate(all="ignore"):
            converged, message = True, shooting.settle()
    except _GaveUpError as reason:
        converged, message = False, str(reason)
    except InputError:
        converged, message = False, "It reached a plan whose profit cannot be computed."
    return Iterations(shooting.steps[-_MAX_STEPS:], shooting.evaluations, converged, message)
