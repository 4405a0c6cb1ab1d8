"""Each row's units and the price paid for them, with its tax and the goods delivered, wasted or sent back."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.roles import Columns
from perish_core.sales.reading.columns.vocabulary import REFUND_LABEL, role, says_tax_is_included
from perish_core.sales.reading.rows.account import Rows
from perish_core.sales.reading.rows.quantities import with_unwritten_quantities, with_worded_quantities
from perish_core.sales.reading.rows.refund_column import less_refunds
from perish_core.sales.reading.values.cells import map_cells, pack
from perish_core.sales.reading.values.text import counted, quote, words

OTHER_GOODS = ("delivered", "wasted", "returned")


def price_is_ratio(columns: Columns) -> bool:
    """Whether the price column is a discount, which gives prices only as shares of a full price."""
    return columns.price is not None and role(columns.price) == "discount"


def prices_include_tax(columns: Columns) -> bool | None:
    """What `tax_basis` says, or else the header of the prices; None if neither does."""
    if columns.tax_basis:
        return columns.tax_basis == "included"
    return says_tax_is_included(columns.price or columns.revenue or "")


def why_no_units(columns: Columns) -> str:
    """The reason to leave out a row whose units are NaN."""
    if columns.units:
        return "no number of units that can be read"
    return f"no {'takings and price' if columns.price and columns.revenue else 'delivery'} to work out the units from"


def read_amounts(rows: Rows, products: NDArray[np.intp], on_till: bool) -> dict[str, Array]:
    """Every row's units, price, takings and unit_cost, and any of delivered, wasted, returned and tax_rate.

    Units and takings are negative for a refund, however the till marks it; prices never are. `products` numbers each
    row's product, and `on_till` says that the rows are single sales.
    """
    columns = rows.columns
    prices, revenue = rows.numbers(columns.price), rows.numbers(columns.revenue)
    if price_is_ratio(columns):
        prices = _share_of_full_price(prices)
    if columns.bundle:
        prices = _divide(prices, rows.numbers(columns.bundle))
    goods = {name: np.abs(rows.counts(header)) for name in OTHER_GOODS if (header := getattr(columns, name))}
    units = _units(rows, prices, revenue, goods)
    if columns.units:
        units, prices = with_worded_quantities(rows, units, prices)
        units = with_unwritten_quantities(rows, units, prices, revenue, products, on_till)
    cost = (
        rows.numbers(columns.unit_cost)
        if columns.unit_cost
        else np.abs(_divide(rows.numbers(columns.line_cost), units))
    )
    if columns.refunded:
        units, revenue = less_refunds(rows, units, prices, revenue, products, on_till)
    refund = (units < 0) | (prices < 0) | (revenue < 0) | rows.says(columns.status, REFUND_LABEL)
    units, sign = np.abs(units), np.where(refund, -1, 1)
    prices = _less_discounts(rows, np.abs(prices), units) if columns.price else _divide(np.abs(revenue), units)
    takings = prices * np.where(np.isnan(units), 1, units) if columns.price else np.abs(revenue)
    amounts = {"units": sign * units, "price": prices, "takings": sign * takings, "unit_cost": cost, **goods}
    if columns.tax or columns.tax_rate:
        amounts["tax_rate"] = _tax_rates(rows, prices * units)
    if columns.status:
        _move_goods_that_were_not_sold(rows, columns.status, amounts)
    return amounts


def _units(rows: Rows, prices: Array, revenue: Array, goods: dict[str, Array]) -> Array:
    columns = rows.columns
    if columns.units:
        units = rows.counts(columns.units)
    elif columns.price and columns.revenue:
        units = np.where(revenue == 0, 0, _divide(revenue, prices))
    elif "delivered" in goods and len(goods) > 1:
        unsold = np.nansum([counts for name, counts in goods.items() if name != "delivered"], axis=0)
        units = np.maximum(goods["delivered"] - unsold, 0)
    else:
        units = np.ones(len(rows.cells))
        rows.notes.append("There is no column of units, so each row counts as one unit sold.")
    return units


def _less_discounts(rows: Rows, prices: Array, units: Array) -> Array:
    """Take off each line's own discount, and its share by value of any discount on the whole order."""
    columns = rows.columns
    off_line = np.nan_to_num(np.abs(rows.numbers(columns.line_discount)))
    prices = np.maximum(prices - np.nan_to_num(_divide(off_line, units)), 0)
    if not (columns.order and columns.order_discount):
        return prices
    # Shopify's discount on an order includes those on its lines, unless the order's subtotal shows otherwise.
    subtotal = next((header for header in rows.table.headers if words(header) == "subtotal"), None)
    by_line = {
        "value": prices * units,
        "off_lines": off_line,
        "off_order": np.abs(rows.numbers(columns.order_discount)),
        "subtotal": rows.numbers(subtotal),
    }
    file_numbers = rows.table.file_numbers
    keys = [pack(rows.cells[columns.order])[0], *([] if file_numbers is None else [file_numbers])]
    orders = pd.DataFrame(by_line).groupby(keys)
    value, off_lines = (orders[name].transform("sum").to_numpy() for name in ("value", "off_lines"))
    off_order, subtotals = (orders[name].transform("first").to_numpy() for name in ("off_order", "subtotal"))
    on_top = np.abs(value - off_order - subtotals) < 0.015
    shares = np.nan_to_num(_divide(np.where(on_top, off_order, off_order - off_lines), value)).clip(0, 1)
    if shared := int((rows.kept & (shares > 0)).sum()):
        rows.notes.append(
            f"Each order's {quote(columns.order_discount)} was shared out, over {counted(shared, 'line')}."
        )
    return prices * (1 - shares)


def _tax_rates(rows: Rows, paid: Array) -> Array:
    """Tax as a share of the price before tax."""
    columns = rows.columns
    if columns.tax_rate:
        rates = rows.numbers(columns.tax_rate)
        return rates / 100 if (rates >= 1).any() else rates
    tax = np.abs(rows.numbers(columns.tax))
    rates = _divide(tax, paid - tax if prices_include_tax(columns) else paid)
    return np.where((rates >= 0) & (rates <= 1), rates, np.nan)


def _move_goods_that_were_not_sold(rows: Rows, status: str, amounts: dict[str, Array]) -> None:
    """In a stock ledger, a row marked as a delivery or as waste is not a sale."""
    kinds = map_cells(rows.cells[status], lambda text: role(text) if len(words(text).split()) < 3 else None, object)
    # "Delivered" is also the status of an order that was sold, but then no other row is marked as a sale.
    if not ((kinds == "units") | (kinds == "amount")).any():
        return
    for name in OTHER_GOODS[:2]:
        if (marked := kinds == name).any():
            amounts[name] = np.where(marked, np.abs(amounts["units"]), amounts.get(name, np.nan))
            amounts["units"] = np.where(marked, 0, amounts["units"])
            amounts["price"] = np.where(marked, np.nan, amounts["price"])
            rows.notes.append(f"{quote(status)} marks {counted(int(marked.sum()), 'row')} as {name}, and not sold.")


def _divide(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.full(len(top), np.nan), where=np.abs(bottom) > 1e-9)


def _share_of_full_price(discounts: Array) -> Array:
    """A tenth off may be written as 0.9, 0.1 or 10. The reading that puts most rows near the full price is used."""
    rates = discounts / 100 if (discounts > 2).any() else discounts
    return rates if (rates > 0.5).sum() > (rates <= 0.5).sum() else np.maximum(1 - np.nan_to_num(rates), 0)
