"""Telling amounts from the numbers that only look like them, by how they run down the rows.

A receipt number climbs, a code or a pack size stays with its product, the weather stays with its date, and an
order's total stays with its receipt. Units and takings do none of these.
"""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.contents import ColumnContents
from perish_core.sales.reading.columns.roles import Columns
from perish_core.sales.reading.columns.vocabulary import role, says
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.values.cells import is_blank, map_cells, pack
from perish_core.sales.reading.values.numbers import is_whole

_FIRST_ROWS = 5_000
_FEWEST_PAIRS = 8
_NEARLY_ALWAYS = 0.97

Groups = NDArray[np.intp]


class RowPatterns:
    """Tests on the first 5,000 rows of a table, whose date and product are as `columns` gives them."""

    def __init__(self, table: Table, contents: ColumnContents, columns: Columns) -> None:
        self._table, self._contents, self._columns = table, contents, columns
        self._rows = table.cells.head(_FIRST_ROWS)

    def _numbers(self, header: str) -> Array:
        return self._contents.first_numbers(header, _FIRST_ROWS)

    def _groups(self, *headers: str | None) -> Groups:
        named = [header for header in headers if header]
        if not named:
            return np.zeros(len(self._rows), dtype=np.intp)
        return np.asarray(self._rows.groupby(named, observed=True).ngroup(), dtype=np.intp)

    @cached_property
    def is_till(self) -> bool:
        """Whether the rows are single sales, and not totals by date."""
        columns, contents = self._columns, self._contents
        if columns.date is None:
            return bool(self._receipt_header and contents.repeats([self._receipt_header]))
        return bool(
            columns.time
            or contents.has_times(columns.date)
            or contents.repeats([columns.date, *columns.product, *columns.pooled])
        )

    @cached_property
    def _receipt_header(self) -> str | None:
        filled = (header for header in self._table.headers if self._table.examples[header])
        return self._columns.order or next((header for header in filled if role(header) == "receipt"), None)

    @cached_property
    def _days(self) -> Groups | None:
        if self._columns.date is None:
            return None
        days = map_cells(
            self._rows[self._columns.date], lambda text: text.partition(":")[0].rstrip("0123456789"), object
        )
        timed = self._contents.has_times(self._columns.date)
        return pd.factorize(days)[0] if timed else self._groups(self._columns.date)

    def _unchanged_share(self, values: Array, groups: Groups) -> float:
        """How often a value equals the one before it in its group; NaN if there are too few such pairs."""
        order = np.argsort(groups, kind="stable")
        order = order[np.isfinite(values[order])]
        pairs = np.diff(groups[order]) == 0
        return float((np.diff(values[order]) == 0)[pairs].mean()) if pairs.sum() >= _FEWEST_PAIRS else np.nan

    def _stays_within(self, header: str, groups: Groups | None) -> bool:
        """Whether the value stays the same within groups, and that is not just because one value is so common."""
        values = self._numbers(header)
        if groups is None or pd.Series(values).value_counts(normalize=True).max() > 0.7:
            return False
        return self._unchanged_share(values, groups) >= _NEARLY_ALWAYS

    def is_running_number(self, header: str) -> bool:
        """Whether whole numbers count up or down through the file, or start again each day and count up."""
        values = self._numbers(header)
        values = values[np.isfinite(values)]
        moves = np.diff(values)[np.diff(values) != 0]
        if len(moves) < 5 or not is_whole(values).all():
            return False
        one_way = max(np.mean(moves > 0), np.mean(moves < 0))
        by_ones = max(np.mean(moves == 1), np.mean(moves == -1))
        if one_way >= 0.9 and len(moves) >= 2 * _FEWEST_PAIRS:
            return True
        return bool(by_ones > 0.9 or (by_ones > 0.7 and self.is_till))

    def stays_with_date(self, header: str) -> bool:
        """Whether all rows of a date share the value, as they share the weather."""
        return self._stays_within(header, self._days)

    def stays_with_product(self, header: str) -> bool:
        """Whether a product's value seldom changes from row to row, as its price, code or pack size seldom does."""
        values = self._numbers(header)
        mostly_ones = np.mean(values == 1) > 0.5
        return not mostly_ones and self._unchanged_share(values, self._groups(*self._columns.product)) >= 0.8

    def labels_products(self, header: str) -> bool:
        """Whether a product keeps its text from row to row, as it keeps its category."""
        codes = np.where(is_blank(self._rows[header]), np.nan, pack(self._rows[header])[0])
        return not self._unchanged_share(codes, self._groups(*self._columns.product)) < 0.9

    def stays_with_price(self, header: str, price: str | None) -> bool:
        """Whether each product has one value at each price, as with the size of a pack or a multi-buy."""
        groups = self._groups(*self._columns.product, price)
        return self._unchanged_share(self._numbers(header), groups) >= _NEARLY_ALWAYS

    def is_order_total(self, header: str) -> bool:
        """Whether the lines of a receipt all carry the same amount, or only the first carries one."""
        columns = self._columns
        if columns.product and columns.units and says(header, "receipt") and says(header, "total_label"):
            # "Order total" is a line's takings only where every order is one line, so that it gives a steady price.
            units = self._numbers(columns.units)
            prices = np.round(self._numbers(header) / np.where(units == 0, np.nan, units), 2)
            return self._unchanged_share(prices, self._groups(*columns.product)) < 0.8
        timed = columns.date and (columns.time or self._contents.has_times(columns.date))
        if not columns.product or not (self._receipt_header or timed):
            return False
        receipts = self._groups(columns.date, self._receipt_header or columns.time)
        products, values = self._groups(*columns.product), self._numbers(header)
        other_product = np.diff(products) != 0
        within = other_product & (np.diff(receipts) == 0)
        between = other_product & ~within
        carried = (np.diff(values) == 0) | np.isnan(values[1:])
        if within.sum() < 3 or not between.any():
            return False
        return bool(carried[within].mean() >= _NEARLY_ALWAYS and carried[between].mean() < 0.5)

    def is_key(self, header: str) -> bool:
        """Whether the same few whole numbers come round once on each date, as the codes of shops or groups do."""
        columns = self._columns
        if columns.date is None or not self._contents.is_count(header):
            return False
        groups = self._groups(columns.date, *columns.product)
        codes, distinct = pack(self._rows[header])
        rows_in_a_group = len(groups) / len(set(groups))
        if len(set(groups)) < 4 or rows_in_a_group < 1.5 or len(distinct) > 1.5 * rows_in_a_group:
            return False
        return not pd.DataFrame({"group": groups, "code": codes}).duplicated().any()

    def is_no_amount(self, header: str) -> bool:
        """Whether the numbers are of a kind that is never units or takings."""
        return (
            self.is_running_number(header)
            or self.stays_with_date(header)
            or self.is_key(header)
            or self.is_order_total(header)
        )

    def looks_like_line_quantities(self, header: str) -> bool:
        """Whether the numbers could be what one customer buys: small and often just one, or weights that all differ.

        Beside a price, a wide range of whole numbers will do as well, as on a wholesaler's invoices.
        """
        values = np.abs(self._numbers(header))
        values = values[values > 0]
        if not len(values):
            return False
        usual, different = np.median(values), len(set(values))
        if not is_whole(values).all():
            return bool(usual <= 3 and different > min(0.3 * len(values), 200))
        return bool(
            (usual <= 6 and np.mean(values == 1) >= 0.1) or (self._columns.price and different >= 8 and usual < 100)
        )
