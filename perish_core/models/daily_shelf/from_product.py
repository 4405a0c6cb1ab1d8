"""A shopkeeper's product in the daily shelf's terms."""

from typing import TYPE_CHECKING, TypeVar

from perish_core.models.daily_shelf.parameters import WEEK
from perish_core.product import TODAYS_SERVICE, Product
from perish_core.story import Practice
from perish_core.units import count

if TYPE_CHECKING:
    from perish_core.models.daily_shelf.model import DailyShelf

M = TypeVar("M", bound="DailyShelf")

_DEEPEST = 0.5
_BELIEVABLE_SERVICE = 0.8  # below this, today's level contradicts today's sales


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
    # With no trusted elasticity, today's sticker is neither praised nor blamed.
    held = sticker if product.sticker_days and not product.elasticity_reliable else {}
    rests_on = ("demand_sd", "fresh_share", "bargain_share", "lead_time")
    if product.delivery_gap is not None and product.delivery_gap > 1:
        reason = (
            f"This order level needs a delivery every day, and yours come {product.units.every(product.delivery_gap)}. "
            "Used with those it would run out, so it is not compared with today; the other questions use your gap."
        )
        return Practice(None, rests_on, held, no_comparison=reason)
    level = product.order_level
    if level is None:
        level = model.level_for_service(TODAYS_SERVICE, sticker["markdown"], product.sticker_days)
    today = model.evaluate(order_up_to=level, **sticker)
    if today.metrics["fill_rate"] < _BELIEVABLE_SERVICE:
        reason = (
            f"An order level of {level:,} would sell only about {count(today.metrics['units_sold'])} a day, not your "
            f"{count(product.daily_sales)}, so no gain is shown. The level counts stock on hand and on order together."
        )
        return Practice(None, rests_on, held, no_comparison=reason)
    return Practice(today, ("order_level", *rests_on), held)
