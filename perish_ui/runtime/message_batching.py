"""Brings a page to the screen part by part, each with one render. `message_batching.js` is the browser's half."""

import time
from pathlib import Path

import streamlit as st

from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.scripts import read_script

_SCRIPT = f"<script>{read_script(Path(__file__).with_suffix('.js'))}</script>"
_SENDING, _DRAWING = 0.003, 0.11  # seconds


def batch_messages() -> None:
    """Call last, where the script takes no room while it loads. It acts from the next run on."""
    st.html(_SCRIPT, unsafe_allow_javascript=True)


def show_now() -> None:
    """Call when a part is complete. An empty element is the browser's cue to render what it has."""
    st.empty()
    time.sleep(_SENDING)  # or the thread that sends it would wait for the interpreter


def let_browser_draw(subject: object) -> None:
    """Call after charts: the browser would otherwise render all that follows before it gets to them."""
    if st.session_state.get("drawn") != subject:  # a click on a tab or a tool has nothing to wait for
        with COMPUTE_LOCK.set_aside():
            time.sleep(_DRAWING)
        st.session_state["drawn"] = subject
