"""The scenarios pinned for comparison, which this browser remembers. Each model's are stored as a comparison's link."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from perish_core.scenario import Scenario
from perish_core.sharing.links import MAX_COMPARED, comparison_query, read_comparison
from perish_core.sharing.query import split_link, to_link
from perish_ui.widgets.memory import Memory, remember

_MEMORY = Memory("pins", "your pins", "To keep them, use Share on the Compare page.")


def pinned() -> dict[str, tuple[Scenario, ...]]:
    """By model; the model pinned last comes last."""
    pins: dict[str, tuple[Scenario, ...]] = st.session_state.setdefault("pinned", {})
    return pins


def set_pinned(model_name: str, scenarios: tuple[Scenario, ...]) -> None:
    pinned().pop(model_name, None)
    if scenarios:
        pinned()[model_name] = scenarios[:MAX_COMPARED]


def pinned_as(scenario: Scenario) -> Scenario | None:
    """The pin that differs from this scenario in its name at most."""
    pins = pinned().get(scenario.model.name, ())
    return next((pin for pin in pins if pin == replace(scenario, name=pin.name)), None)


def remember_pins(restored: Callable[[], None] = lambda: None, *, quietly: bool = False) -> None:
    """`restored` is called when the browser has brought pins back."""

    def restore(content: Any) -> None:
        st.session_state["pinned"] = read_pins(content)
        restored()

    links = [to_link("compare", comparison_query(pins)) for pins in pinned().values()]
    remember(_MEMORY, {"comparisons": links} if links else None, restore, quietly=quietly)


def read_pins(content: Any) -> dict[str, tuple[Scenario, ...]]:
    """Raises ValueError if any part cannot be read, since the next pin would then erase that part."""
    readings = [read_comparison(split_link(link)[1]) for link in content["comparisons"]]
    if problems := [problem for reading in readings for problem in reading.problems]:
        raise ValueError(problems[0])
    return {reading.content[0].model.name: reading.content for reading in readings if reading.content}
