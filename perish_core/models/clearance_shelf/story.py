"""The clearance model in words and charts."""

from collections.abc import Callable

import numpy as np

from perish_core.models.clearance_shelf.from_product import practice
from perish_core.models.clearance_shelf.model import ClearanceShelf
from perish_core.models.clearance_shelf.objective import clearance_shelf, main_shelf
from perish_core.models.clearance_shelf.shelf import DisplayShelf, drained
from perish_core.quantity import InputError, Quantity
from perish_core.result import Result
from perish_core.story import Chart, DataTable, Series, Story
from perish_core.units import TIME, UNITS, Units, count, percent

_PERIODS_SHOWN = 3


def _uses_clearance(result: Result) -> bool:
    return result.metrics["units_transferred"] > 1e-9 * result.metrics["order_quantity"]


def _advice(model: ClearanceShelf, result: Result, units: Units) -> str:
    plan = result.decision
    if result.metrics["order_quantity"] == 0:
        return "Order nothing."
    fill = f"Fill the main shelf to {count(plan['order_up_to'])} {units.every(1)}"
    start = f"{fill} (an order of {count(result.metrics['order_quantity'])})"
    if not _uses_clearance(result):
        return f"{start}, and do without a clearance shelf."
    price, age = plan["clearance_price"], units.duration(plan["transfer_age"])
    if price == 0:
        return f"{start}, and give away what is unsold after {age}."
    cut = f", {percent(1 - price / model.list_price)} off" if price < model.list_price else ""
    return f"{start}, and after {age} move what is unsold to clearance at {units.money(price)}{cut}."


def _best(solve: Callable[..., Result], result: Result) -> Result:
    try:
        return solve()
    except InputError:
        # Profit rises without end, so the only fair comparison is at this plan's own level.
        return solve(order_up_to=result.decision["order_up_to"])


def _comparison(model: ClearanceShelf, result: Result, main_only: Result, units: Units) -> str:
    if model.shelf_life == 1:
        return f"Stock that lasts one {units.time_unit} has no time for a clearance shelf."
    alone = f"{units.show(main_only.profit, model.profit_quantity.unit)} from the main shelf alone"
    if _uses_clearance(result) and result.profit > main_only.profit:
        return f"A clearance shelf pays: {units.money(result.profit)} with it, against {alone}."
    both = _best(model.solve_two_shelves, result)
    if not _uses_clearance(both):
        return f"A clearance shelf does not pay: it would stand empty. The best is {alone}."
    ruling = "pays" if both.profit > main_only.profit else "does not pay"
    return f"A clearance shelf {ruling}: at best {units.money(both.profit)} with it, against {alone}."


def _sawtooth(name: str, shelf: DisplayShelf, level: float) -> Series:
    elapsed = np.linspace(0, 1, 30)
    left = drained(level, shelf.drain(level) * elapsed[1:], shelf.display).left
    times = (np.arange(_PERIODS_SHOWN)[:, None] + elapsed).ravel()
    return Series(name, times, np.tile(np.append(level, left), _PERIODS_SHOWN), "area")


def _stock(model: ClearanceShelf, result: Result, units: Units) -> Chart:
    with np.errstate(all="ignore"):
        series = [_sawtooth("Main shelf", main_shelf(model), result.decision["order_up_to"])]
        if _uses_clearance(result):
            shelf = clearance_shelf(model, result.decision["clearance_price"])
            series.append(_sawtooth("Clearance shelf", shelf, result.metrics["clearance_stock"]))
    fate = "moves to the clearance shelf" if _uses_clearance(result) else "is thrown away"
    caption = f"Each {units.time_unit} a delivery refills the main shelf, and any stock that is too old for it {fate}."
    return Chart("Stock over time", caption, Quantity("Time", TIME), Quantity("In stock", UNITS), series)


def _details(model: ClearanceShelf, result: Result, units: Units) -> list[Chart | DataTable]:
    return [_side_by_side(model, result), _profit_by_age(model, result)]


def _side_by_side(model: ClearanceShelf, result: Result) -> DataTable:
    plans = {"Main shelf only": _best(model.solve_main_only, result)}
    if model.shelf_life > 1:
        plans["With a clearance shelf"] = _best(model.solve_two_shelves, result)
    shown = ("order_quantity", "units_sold", "units_wasted")
    columns = [Quantity("Plan", kind="text"), model.profit_quantity, *model.decisions.values()]
    rows: list[list[float | str | None]] = [
        [label, best.profit, *map(best.decision.get, model.decisions), *(best.metrics[name] for name in shown)]
        for label, best in plans.items()
    ]
    caption = "Each at its own best level, since a clearance shelf changes how full the main shelf should be."
    return DataTable("The best plan of each kind", caption, [*columns, *(model.metrics[name] for name in shown)], rows)


def _profit_by_age(model: ClearanceShelf, result: Result) -> Chart:
    caption = "The best level and clearance price for each age."
    profits = model.profit_by_age()
    if not np.isfinite(profits).all():
        caption = "The best clearance price for each age, at this plan's level."
        profits = model.profit_by_age(order_up_to=result.decision["order_up_to"])
    ages = np.arange(1, model.shelf_life + 1)
    series = [Series("With a clearance shelf", ages[:-1], profits[:-1], "bar")] if model.shelf_life > 1 else []
    return Chart(
        "Profit of each transfer age",
        f"{caption} Moving stock early makes more of it to clear; moving it late leaves little time to sell it.",
        model.decisions["transfer_age"],
        model.profit_quantity,
        [*series, Series("Main shelf only", ages[-1:], profits[-1:], "bar")],
        [("This plan", result.decision["transfer_age"])],
    )


_EXPLANATION = r"""
A shelf that holds $i$ units at the price $P$ sells $k\,i^{\beta}$ per period, with $k = \alpha/P^{\gamma}$: a fuller
shelf sells more. Filled to $S$, it ends the period with $\mathrm{left}(S)$ and holds $\mathrm{held}(S)$ on average:

$$
{\mathrm{left}(S) = \max\bigl(S^{1-\beta} - k(1-\beta),\,0\bigr)^{\frac{1}{1-\beta}}} \qquad \allowbreak
{\mathrm{held}(S) = \frac{S^{2-\beta} - \mathrm{left}(S)^{2-\beta}}{k(2-\beta)}}
$$

Shoppers take the freshest, so what a delivery does not sell at once stays until it is moved at age $m_1$. It then has
$m_2 = M - m_1$ periods on the clearance shelf:

$$
{W_1 = \frac{\mathrm{left}_1}{m_1}} \qquad \allowbreak
{Q = S_1 - (m_1 - 1)W_1} \qquad \allowbreak
{W_2 = \frac{\mathrm{left}_2}{m_2}} \qquad \allowbreak
{S_2 = W_1 + (m_2 - 1)W_2}
$$

$W_2$ is thrown away, or all of $W_1$ if $m_1 = M$. Profit per period is

$$
{P_1(S_1 - \mathrm{left}_1)} + {P_2(S_2 - \mathrm{left}_2)} - C_p Q
- {C_h(\mathrm{held}_1 + \mathrm{held}_2)} - C_w W_2 - C_0
$$

The level and the clearance price are searched over their whole range for each transfer age, and the main shelf alone
always competes.

**Assumptions**

- Demand is known and the same in every period, and a delivery comes every period.
- The two shelves have separate shoppers, and moving stock between them is free.
- Old stock draws shoppers as well as fresh stock does, which is why leaving some unsold can pay.
- The limits on shelf space and on the clearance price are ours.
"""

STORY = Story(
    model=ClearanceShelf,
    title="Clearance shelf",
    question="Does a reduced shelf pay, at what age and price?",
    advice=_advice,
    alternative_label="the main shelf only",
    alternative=lambda model, result: _best(model.solve_main_only, result),
    comparison=_comparison,
    caveat="The clearance shelf is assumed to take no sales from the main one. If full-price shoppers switch to it, "
    "it earns less than shown.",
    axes=("order_up_to", "clearance_price"),
    stock=_stock,
    details_title="Does the clearance shelf pay?",
    details=_details,
    practice=practice,
    explanation=_EXPLANATION,
    source="Lee, Oh and Hwang (2008), A discount policy for perishable items sold from two shops.",
)
