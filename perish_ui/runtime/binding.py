"""Ties widgets to values that live elsewhere: a widget shows a value, and reports only what the user changes.

Streamlit sends a value to the browser once, and takes whatever the browser sends back for the user's doing. That goes
wrong in three ways, each of which would write a number into the scenario that nobody entered:

- A run that is cut short takes the widgets it did not reach off the page, and they come back at their defaults. So a
  widget's default is its value where that can be arranged, and any other widget is sent its value again.
- A browser that has not heard of a new value reports the old one. So the values that were replaced are remembered
  until the browser has caught up.
- A quick second edit stops the run that was passing on the first. So the next run finishes that.
"""

import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from perish_ui.runtime import address, connection

OnChange = Callable[[Any], None]


@dataclass
class _Binding:
    value: Any
    on_change: OnChange
    resends: int = 0  # the session's count when this widget was last made
    replaced: list[Any] = field(default_factory=list)  # earlier values that the browser may still hold


@dataclass
class _Bindings:
    """One visitor's widgets, and how the last run went."""

    by_key: dict[str, _Binding] = field(default_factory=dict)
    renewals: Counter[str] = field(default_factory=Counter)
    unfinished_reports: set[str] = field(default_factory=set)
    resends: int = 0  # how often every value has had to be sent again
    connection: str | None = None
    run_finished: bool = True
    edits: int = 0  # the user's, since the last run started
    whole_runs: int = 0

    def browser_is_behind(self) -> bool:
        return self.connection != connection.identity() or address.browser_is_behind()


_THREAD = threading.local()  # a thread runs one visitor's script, and asking it is far quicker than asking the session


def _bindings() -> _Bindings:
    bindings: _Bindings | None = getattr(_THREAD, "bindings", None)
    if bindings is None:
        bindings = _THREAD.bindings = st.session_state.setdefault("bindings", _Bindings())
    return bindings


def bound(key: str, value: Any, on_change: OnChange) -> dict[str, Any]:
    """The arguments that make an input widget show `value` and pass each of the user's changes to `on_change`.

    Tabs, expanders and popovers do not take these, and need none: Streamlit sends their state with every run.
    """
    # With `persist_state`, Streamlit sends the value again whenever the browser's request lacks the widget.
    return _bind(key, value, on_change, resend=True) | {"persist_state": "session"}


def bound_afresh(name: str, value: Any, on_change: OnChange) -> dict[str, Any]:
    """As `bound`, for a widget whose value other widgets change: each such change renews it."""
    return bound(fresh_key(name, value), value, on_change)


def bound_as_default(
    key: str, value: Any, on_change: OnChange, then: Callable[[], None] | None = None
) -> dict[str, Any]:
    """As `bound`, for a widget whose default is its `value` argument. It never needs its value sent again.

    `then` is called once a change has been passed on, and may end the callback with `st.rerun`.
    """
    return _bind(key, value, on_change, resend=False, then=then) | {"value": value}


def _bind(
    key: str, value: Any, on_change: OnChange, *, resend: bool, then: Callable[[], None] | None = None
) -> dict[str, Any]:
    state, bindings = st.session_state, _bindings()
    binding = bindings.by_key.setdefault(key, _Binding(value, on_change))
    # Assigning when there is no need would swallow fast key presses.
    if key not in state:
        state[key] = value
    elif (held := state[key]) != value:
        state[key] = value
        binding.replaced.append(held)
    elif resend and binding.resends != bindings.resends:
        state[key] = value
    binding.value, binding.on_change, binding.resends = value, on_change, bindings.resends
    return {"key": key, "on_change": partial(_report, bindings, key, then)}


def _report(bindings: _Bindings, key: str, then: Callable[[], None] | None) -> None:
    """Any use of the session state may stop the run, so the report is noted before the first."""
    bindings.unfinished_reports.add(key)
    edits = bindings.edits
    _pass_on(bindings, key)
    bindings.unfinished_reports.discard(key)
    if then and bindings.edits > edits:
        then()


def _pass_on(bindings: _Bindings, key: str) -> None:
    binding = bindings.by_key.get(key)
    if binding is None or (entered := st.session_state.get(key, binding.value)) == binding.value:
        return
    if entered in binding.replaced and bindings.browser_is_behind():
        return
    binding.on_change(entered)
    binding.value, binding.replaced, bindings.edits = entered, [], bindings.edits + 1


def start_run() -> bool:
    """Call before the page runs. Returns whether the browser may lack what earlier runs sent it only once."""
    bindings = _bindings()
    bindings.whole_runs += 1
    return _start(bindings)


def start_partial_run() -> None:
    """Call before parts of the page are drawn again."""
    address.stay_on_page()
    _start(_bindings())


def whole_runs() -> int:
    """How many runs of a whole page this visitor has started."""
    return _bindings().whole_runs


def is_only_news() -> bool:
    """In a callback: whether its edit is the only one since the last run started, and came over the same connection."""
    bindings = _bindings()
    return bindings.edits == 1 and not bindings.unfinished_reports and bindings.connection == connection.identity()


def _start(bindings: _Bindings) -> bool:
    if bindings.unfinished_reports:
        bindings.unfinished_reports.clear()
        for key in list(bindings.by_key):  # the reports that were next in line never started
            _pass_on(bindings, key)
    if not bindings.browser_is_behind():
        for binding in bindings.by_key.values():
            binding.replaced.clear()
    line = connection.identity()
    # A run that gives way to the next edit leaves the page whole; one that is stopped does not.
    stopped = not (bindings.run_finished or bindings.edits)
    lacking = address.arriving() or stopped or line != bindings.connection
    bindings.resends += lacking
    bindings.connection, bindings.run_finished, bindings.edits = line, False, 0
    return lacking


def finish_run() -> None:
    """Call when all that the run draws has been sent."""
    _bindings().run_finished = True


def shows(name: str, value: Any) -> bool:
    """Whether the widget now going by this name holds the value, or is yet to be made."""
    return bool(st.session_state.get(current_key(name), value) == value)


def current_key(name: str) -> str:
    renewals = _bindings().renewals[name]
    return f"{name}--{renewals}" if renewals else name


def fresh_key(name: str, value: Any) -> str:
    """The key of the widget of this name, which is renewed first if it holds another value."""
    if not shows(name, value):
        renew(name)
    return current_key(name)


def renew(name: str) -> None:
    """Replace a widget by a new one. A value put into the old one could be undone by an outdated report."""
    bindings, key = _bindings(), current_key(name)
    st.session_state.pop(key, None)
    bindings.by_key.pop(key, None)
    bindings.renewals[name] += 1
