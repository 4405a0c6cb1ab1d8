"""The paper's two examples and their schedules, Tables 2 and 3, printed and recomputed."""

from dataclasses import replace
from typing import NamedTuple

from perish_core.literature.paper import Figure, PrintedTable, Row
from perish_core.models.season_plan import SeasonPlan
from perish_core.models.season_plan.curves import best_price
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.units import precise


class Example(NamedTuple):
    """One example's figures, as printed."""

    label: str
    preset: str
    table: str
    starting_price: str
    price: str
    deliveries: str
    profit: str
    delivery_times: str
    stockout_times: str


# fmt: off
EXAMPLES = (
    Example("Example 1", "paper-1", "Table 2", "600", "607.6", "5", "77460",
            "0.0033 0.3656 0.8118 1.3956 2.2527", "0.3616 0.8068 1.3890 2.2426 4.0000"),
    Example("Example 2", "paper-2", "Table 3", "400", "430.5", "5", "17091.1",
            "0.2621 1.1254 1.9445 2.7272 3.4792", "0.8799 1.7121 2.5056 3.2666 4.0000"),
)
# fmt: on

_MISPRINT = "The printed price seems to have lost a zero: the paper's own schedule is the one for {price}."


def miscounted_profit(model: SeasonPlan, result: Result) -> float:
    """Profit as if the spoiled units had earned their margin too, which is what the paper prints."""
    return result.profit + (result.decision["price"] - model.unit_cost) * result.metrics["units_wasted"]


def _explained(row: Row, explanation: str) -> Row:
    return row if row.agrees else replace(row, explanation=explanation)


def _example_rows(example: Example, scenario: Scenario, at_count: Result) -> list[Row]:
    model = SeasonPlan.preset(example.preset)
    unheld = replace(scenario, held={}, plan={"price": float(example.price), "deliveries": int(example.deliveries)})
    best, price = model.solve(), at_count.decision["price"]
    count, miscounted = best.decision["deliveries"], miscounted_profit(model, at_count)

    def row(words: str, opens: Scenario, *figures: Figure) -> Row:
        return Row(f"{example.label}, {words}", opens, figures)

    start = Figure("Price", example.starting_price, float(best_price(model, model.unit_cost)))
    return [
        row("starting price", replace(unheld, plan={**unheld.plan, "price": start.recomputed}), start),
        _explained(
            row("best price for five deliveries", scenario, Figure("Price", example.price, price)),
            _MISPRINT.format(price=precise(price)),
        ),
        _explained(
            row("profit with five deliveries", scenario, Figure("Profit", example.profit, at_count.profit)),
            "The printed profit does not follow from equation 7. It is too high by "
            f"{precise(miscounted - at_count.profit)}, the margin on the {precise(at_count.metrics['units_wasted'])} "
            "units that spoil, as if they had been sold.",
        ),
        row("with a margin on spoiled units too", scenario, Figure("Profit", example.profit, miscounted)),
        _explained(
            row("best number of deliveries", unheld, Figure("Deliveries", example.deliveries, count)),
            f"The best plan has {count} deliveries at {precise(best.decision['price'])} and earns "
            f"{precise(best.profit)}, and the paper's own method finds it. Five comes out on top when the spoiled "
            "units are counted as sold.",
        ),
    ]


def _schedule(example: Example, scenario: Scenario, at_count: Result) -> PrintedTable:
    def column(label: str, name: str) -> list[Figure]:
        pairs = zip(getattr(example, name).split(), at_count.decision[name], strict=True)
        return [Figure(label, printed, time) for printed, time in pairs]

    cycles = zip(column("Delivery time", "delivery_times"), column("Sell-out time", "stockout_times"), strict=True)
    return PrintedTable(
        f"{example.table}: the schedule of {example.label}",
        "Our best times with the number of deliveries held at five and the price free.",
        [Row(f"Delivery {place}", scenario, figures) for place, figures in enumerate(cycles, start=1)],
    )


def tables() -> list[PrintedTable]:
    """Return the examples and their two schedules, recomputed."""
    rows, schedules = [], []
    for example in EXAMPLES:
        scenario = replace(
            Scenario.from_preset(SeasonPlan, example.preset), held={"deliveries": int(example.deliveries)}
        )
        at_count = scenario.solve()
        rows += _example_rows(example, scenario, at_count)
        schedules.append(_schedule(example, scenario, at_count))
    caption = "The starting price is the best if stock and waiting cost nothing. The rest is equation 7 at its optimum."
    return [PrintedTable("Examples", caption, rows), *schedules]
