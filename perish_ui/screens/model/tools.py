"""A model page's tools: share the link, download the answer, pin the scenario for comparison."""

from dataclasses import replace
from functools import partial
from itertools import count

import streamlit as st

from perish_core.quantity import InputError
from perish_core.scenario import LABELS, Scenario
from perish_core.sharing.links import MAX_COMPARED, comparison_query, scenario_link, scenario_query
from perish_core.sharing.scenario_file import MAX_BYTES, dump_scenario, load_scenario
from perish_core.story import Tab
from perish_ui.charts.surfaces import contour_figure, scales_of
from perish_ui.exports.document import Document, Picture, file_name
from perish_ui.runtime import address, cache, session
from perish_ui.screens.model.explanation import money_picture
from perish_ui.screens.model.pictures import best_marker
from perish_ui.screens.model.solved import Solved
from perish_ui.screens.pins import pinned, pinned_as, remember_pins, set_pinned
from perish_ui.shell import page_file
from perish_ui.tables import inputs_table, money_table, plans_table, tornado_table
from perish_ui.text import plain
from perish_ui.widgets.printing import print_button
from perish_ui.widgets.toolbar import download, download_buttons, share_tool, tool


def show_tools(scenario: Scenario, solved: Solved | None) -> None:
    link = scenario_link(scenario, address.site())
    share_tool(link)
    tool("Download", "download", partial(_files, scenario, solved, link))
    if solved:
        if not tool("Compare", "push_pin", partial(_pins, scenario)) and pinned():
            with st.sidebar:  # the panel may have been closed before its last pin reached the browser
                remember_pins(quietly=True)
        if sheet := solved.story.sheet:
            subject = scenario.title if scenario.name else ""
            print_button("model", "Print", lambda: replace(solved.told(sheet), subject=subject), solved.units, link)


def scenario_document(solved: Solved, link: str) -> Document:
    model, best, story, units = solved.model, solved.best, solved.story, solved.units
    results = solved.plans()
    if other := solved.alternative:
        results[story.alternative_label.capitalize()] = other
    held = [f"Held by you, not optimised: {model.decisions[name].label.lower()}." for name in solved.scenario.held]
    surface = cache.profit_surface(model, best, story.axes, ())
    contour = contour_figure(scales_of(model, surface), surface, [best_marker(solved, story.axes)], units)
    exhibits = [
        plans_table(model, results, units),
        *(solved.told(story.pictures) if story.pictures else ()),
        *(exhibit for tab in story.tabs if isinstance(tab, Tab) for exhibit in solved.told_in_tab(tab.exhibits)),
        Picture("Profit surface", "Other decisions stay at their best.", contour),
        solved.stock,
        *cache.details(model, best, units),
        money_picture(solved),
        money_table(model, best),
        tornado_table(model, cache.tornado(model, solved.scenario.held), units),
        inputs_table({"Value": model}, units),
    ]
    notes = [*solved.remarks, *held, *solved.warnings, story.caveat, f"Source: {story.source}"]
    return Document(story.title, solved.scenario.title, solved.advice, notes, exhibits, units, link)


def _files(scenario: Scenario, solved: Solved | None, link: str) -> None:
    if solved:
        name = scenario.name or solved.story.title
        download_buttons(name, partial(scenario_document, solved, link))
        download("Scenario file (JSON)", partial(dump_scenario, scenario), file_name(name, "json"), "application/json")
    # A new key empties the uploader, so that the same file can be opened again later.
    key = f"scenario-file-{st.session_state.setdefault('files_opened', 0)}"
    upload = st.file_uploader("Open a scenario file", key=key, max_upload_size=MAX_BYTES // 10**6)
    if upload is None:
        return
    try:
        opened = load_scenario(upload.getvalue())
    except InputError as error:
        st.error(plain(f"{error} Your scenario is unchanged."))
        return
    st.session_state["files_opened"] += 1
    session.load(opened)
    if opened.model is scenario.model:
        st.rerun()
    st.switch_page(page_file(opened.model.name), query_params=scenario_query(opened))


def _pins(scenario: Scenario) -> None:
    model_name = scenario.model.name
    pins = pinned().get(model_name, ())
    taken = {each.name for each in pins}
    placeholder = next(name for number in count(len(pins) + 1) if (name := f"Scenario {number}") not in taken)

    def pin() -> None:
        """A scenario is pinned once, however often the button is pressed. Another name renames its pin."""
        typed = "".join(letter if letter.isprintable() else " " for letter in st.session_state["pin-name"])
        name, current = " ".join(typed.split()), session.scenario_of(scenario.model)
        earlier, twin = pinned().get(model_name, ()), pinned_as(current)
        if twin is None:
            set_pinned(model_name, (*earlier, replace(current, name=name or placeholder)))
        elif name:
            set_pinned(model_name, tuple(replace(each, name=name) if each is twin else each for each in earlier))

    twin, is_full = pinned_as(scenario), len(pins) >= MAX_COMPARED
    with st.form("pin", border=False, clear_on_submit=True):
        hint, longest = twin.name if twin else placeholder, LABELS["name"].max_length
        st.text_input("Name this scenario", key="pin-name", max_chars=longest, placeholder=hint)
        label = "Rename its pin" if twin else "Pin it, with your own plan" if scenario.plan else "Pin it"
        st.form_submit_button(label, key="pin-it", on_click=pin, type="primary", disabled=is_full and not twin)
    if pins:
        st.markdown("\n".join(f"- {plain(each.name)}" for each in pins))
        label = f"See {len(pins)} pinned side by side"
        st.page_link(page_file("compare"), label=label, icon=":material/compare:", query_params=comparison_query(pins))
    if is_full:
        st.caption("That is the most: remove one on the Compare page.")
    else:
        st.caption("Pinned. Change something, and pin again." if twin else "Pin, change something, and pin again.")
    remember_pins()
