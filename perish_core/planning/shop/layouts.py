"""The sheets of a shop file, each with its columns."""

from perish_core.planning.facts import Facts
from perish_core.planning.shop.tables import Layout

NO_COLUMN = "(none)"
SHOP_SETTINGS = ("version", "currency", "region", "open_days")
COUNT_COLUMNS = ("count", "last_day", "on_order")

_FIRST = ("category", "supplier", "unit_cost", "shelf_life", "case_size", "delivery_days", "lead_time", "leave_out")
FACT_COLUMNS = (*_FIRST, *(name for name in Facts.parameters if name not in _FIRST))

_PRODUCT = dict.fromkeys(("product name", "item", "item name", "name"), "product")
_FACTS = {fact.label: name for name, fact in Facts.parameters.items()} | {
    "cost": "unit_cost",
    "days to deliver": "lead_time",
}
_SPAN = {"from": "start", "first day": "start", "to": "end", "until": "end", "last day": "end"}
_COUNTS = {
    **dict.fromkeys(("counted", "stock", "in stock", "on hand", "on shelf", "on the shelf"), "count"),
    **dict.fromkeys(("quantity", "qty", "units"), "count"),
    **dict.fromkeys(("expires today", "expiring today", "expiring", "sell today", "use by today"), "last_day"),
    **dict.fromkeys(("on last day", "on their last day", "of those, on their last day"), "last_day"),
    **dict.fromkeys(("ordered", "already ordered", "ordered already", "on order for later days"), "on_order"),
}
_EXPIRY = dict.fromkeys(
    ("expiry date", "expire", "expires", "expiration", "expiration date", "use by", "sell by", "best before"), "expiry"
)

PRODUCTS = Layout(("product", *FACT_COLUMNS), [["product"], FACT_COLUMNS], _PRODUCT | _FACTS)
SHOP = Layout(("setting", "value", "meaning"), [["setting"], ["value"]])
SETTINGS = Layout((*SHOP_SETTINGS, *FACT_COLUMNS), other_names=_FACTS)  # the rows of the Shop sheet
EVENTS = Layout(("date", "product", "sales_factor", "new_price"), [["date"], ["sales_factor", "new_price"]])
OFFERS = Layout(
    ("product", "start", "end", "price", "discount", "advertised", "funding"),
    [["product"], ["start"], ["end"], ["price", "discount"]],
    _SPAN | {"offer price": "price"},
)
OCCASIONS = Layout(("occasion", "start", "end"), [["occasion"], ["start"]], _SPAN | {"date": "start"})
COUNTS = Layout(("date", "product", *COUNT_COLUMNS), [["date"], ["product"], ["count"]])
READING = Layout(("choice", "value"), [["choice"], ["value"]])
COUNT_FILE = Layout(("product", *COUNT_COLUMNS, "expiry"), other_names=_PRODUCT | _COUNTS | _EXPIRY)

# A sheet is of the first kind that it fits, so the least particular comes last.
SHEETS = {
    "Shop": SHOP,
    "Reading": READING,
    "Events": EVENTS,
    "Offers": OFFERS,
    "Occasions": OCCASIONS,
    "Counts": COUNTS,
    "Products": PRODUCTS,
}
