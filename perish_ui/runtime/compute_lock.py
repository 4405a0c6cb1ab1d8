"""One visitor computes at a time. Threads that run Python and NumPy at once lose a third of it to switching."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT = 0.25  # seconds; nobody waits for a longer job than this


class ComputeLock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._taken_at = 0.0

    @contextmanager
    def hold(self) -> Iterator[None]:
        mine = self._lock.acquire(blocking=False)
        while not mine and time.monotonic() - self._taken_at < _LONGEST_WAIT:
            mine = self._lock.acquire(timeout=_LONGEST_WAIT)
        if not mine:
            yield
            return
        self._taken_at = time.monotonic()
        try:
            yield
        finally:
            self._lock.release()


COMPUTE_LOCK = ComputeLock()
