"""A shopkeeper's product in the daily shelf's terms."""

from typing import TypeVar

from perish_core.models.daily_shelf.parameters import ShelfParameters
from perish_core.product import Product
from perish_core.simulation.week import WEEK

M = TypeVar("M", bound=ShelfParameters)

_DEEPEST = 0.5


def from_product(cls: type[M], product: Product) -> M:
    deepest = _DEEPEST if product.elasticity_reliable else 0
    swing = product.value("demand_sd")
    return cls(
        price=product.price,
        unit_cost=product.unit_cost,
        holding_cost=product.value("holding_cost"),
        disposal_cost=product.value("disposal_cost"),
        shortage_cost=0,
        shelf_life=product.shelf_life,
        lead_time=int(product.value("lead_time")),
        case_size=product.case_size,
        # A negative binomial cannot be steadier than a Poisson; a rounded gamma can, but keeps its mean only in bulk.
        distribution="gamma"
        if 1 <= swing**2 < product.daily_sales and product.daily_sales >= 5
        else "negative_binomial",
        demand_mean=product.daily_sales,
        demand_sd=swing,
        weekday_factors=product.weekday_factors or (1,) * WEEK,
        fresh_share=product.value("fresh_share"),
        max_markdown=max(deepest, product.markdown),
        markdown_elasticity=product.elasticity,
        bargain_share=product.value("bargain_share"),
        switch_rate=1,
    )
