"""Plan an offer: its terms, and what it would earn."""

import datetime as dt
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_core.pricing.appraisal import Appraisal, appraise
from perish_core.pricing.item import FIELDS
from perish_core.pricing.listing import Listing
from perish_core.pricing.offer import DAYS, TERMS, OfferPlan
from perish_core.units import count, percent
from perish_ui.exports.prices import offer
from perish_ui.exports.prices.words import signed
from perish_ui.runtime.binding import bound_afresh
from perish_ui.screens.prices import state
from perish_ui.screens.prices.from_sales import show_sending_offer, treat_as_one_category, with_forecast
from perish_ui.screens.prices.levers import buttons, show_cost_share
from perish_ui.screens.prices.tools import show_offer_tools
from perish_ui.text import plain
from perish_ui.widgets import inputs
from perish_ui.widgets.answer import show_noted_figure, show_sentence, show_warnings
from perish_ui.widgets.exhibits import show_exhibit, show_exhibits


def show_offer(tools: DeltaGenerator) -> None:
    listing, plan, appraisal = state.current().listing, state.offer(), None
    with st.container(key="board"):
        top = st.container()
        with st.container(key="levers", border=True):
            _show_terms(listing, plan)
        results = st.container(key="results")
    try:
        with top:
            plan = with_forecast(listing, plan)
        appraisal = appraise(listing, plan)
    except ValueError as error:
        top.info(plain(str(error)), icon=":material/sell:")
    state.keep_offer(plan)
    if appraisal:
        with top:
            show_sentence(f"{listing.name}: {offer.terms(appraisal)}", offer.answer(appraisal))
        with results:
            _show_results(appraisal)
            show_exhibit("offer-rows", offer.rows_table(appraisal), listing.units)
    with tools:
        show_offer_tools(state.current(), appraisal)


def _set(name: str, value: Any) -> None:
    state.edit_offer(**{name: value})


def _show_terms(listing: Listing, plan: OfferPlan) -> None:
    def box(name: str) -> None:
        inputs.box_input(f"offer-{name}", TERMS[name], getattr(plan, name), listing.units, partial(_set, name))

    show_cost_share(listing)
    widget = bound_afresh("offer-products", list(plan.products), lambda names: _set("products", tuple(names)))
    st.multiselect("Products", [item.name for item in listing.items], **widget)
    with st.container(horizontal=True, key="offer-days"):
        for name, label, move in (("start", "First day", _move_start), ("end", "Last day", partial(_set, "end"))):
            day = getattr(plan, name)
            st.date_input(label, day, *DAYS, format="YYYY-MM-DD", **bound_afresh(f"offer-{name}", day, move))
    buttons("offer-deal", TERMS["deal"], plan.deal, partial(_choose_deal, listing), width="stretch")
    with st.container(gap="xsmall"):
        if plan.deal == "cut":
            inputs.number_input("offer-cut", TERMS["cut"], plan.cut, listing.units, partial(_set, "cut"))
        for name in {"price": ["price"], "multibuy": ["take", "pay", "take_up"]}.get(plan.deal, []):
            box(name)
    inputs.quantity_input(
        "offer-advertised", TERMS["advertised"], plan.advertised, listing.units, partial(_set, "advertised")
    )
    with st.container():
        if plan.advertised:
            box("advert_cost")
    box("funding")
    box("lump_sum")
    if len(chosen := [item for item in listing.items if item.name in plan.products]) == 1:
        resize = partial(_set_case_size, chosen[0].name)
        inputs.box_input("offer-case-size", FIELDS["case_size"], chosen[0].case_size, listing.units, resize)


def _set_case_size(name: str, size: int) -> None:
    items = state.current().listing.items
    state.edit_listing(items=tuple(replace(item, case_size=size) if item.name == name else item for item in items))


def _move_start(day: dt.date) -> None:
    """The offer keeps its length."""
    plan = state.offer()
    state.edit_offer(start=day, end=min(day + (plan.end - plan.start), DAYS[1]))


def _choose_deal(listing: Listing, deal: str) -> None:
    """A price starts from the cut that was on show."""
    plan = state.offer()
    prices = [plan.price_of(item) for item in listing.items if item.name in plan.products]
    state.edit_offer(deal=deal, price=max(round(min(prices), 2), 0.01) if deal == "price" and prices else None)


def _show_results(appraisal: Appraisal) -> None:
    units, total, lift = appraisal.listing.units, appraisal.total, appraisal.break_even
    normal, usual = total("normal_units") or 1, total("normal_profit")
    ends = [signed(each / normal - 1) for each in (appraisal.units.min(), appraisal.units.max())]
    moved = total("units", False) - total("normal_units", False)
    with st.container(horizontal=True, key="figures"):
        show_noted_figure(
            "Lift to cover the cut", "out of reach" if lift is None else percent(max(lift, 0)), "no assumption"
        )
        show_noted_figure("Lift, likely", signed(total("units") / normal - 1), " to ".join(dict.fromkeys(ends)))
        earned = total("profit") + appraisal.plan.lump_sum + appraisal.bridge["advertising"]
        show_noted_figure("Profit on the offer", units.round_money(earned), f"{units.round_money(usual)} as usual")
        fewer = f"{count(abs(moved))} {'more' if moved > 0 else 'fewer'} sold"
        show_noted_figure("Its neighbours", units.signed_money(appraisal.bridge["neighbours"]), fewer)
    with st.container():
        show_warnings(offer.warnings(appraisal), units)
        if len(appraisal.listing.items) > 1 and not appraisal.listing.categories:
            st.button("All my products are similar", on_click=treat_as_one_category)
    st.markdown(plain(offer.stock(appraisal)))
    st.caption(plain(offer.evidence(appraisal)))
    with st.container():
        show_sending_offer(appraisal)
    show_exhibits("offer", [offer.depth_chart(appraisal), offer.bridge_picture(appraisal)], units)
