"""Price as a what-if: profit at other prices with the shop rule found afresh, and the plain break-even."""

from dataclasses import dataclass

import numpy as np

from perish_core.model import Array
from perish_core.models.daily_shelf import DailyShelf
from perish_core.models.daily_shelf.rules import shop_rule
from perish_core.planning.advice import Advice
from perish_core.product import Product
from perish_core.progress import Progress, no_progress
from perish_core.simulation.week import WEEK

_STEPS = np.array([-1, -0.5, 0, 0.5, 1])  # of the product's price range
_GUESS_WITHIN = 0.5  # a typed price sensitivity may well be off by half
TEST_STEP = 0.05


@dataclass(frozen=True)
class PriceCurve:
    """Profit per week at each shelf price: at the product's price sensitivity, and at both ends of its interval."""

    prices: Array
    likely: Array
    if_insensitive: Array
    if_sensitive: Array

    @property
    def direction_to_test(self) -> int:
        """1 or −1 if the first step that way gains over the whole interval, else 0."""
        today = len(self.prices) // 2
        curves = np.array([self.likely, self.if_insensitive, self.if_sensitive])
        return next((way for way in (1, -1) if (curves[:, today + way] > curves[:, today]).all()), 0)


def break_even(product: Product, change: float) -> float | None:
    """The change in units sold at which this change of price leaves (price − cost) × units as it is.

    None if there is no margin before or after it.
    """
    margin = product.net_price - product.unit_cost
    after = margin + change * product.net_price
    return margin / after - 1 if margin > 0 and after > 0 else None


def elasticity_interval(product: Product) -> tuple[float, float]:
    """A fitted interval if there is one that holds the estimate, else half as much either way."""
    low, high, own = product.elasticity_low, product.elasticity_high, product.elasticity
    if low is not None and high is not None and low <= own <= high:
        return low, min(high, DailyShelf.parameters["price_elasticity"].high)
    return own * (1 - _GUESS_WITHIN), own * (1 + _GUESS_WITHIN)


def price_curve(advice: Advice, progress: Progress = no_progress) -> PriceCurve:
    """For a product whose price sensitivity is reliable. At today's price every curve has the advice's own profit."""
    product, factors = advice.product, 1 + advice.product.price_range * _STEPS
    elasticities = product.elasticity, *elasticity_interval(product)
    profits = np.full((len(elasticities), len(factors)), advice.rule.result.profit)
    for done, (row, column) in enumerate(np.ndindex(profits.shape)):
        progress(done / profits.size)
        if factors[column] != 1:
            model = advice.model.replace(price=product.net_price * factors[column], price_elasticity=elasticities[row])
            start = advice.rule.settings.scaled(model.price_effect, model.case_size)
            rule = shop_rule(model, start if any(day.most for day in start.days) else None)
            profits[row, column] = max(rule.result.profit, 0)  # a price that loses money is not stocked
    return PriceCurve(product.price * factors, *WEEK * profits)
