"""Which column of a table holds what."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.values.dates import DATE_ORDERS, DateOrder
from perish_core.sales.reading.values.text import quote
from perish_core.spellings import DECIMAL_MARKS, DecimalMark

TaxBasis = Literal["included", "excluded"]


def _column(label: str, default: tuple[()] | None = None) -> Any:
    return field(default=default, metadata={"label": label})


@dataclass(frozen=True)
class Columns:
    """Headers by what they hold, as `guess_columns` returns them; None or () where the file has no such column.

    With `units` and `price`, `revenue` is not needed. Without `units`, they are `revenue` over `price`, or
    `delivered` less `returned` and `wasted`, and failing both each row is one unit. `COLUMN_LABELS` describes each
    field that holds headers. `date_order` and `decimal` say how cells are written, `tax_basis` whether the prices
    read have tax "included" or "excluded", and `notes` lists the guesses that the user should know of. Sales before
    the hour `day_starts`, from "0" to "12", belong to the day before. `far_dates="keep"` leaves a date far from all
    others as it is written.
    """

    date: str | None = _column("Date")
    product: tuple[str, ...] = _column("Product", ())
    units: str | None = _column("Units sold")
    price: str | None = _column("Price of one unit")
    revenue: str | None = _column("Takings of the row")
    unit_cost: str | None = _column("Cost of one unit")
    shelf_life: str | None = _column("Shelf life in days")
    stock_out: str | None = _column("Sold out")
    in_stock: str | None = _column("In stock")
    line_discount: str | None = _column("Money off the row")
    void: str | None = _column("Void or cancelled")
    status: str | None = _column("Sale or refund")
    order: str | None = _column("Order number")
    wide: tuple[str, ...] = _column("One column of units per product", ())
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)
    time: str | None = _column("Time of day")
    variation: str | None = _column("Variation of an item")
    pooled: tuple[str, ...] = _column("Shops or items added up under one name", ())
    delivered: str | None = _column("Units delivered or made")
    wasted: str | None = _column("Units wasted or left over")
    returned: str | None = _column("Units sent back")
    bundle: str | None = _column("Units that the price buys")
    order_discount: str | None = _column("Money off the whole order")
    tax: str | None = _column("Tax on the row")
    tax_rate: str | None = _column("Rate of tax")
    tax_basis: TaxBasis | None = None
    category: str | None = _column("Category")
    promotion: str | None = _column("Advertised or on promotion")
    refunded: str | None = _column("Refunds of the row's sales")
    measure: str | None = _column("Unit of measure, such as a dozen")
    line_cost: str | None = _column("Cost of the row")
    day_starts: str | None = None
    far_dates: Literal["mend", "keep"] | None = None

    def headers(self) -> dict[str, tuple[str, ...]]:
        """The headers in use, by field."""
        values = {name: getattr(self, name) for name in COLUMN_LABELS}
        return {name: (value,) if isinstance(value, str) else value for name, value in values.items() if value}


COLUMN_LABELS: dict[str, str] = {entry.name: entry.metadata["label"] for entry in fields(Columns) if entry.metadata}
LIST_COLUMNS = ("product", "wide", "pooled")  # these take several headers
READING_SETTINGS: dict[str, tuple[str, ...]] = {
    "date_order": DATE_ORDERS,
    "decimal": DECIMAL_MARKS,
    "tax_basis": ("included", "excluded"),
    "day_starts": tuple(map(str, range(13))),
    "far_dates": ("mend", "keep"),
}


def checked_choices(table: Table, chosen: dict[str, Any]) -> dict[str, Any]:
    """The user's choices with each header spelt as the table spells it.

    Raises ValueError for an unknown choice or header, or a header that is chosen twice.
    """
    checked: dict[str, Any] = {}
    for name, value in chosen.items():
        if name in READING_SETTINGS:
            if value is not None and str(value) not in READING_SETTINGS[name]:
                raise ValueError(f"{name} must be one of {', '.join(READING_SETTINGS[name])}, not {quote(str(value))}.")
            checked[name] = None if value is None else str(value)
        elif name in LIST_COLUMNS:
            headers = [value] if isinstance(value, str) else value or ()
            checked[name] = tuple(dict.fromkeys(map(table.header_named, headers)))
        elif name in COLUMN_LABELS:
            checked[name] = None if value is None else table.header_named(value)
        else:
            raise ValueError(f"{quote(name)} is not a choice; use {', '.join([*COLUMN_LABELS, *READING_SETTINGS])}.")
    _check_used_once(Columns(**checked))
    return checked


def _check_used_once(columns: Columns) -> None:
    uses: dict[str, str] = {}
    for name, headers in columns.headers().items():
        for header in headers:
            if uses.setdefault(header, name) != name:
                both = f"{COLUMN_LABELS[uses[header]]} and {COLUMN_LABELS[name]}".lower()
                raise ValueError(f"The column {quote(header)} is chosen for both {both}; choose it for one.")
