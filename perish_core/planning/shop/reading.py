"""Opening a shop file: the workbook that `shop_workbook` writes, or a plain table of facts by product."""

import datetime as dt
import math
from typing import Any

import numpy as np
import pandas as pd

from perish_core.declared import unknown_name
from perish_core.planning.events import Event
from perish_core.planning.facts import Facts
from perish_core.planning.shop.facts_table import (
    at_place,
    fact_value,
    field_name,
    foreign_columns,
    read_facts,
    typed_facts,
)
from perish_core.planning.shop.shop_file import VERSION, ShopFile
from perish_core.sales import COLUMN_LABELS, AmbiguityError, Table, read_table
from perish_core.sales.forecasting import public_holidays
from perish_core.sales.reading.choices import FILE_CHOICES
from perish_core.sales.reading.columns.roles import LIST_COLUMNS
from perish_core.sales.reading.files.header import HEAD_ROWS
from perish_core.sales.reading.files.workbook import read_sheets
from perish_core.sales.reading.trading_days import checked_open_days
from perish_core.sales.reading.values.cells import column_of
from perish_core.sales.reading.values.dates import read_date
from perish_core.sales.reading.values.text import fold, quote, tidy
from perish_core.scenario import LABELS
from perish_core.spellings import readings

NO_COLUMN = "(none)"
SHOP_SETTINGS = ("version", "currency", "region", "open_days")
EVENT_COLUMNS = ("date", "product", "sales_factor", "new_price")
_CHOICES = dict.fromkeys((*FILE_CHOICES, *COLUMN_LABELS, "date_order", "decimal", "tax_basis"))
_SHEETS = ("products", "shop", "events", "reading")

Rows = list[tuple[int, list[str]]]  # each with its number in the sheet


def read_shop_file(content: bytes, file_name: str) -> ShopFile:
    """Read a shop workbook, or a table with the product in its first column and facts in the others.

    Raises ValueError, naming the sheet and the row, for anything that cannot be read, and for a newer version.
    """
    with at_place(quote(file_name)):
        sheets = {fold(name): _filled(rows) for name, rows in read_sheets(content, _SHEETS).items()}
    settings = sheets.get("shop", [])
    if "products" not in sheets or not (settings or sheets.keys() & {"events", "reading"}):
        if is_shop_file(content):
            raise ValueError(f'{quote(file_name)} has lost its sheet called "Products".')
        facts = read_facts(read_plain_table(content, file_name), quote(file_name))
        return ShopFile(facts, is_table=True)

    def source(sheet: str) -> str:
        return f"the sheet {sheet} of {quote(file_name)}"

    shop = _settings(_below(settings, "setting"), source("Shop"))
    products = _below(sheets["products"], "product", keep_header=True)
    table = _table(products) if len(products) > 1 else None
    ignored = foreign_columns(table) if table else ()
    return ShopFile(
        products=read_facts(table, source("Products"), ignored) if table else {},
        ignored_columns=ignored,
        defaults=shop.defaults,
        reading=_choices(_below(sheets.get("reading", []), "choice"), source("Reading")) | dict(shop.reading),
        region=shop.region,
        currency=shop.currency,
        events=_events(_below(sheets.get("events", []), "date", keep_header=True), source("Events")),
    )


def is_shop_file(content: bytes) -> bool:
    """Whether it is a workbook with a sheet called Shop that gives a version, as no export of sales has."""
    try:
        sheets = read_sheets(content, ("shop",))
    except ValueError:
        return False
    return any(field_name(row[0]) == "version" for rows in sheets.values() for _, row in _filled(rows[:HEAD_ROWS]))


def read_plain_table(content: bytes, file_name: str) -> Table:
    """A small table as it is written. Raises ValueError, naming the file, and never asks a question."""
    try:
        return read_table(content, file_name, as_written=True)
    except AmbiguityError as doubt:
        raise ValueError(f"{quote(file_name)}: {doubt} Save it as a workbook of one sheet, or as CSV UTF-8.") from None
    except ValueError as error:
        raise ValueError(f"{quote(file_name)}: {str(error).replace(' of sales', '')}") from None


def checked_region(text: str) -> str:
    """A country with an optional region, such as "DE-BW". Raises ValueError for an unknown one."""
    try:
        public_holidays(text, 2000, 2000)
    except ValueError as error:
        raise ValueError(str(error).replace("holidays must", "The region must").removeprefix("holidays: ")) from None
    return text.strip().replace("_", "-").upper()


def _filled(rows: list[list[str]]) -> Rows:
    """Without empty rows, or empty columns on the left."""
    filled = [(number, [*map(tidy, row), ""]) for number, row in enumerate(rows, 1) if any(map(tidy, row))]
    margin = min((next(place for place, cell in enumerate(row) if cell) for _, row in filled), default=0)
    return [(number, row[margin:]) for number, row in filled]


def _below(rows: Rows, header: str, keep_header: bool = False) -> Rows:
    """The rows from the column names on, past any title."""
    start = next((place for place, (_, row) in enumerate(rows) if header in map(fold, row)), None)
    return rows if start is None else rows[start + (not keep_header) :]


def _table(rows: Rows) -> Table:
    (_, headers), *body = rows
    names = [header or f"Column {place}" for place, header in enumerate(headers, 1)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"The shop file has two columns called {quote(twice[0])}.")
    cells = pd.DataFrame({name: column_of([row[place] for _, row in body]) for place, name in enumerate(names)})
    return Table(cells.set_axis([number for number, _ in body]), np.zeros(len(body), dtype=bool), None, ())


def _number(text: str) -> float:
    """NaN for what is none. A number cell always has a decimal point."""
    values = readings(text)
    return values.get("point", values.get("comma", math.nan))


def _settings(rows: Rows, source: str) -> ShopFile:
    values = {field_name(name): text for _, (name, text, *_) in rows if text}
    if _number(version := values.get("version", str(VERSION))) not in range(1, VERSION + 1):
        raise ValueError(
            f"The version in {source} is {quote(version)}, and this Perish reads up to {VERSION}. Update Perish."
        )
    found: dict[str, Any] = {"defaults": Facts()}
    for number, (label, text, *_) in rows:
        with at_place(f"Row {number} of {source}"):
            if (name := field_name(label)) == "version" or not text:
                continue
            if name == "currency":
                found[name] = LABELS[name].parse(name, text)
            elif name == "region":
                found[name] = checked_region(text)
            elif name == "open_days":
                found["reading"] = {name: list(checked_open_days(text))}
            elif name in Facts.parameters:
                found["defaults"] = typed_facts({name: fact_value(name, text, _number(text))}).over(found["defaults"])
            else:
                raise unknown_name(name, dict.fromkeys((*SHOP_SETTINGS, *Facts.parameters)), "setting")
    return ShopFile(**found)


def _choices(rows: Rows, source: str) -> dict[str, Any]:
    choices: dict[str, Any] = {}
    for number, (label, *cells) in rows:
        name, values = field_name(label), [cell for cell in cells if cell]
        with at_place(f"Row {number} of {source}"):
            if name not in _CHOICES:
                raise unknown_name(name, _CHOICES, "reading choice")
        if values == [NO_COLUMN]:
            choices[name] = None
        elif name == "as_written" and values:
            choices[name] = fold(values[0]) in ("yes", "true", "1", "x")
        elif values:
            choices[name] = values if name in LIST_COLUMNS else values[0]
    return choices


def _events(rows: Rows, source: str) -> tuple[Event, ...]:
    if not rows:
        return ()
    (_, headers), *body = rows
    fields = [field_name(header) for header in headers]
    for field in filter(None, fields):
        if field not in (*EVENT_COLUMNS, "note", "notes"):
            raise unknown_name(field, dict.fromkeys(EVENT_COLUMNS), f"column in {source}")
    events = []
    for number, row in body:
        day, product, factor, price = (dict(zip(fields, row, strict=True)).get(name, "") for name in EVENT_COLUMNS)
        with at_place(f"Row {number} of {source}"):
            events.append(Event(checked_day(day), checked_number(factor), checked_number(price), product))
    return tuple(events)


def checked_number(text: str) -> float | None:
    """None for an empty text, and 1.5 for 150%. Raises ValueError for any other that is no number."""
    if text and math.isnan(_number(text)):
        raise ValueError(f"{quote(text)} is not a number.")
    return _number(text) / (100 if text.endswith("%") else 1) if text else None


def checked_day(text: str) -> dt.date:
    """Raises ValueError unless the text is a date that can be read in only one way."""
    if text[:4].isdigit() and text[4:5] in ("-", "/", ".") and (day := read_date(text, "ymd")):
        return day
    days = {day for order in ("dmy", "mdy") if (day := read_date(text, order))}
    if len(days) != 1:
        raise ValueError(f"Write the date as in 2026-03-17, not {quote(text)}.")
    return days.pop()
