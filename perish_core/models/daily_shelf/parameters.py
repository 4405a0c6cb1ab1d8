"""What the daily shelf is told, what it decides and what it reports. Time is always in days."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import Literal

import numpy as np

from perish_core.declared import parameter
from perish_core.model import MARGIN, Account, Array, Model, Plan
from perish_core.quantity import InputError, Quantity
from perish_core.result import Result
from perish_core.simulation.shop import STICKER_STEP, Costs, Shop, Supply, Trade
from perish_core.simulation.week import DAY_CHOICES, EVERY_DAY, WEEK, day_numbers, days_in_words
from perish_core.units import MONEY, MONEY_PER_UNIT, SHARE, UNITS, percent

HIGHEST_LEVEL = 10**12

DAYS = "days"
UNITS_PER_DAY = "units per day"
MONEY_PER_DAY = "{money} per day"

_DISTRIBUTIONS = {
    "poisson": "Steady (Poisson)",
    "negative_binomial": "Uneven (negative binomial)",
    "gamma": "Any spread (gamma)",
}


# fmt: off
class ShelfParameters(Model):
    demand_mean: float = parameter(
        12, "Average demand", UNITS_PER_DAY, symbol="μ", low=0.001, high=1e8, slider=(1, 60), group="Demand",
        help="What would sell at the full price on an average day, if the shelf never ran out.")
    demand_sd: float = parameter(
        5, "Day-to-day spread of demand", UNITS_PER_DAY, symbol="σ", high=1e8, slider=(0, 20), group="Demand",
        only_when=("distribution", ("negative_binomial", "gamma")),
        help="The standard deviation on an average day, leaving out the weekly pattern.")
    fresh_share: float = parameter(
        0.85, "Shoppers who dig for the freshest", SHARE, high=1, slider=(0, 1), group="Demand",
        help="The others take the oldest pack, from the front.")
    markdown_elasticity: float = parameter(
        2, "Response to a discount", symbol="e", high=20, slider=(0, 5), group="Demand",
        help="The price elasticity of bargain hunters: how fast their number grows as the discount deepens.")
    bargain_share: float = parameter(
        0.3, "Bargain hunters", SHARE, symbol="b", high=10, slider=(0, 1), group="Demand",
        help="The size of the crowd that a sticker can draw, against regular demand. They buy nothing at full price.")
    sticker_window: float = parameter(
        1, "Trade left when stickers go on", SHARE, above_low=True, high=1, slider=(0.05, 1), group="Demand",
        added_later=True, help="100% is at opening; 25% is for the last quarter of the day's shoppers.")
    usual_price: float | None = parameter(
        None, "Usual price", MONEY, above_low=True, slider=(0.1, 15), group="Demand", advanced=True, added_later=True,
        help="The price at which demand is as given. With a price sensitivity, another price moves demand.")
    price_elasticity: float | None = parameter(
        None, "Price sensitivity", high=100, slider=(0, 5), group="Demand", advanced=True, added_later=True,
        help="The per cent of demand lost for each per cent above the usual price.")
    largest_crowd: float | None = parameter(
        None, "Most bargain hunters for each regular", high=1e3, slider=(0, 5), group="Demand", advanced=True,
        added_later=True, help="However deep the sticker. Empty means no limit.")
    switch_rate: float = parameter(
        0.6, "Pull of a sticker on regulars", symbol="w", high=100, slider=(0, 3), group="Demand", advanced=True,
        help="At 1, a 30% sticker wins over 30% of those who would have dug for the freshest.")
    distribution: Literal["poisson", "negative_binomial", "gamma"] = parameter(
        "negative_binomial", "Shape of demand", choices=_DISTRIBUTIONS, group="Demand", advanced=True,
        help="Uneven demand is never steadier than Poisson, whose spread is the square root of its average.")
    weekday_factors: tuple[float, ...] = parameter(
        (1,) * WEEK, "Demand by weekday, Monday first", high=1e9, max_length=WEEK, slider=(0, 3), group="Demand",
        advanced=True, help="Seven numbers; only their proportions count. 0 is a day without shoppers.")
    price: float = parameter(
        5, "Full price", MONEY, symbol="p", slider=(0, 15), group="Costs",
        help="What a unit sells for without a sticker. At 0 only costs count.")
    unit_cost: float = parameter(
        2.6, "Cost price", MONEY_PER_UNIT, symbol="c", slider=(0, 10), group="Costs",
        help="What you pay the supplier for one unit.")
    disposal_cost: float = parameter(
        0.1, "Cost of throwing away", MONEY_PER_UNIT, low=-1e12, slider=(-0.5, 2), group="Costs",
        help="On top of the cost price. Below zero, it is what you get back for an expired unit.")
    shortage_cost: float = parameter(
        1, "Cost of an empty shelf", MONEY_PER_UNIT, slider=(0, 5), group="Costs",
        help="Goodwill lost with each shopper who finds nothing, on top of the lost sale.")
    holding_cost: float = parameter(
        0.01, "Storage cost", "{money} per unit per day", symbol="h", slider=(0, 0.5), group="Costs", advanced=True,
        help="Cooling, space and money tied up, for each unit kept overnight.")
    order_cost: float = parameter(
        0, "Cost of a delivery", MONEY, slider=(0, 20), group="Costs", advanced=True, added_later=True,
        help="Paid for each order above zero.")
    sticker_cost: float = parameter(
        0, "Cost of a sticker", MONEY_PER_UNIT, slider=(0, 0.3), group="Costs", advanced=True, added_later=True,
        help="The label and the time to put it on.")
    delivery_days: tuple[str, ...] = parameter(
        EVERY_DAY, "Delivery days", choices=DAY_CHOICES, group="Limits", added_later=True,
        help="An order can be placed only so that it arrives on one of these.")
    shelf_life: int = parameter(
        3, "Shelf life", DAYS, symbol="m", low=1, high=365, slider=(1, 14), group="Limits",
        help="Days on sale, counting the day of delivery.")
    lead_time: int = parameter(
        1, "Wait for a delivery", DAYS, symbol="L", high=60, slider=(0, 5), group="Limits",
        help="At 0, the morning's order arrives before the shop opens.")
    case_size: int = parameter(
        1, "Case size", UNITS, low=1, high=1e8, slider=(1, 24), group="Limits",
        help="Orders are whole cases.")
    shelf_space: float | None = parameter(
        None, "Room in the shop", UNITS, slider=(0, 200), group="Limits", advanced=True, added_later=True,
        help="The most that the shop can hold. An order must fit even if nothing sells before it arrives.")
    overflow_risk: float = parameter(
        0, "Risk of too little room", SHARE, high=0.2, slider=(0, 0.05), group="Limits", advanced=True,
        added_later=True, help="Above 0, an order may count on the sales that fail to come only this seldom.")
    max_markdown: float = parameter(
        0.5, "Deepest discount", SHARE, high=0.95, slider=(0, 0.9), step=STICKER_STEP, group="Limits",
        help="At 0, nothing is ever marked down.")
    shop_stickers: tuple[float, ...] | None = parameter(
        None, "Your own stickers (% off)", low=1, high=95, max_length=12, group="Limits", advanced=True,
        added_later=True, help="In per cent, such as 25, 50. Only these are advised. Empty means any, in steps of 5%.")
    max_markdown_share: float = parameter(
        0.25, "Most sold marked down", SHARE, high=1, slider=(0, 1), group="Limits", advanced=True,
        help="A sticker is for clearing stock. A plan that sells more than this marked down is a price cut instead.")
    order_for_hunters: bool = parameter(
        True, "The shop rule may order for bargain hunters", group="Limits", advanced=True, added_later=True,
        method_setting=True, help="If not, it orders for the regulars, and hunters only clear what is left.")
    worth_a_detail: float = parameter(
        0.0004, "Gain that is worth a longer rule", SHARE, high=0.1, slider=(0, 0.02), group="Limits", advanced=True,
        added_later=True, method_setting=True,
        help="The shop rule takes on one more sticker, or treats a day apart, only if that adds this much profit.")
    simulated_days: int = parameter(
        40_000, "Length of the simulation", DAYS, low=100, high=1e6, slider=(10_000, 200_000), group="Simulation",
        advanced=True, method_setting=True, help="Four times as many days halve the noise.")
    seed: int = parameter(
        0, "Random seed", high=2**32 - 1, slider=(0, 100), group="Simulation", advanced=True,
        method_setting=True, help="The same seed gives the same figures every time.")
    # fmt: on

    @property
    def week(self) -> Array:
        """The weekday factors, scaled to a mean of 1."""
        factors = np.array(self.weekday_factors) / max(self.weekday_factors)
        return factors / factors.mean()

    @property
    def cycle(self) -> int:
        """Days from ordering a unit that never sells to ordering its replacement."""
        return self.lead_time + self.shelf_life

    @property
    def demand_variance(self) -> float:
        """On an average day. It grows in step with a weekday's factor, as it does when more shoppers come."""
        if self.distribution == "gamma":
            return self.demand_sd**2
        return self.demand_mean if self.distribution == "poisson" else max(self.demand_sd**2, self.demand_mean)

    @property
    def price_effect(self) -> float:
        """The factor by which the price scales demand, and its variance with it."""
        if self.usual_price is None or self.price_elasticity is None:
            return 1.0
        return max(0.0, 1 - self.price_elasticity * (self.price / self.usual_price - 1))

    @property
    def longest_sticker(self) -> int:
        """In days. A standing sticker from the first morning would be the price itself."""
        return max(self.shelf_life - 1, int(self.sticker_window < 1))

    @property
    def shop(self) -> Shop:
        """These parameters as the simulation takes them."""
        trade = Trade(
            mean=self.demand_mean * self.price_effect,
            week=tuple(self.week.tolist()),
            dispersion=self.demand_variance / self.demand_mean,
            rounded_gamma=self.distribution == "gamma",
            fresh_share=self.fresh_share,
            switch_rate=self.switch_rate,
            bargain_share=self.bargain_share,
            markdown_elasticity=self.markdown_elasticity,
            sticker_window=self.sticker_window,
            largest_crowd=np.inf if self.largest_crowd is None else self.largest_crowd,
        )
        supply = Supply(
            shelf_life=self.shelf_life,
            lead_time=self.lead_time,
            case_size=self.case_size,
            delivery_days=day_numbers(self.delivery_days),
            shelf_space=None if self.shelf_space is None else int(self.shelf_space),
            sure_sales=trade.sure_sales(self.lead_time, self.overflow_risk),
        )
        costs = Costs(*(getattr(self, field.name) for field in fields(Costs)))
        limits = self.max_markdown, self.max_markdown_share, self.worth_a_detail, self.order_for_hunters
        return Shop(supply, trade, costs, *limits, tuple(size / 100 for size in self.shop_stickers or ()))

    def hunters_per_day(self, markdown: float) -> float:
        return self.shop.trade.hunters(markdown)

    def rule_result(self, decision: Plan, account: Account, *warnings: str) -> Result:
        """The result of a rule whose decisions are not those of `solve`."""
        result = self._result({}, account)
        return replace(result, decision=decision, warnings=(*result.warnings, *warnings))

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        if not self.price_effect:
            yield "Nobody buys at this price: it is too far above the usual one."
        elif self.shelf_space is not None and self.shelf_space < self.case_size:
            yield "There is no room for even one case, so nothing can be ordered."
        elif not plan.get("order_up_to", metrics["order_quantity"]):
            yield "This plan orders nothing, so every shopper finds an empty shelf."
        if bare := self.shop.days_without_stock:
            yield f"No delivery lasts until {days_in_words(bare)}, so the shelf is empty then. Add a delivery day."
        if plan.get("markdown") and not plan["markdown_days"]:
            yield f"The {percent(plan['markdown'])} sticker goes on for 0 days, so nothing is marked down."
        if metrics["markdown_share"] > self.max_markdown_share:
            yield (
                f"This plan sells {percent(metrics['markdown_share'])} of its units marked down, over your limit of "
                f"{percent(self.max_markdown_share)}: that is a standing price cut rather than a clearance."
            )

    def _check(self) -> None:
        if not self.delivery_days:
            raise InputError("Choose at least one of the delivery days (delivery_days).", "delivery_days")
        self._require(
            len(self.weekday_factors) == WEEK and max(self.weekday_factors) > 0,
            "The {0} needs seven numbers, at least one of them above 0.",
            "weekday_factors",
        )
        self._require(
            self.disposal_cost >= 0 or -self.disposal_cost < self.unit_cost,
            "An expired unit must bring back less than it cost: raise the {0} or the {1}.",
            "disposal_cost", "unit_cost",
        )  # fmt: skip


# fmt: off
DECISIONS = {
    "order_up_to": Quantity(
        "Order level", UNITS, "An order tops up the stock on hand and on order to this, in an even week.",
        "S", high=HIGHEST_LEVEL, kind="whole"),
    "markdown": Quantity(
        "Discount", SHARE, "What the sticker takes off the price.", "d", high=1, step=STICKER_STEP, optional=True),
    "markdown_days": Quantity(
        "Sticker for the last", DAYS, "A unit carries the sticker for this many of its last days.", "k",
        kind="whole", optional=True),
}
# fmt: on

PROFIT = Quantity("Profit", MONEY_PER_DAY)

METRICS = {
    "order_quantity": Quantity("Average order", UNITS_PER_DAY),
    "units_sold": Quantity("Sold", UNITS_PER_DAY),
    "units_wasted": Quantity("Wasted", UNITS_PER_DAY),
    "waste_share": Quantity("Share wasted", SHARE, "Of the units bought."),
    "fill_rate": Quantity("Demand served", SHARE, "The share of regular shoppers who find a unit."),
    "markdown_share": Quantity("Sold marked down", SHARE),
    "life_left_at_sale": Quantity("Life left when sold", DAYS, "On average, counting the day of the sale."),
    "profit_standard_error": Quantity("Noise in the profit", MONEY_PER_DAY, "The simulation's standard error."),
    "margin": MARGIN,
}
