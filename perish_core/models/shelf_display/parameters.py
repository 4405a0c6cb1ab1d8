"""The parameters, decisions, metrics and presets of `ShelfDisplay`."""

from typing import Literal

from perish_core.declared import parameter
from perish_core.model import MARGIN, Preset
from perish_core.models.pricing import PricingModel
from perish_core.quantity import LARGEST, SMALLEST, Quantity
from perish_core.units import (
    MONEY,
    MONEY_PER_TIME,
    MONEY_PER_UNIT,
    MONEY_PER_UNIT_TIME,
    TIME,
    UNITS,
    UNITS_PER_TIME,
    Units,
)

_PER_DELIVERY = "units per delivery"


# fmt: off
class DisplayParameters(PricingModel):
    """The parameters of `ShelfDisplay` and their checks, which its objective and solver take as `model`."""

    market_size: float = parameter(
        48, "Demand if it were free", UNITS_PER_TIME, symbol="β₀", low=SMALLEST, slider=(10, 120), group="Demand",
        help="What fresh stock would sell at a price of zero with one unit on show. A fuller display multiplies it.")
    price_slope: float = parameter(
        8, "Sales lost per {money}1 on the price", UNITS_PER_TIME, symbol="β₁", low=SMALLEST, slider=(1, 20),
        group="Demand", help="How fast sales fall as the price rises, with one unit on show.")
    display_effect: float = parameter(
        0.25, "Pull of a full display", symbol="γ", high=1, below_high=True, slider=(0, 0.8), group="Demand",
        help="At 0.25, twice the stock on show sells 19% more. At 0 the display does not matter.")
    freshness_effect: float = parameter(
        0.6, "How much freshness matters", symbol="n", high=50, slider=(0, 3), group="Demand",
        help="At 1, demand falls evenly to nothing over the shelf life; below 1 it holds up longer; at 0 age is "
        "ignored.")
    unit_cost: float = parameter(
        1.8, "Cost price", MONEY_PER_UNIT, symbol="c", slider=(1, 5), group="Costs",
        help="What you pay the supplier for one unit.")
    salvage_price: float = parameter(
        0.6, "Clearance price of leftovers", MONEY_PER_UNIT, symbol="s", low=-LARGEST, slider=(-1, 1.7), group="Costs",
        help="What a leftover unit fetches when the next delivery comes. Negative if you pay to be rid of it.")
    order_cost: float = parameter(
        30, "Cost of a delivery", MONEY, symbol="o", slider=(0, 150), group="Costs",
        help="Transport and handling, whatever the size of the order.")
    holding_cost: float = parameter(
        0.03, "Storage cost", MONEY_PER_UNIT_TIME, symbol="h", slider=(0, 0.5), group="Costs", advanced=True,
        help="Cooling, space and money tied up, on the shelf and in the back room alike.")
    holding_rule: Literal["exact", "trapezoid"] = parameter(
        "exact", "How storage is counted", group="Costs", advanced=True,
        choices={"exact": "Exactly", "trapezoid": "As in the paper, by a straight line"},
        help="The paper counts storage as if the display emptied at an even pace, which overstates it a little.")
    shelf_life: float = parameter(
        5, "Shelf life", TIME, symbol="E", low=SMALLEST, high=1e9, slider=(1, 14), group="Limits",
        help="The age at which stock can no longer be sold.")
    shelf_space: float = parameter(
        40, "Shelf space", UNITS, symbol="W", low=SMALLEST, slider=(5, 200), group="Limits",
        help="How many units the display holds. The rest of a delivery waits in the back room.")
    # fmt: on

    def _check(self) -> None:
        super()._check()
        at_a_loss = self.salvage_price < self.unit_cost
        self._require(at_a_loss, "The {0} must be below the {1}.", "salvage_price", "unit_cost")


DECISIONS = {
    "price": Quantity("Price", MONEY, "The same from one delivery to the next.", "p", high=1e21),
    "ending_stock": Quantity("Left at the next delivery", UNITS, "It keeps the display full, then is cleared.", "Z"),
    "cycle_length": Quantity("Gap between deliveries", TIME, "At most the shelf life.", "T", above_low=True),
}

PROFIT = Quantity("Profit", MONEY_PER_TIME)

METRICS = {
    "order_quantity": Quantity("Order", _PER_DELIVERY, symbol="Q"),
    "units_sold": Quantity("Sold", _PER_DELIVERY),
    "units_wasted": Quantity("Left over", _PER_DELIVERY, "Cleared at the clearance price."),
    "sales_rate": Quantity("Sold", UNITS_PER_TIME),
    "waste_rate": Quantity("Left over", UNITS_PER_TIME, "Cleared at the clearance price."),
    "back_room_time": Quantity("Back room empty after", TIME, "The display is full until then.", "t₁"),
    "margin": MARGIN,
}

# fmt: off
PRESETS = {
    "strawberries": Preset("Punnets of strawberries (illustrative)", {"min_price": 2.5, "max_price": 5.5}),
    "roses": Preset("Bunches of roses (illustrative)", {
        "market_size": 14, "price_slope": 0.7, "display_effect": 0.35, "freshness_effect": 0.8, "unit_cost": 6,
        "salvage_price": 1.5, "order_cost": 60, "holding_cost": 0.1, "shelf_life": 8, "shelf_space": 24,
        "min_price": 9, "max_price": 18}),
    "paper-1": Preset("Paper's Example 1", {
        "market_size": 2000, "price_slope": 50, "display_effect": 0.5, "freshness_effect": 1, "unit_cost": 20,
        "salvage_price": 10, "order_cost": 20, "holding_cost": 5, "holding_rule": "trapezoid", "shelf_life": 0.04,
        "shelf_space": 20, "min_price": None, "max_price": None}, Units(time_unit="year")),
}
# fmt: on
