"""Summary rows under any name, known by their figures, and the check of a file against its own total."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.vocabulary import role, says
from perish_core.sales.reading.rows.account import A_TOTAL, Mask, Rows
from perish_core.sales.reading.values.cells import pack
from perish_core.sales.reading.values.sums import rows_summed
from perish_core.sales.reading.values.text import quote

_LEVELS = 3  # subtotals, totals and a grand total
_TOO_MANY_FOR_CHANCE = 10  # units
_MANY_TIMES = 5


def leave_out_summaries(rows: Rows, lines: pd.DataFrame) -> None:
    """Leave out the names whose rows are sums of the rows above or below them, more surely than chance allows.

    The units must add up, and the takings too if the row has any. The rows summed must be a natural group: a block
    of rows at different prices, all the rows of one product, or a whole date or file.
    """
    columns = rows.columns
    takings = columns.revenue or next((header for header in rows.table.headers if _is_takings(rows, header)), None)
    if not columns.product:
        return
    if columns.units:
        _leave_out_sums(rows, lines, rows.numbers(columns.units), rows.numbers(takings))
    if takings and not (columns.units and columns.date):
        # In a report, the takings alone still add up when a cell of units cannot be read.
        _leave_out_sums(rows, lines, rows.numbers(takings), rows.numbers(None))


def _leave_out_sums(rows: Rows, lines: pd.DataFrame, figures: Array, money: Array) -> None:
    columns, names = rows.columns, np.asarray(lines["product"].cat.codes, dtype=np.intp)
    days = pd.factorize(lines["date"])[0] * (rows.file_numbers.max() + 1) + rows.file_numbers
    groups = pack(rows.cells[columns.category])[0] if columns.category else np.zeros(len(names), dtype=int)
    for _ in range(_LEVELS):
        listed = np.flatnonzero(rows.kept & (np.abs(figures) > 0))
        found = np.zeros(len(names), dtype=bool)
        for at in (listed, listed[::-1]) if len(listed) > 2 else ():
            breaks = np.r_[True, (np.diff(np.cumsum(~rows.kept)[at]) != 0) | (np.diff(groups[at]) != 0)]
            proofs = _proofs(figures[at], money[at], names[at], days[at], breaks)
            found |= np.isin(names, _proven(proofs, names[at], figures[at], sums_above=at is listed))
        if not (found & rows.kept).any():
            return
        rows.leave_out(found, A_TOTAL)


def _is_takings(rows: Rows, header: str) -> bool:
    return header != rows.columns.units and (
        role(header) == "revenue" or (role(header) == "amount" and says(header, "total_label"))
    )


def _proofs(
    figures: Array, money: Array, names: NDArray[np.intp], days: NDArray[np.intp], breaks: Mask
) -> pd.DataFrame:
    """For each row: how many rows above it `sums`, and whether they are a `priced_block`, `one_product` or a `day`."""
    counts = rows_summed(figures)
    at = np.arange(len(figures))
    starts = at - counts

    def changes_within(changes: Mask) -> Mask:
        so_far = np.r_[0, np.cumsum(changes)]
        return np.asarray(so_far[at - 1] > so_far[starts])

    running = np.r_[0, np.cumsum(np.nan_to_num(money))]
    adds_up = np.abs(running[at] - running[starts] - money) < 0.006 * (counts + 1)
    counts = np.where(adds_up | np.isnan(money), counts, 0)
    new_day, new_name = (np.r_[True, np.diff(values) != 0] for values in (days, names))
    starts_a_block = (breaks | new_day | np.r_[False, counts[:-1] > 0])[starts]
    # A till's grand total may have the date of its last sale.
    is_day = np.r_[new_day[1:], True] & new_day[starts] & ((days[starts] == days) | (starts == 0))
    proofs = {
        "priced_block": adds_up & starts_a_block & changes_within(np.abs(np.diff(money / figures)) > 0.01),
        "one_product": new_name & new_name[starts] & ~changes_within(new_name[1:]) & (counts >= _MANY_TIMES),
        "day": is_day,
    }
    return pd.DataFrame({name: proof & (counts > 1) for name, proof in proofs.items()}).assign(sums=counts)


def _proven(proofs: pd.DataFrame, names: NDArray[np.intp], figures: Array, *, sums_above: bool) -> list[int]:
    """The names whose rows are nearly all sums, with one proof too large for chance or many small ones."""
    suspects = (np.bincount(names, proofs["sums"] > 0) >= 0.9 * np.bincount(names))[names]
    # A list that opens with its best seller can open with a sum by chance.
    long_day = proofs["day"] & (proofs["sums"] >= 4) & (figures >= (2 if sums_above else 100) * _TOO_MANY_FOR_CHANCE)
    large = long_day | ((proofs["priced_block"] | proofs["one_product"]) & (figures >= _TOO_MANY_FOR_CHANCE))
    own = proofs.assign(large=large, day_figure=np.where(proofs["day"], figures, np.nan))[suspects].groupby(
        names[suspects]
    )
    every_day = (own["day"].sum() >= _MANY_TIMES) & (own["day_figure"].nunique() >= 3)
    proven = own["large"].any() | every_day | (own["priced_block"].sum() >= _MANY_TIMES)
    return proven.index[proven].tolist()


def check_own_total(rows: Rows) -> None:
    """Add a note if a file closes with a total of units that its rows do not come to."""
    header = rows.columns.units
    if header is None or not rows.totals.any():
        return
    units = rows.numbers(header)
    for file in np.unique(rows.file_numbers[rows.totals]):
        own = (rows.file_numbers == file) & (np.abs(units) > 0)
        totals, last = units[own & rows.totals], np.flatnonzero(own)[-1:]
        if not rows.totals[last].any():
            continue
        read, stated = units[own & rows.kept].sum(), units[last[0]]
        # Subtotals count every row once more, and the file may count voids that are left out here.
        sums = np.array([read, units[own & ~rows.totals].sum()])
        if (
            stated > read / 2
            and not np.isclose(sums[:, None], [stated, *(totals.sum() / np.arange(1, _LEVELS + 1))], rtol=1e-3).any()
        ):
            rows.notes.append(
                f"The file's own total of {quote(header)}, in row {rows.cells.index[last[0]]}, is {stated:,.10g}, "
                f"but the rows that were read come to {read:,.10g}. Check that none is missing or counted twice."
            )
            return
