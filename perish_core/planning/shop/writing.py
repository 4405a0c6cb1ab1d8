"""A shop file as a workbook that can be edited in a spreadsheet. Text is never written as a formula."""

import datetime as dt
import io
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from perish_core.planning.facts import Facts
from perish_core.planning.shop.layouts import COUNT_COLUMNS, FACT_COLUMNS, NO_COLUMN, SHEETS
from perish_core.planning.shop.range import Names
from perish_core.planning.shop.shop_file import VERSION, ShopFile
from perish_core.planning.standing_orders import standing_text
from perish_core.sales.reading.trading_days import checked_open_days
from perish_core.units import SHARE

Cell = str | float | dt.date | None
Rows = list[list[Cell]]

# A spreadsheet would turn a typed +50% into 0.5, and 007 into 7.
_TEXT_COLUMNS = ("product", "category", "supplier", "delivery_days", "standing_order", "sales_factor", "occasion")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,9})(\.\d+)?")
_WIDTHS = {"meaning": 90, "product": 32, "occasion": 32}


def shop_workbook(shop: ShopFile) -> bytes:
    """The workbook that `read_shop_file` opens again."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold, text, date = (
            book.add_format(style) for style in ({"bold": True}, {"num_format": "@"}, {"num_format": "yyyy-mm-dd"})
        )
        for title, (headers, *rows) in shop_sheets(shop).items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 1)
            if title == "Shop":
                headers = [*headers, "meaning"]
                rows = [[name, value, _meaning(str(name))] for name, value in rows]
            for column, header in enumerate(map(str, headers)):
                sheet.set_column(column, column, _WIDTHS.get(header, 16), text if header in _TEXT_COLUMNS else None)
                sheet.write_string(0, column, header, bold)
            for number, row in enumerate(rows, 1):
                for column, value in enumerate(row):
                    is_own = title != "Reading" and column >= len(SHEETS[title].columns)
                    if isinstance(value, dt.date):
                        sheet.write_datetime(number, column, value, date)
                    elif isinstance(value, int | float) or (is_own and value and _PLAIN_NUMBER.fullmatch(value)):
                        sheet.write_number(number, column, float(value))
                    elif value:
                        sheet.write_string(number, column, value)
    return content.getvalue()


def shop_sheets(shop: ShopFile) -> dict[str, Rows]:
    """Each sheet's rows, starting with its column names."""
    choices = dict(shop.reading)
    open_days = choices.pop("open_days", None)
    settings = {
        "version": VERSION,
        "currency": shop.currency,
        "region": shop.region,
        "open_days": open_days and checked_open_days(open_days),
        **_facts(shop, "", shop.defaults),
    }
    if settings["leave_out"] is None:
        del settings["leave_out"]
    typed = Names(name for name in shop.own_cells if isinstance(name, str))
    listed: dict[str, Iterable[tuple[Hashable, Sequence[Any]]]] = {
        "Products": (
            (typed.find(name), (name, *_facts(shop, name, facts).values())) for name, facts in shop.products.items()
        ),
        "Events": ((each, (each.day, each.product, each.factor, each.price)) for each in shop.events),
        "Offers": (
            (
                replace(each, products=(name,)),
                (name, each.start, each.end, each.price, each.discount, each.advertised, each.funding or None),
            )
            for each in shop.offers
            for name in each.products
        ),
        "Occasions": ((each, (each.name, each.start, each.end)) for each in shop.occasions),
        "Counts": (
            (None, (day, name, *map(values.get, COUNT_COLUMNS)))
            for day, counted in shop.counts.items()
            for name, values in counted.items()
            if any(value not in (None, "") for value in values.values())
        ),
    }
    tables = {title: _table(SHEETS[title].columns, list(rows), shop.own_cells) for title, rows in listed.items()}
    return {
        "Products": tables.pop("Products"),
        "Shop": [["setting", "value"], *([name, _cell(value)] for name, value in settings.items())],
        **tables,
        "Reading": [["choice", "value"], *([name, *_choice_cells(value)] for name, value in choices.items())],
    }


def _facts(shop: ShopFile, product: str, facts: Facts) -> dict[str, Any]:
    values = {name: getattr(facts, name) for name in FACT_COLUMNS}
    if facts.standing_order is not None:
        values["standing_order"] = standing_text(facts.standing_order)
    return values | dict(shop.unfinished.get(product, {}))


def _table(
    columns: Iterable[str], rows: list[tuple[Hashable, Sequence[Any]]], own: Mapping[Hashable, Mapping[str, str]]
) -> Rows:
    """The user's own columns follow ours."""
    headers = list(dict.fromkeys(header for owner, _ in rows for header in own.get(owner, ())))
    body = ([*map(_cell, cells), *map(own.get(owner, {}).get, headers)] for owner, cells in rows)
    return [[*columns, *headers], *body]


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(value) if isinstance(value, tuple | list) else value


def _choice_cells(value: Any) -> list[Cell]:
    return [_cell(value)] if isinstance(value, str | bool) else [*(value or [NO_COLUMN])]


def _meaning(name: str) -> str:
    if fact := Facts.parameters.get(name):
        share = " Write 0.4 for 40%." if fact.unit == SHARE else ""
        return f"{fact.label}, for each product that has none of its own. {fact.help}{share}"
    return {
        "version": "Of this file's format. Leave it as it is.",
        "currency": "If empty, the sales file's.",
        "region": "Whose public holidays count, such as FR or DE-BW.",
        "open_days": "Such as mon-sat. If empty, as the sales show.",
    }[name]
