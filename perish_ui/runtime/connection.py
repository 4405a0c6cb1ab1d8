"""The browser's line to the server, which a poor network breaks and Streamlit then opens again."""

from pathlib import Path

import streamlit as st

from perish_ui.runtime.scripts import read_script

_SCRIPT = f"<script>{read_script(Path(__file__).with_suffix('.js'))}</script>"


def identity() -> str | None:
    """Differs for each connection, as the websocket handshake has a random key (RFC 6455). None without a browser."""
    return st.context.headers.get("Sec-WebSocket-Key")


def rerun_on_reconnecting() -> None:
    """Call last, where the script takes no room while it loads."""
    st.html(_SCRIPT, unsafe_allow_javascript=True)
