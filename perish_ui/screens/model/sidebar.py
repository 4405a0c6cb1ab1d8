"""A model's inputs: the preset picker, the parameters in groups, and what money and time are called."""

from dataclasses import replace
from functools import partial

import streamlit as st

from perish_core.declared import applies
from perish_core.quantity import InputError
from perish_core.scenario import LABELS, Scenario
from perish_ui.runtime import session
from perish_ui.runtime.binding import bound_afresh
from perish_ui.screens.model.page_parts import PageParts
from perish_ui.text import plain, without_code
from perish_ui.widgets import inputs

_GROUPS_FIRST = ("Demand", "Costs", "Limits")


def show_sidebar(scenario: Scenario, error: InputError | None, parts: PageParts) -> None:
    parameters = scenario.model.parameters
    shown = [name for name, quantity in parameters.items() if applies(quantity, scenario.parameters)]
    everyday = [name for name in shown if not parameters[name].advanced]
    faulty = [name for name in (error.names if error else ()) if name in shown]
    # The message goes beside an input that is in view, if one of those at fault is.
    beside = min(faulty, key=lambda name: name not in everyday, default=None)
    with st.sidebar:
        _preset_picker(scenario)
        _groups(scenario, everyday, beside, error, parts)
        more = st.expander("More inputs", key="more-inputs", on_change="rerun")
        if more.open:
            with more:
                _groups(scenario, [name for name in shown if name not in everyday], beside, error, parts)
        _unit_names(scenario)


def _preset_picker(scenario: Scenario) -> None:
    model = scenario.model

    def load(preset: str | None) -> None:
        if preset:
            session.load(Scenario.from_preset(model, preset))

    current = next((name for name, preset in model.presets.items() if preset.label == scenario.title), None)
    st.selectbox(
        "Start from",
        list(model.presets),
        format_func=lambda name: model.presets[name].label,
        placeholder=scenario.title,
        **bound_afresh(f"preset-{model.name}", current, load),
    )


def _groups(
    scenario: Scenario, names: list[str], beside: str | None, error: InputError | None, parts: PageParts
) -> None:
    model = scenario.model
    for group in dict.fromkeys([*_GROUPS_FIRST, *(model.parameters[name].group for name in names)]):
        members = [name for name in names if model.parameters[name].group == group]
        if members:
            st.markdown(f"#### {group}", anchors=False)
        for name in members:
            key, quantity, value = f"{model.name}-{name}", model.parameters[name], scenario.parameters[name]
            on_change = partial(session.set_parameter, model, name)
            if quantity.is_scalar:
                inputs.number_input(key, quantity, value, scenario.units, on_change, shortcut=parts.shortcut(name))
            else:
                inputs.quantity_input(key, quantity, value, scenario.units, on_change)
            if error and name == beside:
                st.error(plain(without_code(error)))


def _unit_names(scenario: Scenario) -> None:
    model, units = scenario.model, scenario.units

    def rename(which: str, value: str) -> None:
        session.edit(model, units=replace(session.scenario_of(model).units, **{which: value}))

    st.markdown("#### Units", anchors=False)
    inputs.currency_input(f"{model.name}-currency", units.currency, partial(rename, "currency"))
    if any("{time}" in quantity.unit for quantity in model.parameters.values()):
        key = f"{model.name}-time_unit"
        inputs.quantity_input(key, LABELS["time_unit"], units.time_unit, units, partial(rename, "time_unit"))
