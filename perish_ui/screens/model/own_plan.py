"""Try your own plan: a slider for each decision, and the choice to hold it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_core.analysis.surface import scalar_decisions
from perish_core.quantity import InputError
from perish_core.result import Result
from perish_ui.runtime import session
from perish_ui.runtime.binding import bound
from perish_ui.screens.model.page_parts import PageParts
from perish_ui.screens.model.solved import Solved
from perish_ui.tables import plans_table
from perish_ui.text import plain, without_code
from perish_ui.widgets import inputs
from perish_ui.widgets.answer import show_warnings
from perish_ui.widgets.exhibits import show_small_table, show_table


def shortfall(solved: Solved, own: Result) -> str:
    """What the user's plan gives up against the best one with nothing held."""
    best = solved.unheld or solved.best
    gap = best.profit - own.profit
    earns = f"Your plan earns {solved.profit(own.profit)}"
    if gap > 1e-6 * abs(best.profit):
        return f"{earns}. This leaves {solved.profit(gap)} on the table."
    if gap < -1e-4 * abs(best.profit):
        return f"{earns}. That is more than the advice, by chance or by going past one of your limits."
    return f"{earns}, as much as the best plan."


def show_own_plan(parts: PageParts) -> None:
    """The numbers follow the answer, and are a part. The rest depends on the user's plan and holds alone."""
    scenario = parts.solved.scenario
    untouched = not (scenario.plan or scenario.held)
    left, right = st.columns(2, gap="large")
    with left.container(key="own-plan"):
        places = {name: _place_decision(parts, name) for name in scalar_decisions(parts.solved.model)}
        start_again = partial(session.edit, scenario.model, plan={}, held={})
        st.button("Back to the best plan", disabled=untouched, on_click=start_again)
    with right:
        if untouched:
            st.info("Move a slider to see what another plan earns. Hold a decision to have the others optimised.")
        parts.add(partial(_show_numbers, places))


def _place_decision(parts: PageParts, name: str) -> DeltaGenerator:
    """Returns the place for the decision's box and slider, which is above the choice to hold it."""

    def hold(wanted: bool) -> None:
        _hold(parts.solved, name, parts.solved.own_plan[name], wanted)

    place, is_held = st.container(), name in parts.solved.scenario.held
    st.checkbox("Hold this, and optimise the rest", **bound(f"hold-{_key(parts.solved, name)}", is_held, hold))
    return place


def _show_numbers(places: Mapping[str, DeltaGenerator], solved: Solved) -> None:
    for name, place in places.items():
        with place:
            _decision_input(solved, name)
    own = solved.own_result()
    if isinstance(own, Result):
        st.info(plain(shortfall(solved, own)))
        show_warnings(own.warnings, solved.units)
    elif isinstance(own, InputError):
        st.error(plain(without_code(own)))
    elif solved.scenario.held:
        st.info(plain(shortfall(solved, solved.best)))
    plans = solved.plans()
    table = plans_table(solved.model, plans, solved.units)
    if len(plans) > 1:
        show_table("plans", table, solved.units)
    else:
        show_small_table(table, solved.units)  # the page's own downloads have the best plan


def _key(solved: Solved, name: str) -> str:
    return f"{solved.model.name}-plan-{name}"


def _decision_input(solved: Solved, name: str) -> None:
    quantity = replace(solved.model.decisions[name], optional=False)
    view, move = solved.model.view_range(name, solved.unheld or solved.best), partial(_move, solved, name)
    inputs.number_input(_key(solved, name), quantity, solved.own_plan[name], solved.units, move, view)


def _move(solved: Solved, name: str, value: Any) -> None:
    scenario = session.scenario_of(type(solved.model))
    if name in scenario.held:
        _hold(solved, name, value, wanted=True)
    else:
        session.edit(scenario.model, plan={**solved.own_plan, **scenario.plan, name: value})


def _hold(solved: Solved, name: str, value: Any, wanted: bool) -> None:
    """The user's own plan gives way, so that the other sliders show what is best around the held decisions."""
    scenario = session.scenario_of(type(solved.model))
    held = {other: kept for other, kept in scenario.held.items() if other != name}
    session.edit(scenario.model, held=held | {name: value} if wanted else held, plan={})
