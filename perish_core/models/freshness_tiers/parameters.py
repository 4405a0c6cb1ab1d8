"""The parameters, decisions, metrics and presets of `FreshnessTiers`."""

from itertools import pairwise
from typing import Literal

from perish_core.declared import parameter
from perish_core.model import MARGIN, Model, Preset
from perish_core.quantity import LARGEST, InputError, Quantity
from perish_core.units import MONEY, MONEY_PER_UNIT, UNITS, UNITS_PER_TIME, Units

LONGEST_LIFE = 400
_COST_RATIO = 1e6
_WHOLE = ("poisson", "negative_binomial")
_WITH_SPREAD = ("distribution", ("gamma", "lognormal", "negative_binomial"))
_DISTRIBUTIONS = {
    "gamma": "Any amount (gamma)",
    "lognormal": "Any amount, with rare rushes (lognormal)",
    "poisson": "Whole units, by chance alone (Poisson)",
    "negative_binomial": "Whole units, more erratic (negative binomial)",
}


# fmt: off
class FreshnessParameters(Model):
    """The parameters of `FreshnessTiers` and their checks, which its objective and solver take as `model`."""

    prices: tuple[float, ...] = parameter(
        (1.2, 2.2, 3.6), "Prices by age, oldest first", MONEY, symbol="R₁…Rₘ", max_length=LONGEST_LIFE, slider=(0, 10),
        group="Demand", help="One for each {time} of shelf life, ending with the price of fresh stock.")
    stock: tuple[float, ...] | None = parameter(
        None, "Stock on hand, oldest first", UNITS, symbol="x₁…xₘ₋₁", max_length=LONGEST_LIFE - 1, slider=(0, 100),
        group="Demand", help="One entry for each price but the last. Left out, the shelf is empty.")
    fresh_mean: float = parameter(
        40, "Demand for fresh stock only", UNITS_PER_TIME, symbol="H", slider=(0, 120), group="Demand",
        help="Today's average from shoppers who take nothing but the newest.")
    fresh_sd: float = parameter(
        10, "Spread of that fresh-only demand", UNITS_PER_TIME, slider=(0, 40), group="Demand", only_when=_WITH_SPREAD,
        help="Its standard deviation: on about two {time}s in three, demand is this close to its average.")
    flexible_mean: float = parameter(
        18, "Demand for stock of any age", UNITS_PER_TIME, symbol="L", slider=(0, 80), group="Demand",
        help="The average from flexible shoppers, who take the oldest because it is cheapest.")
    flexible_sd: float = parameter(
        6, "Spread of that flexible demand", UNITS_PER_TIME, slider=(0, 30), group="Demand", only_when=_WITH_SPREAD,
        help="Its standard deviation: on about two {time}s in three, demand is this close to its average.")
    distribution: Literal["gamma", "lognormal", "poisson", "negative_binomial"] = parameter(
        "gamma", "Shape of demand", choices=_DISTRIBUTIONS, group="Demand", advanced=True,
        help="With whole units the order is whole too, and the spread is never less than chance alone gives.")
    unit_cost: float = parameter(
        1.9, "Cost price", MONEY_PER_UNIT, symbol="c", slider=(0, 6), group="Costs",
        help="What you pay the supplier for one unit.")
    disposal_cost: float = parameter(
        0.1, "Cost of throwing away", MONEY_PER_UNIT, symbol="θ", low=-LARGEST, slider=(-1, 2), group="Costs",
        help="Make it negative if expired stock fetches something.")
    holding_cost: float = parameter(
        0.05, "Storage cost", MONEY_PER_UNIT, symbol="h", slider=(0, 1), group="Costs", advanced=True,
        help="Charged once, on all that is still in stock when this {time} ends.")
    fresh_shortage_cost: float = parameter(
        0.8, "Cost of turning away a fresh-only shopper", MONEY_PER_UNIT, symbol="pH", slider=(0, 5), group="Costs",
        advanced=True, help="Lost goodwill, on top of the lost sale.")
    flexible_shortage_cost: float = parameter(
        0.3, "Cost of turning away a flexible shopper", MONEY_PER_UNIT, symbol="pL", slider=(0, 5), group="Costs",
        advanced=True, help="Lost goodwill, on top of the lost sale. No more than for a fresh-only shopper.")
    # fmt: on

    @property
    def on_hand(self) -> tuple[float, ...]:
        """The old stock by age, oldest first; zeros if `stock` is not given."""
        return (0.0,) * (len(self.prices) - 1) if self.stock is None else self.stock

    @property
    def in_whole_units(self) -> bool:
        """Whether demand, and so the best order, is a whole number."""
        return self.distribution in _WHOLE

    def _check(self) -> None:
        if not self.prices:
            raise InputError("The prices by age (prices) need at least one entry, the price of fresh stock.", "prices")
        if len(self.on_hand) != len(self.prices) - 1:
            raise InputError(
                "The stock on hand (stock) needs one entry fewer than the prices by age (prices): "
                f"{len(self.prices) - 1}, not {len(self.on_hand)}.",
                "stock", "prices",
            )  # fmt: skip
        rising = all(older <= fresher for older, fresher in pairwise(self.prices))
        self._require(rising, "The {0} must never fall from one entry to the next.", "prices")
        self._require(
            self.flexible_shortage_cost <= self.fresh_shortage_cost,
            "The {0} must not be above the {1}.", "flexible_shortage_cost", "fresh_shortage_cost",
        )  # fmt: skip
        self._require(
            self.disposal_cost >= 0 or -self.disposal_cost < self.unit_cost,
            "Expired stock must fetch less than it cost: the {0} is too far below zero for the {1}.",
            "disposal_cost", "unit_cost",
        )  # fmt: skip
        self._require(
            -self.disposal_cost <= self.prices[0],
            "Expired stock must not fetch more than the oldest on sale: the {0} is too far below zero for the {1}.",
            "disposal_cost", "prices",
        )  # fmt: skip
        # With a higher cost the best order would depend on probabilities too small for the lattice to resolve.
        dearest = _COST_RATIO * max(self.prices[-1], self.unit_cost)
        for name in ("disposal_cost", "holding_cost", "fresh_shortage_cost"):
            message = "The {0} must be at most a million times the highest price or the cost price."
            self._require(not dearest or getattr(self, name) <= dearest, message, name)


DECISIONS = {"order_quantity": Quantity("Order", UNITS, "Fresh stock that arrives today.", "y", high=1e18)}

PROFIT = Quantity("Expected profit", "{money} per order")

METRICS = {
    "order_quantity": Quantity("Order", "units per order", symbol="y"),
    "units_sold": Quantity("Sold", "units per order", "Expected, over the order's whole shelf life."),
    "units_wasted": Quantity("Wasted", "units per order", "Expected, at the end of the order's shelf life."),
    "units_short": Quantity("Turned away today", UNITS, "Expected demand of either kind that finds nothing."),
    "old_stock_sold": Quantity("Old stock sold", UNITS, "Expected. Today's order does not change it."),
    "old_stock_wasted": Quantity("Old stock wasted", UNITS, "Expected. Today's order does not change it."),
    "margin": MARGIN,
}

# fmt: off
PRESETS = {
    "bread": Preset("Bakery loaves (illustrative)", {"stock": (5, 9)}),
    "sushi": Preset("Sushi boxes (illustrative)", {
        "prices": (3, 5.5, 9), "stock": (4, 3), "distribution": "negative_binomial", "fresh_mean": 24, "fresh_sd": 7,
        "flexible_mean": 9, "flexible_sd": 4, "unit_cost": 4.8, "disposal_cost": 0.2, "holding_cost": 0.15,
        "fresh_shortage_cost": 2, "flexible_shortage_cost": 0.5}),
    "paper-1": Preset("Our example for the paper, which has none", {
        "prices": (4, 7, 10), "stock": (10, 15), "distribution": "gamma", "fresh_mean": 20, "fresh_sd": 6,
        "flexible_mean": 30, "flexible_sd": 10, "unit_cost": 5, "disposal_cost": 1, "holding_cost": 0.3,
        "fresh_shortage_cost": 3, "flexible_shortage_cost": 1.5}, Units(time_unit="period")),
}
# fmt: on
