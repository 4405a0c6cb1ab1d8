"""The controls of a trial: costs and prices, the three helps, and the shoppers."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from perish_core.pricing.listing import COST_SHARE, LOSS_ALONE, LOSS_CATEGORY, Listing, Shoppers, elasticity_at, loss_at
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import SETTINGS, Lever, Trial
from perish_core.quantity import Quantity
from perish_ui.exports.prices.words import counted
from perish_ui.runtime import session
from perish_ui.runtime.binding import OnChange, bound, bound_afresh
from perish_ui.screens.prices import state
from perish_ui.widgets import inputs


def buttons(key: str, quantity: Quantity, value: str, on_change: OnChange, **settings: Any) -> None:
    """A choice as a row of buttons."""
    names, widget = quantity.choices, bound(key, value, on_change) | settings
    tip = quantity.help or None
    st.segmented_control(quantity.label, list(names), format_func=names.__getitem__, help=tip, required=True, **widget)


def show_levers(pricing: Pricing) -> None:
    listing, trial = pricing.listing, pricing.trial
    show_cost_share(listing)
    category, widget = session.choice("prices-scope", ["", *listing.categories], "")
    if listing.categories:
        st.selectbox("Change", ["", *listing.categories], format_func=lambda name: name or "The whole shop", **widget)
    _slider("cost", category, pricing)
    _slider("price", category, pricing)
    for name in ("keep", "endings"):
        buttons(f"prices-{name}", SETTINGS[name], getattr(trial, name), partial(_set, name), width="stretch")
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        widget = bound("prices-rebalance", trial.rebalance, partial(_set, "rebalance"))
        st.toggle(SETTINGS["rebalance"].label, help=SETTINGS["rebalance"].help, **widget)
        st.button("Reset", icon=":material/restart_alt:", type="tertiary", on_click=lambda: state.edit(trial=Trial()))
    with st.container():
        if trial.rebalance:
            _show_rebalancing(pricing)
    st.markdown("#### What does 10% dearer lose?", anchors=False)
    _show_shoppers(listing)


def show_cost_share(listing: Listing) -> None:
    def set_share(share: float) -> None:
        state.edit_listing(items=state.current().listing.with_cost_share(share).items)

    if listing.cost_share is not None:
        inputs.box_input("prices-cost-share", COST_SHARE, listing.cost_share, listing.units, set_share)


def _set(name: str, value: object) -> None:
    state.edit_trial(**{name: value})


def _slider(lever: Lever, category: str, pricing: Pricing) -> None:
    def move(value: float) -> None:
        state.edit(trial=state.current().trial.with_change(lever, category, value))

    listing = pricing.listing
    key = f"prices-{lever}-{listing.categories.index(category)}" if category else f"prices-{lever}"
    value = pricing.trial.change(lever, category)
    inputs.number_input(key, SETTINGS[lever], value, listing.units, move)


def _show_rebalancing(pricing: Pricing) -> None:
    listing, trial = pricing.listing, pricing.trial
    step = partial(_set, "largest_step")
    inputs.box_input("prices-step", SETTINGS["largest_step"], trial.largest_step, listing.units, step)
    st.multiselect(
        "Hold these",
        [item.name for item in listing.items],
        placeholder="None",
        help="Rebalancing leaves them alone, as it does any price that you type.",
        **bound_afresh("prices-held", list(trial.held), lambda names: _set("held", tuple(names))),
    )


def _show_shoppers(listing: Listing) -> None:
    def set_alone(loss: float) -> None:
        alone = elasticity_at(loss)
        state.edit_listing(shoppers=Shoppers(alone, min(alone, state.current().listing.shoppers.category)))

    def set_category(loss: float) -> None:
        shoppers = state.current().listing.shoppers
        state.edit_listing(shoppers=replace(shoppers, category=min(elasticity_at(loss), shoppers.alone)))

    alone, category = (round(loss_at(each), 3) for each in (listing.shoppers.alone, listing.shoppers.category))
    inputs.number_input("prices-alone", LOSS_ALONE, alone, listing.units, set_alone)
    inputs.number_input("prices-category", replace(LOSS_CATEGORY, high=alone), category, listing.units, set_category)
    if learnt := sum(item.is_learnt for item in listing.items):
        widget = bound("prices-use-learnt", listing.use_learnt, lambda use: state.edit_listing(use_learnt=use))
        st.toggle(f"Use what my sales show, for {counted(learnt, 'product')}", **widget)
