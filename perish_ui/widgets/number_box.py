"""The one box for a number or a list of them. The browser's own number box would turn 2,50 into 250.

It passes on only valid values. Anything else stays in the box as typed, with the reason beside it.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from perish_core.quantity import InputError, Quantity
from perish_core.spellings import DecimalMark
from perish_core.typed_numbers import TwoReadingsError, as_typed, read_typed
from perish_core.units import MONEY, SHARE, Units
from perish_ui.runtime.binding import OnChange, bound_as_default, current_key, fresh_key
from perish_ui.text import heading, plain, plain_label
from perish_ui.widgets.cells import cell_text

_PLAIN = re.compile(r"-?\d+(\.\d+)?")
_ENTRIES, _MARKS = "box_entries", "decimal_marks"


@dataclass(frozen=True)
class _Entry:
    """What was last typed in a box. It holds for as long as the box's value stays `value`."""

    text: str
    value: Any
    fault: str = ""
    spellings: dict[DecimalMark, str] = field(default_factory=dict)  # the readings to choose from


def _entries() -> dict[str, _Entry]:
    entries: dict[str, _Entry] = st.session_state.setdefault(_ENTRIES, {})
    return entries


def was_typed(name: str, value: Any) -> bool:
    """Whether the box of this name has its value from typing, and not from another widget."""
    return name in _entries() and bool(_entries()[name].value == value)


def is_refused(name: str) -> bool:
    """Whether the box of this name holds text that was not passed on."""
    return name in _entries() and bool(_entries()[name].fault)


def forget_typing() -> None:
    """For when all the values are replaced at once."""
    st.session_state.pop(_ENTRIES, None)


def box_input(
    name: str,
    quantity: Quantity,
    value: Any,
    units: Units,
    on_change: OnChange,
    *,
    step: float | None = None,
    shown: str | None = None,
    **settings: Any,
) -> None:
    """Show `value`, and pass each valid new one to `on_change`: None too, if the quantity is optional.

    Args:
        step: Of the arrow keys, in the unit that the box shows.
        shown: The text, where the value is not to be shown with all its figures.
        **settings: Those of `st.text_input`, such as `placeholder` and `width`.
    """
    text = cell_text(quantity, value) if shown is None else shown

    def enter(typed: str) -> None:
        try:
            read = read_typed(quantity, typed, st.session_state.get(_MARKS, {}).get(_marks_in(typed)))
        except InputError as fault:
            spellings = fault.spellings if isinstance(fault, TwoReadingsError) else {}
            in_use = _entries().get(name, entry).value  # a quick second edit comes before the box is drawn again
            _entries()[name] = _Entry(typed, in_use, str(fault), spellings)
            return
        if read is None and not quantity.optional:
            _entries()[name] = _Entry(text, value)
            return
        # Plain text is left alone, since sending it back would swallow the next key press.
        understood = typed if _PLAIN.fullmatch(typed) and _means(typed, quantity, read) else as_typed(quantity, read)
        _entries()[name] = _Entry(understood, read)
        on_change(read)

    def answer(asked: _Entry, mark: DecimalMark) -> None:
        if quantity.is_scalar:
            st.session_state.setdefault(_MARKS, {})[_marks_in(asked.text)] = mark
        enter(asked.spellings[mark])

    if was_typed(name, value):  # the widget is kept, and the keyboard's focus with it
        entry, key = _entries()[name], current_key(name)
    else:
        _entries().pop(name, None)
        entry, key = _Entry(text, value), fresh_key(name, text)
    usual: dict[str, Any] = {"help": help_text(quantity, units), "autocomplete": _browser_hint(quantity, step)}
    st.text_input(plain_label(heading(quantity, units)), **usual | bound_as_default(key, entry.text, enter) | settings)
    if entry.fault:
        in_use = text + "%" * (quantity.unit == SHARE and quantity.is_scalar and bool(text))
        _show_fault(name, entry, in_use, answer)


def _show_fault(name: str, entry: _Entry, in_use: str, answer: Callable[[_Entry, DecimalMark], None]) -> None:
    message = plain(f"{entry.fault} For now, the page uses {in_use}." if in_use else entry.fault)
    with st.container(key=f"fault-{name}", gap="xsmall"):
        if not entry.spellings:
            st.error(message)
            return
        st.warning(message)
        with st.container(horizontal=True):
            for mark, spelling in entry.spellings.items():
                st.button(plain(spelling), key=f"means-{mark}-{name}", on_click=answer, args=(entry, mark))


def help_text(quantity: Quantity, units: Units) -> str | None:
    symbol = f" The paper calls it {quantity.symbol}." if quantity.symbol else ""
    return plain(units.text(quantity.help + symbol).strip()) or None


def _marks_in(typed: str) -> str:
    """An answer about 1.200 is remembered for the visit, and says nothing about 1,200."""
    return "".join(mark for mark in ".," if mark in typed)


def _means(plain_number: str, quantity: Quantity, value: Any) -> bool:
    return quantity.is_scalar and float(plain_number) == float(as_typed(quantity, value))


def _browser_hint(quantity: Quantity, step: float | None) -> str:
    """The one attribute that Streamlit lets us write. HTML leaves a section's name free, and the script reads it."""
    if not quantity.is_scalar:
        return "off"
    step = step or (0.1 if quantity.unit.startswith(MONEY) and quantity.kind != "whole" else 1)
    return f"section-{'signed' if quantity.low < 0 else 'step'}_{step:g} transaction-amount"
