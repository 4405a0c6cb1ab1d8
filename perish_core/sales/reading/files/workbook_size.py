"""Measuring a workbook before it is opened.

A small file can unpack to gigabytes, or name one far-off cell and so ask for a grid of billions. Calamine would
allocate that grid, so each format's cells are located here first.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from functools import reduce
from typing import IO
from xml.parsers import expat

from perish_core.sales.reading.limits import MAX_SHEET_CELLS, check_table_size

OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_BLOCK = 1 << 22
_CELL_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")
# In an xls file: the record that opens a worksheet, the one that closes it, and those that start with a cell's
# row and column.
_SHEET_START = re.compile(rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x10\x00")
_SHEET_END = 0x000A
_CELL_RECORDS = {0x0006, 0x00BD, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E}
_LONGEST_RECORD = 8224


def check_workbook_size(content: bytes, max_unpacked_bytes: int) -> None:
    """Raise ValueError if an xlsx, ods or xls workbook unpacks to too many bytes, or a sheet has too many cells."""
    if content.startswith(OLD_EXCEL_SIGNATURE):
        for start in _SHEET_START.finditer(content):
            _check_extent(_xls_cells(content, start.start()))
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > max_unpacked_bytes:
            raise ValueError(f"The workbook unpacks to over {max_unpacked_bytes // 10**6} MB; save the sheet as CSV.")
        for name in archive.namelist():
            with archive.open(name) as member:
                if name == "content.xml":
                    _OdsExtent().check(member)
                else:
                    _check_extent(_xlsx_corners(member))


def _check_extent(cells: Iterator[tuple[int, int]]) -> None:
    rows = columns = 0
    for row, column in cells:
        if row > rows or column > columns:
            rows, columns = max(rows, row), max(columns, column)
            check_table_size(rows, columns, MAX_SHEET_CELLS)


def _xlsx_corners(member: IO[bytes]) -> Iterator[tuple[int, int]]:
    """The last row and column that each block of the sheet names."""
    while block := member.read(_BLOCK) + member.readline(_BLOCK):
        if addresses := _CELL_ADDRESS.findall(block):
            letters, numbers = map(set, zip(*addresses, strict=True))
            yield max(map(int, numbers)), max(map(_column_number, letters))


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)


def _xls_cells(content: bytes, position: int) -> Iterator[tuple[int, int]]:
    """The row and column of each cell of the sheet that starts at `position`, as far as it is stored in one piece."""
    while position + 8 <= len(content):
        kind, length, row, column = struct.unpack_from("<4H", content, position)
        if kind in (0, _SHEET_END) or length > _LONGEST_RECORD:
            return
        if kind in _CELL_RECORDS:
            yield row + 1, column + 1
        position += 4 + length


class _OdsExtent:
    """An ods sheet gives no addresses: rows and cells follow one another, and each may be marked as repeated."""

    def __init__(self) -> None:
        self._rows = self._column = self._widest = 0

    def check(self, member: IO[bytes]) -> None:
        """Raise ValueError if the filled cells of a sheet in this content.xml reach past the limits."""
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.ParseFile(member)

    def _enter(self, element: str, attributes: dict[str, str]) -> None:
        if element == "table:table":
            self._rows = self._widest = 0
        elif element == "table:table-row":
            self._rows += self._repeats(attributes, "rows")
            self._column = 0
        elif element.endswith("table-cell"):
            self._column += self._repeats(attributes, "columns")
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self._widest = max(self._widest, self._column)
                check_table_size(self._rows, self._widest, MAX_SHEET_CELLS)

    @staticmethod
    def _repeats(attributes: dict[str, str], what: str) -> int:
        count = attributes.get(f"table:number-{what}-repeated", "1")
        return int(count) if count.isdecimal() else 1
