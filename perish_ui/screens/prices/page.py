"""My prices, top to bottom."""

import streamlit as st

from perish_core.pricing.scenario import VIEWS
from perish_core.sharing.price_links import pricing_query
from perish_ui.runtime import address
from perish_ui.runtime.binding import bound
from perish_ui.screens.prices import state
from perish_ui.screens.prices.from_sales import take_list_if_asked
from perish_ui.screens.prices.list_form import show_list_form
from perish_ui.screens.prices.list_table import keep_list_edits
from perish_ui.screens.prices.offer_view import show_offer
from perish_ui.screens.prices.trial_view import show_trial
from perish_ui.screens.prices.typing_table import keep_typed_figures
from perish_ui.screens.sales.shops import remember_shops
from perish_ui.shell import enter_page
from perish_ui.widgets.toolbar import page_header

_LEVERS_WIDTH = 328  # as in prices.css


def show_prices() -> None:
    enter_page()
    keep_list_edits()
    keep_typed_figures()
    state.opened()
    tools = page_header("My prices", "What would new prices, or next week's offer, do to your profit?")
    with st.container():
        address.show_problems()
        take_list_if_asked()
    pricing = state.current()
    with st.container(horizontal=True, key="prices-top"):
        widget = bound("prices-view", pricing.view, lambda view: state.edit(view=view))
        label = "What to plan"
        st.segmented_control(
            label,
            list(VIEWS),
            format_func=VIEWS.__getitem__,
            required=True,
            label_visibility="collapsed",
            width=_LEVERS_WIDTH,
            **widget,
        )
        show_list_form()
    (show_offer if pricing.view == "offer" else show_trial)(tools)
    state.remember_own_list()
    remember_shops(quietly=True)
    address.write(pricing_query(state.current()))
