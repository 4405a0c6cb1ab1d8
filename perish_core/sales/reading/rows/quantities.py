"""Quantities that a till leaves unwritten, or counts in different measures for one product."""

import math
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.sales.reading.columns.measures import Measure, read_measure
from perish_core.sales.reading.columns.vocabulary import role
from perish_core.sales.reading.rows.account import Rows
from perish_core.sales.reading.values.cells import is_blank, map_cells
from perish_core.sales.reading.values.numbers import is_whole
from perish_core.sales.reading.values.text import counted, fold, quote, quote_all, tidy

_HABITUAL_SHARE = 0.2
_SAME_PRICE = 1.3  # prices within this ratio are for the same amount


def with_unwritten_quantities(
    rows: Rows, units: Array, prices: Array, takings: Array, products: NDArray[np.intp], on_till: bool
) -> Array:
    """The units, filled in where a till writes a quantity only for weighed lines, or only when it is not one.

    A few blanks among a product's quantities are gaps in the record, and stay NaN.
    """
    header = str(rows.columns.units)
    blank = is_blank(rows.cells[header])
    has_money = bool(rows.columns.price or rows.columns.revenue)
    is_sale = rows.kept & on_till & ((np.abs(takings) > 0) | (np.abs(prices) > 0) | (not has_money))
    missing = is_sale & (blank | ((units == 0) & (np.abs(takings) > 0)))
    if not missing.any():
        return units
    written = np.where(rows.kept & (np.abs(units) > 0), units, np.nan)
    usual = pd.Series(np.abs(takings / written)).groupby(products).transform("median").to_numpy()
    implied = np.abs(takings) / np.where(np.abs(prices) > 0, np.abs(prices), np.where(usual > 0, usual, np.nan))
    is_counted, is_weighed = (
        (np.bincount(products, marks) > 0)[products]
        for marks in (np.isfinite(written), ~is_whole(np.nan_to_num(written)))
    )
    is_habit = np.sum(blank & is_sale) >= _HABITUAL_SHARE * is_sale.sum()
    is_refund = (takings < 0) & is_whole(implied) & (not rows.columns.refunded)
    unwritten = missing & (~is_counted | (blank & is_habit) | is_refund)
    if not unwritten.any():
        return units
    filled = np.where((implied > 0) & (is_weighed | is_whole(implied)), implied.round(3), 1.0)
    for other in rows.table.headers:
        # The weight may have a column of its own, filled on just these lines.
        if role(other) == "units" and not ((weights := np.abs(rows.numbers(other))) > 0)[~unwritten & rows.kept].any():
            filled = np.where(weights > 0, weights, filled)
    rows.notes.append(
        f"{quote(header)} gives no quantity on {counted(int(unwritten.sum()), 'line')}. "
        "Each counts as one unit, unless its weight or its takings show another number."
    )
    return np.where(unwritten, filled, units)


def with_worded_quantities(rows: Rows, units: Array, prices: Array) -> tuple[Array, Array]:
    """The units and prices, with cells such as "2 dozen" and "500 g" read as pieces and kilograms."""
    unread = rows.kept & np.isnan(units)
    if not unread.any():
        return units, prices
    amounts, pieces = map_cells(rows.cells[str(rows.columns.units)][unread], _worded_quantity, float).T
    units, prices = units.copy(), prices.copy()
    units[unread], prices[unread] = amounts, prices[unread] / pieces
    return units, prices


def _worded_quantity(text: str) -> tuple[float, float]:
    """The quantity, and the pieces that the row's price buys."""
    found = re.fullmatch(r"(-?\d{1,6}(?:[.,]\d\d?)?) ?([^\d]{1,20})", text.strip())
    if not found or not (measure := read_measure(found[2])):
        return math.nan, 1
    return float(found[1].replace(",", ".")) * measure.size, measure.size if measure.kind == "count" else 1


def in_one_measure(rows: Rows, lines: pd.DataFrame) -> pd.DataFrame:
    """The lines with each product in one measure: dozens as pieces, and grams as kilograms.

    A measure that cannot be converted, such as a kilogram beside a piece, becomes a product of its own.
    """
    header = rows.columns.measure
    if header is None:
        return lines
    labels = pd.Series(map_cells(rows.cells[header], tidy, object)[lines.index], index=lines.index)
    groups = lines["price"].where(lines["price"] > 0).groupby([lines["product"], labels], observed=True)
    found = (
        groups.agg(["median", "size"])
        .set_axis(["price", "rows"], axis="columns")
        .rename_axis(["product", "label"])
        .reset_index()
    )
    found = found.assign(factor=1.0, price_factor=1.0)
    mixed = found[found.duplicated("product", keep=False)]
    for _, own in mixed.groupby("product", observed=True):
        found.loc[own.index, ["factor", "price_factor"]] = _factors(own.sort_values("rows", ascending=False))
    apart, converted = found["factor"].isna(), found["factor"].fillna(1) != 1
    if converted.any():
        factors = found[converted].drop_duplicates(["label", "factor"]).head(6)
        listed = ", ".join(
            f"{quote(label)} as {factor:g}" for label, factor in zip(factors["label"], factors["factor"], strict=True)
        )
        rows.notes.append(f"Where a product is sold in several measures, {quote(header)} was used to count {listed}.")
    if apart.any():
        rows.notes.append(
            f"Sales by {quote_all(found['label'][apart].unique())} cannot be converted, so are kept apart."
        )
    names = found["product"].astype(str)
    own_rows, factors = groups.ngroup().to_numpy(), found[["factor", "price_factor"]].fillna(1)
    factor, price_factor = factors.to_numpy()[own_rows].T
    return lines.assign(
        product=pd.Categorical(names.mask(apart, names + ", " + found["label"].astype(str))).take(own_rows),
        **{name: lines[name] * factor for name in ("units", "delivered", "wasted", "returned") if name in lines},
        **{name: lines[name] / price_factor for name in ("price", "unit_cost")},
    )


def _factors(own: pd.DataFrame) -> pd.DataFrame:
    """What multiplies the units and what divides the price, for one product's labels, the commonest first."""
    labels, prices = own["label"].tolist(), own["price"].tolist()
    measures = [read_measure(label) for label in labels]
    kind = next((measure.kind for measure in measures if measure), None)
    if kind == "count" and "" in labels:
        measures[labels.index("")] = Measure(kind, 1)
    alike = [at for at, measure in enumerate(measures) if measure and measure.kind == kind]
    if alike:
        base = min(alike, key=lambda at: abs(math.log((measures[at] or Measure("", 1)).size)))
    else:
        base = int(np.argmin(np.nan_to_num(prices, nan=np.inf)))
    factors = [
        (1.0, 1.0)
        if fold(label) == fold(labels[base])
        else _factor(label, measure, measures[base], price / prices[base])
        for label, measure, price in zip(labels, measures, prices, strict=True)
    ]
    pieces = (measures[base] or Measure("", 1)).size if kind == "count" and set(factors) != {(1.0, 1.0)} else 1
    return pd.DataFrame(factors, index=own.index, columns=["factor", "price_factor"]) * pieces


def _factor(label: str, measure: Measure | None, base: Measure | None, price_ratio: float) -> tuple[float, float]:
    if measure and base:
        if measure.kind != base.kind:
            return math.nan, math.nan
        factor = measure.size / base.size
        # At the base's price, a count is in pieces already, and grams are priced by the kilogram.
        if abs(math.log(price_ratio)) < abs(math.log(price_ratio / factor)):
            return (1.0 if measure.kind == "count" else factor), 1.0
        return factor, factor
    size = base.size if base and base.kind == "count" else 1
    if (pieces := price_ratio * size) > 0.9 and abs(pieces / round(pieces) - 1) < 0.01:
        return round(pieces) / size, round(pieces) / size
    return (1.0, 1.0) if not label or 1 / _SAME_PRICE < price_ratio < _SAME_PRICE else (math.nan, math.nan)
