"""A new price list: the answer, the controls beside it, and the pictures."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_core.pricing.landscape import Axis, axes, moved_to
from perish_core.pricing.outlook import Outlook
from perish_core.units import percent
from perish_ui.charts.plot import plot
from perish_ui.exports.prices import exhibits, words
from perish_ui.runtime import session
from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.message_batching import show_now
from perish_ui.screens.model.pictures import choose_view
from perish_ui.screens.prices import state
from perish_ui.screens.prices.from_sales import show_sending_prices
from perish_ui.screens.prices.levers import show_levers
from perish_ui.screens.prices.tabs import show_tabs
from perish_ui.screens.prices.tools import show_trial_tools
from perish_ui.text import plain
from perish_ui.widgets.answer import show_noted_figure, show_sentence, show_warnings
from perish_ui.widgets.exhibits import show_exhibit


def show_trial(tools: DeltaGenerator) -> None:
    pricing = state.current()
    with COMPUTE_LOCK.hold():
        outlook = Outlook.of(pricing.listing, pricing.trial)
        with st.container(key="board"):
            show_sentence(f"{pricing.listing.name}: {words.changes(pricing.trial)}", words.answer(outlook))
            levers, results = st.container(key="levers", border=True), st.container(key="results")
        with results:
            _show_figures(outlook)
            show_now()
        with levers:
            show_levers(pricing)
        with results:
            with st.container():
                show_sending_prices(outlook)
            _show_pictures(outlook)
            show_tabs(outlook)
        with tools:
            show_trial_tools(pricing, outlook)


def _show_figures(outlook: Outlook) -> None:
    tried, units, weeks = outlook.tried, outlook.listing.units, outlook.by_shoppers()
    ends = [words.signed(weeks[minding].sales_change) for minding in ("little", "much")]
    fall, change = tried.break_even or 0, units.signed_money(tried.profit - tried.today)
    with st.container(horizontal=True, key="figures"):
        if fall < 0:
            show_noted_figure("Extra sales you need", percent(-fall), "no assumption")
        else:
            show_noted_figure("Sales you can lose", words.can_lose(tried.break_even), "no assumption")
        show_noted_figure("Sales, likely", words.signed(weeks["usual"].sales_change), " to ".join(dict.fromkeys(ends)))
        show_noted_figure("Profit a week", units.round_money(tried.profit), f"{change} on today")
        show_noted_figure(
            "Average price",
            words.signed(outlook.mean_change("price")),
            f"costs {words.signed(outlook.mean_change('cost'))}",
        )
    with st.container():
        if outlook.trial.rebalance:
            verdict, holds = words.rebalancing(outlook)
            (st.success if holds else st.warning)(plain(verdict), icon=":material/balance:")
        show_warnings(words.warnings(outlook), units)


def _show_pictures(outlook: Outlook) -> None:
    listing = outlook.listing
    st.caption(plain(f"{words.evidence(listing)} {words.CAVEAT}"))
    with st.container(key="pictures"):
        left, right = st.columns(2, gap="medium")
    with right:
        show_exhibit("price-bridge", exhibits.bridge_picture(outlook), listing.units)
    with left:
        with st.container(horizontal=True, vertical_alignment="top", key="surface-title"):
            st.markdown("#### Profit surface", anchors=False, width="stretch")
            in_3d = choose_view() == "3D"
        place = st.container()
        st.caption("Click a point to try it. All else stays as in this list.")
        with st.container(horizontal=True):
            across = _pick("Across", axes(listing), Axis("price"))
            others = axes(listing, beside=across)
            up = _pick("Against", others, others[0])
        with place:
            _show_surface(across, up, in_3d, outlook)


def _pick(label: str, choices: list[Axis], default: Axis) -> Axis:
    axis, widget = session.choice(f"pick-prices-{label}", choices, default)
    st.selectbox(label, choices, format_func=lambda each: f"{each.category or 'All'} {each.lever}s", **widget)
    return axis


def _show_surface(across: Axis, up: Axis, in_3d: bool, outlook: Outlook) -> None:
    def try_point(x: float, y: float) -> None:
        state.edit(trial=moved_to(outlook, {across: x / 100, up: y / 100}))

    description = "Profit surface. The left and right arrow keys turn it." if in_3d else "Profit surface"
    plot(f"price-surface-{in_3d}", exhibits.landscape_figure(outlook, across, up, in_3d), description, try_point)
