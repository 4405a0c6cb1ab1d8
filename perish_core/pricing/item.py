"""One row of a price list, and the check of its values."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from perish_core.declared import unknown_name
from perish_core.quantity import InputError, Quantity, quoted
from perish_core.units import MONEY, SHARE

PRICE = Quantity("Price", MONEY, "What a shopper pays, with tax.", low=1e-3, high=1e8)
COST = Quantity("Cost", MONEY, "What one costs you to buy or make, without tax.", high=1e8)
_SENSITIVITY = Quantity("Price sensitivity", high=20, optional=True)
FIELDS = {
    "name": Quantity("Product", kind="text", max_length=200),
    "price": PRICE,
    "unit_cost": COST,
    "weekly_sales": Quantity("Sold a week", high=1e9),
    "category": Quantity(
        "Category", help="Shoppers switch between the products of a category.", kind="text", max_length=200
    ),
    "waste_share": Quantity("Waste", SHARE, "Of the units that you buy or make.", high=1, below_high=True),
    "tax_rate": Quantity("Tax", SHARE, "Such as VAT, if the price includes it.", high=1),
    "case_size": Quantity("Case size", low=1, high=1e6, kind="whole"),
    "elasticity": replace(_SENSITIVITY, help="The per cent of its sales lost for each per cent on its own price."),
    "elasticity_low": replace(_SENSITIVITY, label="Lowest likely price sensitivity"),
    "elasticity_high": replace(_SENSITIVITY, label="Highest likely price sensitivity"),
    "lowest_price": replace(PRICE, label="Lowest price seen", optional=True),
    "highest_price": replace(PRICE, label="Highest price seen", optional=True),
    "cost_assumed": Quantity("The cost is assumed", kind="flag"),
}
NEEDED = ("name", "price", "unit_cost", "weekly_sales")


@dataclass(frozen=True)
class Item:
    """A product as it sells today. `item_from` makes a checked one."""

    name: str
    price: float
    unit_cost: float
    weekly_sales: float
    category: str = ""
    waste_share: float = 0.0
    tax_rate: float = 0.0
    case_size: int = 1
    elasticity: float | None = None  # None leaves it to the list's shoppers
    elasticity_low: float | None = None  # with the next, the range learnt from the shop's sales
    elasticity_high: float | None = None
    lowest_price: float | None = None
    highest_price: float | None = None
    cost_assumed: bool = False

    @property
    def net_price(self) -> float:
        return self.price / (1 + self.tax_rate)

    @property
    def takings(self) -> float:
        """A week's, without tax."""
        return self.net_price * self.weekly_sales

    @property
    def is_learnt(self) -> bool:
        """Whether its price sensitivity comes from the shop's own sales."""
        return None not in (self.elasticity, self.elasticity_low, self.elasticity_high)


def item_from(row: Mapping[str, Any] | Item) -> Item:
    """Check a row. None, NaN and empty text stand for a value that is not given.

    Raises:
        InputError: Naming the product and the value at fault.
    """
    if not isinstance(row, Mapping | Item):
        raise InputError(f"Each product must be a mapping with {', '.join(NEEDED)}, not {quoted(row)}.", "products")
    entries = (vars(row) if isinstance(row, Item) else row).items()
    given = {key: value.strip() if isinstance(value, str) else value for key, value in entries}
    given = {key: value for key, value in given.items() if not _is_blank(key, value)}
    try:
        if stray := next((key for key in row if key not in FIELDS), None) if isinstance(row, Mapping) else None:
            raise unknown_name(str(stray), FIELDS, "column")
        if lacking := next((key for key in NEEDED if key not in given), None):
            raise InputError(f"{FIELDS[lacking].named(lacking)} is missing.", lacking)
        return Item(**{key: FIELDS[key].parse(key, _as_text(key, value)) for key, value in given.items()})
    except InputError as error:
        raise InputError(
            f"{quoted(given['name']) if 'name' in given else 'A product'}: {error}", *error.names
        ) from None


def _is_blank(key: str, value: Any) -> bool:
    is_nan = isinstance(value, float) and value != value
    return value is None or (isinstance(value, str) and not value) or (is_nan and key not in NEEDED[1:])


def _as_text(key: str, value: Any) -> Any:
    """Article numbers serve as names."""
    return str(value) if FIELDS[key].kind == "text" and isinstance(value, int) else value
