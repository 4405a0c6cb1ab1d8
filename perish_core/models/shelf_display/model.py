"""The `ShelfDisplay` class, which joins the model's parameters, objective and solver."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

from perish_core.model import Account, Numbers, Plan
from perish_core.models.shelf_display import from_product, objective, solver
from perish_core.models.shelf_display.parameters import DECISIONS, METRICS, PRESETS, PROFIT, DisplayParameters
from perish_core.product import Product
from perish_core.result import Result
from perish_core.units import number


class ShelfDisplay(DisplayParameters):
    """What price, how full a display, and how often to restock? After Dharma, Lin and Lee (2019).

    Demand is known. It falls with the price and with age, and rises with the stock on show. What does not fit on the
    shelf waits in a back room, and what is left at the next delivery is cleared. Profit is per time unit.

    Decisions:
        price: The one selling price.
        ending_stock: The units left on the shelf when the next delivery comes.
        cycle_length: The time between deliveries, at most the shelf life.

    The parameters are keyword arguments, each with a default. `ShelfDisplay.parameters` and
    docs/reference/parameters.md describe them, and docs/methods/shelf_display.md gives the equations. A value that is
    not valid raises ValueError. See `solve`, `evaluate` and `profits`.
    """

    name = "shelf_display"
    profit_quantity = PROFIT
    decisions = DECISIONS
    metrics = METRICS
    presets = PRESETS

    @classmethod
    def from_product(cls, product: Product) -> Self:
        return from_product.from_product(cls, product)

    def decision_range(self, name: str) -> tuple[float, float]:
        if name == "price":
            low, high = self.price_range(self.market_size / self.price_slope)
            return float(low), float(high)
        return 0.0, self.shelf_space if name == "ending_stock" else self.shelf_life

    def view_range(self, name: str, best: Result) -> tuple[float, float]:
        low, high = self.decision_range(name)
        if name == "price":
            # Prices below cost would only stretch the picture downwards.
            cheapest = min(self.unit_cost, best.decision[name])
            return max(low, cheapest) if cheapest < high else low, high
        if name == "ending_stock":
            return low, min(high, best.metrics["order_quantity"] or high)
        return best.decision[name] / 4, min(high, 3 * best.decision[name])

    def _account(self, price: Numbers, ending_stock: Numbers, cycle_length: Numbers) -> Account:
        return objective.account(self, price, ending_stock, cycle_length)

    @classmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        stacked = cls.stack(models)
        plans = solver.best_plans(stacked, len(models), held)
        return cls._results(models, plans, stacked._account(**plans))

    def _conflicts(self, plan: Plan) -> Iterator[tuple[Numbers, str]]:
        if "cycle_length" in plan:
            yield plan["cycle_length"] <= 0, "The gap between deliveries (cycle_length) must be above 0."

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        yield from super()._warnings(plan, metrics)
        ordered = metrics["order_quantity"]
        if ordered == 0:
            yield "This plan orders nothing."
        elif metrics["units_sold"] == 0:
            yield "This plan sells nothing: no shopper pays this price."
        elif ordered < self.shelf_space * (1 - 1e-9):
            yield f"A delivery does not fill the shelf, which could be smaller: room for {number(ordered)} would do."
