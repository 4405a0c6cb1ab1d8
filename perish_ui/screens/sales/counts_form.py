"""This morning's count, typed into a table or opened from a file."""

import datetime as dt
from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from perish_core.planning.ordering.basis import OrderBasis
from perish_core.planning.ordering.counting import Count
from perish_core.planning.shop.counts import read_counts, usable_counts
from perish_core.planning.shop.layouts import COUNT_COLUMNS
from perish_core.quantity import InputError, Quantity
from perish_core.sales.reading.files.archives import NamedFile
from perish_core.sales.reading.values.text import counted
from perish_core.story import DataTable
from perish_core.units import Units
from perish_ui.exports.order_words import day_in_words
from perish_ui.exports.sheets import table_csv
from perish_ui.runtime.uploads import file_input
from perish_ui.screens.sales.editor import edit_products, keep_edits
from perish_ui.screens.sales.typed import Entered, Typed
from perish_ui.text import plain
from perish_ui.widgets.cells import cell_text, checked_cells, number_column
from perish_ui.widgets.exhibits import quiet_download

_LABELS = {"count": "On the shelf", "last_day": "Of those, on their last day", "on_order": "On order for later days"}
_COUNTS = {name: Quantity(label, kind="whole", optional=True) for name, label in _LABELS.items()}
_FILE_NOTES = "count-file-notes"


def show_counts(typed: Typed, bases: list[OrderBasis], morning: dt.date) -> dict[str, Count]:
    """Returns that morning's valid counts. Products that keep overnight are asked for, and any that have a count."""
    supplies = {basis.name: basis.terms.rule.shop.supply for basis in bases if basis.terms}
    entered = typed.counts.setdefault(morning, {})
    products = [name for name, supply in supplies.items() if supply.shelf_life > 1]
    products += [name for name in entered if name not in products]
    if not products:
        return {}
    has_orders = any(supply.lead_time > 1 for supply in supplies.values()) or any(
        "on_order" in row for row in entered.values()
    )
    names = COUNT_COLUMNS if has_orders else COUNT_COLUMNS[:2]
    # Edits are by row number, so another list of products needs another editor.
    key = f"counts-{typed.edition}-{morning}-{hash(tuple(products))}"
    keep_edits(key, products, _COUNTS, entered)
    with st.expander("Correct the orders by a count of the shelf", key="shop-counts"):
        st.markdown(
            f"Count before opening on {day_in_words(morning)}, in units or packs, with any delivery that has come. "
            "Leave a product empty to use the stock that is expected."
        )
        rows = [[cell_text(_COUNTS[name], entered.get(each, {}).get(name)) for name in names] for each in products]
        columns = {name: number_column(_LABELS[name]) for name in names}
        edit_products(
            key, pd.DataFrame(rows, products, names), columns, _COUNTS, entered, "Each product's count, to type"
        )
        file_input("count-file", "Or open a file of products and counts", partial(_open_file, typed, morning))
        blank = DataTable(
            "", "", [*map(Quantity, ("product", *names))], [(name, *[None] * len(names)) for name in products]
        )
        quiet_download(
            "blank-counts", "Download an empty count file", lambda: table_csv(blank, Units()), "counts.csv", "text/csv"
        )
    with st.container():
        counts, notes = _usable(entered, typed.products)
        for note in [*st.session_state.get(_FILE_NOTES, {}).get(typed.edition, ()), *notes]:
            st.warning(plain(note))
        _show_other_mornings(typed, morning)
    return counts


def _usable(entered: Mapping[str, Entered], products: tuple[str, ...]) -> tuple[dict[str, Count], list[str]]:
    numbers, faults = {}, []
    for name, row in entered.items():
        try:
            numbers[name] = checked_cells(_COUNTS, row)
        except InputError as error:
            faults.append(f"The count of {name} is not used. {error}")
    counts, notes = usable_counts(numbers, products)
    return counts, faults + notes


def _filled(rows: Mapping[str, Entered]) -> dict[str, Entered]:
    return {name: row for name, row in rows.items() if any(value is not None for value in row.values())}


def _show_other_mornings(typed: Typed, morning: dt.date) -> None:
    """A count holds for its own morning, so moving the sheet's first day leaves it behind."""

    def move(day: dt.date) -> None:
        typed.counts[morning] = typed.counts.pop(day, {}) | _filled(typed.counts[morning])
        typed.renew_editors()

    def drop(day: dt.date) -> None:
        typed.counts.pop(day, None)
        typed.renew_editors()

    for day, rows in sorted(typed.counts.items()):
        if day != morning and (filled := _filled(rows)) and not _filled(typed.counts[morning]):
            st.warning(
                f"Your count of {counted(len(filled), 'product')} is for {day_in_words(day)}, so it is not used: "
                f"these orders start on {day_in_words(morning)}."
            )
            with st.container(horizontal=True):
                st.button(f"Use it for {day_in_words(morning)}", key=f"move-count-{day}", on_click=move, args=(day,))
                st.button("Drop it", key=f"drop-count-{day}", type="tertiary", on_click=drop, args=(day,))


def _open_file(typed: Typed, morning: dt.date, files: list[NamedFile]) -> None:
    [(file_name, content)] = files
    try:
        counts, notes = read_counts(content, file_name, typed.products, morning)
    except ValueError as error:
        counts, notes = {}, [str(error)]
    for name, count in counts.items():
        figures = zip(COUNT_COLUMNS, count, strict=True)
        typed.counts.setdefault(morning, {})[name] = {column: each for column, each in figures if each is not None}
    typed.renew_editors()
    st.session_state[_FILE_NOTES] = {typed.edition: notes}
