"""A small file as sheets of text, with nothing interpreted yet."""

import csv
import io
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from perish_core.planning.shop.cells import at_place
from perish_core.sales import AmbiguityError
from perish_core.sales.reading.files.archives import ZIP_SIGNATURE, unpack
from perish_core.sales.reading.files.decoding import to_utf8
from perish_core.sales.reading.files.header import HEAD_ROWS
from perish_core.sales.reading.files.workbook import read_sheets
from perish_core.sales.reading.files.workbook_size import OLD_EXCEL_SIGNATURE
from perish_core.sales.reading.values.text import quote, tidy
from perish_core.spellings import DecimalMark, readings

LARGEST_FILE = 20 * 10**6  # bytes
_DELIMITERS = ",;\t|"


class Formula(str):
    """A cell that was worked out, as the text of its result."""


class Unworked(Formula):
    """A formula with no result in the file, as its own text."""


class Failed(Formula):
    """A formula whose result is an error, as an empty text."""


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """The filled rows of one sheet, or of a text file.

    Attributes:
        name: the sheet's; empty for a text file.
        rows: without the empty ones.
        mark: the decimal mark to assume where its numbers do not show one; None if there is no telling.
        has_comments: whether notes are pinned to its cells.
    """

    name: str
    rows: Sequence[Row]
    mark: DecimalMark | None = "point"
    has_comments: bool = False


def grid_of(name: str, rows: Iterable[Sequence[str]], mark: DecimalMark | None = "point", **more: bool) -> Grid:
    """Rows are numbered from 1."""
    tidied = ([cell if isinstance(cell, Formula) else tidy(cell) for cell in row] for row in rows)
    return Grid(name, [Row(number, row) for number, row in enumerate(tidied, 1) if any(row)], mark, **more)


def read_grids(content: bytes, file_name: str, is_column_name: Callable[[str], object]) -> list[Grid]:
    """Every sheet of a workbook, or the one of a text file, whose delimiter the column names give away.

    Raises ValueError, naming the file, if it is no table or too large.
    """
    with at_place(quote(file_name)):
        (_, content), *others = unpack(file_name, content)
        if others or len(content) > LARGEST_FILE:
            raise ValueError(f"It must be one table or workbook, of {LARGEST_FILE // 10**6} MB at most.")
        if content.startswith((ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE)):
            grids = _workbook(content)
        else:
            grids = [_text(content, is_column_name)]
        if not any(grid.rows for grid in grids):
            raise ValueError("The file is empty.")
    return grids


def _text(content: bytes, is_column_name: Callable[[str], object]) -> Grid:
    try:
        text = to_utf8(content, None)[0].decode("utf-8-sig").replace("\0", "")
    except AmbiguityError as doubt:
        raise ValueError(f"{doubt} Save it as a workbook, or as CSV UTF-8.") from None

    def rows(delimiter: str) -> Iterable[list[str]]:
        return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)

    def likelihood(delimiter: str) -> tuple[int, int, bool]:
        head = list(islice(rows(delimiter), HEAD_ROWS))
        names = max((sum(bool(is_column_name(cell)) for cell in row) for row in head), default=0)
        widths = Counter(len(row) for row in head if len(row) > 1)
        return names, max(widths.values(), default=0), delimiter != ","

    try:
        delimiter = max(_DELIMITERS, key=likelihood)
        found = list(rows(delimiter))
    except csv.Error:
        raise ValueError("It cannot be split into rows; look for a quotation mark that is never closed.") from None
    for number, row in enumerate(found, 1):
        if any(delimiter in line for cell in row for line in cell.splitlines()[1:]) and text.count('"') % 2:
            raise ValueError(f"A quotation mark in row {number} is never closed; remove it.")
    return grid_of("", found, "point" if delimiter == "," else None)


def _workbook(content: bytes) -> list[Grid]:
    if not (sheets := read_sheets(content)):
        raise ValueError("The workbook is damaged or locked by a password; save it again as xlsx or CSV.")
    commented = _look_behind(content, sheets)
    return [grid_of(name, rows, has_comments=name in commented) for name, rows in sheets.items()]


def _look_behind(content: bytes, sheets: dict[str, list[list[str]]]) -> set[str]:
    """Mark the formulas of an xlsx workbook, and write per cents as it shows them. Returns the sheets with comments."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            written = openpyxl.load_workbook(io.BytesIO(content))
            cells = [
                (sheet.title, cell)
                for sheet in written.worksheets
                for row in sheet.iter_rows(max_row=_reach(sheet.max_row, sheets.get(sheet.title, [])))
                for cell in row
            ]
            has_formulas = any(cell.data_type == "f" for _, cell in cells)
            stored = openpyxl.load_workbook(io.BytesIO(content), data_only=True) if has_formulas else written
    except Exception:  # another kind of workbook, or one that only the more forgiving reader opens
        return set()
    for title, cell in cells:
        if cell.value is None:
            continue
        rows = sheets.setdefault(title, [])
        rows.extend([] for _ in range(cell.row - len(rows)))
        row = rows[cell.row - 1]
        row.extend([""] * (cell.column - len(row)))
        text, result = row[cell.column - 1], stored[title].cell(cell.row, cell.column)
        if "%" in cell.number_format.split('"')[0].replace("\\%", "") and result.data_type == "n" and text:
            share = readings(text).get("point", 0)
            text = f"{'+' if share >= 0 and '+' in cell.number_format else ''}{100 * share:.13g}%"
        if result.data_type == "e":
            text = Failed("")
        elif cell.data_type == "f":
            is_missing = result.data_type == "n" and result.value is None
            text = Unworked(cell.value if isinstance(cell.value, str) else "=") if is_missing else Formula(tidy(text))
        row[cell.column - 1] = text
    return {title for title, cell in cells if cell.comment}


def _reach(last_row: int, rows: list[list[str]]) -> int:
    """A sheet may be formatted down to its millionth row, so the search ends soon after the last value."""
    return min(last_row, len(rows) + 1000)
