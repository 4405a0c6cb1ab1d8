"""The paper's examples and Tables 1 to 3, printed and recomputed.

A printed result makes two claims, checked apart: that its plan earns its profit, and that the plan is the best.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from perish_core.literature.paper import Figure, PrintedTable, Row
from perish_core.literature.zabihi.methods import FirstOrderConditions
from perish_core.models.markdown_timing import MarkdownTiming
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.units import precise


class Printed(NamedTuple):
    """One plan and its figures, as printed."""

    price: str
    markdown_time: str
    cycle_length: str
    profit: str
    order_quantity: str = ""

    @property
    def plan(self) -> dict[str, float]:
        return {name: float(getattr(self, name)) for name in MarkdownTiming.decisions}


def _printed(line: str) -> Printed:
    return Printed(*line.split())


_EXAMPLE_1 = _printed("854.79 0.85 4.10 58105.40 772.96")
_EXAMPLE_2 = _printed("59.67 0.80 4.6 1339.23 327.738")
_NO_MARKDOWN = _printed("600.77 0.078 0.078 73517.45 14.98")
_NO_MARKDOWN_LONG = _printed("600.77 4.10 4.10 17646.46")
_ANY_CYCLE: dict[str, Any] = {"min_cycle": 0.01}

# fmt: off
_TABLE_1 = ("600 1.11 3.62 41963.52", "826.61 0.891 4.02 57908.03", "850.48 0.857 4.09 58100.27",
            "854.21 0.851 4.10 58105.31", "854.79 0.850 4.10 58105.40")
_TABLE_2 = ("40 1.24 3.44 738.21", "56.43 0.89 4.5 1322.51", "59.31 0.81 4.6 1339.03",
            "59.64 0.80 4.6 1339.23", "59.67 0.80 4.6 1339.23")
# fmt: on
_TABLE_3 = {
    ("order_cost", 125): "854.83 0.85 4.10 58135.9 772.89",
    ("order_cost", 188): "854.83 0.85 4.10 58120.5 772.89",
    ("order_cost", 313): "855.14 0.85 4.11 58090.4 774.89",
    ("order_cost", 375): "855.14 0.85 4.11 58075.3 774.89",
    ("unit_cost", 100): "788.07 0.9 4.15 78262.9 890.08",
    ("unit_cost", 150): "821.35 0.88 4.13 67859.6 832.46",
    ("unit_cost", 250): "889.72 0.8 4.09 49008.4 717.17",
    ("unit_cost", 300): "926.36 0.73 4.07 40583.9 657.33",
    ("holding_cost", 20): "831.38 0.87 4.46 68548.5 898.04",
    ("holding_cost", 60): "869.36 0.83 3.71 48976.3 651.75",
    ("holding_cost", 100): "808.62 0.94 2.43 35220.1 345.11",
    ("holding_cost", 120): "786.61 0.98 2.26 31212.0 311.15",
    ("discount", 0.1): "705.19 0.98 4.02 63151.4 732.09",
    ("discount", 0.2): "773.12 0.94 4.05 61387.7 747.07",
    ("discount", 0.4): "924.22 0.71 4.1 52442.2 837.13",
    ("discount", 0.45): "991.41 0.35 4.18 49082.6 866.02",
}

_LABELS = {"price": "Price", "markdown_time": "Markdown time", "cycle_length": "Cycle"}
_WRONG_DISCOUNT = "The example states a markdown of 50%, but its figures are those of 30%."
_LAST_DIGIT = "The order comes out, so this is the printed plan; the profit is off only in its last digit."
_NOT_STATIONARY = "The printed cycle does not solve equation 16 at this price, and earns less than the one that does."


def _scenario(preset: str, printed: Printed, changes: dict[str, Any]) -> Scenario:
    return replace(Scenario.from_preset(MarkdownTiming, preset, **changes), plan=printed.plan)


def _earned(scenario: Scenario) -> Result:
    return scenario.build().evaluate(**scenario.plan)


def _at_plan(label: str, preset: str, printed: Printed, explanation: str = "", **changes: Any) -> Row:
    scenario = _scenario(preset, printed, changes)
    result = _earned(scenario)
    figures = [Figure("Profit", printed.profit, result.profit)]
    if printed.order_quantity:
        figures.append(Figure("Order", printed.order_quantity, result.metrics["order_quantity"]))
    return Row(label, scenario, figures, explanation)


def _at_optimum(label: str, preset: str, printed: Printed, **changes: Any) -> Row:
    scenario = _scenario(preset, printed, changes)
    best = scenario.solve()
    figures = [Figure(words, getattr(printed, name), best.decision[name]) for name, words in _LABELS.items()]
    row = Row(label, scenario, [*figures, Figure("Profit", printed.profit, best.profit)])
    return row if row.agrees else replace(row, explanation=_why_not_best(_earned(scenario), best))


def _why_not_best(printed: Result, best: Result) -> str:
    gain = precise(round(best.profit - printed.profit, 3))
    if best.decision["markdown_time"] == 0:
        return (
            f"The paper misses a corner that earns {gain} more: the highest list price, marked down from the start. "
            "Nobody ever pays that list price."
        )
    if best.metrics["markdown_share"] == 0 < printed.metrics["markdown_share"]:
        return f"The paper misses a higher peak: a short cycle with no markdown earns {gain} more."
    return f"The printed plan stops just short of the peak, which earns {gain} more."


def _examples() -> list[PrintedTable]:
    at_plan = [
        _at_plan("Example 1", "paper-1", _EXAMPLE_1),
        _at_plan("Example 1, no markdown", "paper-1", _NO_MARKDOWN, **_ANY_CYCLE),
        _at_plan("Example 1, no markdown over the long cycle", "paper-1", _NO_MARKDOWN_LONG),
        _at_plan("Example 2 as stated, 50% off", "paper-2", _EXAMPLE_2, _WRONG_DISCOUNT, discount=0.5),
        _at_plan("Example 2 with 30% off", "paper-2", _EXAMPLE_2),
    ]
    at_optimum = [
        _at_optimum("Example 1", "paper-1", _EXAMPLE_1),
        _at_optimum("Example 1, any cycle allowed", "paper-1", _EXAMPLE_1, **_ANY_CYCLE),
        _at_optimum("Example 1, no markdown", "paper-1", _NO_MARKDOWN, **_ANY_CYCLE),
        _at_optimum("Example 2 with 30% off", "paper-2", _EXAMPLE_2),
    ]
    return _both_claims("Examples", at_plan, at_optimum)


def _iterations(title: str, preset: str, lines: tuple[str, ...]) -> PrintedTable:
    conditions = FirstOrderConditions(MarkdownTiming.preset(preset))
    steps = [_printed(line) for line in lines]
    rows = []
    for index, printed in enumerate(steps):
        row = _at_plan(f"Step {index + 1}", preset, printed)
        times = conditions.stationary_times(printed.plan["price"])
        assert times is not None
        recomputed = {"price": conditions.best_price(*list(steps[index - 1].plan.values())[1:])} if index else {}
        recomputed |= {"markdown_time": times[0], "cycle_length": times[1]}
        figures = {name: Figure(_LABELS[name], getattr(printed, name), value) for name, value in recomputed.items()}
        explanation = "" if figures["cycle_length"].agrees else _NOT_STATIONARY
        rows.append(replace(row, figures=[*figures.values(), *row.figures], explanation=explanation))
    caption = (
        "Each figure from the printed ones before it: the best price for the last step's times, the stationary times "
        "for the price, and the profit of the plan."
    )
    return PrintedTable(title, caption, rows)


def _sensitivity() -> list[PrintedTable]:
    at_plan, at_optimum = [], []
    for (name, value), line in _TABLE_3.items():
        label, printed = f"{MarkdownTiming.parameters[name].symbol} = {value}", _printed(line)
        changes: dict[str, Any] = {name: value}
        row = _at_plan(label, "paper-1", printed, **changes)
        at_plan.append(row if row.agrees else replace(row, explanation=_LAST_DIGIT))
        at_optimum.append(_at_optimum(label, "paper-1", printed, **changes))
    return _both_claims("Table 3", at_plan, at_optimum)


def _both_claims(title: str, at_plan: list[Row], at_optimum: list[Row]) -> list[PrintedTable]:
    return [
        PrintedTable(f"{title}: what the printed plans earn", "Our objective at the printed price and times.", at_plan),
        PrintedTable(
            f"{title}: whether they are the best",
            "Our global optimum. The paper rejects very short cycles without giving a limit; ours is one period, or a "
            "hundredth where the row allows any cycle or has no markdown.",
            at_optimum,
        ),
    ]


def tables() -> list[PrintedTable]:
    """Return the examples and Tables 1 to 3, recomputed."""
    iterations = [_iterations("Table 1", "paper-1", _TABLE_1), _iterations("Table 2", "paper-2", _TABLE_2)]
    return [*_examples(), *iterations, *_sensitivity()]
