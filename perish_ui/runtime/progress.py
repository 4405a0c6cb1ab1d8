"""Work that turns out to be slow: a progress bar for it, and a budget for what nobody has asked for yet."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from perish_core.progress import Progress

_PATIENCE = 0.3  # seconds
_LONGEST_STILL = 2.0  # seconds
_UNASKED = 2.5  # seconds of this visitor's own computing


@contextmanager
def progress_bar(text: str) -> Iterator[Progress]:
    """It moves less often the longer it runs, since each move makes the browser render the page."""
    place, started = st.empty(), time.monotonic()
    due = started + _PATIENCE

    def report(done: float) -> None:
        nonlocal due
        if (now := time.monotonic()) > due:
            place.progress(min(done, 1.0), text)
            due = now + min((now - started) / 10, _LONGEST_STILL)
        else:
            stop_if_outdated(done)

    try:
        yield report
    finally:
        place.empty()


def stop_if_outdated(_share_done: float) -> None:
    """A `Progress` that shows nothing. Any use of the session ends a run that a newer one has replaced."""
    st.session_state.get("page")


class Budget:
    """Stops a page that has many parts. What is done is cached, so each press of the button gets further."""

    def __init__(self) -> None:
        self._started = time.thread_time()

    @property
    def is_spent(self) -> bool:
        return time.thread_time() - self._started > _UNASKED

    def allows(self, key: str) -> bool:
        """If not, offers the button."""
        if spent := self.is_spent:
            st.button("This takes a while: carry on", key=f"carry-on-{key}")
        return not spent
