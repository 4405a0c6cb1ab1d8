"""What happens if things change: a tornado, a sweep of one input, and a map of two."""

import numpy as np
import streamlit as st

from perish_core.analysis.sensitivity import profits_of, variable_parameters
from perish_core.analysis.surface import scalar_decisions
from perish_core.quantity import Quantity
from perish_core.story import Chart, DataTable, Series
from perish_ui.charts.bars import tornado_figure
from perish_ui.charts.plot import plot
from perish_ui.charts.series import chart_figure
from perish_ui.charts.surfaces import Marker, contour_figure, scales_of
from perish_ui.exports.document import Picture
from perish_ui.runtime import cache
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.model.pictures import pick
from perish_ui.screens.model.solved import Solved
from perish_ui.tables import tornado_table
from perish_ui.text import plain
from perish_ui.widgets.exhibits import csv_button, show_exhibit


def show_sensitivity(solved: Solved) -> None:
    variable = variable_parameters(solved.model)
    if caution := solved.story.caution(solved.model, variable):
        st.info(plain(caution))
    ranked = [name for name in _show_tornado(solved) if name in variable] + list(variable)
    _show_sweep(solved, variable, ranked[0])
    _show_map(solved, variable, ranked)


def _show_tornado(solved: Solved) -> list[str]:
    """Returns the parameters, the most telling first."""
    with progress_bar("Moving each input in turn…") as progress:
        swings = cache.tornado(solved.model, solved.scenario.held, progress=progress)
    caption = (
        "Each input is moved down and up by a fifth, and the plan is optimised afresh. Get the top ones right first. "
        "Inputs that are zero or unset are left out."
    )
    figure = tornado_figure(solved.model, solved.best, swings, solved.units)
    show_exhibit("tornado", Picture("Which inputs matter most?", caption, figure), solved.units)
    csv_button("tornado", tornado_table(solved.model, swings, solved.units), solved.units)
    return [swing.name for swing in swings]


def _show_sweep(solved: Solved, variable: dict[str, Quantity], default: str) -> None:
    model, units = solved.model, solved.units
    st.markdown("#### How does the advice move with one input?", anchors=False)
    name = pick(solved, "Input to vary", variable, default)
    with progress_bar("Solving along the way…") as progress:
        values, results = cache.sweep(
            model, solved.scenario.held, name, 9 if solved.story.slow else 41, progress=progress
        )
    curves = [(model.profit_quantity, profits_of(results))] + [
        (quantity, np.array([result.decision.get(decision, np.nan) if result else np.nan for result in results]))
        for decision, quantity in scalar_decisions(model).items()
    ]
    columns = st.columns(2, gap="medium")
    for position, (quantity, curve) in enumerate(curves):
        series, now = [Series(quantity.label, values, curve)], [("Now", getattr(model, name))]
        chart = Chart("", "", variable[name], quantity, series, now)
        with columns[position % 2]:
            plot(f"sweep-{position}", chart_figure(chart, units, height=280), f"{quantity.label} as the input varies")
    near_ties = " Plans that earn almost the same can swap places, so a curve may zigzag." * solved.story.slow
    st.caption(f"The best plan and its profit at each value. A gap is a value that has no answer.{near_ties}")
    rows = np.column_stack([values, *(curve for _, curve in curves)]).tolist()
    csv_button("sweep", DataTable("Sweep", "", [variable[name], *(quantity for quantity, _ in curves)], rows), units)


def _show_map(solved: Solved, variable: dict[str, Quantity], ranked: list[str]) -> None:
    model, held, slow = solved.model, solved.scenario.held, solved.story.slow
    st.markdown("#### What if two inputs change together?", anchors=False)
    with st.container(horizontal=True):
        first = pick(solved, "First input", variable, ranked[0])
        others = {name: quantity for name, quantity in variable.items() if name != first}
        names = first, pick(solved, "Second input", others, next(name for name in ranked if name != first))
    if slow and st.session_state.get("map-asked") != (model, held, names):
        asked = {"map-asked": (model, held, names)}
        st.button("Draw the map", on_click=lambda: st.session_state.update(asked))
        st.caption("Every point is a new simulation, so this takes a little while.")
        return
    with progress_bar("Solving every pair…") as progress:
        surface = cache.profit_map(model, held, names, 7 if slow else 21, progress=progress)
    now = Marker("Now", getattr(model, names[0]), getattr(model, names[1]), solved.best.profit)
    figure = contour_figure(scales_of(model, surface), surface, [now], solved.units)
    show_exhibit("map", Picture("", "The profit of the best plan for each pair of values.", figure), solved.units)
    rows = np.column_stack([grid.ravel() for grid in (*np.meshgrid(surface.x, surface.y), surface.profit)]).tolist()
    csv_button(
        "map", DataTable("Map", "", [*(variable[name] for name in names), model.profit_quantity], rows), solved.units
    )
