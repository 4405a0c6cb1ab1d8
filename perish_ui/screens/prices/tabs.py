"""Under the pictures: the list product by product, other shoppers, the pinned lists, and the method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from perish_core.pricing.listing import price_list
from perish_core.pricing.outlook import Outlook
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.sharing.links import product_query
from perish_ui.exports.prices import exhibits
from perish_ui.runtime import session
from perish_ui.screens.prices import state
from perish_ui.screens.prices.typing_table import show_typing_table
from perish_ui.shell import page_file
from perish_ui.tables import cell_texts
from perish_ui.text import plain, without_code
from perish_ui.widgets.exhibits import show_exhibit, show_grid, show_table

TABS, PINNED = "tabs-prices", "Pinned lists"
_ROWS_AT_FIRST = 50
_METHOD = r"""
A product with today's price $p^0$ and weekly sales $u^0$ has the price sensitivity $e$, and the share $s$ of its
category's takings. Money is without tax. At new prices it sells

$$
u_i = u^0_i\,\text{pull}_i\,\Big(\sum_j s_j\,\text{pull}_j\Big)^{-\sigma}, \qquad
\text{pull}_i = (p_i/p^0_i)^{-e_i/(1-\sigma s_i)}
$$

where the sum is over its category, and $\sigma$ is the part of a lost sale that stays in it. Your two controls set
$b$ and $b(1-\sigma)$, and a product with no figure of its own has $e = b(1-\sigma s)$. Shoppers who mind little have
half that $b$, and those who mind much five thirds of it. Waste grows with the day-to-day spread of sales, so more
slowly than they do.

**The sales you can lose** are plain arithmetic: the fall in units, equal for all products and at today's share of
waste, at which the new prices earn what the old ones would at the new costs.

**Why no best price?** A whole category usually loses less than 1% for each 1% dearer, and the equations would then
raise prices for ever. Real shoppers leave slowly, and rivals answer. So rebalancing keeps your average price.

The usual shoppers are our assumption. Studies of whole food categories found 0.3 (Hoch, Drèze and Purk 1994) and 0.27
to 0.81 (Andreyeva, Long and Brownell 2010); we found none of single bakery or café items.
"""


def show_tabs(outlook: Outlook) -> None:
    sections: dict[str, Callable[[Outlook], object]] = {
        "Product by product": _show_rows,
        "Type single prices and costs": show_typing_table,
        "What if shoppers differ?": _show_shoppers,
        PINNED: _show_pins,
        "How it works": lambda _: st.markdown(_METHOD),
    }
    for tab, show in zip(st.tabs(list(sections), key=TABS, on_change="rerun"), sections.values(), strict=True):
        if tab.open:
            with tab:
                show(outlook)


def _show_rows(outlook: Outlook) -> None:
    items, shown = outlook.listing.items, None
    if len(items) > _ROWS_AT_FIRST:
        shows_all, widget = session.choice("prices-all-rows", (False, True), False)
        st.toggle(f"Show all {len(items)} products, not only the {_ROWS_AT_FIRST} that take the most", **widget)
        largest = sorted(items, key=lambda item: -item.takings)[:_ROWS_AT_FIRST]
        shown = None if shows_all else {item.name for item in largest}
    _show_table(shown, outlook)
    _show_product_link(outlook)


def _show_table(shown: set[str] | None, outlook: Outlook) -> None:
    table, listing = exhibits.short_table(outlook), outlook.listing
    rows = []
    for item, texts in zip(listing.items, cell_texts(table, listing.units), strict=True):
        if shown is None or item.name in shown:
            name, price, *rest = map(plain, texts)
            old, arrow, new = price.partition("→ ")
            rows.append(
                [name + " ●" * (listing.source(item) == "sales"), f"{old}{arrow}**{new}**" if new else old, *rest]
            )
    show_grid("prices", [column.label for column in table.columns], rows, [True] + [False] * (len(table.columns) - 1))
    is_learnt = any(listing.source(item) == "sales" for item in listing.items)
    st.caption(table.caption + " ● marks a price sensitivity from your own sales." * is_learnt)


def _show_product_link(outlook: Outlook) -> None:
    listing = outlook.listing
    items = {item.name: item for item in listing.items}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name, widget = session.choice("prices-product", list(items), listing.items[0].name)
        st.selectbox("Orders and stickers for one product", list(items), width=320, **widget)
        item = items[name]
        try:
            product = Product(
                name=item.name[: Product.parameters["name"].max_length],
                currency=listing.currency,
                daily_sales=float(f"{item.weekly_sales / 7:.4g}"),
                waste_share=item.waste_share or None,
                elasticity=round(price_list(listing).elasticities[name], 3),
                **{key: getattr(item, key) for key in ("price", "unit_cost", "tax_rate", "case_size")},
            )
        except InputError as error:
            st.caption(plain(f"My product cannot take this one. {without_code(error)}"))
        else:
            query = product_query(product.values)
            st.page_link(
                page_file("product"), label="Open on My product", icon=":material/arrow_forward:", query_params=query
            )


def _show_shoppers(outlook: Outlook) -> None:
    if not outlook.prices_change:
        st.info("No price changes yet, so nothing here rests on how much shoppers mind.")
        return
    left, right = st.columns(2, gap="medium")
    with left:
        show_exhibit("shoppers", exhibits.shoppers_table(outlook), outlook.listing.units)
    with right:
        show_exhibit("price-tornado", exhibits.tornado_picture(outlook), outlook.listing.units)


def _show_pins(outlook: Outlook) -> None:
    pins = state.current().pins
    if not pins:
        st.info("Nothing is pinned yet. Press Compare at the top to pin this list, then change something.")
        return
    with st.container(horizontal=True):
        for number, pin in enumerate(pins):
            with st.container(border=True, horizontal=True, vertical_alignment="center", width="content"):
                st.markdown(f"**{plain(pin.name)}**", width="content")
                again, others = partial(state.edit, trial=replace(pin, name="")), pins[:number] + pins[number + 1 :]
                st.button("Open", key=f"open-pin-{number}", type="tertiary", on_click=again)
                st.button(
                    "Remove", key=f"remove-pin-{number}", type="tertiary", on_click=partial(state.edit, pins=others)
                )
    table = exhibits.pins_table(outlook.listing, [replace(outlook.trial, name="This list"), *pins])
    show_table("pins", table, outlook.listing.units)
