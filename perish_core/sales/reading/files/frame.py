"""A DataFrame as the cells of a file, so that both are read by the same rules."""

from datetime import datetime, time

import numpy as np
import pandas as pd

from perish_core.sales.reading.files.header import MEASURE_MARK, Header, unique_names
from perish_core.sales.reading.limits import check_table_size
from perish_core.sales.reading.values.cells import as_text, column_of
from perish_core.sales.reading.values.dates import is_date


def frame_cells(frame: pd.DataFrame) -> tuple[Header, pd.DataFrame]:
    """The header and the cells. The index gives the first columns, unless it only numbers the rows.

    Raises ValueError if the frame is empty or over the limits.
    """
    if frame.empty:
        raise ValueError("The DataFrame is empty; it needs rows of sales.")
    check_table_size(*frame.shape)
    named = [*_index_columns(frame), *((_name(label), column) for label, column in frame.items())]
    cells = pd.DataFrame({position: _texts(column) for position, (_, column) in enumerate(named)})
    return Header(unique_names([name for name, _ in named]), 0, 1), cells


def _index_columns(frame: pd.DataFrame) -> list[tuple[str, pd.Series]]:
    columns = []
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        is_dated = isinstance(level, pd.DatetimeIndex | pd.PeriodIndex)
        if level.name is None and not pd.api.types.is_numeric_dtype(level):
            columns.append(("Date" if is_dated else "", level.to_series()))
        elif level.name is not None and level.name not in frame.columns:
            columns.append((_name(level.name), level.to_series()))
    return columns


def _name(label: object) -> str:
    """Of a pivot table's several levels, a date comes first, as it does across the top of a file."""
    if not isinstance(label, tuple):
        return _text(label)
    parts = sorted(filter(None, map(_text, label)), key=is_date, reverse=True)
    return (MEASURE_MARK if parts and is_date(parts[0]) else " ").join(parts)


def _text(value: object) -> str:
    if isinstance(value, pd.Period):
        value = value.start_time
    return as_text(value.date() if isinstance(value, datetime) and value.time() == time() else value)


def _texts(column: pd.Series) -> pd.Series:
    try:
        codes, values = pd.factorize(column)
    except TypeError:  # cells that hold lists
        codes, values = pd.factorize(column.map(str))
    if isinstance(values, pd.DatetimeIndex):
        # A sale belongs to the date on the shop's own clock.
        texts = values.tz_localize(None).floor("s").astype(str).tolist()
    else:
        texts = [_text(value) for value in values.array]
    # A missing value has the code -1.
    return column_of(np.array([*texts, ""], dtype=object)[codes])
