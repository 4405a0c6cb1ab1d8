"""Whether an elasticity can carry price advice, why not, and what test would settle it."""

import math

import numpy as np
import pandas as pd

from perish_core.sales.fitting.regression import Estimate
from perish_core.sales.reading.values.text import counted

# Prices closer than this are one price and a rounding.
_PRICE_STEP = 0.01
_FEWEST_PRICES = 3
_FEWEST_CHANGES = 3
_NARROWEST_RANGE = 0.05
_FEWEST_DAYS = 28
_FEWEST_LONGER_PERIODS = 12
_LARGEST_BELIEVABLE = 10
_TEST_STEP = 0.15
_TEST_MARGIN = 0.5
_TEST_WEEKS = range(6, 53, 3)


def period_name(period_days: float | None) -> str:
    return {1: "day", 7: "week"}.get(round(period_days or 0), "period")


def count_prices(prices: pd.Series) -> int:
    count, level = 0, 0.0
    for price in np.unique(prices):
        if price > level * (1 + _PRICE_STEP):
            count, level = count + 1, price
    return count


def reasons_to_doubt(priced: pd.DataFrame, period_days: float | None, estimate: Estimate | None) -> list[str]:
    """Every reason not to build price advice on the periods that have a price; none means reliable."""
    if priced.empty:
        return ["There are no prices to learn from."]
    prices = count_prices(priced["price"])
    if prices == 1:
        return ["It was sold at only one price, so the sales cannot show what another would do."]
    reasons = _doubts_about_prices(priced, prices)
    fewest = _FEWEST_DAYS if period_days == 1 else _FEWEST_LONGER_PERIODS
    if len(priced) < fewest:
        reasons.append(
            f"Too little history: {counted(len(priced), period_name(period_days))}, and {fewest} are needed."
        )
    if estimate is None:
        reasons.append("There are too few sales at different prices to tell price from weekday and season.")
    elif estimate.low <= 0 <= estimate.high:
        reasons.append("The interval includes zero: these sales do not show that price makes any difference.")
    elif estimate.elasticity > _LARGEST_BELIEVABLE:
        reasons.append("The response is too large to believe; something else probably changed with the price.")
    if estimate and estimate.elasticity < 0:
        reasons.append("The sign is wrong: more was sold at higher prices, as happens when prices rise in busy times.")
    return reasons


def _doubts_about_prices(priced: pd.DataFrame, prices: int) -> list[str]:
    log_price = np.log(priced["price"].to_numpy())
    changes = int((np.abs(np.diff(log_price)) > _PRICE_STEP).sum())
    reasons = []
    if prices < _FEWEST_PRICES:
        reasons.append(f"Too few prices: it was sold at only {prices}, and {_FEWEST_PRICES} are needed.")
    elif prices <= _FEWEST_CHANGES and changes < _FEWEST_CHANGES:
        reasons.append(f"Too few prices: only {prices}, each tried once, so other changes could pass for their effect.")
    if np.ptp(log_price) < _NARROWEST_RANGE:
        reasons.append(f"The price moved by less than {_NARROWEST_RANGE:.0%}.")
    if priced["price_noise"].mean() > log_price.var() / 3:
        reasons.append(
            "The average price moves with the mix of sizes, extras or markdowns more than with the shelf price."
        )
    return reasons


def price_test(usual_price: float | None, daily_variation: float | None) -> str:
    """A test long enough to pin the elasticity down, given daily sales' standard deviation over their mean."""
    prices = f"{_TEST_STEP:.0%} below the usual price, the usual price and {_TEST_STEP:.0%} above"
    if usual_price:
        lower, upper = usual_price * (1 - _TEST_STEP), usual_price * (1 + _TEST_STEP)
        prices = f"{lower:,.2f}, {usual_price:,.2f} and {upper:,.2f}"
    test = f"To settle it, charge {prices} for a week each, in shuffled order, and record prices and sales"
    if daily_variation is None:
        return f"{test} for at least {_TEST_WEEKS[1]} weeks."
    price_spread = np.log([1 - _TEST_STEP, 1, 1 + _TEST_STEP]).std()
    needed = math.ceil((1.96 * daily_variation / (price_spread * _TEST_MARGIN)) ** 2 / 7)
    weeks = next((length for length in _TEST_WEEKS if length >= needed), None)
    if weeks is None:
        return f"{test}; its sales are so uneven that this would take over a year, so test similar products together."
    return f"{test} for about {weeks} weeks."
