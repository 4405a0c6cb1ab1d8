"""Uploaded files, which Streamlit would otherwise hold until their session is cleared away."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from perish_core.sales.reading.files.archives import NamedFile
from perish_ui.runtime.binding import current_key, renew


def file_input(name: str, label: str, on_files: Callable[[list[NamedFile]], None], **settings: Any) -> None:
    """A place to drop files. It hands them to `on_files` and is empty again, so that the page holds the only copy."""
    key = current_key(name)

    def hand_over() -> None:
        chosen = st.session_state.get(key) or []
        if files := [(file.name, file.getvalue()) for file in (chosen if isinstance(chosen, list) else [chosen])]:
            on_files(files)
            renew(name)
            if context := get_script_run_ctx():
                context.uploaded_file_mgr.remove_session_files(context.session_id)

    st.file_uploader(label, key=key, on_change=hand_over, **settings)
