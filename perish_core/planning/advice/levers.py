"""What each change to a product would be worth, and its profit over price and stock."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from perish_core.analysis.surface import Surface
from perish_core.planning.advice.advice import Advice, advise, with_elasticity
from perish_core.product import Product
from perish_core.progress import Progress, no_progress
from perish_core.quantity import InputError
from perish_core.simulation.week import EVERY_DAY, WEEK, day_numbers

STEP = 0.05  # of the price or the cost
_PRICES = np.linspace(0.8, 1.2, 9)  # times today's
_STOCKS = np.linspace(0.5, 1.6, 12)  # times the plan's


class Lever(NamedTuple):
    name: str  # of the input
    value: Any
    worth: float  # a week, against the best plan now


class Landscape(NamedTuple):
    """Profit a week by shelf price and by stock, which is the mean of the levels that the orders top up to."""

    surface: Surface
    plan_stock: float
    todays_stock: float | None  # at which the plan's rule would buy as much as today


def levers(product: Product, progress: Progress = no_progress) -> list[Lever]:
    """The usual what-ifs, one at a time, with the most valuable first."""
    advice, changes, found = advise(product), list(_usual_changes(product)), []
    for done, (name, value) in enumerate(changes):
        progress(done / len(changes))
        with suppress(InputError):  # at the edge of what an input allows
            found.append(Lever(name, value, advice.what_if(**{name: value}).plan.profit - advice.plan.profit))
    return sorted(found, key=lambda lever: -lever.worth)


def _usual_changes(product: Product) -> Iterator[tuple[str, Any]]:
    yield "price", product.price * (1 + STEP)
    yield "unit_cost", product.unit_cost * (1 - STEP)
    yield "shelf_life", product.shelf_life + 1
    if product.case_size > 1:
        yield "case_size", product.case_size // 2
    if lead_time := int(product.value("lead_time")):
        yield "lead_time", lead_time - 1
    deliveries = day_numbers(product.deliveries)
    if others := [day for day in range(WEEK) if product.week[day] and day not in deliveries]:

        def relief(day: int) -> float:
            """By how many days it makes the stock fresher, over all the shoppers until the next delivery."""
            since, until = (min(way * (day - each) % WEEK for each in deliveries) for way in (1, -1))
            return since * sum(product.week[(day + ahead) % WEEK] for ahead in range(until))

        yield "delivery_days", tuple(EVERY_DAY[day] for day in sorted([*deliveries, max(others, key=relief)]))


def landscape(advice: Advice) -> Landscape:
    """The plan's rule with more or less stock, at other prices. For advice that orders something."""
    product, shop, settings = advice.product, advice.trial.shop, advice.settings
    rules = [settings.scaled(share, product.case_size) for share in _STOCKS]
    stock = float(np.mean([day.level for day in settings.days if day.most]))
    weeks = []
    for share in _PRICES.tolist():
        repriced = replace(shop, costs=replace(shop.costs, price=share * shop.costs.price))
        trial = advice.trial.changed(repriced, share ** -with_elasticity(product).elasticity)
        weeks.append([outcome.week for outcome in trial.outcomes(rules)])
    profits = np.array([[week.profit for week in column] for column in weeks]).T
    bought = np.maximum.accumulate([week.bought for week in weeks[len(weeks) // 2]])
    today = float(np.interp(advice.today.bought, bought, stock * _STOCKS)) if advice.today else None
    return Landscape(Surface(("price", "stock"), product.price * _PRICES, stock * _STOCKS, profits), stock, today)
