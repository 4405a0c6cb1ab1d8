"""Any `Chart` of the core as a figure."""

from typing import Any

import numpy as np

from perish_core.story import Chart, Series
from perish_core.units import Units
from perish_ui.charts.style import (
    DASHES,
    GREY,
    LEGEND,
    MARGIN,
    PALETTE,
    PATTERNS,
    SYMBOLS,
    Figure,
    axis,
    figure,
    literal,
    values,
)

_LINE = 20  # pixels
_FRESH, _OLD = np.array([40, 110, 190]), np.array([250, 205, 90])  # also dark to light


def chart_figure(chart: Chart, units: Units, height: int = 360) -> Figure:
    places = values([place for _, place in chart.marks], chart.x)
    line = {"color": GREY, "width": 1.5, "dash": "dot"}
    has_points = any(series.style == "points" for series in chart.series)
    return figure(
        [_trace(chart, series, position) for position, series in enumerate(chart.series)],
        height,
        xaxis=axis(chart.x, units, showgrid=False, zeroline=False, **_whole_ticks(chart)),
        yaxis=axis(chart.y, units),
        showlegend=len(chart.series) > 1,
        barmode="relative" if chart.stacked else "group",
        bargap=0.15,
        hovermode="closest" if has_points else "x",
        shapes=[{"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line} for x in places],
        annotations=[
            # Above the plot, clear of its curves, and each on a line of its own, since marks can stand close together.
            {"text": literal(units.text(label)), "x": x, "yref": "paper", "y": 1, "yshift": _LINE * row}
            | {"showarrow": False, "yanchor": "bottom", "xanchor": _inwards(chart, place)}
            for row, ((label, place), x) in enumerate(zip(chart.marks, places, strict=True))
        ],
        legend=LEGEND | {"y": 1 + _LINE * len(places) / (height - 120)},
        margin=MARGIN | {"t": max(MARGIN["t"], _LINE * len(places) + 10)},
    )


def _numeric_x(chart: Chart) -> np.ndarray:
    arrays = [np.asarray(series.x) for series in chart.series]
    return np.concatenate([[], *(array for array in arrays if array.dtype.kind in "fiu")])


def _inwards(chart: Chart, place: float) -> str:
    x = _numeric_x(chart)
    return "right" if x.size and place > (x.min() + x.max()) / 2 else "left"


def _whole_ticks(chart: Chart) -> dict[str, Any]:
    """No tick at 2.5 deliveries."""
    x = _numeric_x(chart)
    return {"dtick": 1} if x.size and np.ptp(x) <= 10 and np.all(x == x.round()) and x.size > 2 else {}


def _trace(chart: Chart, series: Series, position: int) -> dict[str, Any]:
    turn = position % len(PALETTE)
    colour, pattern = PALETTE[turn], {"shape": PATTERNS[turn], "fillmode": "overlay", "size": 7, "solidity": 0.15}
    if chart.ordered:
        red, green, blue = _FRESH + (_OLD - _FRESH) * position // max(len(chart.series) - 1, 1)
        colour, pattern = f"#{red:02x}{green:02x}{blue:02x}", {}
    if series.style == "band":
        (one, other), x = np.asarray(series.y), np.asarray(series.x)
        outline = {"x": values([*x, *x[::-1]], chart.x), "y": values([*one, *other[::-1]], chart.y)}
        fill = {"fill": "toself", "fillcolor": f"{colour}40", "mode": "none", "hoverinfo": "skip"}
        return {"name": literal(series.name), **outline, **fill}
    lines_before = sum(each.style == "line" for each in chart.series[:position])
    dots = {"size": 7, "opacity": 0.6} if np.size(series.y) > 10 else {"size": 14}
    styles: dict[str, dict[str, Any]] = {
        "line": {"mode": "lines", "line": {"color": colour, "width": 2.5, "dash": DASHES[lines_before % len(DASHES)]}},
        "points": {"mode": "markers", "marker": {"color": colour, "symbol": SYMBOLS[turn]} | dots},
        "bar": {"type": "bar", "marker": {"color": colour, "pattern": pattern}},
        "area": {
            "mode": "lines",
            "line": {"color": colour, "width": 2},
            "fillcolor": f"{colour}66",
            "fillpattern": pattern | {"fgcolor": colour},
            **({"stackgroup": "all"} if chart.stacked else {"fill": "tozeroy"}),
        },
    }
    data = {"name": literal(series.name), "x": values(series.x, chart.x), "y": values(series.y, chart.y)}
    return data | styles[series.style]
