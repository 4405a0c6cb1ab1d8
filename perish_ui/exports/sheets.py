"""Tables as CSV and as a workbook. Numbers stay numbers, and text never becomes a formula."""

import csv
import io
import math
import re
from numbers import Real
from typing import Any

from perish_core.story import Amount, DataTable
from perish_core.units import MONEY, SHARE, Units
from perish_ui.exports.document import Document
from perish_ui.tables import cells
from perish_ui.text import heading, in_words

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMULA_STARTS = ("=", "+", "-", "@")
_CELL_LENGTH = 32_767  # the most characters that Excel keeps in a cell


def table_csv(table: DataTable, units: Units) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    rows = [[_defused(value) for value in row] for row in _rows(table, units)]
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def workbook(document: Document) -> bytes:
    """A summary sheet, then one sheet per table."""
    import xlsxwriter

    content, units = io.BytesIO(), document.units
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        bold, wrapped = (book.add_format({"text_wrap": True, "bold": heavy}) for heavy in (True, False))
        formats = {digits: book.add_format({"num_format": digits}) for digits in ("#,##0.00", "0.0000", "#,##0")}
        summary = book.add_worksheet("Summary")
        summary.set_column(0, 0, 110)
        notes = map(units.text, document.notes)
        for row, line in enumerate((document.title, document.subject, document.answer, *notes, *_link_cells(document))):
            summary.write_string(row, 0, line, bold if row in (0, 2) else wrapped)
        for table in (exhibit for exhibit in document.exhibits if isinstance(exhibit, DataTable)):
            sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", "", units.text(table.title))[:31])
            titles, *rows = _rows(table, units)
            for column, title in enumerate(titles):
                sheet.write_string(0, column, title, bold)
                texts = [len(row[column]) for row in rows if isinstance(row[column], str)]
                sheet.set_column(column, column, min(60, max([16, *texts]) + 2))
            for row, (values, amounts) in enumerate(zip(rows, cells(table), strict=True), 1):
                for column, (value, amount) in enumerate(zip(values, amounts, strict=True)):
                    if isinstance(value, str):
                        sheet.write_string(row, column, value)
                    elif value is not None:
                        sheet.write_number(row, column, value, formats[_digits(value, amount)])
            sheet.freeze_panes(1, 0)
    return content.getvalue()


def _link_cells(document: Document) -> list[str]:
    """The link in one cell or, where it is too long for that, in parts under a line that says so."""
    link = document.link
    if len(link) <= _CELL_LENGTH:
        return [link]
    parts = [link[start : start + _CELL_LENGTH] for start in range(0, len(link), _CELL_LENGTH)]
    return [f"The link is too long for one cell. Join the {len(parts)} cells below, with nothing between them.", *parts]


def _rows(table: DataTable, units: Units) -> list[list[Any]]:
    titles = [heading(column, units) for column in table.columns]
    return [titles, *([_raw(cell, units) for cell in row] for row in cells(table))]


def _raw(cell: Amount, units: Units) -> float | str | None:
    if cell.value is None:
        return None
    if isinstance(cell.value, bool) or not isinstance(cell.value, Real):
        return in_words(cell.value, cell.quantity, units, exact=True)
    value = float(f"{float(cell.value) * (100 if cell.quantity.unit == SHARE else 1):.12g}")
    if not math.isfinite(value):
        return None
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def _digits(value: float, cell: Amount) -> str:
    if 0 < abs(value) < 0.1:
        return "0.0000"
    return "#,##0" if isinstance(value, int) and not cell.quantity.unit.startswith(MONEY) else "#,##0.00"


def _defused(value: Any) -> Any:
    """CSV has no types, so a leading apostrophe is what tells a spreadsheet that this is text."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS) else value
