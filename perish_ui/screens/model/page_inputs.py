"""The inputs that a story puts on the page itself, so that a phone needs no menu to reach them."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from perish_core.declared import applies
from perish_core.scenario import Scenario
from perish_ui.runtime import session
from perish_ui.widgets import inputs


def show_page_inputs(key: str, scenario: Scenario, names: Sequence[str]) -> None:
    """A row of boxes that edit the same scenario as the sidebar does."""
    if not names:
        return
    model = scenario.model
    with st.container(horizontal=True, vertical_alignment="bottom", key=key):
        for name in names:
            quantity, value = model.parameters[name], scenario.parameters[name]
            if applies(quantity, scenario.parameters):
                show = inputs.box_input if quantity.is_scalar else inputs.quantity_input
                on_change = partial(session.set_parameter, model, name)
                show(f"page-{model.name}-{name}", quantity, value, scenario.units, on_change)
