"""Opening a shop file: the workbook that `shop_workbook` writes, or a plain table of facts by product."""

import datetime as dt
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import pandas as pd

from perish_core.planning.events import Offer
from perish_core.planning.shop.cells import checked_day
from perish_core.planning.shop.grids import Grid, grid_of, read_grids
from perish_core.planning.shop.layouts import COUNT_COLUMNS, PRODUCTS, SHEETS
from perish_core.planning.shop.products import read_products
from perish_core.planning.shop.rows import Account, event_in, number_or_text, occasion_in, offer_in
from perish_core.planning.shop.settings import checked_version, read_choices, read_settings, stated_version
from perish_core.planning.shop.shop_file import VERSION, ShopFile
from perish_core.planning.shop.tables import Record, SheetTable, find_table, with_first_column
from perish_core.sales.reading.files.header import HEAD_ROWS
from perish_core.sales.reading.files.workbook import read_sheets
from perish_core.sales.reading.values.text import fold, quote, quote_all

Item = TypeVar("Item", bound=Hashable)
_KNOWN_BY_NAME = ("Products", "Shop", "Events", "Reading")  # version 1 needed no more than their names
_ONE_OF_A_KIND = ("Products", "Shop", "Reading")
_LARGEST_TO_SPOT = 2 * 10**6  # bytes; a larger workbook among the exports is taken for one


def read_shop_file(content: bytes, file_name: str, *, keep_unfinished: bool = False) -> ShopFile:
    """Read a shop workbook, or a table with the product in its first column and facts in the others.

    Raises ValueError, naming the sheet and the row, for anything that cannot be read, and for a newer version. With
    `keep_unfinished`, a fact that is not valid goes into `ShopFile.unfinished` instead.
    """
    return shop_in(read_grids(content, file_name, PRODUCTS.column), file_name, keep_unfinished)


def read_shop_frame(frame: pd.DataFrame) -> ShopFile:
    """A plain table of facts, with the product in a column or in the index. Raises as `read_shop_file` does."""
    if not isinstance(frame.index, pd.RangeIndex) and "product" not in map(PRODUCTS.column, map(str, frame.columns)):
        is_named = frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index)
        frame = frame.rename_axis("product").reset_index() if is_named else frame
    rows: list[Sequence[Any]] = [
        list(frame.columns),
        *frame.astype(object).where(frame.notna(), None).itertuples(index=False),
    ]
    return shop_in([grid_of_values("", rows)], "the table of facts", keep_unfinished=False)


def grid_of_values(name: str, rows: Sequence[Sequence[Any]]) -> Grid:
    """A grid from Python's own values, with None for an empty cell."""

    def text(value: Any) -> str:
        if isinstance(value, float):
            return re.sub(r"\.\d{3}$", r"\g<0>0", repr(float(value)).removesuffix(".0"))  # 1.234 is no thousand
        return ", ".join(map(text, value)) if isinstance(value, list | tuple) else "" if value is None else str(value)

    return grid_of(name, ([*map(text, row)] for row in rows))


def is_shop_file(content: bytes) -> bool:
    """Whether it is a workbook with a sheet of settings that gives a version, as no export of sales has."""
    try:
        sheets = read_sheets(content) if len(content) <= _LARGEST_TO_SPOT else {}
    except ValueError:
        return False
    tables = (_named(grid_of(name, rows[:HEAD_ROWS]), "Shop") for name, rows in sheets.items())
    return any(table.fits and stated_version(table) for table in tables)


def shop_in(grids: Sequence[Grid], file_name: str, keep_unfinished: bool) -> ShopFile:
    """As `read_shop_file`, from the file's sheets."""
    account = Account(file_name)
    tables = _sorted_sheets([grid for grid in grids if grid.rows], account)
    version, shop = VERSION, ShopFile(is_table=not (tables["Shop"] or tables["Events"] or tables["Reading"]))
    for table in tables["Shop"]:
        version, shop = checked_version(table, account), read_settings(table, account, keep_unfinished)
    for table in tables["Products"]:
        products, unfinished = read_products(table, account, keep_unfinished)
        shop = replace(shop, products=products, unfinished={**shop.unfinished, **unfinished})
    for table in tables["Reading"]:
        shop = replace(shop, reading=read_choices(table, account) | dict(shop.reading))
    shop = replace(shop, events=_items(tables["Events"], event_in, account))
    for table in tables["Events"]:
        _doubt_per_cents(table, account)
    later: dict[str, Callable[[], dict[str, Any]]] = {
        "Offers": lambda: {"offers": _joined(_items(tables["Offers"], offer_in, account))},
        "Occasions": lambda: {"occasions": _items(tables["Occasions"], occasion_in, account)},
        "Counts": lambda: {"counts": _counts(tables["Counts"], account)},
    }
    for kind, read in later.items():
        try:
            shop = replace(shop, **read())
        except ValueError as error:
            if version > 1:
                raise
            # Version 1 had no such sheet, so this one is the user's own.
            account.unread += [f"the sheet {quote(table.grid.name)} ({error})" for table in tables[kind]]
    return replace(shop, own_cells=account.own_cells, unread=tuple(account.unread), notes=tuple(account.notes))


def _named(grid: Grid, kind: str) -> SheetTable:
    """The sheet as one of this kind. Under its own name, a list of settings needs no column names."""
    table = find_table(grid, SHEETS[kind])
    if kind in ("Shop", "Reading") and not table.fits and fold(grid.name) == fold(kind):
        bare = find_table(grid, replace(table.layout, columns=()))
        first = min(bare.own_columns, default=0)
        return replace(
            bare, layout=table.layout, places={name: first + at for at, name in enumerate(table.layout.columns)}
        )
    return table


def _sorted_sheets(grids: Sequence[Grid], account: Account) -> dict[str, list[SheetTable]]:
    """The tables of each kind. A sheet is known by its columns, and its name settles any doubt."""
    tables: dict[str, list[SheetTable]] = {kind: [] for kind in SHEETS}
    for grid in grids:
        named = [kind for kind in _KNOWN_BY_NAME if fold(kind) == fold(grid.name)]
        for kind in () if len(grids) == 1 else named or SHEETS:
            if (table := _named(grid, kind)).fits or (named and table.places):
                tables[kind].append(table)
                break
    for kind in _ONE_OF_A_KIND:
        tables[kind] = [table for table in tables[kind] if fold(table.grid.name) == fold(kind)] or tables[kind]
        if len(tables[kind]) > 1:
            names = quote_all(table.grid.name for table in tables[kind])
            raise ValueError(f'In {quote(account.file_name)}, {names} look alike. Call the one to use "{kind}".')
    unused = [grid for grid in grids if not any(grid is table.grid for each in tables.values() for table in each)]
    if not tables["Products"] and (tables["Shop"] or not unused):
        raise ValueError(f'{quote(account.file_name)} has lost its sheet called "Products".')
    tables["Products"] = [_with_names(tables["Products"] or [find_table(grid, PRODUCTS) for grid in unused], account)]
    account.unread += [f"the sheet {quote(grid.name)}" for grid in unused if grid is not tables["Products"][0].grid]
    return tables


def _with_names(tables: Sequence[SheetTable], account: Account) -> SheetTable:
    """The likeliest table of products. Raises ValueError if it has no column of names, or only columns of others."""
    table = with_first_column(max(tables, key=lambda table: len(table.places)), "product")
    if not table.header.cells:
        raise ValueError(
            f"There is no row of column names in {account.source(table)}. It needs product and unit_cost, say."
        )
    if "product" not in table.places:
        raise ValueError(f'There is no column called "product" in {account.source(table)}.')
    return table


def _items(tables: list[SheetTable], make: Callable[[SheetTable, Record], Item], account: Account) -> tuple[Item, ...]:
    """What the rows of these sheets list. A row that is repeated, as on a copy of a sheet, counts once."""
    found: dict[Item, None] = {}
    for table in tables:
        for row, item in account.each(table, partial(make, table)):
            found[item] = None
            account.keep_own(item, row)
    return tuple(found)


def _doubt_per_cents(events: SheetTable, account: Account) -> None:
    """A spreadsheet turns a typed +50% into 50%, which is half of the usual."""
    for row in events.records():
        if re.fullmatch(r"[1-9]\d?([.,]\d+)? ?%", text := row.cells.get("sales_factor", "")):
            account.notes.append(
                f"Row {row.number} of {account.source(events)} is read as only {text} of the usual sales. "
                f"For {text} more, write '+{text}, with the apostrophe."
            )


def _joined(offers: Sequence[Offer]) -> tuple[Offer, ...]:
    """Rows that follow one another with the same terms are one offer."""
    joined: list[Offer] = []
    for offer in offers:
        if joined and replace(joined[-1], products=offer.products) == offer:
            joined[-1] = replace(offer, products=(*joined[-1].products, *offer.products))
        else:
            joined.append(offer)
    return tuple(joined)


def _counts(tables: list[SheetTable], account: Account) -> dict[dt.date, dict[str, dict[str, Any]]]:
    counts: dict[dt.date, dict[str, dict[str, Any]]] = {}
    for table in tables:
        for row, day in account.each(table, lambda row: checked_day(row.text("date"))):
            texts = {column: text for column in COUNT_COLUMNS if (text := row.cells.get(column))}
            entered = {column: number_or_text(str(text), table.mark(column)) for column, text in texts.items()}
            counts.setdefault(day, {})[row.cells["product"]] = entered
        account.skip_own_columns(table)
    return counts
