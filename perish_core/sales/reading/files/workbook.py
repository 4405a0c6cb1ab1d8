"""Reading the cells of an xlsx, xls or ods workbook as text."""

import io
import struct
import zipfile
import zlib
from collections.abc import Collection
from itertools import islice
from typing import NamedTuple
from xml.parsers.expat import ExpatError

import pandas as pd
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from perish_core.progress import Progress, no_progress
from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.files.archives import ZIP_SIGNATURE
from perish_core.sales.reading.files.header import HEAD_ROWS, Header, find_header, known_names, table_likeness
from perish_core.sales.reading.files.huge_times import despite_huge_times
from perish_core.sales.reading.files.workbook_size import OLD_EXCEL_SIGNATURE, check_workbook_size
from perish_core.sales.reading.limits import MAX_UNPACKED_BYTES
from perish_core.sales.reading.values.cells import as_text, column_of
from perish_core.sales.reading.values.text import fold, quote, quote_all
from perish_core.sales.reading.values.titles import one_day_in

SHORTEST_OLD_WORKBOOK = 1536  # bytes: a header and two sectors
_ROWS_PER_REPORT = 20_000
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, struct.error, ExpatError, EOFError, OSError, RuntimeError)


class Sheet(NamedTuple):
    """A sheet's header, the cells below it, and its name if the workbook has other sheets."""

    header: Header
    cells: pd.DataFrame
    name: str | None


def read_workbook(content: bytes, sheet: str | None, progress: Progress) -> list[Sheet]:
    """The sheet of sales, or all of them if each is the report of one date.

    Raises AmbiguityError if several other sheets hold sales, and ValueError if the workbook is damaged or too large.
    """
    return despite_huge_times(lambda mended: _read_workbook(mended, sheet, progress), content)


def _read_workbook(content: bytes, sheet: str | None, progress: Progress) -> list[Sheet]:
    try:
        check_workbook_size(content, MAX_UNPACKED_BYTES)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        chosen = [_named_sheet(workbook, sheet)] if sheet else _sales_sheets(workbook)
    except _DAMAGE:
        raise ValueError("The workbook is damaged or locked by a password; save it again as xlsx or CSV.") from None
    report = progress if len(chosen) == 1 else no_progress
    return [Sheet(*_cells(each, report), each.name if len(workbook.sheet_names) > 1 else None) for each in chosen]


def _cells(sheet: CalamineSheet, progress: Progress) -> tuple[Header, pd.DataFrame]:
    header = find_header(_head(sheet))
    columns: list[list[str]] = [[] for _ in header.names]
    shared: dict[str, str] = {}
    margin = sheet.start[1] if sheet.start else 0
    for index, row in enumerate(islice(sheet.iter_rows(), header.data_start, None)):
        padded = [""] * (margin + sheet.width - len(row)) + row
        for column, text in zip(columns, map(as_text, padded), strict=True):
            column.append(shared.setdefault(text, text))
        if index % _ROWS_PER_REPORT == 0:
            progress(index / (sheet.total_height + 1))
    return header, pd.DataFrame(dict(enumerate(map(column_of, columns))))


def read_sheets(content: bytes, wanted: Collection[str] | None = None) -> dict[str, list[list[str]]]:
    """The rows of every sheet, or of those whose folded names are wanted, by name; none if it is no workbook.

    Raises ValueError if the workbook is too large.
    """
    return despite_huge_times(lambda mended: _read_sheets(mended, wanted), content)


def _read_sheets(content: bytes, wanted: Collection[str] | None) -> dict[str, list[list[str]]]:
    if not content.startswith(ZIP_SIGNATURE) and not (
        content.startswith(OLD_EXCEL_SIGNATURE) and len(content) >= SHORTEST_OLD_WORKBOOK
    ):
        return {}
    try:
        check_workbook_size(content, MAX_UNPACKED_BYTES)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [name for name in workbook.sheet_names if wanted is None or fold(name) in wanted]
        sheets = {name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except _DAMAGE:
        return {}  # a zip archive of text; `read_table` opens that, and names any damage
    return {name: [[as_text(cell) for cell in row] for row in rows] for name, rows in sheets.items()}


def _named_sheet(workbook: CalamineWorkbook, wanted: str) -> CalamineSheet:
    for name in workbook.sheet_names:
        if fold(name) == fold(wanted):
            return workbook.get_sheet_by_name(name)
    raise ValueError(f"There is no sheet {quote(wanted)}; the workbook has {quote_all(workbook.sheet_names)}.")


def _sales_sheets(workbook: CalamineWorkbook) -> list[CalamineSheet]:
    """The one sheet that looks like sales, or one for each date; notes and small summaries do not count."""
    scores: dict[str, tuple[int, int]] = {}
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            if len(workbook.sheet_names) == 1:
                return [sheet]
            head = _head(sheet)
            scores[about.name] = known_names(head), table_likeness(head)
    if not scores:
        raise ValueError("The workbook has no visible sheet of cells; save the sales on one.")
    most_names, likeness = max(scores.values())
    rivals = [name for name, score in scores.items() if score[0] == most_names or score[1] > likeness]
    rivals = [name for name in rivals if scores[name][1] >= likeness / 10]
    sheets = [workbook.get_sheet_by_name(name) for name in rivals]
    if len(sheets) > 1 and not _are_daily_reports(sheets):
        raise AmbiguityError.between("Which sheet holds the sales?", "sheet", rivals)
    return sheets


def _are_daily_reports(sheets: list[CalamineSheet]) -> bool:
    if not all(sheet.height for sheet in sheets):
        return False
    headers = [find_header(_head(sheet)) for sheet in sheets]
    days = {
        tuple(filter(None, map(one_day_in, (*header.preamble, sheet.name))))
        for header, sheet in zip(headers, sheets, strict=True)
    }
    return len(days) == len(sheets) and all(days) and all(header.names == headers[0].names for header in headers)


def _head(sheet: CalamineSheet) -> list[list[str]]:
    return [[as_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False, nrows=HEAD_ROWS)]
