"""A shopkeeper's product on an evening with too much left."""

from typing import Any

from perish_core.models.closing_time.parameters import MOST_STOCK
from perish_core.product import USUAL_MARKDOWN, Product, rounded

_SURPLUS = 2  # times what would still sell; it stands in for the count until one is entered
_DEEPEST = 0.75


def closing_values(product: Product) -> dict[str, Any]:
    """The parameters of `ClosingTime` on an average open day. Amounts include tax, as on the shelf."""
    sales_per_hour = rounded(product.daily_sales / product.trading_hours)
    hours, taxed = product.sticker_window * product.trading_hours, 1 + product.tax_rate
    return {
        "stock": min(max(round(_SURPLUS * sales_per_hour * hours), 1), MOST_STOCK),
        "hours_left": hours,
        "sales_per_hour": sales_per_hour,
        "price": product.price,
        "unit_cost": rounded(taxed * product.unit_cost),
        "disposal_cost": rounded(taxed * product.value("disposal_cost")),
        "sticker_cost": rounded(taxed * product.value("sticker_cost")),
        "fresher_stock": "plenty" if product.shelf_life > 1 else "none",
        "fresh_share": product.value("fresh_share"),
        "bargain_share": product.value("bargain_share"),
        "sold_of_ten": product.sold_of_ten if product.bargain_share is None else None,
        "markdown_elasticity": product.sticker_response,
        "largest_crowd": product.largest_crowd,
        "shop_stickers": product.shop_stickers,
        "usual_markdown": max(product.markdown or USUAL_MARKDOWN, 0.01),
        "max_markdown": max(_DEEPEST, product.markdown, *product.sticker_sizes) if product.takes_sticker_advice else 0,
    }
