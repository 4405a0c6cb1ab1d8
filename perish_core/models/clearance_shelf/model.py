"""The `ClearanceShelf` class, which joins the model's parameters, objective and solver."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np

from perish_core.model import Account, Array, Numbers, Plan, vetted
from perish_core.models.clearance_shelf import from_product, objective, solver
from perish_core.models.clearance_shelf.parameters import (
    DECISIONS,
    METRICS,
    MOST_STOCK,
    PRESETS,
    PROFIT,
    ClearanceParameters,
)
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.result import Result
from perish_core.units import count

_LARGE_DISPLAY = 10_000  # units
_IMPLAUSIBLE = 100  # as the lift that a display gives to sales, or as the periods of sales that it holds


class ClearanceShelf(ClearanceParameters):
    """Does a clearance shelf pay, and at what age and price? After Lee, Oh and Hwang (2008).

    The main shelf is refilled to a base-stock level each period. Shoppers take the freshest (LIFO), and a fuller shelf
    sells more. Ageing stock moves to a clearance shelf until it expires. Profit is per period, in the steady state.

    Decisions:
        order_up_to: The main shelf's base-stock level.
        transfer_age: The age, in whole periods, at which stock moves. At `shelf_life` there is no clearance shelf.
        clearance_price: The price there; not needed without a clearance shelf.

    The parameters are keyword arguments, each with a default. `ClearanceShelf.parameters` and
    docs/reference/parameters.md describe them, and docs/methods/clearance_shelf.md gives the equations. A value that is
    not valid raises ValueError. See `solve`, `evaluate` and `profits`.
    """

    name = "clearance_shelf"
    profit_quantity = PROFIT
    decisions = DECISIONS
    metrics = METRICS
    presets = PRESETS

    @classmethod
    def from_product(cls, product: Product) -> Self:
        return from_product.from_product(cls, product)

    def solve_main_only(self, **held: float) -> Result:
        """Return the best plan without a clearance shelf. `held` may fix `order_up_to`.

        Raises:
            ValueError: As for `solve`.
        """
        return self.solve(**held | {"transfer_age": self.shelf_life})

    def solve_two_shelves(self, **held: float) -> Result:
        """Return the best plan that moves stock before it expires, even if the main shelf alone would earn more.

        `held` may fix `order_up_to` or `clearance_price`.

        Raises:
            ValueError: The shelf life is one period, or as for `solve`.
        """
        self._require(self.shelf_life > 1, "A clearance shelf needs a {0} of at least 2.", "shelf_life")
        checked = self._checked(held | {"transfer_age": None})

        def best() -> Result:
            plans = solver.best_plans(self, 1, checked, must_open=True)
            return self.evaluate(**{name: values[0] for name, values in plans.items()})

        return vetted(best)

    def profit_by_age(self, **held: float) -> Array:
        """Return the best profit for each transfer age from 1 to the shelf life, which stands for the main shelf alone.

        An age at which profit rises without limit gives NaN. `held` may fix `order_up_to` or `clearance_price`.

        Raises:
            ValueError: A held decision is unknown or not allowed.
        """
        checked = self._checked(held | {"transfer_age": None})
        with np.errstate(all="ignore"):
            by_age = solver.plans_by_age(self, 1, checked, range(1, self.shelf_life + 1))
        return np.where(by_age.level <= MOST_STOCK / 2, by_age.earned - self.order_cost, np.nan)[:, 0]

    def decision_range(self, name: str) -> tuple[float, float]:
        if name == "transfer_age":
            return 1, self.shelf_life
        return 0.0, (self.shelf_space or MOST_STOCK) if name == "order_up_to" else objective.highest_price(self)

    def view_range(self, name: str, best: Result) -> tuple[float, float]:
        low, high = self.decision_range(name)
        if name != "order_up_to":
            return low, high
        return low, min(high, 2 * best.decision[name] or self.shelf_space or 100.0)

    def _account(self, order_up_to: Numbers, transfer_age: Numbers, clearance_price: Numbers = np.nan) -> Account:
        return objective.account(self, order_up_to, transfer_age, clearance_price)

    @classmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        stacked = cls.stack(models)
        plans = solver.best_plans(stacked, len(models), held)
        return cls._results(models, plans, stacked._account(**plans))

    def _checked(self, plan: Plan) -> Plan:
        checked = super()._checked({**plan, "clearance_price": None})
        if checked.get("transfer_age") != self.shelf_life:
            return super()._checked(plan)
        # With no clearance shelf the price is not checked against its limit. It is kept because another scenario of
        # the batch may have a longer shelf life, and so use it.
        price = DECISIONS["clearance_price"].parse("clearance_price", plan.get("clearance_price"))
        return checked if price is None else {**checked, "clearance_price": price}

    def _completed(self, plan: Plan) -> Plan:
        if plan["transfer_age"] < self.shelf_life and "clearance_price" not in plan:
            raise InputError(
                f"The plan also needs clearance_price, unless transfer_age is the shelf life, {self.shelf_life}.",
                "clearance_price",
            )
        return plan

    def _result(self, plan: Plan, account: Account | None = None) -> Result:
        if plan["transfer_age"] == self.shelf_life:
            plan = {name: value for name, value in plan.items() if name != "clearance_price"}
        return super()._result(plan, account)

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        level = plan["order_up_to"]
        if metrics["order_quantity"] == 0:
            yield "This plan orders nothing."
        lift = max(level**self.main_display, metrics["clearance_stock"] ** self.clearance_display)
        is_far_fetched = lift > _IMPLAUSIBLE or level > _IMPLAUSIBLE * metrics["units_sold"]
        if self.shelf_space is None and level > _LARGE_DISPLAY and is_far_fetched:
            yield (
                f"This plan puts {count(level)} units on show, trusting that a fuller shelf always sells more. "
                "Set the room on the main shelf (shelf_space) to keep it real."
            )
        if metrics["units_transferred"] > 0 and plan["clearance_price"] > self.list_price:
            yield "The clearance price is above the list price, so it is no discount."
