"""Rows that would count a sale twice: subtotals, and the overlap of two exports."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.vocabulary import PARTLY_TOTAL_LABEL, TOTAL_LABEL, role
from perish_core.sales.reading.rows.account import A_TOTAL, Mask, Rows
from perish_core.sales.reading.values.cells import distinct, is_blank, map_cells
from perish_core.sales.reading.values.text import words

_IN_ANOTHER_FILE = "also in another of the files"


def leave_out_subtotals(rows: Rows, units: Array, dates: NDArray[np.datetime64]) -> None:
    """Leave out rows such as "Drinks total", or one that bears its category's name, if the file shows them to be sums.

    It does if the units are the sum of the category that it names, or of the rows above or below it.
    "Total yoghurt" otherwise stays a product.
    """
    groups = [
        header
        for header in rows.table.headers
        if (role(header) == "category" or header == rows.columns.category) and header not in rows.columns.product
    ]
    categories = {words(text) for header in groups for text in distinct(rows.cells[header])} - {""}
    for header in groups:
        rows.leave_out(rows.says(header, TOTAL_LABEL), A_TOTAL)
    for header in rows.columns.product:
        cells = rows.cells[header]
        names = {text: words(text) for text in distinct(cells)}
        partly = {text: found[1] or found[2] for text in names if (found := PARTLY_TOTAL_LABEL.fullmatch(names[text]))}
        for text in (text for text, rest in partly.items() if rest in categories):
            own = (cells == text).to_numpy()
            members = np.logical_or.reduce([rows.says(group, re.compile(partly[text])) for group in groups]) & ~own
            if np.nansum(units[own]) >= 0.98 * np.nansum(units[members & rows.kept]) > 0:
                rows.leave_out(own, A_TOTAL)
        for suspects, fewest_rows in ((list(partly), 1), ([text for text in names if names[text] in categories], 2)):
            if (marked := cells.isin(suspects).to_numpy() & rows.kept).any():
                sums = _adds_up_neighbours(np.where(rows.kept, units, 0), marked, dates, fewest_rows)
                share = pd.Series(sums[marked]).groupby(cells[marked].to_numpy()).mean()
                proven = share.index[share >= 0.9]
                # One row that happens to equal its neighbour proves little, unless the name is that neighbour's.
                lone = ~_adds_up_neighbours(np.where(rows.kept, units, 0), marked, dates, 2)[marked].any()
                if lone and marked.sum() < 5:
                    proven = proven[[partly.get(text) in names.values() for text in proven]]
                rows.leave_out(cells.isin(proven).to_numpy(), A_TOTAL)


def _adds_up_neighbours(units: Array, marked: Mask, dates: NDArray[np.datetime64], fewest_rows: int) -> Mask:
    """The marked rows whose units are the sum of the rows above or below, as far as the next marked row or date."""
    plain = np.where(marked, 0, np.nan_to_num(units))
    days = dates.astype("int64")
    new_day = np.r_[False, days[1:] != days[:-1]]
    found = np.zeros(len(units), dtype=bool)
    for starts in (marked, np.r_[False, marked[:-1]]):
        for blocks in (np.cumsum(starts), np.cumsum(starts | new_day)):
            sums, sizes = (np.bincount(blocks, weights)[blocks] for weights in (plain, plain != 0))
            found |= (np.isclose(sums, units, rtol=1e-4) & (sizes >= fewest_rows)) | (units == 0)
    return found & marked


def has_total_in_any(rows: Rows, headers: list[str], among: Mask) -> Mask:
    """Those of the rows `among` that say "total" or "Bread total" in one of these columns."""
    found = np.zeros_like(among)
    for header in headers:
        labels = rows.cells[header][among]
        found[among] |= ~is_blank(labels) & map_cells(labels, _is_any_total, bool)
    return found


def _is_any_total(text: str) -> bool:
    return bool(TOTAL_LABEL.fullmatch(words(text)) or PARTLY_TOTAL_LABEL.fullmatch(words(text)))


def leave_out_overlap(rows: Rows, lines: pd.DataFrame) -> pd.DataFrame:
    """`lines` with each sale once, where several exports cover the same dates.

    With times, a line is a repeat if another file has the same product, minute and units, as many times over.
    Without times, each product's day comes from the file that has the most of it, since an export may stop in
    the middle of a day. `lines` is indexed by position in the table.
    """
    if rows.table.file_numbers is None:
        return lines
    if rows.columns.date is None:
        rows.notes.append("The files have no dates, so they were added together and any overlap counts twice.")
        return lines
    lines = lines.assign(file=rows.table.file_numbers[lines.index]).reset_index(names="row")
    keys = ["product", "part", "date"]
    if "hour" in lines:
        keys += ["hour", "units"]
        nth = lines.groupby([*keys, "file"], observed=True, dropna=False).cumcount()
        repeat = lines[keys].assign(nth=nth).duplicated(keep="last").to_numpy()
    else:
        sold = lines.groupby([*keys, "file"], observed=True)["units"].transform("sum")
        days = [lines[key] for key in keys]
        most = sold.groupby(days, observed=True).transform("max")
        repeat = (
            lines["file"] != lines["file"].where(sold == most).groupby(days, observed=True).transform("max")
        ).to_numpy()
        if (differing := lines["date"][repeat & (sold != most).to_numpy()].nunique()) > lines["file"].max():
            rows.notes.append(
                f"The files disagree on {differing:,} dates, where the larger figure was used. "
                "If they come from different shops, read them one at a time."
            )
    dropped = np.zeros(len(rows.cells), dtype=bool)
    dropped[lines["row"][repeat]] = True
    dropped[lines["row"][~repeat]] = False
    rows.leave_out(dropped, _IN_ANOTHER_FILE)
    return lines[~repeat].drop(columns="file").set_index("row")
