"""What one visitor has on My prices. It lives apart from the widgets, so changing page loses nothing."""

import datetime as dt
from dataclasses import replace
from typing import Any

import streamlit as st

from perish_core.pricing.illustration import BAKERY_CAFE, OPENING_TRIAL
from perish_core.pricing.listing import Listing
from perish_core.pricing.offer import OfferPlan
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import Trial
from perish_core.sharing.price_links import pricing_query, read_pricing
from perish_ui.runtime import address
from perish_ui.widgets import inputs
from perish_ui.widgets.memory import Memory, remember

_PRICING, _OWN = "pricing", "prices-own-list"
_OPENING = Pricing(BAKERY_CAFE, OPENING_TRIAL)
_MEMORY = Memory("prices", "your price list", "Keep its link, from Share, before you leave.")


def current() -> Pricing:
    pricing: Pricing = st.session_state.get(_PRICING, _OPENING)
    return pricing


def opened() -> Pricing:
    """The page's content for this run: that of a newly opened link, or else what was kept."""
    kept = current()
    pricing = st.session_state[_PRICING] = address.opened(kept, read_pricing)
    if pricing != kept:
        inputs.start_afresh()
    return pricing


def edit(**changes: Any) -> None:
    st.session_state[_PRICING] = replace(current(), **changes)
    address.mark_edited()


def edit_trial(**changes: Any) -> None:
    edit(trial=replace(current().trial, **changes))


def offer() -> OfferPlan:
    """Until one is planned, it is next week's on the best earner of those that come in cases."""
    pricing = current()
    best = max(pricing.listing.items, key=lambda item: (item.case_size > 1, item.takings))
    return pricing.offer or OfferPlan.next_week((best.name,), dt.date.today())


def keep_offer(plan: OfferPlan) -> None:
    """For what the page itself fills in, which is no edit."""
    st.session_state[_PRICING] = replace(current(), offer=plan)


def edit_offer(**changes: Any) -> None:
    edit(offer=offer().changed(**changes))


def edit_listing(**changes: Any) -> None:
    """Editing the products makes the list the visitor's own. What is being tried stays, as far as it still applies."""
    pricing = current()
    listing = replace(pricing.listing, **changes)
    if "items" in changes and listing.name == BAKERY_CAFE.name:
        listing = replace(listing, name=Listing.name)
    if "items" in changes or pricing.listing == own_list():
        st.session_state[_OWN] = listing
    plan, names = pricing.offer, {item.name for item in listing.items}
    edit(
        listing=listing,
        trial=pricing.trial.fitted_to(listing),
        pins=tuple(pin.fitted_to(listing) for pin in pricing.pins),
        offer=plan and plan.changed(products=tuple(name for name in plan.products if name in names)),
    )


def load(listing: Listing) -> None:
    """Start on another list of the visitor's own. What they were trying on the last one stays, if it still applies."""
    pricing = current()
    st.session_state[_OWN] = listing
    trial = Trial() if pricing.trial == OPENING_TRIAL else pricing.trial.fitted_to(listing)
    edit(listing=listing, trial=trial, pins=tuple(pin.fitted_to(listing) for pin in pricing.pins), offer=None)
    inputs.start_afresh()


def own_list() -> Listing | None:
    """The last that the visitor typed, edited or took from their sales. Opening a link does not replace it."""
    listing: Listing | None = st.session_state.get(_OWN)
    return listing


def remember_own_list() -> None:
    listing = own_list()
    remember(_MEMORY, listing and pricing_query(Pricing(listing)), restore)


def restore(content: dict[str, str]) -> None:
    """The browser keeps the query of the list's link."""
    reading = read_pricing(content.items())
    if reading.problems or "list" not in content:
        raise ValueError("The remembered list cannot be read.")
    st.session_state[_OWN] = reading.content.listing
    if (current().listing, current().trial) == (BAKERY_CAFE, OPENING_TRIAL):
        load(reading.content.listing)
