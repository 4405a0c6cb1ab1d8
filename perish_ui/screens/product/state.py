"""What the page holds, and its link with it: the product's inputs, the what-if, and today's count."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from perish_core.product import Product
from perish_core.product.illustrations import SHOPS
from perish_core.quantity import Quantity
from perish_core.sharing.links import read_product
from perish_core.sharing.query import Pairs, Reading, read_values
from perish_core.simulation.week import DAY_CHOICES
from perish_ui.runtime import address
from perish_ui.widgets import inputs

WHAT_IF, COUNT = "if.", "count."
COUNT_DAY = f"{COUNT}day"
LEVERS = ("price", "unit_cost", "shelf_life", "case_size", "delivery_days", "service_target")

_KEPT = "product"
_ILLUSTRATED_WASTE = {"grocer": 0.1, "cafe": 0.08, "dairy": 0.01, "florist": 0.1}
_COUNTED = Quantity("Count", kind="whole", optional=True)
# A count is of one product, and its boxes follow from these.
_RECOUNT_AFTER = {"name", "shelf_life", "lead_time", "orders_at_closing", "open_days", "delivery_days", COUNT_DAY}


def count_key(order_day: int, days_left: int) -> str:
    return f"{COUNT}{list(DAY_CHOICES)[order_day]}.{days_left}"


def illustration(name: str) -> Product:
    """With a waste, so that the page has a today to show."""
    return Product.preset(name, waste_share=SHOPS[name].get("waste_share") or _ILLUSTRATED_WASTE[name])


def kept_values() -> dict[str, Any]:
    return st.session_state.get(_KEPT) or illustration(next(iter(SHOPS))).values


def opened_values() -> dict[str, Any]:
    """Those of a newly opened link, or else those kept."""
    kept = kept_values()
    values = st.session_state[_KEPT] = address.opened(kept, read_page)
    if values != kept:
        inputs.start_afresh()
    return values


def read_page(pairs: Pairs) -> Reading[dict[str, Any]]:
    pairs = list(pairs)
    extra = {key: text for key, text in pairs if key.startswith((WHAT_IF, COUNT))}
    product = read_product(pair for pair in pairs if pair[0] not in extra)
    keys = {WHAT_IF + name: Product.parameters[name] for name in LEVERS}
    keys |= {key: _COUNTED for key in extra if key.startswith(COUNT) and key.rpartition(".")[2].isdecimal()}
    keys[COUNT_DAY] = Quantity("Day of the count", kind="choice", choices=DAY_CHOICES)
    problems = list(product.problems)
    return Reading(product.content | read_values(keys, extra, problems), tuple(problems))


def product_in(values: Mapping[str, Any]) -> Product:
    return Product(**{name: values[name] for name in Product.parameters})


def what_if_in(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: values[WHAT_IF + name] for name in LEVERS if values.get(WHAT_IF + name) is not None}


def change(**changes: Any) -> None:
    """A new figure for today ends the what-if on that figure."""
    ended = (*(WHAT_IF + name for name in changes), *([COUNT] if changes.keys() & _RECOUNT_AFTER else []))
    kept = {key: value for key, value in kept_values().items() if not key.startswith(ended)} | changes
    _store({key: value for key, value in kept.items() if key in Product.parameters or value is not None})


def set_value(name: str, value: Any) -> None:
    change(**{name: value})


def clear_what_if() -> None:
    change(**{WHAT_IF + name: None for name in LEVERS})
    inputs.start_afresh()


def start_from(product: Product) -> None:
    """The currency and the sticker sizes are the shop's, so they stay."""
    _store(product.values | {name: kept_values()[name] for name in ("currency", "shop_stickers")})
    inputs.start_afresh()


def _store(values: dict[str, Any]) -> None:
    st.session_state[_KEPT] = values
    address.mark_edited()
