"""A page with one input of every kind, made as the dashboard makes them, whose run can be held up for Stop."""

import json
import time
from functools import partial

import streamlit as st

from perish_core.quantity import Quantity
from perish_core.sharing.query import encode
from perish_core.units import Units
from perish_ui.runtime import address, session
from perish_ui.runtime.binding import bound, bound_afresh
from perish_ui.shell import run_page
from perish_ui.widgets import inputs

DAYS = {"mon": "Mon", "tue": "Tue", "wed": "Wed"}
QUANTITIES = {
    "number": Quantity("Number", slider=(0, 10)),
    "whole": Quantity("Whole", kind="whole", slider=(0, 20)),
    "optional": Quantity("Optional", optional=True, slider=(0, 10)),
    "choice": Quantity("Choice", kind="choice", choices=DAYS),
    "choices": Quantity("Choices", kind="choices", choices=DAYS),
    "flag": Quantity("Flag", kind="flag"),
    "text": Quantity("Text", kind="text"),
    "numbers": Quantity("Numbers", kind="numbers"),
}
NAMES = [*QUANTITIES, "currency", "toggle", "pill", "radio", "several"]
# No value is what its widget would start from.
FIRST = [3.5, 4, 2.0, "tue", ("mon", "wed"), True, "Rye", (4.0, 7.0), "€", True, "b", "b", ["b"]]
SECOND = [6.5, 9, 8.0, "wed", ("tue",), False, "Kale", (5.0,), "£", False, "c", "c", ["a", "c"]]


def change(**changes):
    st.session_state["values"] |= changes
    address.mark_edited()


def set_one(name, value):
    change(**{name: value})


def every_input():
    values = st.session_state.setdefault("values", dict(zip(NAMES, FIRST, strict=True)))
    st.title("Every input")
    st.code(json.dumps(values))
    with st.container(horizontal=True):
        st.button("Load others", on_click=partial(change, **dict(zip(NAMES, SECOND, strict=True))))
        if st.button("Take long"):
            place = st.empty()
            for _ in range(1200):
                place.caption("Taking long")
                time.sleep(0.05)
    address.write({name: encode(values[name]) for name in QUANTITIES})
    with st.sidebar:
        for name, quantity in QUANTITIES.items():
            inputs.quantity_input(name, quantity, values[name], Units(), partial(set_one, name))
    inputs.currency_input("currency", values["currency"], partial(set_one, "currency"))
    st.toggle("Toggle", **bound("toggle", values["toggle"], partial(set_one, "toggle")))
    st.pills("Pill", list("abc"), **bound_afresh("pill", values["pill"], partial(set_one, "pill")))
    st.radio("Radio", list("abc"), **bound("radio", values["radio"], partial(set_one, "radio")))
    st.multiselect("Several", list("abc"), **bound("several", values["several"], partial(set_one, "several")))
    views = ["Near", "Far"]
    st.segmented_control("View", views, required=True, **session.choice("distance", views, "Near")[1])
    for tab in st.tabs(["Front", "Back"], key="tabs", on_change="rerun"):
        if tab.open:
            panel = tab.expander("More", key="more", on_change="rerun")
            panel.markdown(f"Open: {panel.open}")


run_page(st.navigation([st.Page(lambda: None, title="Home"), st.Page(every_input, url_path="inputs")]))
