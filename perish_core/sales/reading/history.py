"""Step three: each product's sales, period by period."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from perish_core.sales.reading.columns.roles import Columns, checked_choices
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.product_sales import ProductSales, on_sale, since_first_row, undated_periods
from perish_core.sales.reading.rows.account import LeftOut, Rows
from perish_core.sales.reading.rows.amounts import price_is_ratio, prices_include_tax
from perish_core.sales.reading.rows.lines import read_lines
from perish_core.sales.reading.totals import (
    hourly_buyers,
    hourly_totals,
    part_totals,
    period_totals,
    product_categories,
    shop_totals,
)
from perish_core.sales.reading.trading_days import (
    WEEKDAY_NAMES,
    WEEKDAYS,
    checked_open_days,
    guess_open_days,
    has_stopped,
    open_periods,
    period_length,
)
from perish_core.sales.reading.values.text import fold, quote, quote_all, words
from perish_core.spellings import currency_in

__all__ = ["ProductSales", "SalesHistory", "read_history"]

_MOST_PARTS = 40
_PERIODS_THAT_SHOW_THE_TAX = 14


@dataclass(frozen=True, eq=False)
class SalesHistory:
    """A file's sales, as `read_history` returns them.

    Attributes:
        totals: the sales by product and period.
        open_periods: the dates on which the shop traded; None without dates.
        closed_periods: how many periods it was closed.
        period_days: 1 for daily sales, 7 for weekly, None without dates.
        price_is_ratio: whether prices are only shares of a full price.
        rows_used: with the rows in `left_out`, these add up to the rows of the table.
        left_out: the rows that were not counted, by reason.
        notes: for the user, what was guessed and what was left out.
        shop_units, hourly_units, file_end, open_days, prices_include_tax: as in `ProductSales`, for the whole shop.
        currency: the sign or code that the file's prices show, if any.
        hourly_totals: units by product and hour of the day.
        part_totals: the sales by product, part and period, where several shops or items share a name.
        shop_totals: the `units`, the `lines` of sales and the `last_sale_hour` on each date that has a row.
        chosen_open_days: the open days, if they were given rather than guessed.
        hourly_buyers: how many buyers came, by product, date and hour of the day.
        categories: each product's category, for those that the file gives one.
    """

    totals: pd.DataFrame
    open_periods: pd.DatetimeIndex | None
    closed_periods: int
    period_days: float | None
    price_is_ratio: bool
    rows_used: int
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    shop_units: pd.Series | None = None
    hourly_units: tuple[float, ...] | None = None
    file_end: pd.Timestamp | None = None
    open_days: tuple[str, ...] = WEEKDAYS
    prices_include_tax: bool | None = None
    currency: str | None = None
    hourly_totals: pd.DataFrame | None = None
    part_totals: pd.DataFrame | None = None
    shop_totals: pd.DataFrame | None = None
    chosen_open_days: tuple[str, ...] | None = None
    hourly_buyers: pd.Series | None = None
    categories: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def products(self) -> tuple[str, ...]:
        """Every product's name, in alphabetical order."""
        return tuple(sorted(self.totals.index.unique("product"), key=fold))

    def find(self, wanted: str) -> tuple[str, ...]:
        """The products that a typed name means: whatever its case or spacing, or by the parts of a name.

        Raises ValueError, naming the nearest, if there are none.
        """
        return find_products(wanted, self.products)

    def product(self, name: str) -> ProductSales:
        """The sales of the product that `name` means. Raises ValueError if it means none, or several."""
        if name not in self.totals.index:
            name = one_product(name, self.products)
        totals = pd.DataFrame(self.totals.loc[name])
        priced_units = totals["priced_units"].sum()
        rates = totals["tax_rate"].dropna().tail(_PERIODS_THAT_SHOW_THE_TAX)
        hours = None if self.hourly_totals is None else self.hourly_totals.loc[name].to_numpy()
        sales = ProductSales(
            name=name,
            periods=undated_periods(totals).reset_index(drop=True),
            period_days=self.period_days,
            total_units=float(totals["units"].sum()),
            mean_price=float(totals["revenue"].sum() / priced_units) if priced_units > 1e-9 else None,
            off_sale_periods=0,
            sold_by_weight=bool(totals["fractional"].sum() > 0.25 * (totals["units"] != 0).sum()),
            price_is_ratio=self.price_is_ratio,
            shop_units=self.shop_units,
            hourly_units=tuple(hours.tolist()) if hours is not None and hours.any() else None,
            file_end=self.file_end,
            open_days=self.open_days,
            prices_include_tax=self.prices_include_tax,
            tax_rate=_usual_rate(float(rates.median())) if len(rates) else None,
            parts=self._parts(name, totals),
            category=self.categories.get(name),
        )
        if self.open_periods is None:
            return sales
        return self.with_times(self._on_the_calendar(sales, totals, self.open_periods))

    def with_times(self, sales: ProductSales) -> ProductSales:
        """The sales with the times of day that this history has for them."""
        if self.hourly_buyers is None or self.shop_totals is None or sales.name not in self.hourly_buyers.index:
            return sales
        buyers = self.hourly_buyers.loc[sales.name].unstack(fill_value=0).reindex(columns=range(24), fill_value=0)
        return replace(sales, hourly_buyers=buyers, shop_last_sale_hours=self.shop_totals["last_sale_hour"])

    def _on_the_calendar(self, sales: ProductSales, totals: pd.DataFrame, dates: pd.DatetimeIndex) -> ProductSales:
        every = since_first_row(totals, dates)
        periods = on_sale(every, self.period_days)
        sold = totals.index[totals["units"] > 0]
        # A day that sold out shows that the product is still listed. Written zeros count even if the shop seemed shut.
        in_stock = every["units"][~every["stock_out"] | (every["units"] > 0)]
        later_zeros = totals["units"][totals.index > dates.max()] if len(self.products) == 1 else in_stock[:0]
        return replace(
            sales,
            periods=periods,
            off_sale_periods=len(every) - len(periods),
            last_sold=sold[-1] if len(sold) else None,
            discontinued=has_stopped(pd.concat([in_stock, later_zeros]), self.period_days or 1),
        )

    def _parts(self, name: str, totals: pd.DataFrame) -> pd.DataFrame | None:
        if self.part_totals is None or name not in self.part_totals.index:
            return None
        every = pd.DataFrame(self.part_totals.loc[name])
        parts = []
        for part in every["units"].groupby("part").sum().nlargest(_MOST_PARTS).index:
            own = pd.DataFrame(every.loc[part])
            if self.open_periods is None:
                positions = undated_periods(totals).index
                periods = undated_periods(own)
                periods.index = pd.Index(positions.get_indexer(periods.index))
            else:
                periods = on_sale(since_first_row(own, self.open_periods), self.period_days)
            parts.append(periods.assign(part=part))
        return pd.concat(parts).sort_index(kind="stable")


def find_products(wanted: str, products: Sequence[str]) -> tuple[str, ...]:
    """As `SalesHistory.find`, among these names."""
    parts = {words(fold(part)) for part in wanted.replace("|", ",").replace("/", ",").split(",")}
    for is_meant in (
        lambda name: fold(name) == fold(wanted),
        lambda name: words(name).replace(" ", "") == words(wanted).replace(" ", ""),
        lambda name: sorted(words(fold(name)).split()) == sorted(words(fold(wanted)).split()),
        lambda name: parts <= {words(fold(part)) for part in name.split(",")},
    ):
        if found := tuple(filter(is_meant, products)):
            return found
    similar = difflib.get_close_matches(wanted, products, cutoff=0.5)
    hint = f"the nearest names are {quote_all(similar)}" if similar else f"the file has {quote_all(products)}"
    raise ValueError(f"There is no product {quote(wanted)}; {hint}.")


def one_product(wanted: str, products: Sequence[str]) -> str:
    """The product that a typed name means. Raises ValueError if it means none, or several."""
    name, *others = [wanted] if wanted in products else find_products(wanted, products)
    if others:
        raise ValueError(f"{quote(wanted)} fits several products; choose one of {quote_all([name, *others])}.")
    return name


def _usual_rate(rate: float) -> float:
    """Tax is rounded to the cent on each line, so a rate very near a whole or half per cent is that rate."""
    nearest = round(200 * rate) / 200
    return nearest if abs(rate - nearest) < 0.002 else round(rate, 4)


def read_history(table: Table, columns: Columns, *, open_days: Iterable[str] | None = None) -> SalesHistory:
    """Add a table's rows up by product and period.

    Args:
        table: from `read_table` or `read_tables`.
        columns: from `guess_columns`, or made by hand.
        open_days: the weekdays on which the shop trades, such as ("tue", "wed", "sat"); guessed if None.

    Returns:
        Each product's sales, with an account of the rows that were left out.

    Raises:
        AmbiguityError: the order of a date or the decimal mark is in doubt.
        ValueError: a column or a weekday does not exist, no row can be read, or there are too many products.
    """
    chosen_days = None if open_days is None else checked_open_days(open_days)
    choices = {name: value for name, value in asdict(columns).items() if name != "notes"}
    checked = Columns(**checked_choices(table, choices))
    rows = Rows(table, checked)
    lines = read_lines(rows)
    lines["period"] = lines["date"] if checked.date else lines.index
    left_out, hourly = tuple(rows.left_out.values()), hourly_totals(lines)
    history = SalesHistory(
        totals=period_totals(lines, ["product", "period"]),
        open_periods=None,
        closed_periods=0,
        period_days=None,
        price_is_ratio=price_is_ratio(checked),
        rows_used=int(rows.kept.sum()),
        left_out=left_out,
        notes=(*table.notes, *columns.notes, *map(str, left_out), *rows.notes, *_tax_notes(checked, lines)),
        hourly_units=None if hourly is None else tuple(hourly.sum().tolist()),
        open_days=chosen_days or WEEKDAYS,
        prices_include_tax=prices_include_tax(checked),
        currency=_currency(table, checked),
        hourly_totals=hourly,
        part_totals=part_totals(lines),
        chosen_open_days=chosen_days,
        hourly_buyers=hourly_buyers(lines),
        categories=product_categories(lines),
    )
    return with_calendar(history, shop_totals(lines)) if checked.date else history


def with_calendar(history: SalesHistory, by_date: pd.DataFrame) -> SalesHistory:
    """The history with the length of a period and the open days that these `shop_totals` show."""
    shop_units, chosen_days = by_date["units"], history.chosen_open_days
    period_days = period_length(pd.DatetimeIndex(shop_units.index))
    selling_periods = np.asarray((history.totals["units"] > 0).groupby("product", observed=True).sum(), dtype=float)
    dates, closed = open_periods(shop_units, period_days, selling_periods, int(by_date["lines"].sum()))
    open_units = shop_units.reindex(dates, fill_value=0.0)
    open_days, notes = chosen_days or WEEKDAYS, history.notes
    if period_days == 1 and chosen_days is None and (open_days := guess_open_days(open_units)) != WEEKDAYS:
        names = ", ".join(WEEKDAY_NAMES[WEEKDAYS.index(day)] for day in open_days)
        notes += (f"The shop seems to open only on {' and '.join(names.rsplit(', ', 1))}.",)
    return replace(
        history,
        open_periods=dates,
        closed_periods=closed,
        period_days=period_days,
        notes=notes,
        shop_units=open_units,
        shop_totals=by_date,
        file_end=shop_units.index[-1],
        open_days=open_days,
    )


def _tax_notes(columns: Columns, lines: pd.DataFrame) -> list[str]:
    paid, included = columns.price or columns.revenue, prices_include_tax(columns)
    shows_rate = "tax_rate" in lines and bool((lines["tax_rate"] > 0).any())
    if paid is None or (included is None and not shows_rate):
        return []
    if included is None:
        return [
            f"The file does not say whether {quote(paid)} includes tax. If it does, say so, or margins are too high."
        ]
    if not included:
        return [f"Prices come from {quote(paid)}, which is net of tax."]
    margins = "margins are counted net of it" if "tax_rate" in lines else "give the rate, or margins are too high"
    return [f"Prices come from {quote(paid)}, which includes tax; {margins}."]


def _currency(table: Table, columns: Columns) -> str | None:
    paid = columns.price or columns.revenue
    codes = [
        header for header in table.headers if words(header) in ("currency", "wahrung", "devise", "moneda", "valuta")
    ]
    texts = (
        [*table.examples[paid][:3], paid, *(text for code in codes for text in table.examples[code][:1])]
        if paid
        else []
    )
    found = next(filter(None, map(currency_in, texts)), None)
    return {"EUR": "€", "EURO": "€", "GBP": "£", "USD": "$", "RP": "Rp", "RP.": "Rp"}.get(found or "", found)
