"""Starting points: made-up everyday products, then two settings from the literature."""

from perish_core.model import Preset
from perish_core.simulation.week import EVERY_DAY

# fmt: off
_PLAIN_SHELF = {
    "shelf_life": 2, "lead_time": 1, "case_size": 1, "weekday_factors": (1,) * 7, "max_markdown": 0,
    "markdown_elasticity": 0, "bargain_share": 0, "switch_rate": 0, "max_markdown_share": 0.25,
    "simulated_days": 40_000, "seed": 0, "sticker_window": 1, "usual_price": None, "price_elasticity": None,
    "order_cost": 0, "sticker_cost": 0, "delivery_days": EVERY_DAY, "shelf_space": None, "overflow_risk": 0,
    "worth_a_detail": 0.0004, "order_for_hunters": True, "largest_crowd": None, "shop_stickers": None}

PRESETS = {
    "cream-cakes": Preset("Cream cakes (illustrative)", {
        "distribution": "poisson", "demand_mean": 7, "demand_sd": 2.65, "fresh_share": 0.7, "markdown_elasticity": 1.6,
        "bargain_share": 0.6, "switch_rate": 1, "sticker_window": 0.5,
        "weekday_factors": (0.8, 0.8, 0.9, 1, 1.2, 1.4, 0.9),
        "price": 4.5, "usual_price": 4.5, "price_elasticity": 1.6, "unit_cost": 2.4, "disposal_cost": 0.05,
        "shortage_cost": 0.5, "holding_cost": 0.01, "sticker_cost": 0.03, "shelf_life": 2}),
    "ready-meals": Preset("Ready meals (illustrative)", {
        "weekday_factors": (0.85, 0.8, 0.85, 0.95, 1.2, 1.35, 1), "case_size": 4}),
    "sandwiches": Preset("Sandwiches (illustrative)", {
        "distribution": "poisson", "demand_mean": 6, "demand_sd": 2.45, "fresh_share": 0.4, "markdown_elasticity": 1.6,
        "bargain_share": 1, "switch_rate": 1, "sticker_window": 0.25, "weekday_factors": (1, 1, 1, 1, 1.2, 0.8, 0),
        "price": 3.5, "usual_price": 3.5, "price_elasticity": 1.6, "unit_cost": 1.9, "disposal_cost": 0.05,
        "shortage_cost": 0, "holding_cost": 0, "sticker_cost": 0.03, "shelf_life": 3, "case_size": 4,
        "delivery_days": ("mon", "wed", "fri")}),
    "bread": Preset("Sourdough loaves (illustrative)", {
        "demand_mean": 45, "demand_sd": 12, "fresh_share": 0.9, "markdown_elasticity": 1.8, "bargain_share": 0.35,
        "weekday_factors": (0.8, 0.8, 0.85, 0.9, 1.1, 1.5, 1.05), "price": 5.5, "unit_cost": 2.2,
        "disposal_cost": 0.05, "shortage_cost": 0.5, "holding_cost": 0, "shelf_life": 2, "lead_time": 0}),
    "milk": Preset("Fresh milk (illustrative)", {
        "demand_mean": 60, "demand_sd": 14, "fresh_share": 0.5, "markdown_elasticity": 0.8, "bargain_share": 0.1,
        "weekday_factors": (0.95, 0.9, 0.9, 0.95, 1.1, 1.25, 0.95), "price": 1.6, "unit_cost": 1.15,
        "disposal_cost": 0.05, "shortage_cost": 0.4, "holding_cost": 0.005, "shelf_life": 6, "lead_time": 2,
        "case_size": 12}),
    "paper-1": Preset("Setting of De Moor et al. 2022", _PLAIN_SHELF | {
        "distribution": "gamma", "demand_mean": 4, "demand_sd": 2, "fresh_share": 1, "price": 0, "unit_cost": 3,
        "disposal_cost": 7, "shortage_cost": 5, "holding_cost": 1}),
    "paper-2": Preset("Setting of Hendrix et al. 2019", _PLAIN_SHELF | {
        "distribution": "poisson", "demand_mean": 5, "demand_sd": 5**0.5, "fresh_share": 0, "price": 1,
        "unit_cost": 0.5, "disposal_cost": 0, "shortage_cost": 0, "holding_cost": 0}),
}
# fmt: on
