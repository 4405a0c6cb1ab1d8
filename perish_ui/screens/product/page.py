"""My product: today's facts in; a rule, its gain and the what-ifs out."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from perish_core.planning.advice import Advice, advise
from perish_core.quantity import InputError
from perish_core.sharing.links import product_query
from perish_core.sharing.query import to_link
from perish_ui.runtime import address
from perish_ui.screens.product import state
from perish_ui.screens.product.answer import show_answer
from perish_ui.screens.product.document import advice_document, staff_sheet
from perish_ui.screens.product.form import show_facts
from perish_ui.screens.product.more_inputs import show_more_inputs
from perish_ui.screens.product.onward import show_model_links
from perish_ui.screens.product.pictures import show_pictures
from perish_ui.screens.product.todays_order import show_todays_order
from perish_ui.screens.product.what_if import show_what_if
from perish_ui.shell import enter_page
from perish_ui.text import plain, without_code
from perish_ui.widgets.printing import print_button
from perish_ui.widgets.toolbar import download_buttons, page_header, share_tool, tool


def show_product() -> None:
    enter_page()
    values = state.opened_values()
    address.write(product_query(values))
    tools = page_header("My product", "What to order, when to sticker, and what a change is worth.")
    link = to_link("product", product_query(values), address.site())
    with st.container():
        address.show_problems()
    product = advice = fault = None
    try:
        product = state.product_in(values)
    except InputError as error:
        fault = error
    show_facts(values, product)
    more, answer = st.container(), st.container()
    with answer, st.spinner("Trying rules on your shelf…"):
        try:
            advice = advise(product) if product else None
        except InputError as error:
            fault = error
        if advice:
            show_answer(advice)
        elif fault:
            st.error(
                plain(without_code(fault)), title="This needs a change before we can advise", icon=":material/error:"
            )
    with more:
        show_more_inputs(values, advice.assumptions if advice else {})
    with tools:
        share_tool(link)
        if advice:
            document = partial(advice_document, advice, link, state.what_if_in(values))
            tool("Download", "download", partial(download_buttons, advice.product.name, document))
            # The staff's link leaves out the manager's what-if and count.
            own_link = to_link("product", product_query(advice.product.values), address.site())
            print_button("staff", "Print for staff", partial(staff_sheet, advice), advice.product.units, own_link)
    if advice:
        _show_the_rest(advice, values)


def _show_the_rest(advice: Advice, values: Mapping[str, Any]) -> None:
    told = advice.instructions
    if told.order_days:
        title = f"What do I {told.verb} today?"
        _fold("todays-order", title, partial(show_todays_order, advice, values), state.COUNT_DAY in values)
    show_what_if(advice, state.what_if_in(values))
    pictures = st.container()
    _fold("models", "Open this product in another model", partial(show_model_links, advice))
    if told.order_days:
        with pictures:
            show_pictures(advice)


def _fold(key: str, title: str, show: Callable[[], None], is_open: bool = False) -> None:
    """`is_open` holds only on arrival: after that the fold is the visitor's."""
    key = f"product-fold-{key}"
    if is_open and address.arriving():
        st.session_state[key] = True
    panel = st.expander(title, key=key, on_change="rerun")
    if panel.open:
        with panel:
            show()
