"""Whether an elasticity can carry price advice, why not, and what test would settle it."""

from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd

from perish_core.sales.demand.prices.drivers import EIGHTY_PER_CENT
from perish_core.sales.fitting.regression import Estimate
from perish_core.sales.reading.values.text import counted

# Prices within this share of each other count as one.
_PRICE_STEP = 0.01
_FEWEST_PRICES = 3
_FEWEST_CHANGES = 3
_NARROWEST_RANGE = 0.05
_FEWEST_DAYS = 28
_FEWEST_UNITS = 200
_FEWEST_LONGER_PERIODS = 12
_LARGEST_BELIEVABLE = 10
_TEST_STEP = 0.15
_TEST_MARGIN = 0.5
_TEST_WEEKS = (6, 9)


class Doubt(StrEnum):
    """The kinds of reason for which an elasticity is not reliable. Each equals its name in lower case."""

    NO_SALES = auto()
    ALWAYS_SOLD_OUT = auto()
    NO_PRICES = auto()
    ONE_PRICE = auto()
    FEW_PRICES = auto()
    NARROW_PRICES = auto()
    MIX_OF_LINES = auto()
    POOLED = auto()
    SHORT_HISTORY = auto()
    NOT_ESTIMABLE = auto()
    INCLUDES_ZERO = auto()
    TOO_LARGE = auto()
    WRONG_SIGN = auto()
    FEW_SALES = auto()


class Reason(NamedTuple):
    """One reason for doubt, as a code for programs and a sentence for people."""

    code: Doubt
    sentence: str


def period_name(period_days: float | None) -> str:
    """The word for one period: "day", "week" or "period"."""
    return {1: "day", 7: "week"}.get(round(period_days or 0), "period")


def count_prices(prices: pd.Series) -> int:
    """How many prices there are, counting those within 1% of each other as one."""
    count, level = 0, 0.0
    for price in np.unique(prices):
        if price > level * (1 + _PRICE_STEP):
            count, level = count + 1, price
    return count


def why_no_sales(periods: pd.DataFrame, period_days: float | None) -> Reason:
    """The reason for a product that has no sale outside its sold-out periods."""
    if periods["units"].any():
        sentence = f"It sold out on every {period_name(period_days)} with a sale, so its demand is unknown."
        return Reason(Doubt.ALWAYS_SOLD_OUT, sentence)
    return Reason(Doubt.NO_SALES, "It has no sales, after refunds.")


def reasons_to_doubt(
    priced: pd.DataFrame, period_days: float | None, estimate: Estimate | None, parts: pd.DataFrame | None = None
) -> list[Reason]:
    """Every reason not to build price advice on the periods that have a price; none means reliable.

    `parts` holds the priced periods of each shop or item, where several share the product's name.
    """
    if priced.empty:
        return [Reason(Doubt.NO_PRICES, "There are no prices to learn from.")]
    prices = count_prices(priced["price"])
    if prices == 1:
        return [
            Reason(Doubt.ONE_PRICE, "It was sold at only one price, so the sales cannot show what another would do.")
        ]
    found = _doubts_about_prices(priced, prices)
    if parts is not None and not found and all(map(_has_too_few_prices, (own for _, own in parts.groupby("part")))):
        found[Doubt.POOLED] = (
            "Several shops or items share this name, and its price moves with their mix more than within any of them."
        )
    fewest = _FEWEST_DAYS if period_days == 1 else _FEWEST_LONGER_PERIODS
    if len(priced) < fewest:
        history = counted(len(priced), period_name(period_days))
        found[Doubt.SHORT_HISTORY] = f"Too little history: {history}, and {fewest} are needed."
    sold = priced["units"].sum()
    # A weight says nothing of how many people bought.
    if sold < _FEWEST_UNITS and (priced["units"] % 1 == 0).mean() > 0.75:
        found[Doubt.FEW_SALES] = f"Too few sales: {counted(round(sold), 'unit')}, and {_FEWEST_UNITS} are needed."
    if Doubt.POOLED not in found:
        found |= _doubts_about_estimate(estimate)
    return [Reason(*entry) for entry in found.items()]


def _has_too_few_prices(priced: pd.DataFrame) -> bool:
    return bool(_doubts_about_prices(priced, count_prices(priced["price"])))


def _doubts_about_estimate(estimate: Estimate | None) -> dict[Doubt, str]:
    if estimate is None:
        return {
            Doubt.NOT_ESTIMABLE: "There are too few sales at different prices to tell price from weekday and season."
        }
    found = {}
    if estimate.low <= 0 <= estimate.high:
        found[Doubt.INCLUDES_ZERO] = (
            "The interval includes zero: these sales do not show that price makes any difference."
        )
    elif estimate.elasticity > _LARGEST_BELIEVABLE:
        found[Doubt.TOO_LARGE] = "The response is too large to believe; something else probably changed with the price."
    if estimate.elasticity < 0:
        found[Doubt.WRONG_SIGN] = (
            "The sign is wrong: more was sold at higher prices, as happens when prices rise in busy times."
        )
    return found


def _doubts_about_prices(priced: pd.DataFrame, prices: int) -> dict[Doubt, str]:
    log_price = np.log(priced["price"].to_numpy())
    changes = int((np.abs(np.diff(log_price)) > _PRICE_STEP).sum())
    found = {}
    if prices < _FEWEST_PRICES:
        found[Doubt.FEW_PRICES] = f"Too few prices: it was sold at only {prices}, and {_FEWEST_PRICES} are needed."
    elif prices <= _FEWEST_CHANGES and changes < _FEWEST_CHANGES:
        found[Doubt.FEW_PRICES] = (
            f"Too few prices: only {prices}, each tried once, so other changes could pass for their effect."
        )
    if np.ptp(log_price) < _NARROWEST_RANGE:
        found[Doubt.NARROW_PRICES] = f"The price moved by less than {_NARROWEST_RANGE:.0%}."
    if priced["price_noise"].mean() > log_price.var() / 3:
        found[Doubt.MIX_OF_LINES] = (
            "The average price moves with the mix of sizes, extras or markdowns more than with the shelf price."
        )
    return found


def price_test(usual_price: float | None, daily_variation: float, days_a_week: int) -> str | None:
    """A test that would give the elasticity an 80% range of ±0.5; None if that would take over about two months.

    `daily_variation` is the standard deviation of a day's sales over their mean.
    """
    price_spread = np.log([1 - _TEST_STEP, 1, 1 + _TEST_STEP]).std()
    needed = (EIGHTY_PER_CENT * daily_variation / (price_spread * _TEST_MARGIN)) ** 2 / days_a_week
    weeks = next((length for length in _TEST_WEEKS if length >= needed), None)
    if weeks is None:
        return None
    prices = f"{_TEST_STEP:.0%} below the usual price, the usual price and {_TEST_STEP:.0%} above"
    if usual_price:
        lower, upper = usual_price * (1 - _TEST_STEP), usual_price * (1 + _TEST_STEP)
        prices = f"{lower:,.2f}, {usual_price:,.2f} and {upper:,.2f}"
    return f"To settle it, charge {prices} for a week each, in shuffled order, for about {weeks} weeks."
