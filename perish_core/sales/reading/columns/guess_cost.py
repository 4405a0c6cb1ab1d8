"""Finding the cost, and whether it is that of one unit or of the whole row."""

import numpy as np

from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.vocabulary import says
from perish_core.sales.reading.values.text import quote, quote_all


def guess_cost(assignment: Assignment) -> None:
    """Settle `unit_cost` or `line_cost`. The fit needs no cost, so a doubtful one is left for the user to give."""
    costs = assignment.named("unit_cost", "number") or assignment.named("line_cost", "number")
    if not costs or assignment.settled & {"unit_cost", "line_cost"}:
        return
    if len(costs) > 1:
        assignment.note(f"No cost was read, because it could be any of {quote_all(costs)}.")
    elif not _is_of_the_row(assignment, costs[0]):
        assignment.settle(unit_cost=costs[0])
    elif not assignment.columns.wide:
        assignment.settle(line_cost=costs[0])
        assignment.note(f"{quote(costs[0])} was read as the cost of a whole row, and divided by its units.")


def _is_of_the_row(assignment: Assignment, cost: str) -> bool:
    """It is if it grows with the units, if its header says so, or if it would otherwise be far above the price."""
    contents, columns = assignment.contents, assignment.columns
    grows = contents.grows_with_units(cost, columns.units, columns.product) if columns.units else None
    if grows is not None:
        return grows
    paid = columns.price or columns.revenue
    if says(cost, "line_cost") or not (columns.units and paid):
        return says(cost, "line_cost")
    units, costs, amounts = map(contents.numbers, (columns.units, cost, paid))
    several = (units >= 2) & (costs > 0) & (amounts > 0)
    units, costs = units[several], costs[several]
    prices = amounts[several] / (1 if columns.price else units)
    return bool(several.any() and np.mean((costs > prices) & (costs < prices * units)) > 0.6)
