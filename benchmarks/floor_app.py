"""The pages to measure against: a slider with a number, and the same with a model's two charts ready made."""

import json
import os
from pathlib import Path

import streamlit as st

from perish_ui.charts.plot import plot
from perish_ui.charts.style import Figure
from perish_ui.shell import SIDEBAR_WIDTH


@st.cache_resource(show_spinner=False)
def recorded(name: str) -> list[list[Figure]]:
    return json.loads((Path(os.environ["PERISH_FIGURES"]) / f"{name}.json").read_text())


st.set_page_config(layout="wide", initial_sidebar_state=SIDEBAR_WIDTH)
st.title("Floor")
position = st.sidebar.slider("Position", 0, 100, key="slider-floor")
st.metric("Position", position)
if model := st.query_params.get("charts"):
    frames = recorded(model)
    for number, (column, figure) in enumerate(zip(st.columns(2), frames[position % len(frames)], strict=True)):
        with column:
            plot(str(number), figure, "")
