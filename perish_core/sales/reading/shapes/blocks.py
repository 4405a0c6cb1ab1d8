"""A date, a product or a shop that is written once for a block of rows, as reports and pivot tables do."""

from itertools import takewhile

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.sales.reading.columns.contents import ColumnContents
from perish_core.sales.reading.columns.vocabulary import PARTLY_TOTAL_LABEL, TOTAL_LABEL, role, says_only
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.values.cells import column_of, is_blank, map_cells, pack
from perish_core.sales.reading.values.dates import is_date
from perish_core.sales.reading.values.numbers import read_numbers
from perish_core.sales.reading.values.sums import rows_summed
from perish_core.sales.reading.values.text import quote, words
from perish_core.sales.reading.values.titles import one_day_in

Mask = NDArray[np.bool_]

_FEWEST_HEADINGS = 2
_LEAST_BLANK_SHARE = 0.25
_MOST_REPEATS = 0.05


def spread_headings(table: Table, title: str) -> Table:
    """Give a column of their own to headings that stand alone in a column of something else.

    These are dates among the product names, or product names among the dates. `title` is the cell above the column
    names, which heads the first block if nothing else does.
    """
    first = next((header for header in table.headers if table.examples[header]), None)
    if first is None or len(table.headers) < 2:
        return table
    alone = ~is_blank(table.cells[first])
    for header in table.headers:
        if header != first and alone.any():
            alone &= is_blank(table.cells[header])
    alone[alone] = ~_is_total(table.cells[first][alone])
    if alone.sum() + bool(title) < _FEWEST_HEADINGS or not alone.any():
        return table
    contents, headings = ColumnContents(table), table.cells[first][alone].tolist()
    others = [header for header in table.headers if header != first]
    if (days := _days_of(headings, title)) and not all(map(is_date, headings[:50])):
        title, *headings = days
    if all(map(is_date, headings[:50])):
        among_names = not all(map(is_date, table.cells[first][~alone & ~is_blank(table.cells[first])].head(50)))
        name = "Date" if among_names and not any(contents.kinds[header] == "date" for header in others) else None
    else:
        named = any(role(header) == "product" for header in table.headers)
        name = "Product" if contents.kinds[first] == "date" and not named else None
    # A note at the foot of a table stands alone too, but heads nothing.
    starts = np.flatnonzero(alone)
    if name is None or (np.diff([*starts, len(alone)]) > 2).sum() + bool(title) < _FEWEST_HEADINGS:
        return table
    if starts[0] > 1 and not (title and _header_repeats(table, first)):
        return table
    cells = table.cells.reset_index(drop=True)
    cells[table.unused_header(name)] = column_of(np.array([title, *headings], dtype=object)[np.cumsum(alone)])
    note = f"Each heading in {quote(first)} was read as the {name.lower()} of the rows below it."
    return table.changed(cells[~alone], note, np.flatnonzero(~alone))


def _days_of(headings: list[str], title: str) -> list[str]:
    """The date in the title and in each heading, as in "Sales for 20 April 2026"; empty if a heading has none."""
    days = list(takewhile(bool, (one_day_in(heading) or "" for heading in headings)))
    return [one_day_in(title) or "", *days] if len(days) == len(headings) else []


def _header_repeats(table: Table, header: str) -> bool:
    return bool((table.cells[header] == header).any())


def fill_blocks(table: Table) -> Table:
    """Copy a date, product or shop down into the blank cells of its block, in columns that are written that way."""
    contents = ColumnContents(table)
    labels = [header for header in table.headers if contents.kinds[header] in ("date", "text") or _is_key(header)]
    blanks = {header: is_blank(table.cells[header]) for header in table.headers}
    figures = [header for header in table.headers if contents.kinds[header] != "empty" and header not in labels]
    has_figures = np.logical_or.reduce([~blanks[header] for header in figures or labels] or [table.overlong])
    # Beside a date that is always there, one that is often blank is a payment's or a refund's.
    always_dated = (
        any(contents.kinds[header] == "date" and blanks[header][has_figures].mean() < 0.1 for header in labels)
        if has_figures.any()
        else False
    )
    filled: list[str] = []
    leading, cells = True, table.cells.reset_index(drop=True)
    for header in table.headers:
        if header in labels and (_is_key(header) or (leading and role(header) in (None, "category"))):
            # A row with no label at all is the block's total.
            others = [~blanks[other] for other in labels if other != header]
            gaps = blanks[header] & has_figures & (np.logical_or.reduce(others) if others else True)
            # A block does not run on past a new label of the block around it.
            for outer in filled:
                gaps &= blanks[outer] | (contents.kinds[header] == "date") | _is_key(outer)
            is_date_column = contents.kinds[header] == "date"
            gaps &= not (is_date_column and always_dated)
            if role(header) == "product" and _are_sums(table, figures, gaps):
                gaps[:] = False
            if gaps.sum() >= _FEWEST_HEADINGS and _is_in_blocks(cells[header], gaps, has_figures, is_date_column):
                cells[header] = _filled(cells[header], gaps)
                filled.append(header)
        leading &= header in filled or contents.kinds[header] == "empty"
    if not filled:
        return table
    named = " and ".join(map(quote, filled))
    return table.changed(cells, f"Blank cells in {named} were filled from the row that starts their block.")


def _are_sums(table: Table, figures: list[str], gaps: Mask) -> bool:
    """Whether these rows are subtotals: in two columns of figures, or the only one, they add up the rows above."""
    if not gaps.any():
        return False
    lengths = [
        rows_summed(read_numbers(table.cells[header], table.decimal_mark or "point"))[gaps] for header in figures
    ]
    sums = [found for found in lengths if np.mean(found > 0) >= 0.8 and np.mean(found > 1) >= 0.5]
    return len(sums) >= min(2, max(len(figures), 1))


def _is_key(header: str) -> bool:
    return role(header) in ("date", "product", "place") or says_only(header, "year")


def _is_total(cells: pd.Series) -> Mask:
    return map_cells(cells, lambda text: TOTAL_LABEL.fullmatch(words(text)) is not None, bool)


def _is_in_blocks(cells: pd.Series, gaps: Mask, has_figures: Mask, is_date_column: bool) -> bool:
    """Blocks differ from cells that are merely missing: many are blank, and a label is not written twice running."""
    written = ~is_blank(cells)
    blank_share = gaps.sum() / has_figures.sum()
    if written.argmax() > gaps.argmax() or not written.any() or blank_share < _LEAST_BLANK_SHARE:
        return False
    if is_date_column:
        return True
    codes = pack(cells[written])[0]
    # Within a block of another column the same labels come round again, but then every label heads several rows.
    heads_rows = np.roll(gaps, -1)[written] | _ends_a_block(cells[written])
    once_each = len(set(codes)) >= 0.9 * len(codes) and heads_rows.mean() >= 0.5
    return bool(
        np.sum(codes[1:] == codes[:-1]) <= _MOST_REPEATS * len(codes) and (once_each or heads_rows.mean() > 0.9)
    )


def _ends_a_block(cells: pd.Series) -> Mask:
    """Totals, including those of a pivot table, which repeat the block's label with a word for total."""
    labels = {words(text) for text in cells.drop_duplicates()}

    def is_total(text: str) -> bool:
        partly = PARTLY_TOTAL_LABEL.fullmatch(words(text))
        return bool(TOTAL_LABEL.fullmatch(words(text)) or (partly and (partly[1] or partly[2]) in labels))

    return map_cells(cells, is_total, bool)


def _filled(cells: pd.Series, gaps: Mask) -> pd.Series:
    texts = cells.to_numpy(dtype=object)
    source = np.maximum.accumulate(np.where(is_blank(cells), 0, np.arange(len(cells))))
    return column_of(np.where(gaps, texts[source], texts))
