"""The `SeasonPlan` class, which joins the model's parameters, objective and solver."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from perish_core.model import Account, Array, Numbers, Plan, vetted
from perish_core.models.season_plan import curves, from_product
from perish_core.models.season_plan.calendars import Cycles, Layout
from perish_core.models.season_plan.objective import SeasonTotals, account, cycle_totals
from perish_core.models.season_plan.parameters import DECISIONS, METRICS, PROFIT, SeasonParameters
from perish_core.models.season_plan.presets import PRESETS
from perish_core.models.season_plan.solver.deliveries import best_plans
from perish_core.models.season_plan.solver.derivatives import profit_curvatures
from perish_core.models.season_plan.solver.many_plans import best_totals
from perish_core.models.season_plan.solver.timing import Constraints
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.result import Result
from perish_core.units import percent

_TIMES = ("delivery_times", "stockout_times")
_MANY_LOST = 0.25  # of demand


def cycles_of(plan: Plan) -> Cycles:
    """Return the cycles of a plan that has both lists of times."""
    return Cycles.between(plan["delivery_times"], plan["stockout_times"])


class SeasonPlan(SeasonParameters):
    """What price, and when should each delivery of the season come? After Chang, Teng, Ouyang and Dye (2006).

    Demand is known, and follows the price and a seasonal trend. Stock spoils at a steady rate. While the shelf is empty
    some shoppers are backlogged, and the rest are lost sales. Profit is for the whole season.

    Decisions:
        price: One price for the season.
        deliveries: How many deliveries there are.
        delivery_times: When each arrives. Left out of a plan, the best times are used.
        stockout_times: When each sells out, the last at the season's end. It may be left out likewise.

    The parameters are keyword arguments, each with a default. `SeasonPlan.parameters` and docs/reference/parameters.md
    describe them, and docs/methods/season_plan.md gives the equations. A value that is not valid raises ValueError. See
    `solve`, `evaluate` and `profits`.
    """

    name = "season_plan"
    profit_quantity = PROFIT
    decisions = DECISIONS
    metrics = METRICS
    presets = PRESETS
    stackable = ("max_deliveries",)

    @classmethod
    def from_product(cls, product: Product) -> Self:
        return from_product.from_product(cls, product)

    def solve_evenly_spaced(self, **held: Any) -> Result:
        """Return the best plan whose cycles all have the same timing. `held` may fix `price` or `deliveries`.

        Raises:
            ValueError: A list of times is held, or as for `solve`.
        """
        checked = self._checked(held)
        if any(name in checked for name in _TIMES):
            raise InputError("Evenly spaced deliveries set their own times; hold only price or deliveries.", *_TIMES)
        self._require_optimum(checked)
        constraints = Constraints(checked.get("price"), evenly_spaced=True)
        return vetted(lambda: self.evaluate(**best_plans(self, 1, constraints, checked.get("deliveries"))[0]))

    def times_curvature(self, result: Result) -> Array:
        """Return the eigenvalues of profit's Hessian in those times of `result` that are not on a bound.

        They are in ascending order, and all negative at a strict maximum.
        """
        with np.errstate(all="ignore"):
            return profit_curvatures(self, result.decision["price"], cycles_of(result.decision))

    def profits(self, **plans: ArrayLike) -> Array:
        """Work out the profit of many prices and numbers of deliveries at once.

        Where very many long calendars would take seconds, some use the best times of a neighbouring price.

        Args:
            **plans: `price` and `deliveries`, as numbers or arrays that broadcast together. Each plan gets its best
                times, unless one list of `delivery_times` or `stockout_times` is given for all.

        Returns:
            An array of the broadcast shape, with NaN where a plan is not allowed.

        Raises:
            ValueError: A decision is unknown, missing or not numeric, or the times are not a valid calendar.
        """
        times = self._checked({name: plans.pop(name, None) for name in _TIMES})
        given = self._checked_arrays({"deliveries": times.get("deliveries"), **plans})
        price, count = np.broadcast_arrays(given["price"], given["deliveries"])
        allowed = self._allowed({"price": price, "deliveries": count})
        allowed = allowed & (count == times.get("deliveries", np.round(count)))
        profits = np.full(price.shape, np.nan)
        if allowed.any():
            with np.errstate(all="ignore"):
                plan = {**times, "price": price[allowed], "deliveries": count[allowed]}
                profits[allowed] = self._account(**plan).profit
        return np.where(np.isfinite(profits), profits, np.nan)

    def decision_range(self, name: str) -> tuple[float, float]:
        if name == "price":
            low, high = curves.price_limits(self)
            return float(low), float(high)
        return (1, self.max_deliveries) if name == "deliveries" else (0.0, self.horizon)

    def view_range(self, name: str, best: Result) -> tuple[float, float]:
        low, high = self.decision_range(name)
        if name in _TIMES:
            return low, high
        chosen = best.decision[name]
        if name == "deliveries":
            reach = min(max(chosen // 2, 6), 12, 4000 // chosen)  # every number shown is a whole calendar to time
            return max(low, chosen - reach), min(high, chosen + reach)
        chosen = chosen or min(high, self.unit_cost or 1)
        return max(low, 0.6 * chosen), min(high, 1.5 * chosen)

    def _account(
        self, price: Numbers, deliveries: Numbers, delivery_times: Any = None, stockout_times: Any = None
    ) -> Account:
        if delivery_times is None or stockout_times is None:
            constraints = Constraints(price[0], delivery_times, stockout_times)
            season = best_totals(self, constraints, price, deliveries)
        else:
            season = SeasonTotals(*np.sum(cycle_totals(self, Cycles.between(delivery_times, stockout_times)), axis=1))
        return account(self, price, deliveries, season)

    @classmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        for model in models:
            model._require_optimum(held)
        stacked = cls.stack(models)
        plans = best_plans(stacked, len(models), _constraints(held), held.get("deliveries"))
        columns = {name: np.array([plan[name] for plan in plans]) for name in ("price", "deliveries")}
        layout = Layout(stacked, columns["deliveries"])
        cycles = Cycles(*np.concatenate([cycles_of(plan) for plan in plans], axis=1))
        season = SeasonTotals(*layout.total(np.array(cycle_totals(layout.cycle_model, cycles))))
        return cls._results(models, plans, account(stacked, **columns, season=season))

    def _require_optimum(self, held: Plan) -> None:
        shortage_is_free = self.backlog_cost == 0 and self.impatience * self.lost_sale_cost == 0
        sales_are_free = self.unit_cost == 0 and (self.holding_cost == 0 or shortage_is_free)
        price_can_vanish = "price" not in held and not self.min_price
        self._require(
            not (self.price_curve == "isoelastic" and self.elasticity > 1 and sales_are_free and price_can_vanish),
            "When a sale costs nothing, a lower price always earns more on this curve; raise the {0} or set the {1}.",
            "unit_cost", "min_price",
        )  # fmt: skip

    def _checked(self, plan: Plan) -> Plan:
        checked = super()._checked(plan)
        times = checked.get("delivery_times") or checked.get("stockout_times")
        return {"deliveries": len(times), **checked} if times else checked

    def _completed(self, plan: Plan) -> Plan:
        if all(name in plan for name in _TIMES):
            return plan
        return best_plans(self, 1, _constraints(plan), plan["deliveries"])[0]

    def _conflicts(self, plan: Plan) -> Iterator[tuple[Numbers, str]]:
        if "price" in plan and self.price_curve == "isoelastic" and self.elasticity > 0:
            yield plan["price"] == 0, "On this curve demand has no limit at a price of 0, so the price must be above 0."
        lists = [plan[name] for name in _TIMES if name in plan]
        if not lists:
            return
        count = plan.get("deliveries", len(lists[0]))
        yield (
            not 1 <= count <= self.max_deliveries or any(len(times) != count for times in lists),
            "The times (delivery_times, stockout_times) need one entry for each of the deliveries, "
            f"from 1 to {self.max_deliveries}.",
        )
        in_turn = [time for cycle in zip(*lists, strict=True) for time in cycle]
        yield (
            any(later < earlier for earlier, later in pairwise([*in_turn, self.horizon * (1 + 1e-12)])),
            "Each delivery (delivery_times) must come before it sells out (stockout_times), that before the next "
            f"delivery, and all within the season, {self.horizon:g}.",
        )
        yield (
            "stockout_times" in plan and not math.isclose(in_turn[-1], self.horizon, rel_tol=1e-12),
            f"The last sell-out (stockout_times) must be the end of the season, {self.horizon:.15g}.",
        )

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        yield from super()._warnings(plan, metrics)
        if metrics["order_quantity"] == 0:
            yield "This plan orders nothing: no shopper buys."
            return
        if self.order_cost == 0 and plan["deliveries"] == self.max_deliveries:
            yield "Deliveries are free here, so the plan takes as many as you allow. Give them a cost for a real plan."
        elif plan["deliveries"] == self.max_deliveries > 1:
            yield "The plan takes the most deliveries that you allow; more may earn more."
        if curves.lost_sale_value(self, plan["price"]) < 0:
            yield "The price is so far below cost that a sale is better lost than made."
        elif metrics["lost_share"] > _MANY_LOST:
            yield f"Shelves stand empty for long: {percent(metrics['lost_share'])} of demand goes elsewhere."


def _constraints(held: Plan) -> Constraints:
    return Constraints(held.get("price"), held.get("delivery_times"), held.get("stockout_times"))
