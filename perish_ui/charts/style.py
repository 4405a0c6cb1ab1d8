"""One look for every figure. The colours are safe for colour-blind readers and read on light and on dark."""

from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from perish_core.quantity import Quantity
from perish_core.units import SHARE, Units
from perish_ui.text import heading

Figure = dict[str, Any]  # Plotly's own JSON; building its Python objects would cost more than solving
PLOTLY_SCRIPT = Path(str(files("plotly") / "package_data" / "plotly.min.js"))

BLUE, ORANGE, GREEN, PINK, VERMILION, GREY = "#3B8ED0", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#8A8F98"
PALETTE = (BLUE, ORANGE, GREEN, PINK, VERMILION, GREY)
# Paired with the palette, so that no meaning rests on colour alone.
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
PATTERNS = ("", "/", ".", "\\", "x", "-")
SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x", "star")
HEIGHTS = "Viridis"
GRID = "rgba(138,143,152,0.25)"
CLEAR = "rgba(0,0,0,0)"
MARGIN = {"l": 10, "r": 10, "t": 30, "b": 10}
LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"}
DIGITS = {"exponentformat": "B", "minexponent": 6, "separatethousands": True}
TICKS = DIGITS | {"hoverformat": ",.2~f"}


def literal(text: str) -> str:
    """Plotly reads tags and %{…} in any text."""
    return escape(text, quote=False).replace("%{", "&#37;{")


def values(numbers: ArrayLike, quantity: Quantity | None = None) -> list[Any]:
    """JSON for an array: shares as percentages, gaps as null, names as text."""
    array = np.asarray(numbers)
    if array.dtype.kind == "U":
        return [literal(name) for name in array.tolist()]
    array = array.astype(float) * (100 if quantity and quantity.unit == SHARE else 1)
    is_number = np.isfinite(array)
    size = np.abs(array[is_number]).max(initial=0)
    rounded = array.round(int(8 - np.log10(size))) if 1e-12 < size < 1e15 else array  # a third of the payload
    return (rounded if is_number.all() else np.where(is_number, rounded, np.array(None))).tolist()


def axis(quantity: Quantity, units: Units, **settings: Any) -> dict[str, Any]:
    title = {"text": literal(heading(quantity, units)), "standoff": 8, "font": {"size": 14}}
    lines = {"gridcolor": GRID, "zerolinecolor": GREY}
    return {"title": title, "automargin": True, "ticklabelstandoff": 5} | lines | TICKS | settings


def figure(traces: list[dict[str, Any]], height: int = 360, **layout: Any) -> Figure:
    base = {
        "height": height,
        "margin": MARGIN,
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "font": {"size": 14},
        "legend": LEGEND,
        "modebar": {"bgcolor": CLEAR, "color": GREY, "activecolor": BLUE},
        "dragmode": False,  # a finger on a chart should scroll the page
    }
    return {"data": traces, "layout": base | layout}
