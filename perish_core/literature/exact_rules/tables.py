"""The printed costs and profits of the best order rules, recomputed.

Farrington et al. simulate a year and discount it by 0.99 a day, after a warm-up. Each day then has the long-run cost in
expectation, so their figure is the cost per day times (1 − 0.99³⁶⁵)/0.01 = 97.448.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from perish_core.literature.paper import Figure, PrintedTable, Row
from perish_core.models.daily_shelf import DailyShelf
from perish_core.progress import Progress, no_progress
from perish_core.scenario import Scenario
from perish_core.simulation.exact.evaluation import evaluate_exactly
from perish_core.simulation.week import WEEK

DISCOUNTED_YEAR = (1 - 0.99**365) / 0.01
# The best rules never place an order this large, so the caps only shorten the search.
LARGEST_ORDERS = {"paper-1": 5, "paper-2": 12}

_MOST_EXACT_STATES = 200_000  # a base-stock rule may order its whole level, which makes far more states than those caps
_LONG_RUN = 1_000_000  # days
_THEIR_LARGEST_ORDER = 10

# (lead time, share who take the freshest) → by shelf life: the costs of the optimal and the best base-stock rule
_FARRINGTON = {
    (1, 1): {2: ("1553", "1565"), 3: ("1490", "1500"), 4: ("1459", "1476"), 5: ("1443", "1454")},
    (1, 0): {2: ("1457", "1474"), 3: ("1424", "1435"), 4: ("1422", "1430"), 5: ("1422", "1430")},
    (2, 1): {2: ("1551", "1590"), 3: ("1513", "1533"), 4: ("1480", "1496"), 5: ("1463", "1480")},
    (2, 0): {2: ("1461", "1495"), 3: ("1435", "1456"), 4: ("1432", "1453"), 5: ("1432", "1453")},
}
_HENDRIX = {2: "2.22", 3: "2.40", 4: "2.47"}
_QUICK_CYCLE = 4  # days of lead time and shelf life together; each further day multiplies the states

_FARRINGTON_CAPTION = (
    "The cost of a year, discounted by 1% a day, in the shop of De Moor et al. 2022 with a waste cost of 7. Ours is "
    f"the long-run cost per day times {DISCOUNTED_YEAR:.3f}."
)
_HENDRIX_CAPTION = (
    "The best profit per day. Five shoppers a day take the oldest unit, which costs 0.50 and sells for 1."
)
_THEIR_NOISE = "The printed cost is a mean of simulated years, so it has some noise. Ours is exact."
_LOWER_LEVEL = "The paper's orders stop at {0}, and its figure is near our {1:,.1f} for a level of {0}."
_OUR_NOISE = (
    "This single level has too many states to cost exactly here, so it is simulated for a million days. That leaves "
    "a standard error of about {:.1f}."
)


def small_tables() -> Sequence[PrintedTable]:
    """The rows that take a fraction of a second."""
    return _tables(large=False, progress=no_progress)


def large_tables(progress: Progress = no_progress) -> Sequence[PrintedTable]:
    """All the other rows, which take about ten seconds. `progress` is told the share done after each."""
    return _tables(large=True, progress=progress)


def _tables(large: bool, progress: Progress) -> list[PrintedTable]:
    farrington: list[Callable[[], Row]] = [
        partial(farrington_row, lead_time, fresh_share, life)
        for (lead_time, fresh_share), by_life in _FARRINGTON.items()
        for life in by_life
        if (lead_time + life > _QUICK_CYCLE) == large
    ]
    hendrix: list[Callable[[], Row]] = [
        partial(hendrix_row, life) for life in _HENDRIX if (1 + life > _QUICK_CYCLE) == large
    ]
    rows = []
    for compute in (cases := [*farrington, *hendrix]):
        rows.append(compute())
        progress(len(rows) / len(cases))
    part = "longer lives" if large else "shorter lives"
    return [
        PrintedTable(f"Farrington et al., Table 3: {part}", _FARRINGTON_CAPTION, rows[: len(farrington)]),
        PrintedTable(f"Hendrix et al., one product: {part}", _HENDRIX_CAPTION, rows[len(farrington) :]),
    ]


@cache
def farrington_row(lead_time: int, fresh_share: int, life: int) -> Row:
    scenario = Scenario.from_preset(
        DailyShelf, "paper-1", lead_time=lead_time, fresh_share=fresh_share, shelf_life=life
    )
    model = DailyShelf(**scenario.parameters)
    optimal, base_stock = _FARRINGTON[lead_time, fresh_share][life]
    level = model.solve().decision["order_up_to"]
    profit, noise = base_stock_profit(model, level)
    exact = Figure("Exact rule", optimal, -DISCOUNTED_YEAR * model.exact_rule(LARGEST_ORDERS["paper-1"]).result.profit)
    single = Figure(f"Single level of {level}{', simulated' * bool(noise)}", base_stock, -DISCOUNTED_YEAR * profit)
    notes = [_OUR_NOISE.format(DISCOUNTED_YEAR * noise)] if noise and not single.agrees else []
    if level > _THEIR_LARGEST_ORDER:
        cost = -DISCOUNTED_YEAR * base_stock_profit(model, _THEIR_LARGEST_ORDER)[0]
        notes.insert(0, _LOWER_LEVEL.format(_THEIR_LARGEST_ORDER, cost))
    if not (exact.agrees and (single.agrees or noise)):
        notes.insert(0, _THEIR_NOISE)
    label = f"Life {life}, lead time {lead_time}, {'freshest' if fresh_share else 'oldest'} first"
    return Row(label, scenario, [exact, single], " ".join(notes))


@cache
def hendrix_row(life: int) -> Row:
    scenario = Scenario.from_preset(DailyShelf, "paper-2", shelf_life=life)
    best = DailyShelf(**scenario.parameters).exact_rule(LARGEST_ORDERS["paper-2"]).result
    return Row(f"Life {life}", scenario, [Figure("Exact rule", _HENDRIX[life], best.profit)])


def base_stock_profit(model: DailyShelf, level: int) -> tuple[float, float]:
    """The profit per day of ordering up to this level, and its standard error, which is 0 where it is exact."""
    if (level + 1) ** model.cycle > _MOST_EXACT_STATES:
        simulated = model.replace(simulated_days=_LONG_RUN).evaluate(order_up_to=level)
        return simulated.profit, simulated.metrics["profit_standard_error"]
    long_run = evaluate_exactly(
        model.shop,
        order=lambda _day, stock: np.maximum(level - stock.expiring_within(model.cycle), 0),
        markdown=lambda *_counts: 0,
        largest_orders=[level] * WEEK,
    )
    return long_run.flows.profits(model.shop.costs).item(), 0
