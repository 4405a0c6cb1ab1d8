"""The list in a table to edit. A row with a fault stays in the table and is named, while the others count."""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from perish_core.pricing.item import FIELDS, Item, item_from
from perish_core.pricing.listing import MOST_PRODUCTS
from perish_core.quantity import InputError, quoted
from perish_core.units import SHARE
from perish_ui.screens.prices import state
from perish_ui.text import plain, without_code
from perish_ui.widgets.cells import cell_text, cell_value, checked_cells, number_column

Cells = dict[str, Any]
_COLUMNS = (
    "name",
    "price",
    "unit_cost",
    "weekly_sales",
    "category",
    "waste_share",
    "tax_rate",
    "case_size",
    "elasticity",
)
_DRAFT = "prices-draft"
# What is no longer so once a cell is typed over.
_OUTDATES = {"unit_cost": ["cost_assumed"], "elasticity": ["elasticity_low", "elasticity_high"]}


@dataclass
class _Draft:
    """Streamlit reports edits against the rows that an editor began with, so those stay fixed while it is on show."""

    items: tuple[Item, ...]  # the list that `rows` gave
    first_rows: list[Cells]
    rows: list[Cells]
    faults: list[str] = field(default_factory=list)
    key: str = field(default_factory=lambda: f"prices-table-{uuid4().hex}")


def show_list_table() -> None:
    draft = _draft()
    texts = [[_text(name, row.get(name)) for name in _COLUMNS] for row in draft.first_rows]
    st.data_editor(
        pd.DataFrame(texts, columns=list(_COLUMNS)),
        column_config={name: _column(name) for name in _COLUMNS},
        num_rows="dynamic",
        hide_index=True,
        height="auto" if len(texts) < 10 else 380,
        placeholder="",
        key=draft.key,
        on_change=keep_list_edits,
        alt="The price list, to edit",
    )
    with st.container():
        for fault in draft.faults:
            st.warning(plain(fault), icon=":material/warning:")


def _draft() -> _Draft:
    items, draft = state.current().listing.items, st.session_state.get(_DRAFT)
    if draft is None or draft.items != items:
        rows = [dict(vars(item)) for item in items]
        draft = _Draft(items, rows, rows)
    elif draft.key not in st.session_state:
        draft = _Draft(items, draft.rows, draft.rows, draft.faults)
    st.session_state[_DRAFT] = draft
    return draft


def _text(name: str, kept: Any) -> str:
    return cell_text(FIELDS[name], kept) if FIELDS[name].is_scalar else kept or ""


def _column(name: str) -> Any:
    quantity = FIELDS[name]
    label, tip = quantity.label + " (%)" * (quantity.unit == SHARE), quantity.help or None
    if quantity.is_scalar:
        return number_column(label, help=tip)
    return st.column_config.TextColumn(label, help=tip, pinned=name == "name")


def keep_list_edits() -> None:
    """Call before the page is drawn too, since a quick second edit can stop the run that reports the first."""
    draft: _Draft | None = st.session_state.get(_DRAFT)
    if draft is None or draft.key not in st.session_state or draft.items != state.current().listing.items:
        return
    edits = st.session_state[draft.key]
    changed = {int(position): cells for position, cells in edits["edited_rows"].items()}
    kept = [
        _edited(row, changed.get(k, {})) for k, row in enumerate(draft.first_rows) if k not in edits["deleted_rows"]
    ]
    rows = [*kept, *(_edited({}, cells) for cells in edits["added_rows"])]
    if rows == draft.rows:
        return
    draft.rows = rows
    items, draft.faults = checked_rows(rows)
    if not items:
        draft.faults.append("No row is complete yet, so the page still shows the last list.")
    elif items != draft.items:
        draft.items = items
        state.edit_listing(items=items)


def _edited(row: Cells, edits: Cells) -> Cells:
    outdated = {other: None for name in edits for other in _OUTDATES.get(name, ())}
    return row | outdated | {name: cell_value(FIELDS[name], text) for name, text in edits.items() if name in FIELDS}


def checked_rows(rows: list[Cells]) -> tuple[tuple[Item, ...], list[str]]:
    """The good rows, and a sentence for each of the others. An empty row is neither."""
    items: dict[str, Item] = {}
    faults = []
    for number, row in enumerate(rows, 1):
        if not any(row.get(name) for name in _COLUMNS):
            continue
        try:
            item = item_from(checked_cells(FIELDS, row))
            if len(items) == MOST_PRODUCTS:
                raise InputError(f"A list holds {MOST_PRODUCTS} products.")
            if items.setdefault(item.name, item) is not item:
                raise InputError(f"{quoted(item.name)} is already on the list.")
        except InputError as error:
            faults.append(f"Row {number} does not count yet. {without_code(error)}")
    return tuple(items.values()), faults
