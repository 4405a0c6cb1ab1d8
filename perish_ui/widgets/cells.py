"""Numbers in a table that can be edited. A number column would drop 2,50, so these are text, read as a box is.

Keep `cell_value` of each edit, show `cell_text` of what is kept, and take the numbers from `checked_cells`.
"""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from perish_core.quantity import InputError, Quantity
from perish_core.typed_numbers import TwoReadingsError, as_typed, read_typed

_ASKS_FOR_A_PAD = "\u2060"  # invisible; `number_box.js` looks for it in the heading of the cell that is being edited


def number_column(label: str, **settings: Any) -> Any:
    """For `column_config`, over a column of `cell_text`. `settings` are those of a text column."""
    return st.column_config.TextColumn(label + _ASKS_FOR_A_PAD, alignment="right", **settings)


def cell_value(quantity: Quantity, edited: Any) -> Any:
    """What to keep of an edit: its number, None if it is empty, or else the text, so that nothing typed is lost."""
    if not (isinstance(edited, str) and _holds_numbers(quantity)):
        return edited
    try:
        return read_typed(quantity, edited)
    except InputError:
        return edited


def cell_text(quantity: Quantity, kept: Any) -> str:
    return kept if isinstance(kept, str) else as_typed(quantity, None if kept != kept else kept)


def checked_cells(quantities: Mapping[str, Quantity], row: Mapping[str, Any]) -> dict[str, Any]:
    """The row with no text left where a number belongs. Raises InputError, in the column's words, for a bad cell."""
    checked = dict(row)
    for name, kept in row.items():
        if isinstance(kept, str) and name in quantities and _holds_numbers(quantities[name]):
            try:
                checked[name] = read_typed(quantities[name], kept)
            except TwoReadingsError as doubt:
                raise InputError(f"{doubt} Write it as one of those.", name) from None
            except InputError as fault:
                raise InputError(str(fault), name) from None
    return checked


def _holds_numbers(quantity: Quantity) -> bool:
    return quantity.is_scalar or quantity.kind == "numbers"
