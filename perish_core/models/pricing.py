"""Optional limits on the list price, for the models that choose one."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from perish_core.declared import parameter
from perish_core.model import Model, Numbers, Plan
from perish_core.units import MONEY


class PricingModel(Model):
    """A model whose price may be limited by the parameters `min_price` and `max_price`."""

    min_price: float | None = parameter(
        None, "Lowest price", MONEY, slider=(0, 10), group="Limits", advanced=True,
        help="Keeps the advice near prices that you have tried.",
    )  # fmt: skip
    max_price: float | None = parameter(
        None, "Highest price", MONEY, above_low=True, slider=(0.1, 10), group="Limits", advanced=True,
        help="Keeps the advice near prices that you have tried.",
    )  # fmt: skip

    def price_range(self, ceiling: Numbers) -> tuple[Numbers, Numbers]:
        """Return the lowest and highest allowed price, given the `ceiling` at which demand ends."""
        high = ceiling if self.max_price is None else np.minimum(self.max_price, ceiling)
        return np.minimum(0.0 if self.min_price is None else self.min_price, high), high

    def _check(self) -> None:
        in_order = self.min_price is None or self.max_price is None or self.min_price <= self.max_price
        self._require(in_order, "The {0} must not be above the {1}.", "min_price", "max_price")

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        if self.min_price == self.max_price:
            return
        for limit, word in ((self.min_price, "lowest"), (self.max_price, "highest")):
            if limit and math.isclose(plan["price"], limit, rel_tol=1e-9):
                yield f"The price is at the {word} that you allow; a wider limit may earn more."
        if self.min_price and plan["price"] < self.min_price * (1 - 1e-9):
            yield "Nobody buys at the lowest price that you allow, so the price stops where demand ends."
