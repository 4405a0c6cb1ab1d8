"""From a table's text to one line for each sale."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.sales.reading.columns.vocabulary import TOTAL_LABEL, VOID_LABEL, role, says_only
from perish_core.sales.reading.rows.account import A_TOTAL, A_VOID, Rows
from perish_core.sales.reading.rows.amounts import OTHER_GOODS, read_amounts, why_no_units
from perish_core.sales.reading.rows.double_counts import has_total_in_any, leave_out_overlap, leave_out_subtotals
from perish_core.sales.reading.rows.far_dates import mend_far_dates
from perish_core.sales.reading.rows.marked_names import resolve_marked_names
from perish_core.sales.reading.rows.names import category_names, pooled_parts, product_names
from perish_core.sales.reading.rows.nights import by_trading_day
from perish_core.sales.reading.rows.quantities import in_one_measure
from perish_core.sales.reading.rows.summaries import check_own_total, leave_out_summaries
from perish_core.sales.reading.rows.unnamed_refunds import net_unnamed_refunds
from perish_core.sales.reading.values.cells import is_blank, pack
from perish_core.sales.reading.values.dates import read_dates
from perish_core.sales.reading.values.text import counted, words
from perish_core.sales.reading.values.times import read_hours

_IN_HOURS = {"hours", "hrs", "stunden", "heures", "horas", "ore", "uren"}  # "hour" may be the time of selling out
_SHORTEST_TRADING_DAY = 12  # hours


def read_lines(rows: Rows) -> pd.DataFrame:
    """The product, part, date, units, price, unit_cost, shelf_life and stock_out of each sale.

    `part` numbers the shops and items under one name. Where the file has them, there are also hour, tax_rate,
    share_in_stock, category, promotion, delivered, wasted and returned. `rows` keeps the account of what was left out.

    Raises AmbiguityError if a date order or decimal mark is in doubt, and ValueError if no row can be read.
    """
    _leave_out_non_sales(rows)
    shared: dict[str, Any] = {"date": _dates(rows), "part": pooled_parts(rows)}
    if (hours := _hours(rows)) is not None:
        shared["date"], shared["hour"] = by_trading_day(rows, shared["date"], hours)
    if rows.columns.promotion:
        shared["promotion"] = rows.shares(rows.columns.promotion)
    if rows.columns.category:
        shared["category"] = category_names(rows.cells[rows.columns.category])
    lines = _wide_lines(rows, shared) if rows.columns.wide else _long_lines(rows, shared)
    if lines.empty:
        commonest = max(rows.left_out.values(), key=lambda entry: entry.rows, default=None)
        cause = f" ({counted(commonest.rows, 'row')}: {commonest.reason})" if commonest else ""
        raise ValueError(f"No row holds a sale that can be read{cause}; check the columns.")
    return leave_out_overlap(rows, lines).reset_index(drop=True)


def _leave_out_non_sales(rows: Rows) -> None:
    cells, columns = rows.cells, rows.columns
    rows.leave_out(rows.table.overlong, "more cells than the header has names")
    rows.leave_out(np.logical_and.reduce([is_blank(cells[header]) for header in cells]), "empty")
    used = [header for headers in columns.headers().values() for header in headers]
    repeats = [(cells[header] == header).to_numpy() for header in used]
    rows.leave_out(np.sum(repeats, axis=0) >= min(2, len(used)) if used else ~rows.kept, "the header again")
    labels = (*columns.product, *columns.pooled)
    for header in labels if columns.date else (*labels, rows.table.headers[0]):
        rows.leave_out(rows.says(header, TOTAL_LABEL), A_TOTAL)
    # A column of states, such as Closed and Cancelled, is no column of ticks.
    void = rows.says(columns.void, VOID_LABEL)
    if not void.any() or role(columns.void or "") == "void":
        void = rows.is_ticked(columns.void)
    void |= rows.says(columns.status, VOID_LABEL)
    if columns.order:
        orders = cells[columns.order]
        void |= orders.isin(orders[void & ~is_blank(orders)]).to_numpy()
    elif void.any() and _are_reversals(rows, void):
        return
    rows.leave_out(void, A_VOID)


def _are_reversals(rows: Rows, void: NDArray[np.bool_]) -> bool:
    """Voids that are all negative undo sales that still stand in the file, and so have to be netted."""
    figures = (rows.columns.units, rows.columns.revenue, rows.columns.price)
    return bool(np.any([rows.numbers(header)[void] < 0 for header in figures], axis=0).all())


def _dates(rows: Rows) -> NDArray[np.datetime64]:
    columns = rows.columns
    if columns.date is None:
        return np.full(len(rows.cells), "NaT", dtype="datetime64[D]")
    dates = read_dates(rows.cells[columns.date], columns.date_order)
    if columns.order:
        by_order = pd.Series(dates).groupby(pack(rows.cells[columns.order])[0])
        dates = by_order.ffill().to_numpy(dtype="datetime64[D]")
    undated = np.isnat(dates)
    rows.leave_out(has_total_in_any(rows, [columns.date, rows.table.headers[0]], undated), A_TOTAL)
    rows.leave_out(undated & is_blank(rows.cells[columns.date]), "no date")
    rows.leave_out(undated, "a date that cannot be read")
    return mend_far_dates(rows, dates)


def _hours(rows: Rows) -> NDArray[np.float64] | None:
    """None if the file has no times, or gives every row the same one, as an export of daily totals may."""
    header = rows.columns.time or rows.columns.date
    if header is None or rows.columns.date is None:
        return None
    hours = read_hours(rows.cells[header], after_dates=rows.columns.time is None)
    known = hours[np.isfinite(hours)]
    # Two times are midnight in summer and in winter, seen from another time zone.
    return hours if len(np.unique(known)) > (1 if rows.columns.time else 2) else None


def _long_lines(rows: Rows, shared: dict[str, Any]) -> pd.DataFrame:
    columns, products = rows.columns, product_names(rows)
    codes = products.codes.astype(np.intp)
    amounts = read_amounts(rows, codes, _are_single_sales(rows, codes, shared))
    lines = pd.DataFrame({"product": products, **shared, **amounts, **_facts(rows, shared["date"])}, copy=False)
    resolve_marked_names(rows, lines)
    net_unnamed_refunds(rows, lines)
    unnamed = rows.kept & (lines["product"] == "").to_numpy()
    rows.leave_out(has_total_in_any(rows, [*filter(None, [columns.category]), rows.table.headers[0]], unnamed), A_TOTAL)
    rows.leave_out(unnamed, "no product name")
    leave_out_subtotals(rows, amounts["units"], shared["date"])
    leave_out_summaries(rows, lines)
    rows.leave_out(lines["units"].isna().to_numpy(), why_no_units(columns))
    check_own_total(rows)
    unpriced = int((rows.kept & (lines["units"] != 0) & lines["price"].isna()).sum())
    if unpriced and (columns.price or columns.revenue):
        rows.notes.append(f"No price can be read on {counted(unpriced, 'row')}; the units still count.")
    return in_one_measure(rows, lines.drop(columns="takings")[rows.kept])


def _are_single_sales(rows: Rows, products: NDArray[np.intp], shared: dict[str, Any]) -> bool:
    """Whether the rows are a till's lines, with times or with a product many times on a date."""
    keys = {"product": products, "date": shared["date"], "part": shared["part"], "file": rows.file_numbers}
    return "hour" in shared or bool(rows.columns.date and pd.DataFrame(keys)[rows.kept].duplicated().mean() > 0.1)


def _facts(rows: Rows, dates: NDArray[np.datetime64]) -> dict[str, Any]:
    columns = rows.columns
    stock_out = rows.is_ticked(columns.stock_out)
    if columns.in_stock:
        stock_out |= ~rows.is_ticked(columns.in_stock) & ~is_blank(rows.cells[columns.in_stock])
    facts = {"shelf_life": rows.numbers(columns.shelf_life), "stock_out": stock_out}
    if columns.stock_out and columns.date and _IN_HOURS & set(words(columns.stock_out).split()):
        facts["share_in_stock"] = _share_in_stock(rows.numbers(columns.stock_out), dates)
    return facts


def _share_in_stock(hours_out: NDArray[np.float64], dates: NDArray[np.datetime64]) -> NDArray[np.float64]:
    """The trading day is taken to be as long as the longest stock-out so far."""
    hours = pd.Series(hours_out).where((hours_out >= 0) & (hours_out <= 24))
    longest = hours.groupby(dates).max().cummax().reindex(dates).to_numpy()
    return 1 - hours.to_numpy() / np.maximum(longest, _SHORTEST_TRADING_DAY)


def _wide_lines(rows: Rows, shared: dict[str, Any]) -> pd.DataFrame:
    """With product columns as well, such as a shop, each name is the header followed by those cells."""
    within = product_names(rows) if rows.columns.product else pd.Categorical([""]).repeat(len(rows.cells))
    rows.leave_out(np.asarray(within == "") & bool(rows.columns.product), "no product name")
    parts, unreadable = [], 0
    for header in rows.columns.wide:
        units = rows.counts(header)
        known = rows.kept & ~np.isnan(units)
        unreadable += int((rows.kept & ~known & ~is_blank(rows.cells[header])).sum())
        names = within.rename_categories({name: ", ".join(filter(None, [header, name])) for name in within.categories})
        goods = {str(role(other)): np.abs(rows.counts(other)) for other in _other_goods_of(header, rows)}
        parts.append(pd.DataFrame({"product": np.asarray(names), **shared, "units": units, **goods})[known])
    if unreadable:
        rows.notes.append(f"Left out {counted(unreadable, 'cell')} with no number that can be read.")
    lines = pd.concat(parts).astype({"product": "category"})
    return lines.assign(price=np.nan, unit_cost=np.nan, shelf_life=np.nan, stock_out=False)


def _other_goods_of(product: str, rows: Rows) -> list[str]:
    """The columns such as "Rye left over" that go with the column "Rye" or "Rye sold"."""
    name = [word for word in words(product).split() if not says_only(word, "sold", "units")]
    others = [other for other in rows.table.headers if other not in rows.columns.wide and role(other) in OTHER_GOODS]
    return [other for other in others if name and set(name) <= set(words(other).split())]
