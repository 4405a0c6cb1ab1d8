"""A shopkeeper's product in the markdown model's terms."""

from typing import TypeVar

import numpy as np

from perish_core.models.markdown_timing.objective import phases
from perish_core.models.markdown_timing.parameters import MarkdownParameters
from perish_core.product import USUAL_MARKDOWN, Product, rounded
from perish_core.story import Practice

M = TypeVar("M", bound=MarkdownParameters)

_GENTLE_POWER = 0.5


def from_product(cls: type[M], product: Product) -> M:
    """Return a `cls` that describes the product, with time in days. Demand is scaled so that today's plan sells today's
    units.
    """
    gap = product.value("delivery_gap")
    can_mark_down = product.elasticity_reliable or product.markdown
    model = cls(
        **product.demand_line(),
        decay=rounded(product.value("age_effect") / product.shelf_life),
        discount=product.markdown or USUAL_MARKDOWN,
        boost_power=0,
        boost_time=gap,
        unit_cost=product.unit_cost,
        holding_cost=product.value("holding_cost"),
        order_cost=product.value("order_cost"),
        min_cycle=min(gap, 1),
        max_cycle=product.shelf_life,
        earliest_markdown=gap / 2 if can_mark_down else product.shelf_life,
    )
    if product.markdown and product.markdown_lift is not None:
        model = _with_lift(model, product, product.markdown_lift)
    sales = model.evaluate(**_todays_plan(product)).metrics["sales_rate"]
    return model.replace(**product.demand_line(product.daily_sales / sales))


def practice(model: MarkdownParameters, product: Product) -> Practice:
    """Return today's plan in this model, the assumptions that its gain rests on, and what the advice must hold."""
    today = _todays_plan(product)
    held = {} if product.elasticity_reliable or not product.markdown else today
    return Practice(model.evaluate(**today), ("order_cost", "age_effect", "delivery_gap"), held)


def _todays_plan(product: Product) -> dict[str, float]:
    """Only leftovers get a sticker, so its share of the cycle is taken as a quarter of its share of the shelf life."""
    gap = product.value("delivery_gap")
    marked = min(product.markdown_days / product.shelf_life, 1) / 4 if product.markdown else 0
    return {"price": product.net_price, "markdown_time": gap * (1 - marked), "cycle_length": gap}


def _with_lift(model: M, product: Product, lift: float) -> M:
    """The model with its boost set so that today's sticker lifts sales by the share `lift`."""
    _, markdown_time, gap = _todays_plan(product).values()
    with np.errstate(all="ignore"):
        plain = phases(model, markdown_time, gap)[1].exposure
        boosted = phases(model.replace(boost_power=_GENTLE_POWER), markdown_time, gap)[1].exposure
    needed = (1 + lift) / (1 + product.elasticity * product.markdown)
    boost_time = rounded(float(gap * (boosted / plain / needed) ** (1 / _GENTLE_POWER)))
    # The boost grows with age, so a cycle longer than today's would promise a lift that nobody has seen.
    return model.replace(boost_power=_GENTLE_POWER, boost_time=boost_time, max_cycle=gap)
