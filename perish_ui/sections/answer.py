"""The answer in a sentence, and its figures against the obvious alternative."""

from collections.abc import Sequence

import streamlit as st

from perish_core.quantity import Quantity
from perish_core.scenario import Scenario
from perish_core.units import MONEY, SHARE, Units, number
from perish_ui import session
from perish_ui.solved import Solved
from perish_ui.text import in_words, listed, lower_first, plain, plain_label


def show_answer(solved: Solved) -> None:
    story = solved.story
    show_sentence(solved.scenario.title, solved.advice)
    _show_figures(solved)
    changes = ""
    if other := solved.alternative:
        changes = f"Changes are against {story.alternative_label}, which earns {solved.profit(other.profit)}."
        if story.verdict:
            st.markdown(plain(story.verdict(solved.model, solved.best, other, solved.units)))
    if solved.scenario.held:
        _show_holds(solved)
    show_warnings(solved.best.warnings, solved.units)
    st.caption(plain(solved.units.text(f"{changes} {story.caveat}".strip())))


def show_sentence(subject: str, sentence: str) -> None:
    with st.container(key="answer", gap=None):
        st.caption(plain(subject))
        st.markdown(plain(sentence))


def show_warnings(warnings: Sequence[str], units: Units) -> None:
    for warning in warnings:
        st.warning(plain(units.text(warning)), icon=":material/warning:")


def show_figure(quantity: Quantity, value: float, other: float | None, units: Units, better: int = 1) -> None:
    """One figure and its change from `other`. `better` is 1 if more is good, −1 if less is, 0 if neither."""
    span = "" if quantity.unit == SHARE else units.text(quantity.unit.removeprefix(MONEY).strip())
    label = f"{quantity.label}{', ' if span.startswith('units') else ' '}{span}".strip()
    change = None if other is None else _change(quantity, value, other, units)
    st.metric(
        plain_label(label),
        plain_label(units.amount(value, quantity.unit)),
        plain_label(change).removeprefix("\\") if change else None if other is None else "no change",
        delta_color=("off", "normal", "inverse")[better if change else 0],
        delta_arrow="auto" if change else "off",
        help=plain(units.text(quantity.help)) or None,
        border=True,
    )


def _change(quantity: Quantity, value: float, other: float, units: Units) -> str | None:
    """Signed with an ASCII minus, which is what Streamlit reads the arrow's direction from."""
    size = abs(value - other)
    text = f"{number(round(100 * size, 1), 2)} points" if quantity.unit == SHARE else units.amount(size, quantity.unit)
    if size <= 1e-7 * abs(value) or not any(digit in text for digit in "123456789"):
        return None
    return f"{'+' if value > other else '-'}{text}"


def _show_figures(solved: Solved) -> None:
    model, story, best, other = solved.model, solved.story, solved.best, solved.alternative
    with st.container(horizontal=True, key="figures"):
        show_figure(model.profit_quantity, best.profit, other.profit if other else None, solved.units)
        for name, better in ((story.sold, 0), (story.wasted, -1), ("margin", 0)):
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
