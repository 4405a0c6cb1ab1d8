"""A trial's tables and pictures."""

from collections.abc import Sequence
from dataclasses import replace

from perish_core.pricing.landscape import Axis, landscape
from perish_core.pricing.listing import MINDING, Listing, price_list
from perish_core.pricing.outlook import MISJUDGED, Outlook
from perish_core.pricing.trial import Trial
from perish_core.quantity import Quantity
from perish_core.story import DataTable
from perish_core.units import MONEY, MONEY_PER_TIME, SHARE, percent, rounded_alike
from perish_ui.charts.bars import Bar, steps_figure, swings_figure
from perish_ui.charts.style import Figure
from perish_ui.charts.surfaces import Marker, Scales, contour_figure, surface_figure
from perish_ui.exports.document import Picture
from perish_ui.exports.prices.words import can_lose, changes, signed

PROFIT = Quantity("Profit", MONEY_PER_TIME, "After waste and without tax, before wages and rent.")
SOURCES = {"sales": "your sales", "typed": "you", "shoppers": "assumed"}
_STEPS = {"cost": "Costs", "price": "Prices", "lost_sales": "Lost sales", "switching": "Switching", "waste": "Waste"}
_SHOPPERS = {"little": "Mind little", "usual": "Mind as usual", "much": "Mind much"}
_AS_MUCH = (f"{percent(MINDING['little'])} of it", f"{percent(MINDING['much'])} of it")
_MISJUDGED = (f"{percent(MISJUDGED)} lower", f"{percent(MISJUDGED)} higher")
_ASSUMPTIONS = {
    "alone": ("Loss on one product alone", _AS_MUCH),
    "category": ("Loss on a whole category", _AS_MUCH),
    "own": ("Products' own sensitivities", ("Lowest likely", "Highest likely")),
    "costs": ("Your costs", _MISJUDGED),
    "sales": ("Your sales", _MISJUDGED),
}
_LONGEST_AXIS_NAME = 16


def axis_name(axis: Axis) -> str:
    name = axis.category if len(axis.category) <= _LONGEST_AXIS_NAME else axis.category[: _LONGEST_AXIS_NAME - 1] + "…"
    return f"{name or 'All'} {axis.lever}s"


def landscape_figure(outlook: Outlook, across: Axis, up: Axis, in_3d: bool) -> Figure:
    scales = Scales(Quantity(axis_name(across), SHARE), Quantity(axis_name(up), SHARE), PROFIT)
    markers = [
        Marker("This list", outlook.mean_change(*across), outlook.mean_change(*up), outlook.tried.profit),
        Marker("Today", 0, 0, outlook.tried.today),
    ]
    draw = surface_figure if in_3d else contour_figure
    return draw(scales, landscape(outlook, across, up), markers, outlook.listing.units)


def bridge_picture(outlook: Outlook) -> Picture:
    tried, units = outlook.tried, outlook.listing.units
    amounts = zip(tried.bridge, rounded_alike(*tried.bridge.values()), strict=True)
    steps = [f"{_STEPS[name]}  {units.signed_money(amount)}" for name, amount in amounts]
    labels = [f"Today  {units.round_money(tried.today)}", *steps, f"This list  {units.round_money(tried.profit)}"]
    figure = steps_figure(labels, [tried.today, *tried.bridge.values(), tried.profit], PROFIT, units, from_level=True)
    caption = "Lost sales leave the shop. Switching is spending that moves between your products."
    return Picture("From today's profit to the new", caption, figure)


def tornado_picture(outlook: Outlook) -> Picture:
    bars = [Bar(_ASSUMPTIONS[name][0], ends, _ASSUMPTIONS[name][1]) for name, *ends in outlook.swings()]
    gain = replace(PROFIT, label="Gain")
    return Picture(
        "Which assumption matters most?",
        f"The gain over doing nothing, at the ends of each range and with your own figures {percent(MISJUDGED)} out.",
        swings_figure(bars, outlook.tried.gain, gain, outlook.listing.units, noun="It is"),
    )


def shoppers_table(outlook: Outlook) -> DataTable:
    units, nothing = outlook.listing.units, outlook.tried.doing_nothing
    rows = [
        (_SHOPPERS[minding], signed(sales), units.round_money(nothing + gain), units.signed_money(gain))
        for minding, (gain, sales) in outlook.by_shoppers().items()
    ]
    titles = ("If shoppers", "Sales", "Profit a week", "Against doing nothing")
    return DataTable("Three kinds of shopper", "", list(map(Quantity, titles)), rows)


def rows_table(outlook: Outlook) -> DataTable:
    """Every figure in a column of its own, for a spreadsheet."""
    listing = outlook.listing
    columns = {
        "name": Quantity("Product"),
        "category": Quantity("Category"),
        "old_price": Quantity("Old price", MONEY),
        "price": Quantity("New price", MONEY),
        "break_even": Quantity("Sales it can lose", SHARE),
        "old_unit_cost": Quantity("Old cost", MONEY),
        "unit_cost": Quantity("New cost", MONEY),
        "old_margin": Quantity("Old margin", SHARE),
        "margin": Quantity("New margin", SHARE),
        "old_units": Quantity("Old sales a week"),
        "units": Quantity("New sales a week"),
        "switched": Quantity("Takings switched to it", MONEY),
        "old_profit": Quantity("Old profit", MONEY),
        "profit": Quantity("New profit", MONEY),
    }
    elasticities = price_list(listing).elasticities
    rows = [
        [*(_tidy(getattr(row, name)) for name in columns), _tidy(elasticities[row.name]), SOURCES[listing.source(item)]]
        for item, row in zip(listing.items, outlook.tried.rows, strict=True)
    ]
    return DataTable("New prices", "", [*columns.values(), Quantity("Price sensitivity"), Quantity("From")], rows)


def _tidy(cell: str | float | None) -> str | float | None:
    """A small cost and a share keep four places."""
    return round(cell, 4 if abs(cell) < 10 else 2) if isinstance(cell, float) else cell


def short_table(outlook: Outlook) -> DataTable:
    """Old and new in one cell, for a reader."""
    units = outlook.listing.units

    def pair(old: str, new: str) -> str:
        return old if old == new else f"{old} → {new}"

    rows = [
        (
            row.name,
            pair(units.money(row.old_price), units.money(row.price)),
            "–" if row.price == row.old_price else can_lose(row.break_even),
            pair(units.money(row.old_unit_cost), units.money(row.unit_cost)),
            pair(percent(round(row.old_margin, 2)), percent(round(row.margin, 2))),
            pair(*(units.amount(sold, "units") for sold in (row.old_units, row.units))),
            pair(units.round_money(row.old_profit), units.round_money(row.profit)),
        )
        for row in outlook.tried.rows
    ]
    titles = ("Product", "Price", "Sales it can lose", "Cost", "Margin", "Sold a week", "Profit a week")
    caption = "The sales that a product can lose before its new price stops paying need no assumption about shoppers."
    return DataTable("Product by product", caption, list(map(Quantity, titles)), rows)


def pins_table(listing: Listing, trials: Sequence[Trial]) -> DataTable:
    """A column for each trial, all on the same list and shoppers."""
    units, columns = listing.units, []
    for outlook in (Outlook.of(listing, trial) for trial in trials):
        tried, (low, high) = outlook.tried, outlook.gain_range()
        summary = [
            changes(outlook.trial),
            can_lose(tried.break_even),
            signed(outlook.mean_change("price")),
            signed(outlook.by_shoppers()["usual"].sales_change),
            units.round_money(tried.profit),
            f"{units.signed_money(tried.gain)} ({units.signed_money(low)} to {units.signed_money(high)})",
        ]
        columns.append([*summary, *(units.money(row.price) for row in tried.rows)])
    figures = ("Changes", "Sales it can lose", "Average price", "Sales", "Profit a week", "Against doing nothing")
    names = [*figures, *(item.name for item in listing.items)]
    titles = [Quantity(name) for name in ("Figure", *(trial.name for trial in trials))]
    return DataTable("Pinned lists", "", titles, list(zip(names, *columns, strict=True)))
