"""An answer's sentence, its warnings and its figures."""

from collections.abc import Sequence

import streamlit as st

from perish_core.quantity import Quantity
from perish_core.units import MONEY, SHARE, Units, number
from perish_ui.text import plain, plain_label


def show_sentence(subject: str, sentence: str) -> None:
    with st.container(key="answer", gap=None):
        st.caption(plain(subject))
        st.markdown(plain(sentence))


def show_warnings(warnings: Sequence[str], units: Units) -> None:
    for warning in warnings:
        st.warning(plain(units.text(warning)), icon=":material/warning:")


def show_figure(quantity: Quantity, value: float, other: float | None, units: Units, better: int = 1) -> None:
    """One figure and its change from `other`. `better` is 1 if more is good, −1 if less is, 0 if neither."""
    span = "" if quantity.unit == SHARE else units.text(quantity.unit.removeprefix(MONEY).strip())
    label = f"{quantity.label}{', ' if span.startswith('units') else ' '}{span}".strip()
    change = None if other is None else _change(quantity, value, other, units)
    st.metric(
        plain_label(label),
        plain_label(units.amount(value, quantity.unit)),
        plain_label(change).removeprefix("\\") if change else None if other is None else "no change",
        delta_color=("off", "normal", "inverse")[better if change else 0],
        delta_arrow="auto" if change else "off",
        help=plain(units.text(quantity.help)) or None,
        border=True,
    )


def show_noted_figure(label: str, value: str, note: str) -> None:
    """One figure in words, over a note that is neither good news nor bad."""
    st.metric(plain_label(label), plain_label(value), plain(note), delta_color="off", delta_arrow="off", border=True)


def _change(quantity: Quantity, value: float, other: float, units: Units) -> str | None:
    """Signed with an ASCII minus, which is what Streamlit reads the arrow's direction from."""
    size = abs(value - other)
    text = f"{number(round(100 * size, 1), 2)} points" if quantity.unit == SHARE else units.amount(size, quantity.unit)
    if size <= 1e-7 * abs(value) or not any(digit in text for digit in "123456789"):
        return None
    return f"{'+' if value > other else '-'}{text}"
