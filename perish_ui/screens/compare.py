"""Pinned scenarios of one model, side by side."""

from dataclasses import replace
from functools import partial

import streamlit as st

from perish_core.analysis.comparison import differing_parameters, profit_curve, profit_if_wrong, total_stock
from perish_core.quantity import InputError, Quantity
from perish_core.registry import STORIES
from perish_core.scenario import Scenario
from perish_core.sharing.links import MAX_COMPARED, comparison_query, read_comparison, scenario_query
from perish_core.sharing.query import to_link
from perish_core.story import Amount, Chart, DataTable, Series
from perish_core.units import listed
from perish_ui.exports.document import Document
from perish_ui.runtime import address, cache
from perish_ui.runtime.binding import bound
from perish_ui.runtime.progress import Budget
from perish_ui.screens.home import show_questions
from perish_ui.screens.model.own_plan import shortfall
from perish_ui.screens.model.solved import Solved
from perish_ui.screens.pins import pinned, remember_pins, set_pinned
from perish_ui.shell import enter_page, page_file
from perish_ui.tables import inputs_table, plans_table
from perish_ui.text import heading, lower_first, plain, without_code
from perish_ui.widgets.answer import show_sentence, show_warnings
from perish_ui.widgets.exhibits import show_exhibit, show_exhibits
from perish_ui.widgets.toolbar import download_buttons, page_header, share_tool, tool

Compared = dict[str, Solved]  # by a name that is unique in the comparison
_SHOWN = "compared"


def show_comparison() -> None:
    enter_page()
    # What is on show is kept apart from the pins, so that opening a link or going Back never replaces those.
    kept = _last_pinned() if address.arriving() else st.session_state.get(_SHOWN, ())
    scenarios = st.session_state[_SHOWN] = address.opened(kept, read_comparison)
    address.write(comparison_query(scenarios))
    tools = page_header("Compare", "Which scenario does best, and what if you plan for the wrong one?")
    address.show_problems()
    if scenarios:
        pinned().setdefault(scenarios[0].model.name, scenarios)
    with st.container():
        remember_pins(restored=lambda: st.session_state.update({_SHOWN: st.session_state[_SHOWN] or _last_pinned()}))
    if not scenarios:
        _show_empty()
        return
    _model_picker(scenarios[0].model.name)
    top = st.container()
    compared = _show_cards(scenarios)
    link = to_link("compare", comparison_query(scenarios), address.site())
    with tools:
        share_tool(link)
    if not compared:
        return
    document = _document(compared, link)
    with tools:
        tool("Download", "download", partial(download_buttons, "comparison", lambda: document))
    with top:
        show_sentence(document.subject, document.answer)
        show_warnings(document.notes, document.units)
    for position, table in enumerate(exhibit for exhibit in document.exhibits if isinstance(exhibit, DataTable)):
        show_exhibit(f"compare-{position}", table, document.units)
    show_exhibits("overlay", [exhibit for exhibit in document.exhibits if isinstance(exhibit, Chart)], document.units)


def _last_pinned() -> tuple[Scenario, ...]:
    return next(reversed(pinned().values()), ())


def _show(scenarios: tuple[Scenario, ...]) -> None:
    st.session_state[_SHOWN] = scenarios
    address.mark_edited()


def _show_empty() -> None:
    st.info(f"Nothing is pinned yet. Open a question, press Compare, and pin up to {MAX_COMPARED} scenarios.")
    st.caption("Price lists are pinned and compared on My prices itself.")
    show_questions()


def _model_picker(current: str) -> None:
    def bring_forward(name: str) -> None:
        _show(pinned()[name])

    names = [name for name in STORIES if name in pinned()]
    if len(names) > 1:
        widget = bound("compared-model", current, bring_forward)
        st.pills("Pinned for", names, format_func=lambda name: STORIES[name].title, required=True, **widget)


def _show_cards(scenarios: tuple[Scenario, ...]) -> Compared:
    def remove(position: int) -> None:
        name = scenarios[0].model.name
        pins = list(pinned().get(name, ()))
        if scenarios[position] in pins:
            pins.remove(scenarios[position])
        set_pinned(name, tuple(pins))
        _show(scenarios[:position] + scenarios[position + 1 :] or _last_pinned())

    compared: Compared = {}
    budget = Budget()
    with st.container(horizontal=True, key="cards-compared"):
        for position, scenario in enumerate(scenarios):
            name = scenario.name or f"Scenario {position + 1}"
            while name in compared:
                name += f" ({position + 1})"
            with st.container(border=True, height="stretch"):
                st.markdown(f"#### {plain(name)}", anchors=False)
                if not budget.allows(str(position)):
                    continue
                try:
                    with st.spinner("Working out the best plan…"):
                        compared[name], advice = _with_its_plan(Solved.of(scenario))
                    st.markdown(plain(advice))
                    show_warnings(compared[name].best.warnings, scenario.units)
                except InputError as error:
                    st.error(plain(without_code(error)))
                with st.container(horizontal=True, vertical_alignment="center"):
                    page, query = page_file(scenario.model.name), scenario_query(scenario)
                    st.page_link(page, label="Open", icon=":material/edit:", query_params=query)
                    # A second click that is already on its way finds no button with this key.
                    key = f"remove-{position}-of-{len(scenarios)}"
                    st.button(
                        "Remove", key=key, type="tertiary", icon=":material/close:", on_click=partial(remove, position)
                    )
    return compared


def _with_its_plan(solved: Solved) -> tuple[Solved, str]:
    """The user's own plan stands in for the best, if they have one. Raises InputError if it is not allowed."""
    own = solved.own_result()
    if isinstance(own, InputError):
        raise own
    if own is None:
        return solved, solved.advice
    decisions = [
        f"{lower_first(entry.label)} {solved.units.show(own.decision[name], entry.unit)}"
        for name, entry in solved.model.decisions.items()
        if entry.is_scalar and own.decision.get(name) is not None
    ]
    return replace(solved, best=own), solved.units.text(f"Your own plan: {listed(decisions)}. ") + shortfall(
        solved, own
    )


def _document(compared: Compared, link: str) -> Document:
    first = next(iter(compared.values()))
    models = {name: each.model for name, each in compared.items()}
    changed = differing_parameters(list(models.values()))
    differing = inputs_table(models, first.units, changed)
    rows = [*differing.rows, *_differing_plans(compared)]
    exhibits: list[DataTable | Chart] = [replace(differing, title="Inputs that differ", rows=rows)] if rows else []
    exhibits.append(plans_table(first.model, {name: each.best for name, each in compared.items()}, first.units))
    if len(compared) > 1:
        exhibits.append(_if_wrong(compared))
    notes = list(dict.fromkeys(filter(None, (first.story.caution(model, changed) for model in models.values()))))
    if len({each.units for each in compared.values()}) > 1:
        notes.append("Nothing is converted: the tables and charts name every number in the first scenario's units.")
    return Document(
        "Comparison",
        first.story.title,
        _conclusion(compared),
        notes,
        [*exhibits, *_overlays(compared)],
        first.units,
        link,
    )


def _differing_plans(compared: Compared) -> list[list[str | Amount]]:
    first = next(iter(compared.values()))
    plans = ["your own" if each.scenario.plan else "the best" for each in compared.values()]
    rows: list[list[str | Amount]] = [["Plan", *plans]] if "your own" in plans else []
    for name, quantity in first.model.decisions.items():
        held = [each.scenario.held.get(name) for each in compared.values()]
        if len(set(held)) > 1:
            cells = ("optimised" if value is None else Amount(value, quantity) for value in held)
            rows.append([f"Held: {lower_first(heading(quantity, first.units))}", *cells])
    return rows


def _conclusion(compared: Compared) -> str:
    if len({each.units for each in compared.values()}) > 1:
        return "These scenarios use different currencies or time units, so their profits cannot be ranked."
    (name, top), *others = sorted(compared.items(), key=lambda item: -item[1].best.profit)
    if not others:
        return f"“{name}” earns {top.profit(top.best.profit)}. Pin another scenario to compare it with."
    second_name, second = others[0]
    lead = top.best.profit - second.best.profit
    if lead <= 1e-9 * abs(top.best.profit):
        return f"“{name}” and “{second_name}” earn the same: {top.profit(top.best.profit)}."
    return f"“{name}” earns the most: {top.profit(top.best.profit)}, {top.units.money(lead)} more than “{second_name}”."


def _if_wrong(compared: Compared) -> DataTable:
    def cell(plan: Solved, truth: Solved) -> Amount | str:
        profit = _profit_if_wrong(plan.best, truth.model)
        return "not possible" if profit is None else Amount(profit, truth.model.profit_quantity)

    first = next(iter(compared.values()))
    rows = [[name, *(cell(plan, truth) for truth in compared.values())] for name, plan in compared.items()]
    columns = [Quantity("Plan made for"), *(Quantity(f"If “{name}” is true") for name in compared)]
    caption = (
        f"Profit in {first.model.profit_quantity.unit}. Read along a row: one that stays high is a safe plan. "
        "A plan is not possible where it breaks that scenario's limits."
    )
    return DataTable("What if another turns out true?", caption, columns, rows)


_profit_if_wrong = cache.remembered(128)(profit_if_wrong)


def _overlays(compared: Compared) -> list[Chart]:
    first = next(iter(compared.values()))
    model, decision = first.model, first.story.axes[0]
    ends = [end for each in compared.values() for end in each.model.view_range(decision, each.best)]
    curves = [
        Series(name, *profit_curve(each.model, each.best, decision, (min(ends), max(ends))))
        for name, each in compared.items()
    ]
    stocks = {name: each.stock for name, each in compared.items()}
    chart = next(iter(stocks.values()))
    quantity = model.decisions[decision]
    return [
        Chart(
            f"Profit by {quantity.label.lower()}",
            "The other decisions stay as in each scenario's plan.",
            quantity,
            model.profit_quantity,
            curves,
        ),
        Chart(
            "Stock over time",
            "All stock together, under each scenario's plan.",
            chart.x,
            chart.y,
            [total_stock(name, each) for name, each in stocks.items()],
        ),
    ]
