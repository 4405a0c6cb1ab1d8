"""A `HeatMap` of the core as a figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from perish_core.model import Array
from perish_core.quantity import Quantity
from perish_core.story import HeatMap
from perish_core.units import Units
from perish_ui.charts.style import HEIGHTS, MARGIN, Figure, axis, figure, literal, values
from perish_ui.text import heading

# Light to dark, so that the order survives colour blindness and a black-and-white printer.
_RAMP = np.array([[246, 243, 232], [250, 205, 90], [225, 110, 30], [140, 45, 95], [45, 30, 90]])
_INK, _PAPER = "#1d2129", "#ffffff"
_LABEL_ROWS = 28  # lines of text that fit the map's height
_LABEL_COLUMNS = 8  # and labels that fit across a phone


def heat_map_figure(heat_map: HeatMap, units: Units, height: int = 460) -> Figure:
    cells = np.asarray(heat_map.cells, dtype=float)
    x, y = values(heat_map.x_values, heat_map.x), values(heat_map.y_values, heat_map.y)
    names = [literal(heading(quantity, units)) for quantity in (heat_map.x, heat_map.y, heat_map.z)]
    texts = [[literal(units.amount(z, heat_map.z.unit)) if np.isfinite(z) else "" for z in row] for row in cells]
    trace = {"type": "heatmap", "x": x, "y": y, "text": texts, "hoverongaps": False} | {
        "hovertemplate": f"{names[0]}: %{{x}}<br>{names[1]}: %{{y}}<br>{names[2]}: %{{text}}<extra></extra>"
    }
    bar = {"title": {"text": names[2], "side": "right"}, "thickness": 12, "outlinewidth": 0, "xpad": 4}
    if heat_map.discrete and np.isfinite(cells).any():
        traces = _in_steps(trace, bar, cells, heat_map)
    else:
        traces = [trace | {"z": values(cells, heat_map.z), "colorscale": HEIGHTS, "colorbar": bar}]
    return figure(
        traces,
        height,
        xaxis=_axis(heat_map.x, heat_map.x_values, units),
        yaxis=_axis(heat_map.y, heat_map.y_values, units),
        showlegend=False,
        margin=MARGIN | {"t": 24},
        annotations=_mark(heat_map),
    )


def _axis(quantity: Quantity, places: Sequence[float] | Sequence[str], units: Units) -> dict[str, Any]:
    settings = axis(quantity, units, showgrid=False, zeroline=False)
    if isinstance(places[0], str):
        return settings | {"type": "category"}
    # From edge to edge of the outer cells, in the order given; labels would otherwise pad the range.
    at = values(places, quantity)
    first, last = (at[1] - at[0], at[-1] - at[-2]) if len(at) > 1 else (1, 1)
    ticks = {"tickvals": at} if len(at) <= _LABEL_COLUMNS else {}
    return settings | ticks | {"range": [at[0] - first / 2, at[-1] + last / 2]}


def _in_steps(trace: dict[str, Any], bar: dict[str, Any], cells: Array, heat_map: HeatMap) -> list[dict[str, Any]]:
    """A flat colour for each value, and the value written on its patches."""
    levels = np.union1d(cells[np.isfinite(cells)], heat_map.levels)
    ranks = np.where(np.isfinite(cells), np.searchsorted(levels, cells), np.nan)
    depths = np.linspace(0, 1, len(levels)) * min(1, len(levels) / 5)
    shades = np.transpose([np.interp(depths, np.linspace(0, 1, len(_RAMP)), channel) for channel in _RAMP.T])
    colours = ["#{:02x}{:02x}{:02x}".format(*shade) for shade in shades.round().astype(int).tolist()]
    scale = [[(rank + edge) / len(levels), colour] for rank, colour in enumerate(colours) for edge in (0, 1)]
    ticks = {"tickvals": list(range(len(levels))), "ticktext": [f"{level:g}" for level in values(levels, heat_map.z)]}
    steps = {"z": values(ranks), "zmin": -0.5, "zmax": len(levels) - 0.5, "colorscale": scale, "xgap": 1}
    places = _label_places(ranks, _marked_cell(heat_map))
    labels = {
        "x": [trace["x"][column] for _, column in places],
        "y": [trace["y"][row] for row, _ in places],
        "text": [trace["text"][row][column] for row, column in places],
        "textfont": {"size": 12, "color": [_PAPER if depths[int(ranks[at])] > 0.58 else _INK for at in places]},
    }
    return [trace | steps | {"colorbar": bar | ticks}, labels | {"mode": "text", "hoverinfo": "skip"}]


def _label_places(ranks: Array, marked: tuple[int, int] | None) -> list[tuple[int, int]]:
    """The middle (row, column) of each run of equal cells in a column, wherever a label has room."""
    rows, columns = ranks.shape
    places = []
    for column in range(0, columns, -(-columns // _LABEL_COLUMNS)):
        taken = -np.inf
        for run in np.split(np.arange(rows), np.flatnonzero(np.diff(ranks[:, column])) + 1):
            middle = int(run[len(run) // 2])
            hidden = marked and marked[1] == column and abs(middle - marked[0]) < 1.2 * rows / _LABEL_ROWS
            if np.isfinite(ranks[middle, column]) and not hidden and middle - taken >= rows / _LABEL_ROWS:
                places.append((middle, column))
                taken = middle
    return places


def _marked_cell(heat_map: HeatMap) -> tuple[int, int] | None:
    """The (row, column) nearest the mark."""

    def nearest(places: Sequence[Any], place: Any) -> int:
        return list(places).index(place) if isinstance(place, str) else int(np.abs(np.subtract(places, place)).argmin())

    mark = heat_map.mark
    return (nearest(heat_map.y_values, mark[2]), nearest(heat_map.x_values, mark[1])) if mark else None


def _mark(heat_map: HeatMap) -> list[dict[str, Any]]:
    if heat_map.mark is None:
        return []
    label, x, y = heat_map.mark
    point = {"x": values([x], heat_map.x)[0], "y": values([y], heat_map.y)[0], "showarrow": False}
    box = {"bgcolor": _PAPER, "bordercolor": _INK, "borderwidth": 2, "font": {"color": _INK, "size": 12}}
    return [{"text": f"<b>{literal(label)}</b>"} | point | box]
