"""The questions about a product: seven that every shopkeeper can answer, and the optional ones folded away."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from perish_core.product import (
    COSTS,
    SHOPPERS,
    STARTING_POINTS,
    TODAY,
    Product,
    elasticity_from_lift,
    lift_from_elasticity,
)
from perish_core.quantity import InputError, Quantity
from perish_core.units import SHARE, Units
from perish_ui.runtime import address
from perish_ui.runtime.binding import bound_afresh
from perish_ui.text import in_words
from perish_ui.widgets import inputs

_KEPT, _REFUSED = "product", "refused_lift"
_LIFT = Quantity(
    "10% off lifts sales by about",
    SHARE,
    "Think of your last offer. Staples move by about 10%, treats by 25% or more. My sales can work it out for you.",
    low=0.002,
    high=1.8,
)


def kept_values() -> dict[str, Any]:
    return st.session_state.get(_KEPT) or Product.preset(next(iter(STARTING_POINTS))).values


def store_values(values: Mapping[str, Any]) -> None:
    st.session_state[_KEPT] = dict(values)


def _change(**changes: Any) -> None:
    store_values(kept_values() | changes)
    if "elasticity" in changes:
        st.session_state.pop(_REFUSED, None)
    address.mark_edited()


def _set(name: str, value: Any) -> None:
    _change(**{name: value})


def _set_lift(lift: float) -> None:
    try:
        elasticity = round(elasticity_from_lift(_LIFT.parse("lift", lift)), 4)
    except InputError:
        st.session_state[_REFUSED] = lift
        return
    # A typed figure replaces a fitted one, and the fit's interval with it.
    _change(elasticity=elasticity, elasticity_low=None, elasticity_high=None, elasticity_reliable=True)


def show_facts(values: Mapping[str, Any]) -> None:
    units = Units(values["currency"])
    _starting_points(values)
    with st.container(horizontal=True, vertical_alignment="bottom", key="facts"):
        inputs.quantity_input("product-name", Product.parameters["name"], values["name"], units, partial(_set, "name"))
        inputs.currency_input("product-currency", units.currency, partial(_set, "currency"))
        for name in ("price", "unit_cost", "daily_sales", "shelf_life"):
            quantity = replace(Product.parameters[name], help="")
            inputs.box_input(f"product-{name}", quantity, values[name], units, partial(_set, name))
        refused = st.session_state.get(_REFUSED)
        known = round(lift_from_elasticity(values["elasticity"]), 3) if values["elasticity_reliable"] else None
        inputs.box_input(
            "product-lift", _LIFT, known if refused is None else refused, units, _set_lift, placeholder="not known"
        )
    if refused is not None:
        st.error(
            f"The lift from 10% off must be from {_LIFT.low:.1%} to {_LIFT.high:.0%}. The advice uses your last one."
        )


def _starting_points(values: Mapping[str, Any]) -> None:
    def start_from(name: str | None) -> None:
        if name:
            _change(**Product.preset(name, currency=kept_values()["currency"]).values)

    current = [name for name, facts in STARTING_POINTS.items() if all(values[k] == v for k, v in facts.items())]
    st.pills(
        "Start from an illustration, then type your own numbers",
        list(STARTING_POINTS),
        format_func=lambda name: STARTING_POINTS[name]["name"].removesuffix(" (illustrative)"),
        **bound_afresh("starting-point", current[0] if current else None, start_from),
    )


def show_optional_inputs(values: Mapping[str, Any], product: Product | None) -> None:
    panel = st.expander("Tell us more, and we assume less", key="optional-inputs", on_change="rerun")
    if not panel.open:
        return
    units, assumed = Units(values["currency"]), product.assumptions if product else {}
    with panel:
        st.caption("All optional. A grey figure is what we assume while the box is empty.")
        for column, group in zip(st.columns(3, gap="medium"), (TODAY, COSTS, SHOPPERS), strict=True):
            with column:
                st.markdown(f"#### {group}", anchors=False)
                for name, quantity in Product.parameters.items():
                    if quantity.group != group:
                        continue
                    widget = f"product-{name}", quantity, values[name], units, partial(_set, name)
                    if quantity.is_scalar:
                        hint = f"{in_words(assumed[name], quantity, units)} assumed" if name in assumed else "not given"
                        inputs.box_input(*widget, placeholder=hint)
                    else:
                        inputs.quantity_input(*widget)
        name = "elasticity_reliable"
        inputs.quantity_input(f"product-{name}", Product.parameters[name], values[name], units, partial(_set, name))
