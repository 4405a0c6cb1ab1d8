"""Finding the row of column names among titles, export details and data."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from statistics import median
from typing import NamedTuple

from perish_core.sales.reading.columns.vocabulary import role
from perish_core.sales.reading.values.dates import is_date, read_date
from perish_core.sales.reading.values.text import fold, tidy
from perish_core.spellings import readings

HEAD_ROWS = 60
MAX_COLUMNS = 2_000
MEASURE_MARK = " | "  # between a date and what is counted under it
_DATES_ACROSS = 3

Rows = Sequence[Sequence[str]]


class Header(NamedTuple):
    """A table's column names, and where they stand in the file."""

    names: list[str]
    rows_above: int  # titles and the like
    data_start: int  # equal to `rows_above` in a file with no column names
    title: str = ""  # a lone cell just above the names, which may head the first block of rows
    preamble: tuple[str, ...] = ()  # the text of each row above the names


class _Makeup(NamedTuple):
    known_names: int
    texts: int
    numbers: int
    dates: int

    @property
    def filled(self) -> int:
        return self.texts + self.numbers + self.dates


def _makeup(row: Sequence[str]) -> _Makeup:
    if len(row) > MAX_COLUMNS:
        raise ValueError(f"The table has {len(row):,} columns; the limit is {MAX_COLUMNS:,}.")
    cells = [cell[:100] for cell in row if cell.strip()]
    undated = [cell for cell in cells if not is_date(cell)]
    texts = [cell for cell in undated if not readings(cell)]
    known = sum(role(text) is not None for text in texts) if len(undated) == len(cells) else 0
    # One known word is as likely to be a title or a totals row.
    return _Makeup(known if known > 1 else 0, len(texts), len(undated) - len(texts), len(cells) - len(undated))


def table_likeness(head: Rows) -> int:
    """How much these rows look like sales: it picks the delimiter of a text file and the sheet of a workbook."""
    return sum(makeup.known_names + makeup.numbers + makeup.dates for makeup in map(_makeup, head))


def known_names(head: Rows) -> int:
    """The most headers from the vocabulary that any one of these rows has."""
    return max((_makeup(row).known_names for row in head), default=0)


def find_header(head: Rows) -> Header:
    """The header is the full row with the most known names, or else with the most text.

    Raises ValueError if the rows are empty or have too many columns.
    """
    head = [_with_day_counts_as_dates(row) for row in head]
    makeups = {index: makeup for index, row in enumerate(head) if (makeup := _makeup(row)).filled}
    if not makeups:
        raise ValueError("The file is empty; it needs a row of column names and rows of sales.")
    if (across := _row_of_dates(makeups)) is not None:
        return _header_of_dates(head, makeups, across)
    usual_fill = median(makeup.filled for makeup in makeups.values())
    full = {index: makeup for index, makeup in makeups.items() if makeup.filled > usual_fill / 2}
    best = max(full, key=lambda index: (full[index].known_names, not full[index].dates, full[index].texts))
    found = full[best]
    like_the_rest = found.numbers and found.texts <= median(makeup.texts for makeup in full.values())
    after_data = any(makeup.dates and makeup.numbers for index, makeup in full.items() if index < best)
    if not found.known_names and (found.dates or like_the_rest or after_data):
        first = min(full)
        return Header(unique_names([""] * max(map(len, head[first:]))), first, first)
    above = [cell for row in head[max(best - 1, 0) : best] for cell in row if cell.strip()]
    preamble = tuple(filter(None, (tidy(" ".join(row)) for row in head[:best])))
    return Header(unique_names(head[best]), best, best + 1, above[0] if len(above) == 1 else "", preamble)


def _with_day_counts_as_dates(row: Sequence[str]) -> Sequence[str]:
    """A spreadsheet's day counts across the top are known by their steady climb, a day or a week at a time."""
    counts = {cell: int(cell) for cell in row if re.fullmatch(r"[45]\d{4}", cell)}
    steps = [later - earlier for earlier, later in pairwise(counts.values())]
    if len(steps) < max(4, len(row) / 2) or not all(0 < step <= 7 for step in steps):
        return row
    return [str(read_date(cell, "dmy")) if cell in counts else cell for cell in row]


def _row_of_dates(makeups: dict[int, _Makeup]) -> int | None:
    """The row that gives each column a date, in a table whose other rows have at most one."""
    across = [index for index, makeup in makeups.items() if makeup.dates >= _DATES_ACROSS and not makeup.numbers]
    others = [makeup.dates for index, makeup in makeups.items() if index not in across and makeup.numbers]
    return across[0] if across and median(others or [0]) <= 1 else None


def _header_of_dates(head: Rows, makeups: dict[int, _Makeup], row: int) -> Header:
    """Dates as column names. A second row of names, such as Qty and Sales under each date, is joined to them."""
    below = makeups.get(row + 1)
    if below is None or below.numbers or below.dates or below.texts < makeups[row].dates:
        return Header(unique_names(head[row]), row, row + 1)
    names, day = [], ""
    for top, bottom in zip_longest(head[row], head[row + 1], fillvalue=""):
        day = top if top.strip() else day
        names.append(f"{day}{MEASURE_MARK}{bottom}" if is_date(day) else bottom or top)
    return Header(unique_names(names), row, row + 2)


def unique_names(cells: Sequence[str]) -> list[str]:
    """Column names that are neither blank nor alike."""
    names: dict[str, str] = {}
    for position, cell in enumerate(cells, 1):
        name = tidy(cell).removeprefix("# ") or f"Column {position}"
        while fold(name) in names:
            name = f"{name} ({position})"
        names[fold(name)] = name
    return list(names.values())
