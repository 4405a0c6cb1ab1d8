"""One visitor computes at a time. Threads that run Python and NumPy at once lose a third of it to switching."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT = 0.25  # seconds; nobody waits for a longer job than this
_CROWDED_FOR = 2.0  # seconds after anyone has had to wait


class ComputeLock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._taken_at = 0.0
        self._holder: int | None = None
        self._waited_at = -_CROWDED_FOR

    @property
    def is_crowded(self) -> bool:
        """Whether anyone has had to wait for a turn lately."""
        return time.monotonic() - self._waited_at < _CROWDED_FOR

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
        mine = self._lock.acquire(blocking=False)
        if not mine:
            self._waited_at = time.monotonic()
        while not mine and time.monotonic() - self._taken_at < _LONGEST_WAIT:
            mine = self._lock.acquire(timeout=_LONGEST_WAIT)
        if mine:
            self._taken_at, self._holder = time.monotonic(), threading.get_ident()

    def _give_up(self) -> bool:
        if held := self._holder == threading.get_ident():
            self._holder = None
            self._lock.release()
        return held


COMPUTE_LOCK = ComputeLock()
