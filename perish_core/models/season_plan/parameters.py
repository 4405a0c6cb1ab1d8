"""The parameters, decisions and metrics of `SeasonPlan`."""

from typing import Literal

from perish_core.declared import parameter
from perish_core.model import MARGIN
from perish_core.models.pricing import PricingModel
from perish_core.quantity import SMALLEST, Quantity
from perish_core.units import MONEY, MONEY_PER_UNIT, MONEY_PER_UNIT_TIME, PER_TIME, SHARE, TIME, UNITS, UNITS_PER_TIME

MOST_DELIVERIES = 1000
HIGHEST_PRICE = 1e21  # stands in for no limit, where demand never ends
PER_SEASON = "units per season"


# fmt: off
class SeasonParameters(PricingModel):
    """The parameters of `SeasonPlan` and their checks, which its objective and solver take as `model`."""

    horizon: float = parameter(
        42, "Length of the season", TIME, symbol="H", low=SMALLEST, high=1e9, slider=(7, 180), group="Demand",
        help="It starts with no stock and ends with none.")
    price_curve: Literal["linear", "isoelastic", "exponential"] = parameter(
        "linear", "How sales fall with the price", symbol="A(p)", group="Demand", advanced=True,
        choices={"linear": "In a straight line", "isoelastic": "By a steady share for each 1%",
                 "exponential": "By a steady share for each step in price"},
        help="The shape of the demand curve.")
    market_size: float = parameter(
        150, "Size of the market", UNITS_PER_TIME, symbol="a", low=SMALLEST, high=1e30, slider=(20, 400),
        group="Demand",
        help="Demand at a price of zero (of 1, if sales fall by a share for each 1%), at the season's start or peak.")
    price_slope: float = parameter(
        20, "Sales lost per {money}1 on the price", UNITS_PER_TIME, low=SMALLEST, slider=(2, 50), group="Demand",
        only_when=("price_curve", ("linear",)), help="How fast sales fall as the price rises.")
    elasticity: float = parameter(
        1.8, "Price sensitivity", high=20, slider=(1.1, 4), group="Demand", only_when=("price_curve", ("isoelastic",)),
        help="The elasticity: at 2, a price 1% higher sells 2% less.")
    price_decay: float = parameter(
        0.35, "Fall in sales with the price", "per {money}1", low=1e-12, high=1e9, slider=(0.05, 1.5), group="Demand",
        only_when=("price_curve", ("exponential",)), help="At 0.35, each {money}1 more takes about 30% off sales.")
    trend: Literal["exponential", "linear", "peak"] = parameter(
        "peak", "Shape of the season", symbol="g(t)", group="Demand",
        choices={"exponential": "Grows or fades by a share", "linear": "Rises or falls in a line", "peak": "A peak"},
        help="How demand changes as the season goes on.")
    trend_rate: float = parameter(
        -0.02, "Growth in demand", PER_TIME, low=-1e9, high=1e9, slider=(-0.1, 0.1), group="Demand",
        only_when=("trend", ("exponential", "linear")), help="At −0.02, demand falls by 2% a {time}; 0 is flat.")
    peak_time: float = parameter(
        18, "Busiest time", TIME, low=-1e9, high=1e9, slider=(0, 90), group="Demand", only_when=("trend", ("peak",)),
        help="Counted from the start of the season.")
    peak_width: float = parameter(
        10, "Width of the peak", TIME, low=SMALLEST, high=1e9, slider=(2, 45), group="Demand",
        only_when=("trend", ("peak",)), help="This long before or after the peak, demand is 60% of its highest.")
    patience_curve: Literal["reciprocal", "exponential"] = parameter(
        "reciprocal", "How patience runs out", symbol="β(x)", group="Demand", advanced=True,
        choices={"reciprocal": "Some wait a long time", "exponential": "Hardly any wait long"},
        help="How the share of shoppers who wait for a delivery falls with the wait.")
    impatience: float = parameter(
        0.8, "Impatience of shoppers", PER_TIME, symbol="δ", high=1e9, slider=(0, 5), group="Demand",
        help="At 0 all wait for the next delivery. At 1, half or more leave rather than wait a {time}.")
    spoilage_rate: float = parameter(
        0.05, "Spoilage", PER_TIME, symbol="θ", high=1e9, slider=(0, 0.4), group="Costs",
        help="At 0.05, about 5% of the stock goes off each {time}.")
    unit_cost: float = parameter(
        2, "Cost price", MONEY_PER_UNIT, symbol="c", slider=(0, 6), group="Costs",
        help="What you pay the supplier for one unit.")
    order_cost: float = parameter(
        45, "Cost of a delivery", MONEY, symbol="K", slider=(0, 200), group="Costs",
        help="Transport and handling, whatever the size of the order.")
    holding_cost: float = parameter(
        0.03, "Storage cost", MONEY_PER_UNIT_TIME, symbol="h", slider=(0, 0.5), group="Costs", advanced=True,
        help="Cooling, space and money tied up.")
    backlog_cost: float = parameter(
        0.2, "Cost of keeping a shopper waiting", MONEY_PER_UNIT_TIME, symbol="b", slider=(0, 2), group="Costs",
        advanced=True, help="Goodwill or compensation for each unit promised from the next delivery.")
    lost_sale_cost: float = parameter(
        0.5, "Cost of a shopper who leaves", MONEY_PER_UNIT, symbol="l", slider=(0, 5), group="Costs", advanced=True,
        help="Goodwill lost, on top of the margin that you miss.")
    max_deliveries: int = parameter(
        365, "Most deliveries", low=1, high=MOST_DELIVERIES, slider=(1, 365), group="Limits", advanced=True,
        help="How many times the supplier can come in the season.")
    # fmt: on

    def _check(self) -> None:
        super()._check()
        self._require(
            self.price_curve != "isoelastic" or self.elasticity > 1 or self.max_price is not None,
            "With the {0} at 1 or less a higher price always earns more, so set the {1}.", "elasticity", "max_price",
        )  # fmt: skip
        self._require(
            self.spoilage_rate * self.horizon <= 1e4,
            "The {0} times the {1} must be at most 10,000.", "spoilage_rate", "horizon",
        )  # fmt: skip
        self._check_trend()

    def _check_trend(self) -> None:
        growth = self.trend_rate * self.horizon
        if self.trend == "linear":
            message = "Demand must stay above zero, so the {0} times the {1} must be above −1."
            self._require(growth > -1, message, "trend_rate", "horizon")
        elif self.trend == "exponential":
            message = "The {0} times the {1} must be from −10,000 to 200."
            self._require(-1e4 <= growth <= 200, message, "trend_rate", "horizon")
        else:
            message = "The {0} must be at least a ten-thousandth of the {1}."
            self._require(self.peak_width >= 1e-4 * self.horizon, message, "peak_width", "horizon")
            outside = max(-self.peak_time, self.peak_time - self.horizon)
            message = "The season would have no demand: the {0} must lie within 20 times the {1} of it."
            self._require(outside <= 20 * self.peak_width, message, "peak_time", "peak_width")


def _times(label: str, meaning: str, symbol: str) -> Quantity:
    return Quantity(label, TIME, meaning, symbol, kind="numbers", optional=True, max_length=MOST_DELIVERIES)


DECISIONS = {
    "price": Quantity("Price", MONEY, "One price for the whole season.", "p", high=HIGHEST_PRICE),
    "deliveries": Quantity(
        "Deliveries", help="How many come in the season.", symbol="n", low=1, high=MOST_DELIVERIES, kind="whole"
    ),
    "delivery_times": _times("Delivery times", "When each delivery comes. Left out, the best times are used.", "tᵢ"),
    "stockout_times": _times("Sell-out times", "When each delivery runs out; the last is the season's end.", "sᵢ"),
}

PROFIT = Quantity("Profit", "{money} per season")

METRICS = {
    "order_quantity": Quantity("Ordered", PER_SEASON, "All deliveries together."),
    "units_sold": Quantity("Sold", PER_SEASON),
    "units_wasted": Quantity("Wasted", PER_SEASON, "Gone off in stock."),
    "units_backlogged": Quantity("Sold after a wait", PER_SEASON, "Promised from the next delivery."),
    "units_lost": Quantity("Sales lost", PER_SEASON, "Wanted by shoppers who would not wait."),
    "lost_share": Quantity("Demand lost", SHARE),
    "mean_order": Quantity("Average delivery", UNITS),
    "margin": MARGIN,
}
