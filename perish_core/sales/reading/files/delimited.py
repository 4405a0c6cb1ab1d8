"""Splitting CSV and TSV text into cells."""

import csv
import io
from itertools import islice

import pandas as pd

from perish_core.progress import Progress
from perish_core.sales.reading.files.header import HEAD_ROWS, Header, find_header, table_likeness
from perish_core.sales.reading.limits import check_table_size
from perish_core.sales.reading.values.cells import Packed, join, pack
from perish_core.sales.reading.values.text import quote

_DELIMITERS = ",;\t|"
_HEAD_BYTES = 1 << 20
_CELLS_PER_CHUNK = 1_000_000
# This many cells past the header's end are read too, to find the rows that are too long.
SPARE_COLUMNS = 2


def read_delimited(utf8: bytes, progress: Progress, delimiters: str = _DELIMITERS) -> tuple[Header, pd.DataFrame, str]:
    """The header, the cells below it (with the spare columns at the end) and the delimiter.

    Raises ValueError if the text cannot be split into rows or is over the limits.
    """
    if b"\0" in utf8:
        utf8 = utf8.replace(b"\0", b"")
    lines = io.StringIO(utf8[:_HEAD_BYTES].decode(errors="ignore"), newline="").readlines()
    try:
        heads = {delimiter: _head(lines, delimiter) for delimiter in delimiters}
        delimiter = max(heads, key=lambda candidate: table_likeness(heads[candidate][0]))
        rows, line_starts = heads[delimiter]
        header = find_header(rows)
        offset = len("".join(lines[: line_starts[header.data_start]]).encode())
        cells = _read_cells(utf8, offset, delimiter, len(header.names), progress)
    except (csv.Error, pd.errors.ParserError):
        raise ValueError(
            "The text cannot be split into rows; look for a quotation mark that is never closed."
        ) from None
    _check_quotes(cells, delimiter, len(header.names))
    return header, cells, delimiter


def _head(lines: list[str], delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The first rows, and the line on which each starts."""
    reader = csv.reader((line.removeprefix("\ufeff") for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, line_starts = [], [0]
    for row in islice(reader, HEAD_ROWS):
        rows.append(row)
        line_starts.append(reader.line_num)
    return rows, line_starts


class _Body(io.BytesIO):
    """The rows below the header, under a first line of our own that tells pandas how wide a row may be."""

    def __init__(self, utf8: bytes, offset: int, first_line: str) -> None:
        super().__init__(utf8)
        self.seek(offset or 3 * utf8.startswith("\ufeff".encode()))
        self._first_line = first_line.encode()

    def read1(self, size: int | None = -1, /) -> bytes:
        first_line, self._first_line = self._first_line, b""
        return first_line or super().read1(size)

    read = read1


def _read_cells(utf8: bytes, offset: int, delimiter: str, width: int, progress: Progress) -> pd.DataFrame:
    columns = range(width + SPARE_COLUMNS)
    body = _Body(utf8, offset, delimiter.join(map(str, columns)) + "\n")
    stretches: dict[int, list[Packed]] = {column: [] for column in columns}
    rows = 0
    with pd.read_csv(
        body,
        sep=delimiter,
        usecols=list(columns),
        index_col=False,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
        chunksize=_CELLS_PER_CHUNK // len(columns),
    ) as reader:
        for chunk in reader:
            rows += len(chunk)
            check_table_size(rows, width)
            for column in columns:
                stretches[column].append(pack(chunk.iloc[:, column]))
            progress(body.tell() / len(utf8))
    return pd.DataFrame({column: join(stretches.pop(column)) for column in columns})


def _check_quotes(cells: pd.DataFrame, delimiter: str, width: int) -> None:
    """A stray quotation mark swallows rows up to the next one, and they would vanish without a word."""
    whole_row = rf"\d[^\r\n]*[\r\n](?:[^\r\n]*?[{delimiter}]){{{min(width - 1, 50)}}}"
    part_rows = rf"[{delimiter}]\s*[\d.]+[\r\n]+\d[-/.\d]{{5,}}[^\r\n]*[{delimiter}]"
    for _, column in cells.items():
        texts = column.cat.categories if isinstance(column.dtype, pd.CategoricalDtype) else pd.Index(column)
        broken = texts[texts.str.contains("[\r\n]")]
        swallowed = broken[broken.str.contains(f"{whole_row}|{part_rows}")]
        if len(swallowed):
            raise ValueError(f"A stray quotation mark before {quote(swallowed[0])} joins several rows; remove it.")
