"""A shopkeeper's product in the season model's terms: about four flat weeks."""

import math
from typing import TypeVar

import numpy as np

from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.product import Product, rounded
from perish_core.story import Practice

M = TypeVar("M", bound=SeasonParameters)

_DAYS = 28
_IMPATIENCE = 50  # per day: half of the shoppers have gone elsewhere within twenty minutes


def from_product(cls: type[M], product: Product) -> M:
    """Return a `cls` that describes the product, with time in days. Hardly any shopper waits for a delivery."""
    deliveries = _todays_deliveries(product)
    horizon = rounded(deliveries * product.value("delivery_gap"))
    return cls(
        **product.demand_line(),
        price_curve="linear",
        horizon=horizon,
        trend="exponential",
        trend_rate=0,
        patience_curve="exponential",
        impatience=_IMPATIENCE,
        spoilage_rate=rounded(product.value("age_effect") / product.shelf_life),
        order_cost=product.value("order_cost"),
        unit_cost=product.unit_cost,
        holding_cost=product.value("holding_cost"),
        backlog_cost=0,
        lost_sale_cost=0,
        max_deliveries=min(2 * max(deliveries, math.ceil(horizon)), 365),
    )


def practice(model: SeasonParameters, product: Product) -> Practice:
    """Return today's practice: today's price, and evenly spaced deliveries with no shortages."""
    deliveries = _todays_deliveries(product)
    times = np.linspace(0, model.horizon, deliveries + 1).tolist()
    today = model.evaluate(
        price=product.net_price, deliveries=deliveries, delivery_times=times[:-1], stockout_times=times[1:]
    )
    # Stock decays gradually in this model and has no last day, so the shelf life has to be enforced from outside.
    fewest = math.ceil(model.horizon / product.shelf_life - 1e-3)
    held = {"deliveries": fewest} if model.solve().decision["deliveries"] < fewest else {}
    return Practice(today, ("order_cost", "age_effect", "delivery_gap"), held, model.horizon)


def _todays_deliveries(product: Product) -> int:
    return max(4, round(_DAYS / max(product.value("delivery_gap"), 0.5)))
