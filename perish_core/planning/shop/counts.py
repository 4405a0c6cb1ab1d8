"""A morning's count of the shelf, from a table."""

import math
from collections.abc import Iterable, Mapping

from perish_core.planning.ordering.orders import Count
from perish_core.planning.shop.facts_table import at_place, field_name, product_column
from perish_core.planning.shop.range import Names
from perish_core.planning.shop.reading import read_plain_table
from perish_core.sales import AmbiguityError
from perish_core.sales.reading.values.numbers import read_numbers
from perish_core.sales.reading.values.text import quote, quote_all, tidy

COUNT_COLUMNS = ("count", "last_day", "on_order")
_OTHER_NAMES = dict.fromkeys(("counted", "stock", "on_hand", "on_shelf", "quantity", "qty", "units"), "count")
_MOST = 10**9


def checked_count(values: Mapping[str, float | None]) -> Count | None:
    """From any of `COUNT_COLUMNS`; None if nothing was counted. Raises ValueError for an impossible count."""
    for value in values.values():
        if value is not None and not 0 <= value <= _MOST:
            raise ValueError(f"A count must be from 0 to {_MOST:,}, not {value:g}.")
    on_shelf, last_day, on_order = (
        None if (each := values.get(name)) is None else round(each) for name in COUNT_COLUMNS
    )
    if on_shelf is None:
        if last_day is not None or on_order is not None:
            raise ValueError("It needs the count of the whole shelf too.")
        return None
    if last_day is not None and last_day > on_shelf:
        raise ValueError(f"Of {on_shelf:,} on the shelf, {last_day:,} cannot be on their last day.")
    return Count(on_shelf, last_day, on_order)


def read_counts(content: bytes, file_name: str, products: Iterable[str]) -> tuple[dict[str, Count], list[str]]:
    """The counts by product, and the counted names that are no products. A row with an empty count is passed over.

    Raises ValueError, naming the row, for a count that is no number, is impossible or is given twice.
    """
    table, known = read_plain_table(content, file_name), Names(products)
    names = product_column(table)
    if field_name(names) in COUNT_COLUMNS:
        raise ValueError(f'{quote(file_name)} needs a column called "product"; it has {quote_all(table.headers)}.')
    others = [header for header in table.headers if header != names]
    fields = {field_name(header): header for header in others}
    fields = {_OTHER_NAMES.get(field, field): header for field, header in fields.items()} | fields
    if len(others) == 1 and others[0] not in (fields.get("last_day"), fields.get("on_order")):
        fields["count"] = others[0]
    if "count" not in fields:
        raise ValueError(f'{quote(file_name)} needs a column called "count"; it has {quote_all(table.headers)}.')
    try:
        cells = {field: table.cells[fields[field]] for field in COUNT_COLUMNS if field in fields}
        numbers = {field: read_numbers(column, table.decimal_mark) for field, column in cells.items()}
    except AmbiguityError as doubt:
        raise ValueError(f"{quote(file_name)}: {doubt} Write counts as plain whole numbers, such as 1250.") from None
    counts: dict[str, Count] = {}
    strays = []
    for position, (row, cell) in enumerate(table.cells[names].items()):
        with at_place(f"Row {row} of {quote(file_name)}"):
            if table.overlong[position]:
                raise ValueError("It has more cells than there are column names. Put text with a comma in quotes.")
            values: dict[str, float | None] = {}
            for field, column in numbers.items():
                text = tidy(str(cells[field].iloc[position]))
                if text and math.isnan(column[position]):
                    raise ValueError(f"A count must be a number, not {quote(text)}.")
                values[field] = column[position] if text else None
            if (count := checked_count(values)) is None:
                continue
            if not tidy(str(cell)):
                raise ValueError("It has no product name.")
            if (name := known.find(str(cell))) is None:
                strays.append(tidy(str(cell)))
            elif name in counts:
                raise ValueError(f"{quote(name)} is counted twice. Add the two counts up in one row.")
            else:
                counts[name] = count
    return counts, strays
