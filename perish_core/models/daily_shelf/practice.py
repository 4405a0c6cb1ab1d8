"""Today's practice on the daily shelf."""

from perish_core.models.daily_shelf.model import DailyShelf
from perish_core.product import TODAYS_SERVICE, Product
from perish_core.story import Practice
from perish_core.units import count

_BELIEVABLE_SERVICE = 0.8  # below this, today's level contradicts today's sales


def practice(model: DailyShelf, product: Product) -> Practice:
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
