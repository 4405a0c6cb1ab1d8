"""The `MarkdownTiming` class, which joins the model's parameters, objective and solver."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np

from perish_core.model import Account, Numbers, Plan, vetted
from perish_core.models.markdown_timing import from_product, objective, solver
from perish_core.models.markdown_timing.parameters import DECISIONS, METRICS, PRESETS, PROFIT, MarkdownParameters
from perish_core.product import Product
from perish_core.result import Result

_TOKEN_SHARE = 0.02  # if a smaller share of units sells at the list price, the result has a warning


class MarkdownTiming(MarkdownParameters):
    """What price, when to mark down, and how often to reorder? After Zabihi and Khakzar Bafraei.

    Demand is known, falls with the price and fades as stock ages. A markdown of a given depth boosts it. Each delivery
    sells out as the next arrives, so there is no waste and there are no lost sales. Profit is per time unit.

    Decisions:
        price: The list price.
        markdown_time: The age at which stock is marked down. At `cycle_length` there is no markdown.
        cycle_length: The time between deliveries.

    The parameters are keyword arguments, each with a default. `MarkdownTiming.parameters` and
    docs/reference/parameters.md describe them, and docs/methods/markdown_timing.md gives the equations. A value that is
    not valid raises ValueError. See `solve`, `evaluate` and `profits`.
    """

    name = "markdown_timing"
    profit_quantity = PROFIT
    decisions = DECISIONS
    metrics = METRICS
    presets = PRESETS

    @classmethod
    def from_product(cls, product: Product) -> Self:
        return from_product.from_product(cls, product)

    def solve_without_markdown(self, **held: float) -> Result:
        """Return the best plan that never marks down. `held` may fix `price` or `cycle_length`.

        Raises:
            ValueError: As for `solve`.
        """
        checked = self._checked(held | {"markdown_time": None})

        def best() -> Result:
            plans = solver.best_without_markdown(self, 1, checked)[0]
            return self.evaluate(**{name: float(values[0]) for name, values in plans.items()})

        return vetted(best)

    def decision_range(self, name: str) -> tuple[float, float]:
        if name == "price":
            low, high = self.price_range(self.market_size / self.price_slope)
            return float(low), float(high)
        return (self.min_cycle if name == "cycle_length" else 0.0), self.max_cycle

    def view_range(self, name: str, best: Result) -> tuple[float, float]:
        low, high = self.decision_range(name)
        if name == "markdown_time":
            return low, best.decision["cycle_length"]
        return low, min(high, 4 * best.decision[name]) if name == "cycle_length" else high

    def _account(self, price: Numbers, markdown_time: Numbers, cycle_length: Numbers) -> Account:
        return objective.account(self, price, markdown_time, cycle_length)

    @classmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        stacked = cls.stack(models)
        plans = solver.best_plans(stacked, len(models), held)
        return cls._results(models, plans, stacked._account(**plans))

    def _conflicts(self, plan: Plan) -> Iterator[tuple[Numbers, str]]:
        if "markdown_time" not in plan:
            return
        markdown_time = plan["markdown_time"]
        yield (
            markdown_time > plan.get("cycle_length", self.max_cycle) * (1 + 1e-12),
            "The markdown (markdown_time) cannot come after the next delivery (cycle_length).",
        )
        if self.earliest_markdown is not None:
            yield (
                markdown_time < np.minimum(self.earliest_markdown, plan.get("cycle_length", self.min_cycle)),
                f"The markdown (markdown_time) cannot come before earliest_markdown, {self.earliest_markdown:g}.",
            )

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        yield from super()._warnings(plan, metrics)
        if metrics["units_sold"] <= 1e-12 * self.market_size * min(plan["cycle_length"], 1 / (self.decay or 1e-300)):
            yield "This plan orders nothing: no shopper pays this price."
        elif metrics["markdown_share"] > 1 - _TOKEN_SHARE:
            yield (
                "Hardly anybody pays the list price, so this is a lower price in disguise. "
                "Set an earliest markdown and a highest price to keep the list price real."
            )
