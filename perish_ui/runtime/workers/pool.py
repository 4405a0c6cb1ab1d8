"""The worker processes: started when first needed, bounded in number, and each doing one job at a time."""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from threading import Semaphore, Thread
from typing import IO, Any, cast

from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.workers.process import Reply, send

WORKERS = min(max(os.cpu_count() or 1, 2), 4)  # two at least, so that a short job need not wait for a long one


@dataclass
class Call:
    """A job. If it `reports`, its function takes a `progress` keyword."""

    function: Callable[..., Any]
    reports: bool
    share_done: float = 0
    wanted: bool = True


class NotSentError(Exception):
    """The job has to run in this process."""


class WorkerDiedError(Exception):
    """The job has no answer, and its worker is gone."""


class _Worker:
    """A plain subprocess. `multiprocessing` would run `__main__` again, which under Streamlit is the dashboard."""

    def __init__(self) -> None:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-P", "-c", "from perish_ui.runtime.workers.process import main; main()"]
        # In a group of its own, Ctrl-C in the server's terminal does not reach it.
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.BELOW_NORMAL_PRIORITY_CLASS | subprocess.CREATE_NEW_PROCESS_GROUP}
        else:
            apart: dict[str, Any] = {"process_group": 0}
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, **apart
        )
        self._requests, self._replies = cast(IO[bytes], self.process.stdin), cast(IO[bytes], self.process.stdout)
        try:
            pickle.load(self._replies)  # it is ready
        except (EOFError, pickle.UnpicklingError) as error:
            self.stop()
            raise ChildProcessError("A worker did not start.") from error

    def ask(self, job: bytes, call: Call) -> tuple[Reply, Any]:
        send(self._requests, (job, call.reports))
        while True:
            reply, content = pickle.load(self._replies)
            if reply != "progress":
                return reply, content
            call.share_done = content
            send(self._requests, call.wanted)

    def stop(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()


_SEATS = Semaphore(WORKERS)  # one is held for as long as a worker is in use or starting, which bounds their number
_IDLE: deque[_Worker] = deque()


def _idle_worker() -> _Worker | None:
    """The one that was used last, whose memoised results are the likeliest to serve again."""
    with suppress(IndexError):
        while (worker := _IDLE.pop()).process.poll() is not None:
            worker.stop()
        return worker
    return None


def ask_if_free(call: Call) -> Any:
    """Do the job in an idle worker, or raise `NotSentError` at once."""
    if not _SEATS.acquire(blocking=False):
        raise NotSentError
    if not (worker := _idle_worker()):
        Thread(target=_start_spare, daemon=True).start()  # for the next job; it takes over the seat
        raise NotSentError
    with COMPUTE_LOCK.set_aside():
        try:
            return _ask(worker, call)
        finally:
            _SEATS.release()


def _start_spare() -> None:
    with suppress(OSError):
        _IDLE.append(_Worker())
    _SEATS.release()


def dispatch(call: Call) -> Any:
    """Wait for a worker and do the job. If two die of it, it is refused: here it might take the server with it."""
    with _SEATS:
        for _ in range(2):
            try:
                worker = _idle_worker() or _Worker()
            except OSError as error:
                raise NotSentError from error
            with suppress(WorkerDiedError):
                return _ask(worker, call)
    raise ChildProcessError("The work stopped twice before it was done, perhaps for lack of memory.")


def _ask(worker: _Worker, call: Call) -> Any:
    """Do the job, and leave the worker idle if it lives."""
    try:
        job = pickle.dumps(call.function)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        _IDLE.append(worker)
        raise NotSentError from error
    try:
        reply, content = worker.ask(job, call)
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        worker.stop()
        raise WorkerDiedError from error
    _IDLE.append(worker)
    if reply == "value":
        return pickle.loads(content)
    raise pickle.loads(content) if reply == "error" else NotSentError
