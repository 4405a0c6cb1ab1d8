"""A table's rows as they are being read: their values, which still count, and why the others do not."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.roles import Columns
from perish_core.sales.reading.columns.vocabulary import NO_LABEL
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.values.cells import map_cells
from perish_core.sales.reading.values.numbers import read_numbers
from perish_core.sales.reading.values.text import counted, words

Mask = NDArray[np.bool_]

A_TOTAL = "a total of other rows"
A_VOID = "void, cancelled or wholly refunded"


@dataclass(frozen=True)
class LeftOut:
    """Rows that were not counted: the `reason`, how many `rows`, and the `first_row` as a spreadsheet numbers it."""

    reason: str
    rows: int
    first_row: int

    def __str__(self) -> str:
        where = f"row {self.first_row}" if self.rows == 1 else f"the first is row {self.first_row}"
        return f"Left out {counted(self.rows, 'row')} ({where}): {self.reason}."


class Rows:
    """Reads whole columns of `table`. A header of None gives NaN or False on every row."""

    def __init__(self, table: Table, columns: Columns) -> None:
        self.table, self.cells, self.columns = table, table.cells, columns
        self.kept = np.ones(len(table.cells), dtype=bool)
        self.totals = np.zeros(len(table.cells), dtype=bool)  # the rows left out as A_TOTAL
        self.left_out: dict[str, LeftOut] = {}
        self.notes: list[str] = []

    def leave_out(self, rows: Mask, reason: str) -> None:
        """Stop counting these rows. A row that is out already keeps its first reason."""
        newly = self.cells.index[rows & self.kept].tolist()
        if newly:
            earlier = self.left_out.get(reason, LeftOut(reason, 0, newly[0]))
            self.left_out[reason] = LeftOut(reason, earlier.rows + len(newly), min(earlier.first_row, newly[0]))
            self.totals |= rows & self.kept & (reason == A_TOTAL)
            self.kept &= ~rows

    @property
    def file_numbers(self) -> NDArray[np.intp]:
        """Which of the files each row came from."""
        return np.zeros(len(self.cells), dtype=np.intp) if self.table.file_numbers is None else self.table.file_numbers

    def numbers(self, header: str | None) -> Array:
        """The column's numbers, NaN where there is none. Raises AmbiguityError if the decimal mark is in doubt."""
        if header is None:
            return np.full(len(self.cells), np.nan)
        return read_numbers(self.cells[header], self.columns.decimal or self.table.decimal_mark)

    def counts(self, header: str) -> Array:
        """As `numbers`, but a dash on a dated row is zero, as accountants write it."""
        is_dash = map_cells(self.cells[header], lambda text: text.strip() in {"-", "–", "—"}, bool)
        return np.where(is_dash & bool(self.columns.date), 0.0, self.numbers(header))

    def says(self, header: str | None, label: re.Pattern[str]) -> Mask:
        """The rows whose cell is this label."""
        if header is None:
            return np.zeros(len(self.cells), dtype=bool)
        return map_cells(self.cells[header], lambda text: label.fullmatch(words(text)) is not None, bool)

    def is_ticked(self, header: str | None) -> Mask:
        """The rows whose cell holds anything but a blank, a zero or a word for no."""
        if header is None:
            return np.zeros(len(self.cells), dtype=bool)
        return map_cells(self.cells[header], _is_tick, bool)

    def shares(self, header: str) -> Array:
        """Numbers from 0 to 1 and percentages as they are. Any other cell is 1 if it is ticked, and otherwise 0."""
        numbers = read_numbers(self.cells[header], self.columns.decimal or self.table.decimal_mark or "point")
        shares = np.abs(numbers) / map_cells(self.cells[header], lambda text: 100 if "%" in text else 1, float)
        return np.where(np.isnan(shares), self.is_ticked(header), shares.clip(max=1))


def _is_tick(text: str) -> bool:
    bare = words(text)
    return NO_LABEL.fullmatch(bare) is None if bare else text.strip() in {"✓", "✔", "✅", "*"}
