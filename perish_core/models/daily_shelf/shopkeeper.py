"""A shopkeeper's product in the daily shelf's terms."""

from typing import TYPE_CHECKING, TypeVar

from perish_core.models.daily_shelf.parameters import WEEK
from perish_core.product import TODAYS_SERVICE, Product
from perish_core.story import Practice

if TYPE_CHECKING:
    from perish_core.models.daily_shelf.model import DailyShelf

M = TypeVar("M", bound="DailyShelf")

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


def practice(model: "DailyShelf", product: Product) -> Practice:
    sticker = {"markdown": product.markdown if product.sticker_days else 0.0, "markdown_days": product.sticker_days}
    level = product.order_level
    if level is None:
        level = model.level_for_service(TODAYS_SERVICE, sticker["markdown"], product.sticker_days)
    rests_on = ("order_level", "demand_sd", "fresh_share", "bargain_share", "lead_time")
    # With no trusted elasticity, today's sticker is neither praised nor blamed.
    held = sticker if product.sticker_days and not product.elasticity_reliable else {}
    return Practice(model.evaluate(order_up_to=level, **sticker), rests_on, held)
