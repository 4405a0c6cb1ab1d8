"""A product's advice on the page: the headline rule, and each question against today."""

import streamlit as st

from perish_core.planning.advice import Advice, Leeway, leeways
from perish_core.product import Product
from perish_core.progress import Progress, no_progress
from perish_core.registry import STORIES
from perish_core.sharing.links import scenario_query
from perish_ui.runtime import cache
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.product import wording
from perish_ui.shell import page_file
from perish_ui.text import plain
from perish_ui.widgets.answer import show_figure, show_sentence, show_warnings


@cache.remembered(32)
def _leeways(advice: Advice, *, progress: Progress = no_progress) -> list[Leeway]:
    return leeways(advice, progress)


def show_headline(advice: Advice) -> None:
    model, best, today, units = advice.model, advice.best, advice.practice.today, advice.product.units
    show_sentence(advice.product.name, wording.sentence(advice, best))
    show_warnings(wording.headline_warnings(advice), units)
    with st.container(horizontal=True, key="figures"):
        show_figure(model.profit_quantity, best.profit, today.profit if today else None, units)
        for name, better in (("units_sold", 0), ("units_wasted", -1), ("fill_rate", 0)):
            show_figure(model.metrics[name], best.metrics[name], today.metrics[name] if today else None, units, better)
    st.caption(plain(wording.how_to_order(advice)))


def show_interval(advice: Advice) -> None:
    if note := wording.interval_note(advice):
        st.info(plain(note))


def show_question(advice: Advice) -> None:
    name, today = advice.model.name, advice.practice.today
    if today:
        st.markdown(f"**Today:** {plain(wording.sentence(advice, today))}")
    st.markdown(f"**Advice:** {plain(wording.sentence(advice, advice.best))}")
    st.markdown(f"{'**Change:** ' if today else ''}{plain(wording.outcome(advice))}")
    if notes := wording.notes(advice):
        st.caption(plain(notes))
    if advice.assumed:
        panel = st.expander("How far off may our assumptions be?", key=f"leeway-{name}", on_change="rerun")
        if panel.open:
            with panel:
                _show_leeways(advice)
    label, query = f"Explore it in {STORIES[name].title}", scenario_query(advice.scenario)
    st.page_link(
        page_file(name), label=label, icon=":material/arrow_forward:", icon_position="right", query_params=query
    )


def _show_leeways(advice: Advice) -> None:
    with progress_bar("Moving each assumption in turn…") as progress:
        found = _leeways(advice, progress=progress)
    for leeway in found:
        label = plain(Product.parameters[leeway.name].label)
        st.markdown(f"**{label}**, {plain(wording.leeway_words(advice.product, leeway))}")
    st.caption(
        "Each is tried from nothing to four times its size, and today's order level a tenth either way. A move of 2% "
        "in the price, 3% in the order level or 10% in another amount counts as new advice."
    )
