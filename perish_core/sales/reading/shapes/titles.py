"""Reports whose date stands only in a title, or in the name of their file or sheet."""

from collections.abc import Sequence
from itertools import zip_longest

import pandas as pd

from perish_core.sales.reading.columns.contents import ColumnContents
from perish_core.sales.reading.columns.vocabulary import role, says
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.trading_days import period_length
from perish_core.sales.reading.values.cells import column_of
from perish_core.sales.reading.values.dates import DATE_ORDERS, read_date
from perish_core.sales.reading.values.text import quote
from perish_core.sales.reading.values.titles import dates_in, one_day_in


def date_by_titles(tables: list[Table], titles: Sequence[Sequence[str]]) -> list[Table]:
    """Give several undated reports a column of dates from their titles; return any other tables as they are.

    `titles` has each table's lines of text in order of trust. The line used is the first whose date differs between
    the reports. A report of more than a day needs others at a steady step, since only that shows its length.
    """
    if len(tables) < 2 or not all(map(_is_undated_report, tables)):
        return tables
    dated = [sorted(filter(dates_in, lines), key=lambda line: says(line, "printed")) for lines in titles]
    for lines in zip_longest(*dated, fillvalue=""):
        found = [dates_in(line) for line in lines]
        if not all(found) or len({own[0] for own in found}) < 2:
            continue
        if all(map(one_day_in, lines)) or _keep_a_step([own[0] for own in found]):
            note = f"Each report's date was taken from its title or name, such as {quote(lines[0])}."
            return [_with_date(table, own[0], note) for table, own in zip(tables, found, strict=True)]
        break
    return tables


def _is_undated_report(table: Table) -> bool:
    """With no dates of its own, a table is of one period if it has times, or a row for each name."""
    contents = ColumnContents(table)
    texts = [header for header in table.headers if contents.kinds[header] == "text" or role(header) == "product"]
    if "date" in contents.kinds.values() or not texts:
        return False
    is_till = any(contents.holds_times(header) or role(header) == "receipt" for header in table.headers)
    return is_till or table.cells[texts].duplicated().mean() < 0.4


def _keep_a_step(starts: list[str]) -> bool:
    readings = ({read_date(start, order) for start in starts} for order in DATE_ORDERS)
    return any(None not in days and period_length(pd.DatetimeIndex(list(days)).sort_values()) > 1 for days in readings)


def _with_date(table: Table, day: str, note: str) -> Table:
    cells = table.cells.reset_index(drop=True)
    cells[table.unused_header("Date")] = column_of([day] * len(cells))
    return table.changed(cells, note)
