"""A table of text, with nothing interpreted yet."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.sales.reading.values.cells import distinct, is_blank
from perish_core.sales.reading.values.numbers import evident_mark
from perish_core.sales.reading.values.text import fold, quote, quote_all
from perish_core.spellings import DecimalMark, readings

_EXAMPLES = 200
_FIRST_ROWS = 50_000


@dataclass(frozen=True, eq=False)
class Table:
    """The rows below a file's header, as `read_table` returns them.

    Attributes:
        cells: the text of every cell, indexed by the row numbers that a spreadsheet would show.
        overlong: marks the rows with more cells than the header has names.
        delimiter: what parts the cells; None for a workbook.
        notes: what was guessed or rearranged, for the user.
        file_numbers: for several exports read together, which of them each row came from; otherwise None.
    """

    cells: pd.DataFrame
    overlong: NDArray[np.bool_]
    delimiter: str | None
    notes: tuple[str, ...]
    file_numbers: NDArray[np.intp] | None = None

    @property
    def headers(self) -> tuple[str, ...]:
        """The column names, from left to right."""
        return tuple(self.cells.columns)

    def preview(self, rows: int = 10) -> pd.DataFrame:
        """The first `rows` rows, as plain text."""
        return self.cells.head(rows).astype(str)

    def header_named(self, wanted: str) -> str:
        """The header that the user means, whatever the letter case or spacing. Raises ValueError if there is none."""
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

    def changed(self, cells: pd.DataFrame, note: str, rows: NDArray[np.intp] | None = None) -> Self:
        """A table of other cells, and a note on what changed. `rows` gives the position here of each new row."""
        if rows is None:
            return replace(self, cells=cells.set_axis(self.cells.index), notes=(*self.notes, note))
        renumbered = cells.set_axis(self.cells.index[rows])
        return replace(self, cells=renumbered, overlong=self.overlong[rows], notes=(*self.notes, note))

    def unused_header(self, wanted: str) -> str:
        """A name for a new column: `wanted`, with a number after it if that is taken."""
        taken = set(map(fold, self.headers))
        names = (wanted, *(f"{wanted} ({number})" for number in range(2, len(taken) + 3)))
        return next(name for name in names if fold(name) not in taken)
