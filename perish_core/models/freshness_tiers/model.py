"""The `FreshnessTiers` class, which joins the model's parameters, objective and solver."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np

from perish_core.model import Account, Numbers, Plan
from perish_core.models.freshness_tiers import from_product, objective, solver
from perish_core.models.freshness_tiers.batch import ScenarioBatch, by_kind
from perish_core.models.freshness_tiers.parameters import DECISIONS, METRICS, PRESETS, PROFIT, FreshnessParameters
from perish_core.product import Product
from perish_core.result import Result


class FreshnessTiers(FreshnessParameters):
    """How much to order today, given the ageing stock on hand and prices by age? After Ishii (1993).

    Demand is random. Some shoppers take only the freshest stock (LIFO), and the others take the oldest (FIFO). Shoppers
    who find nothing today are lost sales, with a cost. Profit is that expected of this one order over its life.

    Decisions:
        order_quantity: The fresh stock that arrives today.

    The parameters are keyword arguments, each with a default. `FreshnessTiers.parameters` and
    docs/reference/parameters.md describe them, and docs/methods/freshness_tiers.md gives the equations. A value that is
    not valid raises ValueError. See `solve`, `evaluate` and `profits`.
    """

    name = "freshness_tiers"
    profit_quantity = PROFIT
    decisions = DECISIONS
    metrics = METRICS
    presets = PRESETS
    linear_in = ("unit_cost", "holding_cost", "disposal_cost", "fresh_shortage_cost", "flexible_shortage_cost")

    @classmethod
    def from_product(cls, product: Product) -> Self:
        return from_product.from_product(cls, product)

    @property
    def average_order(self) -> float:
        """Today's average demand, less the part of it that the stock on hand can serve."""
        order = self.fresh_mean + max(self.flexible_mean - sum(self.on_hand), 0.0)
        return float(round(order)) if self.in_whole_units else order

    def decision_range(self, name: str) -> tuple[float, float]:
        return 0.0, DECISIONS[name].high

    def view_range(self, name: str, best: Result) -> tuple[float, float]:
        return 0.0, 2 * max(best.decision[name], self.average_order) or 10.0

    def _account(self, order_quantity: Numbers) -> Account:
        shape = np.shape(order_quantity)
        orders = np.nan_to_num(np.reshape(order_quantity, (1, -1))).clip(*self.decision_range("order_quantity"))
        whole = objective.account(ScenarioBatch.of([self]), orders)
        return Account(*({name: values.reshape(shape) for name, values in part.items()} for part in whole))

    @classmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        results: dict[int, Result] = {}
        for positions in by_kind(models):
            alike = [models[position] for position in positions]
            batch = ScenarioBatch.of(alike)
            orders = np.full((len(alike), 1), held["order_quantity"]) if held else solver.best_orders(batch)
            columns = objective.account(batch, orders)
            account = Account(*({name: values[:, 0] for name, values in part.items()} for part in columns))
            results.update(zip(positions, cls._results(alike, {"order_quantity": orders[:, 0]}, account), strict=True))
        return [results[position] for position in range(len(models))]

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        if plan["order_quantity"] == 0:
            yield "This plan orders nothing."
        if self.in_whole_units and plan["order_quantity"] % 1:
            yield "Shoppers buy whole units here, so round this order before you place it."
