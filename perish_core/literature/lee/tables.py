"""Table 1, the paper's only figures."""

from dataclasses import replace
from typing import NamedTuple

from perish_core.literature.paper import Figure, PrintedTable, Row
from perish_core.models.clearance_shelf import ClearanceShelf
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.units import precise

_NO_REAL_CAP = 2  # the paper sets no limit on the clearance price, and none of its optima comes near this one


class Problem(NamedTuple):
    """A row of Table 1: two parameters, and the profit printed for each method."""

    main_display: float
    clearance_elasticity: float
    tabu: str
    grid: str

    @property
    def label(self) -> str:
        return f"β₁ = {self.main_display}, γ₂ = {self.clearance_elasticity}"

    def scenario(self, max_clearance_ratio: float = _NO_REAL_CAP) -> Scenario:
        return Scenario.from_preset(
            ClearanceShelf,
            "paper-1",
            main_display=self.main_display,
            clearance_elasticity=self.clearance_elasticity,
            max_clearance_ratio=max_clearance_ratio,
        )


_TABLE_1 = (
    Problem(0.4, 1.4, "997.3", "1011.3"),
    Problem(0.4, 1.5, "722.7", "722.8"),
    Problem(0.4, 1.6, "580.5", "580.5"),
    Problem(0.5, 1.4, "1771.3", "1771.3"),
    Problem(0.5, 1.5, "1488.7", "1488.7"),
    Problem(0.5, 1.6, "1351.8", "1351.9"),
)
_LARGEST_DEVIATION = "-1.39"  # per cent, as the text quotes it


def tables() -> list[PrintedTable]:
    """Return Table 1 recomputed, once for each method."""
    solved = [(problem, problem.scenario().solve()) for problem in _TABLE_1]
    return [
        PrintedTable(
            "Table 1: grid search",
            "The best profit of each problem. The paper's “β = 0.5” is read as β₂, and as in the paper the clearance "
            "price may exceed the list price.",
            [_grid_row(problem, best) for problem, best in solved],
        ),
        PrintedTable(
            "Table 1: tabu search",
            "The paper's search against the best profit. Its running times and its five tiny deviations belong to one "
            "random run, and cannot be recomputed.",
            [row for problem, best in solved for row in _tabu_rows(problem, best)],
        ),
    ]


def _grid_row(problem: Problem, best: Result) -> Row:
    row = Row(problem.label, problem.scenario(), [Figure("Profit", problem.grid, best.profit)])
    price, list_price = best.decision["clearance_price"], row.scenario.parameters["list_price"]
    if price <= list_price:
        return row
    capped = problem.scenario(max_clearance_ratio=1).solve()
    return replace(
        row,
        explanation=f"This needs a “discount” price of {precise(price)}, above the list price of "
        f"{precise(list_price)}. Capped at the list price, the best profit is {precise(capped.profit)}.",
    )


def _tabu_rows(problem: Problem, best: Result) -> list[Row]:
    row = Row(problem.label, problem.scenario(), [Figure("Profit", problem.tabu, best.profit)])
    if row.agrees:
        return [row]
    held = replace(row.scenario, held={"transfer_age": 1})
    stuck = held.solve().profit
    explanation = (
        "The paper's search stopped at the best plan that moves stock at age 1, which is the next row. "
        f"The optimum moves it at age {best.decision['transfer_age']}."
    )
    figures = [
        Figure("Profit", problem.tabu, stuck),
        Figure("Deviation (%)", _LARGEST_DEVIATION, 100 * (stuck / best.profit - 1)),
    ]
    return [replace(row, explanation=explanation), Row(f"{problem.label}, with m₁ held at 1", held, figures)]
