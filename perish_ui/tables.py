"""The tables that pages and exports share, and the reading of a table's cells."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from perish_core.analysis.sensitivity import Swing, profits_of
from perish_core.declared import Declared, applies
from perish_core.model import Model
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.story import Amount, DataTable, HeatMap
from perish_core.units import Units
from perish_ui.text import heading, in_words, line_item


def cells(table: DataTable) -> list[list[Amount]]:
    """Every cell with the quantity that says how to read it."""
    return [
        [
            cell if isinstance(cell, Amount) else Amount(cell, column)
            for cell, column in zip(row, table.columns, strict=True)
        ]
        for row in table.rows
    ]


def cell_texts(table: DataTable, units: Units) -> list[list[str]]:
    return [[in_words(cell.value, cell.quantity, units, table.exact) for cell in row] for row in cells(table)]


def heat_map_table(heat_map: HeatMap) -> DataTable:
    """The map's figures, one row per cell, which is the form that a spreadsheet can filter and pivot."""
    rows: list[tuple[Any, Any, float]] = [
        (x, y, z)
        for x, column in zip(heat_map.x_values, np.asarray(heat_map.cells, dtype=float).T.tolist(), strict=True)
        for y, z in zip(heat_map.y_values, column, strict=True)
    ]
    return DataTable(heat_map.title, heat_map.caption, [heat_map.x, heat_map.y, heat_map.z], rows)


def inputs_table(inputs: Mapping[str, Declared], units: Units, only: Iterable[str] | None = None) -> DataTable:
    """One column per set of inputs."""
    first = next(iter(inputs.values()))
    names = [name for name, entry in first.parameters.items() if applies(entry, first.values)] if only is None else only
    rows = [_row(first.parameters[name], [getattr(each, name) for each in inputs.values()], units) for name in names]
    return DataTable("Inputs", "", _columns("Input", inputs), rows, exact=True)


def plans_table(model: Model, results: Mapping[str, Result], units: Units) -> DataTable:
    """One column per plan: its decisions, its profit and its metrics."""
    plans = results.values()
    decisions = [
        _row(entry, [plan.decision.get(name) for plan in plans], units)
        for name, entry in model.decisions.items()
        if entry.is_scalar
    ]
    profit = _row(model.profit_quantity, [plan.profit for plan in plans], units)
    metrics = [
        _row(entry, [plan.metrics[name] for plan in plans], units)
        for name, entry in model.metrics.items()
        if name not in model.decisions
    ]
    return DataTable("Plan", "", _columns("Figure", results), [*decisions, profit, *metrics], exact=True)


def money_table(model: Model, result: Result) -> DataTable:
    items = [(line_item(name), amount) for name, amount in result.breakdown.items()]
    columns = [Quantity("Item"), Quantity("Amount", model.profit_quantity.unit)]
    return DataTable("Money", "", columns, [*items, ("Profit", result.profit)])


def tornado_table(model: Model, swings: Sequence[Swing], units: Units) -> DataTable:
    profit = model.profit_quantity.unit
    columns = [Quantity("Input"), Quantity("Lower"), Quantity("Higher")]
    columns += [Quantity("Profit if lower", profit), Quantity("Profit if higher", profit)]
    rows = [
        [*_row(model.parameters[swing.name], swing.values, units), *profits_of(swing.results).tolist()]
        for swing in swings
    ]
    return DataTable("Sensitivity", "Each input moved by a fifth, with the plan optimised afresh.", columns, rows)


def _columns(first: str, names: Iterable[str]) -> list[Quantity]:
    return [Quantity(name) for name in (first, *names)]


def _row(quantity: Quantity, values: Iterable[Any], units: Units) -> list[Any]:
    return [heading(quantity, units), *(Amount(value, quantity) for value in values)]
