"""The paper's own algorithm beside ours, and the second-order check of our optimum."""

from typing import Any

import streamlit as st

from perish_core.analysis.curvature import curvature
from perish_core.analysis.surface import scalar_decisions, scalar_plan
from perish_core.literature import paper_for
from perish_core.literature.paper import Iterations, Method, Paper
from perish_core.model import Model
from perish_core.quantity import Quantity
from perish_core.result import FrozenDict, Result
from perish_core.story import DataTable
from perish_core.units import MONEY, listed, number
from perish_ui.charts.surfaces import Marker, contour_figure, scales_of
from perish_ui.exports.document import Picture
from perish_ui.runtime import cache, session
from perish_ui.screens.model.pictures import marker
from perish_ui.screens.model.solved import Solved
from perish_ui.text import lower_first, plain
from perish_ui.widgets.answer import show_figure
from perish_ui.widgets.exhibits import show_exhibit


@cache.remembered(32)
def _run(method: Method[Any], model: Model) -> Iterations:
    return method.run(model)


def show_paper_method(solved: Solved) -> None:
    paper = paper_for(solved.model.name)
    methods = {method.label: method for method in paper.methods}
    label, widget = session.choice(f"method-{solved.model.name}", list(methods), next(iter(methods)))
    if len(methods) > 1:
        st.segmented_control("Method", list(methods), required=True, **widget)
    st.markdown(plain(f"{paper.citation}: {lower_first(label)}. {methods[label].description}"))
    wanted, widget = session.choice(f"run-{solved.model.name}", (False, True), False)
    st.toggle("Run it on this scenario", **widget)
    if wanted:
        with st.spinner("Running the paper's method…"):
            run = _run(methods[label], solved.model)
        _show_run(solved, run, solved.unheld or solved.best)
    _show_curvature(solved, paper)


def _show_run(solved: Solved, run: Iterations, best: Result) -> None:
    model, units = solved.model, solved.units
    if run.converged:
        st.success(plain(run.message), title="Converged", icon=":material/check:")
    else:
        st.warning(plain(run.message), title="Did not converge", icon=":material/warning:")
    if not run.steps:
        return
    profit, span = run.steps[-1].profit, model.profit_quantity.unit
    with st.container(horizontal=True, key="figures-method"):
        show_figure(Quantity("Its profit", span), profit, None, units)
        show_figure(Quantity("The optimum", span), best.profit, None, units)
        show_figure(Quantity("Gap", span), round(best.profit - profit, 2), None, units)
        show_figure(Quantity("Evaluations"), run.evaluations, None, units)

    axes, places = solved.story.axes, model.values | scalar_plan(model, best)
    plans = [places | dict(step.plan) for step in run.steps]
    path = [
        Marker(f"Step {k}: {units.money(step.profit)}", plan[axes[0]], plan[axes[1]], step.profit)
        for k, (step, plan) in enumerate(zip(run.steps, plans, strict=True), 1)
    ]
    surface = cache.profit_surface(model, best, axes, tuple(FrozenDict(step.plan) for step in run.steps))
    markers = [marker(solved, axes, "The optimum", best), Marker("Where it stops", path[-1].x, path[-1].y, profit)]
    caption = "The contours are drawn with the other decisions at their best, so the path is seen from above."
    show_exhibit(
        "path",
        Picture("Its path", caption, contour_figure(scales_of(model, surface), surface, markers, units, path)),
        units,
    )

    decisions = scalar_decisions(model)
    columns = [Quantity("Step"), *decisions.values(), model.profit_quantity, Quantity("Note")]
    rows = [[k, *map(step.plan.get, decisions), step.profit, step.note] for k, step in enumerate(run.steps, 1)]
    show_exhibit("steps", DataTable("Its iterations", "", columns, rows, exact=True), units)


def _show_curvature(solved: Solved, paper: Paper[Any]) -> None:
    model, units = solved.model, solved.units
    check = curvature(model, solved.best, solved.scenario.held)
    st.markdown("#### Second-order check at our optimum", anchors=False)

    def labels(names: tuple[str, ...]) -> list[str]:
        return [units.text(model.decisions[name].label) for name in names]

    if check.free:
        conclusion = (
            "All are negative, so profit falls in every direction: this is a strict peak."
            if check.is_peak
            else "Not all are clearly negative: profit is flat or has a kink here, so this test cannot confirm a peak."
        )
        eigenvalues = listed([number(value) for value in check.eigenvalues])
        st.markdown(f"Eigenvalues of the Hessian: {eigenvalues}. {conclusion}")
        columns = [Quantity("Second derivative"), *(Quantity(label, MONEY) for label in labels(check.free))]
        rows = [[label, *row] for label, row in zip(labels(check.free), check.hessian.tolist(), strict=True)]
        caption = "Each entry is multiplied by the values of its two decisions, so that their units cancel."
        show_exhibit("hessian", DataTable("", caption, columns, rows), units)
    if check.at_limit:
        names = listed([f"“{label}”" for label in labels(check.at_limit)])
        st.markdown(plain(f"At a limit, and so outside this test: {names}."))
    if not check.free and not check.at_limit:
        st.markdown("Every decision here is held or a whole number, so there is no curvature to check.")
    if paper.further_check:
        st.markdown(plain(paper.further_check(model, solved.best)))
