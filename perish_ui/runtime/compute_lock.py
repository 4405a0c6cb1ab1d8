"""One visitor computes at a time. Threads that run Python and NumPy at once lose a third of it to switching."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

_LONGEST_WAIT = 0.25  # seconds; nobody waits for a longer job than this
_NOTICED_WAIT = 0.15  # seconds
_CROWDED_FOR = 2.0  # seconds after anyone has had to wait


class _Turn(NamedTuple):
    arrived_at: float
    thread: int
    has_come: threading.Event


class ComputeLock:
    """The run that arrived first goes first. A run takes several turns, and would otherwise queue anew for each."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._own = threading.local()  # each run has a thread of its own
        self._waiting: list[_Turn] = []
        self._taken_at = 0.0
        self._holder: int | None = None
        self._waited_at = -_CROWDED_FOR

    @property
    def is_crowded(self) -> bool:
        """Whether anyone has had to wait for a turn lately."""
        return time.monotonic() - self._waited_at < _CROWDED_FOR

    @property
    def has_queue(self) -> bool:
        """Whether a run that is waiting for a turn arrived long enough ago for its visitor to notice."""
        with self._guard:
            return any(turn.arrived_at < time.monotonic() - _NOTICED_WAIT for turn in self._waiting)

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
        turn = _Turn(vars(self._own).setdefault("arrived_at", now), me, threading.Event())
        with self._guard:
            if self._holder is None:
                self._holder, self._taken_at = me, now
                return
            self._waited_at = now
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
                self._waiting.remove(turn := min(self._waiting))
                self._holder, self._taken_at = turn.thread, time.monotonic()
                turn.has_come.set()
            return True


COMPUTE_LOCK = ComputeLock()
