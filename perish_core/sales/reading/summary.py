"""What was understood, in words that a manager can check at a glance."""

import pandas as pd

from perish_core.sales.reading.history import SalesHistory
from perish_core.sales.reading.product_sales import ProductSales
from perish_core.sales.reading.trading_days import WEEKDAYS
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.sales.reading.values.text import counted
from perish_core.units import Units

_PERIODS = {1: "day", 7: "week", 14: "fortnight", 30: "month"}


def best_sellers(history: SalesHistory, count: int = 3) -> list[str]:
    """The names of up to `count` products that sold the most units, the best first."""
    return [str(name) for name in history.totals["units"].groupby("product", observed=True).sum().nlargest(count).index]


def describe_best_sellers(history: SalesHistory, currency: str | None = None) -> list[str]:
    """A sentence on each of the three best sellers, with prices in `currency`, or else in the file's own.

    For example: "Coffee: about 34 a day, at $2.80, from 30 Oct 2016 to 9 Apr 2017."
    """
    return [describe(history.product(name), currency or history.currency) for name in best_sellers(history)]


def describe(sales: ProductSales, currency: str | None) -> str:
    """One product's rate of sale, average price and dates, as a sentence."""
    units = sales.periods["units"]
    if not units.any():
        return f"{sales.name}: no sales."
    usual = units
    if sales.period_days == 1:
        on_open_days = units[pd.DatetimeIndex(units.index).day_of_week.isin(list(map(WEEKDAYS.index, sales.open_days)))]
        usual = on_open_days if on_open_days.any() else units
    rate = f"{usual.mean():,.0f}" if usual.mean() >= 9.5 else f"{usual.mean():.2g}"
    if sales.mean_price is None or sales.price_is_ratio:
        price = "with no price"
    else:
        price = f"at {Units(currency).money(sales.mean_price) if currency else format(sales.mean_price, ',.2f')}"
    if sales.period_days is None and len(units) == 1:
        return f"{sales.name}: {rate} sold, {price}, with no date."
    if sales.period_days is None or sales.last_sold is None:
        return f"{sales.name}: about {rate} a row, {price}, in {counted(len(units), 'row')} with no date."
    dates = f"from {date_in_words(units.index[units > 0][0])} to {date_in_words(sales.last_sold)}"
    return f"{sales.name}: about {rate} a {_PERIODS[round(sales.period_days)]}, {price}, {dates}."
