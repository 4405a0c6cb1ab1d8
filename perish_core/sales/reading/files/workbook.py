"""Reading the cells of an xlsx, xls or ods workbook as text."""

import io
import struct
import zipfile
import zlib
from collections.abc import Collection
from itertools import islice
from xml.parsers.expat import ExpatError

import pandas as pd
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from perish_core.progress import Progress
from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.files.archives import ZIP_SIGNATURE
from perish_core.sales.reading.files.header import HEAD_ROWS, Header, find_header, known_names, table_likeness
from perish_core.sales.reading.files.workbook_size import OLD_EXCEL_SIGNATURE, check_workbook_size
from perish_core.sales.reading.limits import MAX_UNPACKED_BYTES
from perish_core.sales.reading.values.cells import as_text, column_of
from perish_core.sales.reading.values.text import fold, quote, quote_all

SHORTEST_OLD_WORKBOOK = 1536  # bytes: a header and two sectors
_ROWS_PER_REPORT = 20_000
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, struct.error, ExpatError, EOFError, OSError, RuntimeError)


def read_workbook(content: bytes, sheet: str | None, progress: Progress) -> tuple[Header, pd.DataFrame, str | None]:
    """The header, the cells below it, and the sheet's name if there are others.

    Raises AmbiguityError if several sheets hold sales, and ValueError if the workbook is damaged or too large.
    """
    try:
        check_workbook_size(content, MAX_UNPACKED_BYTES)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        chosen = _named_sheet(workbook, sheet) if sheet else _sales_sheet(workbook)
    except _DAMAGE:
        raise ValueError("The workbook is damaged or locked by a password; save it again as xlsx or CSV.") from None
    header = find_header(_head(chosen))
    columns: list[list[str]] = [[] for _ in header.names]
    shared: dict[str, str] = {}
    margin = chosen.start[1] if chosen.start else 0
    for index, row in enumerate(islice(chosen.iter_rows(), header.data_start, None)):
        padded = [""] * (margin + chosen.width - len(row)) + row
        for column, text in zip(columns, map(as_text, padded), strict=True):
            column.append(shared.setdefault(text, text))
        if index % _ROWS_PER_REPORT == 0:
            progress(index / (chosen.total_height + 1))
    cells = pd.DataFrame(dict(enumerate(map(column_of, columns))))
    return header, cells, chosen.name if len(workbook.sheet_names) > 1 else None


def read_sheets(content: bytes, wanted: Collection[str] | None = None) -> dict[str, list[list[str]]]:
    """The rows of every sheet, or of those whose folded names are wanted, by name; none if it is no workbook.

    Raises ValueError if the workbook is too large.
    """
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


def _sales_sheet(workbook: CalamineWorkbook) -> CalamineSheet:
    """The one sheet that looks like sales; notes and small summaries do not count."""
    scores: dict[str, tuple[int, int]] = {}
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            if len(workbook.sheet_names) == 1:
                return sheet
            head = _head(sheet)
            scores[about.name] = known_names(head), table_likeness(head)
    if not scores:
        raise ValueError("The workbook has no visible sheet of cells; save the sales on one.")
    most_names, likeness = max(scores.values())
    rivals = [name for name, score in scores.items() if score[0] == most_names or score[1] > likeness]
    rivals = [name for name in rivals if scores[name][1] >= likeness / 10]
    if len(rivals) > 1:
        raise AmbiguityError.between("Which sheet holds the sales?", "sheet", rivals)
    return workbook.get_sheet_by_name(rivals[0])


def _head(sheet: CalamineSheet) -> list[list[str]]:
    return [[as_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False, nrows=HEAD_ROWS)]
