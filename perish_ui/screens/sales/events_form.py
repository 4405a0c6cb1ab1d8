"""What the forecast should know: whose holidays count, busy and closed days, and new prices."""

import datetime as dt
from functools import partial
from typing import Any

import streamlit as st

from perish_core.planning.events import LARGEST_FACTOR, Event, with_events
from perish_core.planning.ordering.orders import day_after
from perish_core.quantity import Quantity
from perish_core.sales import SalesHistory
from perish_core.sales.demand.calendar.places import countries, regions
from perish_core.units import MONEY, SHARE, Units
from perish_ui.exports.order_words import day_in_words, event_in_words
from perish_ui.runtime.binding import bound
from perish_ui.screens.sales.typed import Typed
from perish_ui.text import plain
from perish_ui.widgets.inputs import box_input

_CHANGE, _CLOSED, _PRICE = "Busier or quieter", "Closed", "A new price"
_ALL = ""
_CHANGE_BOX = Quantity(
    "Change in sales", SHARE, "50 is half as much again, and −20 a fifth less.", low=-1, high=LARGEST_FACTOR - 1
)
_PRICE_BOX = Quantity("Price from that day", MONEY, above_low=True, optional=True)


def show_events(typed: Typed, history: SalesHistory, units: Units) -> None:
    if history.period_days == 1:
        _choose_region(typed)
    _add_event(typed, history, units)
    for place, event in enumerate(sorted(typed.events, key=lambda event: event.day)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(f"{day_in_words(event.day)} {event.day.year}: {event_in_words(event, units)}"))
            st.button("Remove", key=f"remove-event-{place}", type="tertiary", on_click=_remove, args=(typed, event))


def _remove(typed: Typed, event: Event) -> None:
    typed.events = [each for each in typed.events if each != event]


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


def _add_event(typed: Typed, history: SalesHistory, units: Units) -> None:
    entered = {
        "day": day_after(history),
        "kind": _CHANGE,
        "product": _ALL,
        "change": 0.5,
        "price": None,
    } | typed.new_event

    def widget(name: str) -> dict[str, Any]:
        return bound(f"event-{name}", entered[name], partial(typed.new_event.__setitem__, name))

    def box(name: str, quantity: Quantity, **settings: Any) -> None:
        keep = partial(typed.new_event.__setitem__, name)
        box_input(f"event-{name}", quantity, entered[name], units, keep, **settings)

    with st.container(horizontal=True, vertical_alignment="bottom", key="new-event"):
        st.date_input(
            "On", format="YYYY-MM-DD", min_value=dt.date(1990, 1, 1), max_value=dt.date(2100, 1, 1), **widget("day")
        )
        st.selectbox("What happens", [_CHANGE, _CLOSED, _PRICE], **widget("kind"))
        if entered["kind"] != _CLOSED:
            entered["product"] = entered["product"] if entered["product"] in history.products else _ALL
            everything = "Choose a product" if entered["kind"] == _PRICE else "The whole shop"
            st.selectbox(
                "For", [_ALL, *history.products], format_func=lambda name: name or everything, **widget("product")
            )
        if entered["kind"] == _CHANGE:
            box("change", _CHANGE_BOX, step=10)
        elif entered["kind"] == _PRICE:
            box("price", _PRICE_BOX)
        # The click may come with the last edit, so the event is made only then.
        st.button("Add", icon=":material/add:", on_click=lambda: _add(typed, entered | typed.new_event))
    if fault := typed.new_event.pop("fault", ""):
        st.error(plain(fault))


def _add(typed: Typed, entered: dict[str, Any]) -> None:
    try:
        if entered["kind"] == _CLOSED:
            event = Event(entered["day"], 0)
        elif entered["kind"] == _PRICE:
            event = Event(entered["day"], price=entered["price"], product=entered["product"])
        else:
            event = Event(entered["day"], 1 + entered["change"], product=entered["product"])
    except ValueError as error:
        typed.new_event["fault"] = str(error)
        return
    typed.events = list(with_events(typed.events, [event]))
