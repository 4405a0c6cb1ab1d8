"""The questions about a product: those that every shopkeeper can answer, and the optional ones folded away."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from perish_core.product import Product
from perish_core.product.illustrations import SHOPS
from perish_core.simulation.week import EVERY_DAY
from perish_core.units import Units
from perish_ui.runtime import address
from perish_ui.runtime.binding import bound_afresh
from perish_ui.widgets import inputs

_KEPT = "product"
_SHOP_NAMES = {"cafe": "Café"}
# (lead time, whether the order goes in at closing)
_ORDER_TIMES: dict[tuple[int, bool], str] = {
    (0, False): "I make it myself",
    (0, True): "The evening before, at closing",
    (1, False): "The day before",
    **{(days, False): f"{days} days before" for days in range(2, 15)},
}
_LABELS = {"daily_sales": "Average sold a day", "case_size": "Case size", "waste_share": "How much do you throw away?"}


def kept_values() -> dict[str, Any]:
    return st.session_state.get(_KEPT) or Product.preset(next(iter(SHOPS))).values


def store_values(values: Mapping[str, Any]) -> None:
    st.session_state[_KEPT] = dict(values)


def change(**changes: Any) -> None:
    store_values(kept_values() | changes)
    address.mark_edited()


def set_value(name: str, value: Any) -> None:
    change(**{name: value})


def show_facts(values: Mapping[str, Any], product: Product | None) -> None:
    """`product` is None while the values are impossible together."""
    units = Units(values["currency"])

    def show(name: str, value: Any) -> None:
        quantity = replace(Product.parameters[name], help="")
        inputs.quantity_input(f"product-{name}", quantity, value, units, partial(set_value, name))

    def box(name: str, **settings: Any) -> None:
        quantity = Product.parameters[name]
        quantity = replace(quantity, help="", label=_LABELS.get(name, quantity.label))
        quantity = replace(quantity, unit="") if name in ("daily_sales", "case_size") else quantity
        inputs.box_input(f"product-{name}", quantity, values[name], units, partial(set_value, name), **settings)

    _starting_points(values)
    with st.container(horizontal=True, vertical_alignment="bottom", key="facts"):
        show("name", values["name"])
        for name in ("price", "unit_cost", "daily_sales", "shelf_life", "case_size"):
            box(name)
    with st.container(horizontal=True, vertical_alignment="bottom", key="week-facts"):
        show("open_days", values["open_days"])
        assumed = product.deliveries if product else EVERY_DAY
        show("delivery_days", assumed if values["delivery_days"] is None else values["delivery_days"])
        _order_time(values, product)
        box("waste_share", placeholder="not known")


def _starting_points(values: Mapping[str, Any]) -> None:
    def start_from(name: str | None) -> None:
        if name == "own":
            change(**Product(currency=kept_values()["currency"], lead_time=1).values)
        elif name:
            change(**Product.preset(name, currency=kept_values()["currency"]).values)

    current = [name for name, facts in SHOPS.items() if all(values[key] == fact for key, fact in facts.items())]
    st.pills(
        "Start from",
        ["own", *SHOPS],
        format_func=lambda name: "My own" if name == "own" else _SHOP_NAMES.get(name, name.capitalize()),
        **bound_afresh("starting-point", current[0] if current else None, start_from),
    )


def _order_time(values: Mapping[str, Any], product: Product | None) -> None:
    def choose(label: str) -> None:
        lead_time, at_closing = next(key for key, name in _ORDER_TIMES.items() if name == label)
        change(lead_time=lead_time, orders_at_closing=at_closing)

    given = values["lead_time"]
    lead_time = int(product.value("lead_time")) if product else 1 if given is None else given
    current = _ORDER_TIMES.get((lead_time, not lead_time and (given is None or values["orders_at_closing"])))
    st.selectbox("When do you order?", _ORDER_TIMES.values(), **bound_afresh("product-order-time", current, choose))
