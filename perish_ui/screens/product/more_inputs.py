"""The optional inputs, folded away. An empty box shows what is assumed in its place."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from perish_core.product import Product, elasticity_from_lift, lift_from_elasticity
from perish_core.product.illustrations import SHOPS
from perish_core.product.inputs import COSTS, OTHER_MODELS, SHOPPERS, STICKERS
from perish_core.quantity import Quantity
from perish_core.simulation.week import DAY_CHOICES, WEEK
from perish_core.units import SHARE, Units, listed
from perish_ui.screens.product.form import change, kept_values, set_value
from perish_ui.text import in_words, lower_first, plain
from perish_ui.widgets import inputs

_SHORT_NAMES = {
    "weekday_factors": "busy days",
    "opening_hour": "opening hours",
    "closing_hour": "opening hours",
    "sticker_hours": "sticker time",
    "sold_of_ten": "how stickers sell",
}
_LIFT = Quantity(
    "10% off lifts sales by about",
    SHARE,
    "Think of your last offer. Staples move by about 10%, treats by 25% or more. My sales can work it out for you.",
    low=0.002,
    high=1.8,
)


def show_more_inputs(values: Mapping[str, Any], assumed: Mapping[str, float]) -> None:
    panel = st.expander("Tell us more: busy days, stickers, room, tax", key="optional-inputs", on_change="rerun")
    if not panel.open:
        if given := _given(values):  # an illustration's figures must not steer the user's own product unseen
            inherited = any(_folded(values) == _folded(Product.preset(shop).values) for shop in SHOPS)
            lead = "From the illustration" if inherited else "Set there"
            st.caption(plain(f"{lead}: {listed(given)}."))
        return
    units = Units(values["currency"])

    def show_group(group: str) -> None:
        st.markdown(f"#### {group}", anchors=False)
        for name, quantity in Product.parameters.items():
            if quantity.group == group and quantity.is_scalar:
                hint = f"{in_words(assumed[name], quantity, units)} assumed" if name in assumed else "not given"
                inputs.box_input(
                    f"product-{name}", quantity, values[name], units, partial(set_value, name), placeholder=hint
                )

    with panel:
        st.caption("All optional. A grey figure is what we assume while the box is empty.")
        _show_week(values, units)
        stickers, costs, shoppers = st.columns(3, gap="medium")
        with stickers:
            show_group(STICKERS)
        with costs:
            show_group(COSTS)
            inputs.currency_input("product-currency", units.currency, partial(set_value, "currency"))
        with shoppers:
            show_group(SHOPPERS)
            _show_lift(values, units)
        with stickers:
            show_group(OTHER_MODELS)


def _folded(values: Mapping[str, Any]) -> dict[str, Any]:
    """The folded inputs that are not at their defaults."""
    changed = [name for name, default in Product.defaults().items() if values[name] != default]
    return {name: values[name] for name in changed if Product.parameters[name].group in (STICKERS, COSTS, SHOPPERS)}


def _given(values: Mapping[str, Any]) -> list[str]:
    labels = (_SHORT_NAMES.get(name, lower_first(Product.parameters[name].label)) for name in _folded(values))
    return list(dict.fromkeys(labels))


def _show_week(values: Mapping[str, Any], units: Units) -> None:
    def set_day(day: int, factor: float) -> None:
        change(weekday_factors=tuple(factor if each == day else own for each, own in enumerate(_week(kept_values()))))

    st.markdown("#### Busy and quiet days", anchors=False)
    st.caption("A day at 2 sells twice as much as a day at 1. The average of the open days stays as you gave it.")
    with st.container(horizontal=True, key="busy-days"):
        for day, (name, factor) in enumerate(zip(DAY_CHOICES.values(), _week(values), strict=True)):
            inputs.box_input(f"product-day-{day}", Quantity(name), factor, units, partial(set_day, day), step=0.1)


def _week(values: Mapping[str, Any]) -> tuple[float, ...]:
    """Seven factors, even if a link gave too few."""
    return (*(values["weekday_factors"] or ()), *[1.0] * WEEK)[:WEEK]


def _show_lift(values: Mapping[str, Any], units: Units) -> None:
    known = round(lift_from_elasticity(values["elasticity"]), 3) if values["elasticity_reliable"] else None
    inputs.box_input("product-lift", _LIFT, known, units, _set_lift, placeholder="not known")
    name = "elasticity_reliable"
    inputs.quantity_input(f"product-{name}", Product.parameters[name], values[name], units, partial(set_value, name))


def _set_lift(lift: float) -> None:
    elasticity = round(elasticity_from_lift(lift), 4)
    # A typed figure replaces a fitted one, and the fit's interval with it.
    change(elasticity=elasticity, elasticity_low=None, elasticity_high=None, elasticity_reliable=True)
