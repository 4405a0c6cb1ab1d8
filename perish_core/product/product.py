"""A product with its gaps filled: what is assumed for each input that was left out, and the shop's week."""

import math
from itertools import combinations
from typing import Any, Self

from perish_core.declared import unknown_name
from perish_core.product.illustrations import STARTING_POINTS
from perish_core.product.inputs import ProductInputs
from perish_core.product.sensitivity import bargain_share_seen
from perish_core.quantity import InputError
from perish_core.simulation.week import EVERY_DAY, WEEK, day_numbers
from perish_core.units import Units

USUAL_MARKDOWN = 0.3  # the sticker that is tried for a product that has none today
ASSUMED_LEAD_TIME = 1  # days
LARGEST_CROWD = 2  # bargain hunters for each regular, while they are only assumed: a sticker at most triples the trade
_STICKER_RESPONSE = 1.6
_STICKER_WINDOW = 0.25  # of the opening hours


def rounded(value: float) -> float:
    """A derived input as a person would type it, to five figures."""
    return float(f"{value:.5g}")


class Product(ProductInputs):
    """One product in one shop, as its manager knows it. Time is in days, and money is what the till shows.

    Takes any of the inputs in docs/reference/parameters.md by name. One that is None is assumed: see `assumptions`.
    Raises ValueError, naming the input, for a value that is not allowed or a week in which nothing can be sold.
    """

    @classmethod
    def preset(cls, name: str, /, **changes: Any) -> Self:
        """An illustrative starting point, with any inputs changed. Raises ValueError for an unknown name."""
        if name not in STARTING_POINTS:
            raise unknown_name(str(name), STARTING_POINTS, "preset")
        return cls(**{**STARTING_POINTS[name], **changes})

    @property
    def units(self) -> Units:
        return Units(self.currency, "day")

    @property
    def net_price(self) -> float:
        """What the shop keeps of the price, after tax."""
        return self.price / (1 + self.tax_rate)

    @property
    def week(self) -> tuple[float, ...]:
        """The weekday pattern, with 0 on closed days."""
        factors = self.weekday_factors or (1.0,) * WEEK
        return tuple(factor * (day in self.open_days) for day, factor in zip(EVERY_DAY, factors, strict=True))

    @property
    def deliveries(self) -> tuple[str, ...]:
        """The delivery days on which the shop is open: as given, or spread evenly to match `delivery_gap`, or all."""
        trading = [day for day, factor in zip(EVERY_DAY, self.week, strict=True) if factor]
        if self.delivery_days is not None:
            return tuple(day for day in self.delivery_days if day in trading)
        if self.delivery_gap is None:
            return tuple(trading)
        count = min(max(round(WEEK / self.delivery_gap), math.ceil(WEEK / self.shelf_life)), len(trading))

        def unevenness(days: tuple[str, ...]) -> int:
            """The ages of the freshest stock on the trading days, added up."""
            return sum(min((day - each) % WEEK for each in day_numbers(days)) for day in day_numbers(trading))

        return min(combinations(trading, count), key=unevenness)

    @property
    def trading_hours(self) -> float:
        """From opening to closing, which may be after midnight."""
        return (self.closing_hour - self.opening_hour) % 24 or 24

    @property
    def sticker_window(self) -> float:
        """The share of the day's trade that comes after the stickers go on. Trade is taken to be even over the day."""
        return min(self.value("sticker_hours") / self.trading_hours, 1)

    @property
    def sticker_hour(self) -> float:
        """When the stickers go on, on the 24-hour clock."""
        return (self.closing_hour - self.sticker_window * self.trading_hours) % 24

    @property
    def assumptions(self) -> dict[str, float]:
        """What stands in for each input that was left out. Each scales with the product."""
        assumed: dict[str, float] = {}

        def settle(name: str, fallback: float) -> float:
            given = getattr(self, name)
            return assumed.setdefault(name, float(f"{fallback:.3g}")) if given is None else given

        price, life = self.net_price, self.shelf_life
        usual_gap = min(WEEK / len(self.deliveries), life) if self.delivery_days else min(WEEK, max(1, life // 3))
        gap = settle("delivery_gap", usual_gap)
        ageing = settle("age_effect", 0.1) / life * max(price - self.unit_cost, 0.1 * price)
        storage = settle("holding_cost", 0.002 * self.unit_cost)
        # The economic order quantity, run backwards: with this cost, a change of gap gains next to nothing.
        settle("order_cost", self.daily_sales * max(ageing + storage, 1e-4 * price) * gap**2 / 2)
        settle("disposal_cost", 0.02 * self.unit_cost)
        settle("shelf_space", 1.2 * self.daily_sales * gap)
        # A level or a shop too small for today's and tomorrow's sales must be filled just before it opens.
        most_held = min(limit for limit in (self.order_level, self.shelf_space, math.inf) if limit is not None)
        settle("lead_time", 0 if most_held < 1.8 * self.daily_sales or self.orders_at_closing else ASSUMED_LEAD_TIME)
        settle("demand_sd", math.hypot(math.sqrt(self.daily_sales), 0.2 * self.daily_sales))
        settle("bargain_share", self._bargain_share(settle("fresh_share", 0.4)))
        settle("display_effect", 0.03)
        settle("sticker_cost", 0.01 * price)
        if self.sticker_hours is None:
            assumed["sticker_hours"] = _STICKER_WINDOW * self.trading_hours
        return assumed

    @property
    def knows_bargain_hunters(self) -> bool:
        """Whether the manager has said anything about the crowd that a sticker draws."""
        saw_lift = bool(self.markdown) and self.markdown_lift is not None
        return saw_lift or self.bargain_share is not None or self.sold_of_ten is not None

    @property
    def largest_crowd(self) -> float | None:
        return None if self.knows_bargain_hunters else LARGEST_CROWD

    @property
    def sticker_response(self) -> float:
        """The elasticity of bargain hunters. They mind the price even where a product's regulars do not."""
        return max(self.elasticity, _STICKER_RESPONSE)

    @property
    def sticker_sizes(self) -> tuple[float, ...]:
        """The shop's own stickers, as discounts."""
        return tuple(size / 100 for size in self.shop_stickers or ())

    @property
    def takes_sticker_advice(self) -> bool:
        return self.elasticity_reliable or self.sold_of_ten is not None

    @property
    def cautions(self) -> list[str]:
        """What to check before trusting any advice on this product."""
        cautions = []
        if self.unit_cost >= self.net_price:
            after_tax = " after tax" if self.tax_rate else ""
            cautions.append(f"The cost price is not below the price{after_tax}, so no sale makes money. Check both.")
        if not self.elasticity_reliable:
            left_out = "prices" if self.takes_sticker_advice else "prices or stickers"
            cautions.append(f"The price sensitivity is not reliable, so there is no advice on {left_out}.")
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
        price, reach = self.net_price, self.price_range if self.elasticity_reliable else 0
        slope = scale * self.daily_sales * self.elasticity / price
        return {
            "market_size": float(f"{scale * self.daily_sales + slope * price:.6g}"),
            "price_slope": float(f"{slope:.6g}"),
            "min_price": float(f"{price * (1 - reach):.15g}"),
            "max_price": float(f"{price * (1 + reach):.15g}"),
        }

    def _bargain_share(self, fresh_share: float) -> float:
        """The share that explains what the manager has seen a sticker do. With nothing seen it is 1, an assumption."""
        markdown = self.markdown or USUAL_MARKDOWN
        if self.sold_of_ten is not None:
            regulars = 1 - fresh_share * (1 - markdown) if self.shelf_life > 1 else 1
            return bargain_share_seen(self.sold_of_ten, regulars, markdown, self.sticker_response)
        if self.markdown and self.markdown_lift is not None:
            return min(self.markdown_lift / max((1 - markdown) ** -self.sticker_response - 1, 1e-12), 1)
        return 1

    def _check(self) -> None:
        in_time = self.delivery_gap is None or self.delivery_gap <= self.shelf_life
        self._require(in_time, "The {0} must not be longer than the {1}.", "delivery_gap", "shelf_life")
        week = self.weekday_factors
        is_week = week is None or (len(week) == WEEK and any(week))
        self._require(is_week, "The {0} needs seven numbers, Monday first, not all zero.", "weekday_factors")
        if not any(self.week):
            raise InputError("Tick at least one of the open days (open_days) on which you sell.", "open_days")
        if not self.deliveries:
            raise InputError(
                "Tick at least one of the delivery days (delivery_days) on which you are open.", "delivery_days"
            )
