"""Two illustrative seasons, and the paper's two examples."""

from perish_core.model import Preset
from perish_core.units import Units

# fmt: off
_PAPER = {
    "horizon": 4, "spoilage_rate": 0.08, "order_cost": 250, "unit_cost": 200, "holding_cost": 40, "backlog_cost": 80,
    "lost_sale_cost": 120, "max_price": 1000, "max_deliveries": 365,
    # The examples use these only once another curve is chosen; they suit its scale.
    "price_slope": 0.5, "elasticity": 2, "price_decay": 0.0025, "peak_time": 2, "peak_width": 1,
}

PRESETS = {
    "asparagus": Preset("Asparagus season (illustrative)", {"min_price": 3, "max_price": 6.5, "max_deliveries": 42}),
    "apples": Preset("Autumn apples (illustrative)", {
        "horizon": 90, "market_size": 260, "price_slope": 45, "trend": "exponential", "trend_rate": -0.015,
        "patience_curve": "exponential", "impatience": 0.3, "spoilage_rate": 0.015, "unit_cost": 1.4,
        "order_cost": 90, "holding_cost": 0.01, "backlog_cost": 0.05, "lost_sale_cost": 0.3,
        "min_price": 2, "max_price": 5, "max_deliveries": 26}),
    "paper-1": Preset("Paper's Example 1", _PAPER | {
        "price_curve": "linear", "market_size": 500, "trend": "exponential", "trend_rate": -0.98,
        "patience_curve": "reciprocal", "impatience": 10}, Units(time_unit="period")),
    "paper-2": Preset("Paper's Example 2", _PAPER | {
        "price_curve": "isoelastic", "market_size": 3_000_000, "trend": "linear", "trend_rate": 0.15,
        "patience_curve": "exponential", "impatience": 0.2}, Units(time_unit="period")),
}
# fmt: on
