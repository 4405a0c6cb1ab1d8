"""Widgets for a declared quantity. They own no state: each shows a value and reports changes to a callback."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from perish_core.quantity import InputError, Quantity
from perish_core.scenario import LABELS
from perish_core.units import SHARE, Units
from perish_ui.runtime.binding import OnChange, bound, bound_as_default, current_key, renew, shows
from perish_ui.text import heading, plain_label
from perish_ui.widgets.number_box import box_input, forget_typing, help_text, was_typed

__all__ = ["CURRENCIES", "Shortcut", "box_input", "currency_input", "number_input", "quantity_input", "start_afresh"]

CURRENCIES = ("$", "€", "£", "¥", "₩", "₹", "R$", "CHF", "kr", "zł")
_SLIDER_STEPS = 100


class Shortcut(NamedTuple):
    """For a page that answers a slider by drawing only parts of itself, of which the slider's box is one."""

    place_box: Callable[[Callable[[Any], None]], None]  # is given the function that draws the box for a value
    after_slide: Callable[[], None]


def quantity_input(key: str, quantity: Quantity, value: Any, units: Units, on_change: OnChange) -> None:
    if quantity.is_scalar:
        number_input(key, quantity, value, units, on_change)
        return
    if quantity.kind == "numbers":
        box_input(key, quantity, value, units, on_change, placeholder="use commas")
        return
    label, tip = plain_label(heading(quantity, units)), help_text(quantity, units)
    if quantity.kind == "choice":
        names = quantity.choices
        st.selectbox(label, list(names), format_func=names.__getitem__, help=tip, **bound(key, value, on_change))
    elif quantity.kind == "choices":
        names = quantity.choices
        ticks = bound(key, list(value), lambda ticked: on_change(quantity.parse("", ticked)))
        st.pills(label, list(names), selection_mode="multi", format_func=names.__getitem__, help=tip, **ticks)
    elif quantity.kind == "flag":
        st.checkbox(label, help=tip, **bound(key, value, on_change))
    else:
        widget = bound(key, value or "", lambda typed: on_change(_parsed(quantity, typed)))
        st.text_input(label, help=tip, **widget)


def currency_input(key: str, value: str, on_change: OnChange) -> None:
    quantity = LABELS["currency"]
    st.selectbox(
        quantity.label,
        list(dict.fromkeys([*CURRENCIES, value])),
        help=quantity.help,
        accept_new_options=True,
        **bound(key, value, lambda text: on_change((text or "").strip()[: quantity.max_length] or value)),
    )


def number_input(
    key: str,
    quantity: Quantity,
    value: float | None,
    units: Units,
    on_change: OnChange,
    view: tuple[float, float] | None = None,
    shortcut: Shortcut | None = None,
) -> None:
    """A box for an exact value above a slider. A decision gives its `view`; a parameter declares its slider."""
    box, slider = f"box-{key}", f"slider-{key}"
    shown = None if value is None else _shown(quantity, value)
    # After typing in the box the slider is kept, since Tab has just put the keyboard's focus on it.
    if not shows(slider, shown) and not was_typed(box, value):
        renew(slider)
    low, high, step = (_shown(quantity, _tidy(end)) for end in _slider_range(key, quantity, value, view))
    # The solver's digits are kept, but not all shown.
    is_long = view and shown and round(shown, 2) != shown and not was_typed(box, value)
    style = ("%.2f" if abs(shown) >= 1 else "%.3g") if shown and is_long else "%g"
    digits = style % shown if is_long else None
    # Fast typing arrives together with the slider's old place, which must not undo it.
    typed_ahead: set[str] = st.session_state.setdefault("typed_ahead", set())

    def type_in(typed: float | None) -> None:
        typed_ahead.add(key)
        on_change(typed)

    def slide(entered: float) -> None:
        if key not in typed_ahead:
            on_change(_entered(quantity, entered if quantity.kind == "whole" else _tidy(entered)))

    def draw_box(latest: float | None) -> None:
        box_input(box, quantity, latest, units, type_in, step=step, shown=digits, placeholder="none")

    if shortcut:
        shortcut.place_box(draw_box)
    else:
        draw_box(value)
    if shown is not None and low < high:
        label, ends = plain_label(heading(quantity, units)), (min(low, shown), max(high, shown))
        widget = bound_as_default(current_key(slider), shown, slide, shortcut.after_slide if shortcut else None)
        st.slider(label, *ends, step=step, format=style, label_visibility="collapsed", **widget)
    typed_ahead.discard(key)


def _entered(quantity: Quantity, shown: float) -> float:
    return _tidy(shown / 100) if quantity.unit == SHARE else shown


def _shown(quantity: Quantity, value: float) -> Any:
    """As a widget holds it: shares in per cent, and the type that tells Streamlit whether fractions are allowed."""
    if quantity.kind == "whole":
        return int(value)
    return _tidy(100 * value) if quantity.unit == SHARE else float(value)


def start_afresh() -> None:
    """For a new scenario, whose numbers may be of quite another size."""
    st.session_state.pop("slider_ranges", None)
    forget_typing()


def _slider_range(
    key: str, quantity: Quantity, value: float | None, view: tuple[float, float] | None
) -> tuple[float, float, float]:
    """Round ends and a round step. The range is remembered, so that it does not shift under a moving thumb."""
    ranges = st.session_state.setdefault("slider_ranges", {})
    low, high = declared = view or quantity.slider or (quantity.low, min(quantity.high, 3 * abs(value or 1)))
    if ranges.get(key, (None,))[0] == declared:
        low, high = ranges[key][1]
    elif value and not view and quantity.kind == "number" and abs(value) < max(0.02 * high, low):
        low, high = min(low, 0), 4 * abs(value)
    if value is not None and not low <= value <= high:
        reach = 0 if view else abs(value)
        low = low if value >= low else max(value - reach, min(value, quantity.low))
        high = high if value <= high else min(value + reach, max(value, quantity.high))
    ranges[key] = declared, (low, high)
    step = quantity.step or _round_step((high - low) / _SLIDER_STEPS, quantity.kind == "whole")
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    first += (quantity.above_low and first * step <= quantity.low) or first * step < quantity.low
    last -= quantity.below_high and last * step >= quantity.high
    return first * step, last * step, step


def _round_step(rough: float, whole: bool) -> float:
    if not 1e-100 < rough < 1e100:
        return 1
    power = 10.0 ** math.floor(math.log10(rough))
    step = max(multiple * power for multiple in (1, 2, 5) if multiple * power <= rough * 1.001)
    return max(1, step) if whole else step


def _tidy(value: float) -> float:
    """Without the dust that percentages and slider steps leave in the last digits."""
    return float(f"{value:.13g}")


def _parsed(quantity: Quantity, text: str) -> Any:
    """The value, or else the text as typed, so that the page can name the fault and lose nothing."""
    try:
        return quantity.parse("", text)
    except InputError:
        return text
