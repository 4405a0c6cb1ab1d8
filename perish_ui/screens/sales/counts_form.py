"""This morning's count, typed into a table or opened from a file."""

import datetime as dt
from uuid import uuid4

import pandas as pd
import streamlit as st

from perish_core.planning.ordering.basis import OrderBasis
from perish_core.planning.ordering.orders import Count
from perish_core.planning.shop.counts import checked_count, read_counts
from perish_core.planning.shop.layouts import COUNT_COLUMNS
from perish_core.quantity import Quantity
from perish_core.story import DataTable
from perish_core.units import Units
from perish_ui.exports.order_words import day_in_words
from perish_ui.exports.sheets import table_csv
from perish_ui.screens.sales.editor import edit_products, keep_edits
from perish_ui.screens.sales.typed import Typed
from perish_ui.text import plain
from perish_ui.widgets.cells import cell_text, checked_cells, number_column
from perish_ui.widgets.exhibits import quiet_download

_LABELS = {"count": "On the shelf", "last_day": "Of those, on their last day", "on_order": "On order for later days"}
_COUNTS = {name: Quantity(label, kind="whole", optional=True) for name, label in _LABELS.items()}


def show_counts(typed: Typed, bases: list[OrderBasis], morning: dt.date) -> dict[str, Count]:
    """Returns that morning's valid counts. Only products that keep overnight are asked for."""
    supplies = {basis.name: basis.rule.shop.supply for basis in bases if basis.rule}
    products = [name for name, supply in supplies.items() if supply.shelf_life > 1]
    if not products:
        return {}
    names = COUNT_COLUMNS if any(supplies[name].lead_time > 1 for name in products) else COUNT_COLUMNS[:2]
    # Edits are by row number, so another list of products needs another editor.
    entered, key = typed.counts.setdefault(morning, {}), f"counts-{typed.edition}-{morning}-{hash(tuple(products))}"
    keep_edits(key, products, _COUNTS, entered)
    with st.expander("Correct the orders by a count of the shelf", key="shop-counts"):
        st.markdown(
            f"Count before opening on {day_in_words(morning)}, in units or packs, with any delivery that has come. "
            "Leave a product empty to use the stock that is expected."
        )
        rows = [[cell_text(_COUNTS[name], entered.get(each, {}).get(name)) for name in names] for each in products]
        frame, columns = (
            pd.DataFrame(rows, products, list(names)),
            {name: number_column(_LABELS[name]) for name in names},
        )
        edit_products(key, frame, columns, _COUNTS, entered, "Each product's count, to type")
        _count_file(typed, [basis.name for basis in bases], morning)
        blank = DataTable(
            "", "", [*map(Quantity, ("product", *names))], [(name, *[None] * len(names)) for name in products]
        )
        quiet_download(
            "blank-counts", "Download an empty count file", lambda: table_csv(blank, Units()), "counts.csv", "text/csv"
        )
    counts = {}
    with st.container():
        for name in products:
            try:
                if count := checked_count(checked_cells(_COUNTS, entered.get(name, {}))):
                    counts[name] = count
            except ValueError as error:
                st.error(plain(f"The count of {name} is not used. {error}"))
    return counts


def _count_file(typed: Typed, products: list[str], morning: dt.date) -> None:
    def keep() -> None:
        st.session_state["count-file-note"] = ""
        if file := st.session_state["count-file"]:
            try:
                counts, notes = read_counts(file.getvalue(), file.name, products)
            except ValueError as error:
                st.session_state["count-file-note"] = str(error)
                return
            typed.counts[morning] |= {
                name: dict(zip(COUNT_COLUMNS, count, strict=True)) for name, count in counts.items()
            }
            typed.edition = uuid4().hex
            st.session_state["count-file-note"] = " ".join(notes)

    st.file_uploader("Or open a file of products and counts", key="count-file", on_change=keep)
    if note := st.session_state.get("count-file-note"):
        st.warning(plain(note))
