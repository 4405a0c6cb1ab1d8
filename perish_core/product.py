"""A product as its shopkeeper knows it. What they leave out is assumed, cautiously and in the open."""

import math
from collections.abc import Mapping
from typing import Any, Self

from perish_core.declared import Declared, parameter, unknown_name
from perish_core.units import MONEY, MONEY_PER_UNIT, MONEY_PER_UNIT_TIME, SHARE, TIME, UNITS, UNITS_PER_TIME, Units

USUAL_MARKDOWN = 0.3  # the sticker that is tried for a product that has none today
TODAYS_SERVICE = 0.95  # the share of demand that a shop is taken to serve if it gives no order level
ASSUMED_LEAD_TIME = 1  # days
_TEST_CUT = 0.1  # price sensitivity is asked as the lift from this cut

TODAY, COSTS, SHOPPERS, EVIDENCE = "What you do today", "Costs and limits", "Your shoppers", "Evidence"


def lift_from_elasticity(elasticity: float) -> float:
    """The share by which 10% off lifts sales."""
    return (1 - _TEST_CUT) ** -elasticity - 1


def elasticity_from_lift(lift: float) -> float:
    return -math.log1p(lift) / math.log(1 - _TEST_CUT)


def rounded(value: float) -> float:
    """A derived input as a person would type it, to five figures."""
    return float(f"{value:.5g}")


# fmt: off
class Product(Declared):
    """Time is in days. An input that is None is assumed: see `assumptions`."""

    name: str = parameter("My product", "Name", max_length=120)
    currency: str = parameter("$", "Currency", max_length=8, help="A sign or a code.")
    price: float = parameter(3.2, "Price", MONEY, low=1e-3, high=1e8, help="What a shopper pays today.")
    unit_cost: float = parameter(1.1, "Cost price", MONEY, low=1e-4, high=1e8, help="What you pay for one.")
    daily_sales: float = parameter(60, "Sales", UNITS_PER_TIME, low=0.01, high=1e7, help="On an average day.")
    shelf_life: int = parameter(2, "Shelf life", TIME, low=1, high=365, help="From delivery to the bin.")
    elasticity: float = parameter(
        1.6, "Price sensitivity", low=0.01, high=10, help="The per cent of sales lost for each per cent on the price.")

    order_level: int | None = parameter(
        None, "Today's order level", UNITS, high=1e9, group=TODAY,
        help="What you top up to each day, counting stock on hand and on order.")
    markdown: float = parameter(
        0, "Today's markdown", SHARE, high=0.9, group=TODAY, help="What your sticker takes off; 0 if you use none.")
    markdown_days: int = parameter(
        1, "Sticker for the last", TIME, low=1, high=365, group=TODAY, help="Counts only if you mark down today.")
    markdown_lift: float | None = parameter(
        None, "Lift from your sticker", SHARE, high=10, group=TODAY,
        help="How much more you sell while it is on. Counts only if you mark down today.")
    delivery_gap: float | None = parameter(
        None, "Gap between deliveries", TIME, low=0.1, high=365, group=TODAY,
        help="The order level at the top assumes an order every day; the other questions use this gap.")
    lead_time: int | None = parameter(
        None, "From order to delivery", TIME, high=14, group=TODAY, help="0 if it arrives before you open.")
    case_size: int = parameter(1, "Case size", UNITS, low=1, high=1e4, group=TODAY, help="Orders are whole cases.")

    order_cost: float | None = parameter(
        None, "Cost of a delivery", MONEY, above_low=True, group=COSTS,
        help="This product's share of transport and handling. We assume the cost at which today's gap is about right.")
    disposal_cost: float | None = parameter(
        None, "Cost of throwing one away", MONEY_PER_UNIT, high=1e8, group=COSTS, help="On top of its cost price.")
    holding_cost: float | None = parameter(
        None, "Storage cost", MONEY_PER_UNIT_TIME, high=1e8, group=COSTS, help="Cooling, space and money tied up.")
    shelf_space: float | None = parameter(
        None, "Shelf space", UNITS, low=0.01, high=1e9, group=COSTS, help="How many fit on display.")
    price_range: float = parameter(
        0.2, "Largest price change", SHARE, high=0.9, group=COSTS,
        help="Price advice stays this close to today's price, since you have seen no sales further out.")

    demand_sd: float | None = parameter(
        None, "Day-to-day swing", UNITS, high=1e7, group=SHOPPERS,
        help="On two days in three, sales are within this many units of what is usual for that weekday.")
    weekday_factors: tuple[float, ...] | None = parameter(
        None, "Weekday pattern", high=1e6, max_length=7, group=SHOPPERS,
        help="Seven numbers from Monday to Sunday, such as 1, 1, 1, 1, 1.2, 1.5, 0.8. Empty means an even week.")
    fresh_share: float | None = parameter(
        None, "Shoppers who dig for the freshest", SHARE, high=1, group=SHOPPERS, help="The rest take the oldest.")
    bargain_share: float | None = parameter(
        None, "Bargain hunters", SHARE, high=1, group=SHOPPERS,
        help="The crowd that a sticker draws, as a share of what the same cut on all stock would draw.")
    age_effect: float | None = parameter(
        None, "Sales lost to age", SHARE, high=1, group=SHOPPERS,
        help="Roughly how much less stock sells at the end of its life than when fresh.")
    display_effect: float | None = parameter(
        None, "Pull of a full shelf", high=0.6, group=SHOPPERS,
        help="At 0.1, a shelf twice as full sells 7% more.")

    elasticity_low: float | None = parameter(None, "Lowest likely price sensitivity", high=1e3, group=EVIDENCE)
    elasticity_high: float | None = parameter(None, "Highest likely price sensitivity", high=1e3, group=EVIDENCE)
    elasticity_reliable: bool = parameter(
        True, "I trust this price sensitivity", group=EVIDENCE,
        help="Without it there is no advice on prices or stickers.")
    # fmt: on

    @classmethod
    def preset(cls, name: str, /, **changes: Any) -> Self:
        """An illustrative starting point, with any inputs changed."""
        if name not in STARTING_POINTS:
            raise unknown_name(str(name), STARTING_POINTS, "preset")
        return cls(**{**STARTING_POINTS[name], **changes})

    @property
    def units(self) -> Units:
        return Units(self.currency, "day")

    @property
    def assumptions(self) -> dict[str, float]:
        """What stands in for each input that was left out. Each scales with the product."""
        assumed: dict[str, float] = {}

        def settle(name: str, fallback: float) -> float:
            given = getattr(self, name)
            return assumed.setdefault(name, float(f"{fallback:.3g}")) if given is None else given

        gap = settle("delivery_gap", min(7, max(1, self.shelf_life // 3)))
        ageing = settle("age_effect", 0.1) / self.shelf_life * max(self.price - self.unit_cost, 0.1 * self.price)
        storage = settle("holding_cost", 0.002 * self.unit_cost)
        # The economic order quantity, run backwards: with this cost, a change of gap gains next to nothing.
        settle("order_cost", self.daily_sales * max(ageing + storage, 1e-4 * self.price) * gap**2 / 2)
        settle("disposal_cost", 0.02 * self.unit_cost)
        settle("shelf_space", 1.2 * self.daily_sales * gap)
        # A level that could not cover today and tomorrow must be meant for goods that arrive at once.
        arrives_at_once = self.order_level is not None and self.order_level < 1.8 * self.daily_sales
        settle("lead_time", 0 if arrives_at_once else ASSUMED_LEAD_TIME)
        settle("demand_sd", math.hypot(math.sqrt(self.daily_sales), 0.2 * self.daily_sales))
        settle("fresh_share", 0.4)
        settle("bargain_share", self._bargain_share_seen() if self.markdown and self.markdown_lift is not None else 0.1)
        settle("display_effect", 0.03)
        return assumed

    @property
    def cautions(self) -> list[str]:
        """What to check before trusting any advice on this product."""
        cautions = []
        if self.unit_cost >= self.price:
            cautions.append("The cost price is not below the price, so no sale makes money. Check both.")
        if not self.elasticity_reliable:
            cautions.append("The price sensitivity is not reliable, so there is no advice on prices or stickers.")
        return cautions

    def value(self, name: str) -> float:
        """An optional number as given, or else as assumed."""
        given = getattr(self, name)
        return self.assumptions[name] if given is None else given

    @property
    def sticker_days(self) -> int:
        """How many of its last days the product has a sticker today. Never its first."""
        return min(self.markdown_days, self.shelf_life - 1) if self.markdown else 0

    def demand_line(self, scale: float = 1) -> dict[str, float]:
        """Straight-line demand with today's elasticity at today's price, and the prices that advice may range over."""
        reach = self.price_range if self.elasticity_reliable else 0
        slope = scale * self.daily_sales * self.elasticity / self.price
        return {
            "market_size": float(f"{scale * self.daily_sales + slope * self.price:.6g}"),
            "price_slope": float(f"{slope:.6g}"),
            "min_price": float(f"{self.price * (1 - reach):.15g}"),
            "max_price": float(f"{self.price * (1 + reach):.15g}"),
        }

    def _bargain_share_seen(self) -> float:
        """The share of bargain hunters that would explain the lift from today's sticker."""
        return min((self.markdown_lift or 0) / max((1 - self.markdown) ** -self.elasticity - 1, 1e-12), 1)

    def _check(self) -> None:
        in_time = self.delivery_gap is None or self.delivery_gap <= self.shelf_life
        self._require(in_time, "The {0} must not be longer than the {1}.", "delivery_gap", "shelf_life")
        week = self.weekday_factors
        is_week = week is None or (len(week) == 7 and any(week))
        self._require(is_week, "The {0} needs seven numbers, Monday first, not all zero.", "weekday_factors")


def _illustration(name: str, price: float, cost: float, sales: float, life: int, lift: float) -> dict[str, Any]:
    facts = {"price": price, "unit_cost": cost, "daily_sales": sales, "shelf_life": life}
    return {"name": f"{name} (illustrative)", **facts, "elasticity": round(elasticity_from_lift(lift), 4)}


STARTING_POINTS: Mapping[str, Mapping[str, Any]] = {
    "bread": _illustration("Bread", 3.2, 1.1, 60, 2, 0.18),
    "milk": _illustration("Milk", 1.6, 1.05, 120, 8, 0.3),
    "salad": _illustration("Bagged salad", 3.0, 1.4, 25, 4, 0.2),
    "strawberries": _illustration("Strawberries", 4.5, 2.5, 35, 3, 0.28),
    "fish": _illustration("Fresh fish", 12.0, 6.5, 14, 2, 0.24),
    "flowers": _illustration("Cut flowers", 15.0, 6.0, 9, 5, 0.18),
}
