"""What the classroom pages share: a choice of model that is kept in the address, and links to scenarios."""

from collections.abc import Mapping

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_core.pricing.scenario import Pricing
from perish_core.quantity import Quantity
from perish_core.scenario import Scenario
from perish_core.sharing.links import scenario_link
from perish_core.sharing.price_links import pricing_query
from perish_core.sharing.query import Pairs, Reading, entries, read_values, to_link, to_query
from perish_ui.runtime import address
from perish_ui.runtime.binding import bound
from perish_ui.widgets.toolbar import share_tool


def choose_model(labels: Mapping[str, str], label: str, tools: DeltaGenerator) -> str:
    page = st.session_state["page"]
    slot = f"{page}-model"
    kept = st.session_state.get(slot, next(iter(labels)))

    def read(pairs: Pairs) -> Reading[str]:
        problems: list[str] = []
        keys = {"model": Quantity(label, kind="choice", choices=labels)}
        return Reading(read_values(keys, entries(pairs, problems), problems).get("model", kept), tuple(problems))

    def choose(name: str) -> None:
        st.session_state[slot] = name
        address.mark_edited()

    name = st.session_state[slot] = address.opened(kept, read)
    query = to_query({"model": name})
    address.write(query)
    address.show_problems()
    with tools:
        share_tool(to_link(page, query, address.site()))
    widget = bound(f"{slot}-pills", name, choose)
    st.pills(label, list(labels), format_func=labels.__getitem__, required=True, label_visibility="collapsed", **widget)
    return name


def open_link(scenario: Scenario | Pricing, text: str) -> str:
    """In Markdown, which opens a new tab and leaves this page where it was."""
    link = to_link("prices", pricing_query(scenario)) if isinstance(scenario, Pricing) else scenario_link(scenario)
    return f"[{text}]({link.lstrip('/')})"
