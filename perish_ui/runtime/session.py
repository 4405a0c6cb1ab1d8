"""One visitor's scenarios. They live apart from the widgets, so changing page loses nothing."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from perish_core.model import Model
from perish_core.scenario import Scenario
from perish_core.sharing.links import read_scenario
from perish_ui.runtime import address
from perish_ui.runtime.binding import bound
from perish_ui.widgets import inputs

Option = TypeVar("Option")


def _kept(name: str) -> dict[str, Any]:
    return st.session_state.setdefault(name, {})


def scenario_of(model: type[Model]) -> Scenario:
    return _kept("scenarios").get(model.name) or Scenario.opening(model)


def open_scenario(model: type[Model]) -> Scenario:
    """The page's scenario for this run: that of a newly opened link, or else the one kept."""
    kept = scenario_of(model)
    scenario = _kept("scenarios")[model.name] = address.opened(kept, partial(read_scenario, model))
    if scenario != kept:
        inputs.start_afresh()
    return scenario


def edit(model: type[Model], /, **changes: Any) -> None:
    _kept("scenarios")[model.name] = replace(scenario_of(model), **changes)
    address.mark_edited()


def load(scenario: Scenario) -> None:
    """Replace the page's scenario as a whole."""
    edit(scenario.model, **vars(scenario))
    inputs.start_afresh()


def set_parameter(model: type[Model], name: str, value: Any) -> None:
    edit(model, parameters={**scenario_of(model).parameters, name: value})


def choice(key: str, options: Sequence[Option], default: Option) -> tuple[Option, dict[str, Any]]:
    """A setting of the view that outlives its widget: its value, and the widget's arguments."""
    choices = _kept("view")
    value = choices[key] if choices.get(key) in options else default
    return value, bound(key, value, partial(choices.__setitem__, key))
