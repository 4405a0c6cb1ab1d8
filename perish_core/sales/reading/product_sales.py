"""One product's sales, period by period."""

from dataclasses import dataclass

import pandas as pd

from perish_core.sales.reading.trading_days import WEEKDAYS, off_sale, weekdays_of

_PERIOD_COLUMNS = [
    *("units", "price", "price_noise", "stock_out", "unit_cost", "shelf_life"),
    *("delivered", "wasted", "returned", "last_sale_hour", "share_in_stock"),
]


@dataclass(frozen=True, eq=False)
class ProductSales:
    """All that a fit or a forecast needs of one product, from `SalesHistory.product`. It can go to another process.

    Attributes:
        name: the product's name.
        periods: a row for each period in which the shop was open and the product on sale, indexed by date, or by
            position in an undated file. The columns are units, price, price_noise, stock_out, unit_cost, shelf_life,
            delivered, wasted, returned, last_sale_hour (hours since midnight) and share_in_stock (of the day's
            hours), with NaN where the file is silent. If it marks promotions there is also promotion, from 0 to 1, and
            above 0 where the product was advertised.
        period_days: 1 for daily sales, 7 for weekly, None without dates.
        total_units: all units sold, net of refunds.
        mean_price: the price paid, weighted by units.
        off_sale_periods: how many open periods were left out because it was not on sale.
        sold_by_weight: whether the units are often fractions.
        price_is_ratio: whether prices are only shares of a full price.
        shop_units: the whole shop's units in each open period, by date.
        hourly_units: 24 totals of units, by hour of the day.
        last_sold: the date of its last sale.
        discontinued: whether it has evidently stopped selling.
        file_end: the file's last date, open or not.
        open_days: the weekdays on which the shop now trades, of "mon" … "sun". `periods` may hold other days too.
        prices_include_tax: None if the file does not show it.
        tax_rate: the latest tax as a share of the price before tax, if the file shows it.
        parts: where several shops or items share the name, the `periods` of each, with a column `part`.
        hourly_buyers: how many buyers came, by date (rows) and hour of the day (24 columns), if the till gives times.
        shop_last_sale_hours: when the whole shop made its last sale, by date, if the till gives times.
        category: its category, if the file gives one.
    """

    name: str
    periods: pd.DataFrame
    period_days: float | None
    total_units: float
    mean_price: float | None
    off_sale_periods: int
    sold_by_weight: bool
    price_is_ratio: bool
    shop_units: pd.Series | None = None
    hourly_units: tuple[float, ...] | None = None
    last_sold: pd.Timestamp | None = None
    discontinued: bool = False
    file_end: pd.Timestamp | None = None
    open_days: tuple[str, ...] = WEEKDAYS
    prices_include_tax: bool | None = None
    tax_rate: float | None = None
    parts: pd.DataFrame | None = None
    hourly_buyers: pd.DataFrame | None = None
    shop_last_sale_hours: pd.Series | None = None
    category: str | None = None


def _columns_of(totals: pd.DataFrame) -> list[str]:
    return _PERIOD_COLUMNS + ["promotion"] * ("promotion" in totals)


def since_first_row(totals: pd.DataFrame, open_periods: pd.DatetimeIndex) -> pd.DataFrame:
    """A product's totals on every open period from its first row on; `recorded` marks those with a row."""
    periods = totals.reindex(index=open_periods[open_periods >= totals.index[0]], columns=_columns_of(totals))
    if "promotion" in periods:
        periods["promotion"] = periods["promotion"].fillna(0.0)
    units = periods["units"].fillna(0).clip(lower=0)
    return periods.assign(
        recorded=periods["units"].notna(),
        units=units,
        # With no sale there may be no price on record, but the last one was still on the shelf.
        price=periods["price"].where(units > 0, periods["price"].ffill()),
        stock_out=periods["stock_out"].eq(True),
    )


def on_sale(periods: pd.DataFrame, period_days: float | None) -> pd.DataFrame:
    """Those of the periods from `since_first_row` in which the product was on sale."""
    weekdays = weekdays_of(periods.index) if period_days == 1 else None
    absent = off_sale(periods["units"].to_numpy(), periods["recorded"].to_numpy(), weekdays)
    # Goods that were delivered or thrown away were on sale, whether or not any sold.
    stocked = (periods[["delivered", "wasted", "returned"]] > 0).any(axis="columns").to_numpy()
    return periods.loc[~absent | stocked, _columns_of(periods)]


def undated_periods(totals: pd.DataFrame) -> pd.DataFrame:
    """Each row of an undated file as a period. A refund has no date to be netted against, so it is none."""
    return totals.loc[totals["units"] >= 0].reindex(columns=_columns_of(totals))
