"""Heavy jobs run in a few worker processes of low priority, so that they hold up no other visitor.

All visitors share the server's one interpreter, and so one core. A job that cannot be sent to a worker (it does not
pickle, or no process can be started) runs on the caller's thread instead. `worker_process.py` is the workers' half.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from perish_core.progress import Progress, no_progress
from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.worker_process import Reply, send

Job = TypeVar("Job")
Value = TypeVar("Value")

WORKERS = min(max(os.cpu_count() or 1, 2), 4)  # two at least, so that a short job need not wait for a long one
_HEARTBEAT = 0.2  # seconds between calls of `progress`


def run(function: Callable[..., Value], /, *args: Any, progress: Progress | None = None, **kwargs: Any) -> Value:
    """Return `function(*args, **kwargs)`, worked out in a worker. Whatever it raises is raised here.

    Args:
        function: Defined at the top of a module, or a `partial` or method of such a thing. It gets copies of its
            arguments, and what it memoises stays in the worker: remember the result with `cache.remembered`.
        progress: If given, the function gets a `progress` keyword too, and its reports are passed on. When this one
            raises, as a progress bar does once the visitor has moved on, the job is dropped at its next report.

    Raises:
        ChildProcessError: The job's worker died twice, perhaps for lack of memory.
    """
    call = _Call(partial(function, *args, **kwargs), reports=progress is not None)
    return _gather([call], progress or no_progress, 1)[0]


def run_each(function: Callable[[Job], Value], jobs: Iterable[Job], progress: Progress = no_progress) -> list[Value]:
    """Return `function(job)` for each job, in order. One worker is always left for other visitors.

    The function is as for `run`. `progress` is told the share of the jobs that is done. An error, in a job or in
    `progress`, is raised here and drops the jobs that have not started.
    """
    return _gather([_Call(partial(function, job), reports=False) for job in jobs], progress, WORKERS - 1)


@dataclass
class _Call:
    function: Callable[..., Any]
    reports: bool
    share_done: float = 0
    wanted: bool = True


class _NotSentError(Exception):
    """The job has to run in this process."""


def _gather(calls: list[_Call], progress: Progress, at_once: int) -> list[Any]:
    values: list[Any] = [None] * len(calls)
    waiting = iter(enumerate(calls))
    running: dict[Future[Any], int] = {}
    try:
        with COMPUTE_LOCK.set_aside():
            while True:
                for place, call in islice(waiting, at_once - len(running)):
                    running[_DISPATCHERS.submit(_dispatch, call)] = place
                if not running:
                    return values
                for future in wait(running, _HEARTBEAT, FIRST_COMPLETED).done:
                    place = running.pop(future)
                    values[place], calls[place].share_done = _value(future, calls[place], progress), 1
                # Never after the last job: a report may end the page's run, and the finished work would be lost.
                if (share := sum(call.share_done for call in calls) / len(calls)) < 1:
                    progress(share)
    finally:
        for future, place in running.items():
            future.cancel()
            calls[place].wanted = False


def _value(future: Future[Any], call: _Call, progress: Progress) -> Any:
    with suppress(_NotSentError):
        return future.result()
    return call.function(progress=progress) if call.reports else call.function()


class _Worker:
    """A plain subprocess. `multiprocessing` would run `__main__` again, which under Streamlit is the dashboard."""

    def __init__(self) -> None:
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-P", "-m", "perish_ui.runtime.worker_process"]
        # In a group of its own, Ctrl-C in the server's terminal does not reach it.
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.BELOW_NORMAL_PRIORITY_CLASS | subprocess.CREATE_NEW_PROCESS_GROUP}
        else:
            apart: dict[str, Any] = {"process_group": 0}
        self.process: Any = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, **apart
        )
        try:
            pickle.load(self.process.stdout)  # it is ready
        except (EOFError, pickle.UnpicklingError) as error:
            self.stop()
            raise ChildProcessError("A worker did not start.") from error

    def ask(self, job: bytes, call: _Call) -> tuple[Reply, Any]:
        send(self.process.stdin, (job, call.reports))
        while True:
            reply, content = pickle.load(self.process.stdout)
            if reply != "progress":
                return reply, content
            call.share_done = content
            send(self.process.stdin, call.wanted)

    def stop(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()


_DISPATCHERS = ThreadPoolExecutor(WORKERS, "perish-dispatcher")  # each waits on one worker, which bounds their number
_IDLE: deque[_Worker] = deque()


def _idle_worker() -> _Worker:
    """The one that was used last, whose memoised results are the likeliest to serve again."""
    with suppress(IndexError):
        while (worker := _IDLE.pop()).process.poll() is not None:
            worker.stop()
        return worker
    return _Worker()


def _dispatch(call: _Call, second_try: bool = False) -> Any:
    try:
        job, worker = pickle.dumps(call.function), _idle_worker()
    except (pickle.PicklingError, AttributeError, TypeError, OSError) as error:
        raise _NotSentError from error
    try:
        reply, content = worker.ask(job, call)
    except (EOFError, OSError, pickle.UnpicklingError) as error:
        worker.stop()
        if second_try:  # and not in this process either, where it might take the server with it
            raise ChildProcessError("The work stopped twice before it was done, perhaps for lack of memory.") from error
        return _dispatch(call, second_try=True)
    _IDLE.append(worker)
    if reply == "value":
        return pickle.loads(content)
    raise pickle.loads(content) if reply == "error" else _NotSentError
