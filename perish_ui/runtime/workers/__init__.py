"""Heavy jobs run in a few worker processes of low priority, so that they hold up no other visitor.

All visitors share the server's one interpreter, and so one core. A job that cannot be sent to a worker (it does not
pickle, or no process can be started) runs on the caller's thread instead.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from perish_core.progress import Progress, no_progress
from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.workers.pool import WORKERS, Call, NotSentError, WorkerDiedError, ask_if_free, dispatch

__all__ = ["WORKERS", "run", "run_each", "run_if_crowded"]

Job = TypeVar("Job")
Value = TypeVar("Value")

_DISPATCHERS = ThreadPoolExecutor(WORKERS, "perish-dispatcher")  # each waits on one worker for a long job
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
    call = Call(partial(function, *args, **kwargs), reports=progress is not None)
    return _gather([call], progress or no_progress, 1)[0]


def run_each(function: Callable[[Job], Value], jobs: Iterable[Job], progress: Progress = no_progress) -> list[Value]:
    """Return `function(job)` for each job, in order. One worker is always left for other visitors.

    The function is as for `run`. `progress` is told the share of the jobs that is done. An error, in a job or in
    `progress`, is raised here and drops the jobs that have not started.
    """
    return _gather([Call(partial(function, job), reports=False) for job in jobs], progress, WORKERS - 1)


def run_if_crowded(function: Callable[..., Value], /, *args: Any, **kwargs: Any) -> Value:
    """As `run`, for a job of some milliseconds, which is never worth a wait.

    It goes to a worker only if visitors are queueing for this process and a worker is free at once.
    """
    call = Call(partial(function, *args, **kwargs), reports=False)
    if COMPUTE_LOCK.is_crowded:
        with suppress(NotSentError, WorkerDiedError):
            return ask_if_free(call)
    return call.function()


def _gather(calls: list[Call], progress: Progress, at_once: int) -> list[Any]:
    values: list[Any] = [None] * len(calls)
    waiting = iter(enumerate(calls))
    running: dict[Future[Any], int] = {}
    try:
        with COMPUTE_LOCK.set_aside():
            while True:
                for place, call in islice(waiting, at_once - len(running)):
                    running[_DISPATCHERS.submit(dispatch, call)] = place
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


def _value(future: Future[Any], call: Call, progress: Progress) -> Any:
    with suppress(NotSentError):
        return future.result()
    return call.function(progress=progress) if call.reports else call.function()
