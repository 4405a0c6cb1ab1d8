"""A new price list: the answer, the controls beside it, and the pictures."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_core.pricing.landscape import Axis, axes, moved_to
from perish_core.pricing.listing import Listing
from perish_core.pricing.outlook import Outlook
from perish_core.units import percent
from perish_ui.charts.plot import plot
from perish_ui.exports.prices import exhibits, words
from perish_ui.runtime import session
from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.message_batching import show_now
from perish_ui.screens.model.pictures import choose_view
from perish_ui.screens.prices import state
from perish_ui.screens.prices.levers import show_levers
from perish_ui.screens.prices.live import Live
from perish_ui.screens.prices.tabs import is_typing, show_tabs
from perish_ui.screens.prices.tools import show_trial_tools
from perish_ui.text import plain
from perish_ui.widgets.answer import show_noted_figure, show_sentence, show_warnings
from perish_ui.widgets.exhibits import show_chart


def show_trial(tools: DeltaGenerator) -> Callable[[], None]:
    """Returns what to call when the whole page has been drawn."""
    pricing = state.current()
    with COMPUTE_LOCK.hold():
        live = Live(redraws=not is_typing())
        with st.container(key="board"):
            live.add(_show_sentence)
            levers = st.container(key="levers", border=True, gap="xsmall")
            with st.container(key="results"):
                live.add(_show_figures)
                _show_pictures(pricing.listing, live)
        show_tabs(live)
        live.draw()
        with levers:
            show_levers(pricing, live)
        with tools:
            show_trial_tools(pricing, live.outlook)
    return live.finish


def _show_sentence(outlook: Outlook) -> None:
    show_sentence(f"{outlook.listing.name}: {words.changes(outlook.trial)}", words.answer(outlook))


def _show_figures(outlook: Outlook) -> None:
    tried, units, weeks = outlook.tried, outlook.listing.units, outlook.by_shoppers()
    ends = [words.signed(weeks[minding].sales_change) for minding in ("little", "much")]
    fall, change = tried.break_even or 0, words.signed_money(tried.profit - tried.today, units)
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
    show_now()


def _show_pictures(listing: Listing, live: Live) -> None:
    st.caption(plain(f"{words.evidence(listing)} {words.CAVEAT}"))
    with st.container(key="pictures"):
        left, right = st.columns(2, gap="medium")
    with right:
        st.markdown(f"#### {exhibits.BRIDGE_TITLE}", anchors=False)
        live.add(lambda outlook: show_chart("price-bridge", exhibits.bridge_picture(outlook), listing.units))
        st.caption(exhibits.BRIDGE_CAPTION)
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
            live.add(partial(_show_surface, across, up, in_3d))


def _pick(label: str, choices: list[Axis], default: Axis) -> Axis:
    axis, widget = session.choice(f"pick-prices-{label}", choices, default)
    st.selectbox(label, choices, format_func=lambda each: f"{each.category or 'All'} {each.lever}s", **widget)
    return axis


def _show_surface(across: Axis, up: Axis, in_3d: bool, outlook: Outlook) -> None:
    def try_point(x: float, y: float) -> None:
        state.edit(trial=moved_to(outlook, {across: x / 100, up: y / 100}))

    description = "Profit surface. The left and right arrow keys turn it." if in_3d else "Profit surface"
    plot(f"price-surface-{in_3d}", exhibits.landscape_figure(outlook, across, up, in_3d), description, try_point)
