"""Boxes for the facts that a sales file lacks."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from perish_core.facts import Facts
from perish_core.units import Units
from perish_ui import inputs
from perish_ui.sales.upload import Entered, Upload


def ask_for(key: str, names: Iterable[str], entered: Entered, upload: Upload) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", key=f"facts-{key}"):
        for name in names:
            quantity, units = Facts.parameters[name], Units(upload.currency)
            inputs.box_input(f"{key}-{name}", quantity, entered.get(name), units, partial(entered.__setitem__, name))
        inputs.currency_input(f"{key}-currency", upload.currency, partial(setattr, upload, "currency"))
