"""Step three: each product's sales, period by period."""

import difflib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from perish_core.sales.reading.columns.roles import Columns, checked_choices
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.lines import LeftOut, LineReader, price_is_ratio
from perish_core.sales.reading.trading_days import WEEKDAYS, off_sale, open_periods, period_length
from perish_core.sales.reading.values.numbers import is_whole
from perish_core.sales.reading.values.text import fold, quote, quote_all, words


@dataclass(frozen=True, eq=False)
class ProductSales:
    """All that a fit needs of one product; small enough to send to another process."""

    name: str
    # Indexed by date, or by position in an undated file: units, price, price_noise, stock_out, unit_cost, shelf_life,
    # delivered, wasted, returned and last_sale_hour (hours since midnight). NaN where the file does not say.
    periods: pd.DataFrame
    period_days: float | None
    total_units: float
    mean_price: float | None
    off_sale_periods: int
    sold_by_weight: bool
    price_is_ratio: bool
    shop_units: pd.Series | None = None  # the whole shop's units in each open period, by date
    hourly_units: tuple[float, ...] | None = None  # 24 totals, by hour of the day
    last_sold: pd.Timestamp | None = None
    discontinued: bool = False
    file_end: pd.Timestamp | None = None  # the file's last date, open or not
    open_days: tuple[str, ...] = WEEKDAYS


@dataclass(frozen=True, eq=False)
class SalesHistory:
    """A file's sales. `rows_used` and the rows in `left_out` add up to the rows of its table."""

    totals: pd.DataFrame  # by product and period
    open_periods: pd.DatetimeIndex | None
    closed_periods: int
    period_days: float | None  # 1 for daily sales, 7 for weekly, None without dates
    price_is_ratio: bool
    rows_used: int
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]  # for the user: what was guessed and what was left out
    shop_units: pd.Series | None = None
    hourly_units: tuple[float, ...] | None = None
    file_end: pd.Timestamp | None = None
    open_days: tuple[str, ...] = WEEKDAYS

    @cached_property
    def products(self) -> tuple[str, ...]:
        return tuple(sorted(self.totals.index.unique("product"), key=fold))

    def find(self, wanted: str) -> tuple[str, ...]:
        """The products that a typed name means: whatever its case or spacing, or by the parts of a name."""
        parts = {words(fold(part)) for part in wanted.replace("|", ",").replace("/", ",").split(",")}
        for is_meant in (
            lambda name: fold(name) == fold(wanted),
            lambda name: words(name).replace(" ", "") == words(wanted).replace(" ", ""),
            lambda name: sorted(words(fold(name)).split()) == sorted(words(fold(wanted)).split()),
            lambda name: parts <= {words(fold(part)) for part in name.split(",")},
        ):
            if found := tuple(filter(is_meant, self.products)):
                return found
        similar = difflib.get_close_matches(wanted, self.products, cutoff=0.5)
        hint = f"the nearest names are {quote_all(similar)}" if similar else f"the file has {quote_all(self.products)}"
        raise ValueError(f"There is no product {quote(wanted)}; {hint}.")

    def product(self, name: str) -> ProductSales:
        if name not in self.totals.index:
            name, *others = self.find(name)
            if others:
                raise ValueError(f"That name fits several products; choose one of {quote_all([name, *others])}.")
        totals = pd.DataFrame(self.totals.loc[name])
        periods, off_sale_periods = self._on_sale(totals)
        priced_units = totals["priced_units"].sum()
        sold = totals.index[totals["units"] > 0]
        return ProductSales(
            name=name,
            periods=periods.assign(delivered=np.nan, wasted=np.nan, returned=np.nan, last_sale_hour=np.nan),
            period_days=self.period_days,
            total_units=float(totals["units"].sum()),
            mean_price=float(totals["revenue"].sum() / priced_units) if priced_units > 1e-9 else None,
            off_sale_periods=off_sale_periods,
            sold_by_weight=bool(totals["fractional"].sum() > 0.25 * (totals["units"] != 0).sum()),
            price_is_ratio=self.price_is_ratio,
            shop_units=self.shop_units,
            last_sold=sold[-1] if self.period_days and len(sold) else None,
            file_end=self.file_end,
            open_days=self.open_days,
        )

    def _on_sale(self, totals: pd.DataFrame) -> tuple[pd.DataFrame, int]:
        periods = totals[["units", "price", "price_noise", "stock_out", "unit_cost", "shelf_life"]]
        if self.open_periods is None:
            # With no date to net it against, a refund is no period of its own.
            return periods[periods["units"] >= 0].reset_index(drop=True), 0
        periods = periods.reindex(self.open_periods[self.open_periods >= totals.index[0]])
        recorded = periods["units"].notna().to_numpy()
        units = periods["units"].fillna(0).clip(lower=0)
        # With no sale there may be no price on record, but the last one was still on the shelf.
        price = periods["price"].where(units > 0, periods["price"].ffill())
        periods = periods.assign(units=units, price=price, stock_out=periods["stock_out"].eq(True))
        absent = off_sale(units.to_numpy(), recorded) if len(periods) else recorded
        return periods[~absent], int(absent.sum())


def read_history(table: Table, columns: Columns, *, open_days: Sequence[str] | None = None) -> SalesHistory:
    """Add a table's rows up by product and period."""
    choices = {name: value for name, value in asdict(columns).items() if name != "notes"}
    checked = Columns(**checked_choices(table, choices))
    reader = LineReader(table, checked)
    lines = reader.read()
    left_out = tuple(reader.left_out.values())
    open_dates, closed, period_days = None, 0, None
    open_units, file_end = None, None
    if checked.date:
        shop_units = lines["units"].clip(lower=0).groupby(lines["date"]).sum()
        period_days = period_length(pd.DatetimeIndex(shop_units.index))
        open_dates, closed = open_periods(shop_units, period_days)
        if period_days == 1:
            open_days = open_days or [WEEKDAYS[day] for day in sorted(set(open_dates.day_of_week))]
            open_dates = open_dates[open_dates.day_of_week.isin([WEEKDAYS.index(day) for day in open_days])]
        open_units, file_end = shop_units.reindex(open_dates, fill_value=0.0), shop_units.index[-1]
    return SalesHistory(
        totals=_totals(lines, lines["date"] if checked.date else pd.Series(lines.index, index=lines.index)),
        open_periods=open_dates,
        closed_periods=closed,
        period_days=period_days,
        price_is_ratio=price_is_ratio(checked),
        rows_used=len(table.cells) - sum(entry.rows for entry in left_out),
        left_out=left_out,
        notes=(*table.notes, *columns.notes, *map(str, left_out), *reader.notes),
        shop_units=open_units,
        file_end=file_end,
        open_days=tuple(open_days or WEEKDAYS),
    )


def _totals(lines: pd.DataFrame, period: pd.Series) -> pd.DataFrame:
    units, price = lines["units"], lines["price"]
    # A period's price is what its buyers paid: refunds and give-aways say nothing about it.
    paid_units = units.clip(lower=0).where(price > 0, 0)
    parts = {
        "units": units,
        "priced_units": units.where(price.notna(), 0),
        "revenue": units * price,
        "paid_units": paid_units,
        "paid_lines": paid_units > 0,
        "paid": paid_units * price,
        "paid_squares": paid_units * price**2,
        "fractional": ~is_whole(units.to_numpy()),
        "stock_out": lines["stock_out"],
    }
    keys = [lines["product"], period.rename("period")]
    sums = pd.DataFrame(parts).groupby(keys, observed=True).sum()
    listed = lines[["price", "unit_cost", "shelf_life"]]
    means = listed.where(listed > 0).groupby(keys, observed=True).mean()
    paid_price = sums["paid"] / sums["paid_units"]
    relative_variance = (sums["paid_squares"] / sums["paid_units"] / paid_price**2 - 1).clip(lower=0)
    return sums[["units", "priced_units", "revenue"]].assign(
        price=paid_price.fillna(means["price"]),
        # The variance that the mix of lines alone gives to the logarithm of the period's price.
        price_noise=relative_variance / (sums[["paid_lines", "paid_units"]].max(axis="columns") - 1).clip(lower=1),
        fractional=sums["fractional"] > 0,
        stock_out=sums["stock_out"] > 0,
        unit_cost=means["unit_cost"],
        shelf_life=means["shelf_life"],
    )
