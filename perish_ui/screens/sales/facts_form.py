"""Boxes for the facts that a sales file lacks."""

from collections.abc import Iterable
from functools import partial

import streamlit as st

from perish_core.planning.facts import Facts
from perish_core.product import ASSUMED_LEAD_TIME
from perish_core.units import Units
from perish_ui.screens.sales.upload import Entered, Upload
from perish_ui.widgets import inputs

_OF_THE_FILE = ("period_days",)  # never one product's own
_HINTS = {"lead_time": f"{ASSUMED_LEAD_TIME} assumed"}


def ask_for(key: str, names: Iterable[str], entered: Entered, upload: Upload) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", key=f"facts-{key}"):
        for name in names:
            quantity, units = Facts.parameters[name], Units(upload.currency)
            kept = upload.fallback if name in _OF_THE_FILE else entered
            inherited = upload.fallback.get(name) or (name == "unit_cost" and upload.fallback.get("cost_share"))
            hint = "as for the range" if inherited else _HINTS.get(name, "not given")
            inputs.box_input(
                f"{key}-{name}", quantity, kept.get(name), units, partial(kept.__setitem__, name), placeholder=hint
            )
        inputs.currency_input(f"{key}-currency", upload.currency, upload.choose_currency)
