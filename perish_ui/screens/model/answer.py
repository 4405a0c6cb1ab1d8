"""The answer in a sentence, and its figures against the obvious alternative."""

import streamlit as st

from perish_core.scenario import Scenario
from perish_core.units import listed
from perish_ui.runtime import session
from perish_ui.screens.model.solved import Solved
from perish_ui.text import in_words, lower_first, plain
from perish_ui.widgets.answer import show_figure, show_sentence, show_warnings


def show_answer(solved: Solved) -> None:
    story = solved.story
    show_sentence(solved.scenario.title, solved.advice)
    for remark in solved.remarks:
        st.markdown(plain(remark))
    _show_figures(solved)
    changes = ""
    if other := solved.alternative:
        changes = f"Changes are against {story.alternative_label}, which earns {solved.profit(other.profit)}."
        if story.comparison:
            st.markdown(plain(story.comparison(solved.model, solved.best, other, solved.units)))
    if solved.scenario.held:
        _show_holds(solved)
    show_warnings(solved.warnings, solved.units)
    st.caption(plain(solved.units.text(f"{changes} {story.caveat}".strip())))


def _show_figures(solved: Solved) -> None:
    model, story, best, other = solved.model, solved.story, solved.best, solved.alternative
    with st.container(horizontal=True, key="figures"):
        show_figure(model.profit_quantity, best.profit, other.profit if other else None, solved.units)
        for name, better in ((story.sold, 0), (story.wasted, -1), (story.last_figure, 0)):
            before = other.metrics[name] if other else None
            show_figure(model.metrics[name], best.metrics[name], before, solved.units, better)


def _show_holds(solved: Solved) -> None:
    model = solved.model
    holds = [
        f"“{lower_first(entry.label)}”" + (f" at {in_words(value, entry, solved.units)}" if entry.is_scalar else "")
        for name, value in solved.scenario.held.items()
        if (entry := model.decisions[name])
    ]
    free = solved.unheld
    cost = f" That costs {solved.profit(max(free.profit - solved.best.profit, 0))}." if free else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(plain(f"You are holding {listed(holds)}; the rest is optimised.{cost}"), icon=":material/lock:")
        release_button(solved.scenario)


def release_button(scenario: Scenario) -> None:
    st.button("Release held decisions", on_click=lambda: session.edit(scenario.model, held={}))
