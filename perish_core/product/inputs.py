"""What a shopkeeper can say about a product."""

from perish_core.declared import Declared, parameter
from perish_core.simulation.week import DAY_CHOICES, EVERY_DAY
from perish_core.units import MONEY, MONEY_PER_UNIT, MONEY_PER_UNIT_TIME, SHARE, TIME, UNITS, UNITS_PER_TIME

STICKERS, COSTS, SHOPPERS, OTHER_MODELS = (
    "Stickers and hours",
    "Costs and limits",
    "Your shoppers",
    "For the other models",
)
_EVIDENCE = "Evidence"


# fmt: off
class ProductInputs(Declared):
    name: str = parameter("My product", "Name", max_length=120)
    currency: str = parameter("$", "Currency", max_length=8, help="A sign or a code.")
    price: float = parameter(3.2, "Price", MONEY, low=1e-3, high=1e8, help="What a shopper pays today.")
    unit_cost: float = parameter(1.1, "Cost price", MONEY, low=1e-4, high=1e8, help="What you pay for one.")
    daily_sales: float = parameter(60, "Sales", UNITS_PER_TIME, low=0.01, high=1e7, help="On an average open day.")
    shelf_life: int = parameter(
        2, "Shelf life", TIME, low=1, high=365, help="Days on sale, counting the day of delivery.")
    elasticity: float = parameter(
        1.6, "Price sensitivity", low=0.01, high=10, help="The per cent of sales lost for each per cent on the price.")
    case_size: int = parameter(1, "Case size", UNITS, low=1, high=1e4, help="Orders are whole cases.")
    open_days: tuple[str, ...] = parameter(EVERY_DAY, "Open days", choices=DAY_CHOICES)
    delivery_days: tuple[str, ...] | None = parameter(
        None, "Delivery days", choices=DAY_CHOICES,
        help="Or the days when you make it. One on which you are closed is passed over.")
    lead_time: int | None = parameter(
        None, "From order to delivery", TIME, high=14, help="0 if it arrives before you open.")
    orders_at_closing: bool = parameter(
        False, "Ordered at closing time", help="With no lead time: ordered the evening before, not made that morning.")
    waste_share: float | None = parameter(
        None, "Thrown away today", SHARE, high=0.9, help="Of the units that you buy or make.")
    markdown: float = parameter(
        0, "Your usual sticker", SHARE, high=0.9, help="What it takes off; 0 if you use none.")
    reduced_share: float | None = parameter(
        None, "Sold reduced today", SHARE, high=1, help="Of the units that you sell, those with a sticker.")
    service_target: float | None = parameter(
        None, "Shoppers to serve", SHARE, high=0.999, group=COSTS,
        help="The least share who should find it in stock. If empty, 90% or today's share, where that is affordable.")

    shop_stickers: tuple[float, ...] | None = parameter(
        None, "Your own stickers (% off)", low=1, high=95, max_length=12, group=STICKERS,
        help="In per cent, such as 25, 50, 75. Only these are then advised. Empty means any, in steps of 5%.")
    markdown_days: int = parameter(
        1, "Your sticker is for the last", TIME, low=1, high=365, group=STICKERS,
        help="Counts only if you mark down today.")
    sticker_hours: float | None = parameter(
        None, "Stickers go on, hours before closing", above_low=True, high=24, group=STICKERS,
        help="If empty, for the last quarter of the day.")
    sold_of_ten: float | None = parameter(
        None, "Of ten stickered packs, how many sell?", high=10, group=STICKERS,
        help="With your usual sticker, or 30% off, on an evening with regular shoppers for only five of them.")
    opening_hour: float = parameter(8, "Opening time (24-hour clock)", high=24, group=STICKERS, help="7.5 is 7:30 am.")
    closing_hour: float = parameter(20, "Closing time (24-hour clock)", high=24, group=STICKERS, help="20 is 8 pm.")

    tax_rate: float = parameter(
        0, "Tax in the price", SHARE, high=1, group=COSTS, help="Such as VAT. Profit is counted without it.")
    sticker_cost: float | None = parameter(
        None, "Cost of a sticker", MONEY_PER_UNIT, high=1e8, group=COSTS, help="The label and the time to put it on.")
    order_cost: float | None = parameter(
        None, "Cost of a delivery", MONEY, above_low=True, group=COSTS,
        help="This product's share of transport and handling. The advice counts it only if you give it.")
    disposal_cost: float | None = parameter(
        None, "Cost of throwing one away", MONEY_PER_UNIT, high=1e8, group=COSTS, help="On top of its cost price.")
    holding_cost: float | None = parameter(
        None, "Storage cost", MONEY_PER_UNIT_TIME, high=1e8, group=COSTS, help="Cooling, space and money tied up.")
    shelf_space: float | None = parameter(
        None, "Room in the shop", UNITS, low=0.01, high=1e9, group=COSTS,
        help="The most that you can hold, on the shelf and at the back.")

    demand_sd: float | None = parameter(
        None, "Day-to-day swing", UNITS, high=1e7, group=SHOPPERS,
        help="On two days in three, sales are within this many units of what is usual for that weekday.")
    weekday_factors: tuple[float, ...] | None = parameter(
        None, "Weekday pattern", high=1e6, max_length=7,
        help="Seven numbers from Monday to Sunday, such as 1, 1, 1, 1, 1.2, 1.5, 0.8. Empty means an even week.")
    fresh_share: float | None = parameter(
        None, "Shoppers who dig for the freshest", SHARE, high=1, group=SHOPPERS, help="The rest take the oldest.")
    bargain_share: float | None = parameter(
        None, "Bargain hunters", SHARE, high=10, group=SHOPPERS,
        help="The crowd that a sticker draws, as a share of what the same cut on all stock would draw.")
    markdown_lift: float | None = parameter(
        None, "Lift from your sticker", SHARE, high=10, group=SHOPPERS,
        help="How much more you sell while it is on. Counts only if you mark down today.")
    order_level: int | None = parameter(
        None, "Today's order level", UNITS, high=1e9, group=COSTS,
        help="What you top up to, counting stock on hand and on order. It describes today if you give no waste.")

    delivery_gap: float | None = parameter(
        None, "Gap between deliveries", TIME, low=0.1, high=365, group=OTHER_MODELS,
        help="Without delivery days, these are spread evenly over the week to match it.")
    price_range: float = parameter(
        0.2, "Largest price change", SHARE, high=0.9, group=OTHER_MODELS,
        help="Their advice stays this close to today's price, since you have seen no sales further out.")
    age_effect: float | None = parameter(
        None, "Sales lost to age", SHARE, high=1, group=OTHER_MODELS,
        help="Roughly how much less stock sells at the end of its life than when fresh.")
    display_effect: float | None = parameter(
        None, "Pull of a full shelf", high=0.6, group=OTHER_MODELS,
        help="At 0.1, a shelf twice as full sells 7% more.")

    elasticity_low: float | None = parameter(None, "Lowest likely price sensitivity", high=1e3, group=_EVIDENCE)
    elasticity_high: float | None = parameter(None, "Highest likely price sensitivity", high=1e3, group=_EVIDENCE)
    elasticity_reliable: bool = parameter(
        True, "Use this price sensitivity", group=_EVIDENCE,
        help="Without it, the advice takes a published figure, and the models give none on prices or stickers.")
    # fmt: on
