"""Puts a figure on the page. `st.plotly_chart` resets the camera on every change and reports no surface clicks."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import streamlit as st
from pydantic_core import to_json
from streamlit.components.v1 import declare_component

from perish_ui.charts.style import PLOTLY_SCRIPT, Figure
from perish_ui.runtime.scripts import read_script

_SCRIPT = read_script(Path(__file__).with_suffix(".js"))
_WEBGL_FAILED = "webgl_failed"


@cache
def _plotly_url() -> str:
    """Declaring a component is how Streamlit serves a folder: here, the Plotly that came with the package."""
    return f"component/{declare_component('plotly', path=PLOTLY_SCRIPT.parent).name}/{PLOTLY_SCRIPT.name}"


def webgl_works() -> bool:
    """True until this visitor's browser has failed to draw a 3D figure. The page then runs again, to draw it flat."""
    return not st.session_state.get(_WEBGL_FAILED)


def _note_webgl_failure() -> None:
    st.session_state[_WEBGL_FAILED] = True


def plot(key: str, figure: Figure, description: str, on_click: Callable[[float, float], None] | None = None) -> None:
    """`description` is for screen readers. `on_click` gets the point in the axes' own numbers."""
    key = f"plot-{key}"

    def clicked() -> None:
        point = st.session_state[key].get("click")
        if on_click and point:
            on_click(float(point["x"]), float(point["y"]))

    data = {
        "figure": to_json(figure, inf_nan_mode="null").decode(),
        "height": figure["layout"]["height"],
        "description": description,
        "clickable": on_click is not None,
        "webglWorks": webgl_works(),
        "plotlyUrl": _plotly_url(),
    }
    component = st.components.v2.component("perish_plot", js=_SCRIPT, isolate_styles=False)
    component(
        key=key, data=data, height=data["height"], on_click_change=clicked, on_webgl_failure_change=_note_webgl_failure
    )
