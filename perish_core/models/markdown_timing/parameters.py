"""The parameters, decisions, metrics and presets of `MarkdownTiming`."""

import math

from perish_core.declared import parameter
from perish_core.model import MARGIN, Preset
from perish_core.models.pricing import PricingModel
from perish_core.quantity import SMALLEST, Quantity
from perish_core.units import (
    MONEY,
    MONEY_PER_TIME,
    MONEY_PER_UNIT,
    MONEY_PER_UNIT_TIME,
    PER_TIME,
    SHARE,
    TIME,
    UNITS_PER_TIME,
    Units,
)

_LARGEST_BOOST = 1e100


# fmt: off
class MarkdownParameters(PricingModel):
    """The parameters of `MarkdownTiming` and their checks, which its objective and solver take as `model`."""

    market_size: float = parameter(
        120, "Demand if it were free", UNITS_PER_TIME, symbol="a", low=SMALLEST, slider=(10, 300), group="Demand",
        help="What fresh stock would sell at a price of zero. With the next input it draws the demand line.")
    price_slope: float = parameter(
        22, "Sales lost per {money}1 on the price", UNITS_PER_TIME, symbol="b", low=SMALLEST, slider=(1, 60),
        group="Demand", help="How fast sales fall as the price rises.")
    decay: float = parameter(
        0.4, "Fall in demand with age", PER_TIME, symbol="λ", high=1e9, slider=(0, 1.5), group="Demand",
        help="At 0.4, each {time} of age takes about a third off demand.")
    discount: float = parameter(
        0.3, "Markdown", SHARE, symbol="α", above_low=True, high=1, below_high=True, slider=(0.05, 0.7),
        group="Demand", help="What the sticker takes off the price. It is an input here, never optimised.")
    boost_power: float = parameter(
        1, "Pull of the sticker", symbol="β", high=50, slider=(0, 4), group="Demand", advanced=True,
        help="Extra demand that a sticker draws as stock ages. At 0 only the lower price counts.")
    boost_time: float = parameter(
        1.4, "Age at which the sticker starts to pull", TIME, symbol="τ", low=SMALLEST, high=1e9, slider=(0.25, 7),
        group="Demand", advanced=True, help="Before this age a sticker puts shoppers off; after it, it draws them.")
    unit_cost: float = parameter(
        1.2, "Cost price", MONEY_PER_UNIT, symbol="c", slider=(0, 5), group="Costs",
        help="What you pay the supplier for one unit.")
    order_cost: float = parameter(
        45, "Cost of a delivery", MONEY, symbol="A", slider=(0, 150), group="Costs",
        help="Transport and handling, whatever the size of the order.")
    holding_cost: float = parameter(
        0.03, "Storage cost", MONEY_PER_UNIT_TIME, symbol="h", slider=(0, 0.5), group="Costs", advanced=True,
        help="Cooling, space and money tied up.")
    min_cycle: float = parameter(
        2, "Shortest gap between deliveries", TIME, low=SMALLEST, high=1e9, slider=(0.25, 7), group="Limits",
        help="How often the supplier can come.")
    max_cycle: float = parameter(
        7, "Shelf life", TIME, low=SMALLEST, high=1e9, slider=(1, 14), group="Limits",
        help="The longest that one delivery may stay on sale.")
    earliest_markdown: float | None = parameter(
        None, "Earliest markdown", TIME, high=1e9, slider=(0, 7), group="Limits", advanced=True,
        help="Stock sells at the list price for at least this long, so that the list price is a real one.")
    # fmt: on

    def _check(self) -> None:
        super()._check()
        self._require(self.min_cycle <= self.max_cycle, "The {0} must not be above the {1}.", "min_cycle", "max_cycle")
        self._require(
            self.boost_power * math.log(self.max_cycle / self.boost_time) <= math.log(_LARGEST_BOOST),
            "The {0} is too strong to compute over the {1}; lower it or raise the {2}.",
            "boost_power", "max_cycle", "boost_time",
        )  # fmt: skip


DECISIONS = {
    "price": Quantity("List price", MONEY, "The price before the markdown.", "p", high=1e21),
    "markdown_time": Quantity("Mark down after", TIME, "At the full gap between deliveries there is none.", "t₁"),
    "cycle_length": Quantity("Gap between deliveries", TIME, "Each delivery sells out as the next arrives.", "T"),
}

PROFIT = Quantity("Profit", MONEY_PER_TIME)

METRICS = {
    "order_quantity": Quantity("Order", "units per delivery", symbol="Q"),
    "units_sold": Quantity("Sold", "units per delivery"),
    "units_wasted": Quantity("Wasted", "units per delivery", "Demand is known here, so all that is ordered sells."),
    "sales_rate": Quantity("Sold", UNITS_PER_TIME),
    "markdown_share": Quantity("Sold marked down", SHARE),
    "markdown_price": Quantity("Marked-down price", MONEY),
    "margin": MARGIN,
}

_PAPER = {"decay": 0.98, "boost_power": 3, "boost_time": 1, "discount": 0.3, "order_cost": 250}
_PAPER |= {"min_cycle": 1, "max_cycle": 10}

# fmt: off
PRESETS = {
    "salad": Preset("Bagged salad (illustrative)", {"earliest_markdown": 0.5, "min_price": 2, "max_price": 4.8}),
    "flowers": Preset("Cut flowers (illustrative)", {
        "market_size": 45, "price_slope": 2, "decay": 0.3, "discount": 0.25, "boost_power": 0.8, "boost_time": 1.7,
        "unit_cost": 5, "order_cost": 80, "holding_cost": 0.1, "min_cycle": 2, "max_cycle": 8,
        "earliest_markdown": 1, "min_price": 9, "max_price": 19}),
    "paper-1": Preset("Paper's Example 1", _PAPER | {
        "market_size": 500, "price_slope": 0.5, "unit_cost": 200, "holding_cost": 40}, Units(time_unit="period")),
    "paper-2": Preset("Paper's Example 2", _PAPER | {
        "market_size": 200, "price_slope": 3, "unit_cost": 20, "holding_cost": 1}, Units(time_unit="period")),
}
# fmt: on
