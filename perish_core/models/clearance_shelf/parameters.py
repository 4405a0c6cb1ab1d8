"""The parameters, decisions, metrics and presets of `ClearanceShelf`."""

from perish_core.declared import parameter
from perish_core.model import MARGIN, Model, Preset
from perish_core.quantity import LARGEST, SMALLEST, Quantity
from perish_core.units import (
    MONEY,
    MONEY_PER_TIME,
    MONEY_PER_UNIT,
    MONEY_PER_UNIT_TIME,
    SHARE,
    TIME,
    UNITS,
    UNITS_PER_TIME,
    Units,
)

LONGEST_LIFE = 730
MOST_STOCK = 1e200  # a strong display effect really does ask for such numbers; beyond this they overflow
_LARGEST_SCALE = 1e100  # a scale carries the price to the power of the elasticity


# fmt: off
class ClearanceParameters(Model):
    """The parameters of `ClearanceShelf` and their checks, which its objective and solver take as `model`."""

    list_price: float = parameter(
        4, "List price", MONEY, symbol="P₁", low=SMALLEST, slider=(0.5, 10), group="Demand",
        help="The price on the main shelf.")
    main_scale: float = parameter(
        100, "Main shelf demand", UNITS_PER_TIME, symbol="α₁", high=_LARGEST_SCALE, slider=(10, 250), group="Demand",
        help="What the main shelf would sell at a price of {money}1 with one unit on show.")
    main_display: float = parameter(
        0.25, "Pull of a full main shelf", symbol="β₁", high=1, below_high=True, slider=(0, 0.7), group="Demand",
        help="At 0.2, showing 10% more sells about 2% more. At 0 the size of the display does not matter.")
    main_elasticity: float = parameter(
        1.4, "Price response on the main shelf", symbol="γ₁", high=20, slider=(0, 3), group="Demand", advanced=True,
        help="At 1.4, a price 1% higher sells about 1.4% less.")
    clearance_scale: float = parameter(
        20, "Clearance shelf demand", UNITS_PER_TIME, symbol="α₂", high=_LARGEST_SCALE, slider=(0, 100),
        group="Demand", help="What the clearance shelf would sell at a price of {money}1 with one unit on show.")
    clearance_display: float = parameter(
        0.5, "Pull of a full clearance shelf", symbol="β₂", high=1, below_high=True, slider=(0, 0.7),
        group="Demand", advanced=True, help="At 0.5, showing 10% more sells about 5% more.")
    clearance_elasticity: float = parameter(
        1.8, "Price response on the clearance shelf", symbol="γ₂", high=20, slider=(0, 4), group="Demand",
        help="At 1.8, a price 1% lower sells about 1.8% more.")
    unit_cost: float = parameter(
        2.2, "Cost price", MONEY_PER_UNIT, symbol="Cp", slider=(0, 6), group="Costs",
        help="What you pay the supplier for one unit.")
    disposal_cost: float = parameter(
        0.1, "Cost of throwing away", MONEY_PER_UNIT, symbol="Cw", low=-LARGEST, slider=(-1, 2), group="Costs",
        help="Make it negative if expired stock fetches something.")
    holding_cost: float = parameter(
        0.05, "Storage cost", MONEY_PER_UNIT_TIME, symbol="Ch", slider=(0, 0.5), group="Costs", advanced=True,
        help="Cooling, space and money tied up, on either shelf.")
    order_cost: float = parameter(
        8, "Cost of a delivery", MONEY, symbol="C₀", slider=(0, 50), group="Costs", advanced=True,
        help="One delivery comes every {time}, so this lowers profit but changes no decision.")
    shelf_life: int = parameter(
        7, "Shelf life", TIME, symbol="M", low=1, high=LONGEST_LIFE, slider=(1, 21), group="Limits",
        help="The age at which a unit is thrown away, on whichever shelf it is.")
    shelf_space: float | None = parameter(
        None, "Room on the main shelf", UNITS, low=SMALLEST, slider=(10, 300), group="Limits",
        help="The most that the main shelf holds. Without it, a strong pull asks for an enormous display.")
    max_clearance_ratio: float = parameter(
        1, "Highest clearance price, against the list price", SHARE, high=100, slider=(0.1, 1), group="Limits",
        advanced=True, help="At 80%, the clearance shelf is always at least 20% off.")
    # fmt: on

    def _check(self) -> None:
        self._require(
            self.disposal_cost >= 0 or -self.disposal_cost < self.unit_cost,
            "Expired stock must fetch less than it cost: the {0} is too far below zero for the {1}.",
            "disposal_cost", "unit_cost",
        )  # fmt: skip


DECISIONS = {
    "order_up_to": Quantity("Fill the main shelf to", UNITS, "The level after each delivery.", "S₁", high=MOST_STOCK),
    "transfer_age": Quantity(
        "Move to clearance at age",
        TIME,
        "At the full shelf life nothing is moved: there is only the main shelf.",
        "m₁",
        low=1,
        high=LONGEST_LIFE,
        kind="whole",
    ),
    "clearance_price": Quantity(
        "Clearance price", MONEY, "Not needed with the main shelf only.", "P₂", high=100 * LARGEST, optional=True
    ),
}

PROFIT = Quantity("Profit", MONEY_PER_TIME)

METRICS = {
    "order_quantity": Quantity("Order", UNITS_PER_TIME, symbol="Q"),
    "units_sold": Quantity("Sold", UNITS_PER_TIME),
    "units_wasted": Quantity("Wasted", UNITS_PER_TIME),
    "units_transferred": Quantity("Moved to clearance", UNITS_PER_TIME, symbol="W₁"),
    "clearance_sold": Quantity("Sold from clearance", UNITS_PER_TIME),
    "clearance_stock": Quantity("On the clearance shelf", UNITS, "Just after stock is moved to it.", "S₂"),
    "margin": MARGIN,
}

# fmt: off
PRESETS = {
    "yoghurt": Preset("Yoghurt tubs (illustrative)", {"shelf_space": 180, "max_clearance_ratio": 0.8}),
    "ready-meals": Preset("Ready meals (illustrative)", {
        "list_price": 7.5, "main_scale": 110, "main_display": 0.35, "main_elasticity": 1.3, "clearance_scale": 60,
        "clearance_display": 0.35, "clearance_elasticity": 2, "unit_cost": 4, "disposal_cost": 0.25,
        "holding_cost": 0.12, "order_cost": 12, "shelf_life": 5, "shelf_space": 120, "max_clearance_ratio": 0.75}),
    "paper-1": Preset("Paper's example", {
        "list_price": 20, "main_scale": 500, "main_display": 0.5, "main_elasticity": 1.4, "clearance_scale": 400,
        "clearance_display": 0.5, "clearance_elasticity": 1.5, "unit_cost": 10, "disposal_cost": 1,
        "holding_cost": 0.5, "order_cost": 5, "shelf_life": 7, "shelf_space": None, "max_clearance_ratio": 1,
    }, Units(time_unit="period")),
}
# fmt: on
