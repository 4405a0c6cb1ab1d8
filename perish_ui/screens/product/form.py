"""The product as it is today, in the questions that every shopkeeper can answer."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from perish_core.elasticities import NO_CATEGORY
from perish_core.product import Product, rounded
from perish_core.product.illustrations import SHOPS
from perish_core.quantity import Quantity
from perish_core.simulation.week import DAY_CHOICES, EVERY_DAY, WEEK
from perish_core.units import Units
from perish_ui.runtime.binding import bound_afresh
from perish_ui.screens.product.state import change, illustration, kept_values, set_value, start_from
from perish_ui.widgets import inputs

_OWN = "own"
_SHOP_NAMES = {_OWN: "My own", "cafe": "Café"}
# (lead time, whether the order goes in at closing)
_ORDER_TIMES: dict[tuple[int, bool], str] = {
    (0, False): "I make it myself",
    (0, True): "The evening before, at closing",
    (1, False): "The day before",
    **{(days, False): f"{days} days before" for days in range(2, 15)},
}
_LABELS = {
    "daily_sales": "Sold a day",
    "waste_share": "Thrown away",
    "markdown": "Your sticker",
}


def show_facts(values: Mapping[str, Any], product: Product | None) -> None:
    """`product` is None while the values are impossible together."""
    units = Units(values["currency"])

    def show(name: str, value: Any) -> None:
        quantity = replace(Product.parameters[name], help="")
        inputs.quantity_input(f"product-{name}", quantity, value, units, partial(set_value, name))

    def box(name: str, **settings: Any) -> None:
        quantity = Product.parameters[name]
        quantity = replace(quantity, label=_LABELS.get(name, quantity.label))
        quantity = replace(quantity, help="") if name not in _LABELS else quantity
        quantity = replace(quantity, unit="") if name in ("daily_sales", "case_size") else quantity
        on_change = _set_sales if name == "daily_sales" else partial(set_value, name)
        inputs.box_input(f"product-{name}", quantity, values[name], units, on_change, **settings)

    _starting_points(values)
    st.markdown("#### Today", anchors=False)
    with st.container(horizontal=True, vertical_alignment="bottom", key="facts"):
        show("name", values["name"])
        for name in ("price", "unit_cost", "daily_sales", "shelf_life", "case_size", "waste_share", "markdown"):
            box(name, placeholder="not known")
        _reduced_a_day(values, units)
    with st.container(horizontal=True, vertical_alignment="bottom", key="week-facts"):
        show("open_days", values["open_days"])
        deliveries = product.deliveries if product else EVERY_DAY
        show("delivery_days", deliveries if values["delivery_days"] is None else values["delivery_days"])
        _order_time(values, product)
        _busy_days(values, units)


def _set_sales(sales: float) -> None:
    """The number sold reduced stays as it was typed."""
    share, before = kept_values()["reduced_share"], kept_values()["daily_sales"]
    change(daily_sales=sales, reduced_share=share and rounded(min(share * before / sales, 1)))


def _reduced_a_day(values: Mapping[str, Any], units: Units) -> None:
    sales, share = values["daily_sales"], values["reduced_share"]
    quantity = Quantity("Reduced a day", help="How many of those sold have a sticker.", high=sales, optional=True)
    inputs.box_input(
        "product-reduced",
        quantity,
        share and float(f"{share * sales:.4g}"),
        units,
        lambda count: change(reduced_share=count and rounded(count / sales)),
        placeholder="not known" if values["markdown"] else "none",
    )


def _busy_days(values: Mapping[str, Any], units: Units) -> None:
    def week(of: Mapping[str, Any]) -> tuple[float, ...]:
        """Seven factors, even if a link gave too few."""
        return (*(of["weekday_factors"] or ()), *[1.0] * WEEK)[:WEEK]

    def set_day(day: int, factor: float) -> None:
        change(weekday_factors=tuple(factor if each == day else own for each, own in enumerate(week(kept_values()))))

    with st.container(gap="xxsmall", key="busy"):
        st.caption("Busy days: a day at 2 sells twice as much as a day at 1")
        with st.container(horizontal=True, key="busy-days"):
            for day, (key, name) in enumerate(DAY_CHOICES.items()):
                if key in values["open_days"]:
                    quantity = Quantity(name, high=Product.parameters["weekday_factors"].high)
                    on_change = partial(set_day, day)
                    inputs.box_input(f"product-day-{day}", quantity, week(values)[day], units, on_change, step=0.1)


def _starting_points(values: Mapping[str, Any]) -> None:
    def start(name: str) -> None:
        start_from(Product(lead_time=1, elasticity=NO_CATEGORY) if name == _OWN else illustration(name))

    current = (name for name, facts in SHOPS.items() if all(values[key] == fact for key, fact in facts.items()))
    st.pills(
        "Start from",
        [_OWN, *SHOPS],
        format_func=lambda name: _SHOP_NAMES.get(name, name.capitalize()),
        required=True,
        **bound_afresh("starting-point", next(current, _OWN), start),
    )


def _order_time(values: Mapping[str, Any], product: Product | None) -> None:
    def choose(label: str) -> None:
        lead_time, at_closing = next(key for key, name in _ORDER_TIMES.items() if name == label)
        change(lead_time=lead_time, orders_at_closing=at_closing)

    given = values["lead_time"]
    lead_time = int(product.value("lead_time")) if product else 1 if given is None else given
    current = _ORDER_TIMES.get((lead_time, not lead_time and (given is None or values["orders_at_closing"])))
    st.selectbox("When do you order?", _ORDER_TIMES.values(), **bound_afresh("product-order-time", current, choose))
