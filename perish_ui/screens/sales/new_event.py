"""The form for one more busy or closed day, price, offer or occasion."""

import datetime as dt
from functools import partial
from typing import Any

import streamlit as st

from perish_core.planning.events import LARGEST_FACTOR, LONGEST_SPAN, Event, Occasion, Offer, with_events
from perish_core.planning.ordering.daily_forecast import day_after
from perish_core.quantity import Quantity
from perish_core.sales import SalesHistory
from perish_core.units import MONEY, SHARE, Units
from perish_ui.exports.order_words import day_in_words, event_in_words
from perish_ui.runtime.binding import bound
from perish_ui.screens.sales.typed import Entered, Typed
from perish_ui.text import plain
from perish_ui.widgets.inputs import box_input
from perish_ui.widgets.number_box import is_refused

_CHANGE, _CLOSED, _PRICE, _OFFER, _OCCASION = "Busier or quieter", "Closed", "A new price", "An offer", "An occasion"
_ALL = ""
_DATES: dict[str, Any] = {"format": "YYYY-MM-DD", "min_value": dt.date(1990, 1, 1), "max_value": dt.date(2100, 1, 1)}
_CHANGE_HELP = "50 is half as much again, and −20 a fifth less."
_BOXES = {
    _CHANGE: {
        "change": Quantity("Change in sales", SHARE, _CHANGE_HELP, low=-1, high=LARGEST_FACTOR - 1, optional=True)
    },
    _PRICE: {"price": Quantity("Price from that day", MONEY, above_low=True, optional=True)},
    _OFFER: {
        "offer_price": Quantity("Offer price", MONEY, above_low=True, optional=True),
        "discount": Quantity("Or so much off", SHARE, "3 for 2 is 33.3% off.", high=1, below_high=True, optional=True),
        "funding": Quantity("Supplier pays", MONEY, "For each unit that is sold on offer.", optional=True),
    },
}
_OCCASION_HELP = "Such as a festival or the school holidays. Add its past dates too: its effect is learnt from them."


def ask_for_an_event(typed: Typed, history: SalesHistory, units: Units) -> None:
    start: dict[str, Any] = {
        "day": day_after(history),
        "kind": _CHANGE,
        "product": _ALL,
        "change": 0.5,
        "name": "",
        "advertised": False,
    }
    entered, known = start | typed.new_event, history.products
    kind = entered["kind"]
    entered["product"] = entered["product"] if entered["product"] in known else _ALL
    entered["products"] = [name for name in entered.get("products", []) if name in known]

    def widget(name: str) -> dict[str, Any]:
        return bound(f"event-{name}", entered.get(name), partial(typed.new_event.__setitem__, name))

    with st.container(horizontal=True, vertical_alignment="bottom", key="new-event"):
        st.selectbox("What happens", [_CHANGE, _CLOSED, _PRICE, _OFFER, _OCCASION], **widget("kind"))
        st.date_input("On", **_DATES, **widget("day"))
        if kind != _PRICE:
            st.date_input("Until (if more days)", None, **_DATES, **widget("end"))
        if kind in (_CHANGE, _PRICE):
            everything = "Choose a product" if kind == _PRICE else "The whole shop"
            st.selectbox("For", [_ALL, *known], format_func=lambda name: name or everything, **widget("product"))
        elif kind == _OFFER:
            st.multiselect("For", known, placeholder="Choose products", **widget("products"))
        elif kind == _OCCASION:
            st.text_input("Its name", max_chars=80, help=_OCCASION_HELP, **widget("name"))
        for name, quantity in _BOXES.get(kind, {}).items():
            keep = partial(typed.new_event.__setitem__, name)
            box_input(f"event-{name}", quantity, entered.get(name), units, keep, step=10 if name == "change" else None)
        if kind == _OFFER:
            st.checkbox("Advertised", **widget("advertised"))
        # The click may come with the last edit, so `add_if_asked` makes the event once every callback has run.
        st.button("Add", icon=":material/add:", on_click=lambda: typed.new_event.update(asked=start))
    with st.container():
        if fault := typed.new_event.pop("fault", ""):
            st.error(plain(fault))
        if replaced := typed.new_event.pop("replaced", ()):
            was = "; ".join(f"{day_in_words(event.day)}, {event_in_words(event, units)}" for event in replaced)
            st.info(plain(f"This takes the place of: {was}."))


def add_if_asked(typed: Typed) -> None:
    if start := typed.new_event.pop("asked", None):
        try:
            _add(typed, start | typed.new_event)
        except ValueError as error:
            typed.new_event["fault"] = str(error)
        else:
            typed.new_event["end"] = None


def _add(typed: Typed, entered: Entered) -> None:
    kind, start = entered["kind"], entered["day"]
    if start is None:
        raise ValueError("Choose its date.")
    if any(is_refused(f"event-{name}") for name in _BOXES.get(kind, ())):
        raise ValueError("Nothing was added. Mend the figure first.")
    end = start if kind == _PRICE else entered.get("end") or start
    if kind == _OFFER:
        terms = entered.get("offer_price"), entered.get("discount"), entered["advertised"], entered.get("funding") or 0
        offer = Offer(tuple(entered.get("products", ())), start, end, *terms)
        typed.offers = [*(each for each in typed.offers if each != offer), offer]
    elif kind == _OCCASION:
        typed.occasions = [*dict.fromkeys([*typed.occasions, Occasion(entered["name"].strip(), start, end)])]
    elif not 0 <= (end - start).days < LONGEST_SPAN:
        raise ValueError(f"“Until” must be within a year after {day_in_words(start)}, or empty.")
    else:
        days = [start + dt.timedelta(days=later) for later in range((end - start).days + 1)]
        _add_events(typed, [_event(day, entered) for day in days])


def _event(day: dt.date, entered: Entered) -> Event:
    if entered["kind"] == _CLOSED:
        return Event(day, 0)
    if entered["kind"] == _PRICE:
        if entered.get("price") is None:
            raise ValueError("Type the new price.")
        return Event(day, price=entered["price"], product=entered["product"])
    if entered["change"] is None:
        raise ValueError("Type the change in sales, such as 50 for half as much again.")
    return Event(day, round(1 + entered["change"], 12), product=entered["product"])


def _add_events(typed: Typed, events: list[Event]) -> None:
    closed = {event.day for event in typed.events if event.factor == 0 and not event.product}
    for event in events:
        if event.factor and event.day in closed:
            raise ValueError(f"The shop is closed on {day_in_words(event.day)}. Remove that first, if it will be open.")
    kept = list(with_events(typed.events, events))
    typed.new_event["replaced"], typed.events = [event for event in typed.events if event not in kept], kept
