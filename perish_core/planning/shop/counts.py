"""A morning's count of the shelf, from a count file or from the shop file."""

import datetime as dt
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from perish_core.planning.ordering.counting import Count
from perish_core.planning.shop.cells import checked_day
from perish_core.planning.shop.grids import read_grids
from perish_core.planning.shop.layouts import COUNT_COLUMNS, COUNT_FILE, PRODUCTS
from perish_core.planning.shop.range import Names
from perish_core.planning.shop.rows import Account, has_two_readings, number_or_text
from perish_core.planning.shop.shop_file import Entered, ShopFile
from perish_core.planning.shop.tables import Record, SheetTable, find_table, with_first_column
from perish_core.sales.reading.columns.vocabulary import role
from perish_core.sales.reading.values.dates import read_date
from perish_core.sales.reading.values.text import quote, quote_all
from perish_core.spellings import readings

_MOST = 10**9
_NEAR = dt.timedelta(weeks=3)
_WHAT_IS_READ = "Perish reads count, last_day (the units that must sell today), expiry and on_order."
_NEVER_A_COUNT = ("price", "revenue", "unit_cost", "shelf_life", "date", "delivered", "wasted", "returned")


def checked_count(values: Entered) -> Count | None:
    """From any of `COUNT_COLUMNS`; None if nothing was counted. Raises ValueError for an impossible count."""
    given = {name: value for name in COUNT_COLUMNS if (value := values.get(name)) not in (None, "")}
    for value in given.values():
        if isinstance(value, str):
            raise ValueError(f"A count must be a number, not {quote(value)}.")
        if not 0 <= value <= _MOST:
            raise ValueError(f"A count must be from 0 to {_MOST:,}, not {value:g}.")
    on_shelf, last_day, on_order = (round(given[name]) if name in given else None for name in COUNT_COLUMNS)
    if on_shelf is None:
        if given:
            raise ValueError("It needs the count of the whole shelf too.")
        return None
    if last_day is not None and last_day > on_shelf:
        raise ValueError(f"Of {on_shelf:,} on the shelf, {last_day:,} cannot be on their last day.")
    return Count(on_shelf, last_day, on_order)


def usable_counts(entered: Mapping[str, Entered], products: Iterable[str]) -> tuple[dict[str, Count], list[str]]:
    """The valid counts by product, and a sentence on each of the others."""
    counts, notes, strays, known = {}, [], [], Names(products)
    for typed, values in entered.items():
        try:
            if count := checked_count(values):
                if name := known.find(typed):
                    counts[name] = count
                else:
                    strays.append(typed)
        except ValueError as error:
            notes.append(f"The count of {typed} is not used. {error}")
    if strays:
        notes.append(f"Counted but not in the sales, so not used: {quote_all(strays)}.")
    return counts, notes


def saved_counts(shop: ShopFile, morning: dt.date, products: Iterable[str]) -> tuple[dict[str, Count], list[str]]:
    """As `usable_counts`, for those that the shop file has for that morning."""
    return usable_counts(shop.counts.get(morning, {}), products)


def read_counts(
    content: bytes, file_name: str, products: Iterable[str], morning: dt.date | None = None
) -> tuple[dict[str, Count], list[str]]:
    """That morning's counts by product, and sentences on what is not used. A row with an empty count is passed over.

    A product may have a row for each expiry date, which without a `morning` only tells the rows apart. Raises
    ValueError, naming the row, for a count that is no number, is impossible or is given twice.
    """
    grids = [grid for grid in read_grids(content, file_name, COUNT_FILE.column) if grid.rows]
    table = max((find_table(grid, COUNT_FILE) for grid in grids), key=lambda table: len(table.places))
    table, products, account = _completed(table, file_name), list(products), Account(file_name)
    known, seen = Names(products), set()
    entered: dict[str, dict[str, float]] = {}

    def read(row: Record) -> tuple[str, dict[str, float]]:
        count = checked_count({column: _number(table, row, column) for column in COUNT_COLUMNS})
        if not count:
            return "", {}
        if not (typed := row.text("product")):
            raise ValueError("It has no product name.")
        name, dated = known.find(typed), row.text("expiry")
        if name and (name, dated) in seen:
            raise ValueError(f"{quote(name)} is counted twice. Add the two counts up in one row.")
        seen.add((name, dated))
        if dated and morning:
            expiry = _expiry(dated, morning)
            if expiry is None:
                account.skip(table, [row.number], f"its expiry alone: write it as in 2026-03-17, not {quote(dated)}")
            elif expiry < morning:
                account.notes.append(f"The {count.on_shelf:,} of {typed} dated {dated} are out of date, and left out.")
                count = count._replace(on_shelf=0, last_day=0)
            elif count.last_day is None:
                count = count._replace(last_day=count.on_shelf * (expiry == morning))
        return name or typed, {key: units for key, units in zip(COUNT_COLUMNS, count, strict=True) if units is not None}

    for _, (name, values) in account.each(table, read):
        for column, units in values.items():
            entered.setdefault(name, {})[column] = entered.get(name, {}).get(column, 0) + units
    counts, notes = usable_counts(entered, products)
    unread = [
        *(f"the sheet {quote(grid.name)}" for grid in grids if grid is not table.grid),
        *(f"the column {quote(name)}" for name in table.own_columns.values()),
        *account.unread,
    ]
    if unread:
        notes.append(f"Not read in {quote(file_name)}: {'; '.join(unread)}. {_WHAT_IS_READ}")
    return counts, [*notes, *account.notes]


def _expiry(text: str, morning: dt.date) -> dt.date | None:
    """Goods that go off are dated within days, which settles whether 03/04 is in March or in April."""
    with suppress(ValueError):
        return checked_day(text)
    near = {day for order in ("dmy", "mdy") if (day := read_date(text, order)) and abs(day - morning) <= _NEAR}
    return near.pop() if len(near) == 1 else None


def _number(table: SheetTable, row: Record, column: str) -> float | str:
    text = row.text(column)
    if not table.is_sure(column) and has_two_readings(text):
        raise ValueError(f"{quote(text)} could mean two things. Write counts as plain whole numbers, such as 1250.")
    return number_or_text(text, table.mark(column))


def _completed(table: SheetTable, file_name: str) -> SheetTable:
    """The first column may stand for the product, and a lone other one for the count, unless named otherwise."""
    if not table.header.cells:
        full = next((row for row in table.grid.rows if sum(map(bool, row.cells)) > 1), table.header)
        table = table if any(map(readings, full.cells[1:])) else replace(table, header=full)
    table = with_first_column(table, "product")
    if table.places.keys() == {"product"} and len(table.own_columns) == 1:
        [(place, header)] = table.own_columns.items()
        if not (PRODUCTS.column(header) or role(header) in _NEVER_A_COUNT or COUNT_FILE.mistyped(header, ["count"])):
            table = replace(table, places={**table.places, "count": place})
    for column in ("product", "count"):
        if column not in table.places:
            has = quote_all(filter(None, table.header.cells)) or "no column names"
            raise ValueError(f'{quote(file_name)} needs a column called "{column}"; it has {has}.')
    return table
