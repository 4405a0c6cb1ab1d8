"""A shopkeeper's product in the clearance model's terms, with a day as the period."""

from typing import TypeVar

from perish_core.models.clearance_shelf.parameters import ClearanceParameters
from perish_core.product import USUAL_MARKDOWN, Product, rounded
from perish_core.story import Practice

M = TypeVar("M", bound=ClearanceParameters)


def from_product(cls: type[M], product: Product) -> M:
    sales, display, elasticity = product.daily_sales, product.value("display_effect"), product.elasticity
    kept = 1 - (product.markdown or USUAL_MARKDOWN)
    hunters = product.value("bargain_share") * sales * (kept**-elasticity - 1)
    room = max(product.value("shelf_space"), sales)

    def scale(level: float, sold: float, price: float) -> float:
        """The α at which a shelf filled to this level sells this much in a day."""
        return rounded((level ** (1 - display) - (level - sold) ** (1 - display)) / (1 - display) * price**elasticity)

    model = cls(
        list_price=product.price,
        unit_cost=product.unit_cost,
        holding_cost=product.value("holding_cost"),
        order_cost=rounded(product.value("order_cost") / product.value("delivery_gap")),
        disposal_cost=product.value("disposal_cost"),
        shelf_life=product.shelf_life,
        main_scale=scale(sales, sales, product.price),
        main_display=display,
        main_elasticity=elasticity,
        clearance_scale=scale(hunters, hunters, kept * product.price),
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
    return model.replace(main_scale=scale(level, sales, product.price), shelf_space=room)


def practice(model: ClearanceParameters, product: Product) -> Practice:
    main_only = {"transfer_age": model.shelf_life}
    # Sales rise with the level, so bisection finds the one that sells today's units.
    low, high = 0.0, model.decision_range("order_up_to")[1]
    while high - low > 1e-6 * high:
        middle = (low + high) / 2
        sold = model.evaluate(order_up_to=middle, **main_only).metrics["units_sold"]
        low, high = (middle, high) if sold < product.daily_sales * (1 - 1e-4) else (low, middle)
    today = model.evaluate(order_up_to=high, **main_only)
    held = {} if product.elasticity_reliable else main_only
    return Practice(today, ("bargain_share", "display_effect", "shelf_space"), held)
