"""A shopkeeper's product in the terms of one order onto an empty shelf, with a day as the period."""

import math
from typing import TypeVar

from perish_core.models.freshness_tiers.parameters import FreshnessParameters
from perish_core.product import Product, rounded
from perish_core.story import Practice

M = TypeVar("M", bound=FreshnessParameters)


def from_product(cls: type[M], product: Product) -> M:
    """Return a `cls` that describes the product, with time in days. The shelf starts empty, and today's sticker sets
    the prices.
    """
    life, marked = product.shelf_life, product.sticker_days
    fresh, swing = product.value("fresh_share"), product.value("demand_sd")
    return cls(
        prices=(rounded(product.net_price * (1 - product.markdown)),) * marked + (product.net_price,) * (life - marked),
        stock=None,
        unit_cost=product.unit_cost,
        holding_cost=product.value("holding_cost"),
        disposal_cost=product.value("disposal_cost"),
        fresh_shortage_cost=0,
        flexible_shortage_cost=0,
        distribution="gamma",
        # The two kinds of shopper are independent here, so they share out the variance as well as the mean.
        fresh_mean=rounded(fresh * product.daily_sales),
        fresh_sd=rounded(math.sqrt(fresh) * swing),
        flexible_mean=rounded((1 - fresh) * product.daily_sales),
        flexible_sd=rounded(math.sqrt(1 - fresh) * swing),
    )


def practice(model: FreshnessParameters, product: Product) -> Practice:
    """One order onto an empty shelf has no counterpart in what a shop does today."""
    return Practice(None, ("demand_sd", "fresh_share"))
