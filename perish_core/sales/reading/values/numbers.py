"""A column of numbers, whose unmistakable ones settle the decimal mark of the rest."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.values.cells import distinct, map_cells
from perish_core.sales.reading.values.text import quote
from perish_core.spellings import DECIMAL_MARKS, DecimalMark, readings

# Anything larger is a barcode in the wrong column.
_LARGEST = 1e12


def evident_mark(spellings: Iterable[dict[DecimalMark, float]]) -> DecimalMark | None:
    """The one decimal mark that the unmistakable numbers (12.5 or 12,5) use, if they agree."""
    marks = {mark for values in spellings if len(values) == 1 for mark in values}
    return marks.pop() if len(marks) == 1 else None


def read_numbers(cells: pd.Series, usual_mark: DecimalMark | None) -> NDArray[np.float64]:
    """A column's numbers, NaN where there is none. 1,234 follows its own column, and failing that `usual_mark`."""
    spellings = {text: readings(text) for text in distinct(cells)}
    mark = evident_mark(spellings.values()) or usual_mark

    def read(text: str) -> float:
        values = spellings[text]
        if len(set(values.values())) <= 1:
            return next(iter(values.values()), math.nan)
        if mark is None:
            question = f"Is the decimal mark in {quote(text)} (column {quote(str(cells.name))}) a point or a comma?"
            raise AmbiguityError.between(question, "decimal", DECIMAL_MARKS)
        return values[mark]

    # A workbook's or a frame's numbers keep 15 figures, and the same sales must give the same orders in any form.
    numbers = map_cells(cells, lambda text: float(f"{read(text):.15g}"), np.float64)
    return np.where(np.abs(numbers) < _LARGEST, numbers, np.nan)


def is_whole(numbers: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Whole, give or take the rounding that an export or a division leaves."""
    return np.abs(numbers - np.round(numbers)) < 1e-3
