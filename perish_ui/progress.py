"""A progress bar that appears only for work that turns out to be slow."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from perish_core.model import Progress

_PATIENCE = 0.3  # seconds


@contextmanager
def progress_bar(text: str) -> Iterator[Progress]:
    place, started = st.empty(), time.monotonic()

    def report(done: float) -> None:
        if time.monotonic() - started > _PATIENCE:
            place.progress(min(done, 1.0), text)

    try:
        yield report
    finally:
        place.empty()
