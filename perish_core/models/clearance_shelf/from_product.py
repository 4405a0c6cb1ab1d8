"""A shopkeeper's product in the clearance model's terms, with a day as the period."""

from typing import TypeVar

import scipy  # loads scipy.optimize only when it is first used

from perish_core.models.clearance_shelf.parameters import ClearanceParameters
from perish_core.product import USUAL_MARKDOWN, Product, rounded
from perish_core.story import Practice

M = TypeVar("M", bound=ClearanceParameters)

_SALES_SLACK = 1e-4  # the scales are rounded, so sales may level off just below the product's

_SMALL_CROWD = 0.1


def from_product(cls: type[M], product: Product) -> M:
    """Return a `cls` that describes the product, with time in days. Its best level for the main shelf alone sells
    today's units.
    """
    sales, display, elasticity = product.daily_sales, product.value("display_effect"), product.elasticity
    kept = 1 - (product.markdown or USUAL_MARKDOWN)
    # A reduced shelf stands all day, so it starts with a smaller crowd than an evening's sticker does.
    bargain_sales = (
        (product.value("bargain_share") if product.knows_bargain_hunters else _SMALL_CROWD)
        * sales
        * (kept**-elasticity - 1)
    )
    room = max(product.value("shelf_space"), sales)

    def scale(level: float, sold: float, price: float) -> float:
        """The α at which a shelf filled to this level sells this much in a day."""
        return rounded((level ** (1 - display) - (level - sold) ** (1 - display)) / (1 - display) * price**elasticity)

    model = cls(
        list_price=product.net_price,
        unit_cost=product.unit_cost,
        holding_cost=product.value("holding_cost"),
        order_cost=rounded(product.value("order_cost") / product.value("delivery_gap")),
        disposal_cost=product.value("disposal_cost"),
        shelf_life=product.shelf_life,
        main_scale=scale(sales, sales, product.net_price),
        main_display=display,
        main_elasticity=elasticity,
        clearance_scale=scale(bargain_sales, bargain_sales, kept * product.net_price),
        clearance_display=display,
        clearance_elasticity=elasticity,
        max_clearance_ratio=rounded(kept),
        shelf_space=min(1000 * room, 1e12),
    )
    # Today's level is taken to be the best one for the main shelf alone, so that the assumed pull of a full shelf
    # creates no gain. That level is a fixed multiple of sales, whatever the scale.
    alone = model.solve(transfer_age=model.shelf_life)
    multiple = alone.decision["order_up_to"] / alone.metrics["units_sold"] if alone.metrics["units_sold"] else 1
    level = min(max(multiple, 1) * sales, room)
    return model.replace(main_scale=scale(level, sales, product.net_price), shelf_space=room)


def practice(model: ClearanceParameters, product: Product) -> Practice:
    """Return today's practice: the main shelf alone, at the level that sells today's units (by Brent's method)."""
    main_only = {"transfer_age": model.shelf_life}
    wanted = product.daily_sales * (1 - _SALES_SLACK)

    def excess_sales(level: float) -> float:
        return model.evaluate(order_up_to=level, **main_only).metrics["units_sold"] - wanted

    # Sales rise with the level, so there is one root, unless even a full shelf sells too little.
    level = model.decision_range("order_up_to")[1]
    if excess_sales(level) > 0:
        level = scipy.optimize.brentq(excess_sales, 0, level, xtol=1e-9 * wanted)
    today = model.evaluate(order_up_to=level, **main_only)
    held = {} if product.elasticity_reliable else main_only
    return Practice(today, ("bargain_share", "display_effect", "shelf_space"), held)
