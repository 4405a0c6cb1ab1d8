"""One visitor computes at a time. Threads that run Python and NumPy at once lose up to half their time to switching."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

_LONGEST_WAIT = 0.25  # seconds; nobody waits for a longer job than this


class _Turn(NamedTuple):
    thread: int
    has_come: threading.Event


class ComputeLock:
    """Turns are given in the order in which they were asked for."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._waiting: list[_Turn] = []
        self._taken_at = 0.0
        self._holder: int | None = None

    @contextmanager
    def hold(self) -> Iterator[None]:
        self._take()
        try:
            yield
        finally:
            self._give_up()

    @contextmanager
    def set_aside(self) -> Iterator[None]:
        """Let others compute while this thread only waits. It does nothing to a thread that lacks the lock."""
        held = self._give_up()
        yield
        if held:
            self._take()

    def _take(self) -> None:
        me, now = threading.get_ident(), time.monotonic()
        turn = _Turn(me, threading.Event())
        with self._guard:
            if self._holder is None:
                self._holder, self._taken_at = me, now
                return
            self._waiting.append(turn)
        while True:
            with self._guard:
                if turn.has_come.is_set():
                    return
                if (patience := self._taken_at + _LONGEST_WAIT - time.monotonic()) <= 0:
                    self._waiting.remove(turn)
                    return
            turn.has_come.wait(patience)

    def _give_up(self) -> bool:
        with self._guard:
            if self._holder != threading.get_ident():
                return False
            self._holder = None
            if self._waiting:
                turn = self._waiting.pop(0)
                self._holder, self._taken_at = turn.thread, time.monotonic()
                turn.has_come.set()
            return True


COMPUTE_LOCK = ComputeLock()
