"""Spares the browser a render for each message of a run. Without it a model's answer takes twice as long to show."""

from pathlib import Path

import streamlit as st

from perish_ui.runtime.scripts import read_script

_SCRIPT = f"<script>{read_script(Path(__file__).with_suffix('.js'))}</script>"


def batch_messages() -> None:
    """Call last, where the script takes no room while it loads. It acts from the next run on."""
    st.html(_SCRIPT, unsafe_allow_javascript=True)


def show_now() -> None:
    """Call after what the visitor waits for. An empty element is the browser's cue to render what it has."""
    st.empty()
