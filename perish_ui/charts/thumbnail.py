"""A chart's shape alone, as a small SVG. It has no text and no background, so it suits both themes."""

import numpy as np

from perish_core.model import Array
from perish_core.story import Chart
from perish_ui.charts.style import GREY, PALETTE

_WIDTH, _HEIGHT, _MARGIN = 300, 100, 3
_BAR_WIDTH = 0.75  # of the space between two bars


def thumbnail_svg(chart: Chart) -> str:
    """Draw a chart of areas or bars over numbers, with its marks. The picture stretches to fill any box."""
    xs = [np.asarray(series.x, dtype=float) for series in chart.series]
    ys = [np.asarray(series.y, dtype=float) for series in chart.series]
    tops = list(np.cumsum(ys, axis=0)) if chart.stacked else ys
    outlines = [
        _bars(x, top - y, top) if series.style == "bar" else (np.append(x, x[::-1]), np.append(top, (top - y)[::-1]))
        for series, x, y, top in zip(chart.series, xs, ys, tops, strict=True)
    ]
    every_x, every_y = (np.concatenate(each) for each in zip(*outlines, strict=True))

    def points(x: Array, y: Array) -> str:
        across = np.interp(x, (every_x.min(), every_x.max()), (0, _WIDTH))
        down = np.interp(y, (every_y.min(), every_y.max()), (_HEIGHT - _MARGIN, _MARGIN))
        return " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(across, down, strict=True))

    shapes = []
    for series, outline, x, top, colour in zip(chart.series, outlines, xs, tops, PALETTE, strict=False):
        is_bar = series.style == "bar"
        shapes.append(f'<polygon points="{points(*outline)}" fill="{colour}" opacity="{0.85 if is_bar else 0.4}"/>')
        if not is_bar:
            shapes.append(_line(points(x, top), colour, 'stroke-width="2"'))
    for _, place in chart.marks:
        ends = points(np.full(2, place), np.array([every_y.min(), every_y.max()]))
        shapes.append(_line(ends, GREY, 'stroke-dasharray="3"'))
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" preserveAspectRatio="none"'
    return f"<svg {frame}>{''.join(shapes)}</svg>"


def _bars(x: Array, bottom: Array, top: Array) -> tuple[Array, Array]:
    """One outline of all the bars: along their tops, and back along their bottoms."""
    half = _BAR_WIDTH / 2 * (np.diff(x).min() if len(x) > 1 else 1)
    corners = (x[:, None] + half * np.array([-1, -1, 1, 1])).ravel()
    over = np.column_stack([bottom, top, top, bottom]).ravel()
    return np.append(corners, corners[::-1]), np.append(over, bottom.repeat(4)[::-1])


def _line(points: str, colour: str, style: str) -> str:
    return f'<polyline points="{points}" fill="none" stroke="{colour}" {style} vector-effect="non-scaling-stroke"/>'
