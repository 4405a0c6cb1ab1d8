"""What if…: sliders that leave today and the shoppers as they are, and the three weeks side by side."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from perish_core.planning.advice import Advice
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.story import DataTable
from perish_ui.screens.product import state, what_if_words, wording
from perish_ui.screens.product.onward import show_prices_link
from perish_ui.text import plain, without_code
from perish_ui.widgets import inputs
from perish_ui.widgets.answer import show_warnings
from perish_ui.widgets.exhibits import show_grid

_REACH = 0.3  # of a price or a cost, either way


def show_what_if(advice: Advice, changes: Mapping[str, Any]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("### What if…", anchors=False, width="stretch")
        st.button("Reset", key="reset-what-if", on_click=state.clear_what_if, disabled=not changes)
    sliders, answer = st.columns([2, 3], gap="large")
    with sliders, st.container(key="what-if", gap="xsmall"):
        _show_sliders(advice, changes)
    with answer:
        with st.container(key="what-if-answer"):
            changed = _show_sentence(advice, changes)
        table = side_by_side(advice, changed)
        rows = [[plain(str(cell)) for cell in row] for row in table.rows]
        show_grid("weeks", [each.label for each in table.columns], rows, [True, *[False] * (len(table.columns) - 1)])
        if changed:
            st.markdown(plain(plan_after(changed)))
            show_warnings([each for each in changed.warnings if each not in advice.warnings], advice.product.units)
        show_prices_link(advice)


def tried(advice: Advice, changes: Mapping[str, Any]) -> Advice | None:
    """None if nothing differs from today. Raises InputError for changes that are impossible together."""
    changed = advice.what_if(**changes)
    return changed if changed.changes else None


def side_by_side(advice: Advice, changed: Advice | None) -> DataTable:
    weeks = {"Today": advice.today, "Best plan now": advice.plan, "What if": changed.plan if changed else None}
    return wording.weeks_table(weeks, advice.product.units)


def plan_after(changed: Advice) -> str:
    return f"The plan would then be: {changed.instructions.headline}"


def _show_sentence(advice: Advice, changes: Mapping[str, Any]) -> Advice | None:
    try:
        changed = tried(advice, changes)
    except InputError as error:
        st.error(plain(without_code(error)))
        return None
    if changed:
        st.markdown(f"**{plain(what_if_words.sentence(advice, changed))}**")
    else:
        st.markdown("Move a slider to see what a change is worth. Today and your shoppers stay as they are.")
    return changed


def _show_sliders(advice: Advice, changes: Mapping[str, Any]) -> None:
    product = advice.product
    now = product.values | {"delivery_days": product.deliveries}
    now["service_target"] = product.service_target or min(round(advice.plan.served, 2), 0.99)
    views = {
        "price": (product.price * (1 - _REACH), product.price * (1 + _REACH)),
        "unit_cost": (product.unit_cost * (1 - _REACH), product.unit_cost * (1 + _REACH)),
        "shelf_life": (1, min(max(2 * product.shelf_life, 7), Product.parameters["shelf_life"].high)),
        "case_size": (1, min(max(2 * product.case_size, 12), Product.parameters["case_size"].high)),
        "service_target": (0.7, 0.99),
    }

    def move(name: str, value: Any) -> None:
        state.set_value(state.WHAT_IF + name, None if value == now[name] else value)

    for name in state.LEVERS:
        quantity = replace(Product.parameters[name], help="", step=0.01 if name == "service_target" else None)
        arguments = f"if-{name}", quantity, changes.get(name, now[name]), product.units, partial(move, name)
        if name in views:
            inputs.number_input(*arguments, view=views[name])
        else:
            inputs.quantity_input(*arguments)
