"""A shopkeeper's product on an evening with too much left."""

from typing import Any

from perish_core.models.closing_time.parameters import MOST_STOCK
from perish_core.product import USUAL_MARKDOWN, Product, rounded

# All four are assumptions. No measured lift for an expiry sticker stands behind the share of bargain hunters.
TRADING_HOURS = 12
STICKER_HOURS = 3
BARGAIN_SHARE = 1
_SURPLUS = 2  # times what would still sell; it stands in for the count until one is entered
_DEEPEST = 0.75


def closing_values(product: Product) -> dict[str, Any]:
    """The parameters of `ClosingTime` for this product. Without a trusted elasticity, no sticker is allowed."""
    sales_per_hour = rounded(product.daily_sales / TRADING_HOURS)
    is_known = product.bargain_share is not None or (product.markdown and product.markdown_lift is not None)
    return {
        "stock": min(max(round(_SURPLUS * sales_per_hour * STICKER_HOURS), 1), MOST_STOCK),
        "hours_left": STICKER_HOURS,
        "sales_per_hour": sales_per_hour,
        "price": product.price,
        "unit_cost": product.unit_cost,
        "disposal_cost": product.value("disposal_cost"),
        "fresher_stock": "plenty" if product.shelf_life > 1 else "none",
        "fresh_share": product.value("fresh_share"),
        "bargain_share": product.value("bargain_share") if is_known else BARGAIN_SHARE,
        "markdown_elasticity": product.elasticity,
        "usual_markdown": max(product.markdown or USUAL_MARKDOWN, 0.01),
        "max_markdown": max(_DEEPEST, product.markdown) if product.elasticity_reliable else 0,
        "sticker_cost": rounded(0.005 * product.price),  # a share of the price, so that it suits any currency
    }
