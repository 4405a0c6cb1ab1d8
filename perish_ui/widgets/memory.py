"""Keeps what a visitor typed in their own browser, so that a reload loses nothing and the server stores nothing.

The browser holds one JSON record for each memory, under `perish.NAME`: `{"version": 1, "stamp": "…", "content": …}`.
The stamp names the visit that wrote it. `memory.js` never writes over a record that this visit has not yet read.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import streamlit as st

from perish_ui.runtime.scripts import read_script

_SCRIPT = read_script(Path(__file__).with_suffix(".js"))
_TROUBLES = {
    "refused": "This browser does not let Perish remember {what}.",
    "full": "This browser has no room left to remember {what}.",
}


class Memory(NamedTuple):
    """One thing that a browser remembers. Its name and the form of its content are a stored format."""

    name: str
    what: str  # completes "This browser remembers …"
    instead: str  # a sentence on how else to keep it, for when the browser cannot
    version: int = 1


@dataclass
class _Visit:
    """What this visit knows of the browser's record."""

    id: str = field(default_factory=lambda: uuid4().hex[:12])
    reports: int = 0  # heard so far
    read: str | None = None  # the stamp of another visit's record, once it has been restored
    content: str | None = None  # as JSON, as it was last given or restored
    edition: int = 0  # how often this visit has asked for the record to be written or removed
    is_given: bool = False  # the page has had content of its own since then
    is_wanted: bool = True
    is_unreadable: bool = False
    discards: bool = False  # "Forget" removes even a record that has not been read
    trouble: str = ""


def remember(memory: Memory, content: Any, restore: Callable[[Any], None], *, quietly: bool = False) -> None:
    """Keep `content` in the browser, and say so here with a "Forget". Call it on every run, after the edits.

    Args:
        content: Anything that JSON can hold, or None while there is nothing to keep.
        restore: Is given stored content before the page is drawn: soon after a visit begins, and again if another tab
            changes it. It raises ValueError, KeyError or TypeError for content that it cannot use.
        quietly: Speak only of trouble, for a page that has its "Forget" elsewhere.
    """
    visit = _visit(memory)
    key = f"memory-{memory.name}-{visit.id}-{visit.reports}"  # a new key drops the report that has been heard

    def news() -> dict[str, Any] | None:
        is_heard = not key.endswith(f"-{visit.reports}")
        return None if is_heard else (st.session_state.get(key) or {}).get("report")

    def hear() -> None:
        if report := news():
            _hear(memory, visit, report, restore)
            visit.reports += 1

    if news():  # the run that should have heard it was stopped
        hear()
        st.rerun()
    _note(visit, None if content is None else json.dumps(content, allow_nan=False, separators=(",", ":")))
    data = {
        "key": f"perish.{memory.name}",
        "version": memory.version,
        "visit": visit.id,
        "edition": visit.edition,
        "reports": visit.reports,
        "content": visit.content if visit.is_wanted else None,
        "read": visit.read,
        "isWanted": visit.is_wanted,
        "isUnreadable": visit.is_unreadable,
        "discards": visit.discards,
        "trouble": visit.trouble,
    }
    component = st.components.v2.component("perish_memory", js=_SCRIPT)
    component(key=key, data=data, height=0, on_report_change=hear)
    _show_state(memory, visit, quietly)


def _visit(memory: Memory) -> _Visit:
    visit: _Visit = st.session_state.setdefault(f"memory-of-{memory.name}", _Visit())
    return visit


def _hear(memory: Memory, visit: _Visit, report: dict[str, Any], restore: Callable[[Any], None]) -> None:
    if "trouble" in report:
        visit.trouble = report["trouble"] if report["trouble"] in _TROUBLES else ""
    elif report["found"] is None:  # another tab has removed it
        visit.is_wanted = not visit.is_given
        visit.content = visit.content if visit.is_given else None
    else:
        try:
            record = json.loads(report["found"])
            stamp, content = str(record["stamp"]), record["content"]
            visit.is_unreadable = record["version"] != memory.version
            if not visit.is_unreadable:
                restore(content)
                visit.read, visit.is_given, visit.discards = stamp, False, False
                visit.content = json.dumps(content, separators=(",", ":"))
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            visit.is_unreadable = True


def _note(visit: _Visit, content: str | None) -> None:
    """A page that has yet to make use of what was restored gives nothing, which must not erase it."""
    if content != visit.content and (content is not None or visit.is_given):
        visit.content, visit.edition = content, visit.edition + 1
    visit.is_given |= content is not None


def _show_state(memory: Memory, visit: _Visit, quietly: bool) -> None:
    def choose(is_wanted: bool, discards: bool) -> None:
        visit.is_wanted, visit.discards, visit.is_unreadable, visit.trouble = is_wanted, discards, False, ""
        visit.edition += 1

    def line(text: str, button: str, *, is_wanted: bool, discards: bool, warns: bool = False) -> None:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=f"remembers-{memory.name}"):
            if warns:
                st.warning(text)
            else:
                st.caption(text, width="content")
            st.button(button, key=f"forget-{memory.name}", type="tertiary", on_click=choose, args=(is_wanted, discards))

    if visit.is_unreadable:
        text = f"This browser holds {memory.what} in a form that this Perish cannot read, and keeps nothing new."
        line(f"{text} {memory.instead}", "Forget the old", is_wanted=True, discards=True, warns=True)
    elif visit.trouble and visit.content and visit.is_wanted:
        st.warning(f"{_TROUBLES[visit.trouble].format(what=memory.what)} {memory.instead}", icon=":material/warning:")
    elif quietly or not visit.content:
        return
    elif visit.is_wanted:
        line(f"This browser remembers {memory.what}.", "Forget", is_wanted=False, discards=True)
    else:
        text = f"This browser has forgotten {memory.what}. What is on this page goes when you leave."
        line(text, "Remember again", is_wanted=True, discards=False)
