"""A shopkeeper's product in the daily shelf's terms."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

from perish_core.models.daily_shelf.parameters import ShelfParameters
from perish_core.models.daily_shelf.today import Today, fit_today
from perish_core.product import Product, rounded
from perish_core.simulation.week import WEEK

_DEEPEST = 0.5
_WORTH_A_DETAIL = 0.005
_OVERFLOW_RISK = 0.002  # about one delivery a year


class Fitted(NamedTuple):
    values: dict[str, Any]  # the parameters of the daily shelf
    today: Today | None  # None if the product gives neither waste nor an order level


@lru_cache(maxsize=64)
def fitted(cls: type[ShelfParameters], product: Product) -> Fitted:
    """With the mean shoppers of the shops that fit today's figures, or as stated where today is not known."""
    values = as_stated(product)
    if product.waste_share is None and product.order_level is None:
        return Fitted(values, None)
    today = fit_today(cls(**values).shop, product)
    demand = max(today.mean_of("mean"), cls.parameters["demand_mean"].low)
    shoppers = {
        "demand_mean": rounded(demand),
        "demand_sd": rounded(math.sqrt(demand * today.mean_of("dispersion"))),
        "fresh_share": round(today.mean_of("fresh_share"), 2),
        "bargain_share": round(today.mean_of("bargain_share"), 2),
    }
    return Fitted(values | shoppers, today)


def as_stated(product: Product) -> dict[str, Any]:
    # The product's sales are per open day, and the shelf's demand per day of the whole week.
    open_share, swing = len(product.open_days) / WEEK, product.value("demand_sd")
    # A negative binomial cannot be steadier than a Poisson; a rounded gamma can, but keeps its mean only in bulk.
    is_steady = 1 <= swing**2 < product.daily_sales and product.daily_sales >= 5
    lead_time = int(product.value("lead_time"))
    return {
        "price": product.net_price,
        "usual_price": product.net_price,
        "price_elasticity": product.elasticity if product.elasticity_reliable else None,
        "unit_cost": product.unit_cost,
        "holding_cost": product.value("holding_cost"),
        "disposal_cost": product.value("disposal_cost"),
        "sticker_cost": product.value("sticker_cost"),
        "order_cost": product.order_cost or 0,
        "shortage_cost": 0,
        "shelf_life": product.shelf_life,
        "lead_time": lead_time,
        "case_size": product.case_size,
        "delivery_days": product.deliveries,
        "shelf_space": product.shelf_space,
        "overflow_risk": _OVERFLOW_RISK if product.shelf_space and lead_time else 0,
        "distribution": "gamma" if is_steady else "negative_binomial",
        "demand_mean": product.daily_sales * open_share,
        "demand_sd": swing if open_share == 1 else rounded(swing * math.sqrt(open_share)),
        "weekday_factors": product.week,
        "fresh_share": product.value("fresh_share"),
        "max_markdown": max(_DEEPEST, product.markdown, *product.sticker_sizes) if product.takes_sticker_advice else 0,
        "order_for_hunters": False,  # the bargain hunters are an assumption, so no order rests on them
        "worth_a_detail": _WORTH_A_DETAIL,
        "sticker_window": product.sticker_window,
        "shop_stickers": product.shop_stickers,
        "largest_crowd": product.largest_crowd,
        "markdown_elasticity": product.sticker_response,
        "bargain_share": product.value("bargain_share"),
        "switch_rate": 1,
    }
