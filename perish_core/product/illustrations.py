"""Made-up products to start from."""

from collections.abc import Mapping
from typing import Any

from perish_core.product.sensitivity import elasticity_from_lift
from perish_core.simulation.week import EVERY_DAY

_BUT_SUNDAY = EVERY_DAY[:6]


def _illustration(
    name: str, price: float, cost: float, sales: float, life: int, lift: float, **more: Any
) -> dict[str, Any]:
    facts = {"price": price, "unit_cost": cost, "daily_sales": sales, "shelf_life": life}
    return {"name": f"{name} (illustrative)", **facts, "elasticity": round(elasticity_from_lift(lift), 4), **more}


# fmt: off
# One for each kind of shop, by the name that the page gives it.
SHOPS: Mapping[str, Mapping[str, Any]] = {
    "grocer": _illustration(
        "Bagged salad", 3.0, 1.4, 14, 3, 0.2, case_size=6, delivery_days=("mon", "wed", "fri", "sat"), lead_time=1),
    "bakery": _illustration(
        "Sourdough loaves", 5.5, 1.9, 45, 1, 0.18, open_days=EVERY_DAY[1:], lead_time=0, waste_share=0.18,
        weekday_factors=(1, 1, 1, 1, 1.2, 1.8, 1.2), opening_hour=7, closing_hour=15),
    "cafe": _illustration(
        "Sandwiches", 4.2, 2.1, 16, 2, 0.2, case_size=4, open_days=_BUT_SUNDAY, delivery_days=("mon", "wed", "fri"),
        lead_time=0, orders_at_closing=True, opening_hour=8, closing_hour=16),
    "butcher": _illustration(
        "Chicken breasts", 6.5, 4.2, 18, 3, 0.22, open_days=_BUT_SUNDAY, delivery_days=_BUT_SUNDAY, lead_time=0,
        orders_at_closing=True, waste_share=0.07, weekday_factors=(0.8, 0.8, 0.9, 1, 1.3, 1.5, 1), closing_hour=18),
    "dairy": _illustration(
        "Fresh milk", 1.6, 1.2, 90, 8, 0.08, case_size=12, delivery_days=("tue", "thu", "sat"), lead_time=1,
        shelf_space=420, opening_hour=7, closing_hour=22),
    "florist": _illustration(
        "Tulip bunches", 12.0, 5.5, 9, 5, 0.18, case_size=5, open_days=_BUT_SUNDAY, delivery_days=("mon", "thu"),
        lead_time=2, weekday_factors=(0.7, 0.7, 0.8, 1, 1.4, 1.6, 1), opening_hour=9, closing_hour=18),
}
# fmt: on

# Links and programs may also name these, which have five facts and no days.
STARTING_POINTS: Mapping[str, Mapping[str, Any]] = {
    **SHOPS,
    "bread": _illustration("Bread", 3.2, 1.1, 60, 2, 0.18),
    "milk": _illustration("Milk", 1.6, 1.05, 120, 8, 0.3),
    "salad": _illustration("Bagged salad", 3.0, 1.4, 25, 4, 0.2),
    "strawberries": _illustration("Strawberries", 4.5, 2.5, 35, 3, 0.28),
    "fish": _illustration("Fresh fish", 12.0, 6.5, 14, 2, 0.24),
    "flowers": _illustration("Cut flowers", 15.0, 6.0, 9, 5, 0.18),
}
