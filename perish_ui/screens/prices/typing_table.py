"""Single new prices and costs, typed over what the sliders give."""

from dataclasses import dataclass, field
from uuid import uuid4

import pandas as pd
import streamlit as st

from perish_core.pricing.item import COST, PRICE
from perish_core.pricing.outlook import Outlook
from perish_core.quantity import InputError
from perish_core.typed_numbers import read_typed
from perish_ui.exports.prices.exhibits import short_table
from perish_ui.exports.prices.words import answer
from perish_ui.screens.prices import state
from perish_ui.text import plain
from perish_ui.widgets.cells import cell_text, number_column

_TYPED = {"typed_prices": PRICE, "typed_costs": COST}
_EDITOR = "prices-typing"


@dataclass
class _Editor:
    names: list[str]
    heard: dict[tuple[str, str], str] = field(default_factory=dict)  # each edited cell's text, by product and column
    faults: dict[tuple[str, str], str] = field(default_factory=dict)
    typed: object = None  # the trial's typed figures, as this editor left them
    key: str = field(default_factory=lambda: f"prices-typed-{uuid4().hex}")


def _typed_now() -> object:
    return [getattr(state.current().trial, column) for column in _TYPED]


def show_typing_table(outlook: Outlook) -> None:
    trial, rows = outlook.trial, outlook.tried.rows
    names, editor = [row.name for row in rows], st.session_state.get(_EDITOR)
    if editor is None or editor.names != names or editor.typed != _typed_now():
        editor = st.session_state[_EDITOR] = _Editor(names, typed=_typed_now())
    st.markdown("What you type here holds, whatever the sliders do. Empty a cell to hand it back to them.")
    table, shown = short_table(outlook), ("Price", "Cost", "Sales it can lose")
    frame = pd.DataFrame(table.rows, columns=[column.label for column in table.columns])[["Product", *shown]]
    for place, (column, quantity) in enumerate(_TYPED.items(), 1):
        frame.insert(place, column, [cell_text(quantity, getattr(trial, column).get(name)) for name in names])
    columns = {"typed_prices": number_column("Your price"), "typed_costs": number_column("Your cost")}
    st.data_editor(
        frame,
        column_config=columns | {name: number_column(name) for name in shown},
        disabled=["Product", *shown],
        hide_index=True,
        height="auto" if len(rows) < 10 else 460,
        placeholder="",
        key=editor.key,
        on_change=keep_typed_figures,
        alt="Each product's new price and cost, to type",
    )
    st.markdown(plain(answer(outlook)))  # the top of the page is out of sight
    for (name, _), fault in editor.faults.items():
        st.error(plain(f"{name}: {fault} That cell is not used."))


def keep_typed_figures() -> None:
    """Call before the page is drawn too, since a quick second edit can stop the run that reports the first."""
    editor: _Editor | None = st.session_state.get(_EDITOR)
    if editor is None or editor.key not in st.session_state or editor.typed != _typed_now():
        return
    for row, edits in st.session_state[editor.key]["edited_rows"].items():
        for column in edits.keys() & _TYPED.keys():
            name, text = editor.names[int(row)], edits[column] or ""
            if editor.heard.get((name, column)) != text:
                _keep(editor, name, column, text)
    editor.typed = _typed_now()


def _keep(editor: _Editor, name: str, column: str, text: str) -> None:
    pricing = state.current()
    typed = {other: value for other, value in getattr(pricing.trial, column).items() if other != name}
    editor.faults.pop((name, column), None)
    try:
        if (value := read_typed(_TYPED[column], text)) is not None:
            typed[name] = value
    except InputError as error:
        editor.faults[name, column] = str(error)
    state.edit_trial(**{column: typed})
    editor.heard[name, column] = text
