"""The season model in words and charts."""

import numpy as np

from perish_core.model import Array
from perish_core.models.season_plan.calendars import Cycles
from perish_core.models.season_plan.curves import demand_level
from perish_core.models.season_plan.from_product import practice
from perish_core.models.season_plan.model import SeasonPlan, cycles_of
from perish_core.models.season_plan.objective import SeasonTotals, cycle_totals
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.story import Chart, DataTable, Series, Story
from perish_core.units import TIME, UNITS, Units, count

_CHART_POINTS = 300


def _goods(model: SeasonPlan, result: Result, cycles: Cycles) -> SeasonTotals:
    level = demand_level(model, result.decision["price"])
    with np.errstate(all="ignore"):
        return SeasonTotals(
            *(level * amount if level else np.zeros_like(amount) for amount in cycle_totals(model, cycles))
        )


def _stocked(model: SeasonPlan, goods: SeasonTotals) -> Array:
    """What must go on the shelf: all that sells from it or goes off on it."""
    return goods.from_stock + model.spoilage_rate * goods.stock_time


def _advice(model: SeasonPlan, result: Result, units: Units) -> str:
    plan, ordered = result.decision, result.metrics["order_quantity"]
    if ordered < 1e-9:
        return "Order nothing: this plan makes no sales."
    start = f"Sell at {units.money(plan['price'])} and order {count(ordered)}"
    first = plan["delivery_times"][0]
    when = "at the start" if first < 0.005 * model.horizon / plan["deliveries"] else f"after {units.duration(first)}"
    if plan["deliveries"] == 1:
        return f"{start} in one delivery, {when}."
    gaps = np.diff(plan["delivery_times"])
    shortest, longest = units.duration(gaps.min()), units.duration(gaps.max())
    pace = units.every(gaps.min()) if shortest == longest else f"{shortest.split()[0]} to {longest} apart"
    return f"{start} in {plan['deliveries']} deliveries: the first {when}, then {pace}."


def _stock(model: SeasonPlan, result: Result, units: Units) -> Chart:
    cycles = cycles_of(result.decision)
    steps = np.linspace(0, 1, max(3, _CHART_POINTS // len(cycles.delivery)))
    delivery, short, stocked = (values[:, None] for values in cycles)
    none = np.zeros((len(delivery), len(steps)))
    # Stock on hand is what a delivery would have to bring now; the backlog is the whole less what is yet to join it.
    ahead, before = delivery + steps * stocked, (1 - steps) * short
    rest = _goods(model, result, Cycles(ahead.ravel(), none.ravel(), ((1 - steps) * stocked).ravel()))
    to_join = _goods(model, result, Cycles((delivery + none).ravel(), before.ravel(), none.ravel())).backlogged
    to_join = to_join.reshape(none.shape)
    times = np.maximum.accumulate(np.hstack([delivery - before, ahead]).ravel().clip(0))
    return Chart(
        "Stock over time",
        "Above zero is stock on hand. Below zero are units promised to shoppers who wait for the next delivery.",
        Quantity("Time in the season", TIME),
        Quantity("In stock", UNITS),
        [
            Series("In stock", times, np.hstack([none, _stocked(model, rest).reshape(none.shape)]).ravel(), "area"),
            Series("Backlog", times, np.hstack([to_join - to_join[:, :1], none]).ravel(), "area"),
        ],
    )


def _calendar(model: SeasonPlan, result: Result) -> DataTable:
    plan = result.decision
    goods = _goods(model, result, cycles_of(plan))
    columns = {
        Quantity("Delivery", kind="whole"): range(1, plan["deliveries"] + 1),
        Quantity("Arrives after", TIME): plan["delivery_times"],
        Quantity("Order", UNITS): (goods.backlogged + _stocked(model, goods)).tolist(),
        Quantity("Backlog filled", UNITS): goods.backlogged.tolist(),
        Quantity("Sells out after", TIME): plan["stockout_times"],
        Quantity("Wasted", UNITS): (model.spoilage_rate * goods.stock_time).tolist(),
        Quantity("Sales lost", UNITS): goods.lost.tolist(),
    }
    caption = "Times count from the start of the season. Each order first serves the shoppers who waited for it."
    return DataTable("Delivery calendar", caption, list(columns), list(zip(*columns.values(), strict=True)))


def _profit_by_deliveries(model: SeasonPlan, result: Result) -> Chart:
    low, high = model.view_range("deliveries", result)
    counts = np.arange(low, high + 1)
    profits = model.profits(price=result.decision["price"], deliveries=counts)
    computable = np.isfinite(profits)
    return Chart(
        "Profit by number of deliveries",
        "At this price, with the best times for each number. More deliveries mean less waste and more to pay for them.",
        model.decisions["deliveries"],
        model.profit_quantity,
        [Series("Best times", counts[computable], profits[computable])],
        [("This plan", result.decision["deliveries"])],
    )


_EXPLANATION = r"""
Demand is $f(t) = A(p)\,g(t)$: a level set by the price $p$, times the shape of the season. Cycle $i$ runs short from
$s_{i-1}$ until its delivery at $t_i$, and then has stock until $s_i$. Stock spoils at the rate $\theta$. Of the
shoppers who would have to wait for a time $x$, the share $\beta(x)$ do, and the rest are lost.

Against a sale made at once from fresh stock, a sale after $x$ in stock and a shopper $x$ too early cost

$$
{\varphi(x) = (h + c\theta)\,\frac{e^{\theta x} - 1}{\theta}} \qquad \allowbreak
{\psi(x) = b\,x\,\beta(x) + (p - c + l)\bigl(1 - \beta(x)\bigr)}
$$

Each of the $n$ deliveries costs $K$, so profit over a season of length $H$ is

$$
(p - c)\int_0^H f\,dt - nK - {\sum_{i=1}^{n}\biggl[\int_{s_{i-1}}^{t_i} \psi(t_i - t)\,f\,dt}
+ {\int_{t_i}^{s_i} \varphi(t - t_i)\,f\,dt\biggr]}
$$

Each time affects only its neighbours, so Newton's method moves them all at once, and the price follows in closed
form. Where it might pay to give up a quiet part of the season, such plans compete too.

**Assumptions**

- Demand is known, and one price holds all season.
- A steady share of the stock spoils, whatever its age; there is no use-by date.
- Deliveries can come at any moment. The season starts with no stock, and ends just as the last delivery sells out.
"""

STORY = Story(
    model=SeasonPlan,
    title="Season plan",
    question="What price, and when should each delivery of the season come?",
    advice=_advice,
    alternative_label="evenly spaced deliveries",
    alternative=lambda model, result: model.solve_evenly_spaced(),
    caveat="Demand is taken as known and deliveries as possible at any moment, so round the calendar to your "
    "supplier's days and keep some stock in hand for busy ones.",
    axes=("price", "deliveries"),
    surface_points=15,  # each point is a calendar to time
    stock=_stock,
    details_title="Delivery calendar",
    details=lambda model, result, units: [_calendar(model, result), _profit_by_deliveries(model, result)],
    practice=practice,
    explanation=_EXPLANATION,
    source="Chang, Teng, Ouyang and Dye (2006), Retailer's optimal pricing and lot-sizing policies for deteriorating "
    "items with partial backlogging. European Journal of Operational Research 168.",
)
