"""What the forecast should know: whose holidays count, busy and closed days, prices, offers and occasions."""

import datetime as dt
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import Any

import streamlit as st

from perish_core.planning.events import Event, Occasion, Offer
from perish_core.sales import SalesHistory
from perish_core.sales.demand.calendar.places import countries, regions
from perish_core.units import Units
from perish_ui.exports.order_words import day_in_words, event_in_words, offer_in_words
from perish_ui.exports.reasons import some_of
from perish_ui.runtime.binding import bound
from perish_ui.screens.sales.new_event import ask_for_an_event
from perish_ui.screens.sales.typed import Typed
from perish_ui.text import plain

_ALL = ""
_NAMED = 3  # products in one line; more are counted


def show_events(typed: Typed, history: SalesHistory, units: Units) -> None:
    if history.period_days == 1:
        _choose_region(typed)
    ask_for_an_event(typed, history, units)
    for _, text, remove in sorted(_lines(typed, units), key=lambda line: line[0]):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(text))
            # Keyed by its text, so that a double click cannot reach the line that takes its place.
            st.button("Remove", key=f"remove-{hash((text, *remove.args[1]))}", type="tertiary", on_click=remove)


def _lines(typed: Typed, units: Units) -> Iterator[tuple[dt.date, str, partial[None]]]:
    """Each with its date and the way to remove it. A whole new price list is one line."""
    by_day = groupby(sorted(dict.fromkeys(typed.events), key=lambda event: event.day), lambda event: event.day)
    for day, events in ((day, list(events)) for day, events in by_day):
        prices = [event for event in events if event.factor is None]
        if len(prices) > _NAMED:
            text = f"new prices for {some_of([event.product for event in prices], _NAMED)}"
            yield day, f"{_span(day, day)}: {text}", partial(_remove, typed.events, prices)
            events = [event for event in events if event.factor is not None]
        for event in events:
            yield day, f"{_span(day, day)}: {event_in_words(event, units)}", partial(_remove, typed.events, [event])
    for offer in dict.fromkeys(typed.offers):
        funding = f". The supplier pays {units.money(offer.funding)} each" if offer.funding else ""
        text = f"{_span(offer.start, offer.end)}: {offer_in_words(offer, units)}{funding}"
        yield offer.start, text, partial(_remove, typed.offers, [offer])
    for each in dict.fromkeys(typed.occasions):
        yield each.start, f"{_span(each.start, each.end)}: {each.name}", partial(_remove, typed.occasions, [each])


def _remove(entries: list[Any], unwanted: list[Event] | list[Offer] | list[Occasion]) -> None:
    entries[:] = [each for each in entries if each not in unwanted]


def _span(start: dt.date, end: dt.date) -> str:
    last = f"{day_in_words(end)} {end.year}"
    return last if start == end else f"{day_in_words(start)} to {last}"


def _choose_region(typed: Typed) -> None:
    def choose(*parts: str) -> None:
        typed.region = "-".join(filter(None, parts)) or None

    country, _, region = (typed.region or "").partition("-")
    names = {_ALL: "None", country: country or "None"} | countries()
    with st.container(horizontal=True, key="region"):
        st.selectbox(
            "Public holidays of", list(names), format_func=names.__getitem__, **bound("country", country, choose)
        )
        if country and (parts := regions(country)):
            parts = {_ALL: "The whole country", region: region or "The whole country"} | parts
            widget = bound(f"region-{country}", region, partial(choose, country))
            st.selectbox("Region", list(parts), format_func=parts.__getitem__, **widget)
