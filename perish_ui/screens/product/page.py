"""My product: a few facts in, one screen of advice out."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_core.planning.advice import HEADLINE, Advice, advise
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.registry import STORIES
from perish_core.sharing.links import product_query, read_product
from perish_core.sharing.query import to_link
from perish_ui.runtime import address, cache
from perish_ui.runtime.progress import Budget
from perish_ui.screens.product.advice import show_headline, show_interval, show_question
from perish_ui.screens.product.document import advice_document, assumptions_table
from perish_ui.screens.product.form import kept_values, show_facts, show_optional_inputs, store_values
from perish_ui.shell import enter_page
from perish_ui.text import plain, without_code
from perish_ui.widgets.exhibits import show_exhibit
from perish_ui.widgets.toolbar import download_buttons, page_header, share_tool, tool

_advise = cache.remembered(128)(advise)


def show_product() -> None:
    enter_page()
    values = address.opened(kept_values(), read_product)
    store_values(values)
    address.write(product_query(values))
    tools = page_header("My product", "Say what you know about one product, and get a rule that you can use tomorrow.")
    link = to_link("product", product_query(values), address.site())
    with tools:
        share_tool(link)
    with st.container():
        address.show_problems()
    show_facts(values)
    headline, optional = st.container(), st.container()
    with headline:
        product = _product(values)
    with optional:
        show_optional_inputs(values, product)
    if product and (advices := _show_advice(product, headline)):
        with tools:
            tool(
                "Download", "download", partial(download_buttons, product.name, partial(advice_document, advices, link))
            )


def _product(values: Mapping[str, Any]) -> Product | None:
    try:
        return Product(**values)
    except InputError as error:
        st.error(plain(without_code(error)), title="This needs a change before we can advise", icon=":material/error:")
        return None


def _show_advice(product: Product, headline: DeltaGenerator) -> Sequence[Advice]:
    budget = Budget()
    with headline, st.spinner("Simulating your shelf…"):
        if first := _attempt(product, HEADLINE):
            show_headline(first)
            if budget.allows("interval"):
                show_interval(first)
    st.subheader("Question by question", anchor=False)
    st.caption("Each question has its own model, and their gains overlap: do not add them up.")
    advices = []
    with st.container(horizontal=True, key="cards-advice"):
        for name, story in STORIES.items():
            with st.container(border=True, height="stretch", gap="xsmall", key=f"advice-{name}"):
                st.markdown(f"#### {story.question}", anchors=False)
                if name != HEADLINE and not budget.allows(name):
                    continue
                if advice := _attempt(product, name):
                    show_question(advice)
                    advices.append(advice)
    if product.assumptions:
        show_exhibit("assumptions", assumptions_table(product), product.units)
    return advices


def _attempt(product: Product, model_name: str) -> Advice | None:
    try:
        return _advise(product, model_name)
    except InputError as error:
        st.warning(plain(f"This product's numbers are beyond this question's model. {without_code(error)}"))
        return None
