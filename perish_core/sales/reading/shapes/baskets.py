"""A whole basket in one cell: "2 x Seed loaf, 3 x Plum tart"."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from perish_core.model import Array
from perish_core.sales.reading.columns.contents import ColumnContents
from perish_core.sales.reading.columns.vocabulary import role, says
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.limits import check_table_size
from perish_core.sales.reading.shapes.basket_items import Basket, read_baskets
from perish_core.sales.reading.values.cells import column_of, pack
from perish_core.sales.reading.values.numbers import read_numbers
from perish_core.sales.reading.values.text import fold, quote
from perish_core.spellings import currency_in

_MONEY_ROLES = ("revenue", "amount", "line_price", "price")
_ROLES_OF_EACH_ITEM = ("place", "receipt", "date", "void", "status")
_MOST_PRICED_ITEMS = 1000
_PRICE_TOLERANCE = 0.01
_TRIMMING_ROUNDS = 6


def split_baskets(table: Table) -> Table:
    """Give each item of a basket its own row, if a column holds baskets; return any other table as it is.

    Raises ValueError if the result is over the size limits.
    """
    contents = ColumnContents(table)
    texts = [header for header in table.headers if contents.kinds[header] == "text"]
    candidates = [header for header in texts if role(header) == "product"]
    counts = [header for header in table.headers if role(header) == "units" and contents.kinds[header] == "number"]
    candidates = candidates or [header for header in texts if role(header) in (None, "receipt", "other")]
    for header in candidates:
        for bare_counts in (True, False):
            baskets = read_baskets(dict.fromkeys(table.examples[header]), bare_counts)
            if _are_baskets(baskets, needs_counts=bare_counts or bool(counts) or role(header) != "product"):
                return _split(table, contents, header, bare_counts)
    return table


def _are_baskets(baskets: Sequence[Basket], *, needs_counts: bool) -> bool:
    """In baskets the same item comes first in one and later in another, or with different counts.

    Names such as "Latte, large" and "6 x 330ml cola" do neither.
    """
    first = {basket[0][0] for basket in baskets if basket}
    later = {name for basket in baskets for name, _ in basket[1:]}
    items = {item for basket in baskets for item in basket}
    recounted = sum(times > 1 for times in Counter(name for name, _ in items).values())
    counted = sum(count is not None for _, count in items)
    if not later:
        return not needs_counts and counted >= len(items) / 2 and recounted >= 0.8 * len(first) > 0
    mostly_counted = counted >= 0.8 * len(items)
    mixed = len(first & later) >= len(later) / 3
    return (mostly_counted and (mixed or recounted > 0)) or (mixed and not needs_counts and len(later) > 1)


def _split(table: Table, contents: ColumnContents, header: str, bare_counts: bool) -> Table:
    codes, texts = pack(table.cells[header])
    baskets = [basket or [("", None)] for basket in read_baskets(texts, bare_counts)]
    sizes = np.array([len(basket) for basket in baskets])
    check_table_size(int(sizes[codes].sum()), len(table.headers))
    names = np.array([name for basket in baskets for name, _ in basket], dtype=object)
    counts = np.array([1.0 if count is None else count for basket in baskets for _, count in basket])
    rows = np.repeat(np.arange(len(codes)), sizes[codes])
    items = (np.cumsum(sizes) - sizes)[codes][rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)
    # Every sum of money on the row belongs to the whole basket.
    numbers = [other for other in table.headers if contents.kinds[other] == "number"]
    totals = [other for other in numbers if role(other) in _MONEY_ROLES]
    ticks = [other for other in numbers if says(other, "refund") and np.nanmax(contents.numbers(other), initial=0) == 1]
    dropped = [other for other in numbers if role(other) not in _ROLES_OF_EACH_ITEM and other not in ticks]
    cells = table.cells.drop(columns=[header, *dropped]).iloc[rows].reset_index(drop=True)
    cells[header if role(header) == "product" else table.unused_header("Product")] = column_of(names[items])
    paid = read_numbers(table.cells[totals[0]], table.decimal_mark or "point") if totals else np.zeros(len(codes))
    signed = np.where(paid[rows] < 0, -counts[items], counts[items])
    cells["Units sold"] = column_of([f"{count:.4f}".removesuffix(".0000") for count in signed])
    note = f"Each basket in {quote(header)} was split into its items."
    if totals:
        products = pd.factorize(np.array([fold(name) for name in names], dtype=object))[0]
        takings = _share_out(paid, sparse.csr_array((counts[items], (rows, products[items]))), rows, products[items])
        sign = currency_in(f"{totals[0]} {table.examples[totals[0]][0]}") or ""
        shares = takings * counts[items]
        cells["Takings"] = column_of([f"{sign}{share:.4f}" if np.isfinite(share) else "" for share in shares])
        note += f" Prices were worked out from the baskets' {quote(totals[0])}."
    return table.changed(cells, note, rows)


def _share_out(paid: Array, counts: sparse.csr_array, rows: NDArray[np.intp], products: NDArray[np.intp]) -> Array:
    """The price of one unit on each new row, negative for a refund; NaN where the totals do not show it.

    A basket of one product gives its price directly. For the others, least squares solves counts @ prices = paid,
    refitted without the worst-fitting baskets (discounts, tips). A basket is priced only if those prices add up
    to its total, and only if the baskets fix each of its prices uniquely.
    """
    direct = np.where(np.diff(counts.indptr) == 1, paid / np.maximum(counts.sum(axis=1), 1e-9), np.nan)[rows]
    fits = np.isfinite(paid)
    if counts.shape[1] > _MOST_PRICED_ITEMS or not fits.any():
        return direct
    known = fits.copy()
    for _ in range(_TRIMMING_ROUNDS):
        normal = (counts[fits].T @ counts[fits]).toarray()
        inverse = np.linalg.pinv(normal, hermitian=True)
        prices = inverse @ (counts[fits].T @ np.abs(paid[fits]))
        errors = np.abs(counts @ prices - np.abs(paid)) / np.maximum(np.abs(paid), 1e-9)
        fits = known & (errors <= max(_PRICE_TOLERANCE, np.median(errors[known])))
    is_fixed = np.isclose(np.diag(inverse @ normal), 1) & (prices > 0)
    adds_up = known & (errors <= _PRICE_TOLERANCE)
    solved = np.where(adds_up[rows] & is_fixed[products], np.sign(paid[rows]) * prices[products], np.nan)
    return np.where(np.isnan(direct), solved, direct)
