"""The prices-by-age model in words and charts."""

import numpy as np

from perish_core.models.freshness_tiers.batch import ScenarioBatch
from perish_core.models.freshness_tiers.expected_stock import expected_stock
from perish_core.models.freshness_tiers.from_product import practice
from perish_core.models.freshness_tiers.model import FreshnessTiers
from perish_core.models.freshness_tiers.solver import best_orders
from perish_core.quantity import InputError, Quantity
from perish_core.result import Result
from perish_core.story import Chart, Series, Story
from perish_core.units import TIME, UNITS, Units, count

_LONG_LIFE = 30  # periods, beyond which charts make do with fewer points


def _advice(model: FreshnessTiers, result: Result, units: Units) -> str:
    order, metrics = result.decision["order_quantity"], result.metrics
    beside = f" on top of the {count(on_hand)} in stock" if (on_hand := sum(model.on_hand)) else ""
    if order == 0:
        return f"Order nothing{beside}."
    outcome = f"expect to sell {count(metrics['units_sold'])} of them and throw away {count(metrics['units_wasted'])}"
    return f"Order {count(order)}{beside}; {outcome}."


def _comparison(model: FreshnessTiers, result: Result, average: Result, units: Units) -> str:
    words = f"Average demand alone would have you order {count(average.decision['order_quantity'])}."
    if not any(model.on_hand):
        return words
    sold, wasted = (count(result.metrics[name]) for name in ("old_stock_sold", "old_stock_wasted"))
    return f"{words} Whatever you order, expect to sell {sold} of the old stock and throw away {wasted}."


def _stock(model: FreshnessTiers, result: Result, units: Units) -> Chart:
    new, old = expected_stock(model, result.decision["order_quantity"])
    times = np.arange(len(new))
    return Chart(
        "Expected stock over time",
        f"What is left after each {units.time_unit}, with no later delivery. What remains at the end is thrown away.",
        Quantity("Time since delivery", TIME),
        Quantity("Expected stock", UNITS),
        [Series("Old stock", times, old, "area"), Series("Today's order", times, new, "area")],
        stacked=True,
    )


def _details(model: FreshnessTiers, result: Result, units: Units) -> list[Chart]:
    return [_sales_by_age(model, result, units), *_order_by_stock(model)]


def _sales_by_age(model: FreshnessTiers, result: Result, units: Units) -> Chart:
    left = expected_stock(model, result.decision["order_quantity"]).new
    life = len(model.prices)
    if life > _LONG_LIFE:
        ages, end = list(range(life)), [life]
        return _sales_chart(Series("Sold", ages, -np.diff(left), "bar"), Series("Thrown away", end, left[-1:], "bar"))
    names = [
        f"{f'{units.duration(period)} old' if period else 'Fresh'}, {units.money(price)}"
        for period, price in enumerate(reversed(model.prices))
    ]
    return _sales_chart(
        Series("Sold", names, -np.diff(left), "bar"), Series("Thrown away", ["Expired"], left[-1:], "bar")
    )


def _sales_chart(sold: Series, wasted: Series) -> Chart:
    caption = "What becomes of today's order. After today only flexible shoppers buy it, once older stock has gone."
    return Chart("Sales by age", caption, Quantity("Age"), Quantity("Expected units", UNITS), [sold, wasted])


def _order_by_stock(model: FreshnessTiers) -> list[Chart]:
    life, on_hand = len(model.prices), sum(model.on_hand)
    if life == 1:
        return []
    mix = np.array(model.on_hand) / on_hand if on_hand else np.full(life - 1, 1 / (life - 1))
    most = min(max(2 * on_hand, life * model.flexible_mean) or 10, model.parameters["stock"].high)
    stocks = np.linspace(0, most, 5 if life > _LONG_LIFE else 21)[:, None] * mix
    if model.in_whole_units:
        stocks = np.diff(stocks.cumsum(axis=1).round(), prepend=0)
    models = [model.replace(stock=stock) for stock in stocks]
    try:
        with np.errstate(all="ignore"):
            orders = best_orders(ScenarioBatch.of(models))[:, 0]
    except InputError:
        return []  # stock that costs nothing has no best order
    totals = stocks.sum(axis=1)
    chart = Chart(
        "Best order against the stock on hand",
        f"With {'the same' if on_hand else 'an even'} mix of ages. Old stock replaces fresh only for flexible "
        "shoppers, and only until it expires.",
        Quantity("Stock on hand", UNITS),
        model.decisions["order_quantity"],
        [
            Series("Best order", totals, orders),
            Series("Average demand less stock", totals, [each.average_order for each in models]),
        ],
        [("Today", on_hand)],
    )
    return [chart]


_EXPLANATION = r"""
Stock lasts $m$ periods and sells at $R_k$ when it has $k$ left. You hold $x_1, \dots, x_{m-1}$ and order $y$.
Fresh-only shoppers ($H$) buy from $y$, today only. Flexible shoppers ($L_1, L_2, \dots$) take the oldest first, so
with $B_0 = 0$ what is left of the order after period $n$ is $U_n$:

$$
{B_j = (L_j + B_{j-1} - x_j)^+} \qquad \allowbreak
{U_n = \Bigl(y - H - \bigl(L_n + B_{n-1} - \textstyle\sum_{j \ge n} x_j\bigr)^+\Bigr)^+} \qquad \allowbreak
{U_0 = y}
$$

With $x$ for all the old stock, profit is the expectation of

$$
\sum_{n=1}^{m} R_{m-n+1}(U_{n-1} - U_n) - cy - \theta U_m - {h\bigl((x - L_1)^+ + U_1\bigr)}
- {p_H (H - y)^+} - {p_L\bigl((L_1 - x)^+ - (y - H)^+\bigr)^+}
$$

Each extra unit earns less than the one before, so the best order is where one more stops paying. The expectations
are computed by convolution, not by sampling.

**Assumptions**

- Only today's order is weighed, as if no later one will come. With a long shelf life it buys for many periods.
- Revenue counts today's order alone, because the order does not change what the old stock sells.
- Storage and turning shoppers away are charged for today only.
- Demand is independent between periods and between the two kinds of shopper, and does not react to the prices.
"""

STORY = Story(
    model=FreshnessTiers,
    title="Prices by age",
    question="How much to order today, given the ageing stock I hold?",
    advice=_advice,
    alternative_label="ordering today's average demand less the stock on hand",
    alternative=lambda model, result: model.evaluate(order_quantity=model.average_order),
    comparison=_comparison,
    caveat="This weighs today's order only, as if no later one will come, so with a long shelf life it buys for many "
    "days at once. For a standing rule, use the Daily shelf page.",
    axes=("order_quantity", "unit_cost"),
    stock=_stock,
    details_title="What becomes of the order?",
    details=_details,
    practice=practice,
    explanation=_EXPLANATION,
    source="Ishii (1993), Perishable inventory problem with two types of customers and different selling prices.",
)
