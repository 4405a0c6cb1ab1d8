"""The inputs that a story puts on the page itself, so that a phone needs no menu to reach them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from perish_core.declared import applies
from perish_core.model import Model
from perish_core.scenario import LABELS, Scenario
from perish_core.units import SHARE
from perish_ui.runtime import session
from perish_ui.widgets import inputs

_NAME = replace(LABELS["name"], label="Name to print")


def show_page_inputs(key: str, scenario: Scenario, names: Sequence[str], with_name: bool = False) -> None:
    """A grid of boxes that edit the same scenario as the sidebar does. `with_name` adds one for its name."""
    if not (names or with_name):
        return
    model = scenario.model
    with st.container(horizontal=True, vertical_alignment="bottom", key=key):
        for name in names:
            if applies(model.parameters[name], scenario.parameters):
                _show_input(scenario, name)
        if with_name:
            with st.container(key="name-to-print"):
                rename = partial(_rename, scenario)
                inputs.quantity_input(f"page-{model.name}-name", _NAME, scenario.name, scenario.units, rename)


def _show_input(scenario: Scenario, name: str) -> None:
    model, quantity = scenario.model, scenario.model.parameters[name]
    key, on_change = f"page-{model.name}-{name}", partial(_enter, model, name)
    if not quantity.is_scalar:
        inputs.quantity_input(key, quantity, scenario.parameters[name], scenario.units, on_change)
        return
    step = 100 * quantity.step if quantity.step and quantity.unit == SHARE else None
    inputs.box_input(key, quantity, scenario.parameters[name], scenario.units, on_change, step=step)


def _enter(model: type[Model], name: str, value: Any) -> None:
    """What is typed on the page is about the user's own product, so an example's name goes."""
    session.set_parameter(model, name, value)
    if session.scenario_of(model).name in {preset.label for preset in model.presets.values()}:
        session.edit(model, name="")


def _rename(scenario: Scenario, name: str) -> None:
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    session.edit(scenario.model, name=" ".join(printable.split())[: _NAME.max_length])
