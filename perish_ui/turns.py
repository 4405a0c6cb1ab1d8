"""Visitors take turns. Threads that run Python and NumPy at once spend about half as much again on switching."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_TURN = 0.25  # seconds; nobody waits for a longer job than this


class Turns:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._taken_at = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        mine = self._lock.acquire(blocking=False)
        while not mine and time.monotonic() - self._taken_at < _LONGEST_TURN:
            mine = self._lock.acquire(timeout=_LONGEST_TURN)
        if not mine:
            yield
            return
        self._taken_at = time.monotonic()
        try:
            yield
        finally:
            self._lock.release()


TURNS = Turns()
