"""From a table's text to lines of sales, with an account of every row that is left out."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.roles import Columns
from perish_core.sales.reading.columns.vocabulary import NO_LABEL, REFUND_LABEL, TOTAL_LABEL, VOID_LABEL, role
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.limits import MAX_PRODUCTS
from perish_core.sales.reading.values.cells import is_blank, map_cells, pack
from perish_core.sales.reading.values.dates import read_dates
from perish_core.sales.reading.values.numbers import read_numbers
from perish_core.sales.reading.values.text import counted, fold, tidy, words

UNNAMED_PRODUCT = "All sales"

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class LeftOut:
    """Rows that were not counted, for one reason."""

    reason: str
    rows: int
    first_row: int

    def __str__(self) -> str:
        where = f"row {self.first_row}" if self.rows == 1 else f"the first is row {self.first_row}"
        return f"Left out {counted(self.rows, 'row')} ({where}): {self.reason}."


def price_is_ratio(columns: Columns) -> bool:
    return columns.price is not None and role(columns.price) == "discount"


class LineReader:
    """`read` gives the product, date, units, price, unit_cost, shelf_life and stock_out of each sale."""

    def __init__(self, table: Table, columns: Columns) -> None:
        self._table, self._cells, self._columns = table, table.cells, columns
        self._kept = np.ones(len(table.cells), dtype=bool)
        self.left_out: dict[str, LeftOut] = {}
        self.notes: list[str] = []

    def read(self) -> pd.DataFrame:
        self._leave_out_non_sales()
        dates = self._dates()
        lines = self._wide_lines(dates) if self._columns.wide else self._long_lines(dates)
        if lines.empty:
            commonest = max(self.left_out.values(), key=lambda entry: entry.rows, default=None)
            cause = f" ({counted(commonest.rows, 'row')}: {commonest.reason})" if commonest else ""
            raise ValueError(f"No row holds a sale that can be read{cause}; check the columns.")
        return lines

    def _leave_out(self, rows: Mask, reason: str) -> None:
        newly = self._cells.index[rows & self._kept].tolist()
        if newly:
            earlier = self.left_out.get(reason, LeftOut(reason, 0, newly[0]))
            self.left_out[reason] = LeftOut(reason, earlier.rows + len(newly), min(earlier.first_row, newly[0]))
            self._kept &= ~rows

    def _numbers(self, header: str | None) -> Array:
        if header is None:
            return np.full(len(self._cells), np.nan)
        return read_numbers(self._cells[header], self._columns.decimal or self._table.decimal_mark)

    def _units(self, header: str) -> Array:
        """Accountants write a dash for a date with nothing sold."""
        is_dash = map_cells(self._cells[header], lambda text: text.strip() in {"-", "–", "—"}, bool)
        return np.where(is_dash & bool(self._columns.date), 0.0, self._numbers(header))

    def _says(self, header: str | None, label: re.Pattern[str]) -> Mask:
        if header is None:
            return np.zeros(len(self._cells), dtype=bool)
        return map_cells(self._cells[header], lambda text: label.fullmatch(words(text)) is not None, bool)

    def _is_ticked(self, header: str | None) -> Mask:
        if header is None:
            return np.zeros(len(self._cells), dtype=bool)
        return map_cells(self._cells[header], _is_tick, bool)

    def _leave_out_non_sales(self) -> None:
        cells, columns = self._cells, self._columns
        self._leave_out(self._table.overlong, "more cells than the header has names")
        self._leave_out(np.logical_and.reduce([is_blank(cells[header]) for header in cells]), "empty")
        used = [header for headers in columns.headers().values() for header in headers]
        repeats = [(cells[header] == header).to_numpy() for header in used]
        self._leave_out(np.sum(repeats, axis=0) >= min(2, len(used)) if used else ~self._kept, "the header again")
        for header in columns.product if columns.date else (*columns.product, self._table.headers[0]):
            self._leave_out(self._says(header, TOTAL_LABEL), "a total of other rows")
        void = self._is_ticked(columns.void) | self._says(columns.status, VOID_LABEL)
        if columns.order:
            orders = cells[columns.order]
            void |= orders.isin(orders[void & ~is_blank(orders)]).to_numpy()
        self._leave_out(void, "void, cancelled or wholly refunded")

    def _dates(self) -> NDArray[np.datetime64]:
        columns = self._columns
        if columns.date is None:
            return np.full(len(self._cells), "NaT", dtype="datetime64[D]")
        dates = read_dates(self._cells[columns.date], columns.date_order)
        if columns.order:
            by_order = pd.Series(dates).groupby(pack(self._cells[columns.order])[0])
            dates = by_order.ffill().to_numpy(dtype="datetime64[D]")
        undated = np.isnat(dates)
        for header in {columns.date, self._table.headers[0]}:
            totals = np.zeros_like(undated)
            labels = self._cells[header][undated]
            totals[undated] = map_cells(labels, lambda text: TOTAL_LABEL.fullmatch(words(text)) is not None, bool)
            self._leave_out(totals, "a total of other rows")
        self._leave_out(undated & is_blank(self._cells[columns.date]), "no date")
        self._leave_out(undated, "a date that cannot be read")
        return dates

    def _wide_lines(self, dates: NDArray[np.datetime64]) -> pd.DataFrame:
        parts, unreadable = [], 0
        for header in self._columns.wide:
            units = self._units(header)
            known = self._kept & ~np.isnan(units)
            unreadable += int((self._kept & ~known & ~is_blank(self._cells[header])).sum())
            parts.append(pd.DataFrame({"product": header, "date": dates[known], "units": units[known]}))
        if unreadable:
            self.notes.append(f"Left out {counted(unreadable, 'cell')} with no number that can be read.")
        lines = pd.concat(parts, ignore_index=True).astype({"product": "category"})
        return lines.assign(price=np.nan, unit_cost=np.nan, shelf_life=np.nan, stock_out=False)

    def _long_lines(self, dates: NDArray[np.datetime64]) -> pd.DataFrame:
        columns = self._columns
        products = self._products()
        units, prices = self._units_and_prices()
        stock_out = self._is_ticked(columns.stock_out)
        if columns.in_stock:
            stock_out |= ~self._is_ticked(columns.in_stock) & ~is_blank(self._cells[columns.in_stock])
        unpriced = int((self._kept & (units != 0) & np.isnan(prices)).sum())
        if unpriced and (columns.price or columns.revenue):
            self.notes.append(f"No price can be read on {counted(unpriced, 'row')}; the units still count.")
        lines = {
            "product": products,
            "date": dates,
            "units": units,
            "price": prices,
            "unit_cost": self._numbers(columns.unit_cost),
            "shelf_life": self._numbers(columns.shelf_life),
            "stock_out": stock_out,
        }
        return pd.DataFrame(lines)[self._kept]

    def _products(self) -> "pd.Categorical[str]":
        """Names that differ only in letter case or spacing are one product, under its commonest spelling."""
        headers = list(self._columns.product)
        if not headers:
            return pd.Categorical([UNNAMED_PRODUCT]).repeat(len(self._cells))
        groups = self._cells.groupby(headers, observed=True, sort=True)
        if groups.ngroups > MAX_PRODUCTS:
            raise ValueError(f"The file has over {MAX_PRODUCTS:,} products, the limit; check the product column.")
        sizes = groups.size()
        spellings = [", ".join(filter(None, map(tidy, parts))) for parts in sizes.index.to_frame().to_numpy()]
        commonest: dict[str, str] = {}
        for _, spelling in sorted(zip(-sizes.to_numpy(), spellings, strict=True)):
            commonest.setdefault(fold(spelling), spelling)
        products = pd.Categorical([commonest[fold(spelling)] for spelling in spellings]).take(
            groups.ngroup().to_numpy()
        )
        self._leave_out(np.asarray(products == ""), "no product name")
        return products

    def _units_and_prices(self) -> tuple[Array, Array]:
        """Units are negative for a refund, however the till marks it; prices never are."""
        columns = self._columns
        prices, revenue = self._numbers(columns.price), self._numbers(columns.revenue)
        if price_is_ratio(columns):
            prices = _share_of_full_price(prices)
        if columns.units:
            units = self._units(columns.units)
            self._leave_out(np.isnan(units), "no number of units that can be read")
        elif columns.price and columns.revenue:
            units = np.where(revenue == 0, 0, _divide(revenue, prices))
            self._leave_out(np.isnan(units), "no takings and price to work out the units from")
        else:
            units = np.ones(len(self._cells))
            self.notes.append("There is no column of units, so each row counts as one unit sold.")
        refund = (units < 0) | (prices < 0) | (revenue < 0) | self._says(columns.status, REFUND_LABEL)
        units = np.abs(units)
        money_off = np.nan_to_num(_divide(np.abs(self._numbers(columns.line_discount)), units))
        prices = np.abs(prices) if columns.price else _divide(np.abs(revenue), units)
        if columns.price:
            prices = np.maximum(prices - money_off, 0)
        return np.where(refund, -units, units), prices


def _is_tick(text: str) -> bool:
    bare = words(text)
    return NO_LABEL.fullmatch(bare) is None if bare else text.strip() in {"✓", "✔", "✅", "*"}


def _divide(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.full(len(top), np.nan), where=np.abs(bottom) > 1e-9)


def _share_of_full_price(discounts: Array) -> Array:
    """A discount column holds 0.9, 0.1 or 10 for a tenth off; most days are near the full price, which tells which."""
    rates = discounts / 100 if (discounts > 2).any() else discounts
    return rates if (rates > 0.5).sum() > (rates <= 0.5).sum() else np.maximum(1 - np.nan_to_num(rates), 0)
