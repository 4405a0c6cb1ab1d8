"""The optional inputs, folded away. An empty box shows what is assumed in its place."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from perish_core.elasticities import NO_CATEGORY
from perish_core.product import Product
from perish_core.product.illustrations import SHOPS
from perish_core.product.inputs import COSTS, SHOPPERS, STICKERS
from perish_core.quantity import Quantity
from perish_core.units import SHARE, Units, listed, percent
from perish_ui.screens.product.state import change, set_value
from perish_ui.text import in_words, lower_first, plain
from perish_ui.widgets import inputs

_SHORT_NAMES = {
    "opening_hour": "opening hours",
    "closing_hour": "opening hours",
    "sticker_hours": "sticker time",
    "shop_stickers": "sticker sizes",
    "sold_of_ten": "how stickers sell",
}
_DEARER = 1.1
_LOST = Quantity(
    "Sales lost at 10% dearer",
    SHARE,
    "About 7% where shoppers mind little, and 21% where they mind much. My sales can work it out for you.",
    low=0.001,
    high=0.6,
    optional=True,
)


def show_more_inputs(values: Mapping[str, Any], assumed: Mapping[str, float]) -> None:
    panel = st.expander("Tell us more: sticker sizes, hours, room, tax", key="optional-inputs", on_change="rerun")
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
            if quantity.group == group:
                hint = f"{in_words(assumed[name], quantity, units)} assumed" if name in assumed else "not given"
                inputs.box_input(
                    f"product-{name}", quantity, values[name], units, partial(set_value, name), placeholder=hint
                )

    with panel:
        st.caption("All optional. A grey figure is what we assume while the box is empty.")
        stickers, costs, shoppers = st.columns(3, gap="medium")
        with stickers:
            show_group(STICKERS)
        with costs:
            show_group(COSTS)
        with shoppers:
            show_group(SHOPPERS)
            _show_sensitivity(values, units)
            inputs.currency_input("product-currency", units.currency, partial(set_value, "currency"))


def _folded(values: Mapping[str, Any]) -> dict[str, Any]:
    """The folded inputs that are not at their defaults."""
    changed = [name for name, default in Product.defaults().items() if values[name] != default]
    return {name: values[name] for name in changed if Product.parameters[name].group in (STICKERS, COSTS, SHOPPERS)}


def _given(values: Mapping[str, Any]) -> list[str]:
    labels = (_SHORT_NAMES.get(name, lower_first(Product.parameters[name].label)) for name in _folded(values))
    return list(dict.fromkeys(labels))


def _show_sensitivity(values: Mapping[str, Any], units: Units) -> None:
    def lost(elasticity: float) -> float:
        return round(1 - math.pow(_DEARER, -elasticity), 3)

    def enter(share: float | None) -> None:
        elasticity = NO_CATEGORY if share is None else round(-math.log(1 - share, _DEARER), 4)
        # A typed figure replaces a fitted one, and the fit's interval with it.
        change(elasticity=elasticity, elasticity_low=None, elasticity_high=None, elasticity_reliable=True)

    is_known = values["elasticity_reliable"] and values["elasticity"] != NO_CATEGORY
    shown, hint = lost(values["elasticity"]) if is_known else None, f"{percent(lost(NO_CATEGORY))} assumed"
    inputs.box_input("product-sensitivity", _LOST, shown, units, enter, placeholder=hint)
