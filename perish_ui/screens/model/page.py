"""A model's page, top to bottom. The same for every model: what differs is in the model's story."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from perish_core.literature import FIRST_AUTHORS
from perish_core.model import Model
from perish_core.quantity import InputError
from perish_core.registry import STORIES
from perish_core.scenario import Scenario
from perish_core.sharing.links import scenario_query
from perish_core.story import ChoiceTab, Story, Tab
from perish_ui.runtime import address, cache, session
from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.message_batching import show_now
from perish_ui.runtime.progress import stop_if_outdated
from perish_ui.screens.model.answer import release_button, show_answer
from perish_ui.screens.model.explanation import show_explanation, show_money
from perish_ui.screens.model.own_plan import show_own_plan
from perish_ui.screens.model.page_inputs import show_page_inputs
from perish_ui.screens.model.page_parts import PageParts
from perish_ui.screens.model.paper_method import show_paper_method
from perish_ui.screens.model.pictures import show_pictures
from perish_ui.screens.model.sensitivity import show_sensitivity
from perish_ui.screens.model.sidebar import show_sidebar
from perish_ui.screens.model.solved import Solved
from perish_ui.screens.model.tools import show_tools
from perish_ui.shell import enter_page
from perish_ui.text import plain, without_code
from perish_ui.widgets import inputs
from perish_ui.widgets.exhibits import show_exhibits
from perish_ui.widgets.toolbar import page_header

_OWN_PLAN, _SENSITIVITY, _PAPER = "Try your own plan", "Sensitivity", "The paper's method"


def show_model_page(model: type[Model]) -> None:
    """In the order in which a visitor looks: the answer, the pictures, and then the rest."""
    enter_page()
    story = STORIES[model.name]
    scenario, is_quick = session.open_scenario(model), _is_quick(story)
    with COMPUTE_LOCK.hold():
        tools = page_header(story.title, story.question)
        show_page_inputs("page-inputs", scenario, story.page_inputs)
        # One place for all messages, so that a new one does not rebuild the charts and reset the camera.
        with st.container():
            with st.spinner("Simulating the shelf…") if story.slow else nullcontext():
                solved, error = _solve(scenario)
            parts = PageParts(scenario, solved, redraws=is_quick)
            if solved:
                parts.add(_show_answer)
            elif error:
                address.show_problems()
                _show_error(scenario, error)
        show_page_inputs("follow-up-inputs", scenario, story.follow_up_inputs, with_name=bool(story.sheet))
        if solved and story.pictures:
            show_exhibits("picture", solved.told(story.pictures), solved.units)
        elif solved:
            show_pictures(solved, parts)
        address_place = st.container(key="address")
        if solved and is_quick:
            _show_tabs(solved, parts)
        parts.draw()
        if not is_quick:  # the tab may take long, and so comes after the address and the sidebar
            with address_place:
                address.write(scenario_query(scenario))
        show_sidebar(scenario, error, parts)
        with tools:
            show_tools(scenario, solved)
        if is_quick:
            with address_place:
                address.write(scenario_query(scenario))
        elif solved:
            _show_tabs(solved, parts)
    parts.finish()


def _is_quick(story: Story[Any]) -> bool:
    """A widget in a part cannot stop a run, so a page has parts only if its runs are short and it has few widgets."""
    has_own_inputs = story.page_inputs or story.follow_up_inputs or story.sheet
    open_tab = st.session_state.get(f"tabs-{story.model.name}")
    return not (story.slow or has_own_inputs or story.pictures or story.tabs or open_tab in (_SENSITIVITY, _PAPER))


def _show_answer(solved: Solved) -> None:
    address.show_problems()
    show_answer(solved)
    show_now()


def _solve(scenario: Scenario) -> tuple[Solved, None] | tuple[None, InputError]:
    try:
        return Solved.of(scenario), None
    except InputError as error:
        return None, error


def _show_error(scenario: Scenario, error: InputError) -> None:
    st.error(plain(without_code(error)), title="These inputs have no answer yet", icon=":material/error:")
    # On a phone the sidebar is out of sight.
    story = STORIES[scenario.model.name]
    in_sidebar = set(scenario.parameters) - {*story.page_inputs, *story.follow_up_inputs}
    show_page_inputs("faulty-inputs", scenario, [name for name in dict.fromkeys(error.names) if name in in_sidebar])

    def hold(name: str, value: float) -> None:
        session.edit(scenario.model, held={**session.scenario_of(scenario.model).held, name: value})

    # The tab that holds these needs an answer, so a slip in one is mended here.
    for name, value in scenario.held.items():
        if (quantity := scenario.model.decisions[name]).is_scalar:
            held = replace(quantity, label=f"Held: {quantity.label.lower()}", optional=False)
            inputs.box_input(f"held-{name}", held, value, scenario.units, partial(hold, name), width=320)
    if scenario.held:
        release_button(scenario)


def _show_details(solved: Solved) -> None:
    with st.spinner("Working it out…"):
        exhibits = cache.details(solved.model, solved.best, solved.units)
    show_exhibits("details", exhibits, solved.units)


def _show_story_tab(key: str, tab: Tab[Any] | ChoiceTab[Any], solved: Solved) -> None:
    chosen = []
    if isinstance(tab, ChoiceTab):
        options = tab.choices(solved.model)
        value, widget = session.choice(f"{solved.model.name}-{key}-choice", options, options[0])
        chosen.append(value)
        if len(options) > 1:
            st.pills(tab.label, options, required=True, **widget)
    with st.spinner("Working it out…"):
        exhibits = solved.told_in_tab(tab.exhibits, *chosen, progress=stop_if_outdated)
    show_exhibits(key, exhibits, solved.units)


def _show_tabs(solved: Solved, parts: PageParts) -> None:
    story = solved.story
    sections: dict[str, Callable[[Solved], None]] = {
        **{tab.title: partial(_show_story_tab, f"tab-{number}", tab) for number, tab in enumerate(story.tabs)},
        story.details_title: _show_details,
        **({"Profit surface": show_pictures} if story.pictures else {}),
        _SENSITIVITY: show_sensitivity,
        "Where the money goes": show_money,
        **({_PAPER: show_paper_method} if solved.model.name in FIRST_AUTHORS else {}),
        "How it works": show_explanation,
    }
    first, *tabs = st.tabs([_OWN_PLAN, *sections], key=f"tabs-{solved.model.name}", on_change="rerun")
    if first.open:
        with first:
            show_own_plan(parts)
    for tab, show in zip(tabs, sections.values(), strict=True):
        if tab.open:
            with tab:
                parts.add(show)
