"""Refunds that name no product, but give the number of the receipt that they undo."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.vocabulary import ANY_ITEM_LABEL, role, says
from perish_core.sales.reading.rows.account import Mask, Rows
from perish_core.sales.reading.values.cells import is_blank
from perish_core.sales.reading.values.text import words

_MOST_LINES_OF_A_RECEIPT = 100
_MOST_REFUNDS = 20_000
_MOST_NAMES = 5
_CENT = 0.011


def net_unnamed_refunds(rows: Rows, lines: pd.DataFrame) -> None:
    """Take each refund that names no product off its receipt in `lines`, if the money shows which lines came back.

    A name that is never sold, or one such as "Custom amount", names no product either, if nearly all its refunds fit.
    """
    units, prices, dates = lines["units"].to_numpy(copy=True), lines["price"].to_numpy(), lines["date"].to_numpy()
    names, money = lines["product"], -lines["takings"].to_numpy()
    refunds, sales = rows.kept & ((units < 0) | (money > 0)), rows.kept & (units > 0) & (names != "").to_numpy()
    sold = set(names[sales].unique()) if refunds.any() else set()
    suspects = [
        name
        for name in names[refunds].value_counts().loc[lambda rows: rows > 0].index
        if _is_no_product(name, is_sold=name in sold)
    ]
    for name in sorted(suspects, key=bool)[:_MOST_NAMES]:
        own = refunds & (names == name).to_numpy()
        left, matched = units.copy(), np.zeros_like(own)
        for refund, receipts in _receipts(rows, own, sales).items() if own.sum() <= _MOST_REFUNDS else ():
            for receipt in receipts:
                sale = _latest_before(refund, receipt, dates, rows.file_numbers)
                if (back := _units_back(left[sale], prices[sale], money[refund], -units[refund])) is not None:
                    left[sale] -= back
                    matched[refund] = True
                    break
        if not name or matched.sum() >= 0.8 * own.sum():
            units = left
            rows.leave_out(matched, "a refund with no product, taken off the sale on its receipt")
            rows.leave_out(own, "a refund with no product, and no sale that it surely belongs to")
    lines["units"] = units


def _is_no_product(name: str, *, is_sold: bool) -> bool:
    return bool(ANY_ITEM_LABEL.fullmatch(words(name))) or not (
        is_sold or says(name, "discount", "given_away", "offer", "promotion")
    )


def _latest_before(
    refund: int, receipt: NDArray[np.intp], dates: NDArray[np.datetime64], files: NDArray[np.intp]
) -> NDArray[np.intp]:
    """Receipt numbers may start again each day, and an overlapping export has its own copy of the refund."""
    earlier = receipt[~(dates[receipt] > dates[refund]) & (files[receipt] == files[refund])]
    return earlier[~(dates[earlier] < dates[earlier].max())] if len(earlier) else earlier


def _receipts(rows: Rows, refunds: Mask, sales: Mask) -> dict[int, list[NDArray[np.intp]]]:
    """For each refund, the positions of the sales on each receipt whose number it gives anywhere."""
    cells, columns = rows.cells, rows.columns
    used = {header for headers in columns.headers().values() for header in headers} - {columns.order}
    spare = [
        header for header in rows.table.headers if header not in used and role(header) in (None, "receipt", "other")
    ]
    numbered = [
        header for header in spare if role(header) == "receipt" or 10 * cells[header][sales].nunique() > sales.sum()
    ]
    numbered.sort(key=lambda header: role(header) != "receipt")
    quoting = numbered + [header for header in spare if is_blank(cells[header])[sales].all()] + list(columns.product)
    texts = cells[list(dict.fromkeys(quoting))][refunds].astype(str).to_numpy()
    keys = [
        dict.fromkeys(
            key
            for text in row
            for key in (text, *re.split(r"[\s:()]+", text), *re.findall(r"\d{3,}", text))
            if key.strip()
        )
        for row in texts
    ]
    found: dict[int, list[NDArray[np.intp]]] = {int(refund): [] for refund in np.flatnonzero(refunds)}
    for header in numbered:
        positions = np.flatnonzero(sales & cells[header].isin({key for own in keys for key in own}).to_numpy())
        receipts = pd.Series(positions).groupby(cells[header].iloc[positions].astype(str).to_numpy()).indices
        for refund, own in zip(found, keys, strict=True):
            found[refund] += [positions[receipts[key]] for key in own if key in receipts]
    return found


def _units_back(units: Array, prices: Array, money: float, count: float) -> Array | None:
    """The units of each line that a refund undoes: the whole receipt, one line or some units of one. None if unsure."""
    if not 0 < len(units) <= _MOST_LINES_OF_A_RECEIPT:
        return None
    if np.isnan(money):
        return np.minimum(units, count) if len(units) == 1 and count > 0 else None
    if abs(units @ prices - money) < _CENT * len(units):
        return units.copy()
    counts = (money / np.where(prices > 0, prices, np.nan)).round()
    for back in (units, counts):
        fits = (np.abs(back * prices - money) < _CENT) & (back <= units)
        if fits.sum() == 1:
            return np.where(fits, back, 0)
    return None
