"""The parts of a page that a slider can change, so that a move redraws those and leaves the rest as it is.

The parts share one of Streamlit's keyed fragments, since each adds to a move's cost. An extra part has its own.
The slider stands outside them all, so a newer move still stops the run of an older one. Whenever it is in doubt that
the rest of the page is right, the whole page runs, as it does after any use of a widget inside a part.
"""

import time
from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from perish_ui.runtime import address, binding, connection
from perish_ui.runtime.compute_lock import COMPUTE_LOCK

_MAIN = "main"
_SENDING = 0.2  # seconds; a new run discards whatever the last one has not yet sent


class Parts:
    """The parts of one whole run. Without `is_current`, or without a browser, they are plain containers.

    Args:
        is_current: Whether what the parts would draw is still what the page should show.
        write_address: Called after the last part. A browser that sends the address back has then had them all.
        panels: The keys of the page's tabs, expanders and popovers, which change without a callback.
    """

    def __init__(
        self, is_current: Callable[[], bool] | None, write_address: Callable[[], None], panels: Sequence[str] = ()
    ) -> None:
        self._write_address = write_address
        self._is_current = is_current if connection.identity() else None
        self._panels = dict.fromkeys(panels)
        self._places: list[tuple[DeltaGenerator, Callable[[], None]]] = []
        self._extra: list[str] | None = None  # asked for and perhaps not yet sent; None stands for the whole page
        self._due: list[str] = []
        self._finished_at = float("inf")
        self._whole_run = -1

    def add(self, draw: Callable[[], None]) -> None:
        """Put a part here that every move redraws. It may stay empty until `draw` is called."""
        place = st.container()
        if self._is_current:
            self._places.append((place, draw))
        else:
            with place:
                draw()

    def draw(self) -> None:
        """Call once, after the last `add`."""
        if not self._places:
            return
        (first_place, draw_first), *others = self._places

        def draw_all() -> None:
            draw_first()
            for place, draw in others:
                with place:
                    draw()

        with first_place:
            self._fragment(_MAIN, draw_all)

    def add_extra(self, name: str, draw: Callable[[], None]) -> None:
        """Draw a part here that is drawn again only when `redraw` names it."""
        if self._is_current:
            self._fragment(name, draw)
        else:
            with st.container():
                draw()

    def finish(self) -> None:
        """Call when the page has been drawn and a part of it could be drawn again."""
        self._panels = {key: st.session_state.get(key) for key in self._panels}
        self._finished_at, self._whole_run = time.monotonic(), binding.whole_runs()

    def can_redraw(self) -> bool:
        """In a widget's callback: whether the browser has the page, and this edit is all that has happened to it."""
        return (
            self._is_current is not None
            and self._whole_run == binding.whole_runs()
            and (self._extra is not None or self._all_is_sent())
            and binding.is_only_news()
            and all(st.session_state.get(key) == state for key, state in self._panels.items())
        )

    def redraw(self, extra: str) -> None:
        """End a widget's callback, and in place of the page draw the parts and this `extra` one."""
        unsent = [] if self._all_is_sent() else self._extra or []
        self._extra, self._finished_at = list(dict.fromkeys([*unsent, extra])), float("inf")
        self._due = [_MAIN, *self._extra]
        st.rerun([f"part-{name}" for name in self._due])

    def _fragment(self, name: str, draw: Callable[[], None]) -> None:
        def part() -> None:
            if in_whole_run:
                draw()
            else:
                self._draw_again(name, draw)

        in_whole_run = True
        try:
            st.fragment(part, key=f"part-{name}")()
        finally:
            in_whole_run = False

    def _all_is_sent(self) -> bool:
        since = time.monotonic() - self._finished_at
        return since > _SENDING or (since >= 0 and address.browser_has_caught_up())

    def _draw_again(self, name: str, draw: Callable[[], None]) -> None:
        due = self._due  # a newer move makes a list of its own
        if name not in due or not (self._is_current and self._is_current()):
            st.rerun()
        if name == _MAIN:
            binding.start_partial_run()
        with COMPUTE_LOCK.hold():
            draw()
        due.remove(name)
        if not self._due:
            self._write_address()
            binding.finish_run()
            self._finished_at = time.monotonic()
