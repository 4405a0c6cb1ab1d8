"""What the closing-time model is told, what it decides and what it reports. Time is always in hours."""

import math
from typing import Literal

from perish_core.declared import parameter
from perish_core.model import Model, Preset
from perish_core.product import LARGEST_CROWD
from perish_core.product.sensitivity import MOST_BARGAIN_SHARE
from perish_core.quantity import Quantity
from perish_core.units import MONEY, MONEY_PER_UNIT, SHARE, UNITS

STICKER_STEP = 0.05
MOST_STOCK = 10_000
HOURS = "hours"

_FRESHER_STOCK = {"none": "None", "plenty": "Plenty"}
_WITH_FRESHER = ("fresher_stock", ("plenty",))


# fmt: off
class ClosingParameters(Model):
    stock: int = parameter(
        14, "Packs left", high=MOST_STOCK, symbol="n", slider=(0, 60), group="Tonight",
        help="Count only those that must sell by closing.")
    hours_left: float = parameter(
        5, "Hours to closing", symbol="H", above_low=True, high=168, slider=(0.5, 12), group="Tonight",
        help="Opening hours until they go in the bin. 1.5 is an hour and a half.")
    sales_per_hour: float = parameter(
        1, "Usual sales an hour", symbol="r", high=1e7, slider=(0, 20), group="Tonight",
        help="At the full price, from now to closing. If five would usually sell in the last two hours, enter 2.5.")
    price: float = parameter(
        6, "Full price", MONEY, symbol="p", above_low=True, slider=(0.5, 20), group="Tonight",
        help="What a pack sells for without a sticker.")
    fresher_stock: Literal["none", "plenty"] = parameter(
        "none", "Fresher stock beside them", choices=_FRESHER_STOCK, group="Tonight",
        help="With plenty, a regular who takes a stickered pack would otherwise have paid in full for a fresh one.")
    current_markdown: float = parameter(
        0, "Sticker already on", SHARE, high=0.95, slider=(0, 0.9), step=STICKER_STEP, group="Tonight",
        help="0 if there is none. A sticker can only deepen.")
    sold_of_ten: float | None = parameter(
        None, "Of ten stickered packs, how many sell?", high=10, slider=(0, 10), group="Demand",
        help="With your usual sticker, on an evening with regular shoppers for only five of them. "
        "Your answer replaces the share of bargain hunters.")
    usual_markdown: float = parameter(
        0.3, "Your usual sticker", SHARE, low=0.01, high=0.95, slider=(0.05, 0.9), step=STICKER_STEP, group="Demand",
        help="The sticker that you had in mind when you said how many of ten sell.")
    bargain_share: float = parameter(
        1, "Bargain hunters", SHARE, symbol="b", high=MOST_BARGAIN_SHARE, slider=(0, 2), group="Demand",
        help="The crowd that a sticker draws, as a share of what the same cut on all stock would draw. "
        "100% is an assumption. It is not used once you say how many of ten sell.")
    markdown_elasticity: float = parameter(
        1.6, "Response to a discount", symbol="e", high=20, slider=(0, 5), group="Demand",
        help="The price elasticity of bargain hunters: how fast their number grows as the discount deepens.")
    largest_crowd: float | None = parameter(
        None, "Most bargain hunters for each regular", high=1e3, slider=(0, 5), group="Demand", advanced=True,
        added_later=True, help="However deep the sticker, unless you say that you have seen more. Empty is no limit.")
    fresh_share: float = parameter(
        0.4, "Shoppers who dig for the freshest", SHARE, symbol="f", high=1, slider=(0, 1), group="Demand",
        only_when=_WITH_FRESHER, help="The others take the oldest pack, from the front.")
    switch_rate: float = parameter(
        1, "Pull of a sticker on regulars", symbol="w", high=100, slider=(0, 3), group="Demand", advanced=True,
        only_when=_WITH_FRESHER, help="At 1, a 30% sticker wins over 30% of those who would have dug for the freshest.")
    hourly_shares: tuple[float, ...] | None = parameter(
        None, "Shoppers hour by hour", high=1e9, max_length=168, group="Demand", advanced=True,
        help="One number for each hour, ending at closing, such as 3, 2, 1; only their proportions count. "
        "The usual sales are the mean over these hours. Empty means even trade.")
    unit_cost: float = parameter(
        4, "Cost price", MONEY_PER_UNIT, symbol="c", slider=(0, 15), group="Costs",
        help="Tonight's packs are already paid for. This counts only with fresher stock, for the margin lost on it.")
    disposal_cost: float = parameter(
        0.1, "Cost of throwing away", MONEY_PER_UNIT, low=-1e12, slider=(0, 2), group="Costs",
        help="The bin and the handling, leaving out the cost price.")
    leftover_value: float = parameter(
        0, "A leftover brings back", MONEY, slider=(0, 5), group="Costs",
        help="For each pack unsold at closing, as through a surplus-food bag.")
    sticker_cost: float = parameter(
        0.03, "Cost of a sticker", MONEY_PER_UNIT, slider=(0, 0.3), group="Costs",
        help="The label and the time to put it on. Each change costs this for every pack left.")
    rounds: int = parameter(
        1, "Sticker rounds, counting this one", symbol="K", low=1, high=24, slider=(1, 8), group="Limits",
        help="How often staff count and may deepen the sticker, evenly spaced from now to closing.")
    shop_stickers: tuple[float, ...] | None = parameter(
        None, "Your own stickers (% off)", low=1, high=95, max_length=12, group="Limits",
        help="In per cent, such as 25, 50, 75. Only these are then advised. Empty means any, in steps of 5%.")
    max_markdown: float = parameter(
        0.75, "Deepest discount", SHARE, high=0.95, slider=(0, 0.9), step=STICKER_STEP, group="Limits",
        help="No deeper sticker is advised.")
    # fmt: on

    @property
    def stickers(self) -> tuple[float, ...]:
        """The discounts that staff could put on now, shallowest first."""
        steps = [STICKER_STEP * step for step in range(1, round(1 / STICKER_STEP))]
        own = [percent / 100 for percent in self.shop_stickers or ()]
        depths = {round(depth, 12) for depth in own or steps}
        return tuple(sorted(depth for depth in depths if self.current_markdown + 1e-9 < depth <= self.max_markdown))

    @property
    def leftover_cost(self) -> float:
        """Of one unit unsold at closing; below zero if it brings back more than its disposal costs."""
        return self.disposal_cost - self.leftover_value

    @property
    def fresher_margin(self) -> float:
        """What the shop loses when a regular takes an old unit in place of a fresh one."""
        return self.price - self.unit_cost if self.fresher_stock == "plenty" else 0.0

    def _check(self) -> None:
        shares = self.hourly_shares
        self._require(
            shares is None or (len(shares) >= math.ceil(self.hours_left) and any(shares)),
            "The {0} needs a number for each of the {1}, not all zero.",
            "hourly_shares", "hours_left",
        )  # fmt: skip


DECISIONS = {
    "markdown": Quantity("Sticker now", SHARE, "What it takes off the full price.", "d", high=1, step=STICKER_STEP)
}

PROFIT = Quantity("Still brings in", MONEY, "Tonight, after stickers, the bin and any fresher sales lost.")

METRICS = {
    "order_quantity": Quantity("To clear", UNITS, "The stock now. Nothing more is ordered."),
    "units_sold": Quantity("Sold", UNITS),
    "units_wasted": Quantity("Left at closing", UNITS),
    "sell_out_chance": Quantity("Chance that all sell", SHARE),
    "margin": Quantity("Kept of the takings", SHARE, "The stock's own cost is already spent, and is not taken off."),
}

# fmt: off
PRESETS = {
    "tonight": Preset("An evening's packs (illustrative)", {"largest_crowd": LARGEST_CROWD}),
    "chicken": Preset("Chicken (illustrative)", {}),
    "bread": Preset("Bread, with a surplus bag (illustrative)", {
        "stock": 30, "hours_left": 3, "sales_per_hour": 4, "price": 3.2, "unit_cost": 1.1, "disposal_cost": 0,
        "leftover_value": 0.4, "shop_stickers": (25, 50, 75), "rounds": 3}),
    "salad": Preset("Salad beside fresher bags (illustrative)", {
        "stock": 18, "hours_left": 4, "sales_per_hour": 2, "price": 3, "unit_cost": 1.8, "disposal_cost": 0.03,
        "fresher_stock": "plenty", "rounds": 2}),
}
# fmt: on
