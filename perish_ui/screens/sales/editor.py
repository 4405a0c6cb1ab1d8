"""A table with a row for each product, whose edits go straight to where the typed values live."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from perish_core.quantity import Quantity
from perish_ui.screens.sales.typed import Entered
from perish_ui.widgets.cells import cell_value

_ROW = 35  # pixels
_ALL_IN_VIEW = 14  # rows
_SCROLLING_HEIGHT = round(11.5 * _ROW)  # it ends in the middle of a row, which shows that there are more


def edit_products(
    key: str,
    frame: pd.DataFrame,
    columns: Mapping[str, Any],
    quantities: Mapping[str, Quantity],
    entered: dict[str, Entered],
    description: str,
) -> None:
    """`frame` is indexed by product and shows today's values, so an editor that leaves the page loses nothing."""
    products = list(frame.index)
    st.data_editor(
        frame.rename_axis("product").reset_index(),
        column_order=["product", *columns],
        column_config={"product": st.column_config.TextColumn("Product", disabled=True, pinned=True), **columns},
        hide_index=True,
        height="content" if len(products) <= _ALL_IN_VIEW else _SCROLLING_HEIGHT,
        placeholder="",
        key=key,
        on_change=lambda: keep_edits(key, products, quantities, entered),
        alt=description,
    )
    if len(products) > _ALL_IN_VIEW:
        st.caption(f"The table has {len(products):,} products. Scroll in it for the rest.")


def keep_edits(
    key: str, products: Sequence[str], quantities: Mapping[str, Quantity], entered: dict[str, Entered]
) -> None:
    """Call it before building the frame too, since a quick second edit can stop the run that reports the first."""
    for row, edits in st.session_state.get(key, {}).get("edited_rows", {}).items():
        kept = {name: cell_value(quantities[name], edited) for name, edited in edits.items()}
        entered.setdefault(products[int(row)], {}).update(kept)
