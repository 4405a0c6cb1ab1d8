"""The markdown model in words and charts."""

import numpy as np

from perish_core.analysis.batches import solve_each
from perish_core.models.markdown_timing.from_product import practice
from perish_core.models.markdown_timing.model import MarkdownTiming
from perish_core.models.markdown_timing.objective import demand_lines, phases
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.story import Chart, Series, Story
from perish_core.units import TIME, UNITS, UNITS_PER_TIME, Units, count, percent

_AGE = Quantity("Time since delivery", TIME)


def _marks_down(result: Result) -> bool:
    return result.decision["markdown_time"] < result.decision["cycle_length"]


def _advice(model: MarkdownTiming, result: Result, units: Units) -> str:
    plan = result.decision
    if result.metrics["units_sold"] < 1e-9:
        return "Order nothing: no sale covers its cost."
    order = f"Order {count(result.metrics['order_quantity'])} {units.every(plan['cycle_length'])}"
    start = f"{order}, sell at {units.money(plan['price'])}"
    if not _marks_down(result):
        return f"{start}, and do not mark down."
    when = f"after {units.duration(plan['markdown_time'])}" if plan["markdown_time"] else "from the start"
    return f"{start}, take {percent(model.discount)} off {when}."


def _stock(model: MarkdownTiming, result: Result, units: Units) -> Chart:
    price, markdown_time, cycle_length = result.decision.values()
    full, reduced = demand_lines(model, price)

    def series(name: str, start: float, end: float) -> Series:
        ages = np.linspace(start, end, 50)
        with np.errstate(all="ignore"):
            before, after = phases(model, markdown_time, ages)
        left = result.metrics["order_quantity"] - full * before.exposure - reduced * after.exposure
        return Series(name, ages, np.maximum(left, 0), "area")

    parts = [series("At the list price", 0, markdown_time)]
    if _marks_down(result):
        parts.append(series("Marked down", markdown_time, cycle_length))
    caption = "One delivery, which sells out just as the next arrives."
    return Chart("Stock over time", caption, _AGE, Quantity("In stock", UNITS), parts, _marks(result))


def _marks(result: Result) -> list[tuple[str, float]]:
    return [("Markdown", result.decision["markdown_time"])] if _marks_down(result) else []


def _details(model: MarkdownTiming, result: Result, units: Units) -> list[Chart]:
    return [_sales_by_age(model, result), _profit_by_gap(model, result)]


def _sales_by_age(model: MarkdownTiming, result: Result) -> Chart:
    ages = np.linspace(0, result.decision["cycle_length"], 100)
    full, reduced = demand_lines(model, result.decision["price"])
    fading = np.exp(-model.decay * ages)
    boost = (ages / model.boost_time) ** model.boost_power
    return Chart(
        "Sales as stock ages",
        "A markdown pays once its extra sales make up for the thinner margin.",
        _AGE,
        Quantity("Sales", UNITS_PER_TIME),
        [Series("At the list price", ages, full * fading), Series("Marked down", ages, reduced * boost * fading)],
        _marks(result),
    )


def _profit_by_gap(model: MarkdownTiming, result: Result) -> Chart:
    gaps = np.linspace(*model.view_range("cycle_length", result), 31)
    fixed = [model.replace(min_cycle=gap, max_cycle=gap) for gap in gaps]
    never = [each.replace(earliest_markdown=each.max_cycle) for each in fixed]
    series = [
        Series(name, gaps, [best.profit if best else np.nan for best in solve_each(models, {})])
        for name, models in (("Never marking down", never), ("Marking down when it pays", fixed))
    ]
    return Chart(
        "Profit with and without a markdown",
        "The best plan for each gap between deliveries. The longer stock has to last, the more a markdown is worth.",
        model.decisions["cycle_length"],
        model.profit_quantity,
        series,
        [("This plan", result.decision["cycle_length"])],
    )


_EXPLANATION = r"""
Each delivery sells until the next one arrives at time $T$. Demand falls with the price $p$ and fades with age $t$.
At $t_1$ a sticker takes the share $\alpha$ off, and draws shoppers of its own:

$$
{D_1(t) = (a - bp)\,e^{-\lambda t}} \qquad \allowbreak
{D_2(t) = \bigl(a - bp(1-\alpha)\bigr)\,(t/\tau)^{\beta}\,e^{-\lambda t}}
$$

A unit sold at age $t$ has cost $c + ht$, and each delivery costs $A$, so profit per time unit is

$$
\frac{1}{T}\biggl[{\int_0^{t_1} (p - c - ht)\,D_1\,dt}
+ {\int_{t_1}^{T} \bigl(p(1-\alpha) - c - ht\bigr)\,D_2\,dt} - A\biggr]
$$

For given times the best price has a closed form. The two times are searched over their whole range, corners
included, so "never mark down" ($t_1 = T$) always competes.

**Assumptions**

- Demand is known, so nothing runs out and nothing is thrown away.
- The sticker's pull does not depend on how deep the discount is. A smaller discount would therefore always look
  attractive, which is why the discount is an input. The Daily shelf page chooses one.
- The paper fixes $\beta = 3$ and $\tau = 1$. The age $\tau$ and the limits on $T$ are ours.
"""

STORY = Story(
    model=MarkdownTiming,
    title="Markdown timing",
    question="What price, when to mark down, how often to reorder?",
    advice=_advice,
    alternative_label="never marking down",
    alternative=lambda model, result: model.solve_without_markdown(),
    sold="sales_rate",
    caveat="The size of the markdown is your input: here a sticker draws the same crowd however small the cut, so "
    "the model cannot judge it. To choose a discount, use Daily shelf.",
    axes=("price", "markdown_time"),
    stock=_stock,
    details_title="Does the markdown pay?",
    details=_details,
    practice=practice,
    explanation=_EXPLANATION,
    source="Zabihi and Khakzar Bafraei, The determination of price discount in pricing and inventory control of "
    "perishable goods: the role of time and price demand.",
)
