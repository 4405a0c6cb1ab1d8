"""Ties widgets to values that live elsewhere: a widget shows a value, and reports only what the user changes.

The browser sends every widget's value with every rerun, and while a user is quick it sends outdated ones. Streamlit
takes each of those for a change, so the last value of each widget is kept here to tell the two apart.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

import streamlit as st

OnChange = Callable[[Any], None]


def _last_values() -> dict[str, Any]:
    return st.session_state.setdefault("last_values", {})


def bound(key: str, value: Any, on_change: OnChange) -> dict[str, Any]:
    """The arguments that make a widget show `value` and pass the user's changes on."""
    # Assigning when nothing differs would swallow fast key presses.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    last = _last_values()
    last[key] = value

    def report() -> None:
        if key in last and (entered := st.session_state.get(key, last[key])) != last[key]:
            last[key] = entered
            on_change(entered)

    return {"key": key, "on_change": report}


def shows(name: str, value: Any) -> bool:
    """Whether the widget now going by this name holds the value, or is yet to be made."""
    return st.session_state.get(current_key(name), value) == value


def current_key(name: str) -> str:
    renewals = st.session_state.setdefault("renewals", Counter())[name]
    return f"{name}--{renewals}" if renewals else name


def renew(name: str) -> None:
    """Replace a widget by a new one. A value put into the old one could be undone by an outdated report."""
    _last_values().pop(current_key(name), None)
    st.session_state["renewals"][name] += 1


def bound_afresh(name: str, value: Any, on_change: OnChange) -> dict[str, Any]:
    """As `bound`, for a widget whose value other widgets change: each such change renews it."""
    if not shows(name, value):
        renew(name)
    return bound(current_key(name), value, on_change)
