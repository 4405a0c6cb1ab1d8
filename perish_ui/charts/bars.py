"""The tornado and the money waterfall."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from perish_core.analysis.sensitivity import Swing, profits_of
from perish_core.model import Model
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.units import Units
from perish_ui.charts.style import BLUE, GREEN, GREY, ORANGE, Figure, axis, figure, literal, values
from perish_ui.text import in_words, line_item


class Bar(NamedTuple):
    """A tornado's row: the outcome with one input lower and higher, and what to say of each end."""

    label: str
    outcomes: Sequence[float]
    ends: Sequence[str]


def tornado_figure(model: Model, best: Result, swings: Sequence[Swing], units: Units) -> Figure:
    bars = []
    for swing in swings:
        entry = model.parameters[swing.name]
        ends = [f"At {in_words(value, entry, units)[:60]}" for value in swing.values]
        bars.append(Bar(units.text(entry.label), profits_of(swing.results).tolist(), ends))
    return swings_figure(bars, best.profit, model.profit_quantity, units)


def swings_figure(bars: Sequence[Bar], centre: float, outcome: Quantity, units: Units, noun: str = "Input") -> Figure:
    labels = ["<br>".join(map(literal, textwrap.wrap(bar.label, 24))) for bar in bars]
    places, traces = list(range(len(bars))), []
    for side, (name, colour, pattern) in enumerate(((f"{noun} lower", BLUE, ""), (f"{noun} higher", ORANGE, "/"))):
        notes = [literal(f"{bar.ends[side]}: {units.money(bar.outcomes[side])}") for bar in bars]
        marker = {"color": colour, "pattern": {"shape": pattern, "fillmode": "overlay", "size": 7, "solidity": 0.15}}
        look = {"type": "bar", "orientation": "h", "name": name, "marker": marker, "hoverinfo": "text"}
        changes = {"y": places, "x": values([bar.outcomes[side] - centre for bar in bars]), "base": centre}
        traces.append(look | changes | {"hovertext": notes})
    rows = {"autorange": "reversed", "automargin": True, "tickvals": places, "ticktext": labels}
    middle = {"type": "line", "x0": centre, "x1": centre, "yref": "paper", "y0": 0, "y1": 1}
    return figure(
        traces,
        110 + 40 * len(bars),
        xaxis=axis(outcome, units),
        yaxis=rows | {"showgrid": False, "zeroline": False, "tickfont": {"size": 13}},
        shapes=[middle | {"line": {"color": GREY, "width": 1.5}}],
        bargap=0.25,
    )


def ranked_figure(labels: Sequence[str], amounts: Sequence[float], money: Quantity, units: Units) -> Figure:
    """A bar for each amount, in the order given. Each label carries its amount, which a short bar has no room for."""
    names = ["<br>".join(map(literal, textwrap.wrap(label, 22))) for label in labels]
    ticks = [
        f"{name}<br><b>{literal(units.round_money(amount))}</b>" for name, amount in zip(names, amounts, strict=True)
    ]
    places, colours = list(range(len(labels))), [BLUE if amount >= 0 else ORANGE for amount in amounts]
    trace = {"type": "bar", "orientation": "h", "y": places, "x": values(amounts), "marker": {"color": colours}}
    rows = {"autorange": "reversed", "automargin": True, "tickvals": places, "ticktext": ticks, "showgrid": False}
    return figure(
        [trace | {"hoverinfo": "skip"}],
        420,
        xaxis=axis(money, units),
        yaxis=rows | {"zeroline": False, "ticklabelstandoff": 6},
        bargap=0.35,
    )


def waterfall_figure(model: Model, result: Result, units: Units) -> Figure:
    items = {line_item(name): amount for name, amount in result.breakdown.items()} | {"Profit": result.profit}
    labels = [f"{name}  {units.money(amount)}" for name, amount in items.items()]
    return steps_figure(labels, list(items.values()), Quantity("Money", model.profit_quantity.unit), units)


def steps_figure(
    labels: Sequence[str], amounts: Sequence[float], money: Quantity, units: Units, from_level: bool = False
) -> Figure:
    """A waterfall whose last amount is its total. With `from_level` the first is a level too, and the axis is cut."""
    trace = {
        "type": "waterfall",
        "orientation": "h",
        "y": [literal(label) for label in labels],
        "x": values(amounts),
        "measure": ["absolute" if from_level else "relative", *["relative"] * (len(amounts) - 2), "total"],
        "hoverinfo": "skip",
        "increasing": {"marker": {"color": BLUE}},
        "decreasing": {"marker": {"color": ORANGE}},
        "totals": {"marker": {"color": GREEN}},
        "connector": {"line": {"color": GREY, "width": 1}},
    }
    levels = np.cumsum(amounts[:-1])
    room = float(np.ptp(levels)) or abs(amounts[0]) / 10 or 1
    is_cut = from_level and levels.min() > room / 2
    view = {"range": [levels.min() - room / 2, levels.max() + room / 10]} if is_cut else {}
    return figure(
        [trace],
        100 + 48 * len(labels),
        xaxis=axis(money, units, **view),
        yaxis={"autorange": "reversed", "automargin": True, "ticklabelstandoff": 6},
    )
