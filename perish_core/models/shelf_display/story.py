"""The display model in words and charts."""

import numpy as np

from perish_core.analysis.batches import solve_each
from perish_core.analysis.sensitivity import profits_of, varied
from perish_core.models.shelf_display.from_product import practice
from perish_core.models.shelf_display.model import ShelfDisplay
from perish_core.models.shelf_display.objective import demand_line, fresh_time, on_show, trace_cycle
from perish_core.quantity import InputError, Quantity
from perish_core.result import Result
from perish_core.story import Chart, Series, Story
from perish_core.units import MONEY_PER_TIME, TIME, UNITS, Units, count

_VISIBLE = 0.005  # units; fewer would be shown as 0


def _advice(model: ShelfDisplay, result: Result, units: Units) -> str:
    price, left_over, cycle_length = result.decision.values()
    if result.metrics["order_quantity"] < 1e-9:
        return "Order nothing: at this price and with these costs there is nothing to earn."
    start = f"Order {count(result.metrics['order_quantity'])} {units.every(cycle_length)}, sell at {units.money(price)}"
    if left_over < _VISIBLE:
        return f"{start}, and sell out just as the next delivery comes."
    return f"{start}, and clear the last {count(left_over)} when the next delivery comes."


def _selling_out(model: ShelfDisplay, result: Result) -> Result:
    try:
        return model.solve(ending_stock=0)
    except InputError:
        # With free deliveries there may be no best gap, so the result's own is kept.
        return model.solve(ending_stock=0, cycle_length=result.decision["cycle_length"])


def _stock(model: ShelfDisplay, result: Result, units: Units) -> Chart:
    price, left_over, cycle_length = result.decision.values()
    demand, progress = demand_line(model, price), np.linspace(0, 1, 50)
    with np.errstate(all="ignore"):
        cycle = trace_cycle(model, demand, left_over, cycle_length)
        full_for = float(cycle.back_room_time)
        early = np.linspace(0, full_for, 30, endpoint=False) if full_for else np.empty(0)
        still_to_sell = fresh_time(model, full_for) - fresh_time(model, early)
        emptying = on_show(model, cycle, cycle_length, progress)
    ages = np.append(early, full_for + progress * (cycle_length - full_for))
    back_room = demand * model.shelf_space**model.display_effect * still_to_sell
    return Chart(
        "Stock over time",
        "One delivery. The back room keeps the display full while it lasts; what is left at the end is cleared.",
        Quantity("Time since delivery", TIME),
        Quantity("In stock", UNITS),
        [
            Series("On display", ages, np.append(np.full_like(early, model.shelf_space), emptying), "area"),
            Series("In the back room", ages, np.append(back_room, np.zeros_like(progress)), "area"),
        ],
        [("Back room empty", full_for)] if full_for else [],
        stacked=True,
    )


def _details(model: ShelfDisplay, result: Result, units: Units) -> list[Chart]:
    return [_worth_of_leftovers(model, result), _profit_by_space(model, result)]


def _worth_of_leftovers(model: ShelfDisplay, result: Result) -> Chart:
    left_over = result.decision["ending_stock"]
    stocks = np.union1d(np.linspace(*model.view_range("ending_stock", result), 60), [left_over])
    profits = model.profits(**{**result.decision, "ending_stock": stocks})
    gain = profits - profits[0]
    lost = (model.unit_cost - model.salvage_price) * stocks / result.decision["cycle_length"]
    return Chart(
        "What leftovers earn and cost",
        "Against selling out, at this price and gap between deliveries. The first units left over keep the display "
        "from looking bare; each further one draws fewer shoppers and costs the same.",
        model.decisions["ending_stock"],
        Quantity("Change in profit", MONEY_PER_TIME),
        [
            Series("Net gain", stocks, gain),
            Series("Extra sales, after storage", stocks, gain + lost),
            Series("Loss on clearing", stocks, -lost),
        ],
        [("This plan", left_over)],
    )


def _profit_by_space(model: ShelfDisplay, result: Result) -> Chart:
    spaces = model.shelf_space * np.arange(1, 25) / 8
    models = [varied(model, shelf_space=space) for space in spaces.tolist()]
    # Where free deliveries leave no best gap, the shelves are compared at this plan's.
    gap = {} if solve_each([model], {})[0] else {"cycle_length": result.decision["cycle_length"]}
    series = []
    for name, held in (("Best plan", gap), ("Selling out", gap | {"ending_stock": 0})):
        profits = profits_of(solve_each(models, held))
        known = np.isfinite(profits)
        series.append(Series(name, spaces[known], profits[known]))
    return Chart(
        "Profit by shelf space",
        "The best plan for each size of shelf. Space is free here, so weigh the gain against what else could go there.",
        model.parameters["shelf_space"],
        model.profit_quantity,
        series,
        [("Your shelf", model.shelf_space)],
    )


_EXPLANATION = r"""
A delivery of $Q$ units fills a shelf that holds $W$, and the rest waits in the back room. Demand falls with the price
$p$ and with the age $t$, and rises with the stock on show:

$$
{\frac{dI}{dt} = -(\beta_0 - \beta_1 p)\,\Bigl(1 - \frac{t}{E}\Bigr)^{n}\,\min(I, W)^{\gamma}} \qquad \allowbreak
{I(0) = Q} \qquad \allowbreak
{I(T) = Z}
$$

When the next delivery comes at time $T$, the $Z$ units left are cleared at $s$ each. Profit per time unit is

$$
\frac{1}{T}\left[\,p\,(Q - Z) + sZ - cQ - o - h\int_0^T I\,dt\,\right]
$$

A nearly empty shelf sells slowly, so it pays to leave some stock unsold. If storage is free, the best ending stock is

$$
Z = \min(Q, W)\,\Bigl(\frac{p - c}{p - s}\Bigr)^{1/\gamma}
$$

The search starts from that rule on a grid of prices and cycles, and climbs the best few hills by Newton's method.

**Assumptions**

- Demand is known, and all stock on sale is of one age: leftovers go when the next delivery comes.
- Clearing leftovers takes no sales from fresh stock, and shelf space costs nothing.
- The paper counts storage after the back room empties as if stock fell in a straight line. You can choose that or the
  exact integral.
- The paper makes every delivery fill the shelf. Here it may be smaller.
"""

STORY = Story(
    model=ShelfDisplay,
    title="Shelf and freshness",
    question="What price, how full a display, how often to restock?",
    advice=_advice,
    alternative_label="selling out before each delivery",
    alternative=_selling_out,
    sold="sales_rate",
    wasted="waste_rate",
    caveat="Leftovers pay only if a fuller display really sells more, so test that before ordering extra. Demand is "
    "taken as known; for days that vary, use Daily shelf.",
    axes=("price", "ending_stock"),
    stock=_stock,
    details_title="Why leave stock unsold?",
    details=_details,
    practice=practice,
    explanation=_EXPLANATION,
    source="Dharma, Lin and Lee (2019), Optimal inventory management for perishable goods when the demand depends on "
    "product price, inventory age, and displayed inventory level. International Journal of Operations Research 16(3).",
)
