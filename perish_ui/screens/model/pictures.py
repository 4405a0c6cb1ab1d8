"""The two pictures under the answer: the profit surface and stock over time."""

from collections.abc import Mapping
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_core.analysis.surface import Surface, axis_choices, open_decisions, scalar_plan
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.units import SHARE
from perish_ui.charts.plot import plot, webgl_works
from perish_ui.charts.series import chart_figure
from perish_ui.charts.surfaces import Marker, contour_figure, scales_of, surface_figure
from perish_ui.exports.document import Picture
from perish_ui.runtime import cache, session
from perish_ui.screens.model.own_plan import shortfall
from perish_ui.screens.model.page_parts import PageParts
from perish_ui.screens.model.solved import Solved
from perish_ui.text import plain
from perish_ui.widgets.exhibits import show_chart, titled

_VIEWS = ("3D", "Contour")
_HINT = "Click a point to try that plan. Other decisions stay at their best; a gap is a plan that is not allowed."


def show_pictures(solved: Solved, parts: PageParts | None = None) -> None:
    parts = parts or PageParts(solved.scenario, solved)
    with st.container(key="pictures"):
        left, right = st.columns(2, gap="medium")
    with right, titled(solved.stock, solved.units):  # first, for the browser to draw while the surface is computed
        parts.add(_show_stock)
    with left:
        place, axes, wants_3d = _surface_controls(solved)
    with place:
        parts.add(partial(_show_surface, axes, wants_3d))


def _show_stock(solved: Solved) -> None:
    chart = solved.stock
    show_chart("stock", Picture(chart.title, chart.caption, chart_figure(chart, solved.units, 420)), solved.units)


def pick(solved: Solved, label: str, quantities: Mapping[str, Quantity], default: str) -> str:
    """A select box over quantities, which falls back to the first when the default is not on offer."""
    names = list(quantities)
    key = f"pick-{solved.model.name}-{label}".replace(" ", "-")
    name, widget = session.choice(key, names, default if default in names else names[0])
    st.selectbox(label, names, format_func=lambda each: solved.units.text(quantities[each].label), **widget)
    return name


def best_marker(solved: Solved, axes: tuple[str, str]) -> Marker:
    return marker(solved, axes, "Best with your holds" if solved.scenario.held else "Best plan", solved.best)


def marker(solved: Solved, axes: tuple[str, str], name: str, result: Result) -> Marker:
    places = solved.model.values | scalar_plan(solved.model, solved.best) | dict(result.decision)
    return Marker(name, places[axes[0]], places[axes[1]], result.profit)


def _surface_controls(solved: Solved) -> tuple[DeltaGenerator, tuple[str, str], bool]:
    """Returns the place for the surface, its axes, and whether it is wanted in 3D."""
    model = solved.model
    with st.container(horizontal=True, vertical_alignment="top", key="surface-title"):
        st.markdown("#### Profit surface", anchors=False, width="stretch")
        wants_3d = choose_view() == "3D"
    place = st.container()
    if not solved.scenario.plan:
        st.caption(_HINT)
    with st.container(horizontal=True):
        across = pick(solved, "Across", open_decisions(model), solved.story.axes[0])
        others = {name: entry for name, entry in axis_choices(model).items() if name != across}
        axes = across, pick(solved, "Against", others, solved.story.axes[1])
    return place, axes, wants_3d


def _show_surface(axes: tuple[str, str], wants_3d: bool, solved: Solved) -> None:
    model, own = solved.model, solved.own_result()
    markers = [best_marker(solved, axes)]
    if isinstance(own, Result):
        markers.append(marker(solved, axes, "Your plan", own))
    surface = cache.profit_surface(model, solved.best, axes, _beyond_view(solved, axes))
    in_3d = wants_3d and min(surface.profit.shape) > 1
    figure = (surface_figure if in_3d else contour_figure)(scales_of(model, surface), surface, markers, solved.units)
    description = "Profit surface. The left and right arrow keys turn it." if in_3d else "Profit surface"
    plot(f"surface-{in_3d}", figure, description, partial(_try_point, solved, surface))
    if solved.scenario.plan:
        st.caption(plain(shortfall(solved, own)) if isinstance(own, Result) else _HINT)


def choose_view() -> str:
    if not webgl_works():
        st.caption("The 3D view needs WebGL, which is not working here.", width="content")
        return "Contour"
    view, widget = session.choice("surface-view", _VIEWS, _VIEWS[0])
    st.segmented_control("View", _VIEWS, required=True, label_visibility="collapsed", **widget)
    return view


def _beyond_view(solved: Solved, axes: tuple[str, str]) -> tuple[Mapping[str, float], ...]:
    """The user's plan if the axes have to stretch for it. Otherwise the cached surface serves."""
    own = solved.own_plan
    views = {name: solved.model.view_range(name, solved.best) for name in axes if name in solved.scenario.plan}
    return () if all(low <= own[name] <= high for name, (low, high) in views.items()) else (own,)


def _try_point(solved: Solved, surface: Surface, x: float, y: float) -> None:
    model, plan = solved.model, scalar_plan(solved.model, solved.best)
    for name, grid, place in zip(surface.names, (surface.x, surface.y), (x, y), strict=True):
        if quantity := model.decisions.get(name):
            nearest = grid[abs(grid - place / (100 if quantity.unit == SHARE else 1)).argmin()]
            plan[name] = quantity.parse(name, nearest)
    session.edit(type(model), plan=plan)
