"""Refunds and voids that a till marks in the name, as in "Refund: Latte" or "Latte (Voided)"."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from perish_core.sales.reading.columns.vocabulary import REFUND_LABEL, REFUND_MARK, VOID_MARK
from perish_core.sales.reading.rows.account import A_VOID, Rows
from perish_core.sales.reading.values.numbers import is_whole
from perish_core.sales.reading.values.text import counted, quote, words

_SET_APART = re.compile(r"[(\[*:#（【]| [-–] ")
_LONGEST_NAME = 24  # words


def resolve_marked_names(rows: Rows, lines: pd.DataFrame) -> None:
    """Net off or leave out the rows whose name is a product's with a mark, changing `lines` in place.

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
    for length in range(len(parts), 0, -1):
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
