"""Dates that are not in one column: across the top, or split into year, month and day."""

import re
from datetime import date

import numpy as np
import pandas as pd

from perish_core.sales.reading.columns.contents import ColumnContents
from perish_core.sales.reading.columns.vocabulary import role, says, says_only
from perish_core.sales.reading.files.header import MEASURE_MARK
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.limits import check_table_size
from perish_core.sales.reading.values.cells import column_of, is_blank, join, pack
from perish_core.sales.reading.values.dates import is_date, month_named
from perish_core.sales.reading.values.text import quote, quote_all, words
from perish_core.spellings import has_currency

_FEWEST_DATES_ACROSS = 3
_DAY_WITHOUT_YEAR = re.compile(
    r"(?:[^\W\d]+\.?,? )?(?:\d{1,2}[-/.]\d{1,2}\.?|\d{1,2}\.?[- ](\w{3,9})|(\w{3,9}) \d{1,2})"
)
_SUMS_OF_A_ROW = ("units", "amount", "revenue")


def turn_dates_down(table: Table) -> Table:
    """Give each date of a table with dates across the top a row of its own; return any other table as it is.

    Raises ValueError if those dates have no year, or the result is over the size limits.
    """
    days: dict[str, dict[str, str]] = {}  # the header for each date and measure
    for header in table.headers:
        day, _, measure = header.partition(MEASURE_MARK)
        if is_date(day):
            days.setdefault(day, {})[measure] = header
    if len(days) < _FEWEST_DATES_ACROSS:
        _refuse_days_without_year(table)
        return table
    dated = [header for measures in days.values() for header in measures.values()]
    # A weekday under each date is a second name for it, and no measure.
    if all(len(measures) == 1 for measures in days.values()):
        days = {day: {_name_for_cells(table, dated): header} for day, own in days.items() for header in own.values()}
    measures = list(dict.fromkeys(measure for own in days.values() for measure in own))
    contents, height = ColumnContents(table), len(table.cells)
    kept = [
        header
        for header in table.headers
        if header not in dated
        and header not in measures
        and not (contents.kinds[header] == "number" and role(header) in _SUMS_OF_A_ROW)
    ]
    check_table_size(height * len(days), len(kept) + len(measures) + 1)
    rows = np.tile(np.arange(height), len(days))
    cells = table.cells[kept].iloc[rows].reset_index(drop=True)
    cells[table.unused_header("Date")] = pd.Categorical.from_codes(np.arange(len(days)).repeat(height), pd.Index(days))
    nothing = column_of([""] * height)
    for measure in measures:
        cells[measure] = join([pack(table.cells[own[measure]] if measure in own else nothing) for own in days.values()])
    filled = ~np.logical_and.reduce([is_blank(cells[measure]) for measure in measures])
    if not filled.any():
        raise ValueError("The file has dates across the top but no sales below them.")
    return table.changed(cells[filled], "The dates run across the top, so each was given its own rows.", rows[filled])


def _name_for_cells(table: Table, dated: list[str]) -> str:
    shows_money = any(has_currency(text) for header in dated for text in table.examples[header][:3])
    return "Takings" if shows_money else "Units sold"


def _refuse_days_without_year(table: Table) -> None:
    matches = [match for header in table.headers if (match := _DAY_WITHOUT_YEAR.fullmatch(header))]
    days = [match[0] for match in matches if not (name := match[1] or match[2]) or month_named(words(name))]
    if len(days) >= max(_FEWEST_DATES_ACROSS, len(table.headers) / 2):
        raise ValueError(f"The dates across the top, such as {quote(days[0])}, have no year; write them as 2026-01-31.")


def join_date_parts(table: Table) -> Table:
    """Add a column of dates to a table that has only their parts: year with month and day, month, or week."""
    parts = {
        part: next((header for header in table.headers if _names_part(header, part)), None)
        for part in ("year", "month", "week")
    }
    if parts["year"] is None or not (parts["month"] or parts["week"]):
        return table
    contents = ColumnContents(table)
    if any(all(map(is_date, table.examples[header][:5])) for header in table.headers if table.examples[header]):
        return table
    days = [
        header
        for header in table.headers
        if (_names_part(header, "day") or says(header, "sale_date"))
        and contents.kinds[header] == "number"
        and np.nanmax(contents.numbers(header), initial=0) <= 31
    ]
    by_week = bool(parts["week"]) and not (days and parts["month"])
    headers = list(
        filter(None, [parts["year"], parts["week"]] if by_week else [parts["year"], parts["month"], *days[:1]])
    )
    groups = table.cells.groupby(headers, observed=True)
    texts = [_date_from(spelt, by_week) for spelt in groups.size().index]
    if 2 * sum(map(bool, texts)) < len(texts):
        return table
    cells = table.cells.drop(columns=headers).reset_index(drop=True)
    name = "Date" if "date" in map(str.lower, headers) else table.unused_header("Date")
    cells.insert(0, name, column_of(np.array(texts, dtype=object)[groups.ngroup().to_numpy()]))
    return table.changed(cells, f"Dates were put together from {quote_all(headers)}.")


def _names_part(header: str, part: str) -> bool:
    """Whether the header is "Month", "month_no" or "sale_month", say, and not "Sales per month"."""
    return says_only(header, part, "code", "amount", "receipt") and not {"per", "total", "avg"} & set(
        words(header).split()
    )


def _date_from(parts: tuple[str, ...], by_week: bool) -> str:
    """The ISO date of a year with its week, or with its month and perhaps its day; empty if there is none."""
    numbers = [int(found[0]) if (found := re.search(r"\d{1,4}", part)) else month_named(words(part)) for part in parts]
    year, within, day = [number or 0 for number in (*numbers, 1)][:3]
    year += 2000 * (0 < year < 100)
    try:
        return (date.fromisocalendar(year, within, 1) if by_week else date(year, within, day)).isoformat()
    except ValueError:
        return ""
