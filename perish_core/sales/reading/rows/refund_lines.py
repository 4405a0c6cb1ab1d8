"""Refunds and voids that do not bear the plain name of their product.

A till may mark the name, as in "Refund: Latte" or "Latte (Voided)", or give a refund no name but its receipt's number.
These functions change `lines`, which has every row of the table, in place.
"""

import re
from collections import Counter

import numpy as np
import pandas as pd

from perish_core.model import Array
from perish_core.sales.reading.columns.vocabulary import REFUND_LABEL, REFUND_MARK, VOID_MARK, role
from perish_core.sales.reading.rows.account import A_VOID, Mask, Rows
from perish_core.sales.reading.values.cells import is_blank
from perish_core.sales.reading.values.numbers import is_whole
from perish_core.sales.reading.values.text import counted, quote, words

_SET_APART = re.compile(r"[(\[*:#（【]| [-–] ")
_LONGEST_NAME = 24  # words
_MOST_LINES_OF_A_RECEIPT = 100
_CENT = 0.011


def resolve_marked_names(rows: Rows, lines: pd.DataFrame) -> None:
    """Net off or leave out the rows whose name is a product's with a mark.

    A mark is a word for a refund or a void. In any language, it is also whatever is added to a name that is only ever
    refunded, or to several names that are never paid for.
    """
    signs = {
        "sold": (lines["units"] > 0) & ~(lines["takings"] == 0),
        "back": (lines["units"] < 0) | (lines["takings"] < 0),
    }
    counts = pd.DataFrame({**signs, "free": (lines["units"] > 0) & (lines["takings"] == 0)})[rows.kept]
    counts = counts.groupby(lines["product"][rows.kept], observed=True).sum()
    bare = {str(name): words(str(name)) for name in counts.index if name}
    worded = {name for name, text in bare.items() if REFUND_MARK.search(text) or VOID_MARK.search(text)}
    unsold = set(counts.index[(counts["sold"] == 0) & (counts["back"] + counts["free"] > 0)]) & set(bare)
    plain = {text: name for name, text in bare.items() if name not in worded and name not in unsold}
    found = {name: _product_within(bare[name], plain) for name in sorted(worded | unsold)}
    uses = Counter(mark for product, mark in found.values() if product)
    voids, refunds = [], {}
    for name, (product, mark) in found.items():
        only_back = name in unsold and not counts["free"][name]
        # "Void stout" and "Point of no return" are products, although they have the words.
        is_mark = name in unsold or uses[mark] > 1 or _has_mark_set_apart(name)
        if name in worded and is_mark and not only_back and VOID_MARK.search(bare[name]):
            voids.append(name)
        elif (name in worded and is_mark) or (only_back and product) or REFUND_LABEL.fullmatch(bare[name]):
            refunds[name] = product or ""
        elif product and name in unsold and uses[mark] > 1 and _SET_APART.search(name):
            rows.leave_out((lines["product"] == name).to_numpy(), f"a name marked {quote(mark)}, and never paid for")
    rows.leave_out(lines["product"].isin(voids).to_numpy(), A_VOID)
    if refunds:
        _move_refunds(rows, lines, refunds)


def _has_mark_set_apart(name: str) -> bool:
    parts = _SET_APART.split(name)
    shouted = [] if name.isupper() else [word for word in name.split() if word.isupper()]
    marks = [words(part) for part in (parts if len(parts) > 1 else []) + shouted]
    return any(pattern.fullmatch(mark) for mark in marks for pattern in (REFUND_MARK, VOID_MARK))


def _product_within(text: str, plain: dict[str, str]) -> tuple[str | None, str]:
    """The product with the longest name within these bare words, and the words that are left."""
    for pattern in (VOID_MARK, REFUND_MARK):
        if (mark := pattern.search(text)) and (rest := " ".join(pattern.sub(" ", text).split())) in plain:
            return plain[rest], mark[0]
    parts = text.split()[:_LONGEST_NAME]
    for length in range(len(parts) - 1, 0, -1):
        for start in reversed(range(len(parts) - length + 1)):
            if product := plain.get(" ".join(parts[start : start + length])):
                return product, " ".join(parts[:start] + parts[start + length :])
    return None, text


def _move_refunds(rows: Rows, lines: pd.DataFrame, refunds: dict[str, str]) -> None:
    """Give each refund its product's name. The money shows how many units came back, or that none did."""
    marked = lines["product"].isin(list(refunds)).to_numpy() & rows.kept
    sales = lines[rows.kept & (lines["units"] > 0) & (lines["price"] > 0)]
    own = lines[marked]
    products = own["product"].astype(str).map(refunds)
    usual = products.map(sales.groupby("product", observed=True)["price"].median().to_dict()).to_numpy(dtype=float)
    money, written = own["takings"].abs().to_numpy(), own["units"].abs().fillna(1).to_numpy()
    units = np.where((written == 1) & (money > usual) & is_whole(money / usual), (money / usual).round(), written)
    is_part = np.zeros(len(lines), dtype=bool)
    is_part[marked] = (money > 0) & (money < 0.6 * usual * units)
    rows.leave_out(is_part, "money off a product, and no unit less")
    lines["product"] = lines["product"].cat.set_categories(lines["product"].cat.categories.union([""]))
    lines.loc[marked, "product"] = products
    lines.loc[marked, ["units", "takings", "price"]] = np.c_[-units, -money, money / np.where(units > 0, units, np.nan)]
    if (moved := own["product"][(products != "").to_numpy() & ~is_part[marked]]).size:
        rows.notes.append(
            f"{counted(len(moved), 'row')} such as {quote(moved.iloc[0])} counted as refunds of the product named."
        )


def net_unnamed_refunds(rows: Rows, lines: pd.DataFrame) -> None:
    """Take each refund that names no product off its receipt, if the money shows which lines came back."""
    unnamed = rows.kept & (lines["product"] == "").to_numpy()
    refunds = unnamed & ((lines["units"] < 0) | (lines["takings"] < 0)).to_numpy()
    if not refunds.any():
        return
    units, prices, dates = lines["units"].to_numpy(copy=True), lines["price"].to_numpy(), lines["date"].to_numpy()
    receipts, matched = _receipts(rows, refunds, rows.kept & ~unnamed & (units > 0)), np.zeros_like(refunds)
    for refund, candidates in receipts.items():
        for receipt in candidates:
            # Receipt numbers may start again each day.
            earlier = receipt[
                ~(dates[receipt] > dates[refund]) & (rows.file_numbers[receipt] == rows.file_numbers[refund])
            ]
            own = earlier[~(dates[earlier] < dates[earlier].max())] if len(earlier) else earlier
            back = _units_back(units[own], prices[own], -lines["takings"].iat[refund], -units[refund])
            if back is not None:
                units[own] -= back
                matched[refund] = True
                break
    lines["units"] = units
    rows.leave_out(matched, "a refund with no product, taken off the sale on its receipt")
    rows.leave_out(refunds, "a refund with no product, and no sale that it surely belongs to")


def _receipts(rows: Rows, refunds: Mask, sales: Mask) -> dict[int, list[np.ndarray]]:
    """For each refund, the positions of the sales on each receipt whose number it gives anywhere."""
    cells, columns = rows.cells, rows.columns
    used = {header for headers in columns.headers().values() for header in headers} - {columns.order}
    spare = [header for header in cells if header not in used and role(header) in (None, "receipt", "other")]
    numbered = [
        header for header in spare if role(header) == "receipt" or 10 * cells[header][sales].nunique() > sales.sum()
    ]
    numbered.sort(key=lambda header: role(header) != "receipt")
    quoting = numbered + [header for header in spare if is_blank(cells[header])[sales].all()] + list(columns.product)
    texts = cells[list(dict.fromkeys(quoting))][refunds].astype(str).to_numpy()
    keys = [
        dict.fromkeys(key for text in row for key in (text, *re.split(r"[\s:()]+", text)) if key.strip())
        for row in texts
    ]
    found: dict[int, list[np.ndarray]] = {int(refund): [] for refund in np.flatnonzero(refunds)}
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
