"""Profit over two axes, as a 3D surface or a contour map, with plans marked on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from perish_core.analysis.surface import Surface
from perish_core.model import Model
from perish_core.quantity import Quantity
from perish_core.units import MONEY, Units
from perish_ui.charts.style import (
    CLEAR,
    DIGITS,
    GREY,
    HEIGHTS,
    LEGEND,
    PINK,
    TICKS,
    VERMILION,
    Figure,
    axis,
    figure,
    literal,
    values,
)
from perish_ui.text import heading

_HEIGHT = 420
_OUTLINE = {"color": "#111111", "width": 1.5}
_SCENE_AXIS = TICKS | {"showspikes": False, "nticks": 5, "tickfont": {"size": 11}, "gridcolor": GREY}
_MARKERS: Sequence[dict[str, Any]] = (
    {"symbol": "diamond", "color": VERMILION, "line": _OUTLINE, "size": 16},
    {"symbol": "circle", "color": "#FFFFFF", "line": _OUTLINE, "size": 11},
)


@dataclass(frozen=True)
class Marker:
    name: str
    x: float
    y: float
    profit: float


class Scales(NamedTuple):
    """What a surface's three directions measure."""

    across: Quantity
    up: Quantity
    profit: Quantity
    may_turn: bool = True  # `up` may run backwards in 3D, so that the surface rises away from the camera


def scales_of(model: Model, surface: Surface) -> Scales:
    across, up = (model.decisions.get(name) or model.parameters[name] for name in surface.names)
    return Scales(across, up, model.profit_quantity, may_turn=surface.names[1] in model.parameters)


def surface_figure(scales: Scales, surface: Surface, markers: Sequence[Marker], units: Units) -> Figure:
    across, up = scales.across, scales.up
    low, high = _profit_range(surface, markers)
    sheet = _sheet(scales, surface, units) | {
        "type": "surface",
        "cmin": low,
        "cmax": high,
        "showscale": False,
        "contours": {name: {"highlight": False} for name in "xyz"},
        "lighting": {"ambient": 0.85, "diffuse": 0.4, "specular": 0.05},
    }
    lift = 0.015 * (high - low)  # clear of the sheet, which would hide half the marker
    points = [
        _point(marker, style, across, up, scale=0.55) | {"type": "scatter3d", "z": [marker.profit + lift]}
        for marker, style in zip(markers, _MARKERS, strict=False)
    ]
    height = Quantity("Profit", MONEY)  # any longer, and it runs into the next axis's title on a phone
    scene: dict[str, Any] = {
        f"{name}axis": _SCENE_AXIS | {"title": {"text": literal(heading(quantity, units)), "font": {"size": 12}}}
        for name, quantity in zip("xyz", (across, up, height), strict=True)
    }
    scene["zaxis"]["range"] = [low, high + 4 * lift]
    if scales.may_turn and np.nansum(surface.profit[0]) > np.nansum(surface.profit[-1]):
        scene["yaxis"]["autorange"] = "reversed"  # rising away from the camera, the surface hides nothing
    scene["camera"] = {"eye": {"x": -1.2, "y": -1.4, "z": 0.8}, "center": {"x": 0, "y": 0, "z": -0.22}}
    scene |= {"aspectmode": "manual", "aspectratio": {"x": 1, "y": 1, "z": 0.7}, "dragmode": "turntable"}
    margin, legend = {"l": 0, "r": 0, "t": 30, "b": 0}, LEGEND | {"itemsizing": "constant"}
    return figure([sheet, *points], _HEIGHT, scene=scene, margin=margin, legend=legend, showlegend=True)


def contour_figure(
    scales: Scales, surface: Surface, markers: Sequence[Marker], units: Units, path: Sequence[Marker] = ()
) -> Figure:
    across, up = scales.across, scales.up
    low, high = _profit_range(surface, ())
    scale_title = {"text": literal(heading(scales.profit, units)), "side": "right", "font": {"size": 14}}
    sheet = _sheet(scales, surface, units) | {
        "type": "heatmap",
        "zmin": low,
        "zmax": high,
        "colorbar": DIGITS | {"title": scale_title, "thickness": 12, "outlinecolor": CLEAR},
    }
    if min(surface.profit.shape) > 1:  # a single row has no contours
        sheet |= {"type": "contour", "ncontours": 16, "line": {"width": 0.5, "color": "rgba(255,255,255,0.4)"}}
    traces = [sheet, _path(path, across, up)] if path else [sheet]
    traces += [
        _point(marker, style, across, up, scale=1) | {"cliponaxis": False}
        for marker, style in zip(markers, _MARKERS, strict=False)
    ]
    x, y = (axis(quantity, units, showgrid=False, zeroline=False) for quantity in (across, up))
    if len(surface.x) > 1 and len(surface.y) > 1:
        x["range"], y["range"] = values(surface.x[[0, -1]], across), values(surface.y[[0, -1]], up)
    return figure(traces, _HEIGHT, xaxis=x, yaxis=y, showlegend=True, hovermode="closest")


def _sheet(scales: Scales, surface: Surface, units: Units) -> dict[str, Any]:
    across, up = scales.across, scales.up
    names = (literal(heading(quantity, units)) for quantity in (across, up, scales.profit))
    return {
        "x": values(surface.x, across),
        "y": values(surface.y, up),
        "z": values(surface.profit),
        "colorscale": HEIGHTS,
        "showlegend": False,
        "hovertemplate": "{}: %{{x:,.4~r}}<br>{}: %{{y:,.4~r}}<br>{}: %{{z:,.2f}}<extra></extra>".format(*names),
    }


def _point(marker: Marker, style: dict[str, Any], across: Quantity, up: Quantity, scale: float) -> dict[str, Any]:
    return {
        "name": literal(marker.name),
        "x": values([marker.x], across),
        "y": values([marker.y], up),
        "mode": "markers",
        "marker": style | {"size": scale * style["size"]},
        "hoverinfo": "skip",
    }


def _path(path: Sequence[Marker], across: Quantity, up: Quantity) -> dict[str, Any]:
    return {
        "name": "The paper's method",
        "x": values([step.x for step in path], across),
        "y": values([step.y for step in path], up),
        "text": [literal(step.name) for step in path],
        "mode": "lines+markers",
        "line": {"color": PINK, "width": 2.5},
        "marker": {"size": 8, "line": _OUTLINE},
        "hoverinfo": "text",
        "cliponaxis": False,
    }


def _profit_range(surface: Surface, markers: Sequence[Marker]) -> tuple[float, float]:
    """Deep losses are cut off, or they would flatten the hill that matters."""
    marked = [marker.profit for marker in markers]
    profits = np.sort(np.append(surface.profit[np.isfinite(surface.profit)], marked))
    if not profits.size:
        return 0.0, 1.0
    lowest, above_most, high = profits[[0, int(0.6 * (profits.size - 1)), -1]].tolist()
    low = max(lowest, min(high - 1.5 * abs(high), above_most, *marked))
    return (low, high) if high - low > 1e-9 * abs(high) else (low - (abs(low) or 1) / 10, high)
