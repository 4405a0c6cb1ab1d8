"""The answer on the page: today's week, the orders, the gain, the service and the sticker rule."""

import re

import streamlit as st

from perish_core.planning.advice import Advice
from perish_core.planning.advice.tonight import surplus
from perish_core.story import DataTable
from perish_core.units import percent
from perish_ui.runtime import cache
from perish_ui.screens.product import wording
from perish_ui.screens.product.onward import show_closing_time_link
from perish_ui.screens.product.state import set_value
from perish_ui.text import plain, plain_label
from perish_ui.widgets.answer import show_sentence, show_warnings
from perish_ui.widgets.exhibits import show_grid

_BAND = re.compile(r"\S+ left: \S+( ·)?")
_SERVICES = (0.9, 0.95)

_surplus = cache.remembered(64)(surplus)


def show_answer(advice: Advice) -> None:
    told = advice.instructions
    with st.container(key="todays-week"):
        st.markdown(plain(wording.today(advice)))
    show_sentence(advice.product.name, told.headline)
    if gain := wording.gain(advice):
        st.markdown(f"**{plain(gain)}** {plain(wording.rests_on(advice))}")
    show_warnings(advice.warnings, advice.product.units)
    _show_service(advice)
    if not told.order_days:
        return
    orders, stickers = st.columns([3, 2], gap="medium")
    with orders:
        _show_words("week", told.order_table)
        if told.how_to_correct:
            st.markdown(plain(told.how_to_correct))
    with stickers, st.container(key="sticker-rule", gap="xsmall"):
        st.markdown(f"**{plain(told.sticker_sentence)}**")
        if table := told.sticker_table:
            _show_words("stickers", table)
        st.markdown(plain(wording.sticker_reasoning(advice, _surplus(advice))))
        show_closing_time_link(advice)


def _show_service(advice: Advice) -> None:
    target, said = advice.product.service_target, wording.service(advice)
    if not (said or target):
        return
    with st.container(horizontal=True, vertical_alignment="center", key="service"):
        st.markdown(plain(said or f"This plan keeps to your target of {percent(target or 0)} served."), width="content")
        for share in _SERVICES if said else ():
            fuller = advice.what_if(service_target=share).plan
            if fuller.served >= share:
                cost = advice.product.units.round_money(max(advice.plan.profit - fuller.profit, 0))
                label = plain_label(f"Serve {percent(share)}: costs {cost} a week")
                st.button(label, key=f"serve-{100 * share:.0f}", on_click=set_value, args=("service_target", share))
        if target:
            st.button("Drop the target", on_click=set_value, args=("service_target", None))


def _unbroken(band: re.Match[str]) -> str:
    """A line may break between two counts with their orders, but not inside one."""
    return band[0].replace(" ", "\u00a0").replace("–", "–\u2060")


def _show_words(key: str, table: DataTable) -> None:
    rows = [[_BAND.sub(_unbroken, plain(str(cell))) for cell in row] for row in table.rows]
    show_grid(key, [column.label for column in table.columns], rows, [True] * len(table.columns))
