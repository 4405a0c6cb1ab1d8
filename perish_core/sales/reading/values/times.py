"""Times of day, in a column of their own or after a date."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.sales.reading.values.cells import map_cells, pack

_SAMPLE = 2_000
_CLOCK = re.compile(r"(?i)\s*\d{1,2}(?:[:h]\d\d(?::\d\d(?:\.\d+)?)?\s?(?:[ap]\.?m\.?)?|\s?[ap]m)\s*")
_HOUR_AND_MINUTE = re.compile(r"(\d{1,2})(?:[:h.](\d\d))?")
_MORNING, _AFTERNOON = r"\d\s?[aA]\.?[mM]|오전|上午|午前", r"\d\s?[pP]\.?[mM]|오후|下午|午後"


def is_time(text: str) -> bool:
    """Whether the text is a time of day and nothing else."""
    return _CLOCK.fullmatch(text) is not None


def read_hours(cells: pd.Series, *, after_dates: bool) -> NDArray[np.float64]:
    """Each cell's time as hours since midnight, to the minute; NaN where there is none.

    `after_dates` says that the cells hold dates too, so that only digits around a colon are a time.
    """
    if isinstance(cells.dtype, pd.CategoricalDtype):
        codes, texts = pack(cells)
        return read_hours(pd.Series(texts), after_dates=after_dates)[codes]
    # Cutting at the first colon is several times quicker than a pattern, on a million timestamps.
    colons = cells.str.find(":").to_numpy()
    hours = np.full(len(cells), np.nan)
    for colon in np.unique(colons[colons > 0]):
        rows = colons == colon
        hours[rows] = map_cells(cells[rows].str.slice(max(colon - 2, 0), colon + 3), _hours, np.float64)
    if not after_dates:
        hours[colons < 0] = map_cells(cells[colons < 0], _hours, np.float64)
    if cells.iloc[:: len(cells) // _SAMPLE + 1].str.contains(f"{_MORNING}|{_AFTERNOON}").any():
        morning, afternoon = (cells.str.contains(half).to_numpy() for half in (_MORNING, _AFTERNOON))
        hours = np.where(afternoon | morning, hours % 12 + 12 * afternoon, hours)
    return hours


def _hours(text: str) -> float:
    found = _HOUR_AND_MINUTE.search(text)
    hours = int(found[1]) + int(found[2] or 0) / 60 if found else np.nan
    return hours if hours < 24 else np.nan
