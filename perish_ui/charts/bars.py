"""The tornado and the money waterfall."""

import textwrap
from collections.abc import Sequence

from perish_core.analysis.sensitivity import Swing, profits_of
from perish_core.model import Model
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.units import Units
from perish_ui.charts.style import BLUE, GREEN, GREY, ORANGE, Figure, axis, figure, literal, values
from perish_ui.text import in_words, line_item


def tornado_figure(model: Model, best: Result, swings: Sequence[Swing], units: Units) -> Figure:
    quantities = [model.parameters[swing.name] for swing in swings]
    labels = ["<br>".join(map(literal, textwrap.wrap(units.text(entry.label), 24))) for entry in quantities]
    traces = []
    for side, (name, colour, pattern) in enumerate((("Input lower", BLUE, ""), ("Input higher", ORANGE, "/"))):
        profits = profits_of([swing.results[side] for swing in swings])
        notes = [
            literal(f"At {in_words(swing.values[side], entry, units)[:60]}: {units.money(profit)}")
            for swing, entry, profit in zip(swings, quantities, profits, strict=True)
        ]
        marker = {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay", "size": 7, "solidity": 0.15}}
        bars = {"type": "bar", "orientation": "h", "name": name, "marker": marker, "hoverinfo": "text"}
        changes = {"y": list(range(len(swings))), "x": values(profits - best.profit), "base": best.profit}
        traces.append(bars | changes | {"hovertext": notes})
    rows = {"autorange": "reversed", "automargin": True, "tickvals": list(range(len(swings))), "ticktext": labels}
    middle = {"type": "line", "x0": best.profit, "x1": best.profit, "yref": "paper", "y0": 0, "y1": 1}
    return figure(
        traces,
        110 + 40 * len(swings),
        xaxis=axis(model.profit_quantity, units),
        yaxis=rows | {"showgrid": False, "zeroline": False, "tickfont": {"size": 13}},
        shapes=[middle | {"line": {"color": GREY, "width": 1.5}}],
        bargap=0.25,
    )


def waterfall_figure(model: Model, result: Result, units: Units) -> Figure:
    items = {line_item(name): amount for name, amount in result.breakdown.items()} | {"Profit": result.profit}
    trace = {
        "type": "waterfall",
        "orientation": "h",
        "y": [literal(f"{name}  {units.money(amount)}") for name, amount in items.items()],
        "x": values(list(items.values())),
        "measure": ["relative"] * len(result.breakdown) + ["total"],
        "hoverinfo": "skip",
        "increasing": {"marker": {"color": BLUE}},
        "decreasing": {"marker": {"color": ORANGE}},
        "totals": {"marker": {"color": GREEN}},
        "connector": {"line": {"color": GREY, "width": 1}},
    }
    return figure(
        [trace],
        100 + 48 * len(items),
        xaxis=axis(Quantity("Money", model.profit_quantity.unit), units),
        yaxis={"autorange": "reversed", "automargin": True, "ticklabelstandoff": 6},
    )
