"""My product: a few facts in, one rule out."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from perish_core.planning.advice import Advice, advise
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.sharing.links import product_query, read_product
from perish_core.sharing.query import to_link
from perish_ui.runtime import address, cache
from perish_ui.screens.product.answer import show_figures, show_pictures, show_rule
from perish_ui.screens.product.document import advice_document, staff_sheet
from perish_ui.screens.product.form import kept_values, show_facts, store_values
from perish_ui.screens.product.more_inputs import show_more_inputs
from perish_ui.screens.product.todays_order import show_todays_order
from perish_ui.screens.product.what_ifs import show_model_links, show_price
from perish_ui.shell import enter_page
from perish_ui.text import plain, without_code
from perish_ui.widgets.printing import print_button
from perish_ui.widgets.toolbar import download_buttons, page_header, share_tool, tool

_advise = cache.remembered(128)(advise)


def show_product() -> None:
    enter_page()
    values = address.opened(kept_values(), read_product)
    store_values(values)
    address.write(product_query(values))
    tools = page_header("My product", "What to order, and when to sticker.")
    link = to_link("product", product_query(values), address.site())
    with st.container():
        address.show_problems()
    product = advice = fault = None
    try:
        product = Product(**values)
    except InputError as error:
        fault = error
    show_facts(values, product)
    more, answer = st.container(), st.container()
    with answer, st.spinner("Trying rules on your shelf…"):
        try:
            advice = _advise(product) if product else None
        except InputError as error:
            fault = error
        if advice:
            show_rule(advice)
        elif fault:
            st.error(
                plain(without_code(fault)), title="This needs a change before we can advise", icon=":material/error:"
            )
    with more:
        show_more_inputs(values, advice.assumptions if advice else {})
    with tools:
        share_tool(link)
        if advice:
            tool(
                "Download",
                "download",
                partial(download_buttons, advice.product.name, partial(advice_document, advice, link)),
            )
            print_button("staff", "Print for staff", partial(staff_sheet, advice), advice.product.units, link)
    if advice:
        _show_the_rest(advice)


def _show_the_rest(advice: Advice) -> None:
    if advice.instructions.order_days:
        _fold("todays-order", f"What do I {advice.instructions.verb} today?", advice, show_todays_order)
        show_figures(advice)
        show_pictures(advice)
    _fold("price", "What if I change the price?", advice, show_price)
    _fold("models", "Open this product in another model", advice, show_model_links)


def _fold(key: str, title: str, advice: Advice, show: Callable[[Advice], None]) -> None:
    panel = st.expander(title, key=f"product-fold-{key}", on_change="rerun")
    if panel.open:
        with panel:
            show(advice)
