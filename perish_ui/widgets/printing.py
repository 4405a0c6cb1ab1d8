"""A button that opens the browser's print dialogue for a sheet. `printing.js` is the browser's half."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any
from uuid import uuid4

import streamlit as st

from perish_core.story import Sheet
from perish_core.units import Units
from perish_ui.exports.printable import sheet_html

_SCRIPT = Path(__file__).with_name("printing.js").read_text(encoding="utf-8")


def print_button(
    key: str, label: str, sheet: Callable[[], Sheet], units: Units, link: str = "", **settings: Any
) -> None:
    """`sheet` is called only on a click. `link` becomes its QR code, and `settings` are those of `st.button`."""
    if st.button(label, key=f"print-{key}", icon=":material/print:", **settings):
        job = {"id": uuid4().hex, "html": sheet_html(sheet(), units, link)}
        argument = json.dumps(job).replace("<", "\\u003c")  # no text can then end the script
        st.html(f"<script>{{ {_SCRIPT}\nprintSheet({argument}); }}</script>", unsafe_allow_javascript=True)
