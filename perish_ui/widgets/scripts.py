"""What Streamlit's widgets lack, added in the browser for every page."""

from pathlib import Path

import streamlit as st

from perish_ui.runtime.scripts import read_script

_SCRIPTS = "\n".join(read_script(Path(__file__).with_name(name)) for name in ("number_box.js", "single_click.js"))


def equip_widgets() -> None:
    """Number boxes get a phone's pad and arrow keys. A button keyed `remove-…` ignores a double click."""
    st.html(f"<script>{_SCRIPTS}</script>", unsafe_allow_javascript=True)
