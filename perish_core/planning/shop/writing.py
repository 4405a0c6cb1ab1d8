"""A shop file as a workbook that can be edited in a spreadsheet. Text is never written as a formula or a number."""

import datetime as dt
import io
from collections.abc import Sequence
from typing import Any

from perish_core.planning.facts import Facts
from perish_core.planning.shop.reading import EVENT_COLUMNS, NO_COLUMN
from perish_core.planning.shop.shop_file import VERSION, ShopFile
from perish_core.sales.reading.trading_days import checked_open_days
from perish_core.units import SHARE

_FIRST = ("supplier", "unit_cost", "shelf_life", "case_size", "delivery_days", "lead_time", "leave_out")
_FACTS = (*_FIRST, *(name for name in Facts.parameters if name not in _FIRST))
_TEXT_COLUMNS = ("product", "supplier", "delivery_days")


def shop_workbook(shop: ShopFile) -> bytes:
    """The sheets Products, Shop, Events and Reading, which `read_shop_file` opens again."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold, text, date = (
            book.add_format(style) for style in ({"bold": True}, {"num_format": "@"}, {"num_format": "yyyy-mm-dd"})
        )
        for title, (headers, *rows) in _sheets(shop).items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 1)
            for column, header in enumerate(headers):
                width = 90 if header == "meaning" else 32 if header == "product" else 16
                sheet.set_column(column, column, width, text if header in _TEXT_COLUMNS else None)
                sheet.write_string(0, column, header, bold)
            for number, row in enumerate(rows, 1):
                for column, value in enumerate(map(_cell, row)):
                    if isinstance(value, dt.date):
                        sheet.write_datetime(number, column, value, date)
                    elif isinstance(value, int | float):
                        sheet.write_number(number, column, value)
                    elif value:
                        sheet.write_string(number, column, value)
    return content.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return ", ".join(value) if isinstance(value, tuple) else value


def _sheets(shop: ShopFile) -> dict[str, list[Sequence[Any]]]:
    choices = dict(shop.reading)
    open_days = choices.pop("open_days", None)
    return {
        "Products": [
            ("product", *_FACTS),
            *((name, *(getattr(facts, fact) for fact in _FACTS)) for name, facts in shop.products.items()),
        ],
        "Shop": [
            ("setting", "value", "meaning"),
            ("version", VERSION, "Of this file's format. Leave it as it is."),
            ("currency", shop.currency, "If empty, the sales file's."),
            ("region", shop.region, "Whose public holidays count, such as FR or DE-BW."),
            ("open_days", open_days and checked_open_days(open_days), "Such as mon-sat. If empty, as the sales show."),
            *((name, getattr(shop.defaults, name), _meaning(name)) for name in _FACTS if name != "leave_out"),
        ],
        "Events": [EVENT_COLUMNS, *((each.day, each.product, each.factor, each.price) for each in shop.events)],
        "Reading": [
            ("choice", "value"),
            *((name, *_choice_cells(value)) for name, value in choices.items()),
        ],
    }


def _choice_cells(value: Any) -> Sequence[Any]:
    return [value] if isinstance(value, str | bool) else value or [NO_COLUMN]


def _meaning(name: str) -> str:
    fact = Facts.parameters[name]
    share = " Write 0.4 for 40%." * (fact.unit == SHARE)
    return f"{fact.label}, for each product that has none of its own. {fact.help}{share}"
