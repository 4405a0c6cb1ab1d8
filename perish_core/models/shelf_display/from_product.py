"""A shopkeeper's product in the display model's terms."""

from typing import TypeVar

from perish_core.models.shelf_display.parameters import DisplayParameters
from perish_core.product import Product
from perish_core.story import Practice

M = TypeVar("M", bound=DisplayParameters)


def from_product(cls: type[M], product: Product) -> M:
    """Return a `cls` that describes the product, with time in days.

    Demand is rescaled by fixed-point iteration, for up to 50 rounds, until today's plan sells today's units to within
    10⁻⁴.
    """
    model = cls(
        **product.demand_line(),
        display_effect=product.value("display_effect"),
        freshness_effect=product.value("age_effect"),
        shelf_life=product.shelf_life,
        shelf_space=product.value("shelf_space"),
        unit_cost=product.unit_cost,
        holding_cost=product.value("holding_cost"),
        order_cost=product.value("order_cost"),
        salvage_price=-product.value("disposal_cost"),
        holding_rule="exact",
    )
    # Sales grow with the scale of demand to a power from 1 to 1/(1 − γ), so this step never overshoots.
    scale = 1.0
    for _ in range(50):
        shortfall = product.daily_sales / model.evaluate(**_todays_plan(product)).metrics["sales_rate"]
        if abs(shortfall - 1) < 1e-4:
            break
        scale *= shortfall ** (1 - model.display_effect)
        model = model.replace(**product.demand_line(scale))
    return model


def practice(model: DisplayParameters, product: Product) -> Practice:
    """Return today's practice: today's price and gap between deliveries, with nothing left over."""
    rests_on = ("order_cost", "age_effect", "display_effect", "shelf_space")
    return Practice(model.evaluate(**_todays_plan(product)), rests_on)


def _todays_plan(product: Product) -> dict[str, float]:
    return {"price": product.net_price, "ending_stock": 0.0, "cycle_length": product.value("delivery_gap")}
