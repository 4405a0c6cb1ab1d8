"""A product as its shopkeeper knows it. What they leave out is assumed, cautiously and in the open."""

from perish_core.product.illustrations import STARTING_POINTS
from perish_core.product.product import ASSUMED_LEAD_TIME, LARGEST_CROWD, USUAL_MARKDOWN, Product, rounded
from perish_core.product.sensitivity import elasticity_from_lift, lift_from_elasticity

__all__ = [
    "ASSUMED_LEAD_TIME",
    "LARGEST_CROWD",
    "STARTING_POINTS",
    "USUAL_MARKDOWN",
    "Product",
    "elasticity_from_lift",
    "lift_from_elasticity",
    "rounded",
]
