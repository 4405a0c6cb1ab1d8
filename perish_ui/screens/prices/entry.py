"""The ways into My prices from other pages."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from perish_core.pricing.item import item_from
from perish_core.pricing.listing import MOST_PRODUCTS, Listing
from perish_core.product import Product
from perish_ui.screens.prices import state
from perish_ui.shell import page_file

FROM_SALES = "prices-from-sales"


def open_prices(offer: Sequence[str] | None = None) -> None:
    """Go there with the list of My sales; with `offer`, to plan one on those products."""
    st.session_state[FROM_SALES] = "list" if offer is None else tuple(offer)
    st.switch_page(page_file("prices"))


def open_prices_with(product: Product) -> None:
    """Go there with this product on the visitor's list, in place of any of its name."""
    name, own = product.name.strip() or "My product", state.own_list() or Listing((), currency=product.currency or "$")
    known = next((item for item in own.items if item.name == name), None)
    figures = {
        "name": name,
        "price": product.price,
        "unit_cost": product.unit_cost,
        "weekly_sales": round(product.daily_sales * len(product.open_days), 6),
        "category": known and known.category,
        **{key: getattr(product, key) for key in ("waste_share", "tax_rate", "case_size", "elasticity")},
    }
    others = [item for item in own.items if item is not known]
    state.load(replace(own, items=(item_from(figures), *others)[:MOST_PRODUCTS]))
    state.edit(view="list")
    st.switch_page(page_file("prices"))
