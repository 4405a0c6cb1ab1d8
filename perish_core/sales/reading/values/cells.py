"""Columns of text, stored compactly and read one distinct text at a time, since most texts repeat."""

import re
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

# A stretch of a column: each cell's position among the distinct texts, and those texts.
Packed = tuple[NDArray[np.int32], pd.Index]

# Beyond this (timestamps, receipt numbers), a categorical column costs more memory than it saves.
_MOST_CATEGORIES = 50_000
_THREE_DECIMALS = re.compile(r"-?\d{1,3}\.\d{3}")


def as_text(cell: object) -> str:
    """A typed cell of a workbook or a DataFrame, as text that reads back as the same value."""
    if isinstance(cell, timedelta) and cell.days == 0:
        return str(timedelta(seconds=cell.seconds))
    if not isinstance(cell, float | np.floating):
        return str(cell)
    text = f"{cell:.15g}" if isinstance(cell, float) else f"{cell:.7g}"
    # A number cell is never in doubt, so 1.234 must not look like a thousand and more.
    return text + "0" if _THREE_DECIMALS.fullmatch(text) else text


def pack(cells: pd.Series) -> Packed:
    """Each cell's position among the column's distinct texts, and those texts."""
    codes, texts = pd.factorize(cells)
    return codes.astype(np.int32), pd.Index(np.asarray(texts) if cells.dtype == object else texts, dtype=str)


def join(stretches: Sequence[Packed]) -> pd.Series:
    """One column from its stretches. pandas' own "category" reader would turn the product 007 into the number 7."""
    merged, texts = pack(pd.concat([pd.Series(found) for _, found in stretches]))
    starts = np.cumsum([0, *(len(found) for _, found in stretches)])
    codes = np.concatenate([merged[start:][local] for start, (local, _) in zip(starts[:-1], stretches, strict=True)])
    return pd.Series(texts.take(codes) if len(texts) > _MOST_CATEGORIES else pd.Categorical.from_codes(codes, texts))


def distinct(cells: pd.Series) -> list[str]:
    """The column's texts, each once, in order of appearance."""
    return cells.drop_duplicates().tolist()


def map_cells(cells: pd.Series, read: Callable[[str], Any], dtype: DTypeLike) -> NDArray[Any]:
    """`read` of every cell, calling it once for each distinct text."""
    codes, texts = pack(cells)
    return np.array([read(text) for text in texts.tolist()], dtype=dtype)[codes]


def is_blank(cells: pd.Series) -> NDArray[np.bool_]:
    """Which cells are empty or hold only spaces."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        return np.asarray(cells.cat.categories.str.strip() == "")[cells.cat.codes.to_numpy()]
    return (cells.str.strip() == "").to_numpy()


def column_of(texts: Sequence[str] | NDArray[Any] | pd.Series) -> pd.Series:
    """A compact column from plain texts."""
    return join([pack(pd.Series(np.asarray(texts, dtype=object), dtype=object))])
