"""Step one: from a file's bytes to a table of text, with nothing interpreted yet."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.progress import Progress, no_progress
from perish_core.sales.reading.files.decoding import to_utf8
from perish_core.sales.reading.files.delimited import read_delimited
from perish_core.sales.reading.files.header import Header
from perish_core.sales.reading.files.workbook import read_workbook
from perish_core.sales.reading.limits import check_file_size
from perish_core.sales.reading.values.cells import distinct, is_blank
from perish_core.sales.reading.values.numbers import DecimalMark, evident_mark, readings
from perish_core.sales.reading.values.text import counted, fold, quote, quote_all

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_EXAMPLES = 200
_FIRST_ROWS = 50_000


@dataclass(frozen=True, eq=False)
class Table:
    """The rows below a file's header."""

    cells: pd.DataFrame  # text, indexed by the row numbers that a spreadsheet would show
    overlong: NDArray[np.bool_]  # rows with more cells than the header has names
    delimiter: str | None  # None for a workbook
    notes: tuple[str, ...]

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.cells.columns)

    def preview(self, rows: int = 10) -> pd.DataFrame:
        return self.cells.head(rows).astype(str)

    def header_named(self, wanted: str) -> str:
        """The header that the user means, whatever the letter case or spacing."""
        for header in self.headers:
            if fold(header) == fold(wanted):
                return header
        raise ValueError(f"There is no column {quote(wanted)}; the file has {quote_all(self.headers)}.")

    @cached_property
    def examples(self) -> dict[str, list[str]]:
        """Filled cells from all the way down each column."""
        examples = {}
        for header in self.headers:
            filled = np.flatnonzero(~is_blank(self.cells[header]))
            examples[header] = self.cells[header].iloc[filled[:: len(filled) // _EXAMPLES + 1]].tolist()
        return examples

    @cached_property
    def decimal_mark(self) -> DecimalMark | None:
        """The mark that the file's unmistakable numbers use. Where commas part the cells, a point is the rule."""
        texts = {text for header in self.headers for text in distinct(self.cells[header].head(_FIRST_ROWS))[:_EXAMPLES]}
        texts.update(*self.examples.values())
        return evident_mark(map(readings, texts)) or ("point" if self.delimiter == "," else None)


def read_table(
    content: bytes,
    name: str = "",
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    progress: Progress = no_progress,
) -> Table:
    """Read a CSV, TSV or xlsx file. Its bytes decide which it is; `name` is only for messages."""
    check_file_size(len(content))
    if content.startswith(_OLD_EXCEL_SIGNATURE):
        called = quote(name) if name else "The file"
        raise ValueError(f"{called} is an old Excel workbook or has a password; save it as xlsx or CSV.")
    delimiter = None
    if content.startswith(_ZIP_SIGNATURE):
        header, cells, sheet_read = read_workbook(content, sheet, progress)
        notes = [f"Only the sheet {quote(sheet_read)} was read."] if sheet_read else []
    else:
        utf8, guessed = to_utf8(content, encoding)
        header, cells, delimiter = read_delimited(utf8, progress)
        notes = [f"The text was read as {guessed}; if names look wrong, choose another encoding."] if guessed else []
    progress(1.0)
    return _assemble(header, cells, delimiter, notes)


def _assemble(header: Header, cells: pd.DataFrame, delimiter: str | None, notes: list[str]) -> Table:
    if cells.empty:
        raise ValueError("The file has column names but no rows of sales below them.")
    width = len(header.names)
    overlong = np.zeros(len(cells), dtype=bool)
    for spare in cells.columns[width:]:
        overlong |= ~is_blank(cells[spare])
    named = cells.iloc[:, :width].set_axis(header.names, axis="columns")
    named.index += header.data_start + 1
    if header.rows_above:
        notes = [*notes, f"Skipped {counted(header.rows_above, 'row')} above the table."]
    return Table(named, overlong, delimiter, tuple(notes))
