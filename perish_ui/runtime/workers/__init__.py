"""Heavy jobs run in a few worker processes of low priority, so that they hold up no other visitor.

All visitors share the server's one interpreter, and so one core. A job that cannot be sent to a worker (it does not
pickle, or no process can be started) runs on the caller's thread instead.
"""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from perish_core.progress import Progress, no_progress
from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.workers.pool import WORKERS, Call, NotSentError, WorkerDiedError, ask_if_free, dispatch

__all__ = ["WORKERS", "run", "run_each", "run_if_queued", "run_watched"]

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
    return _only(call, progress or no_progress)


def run_watched(function: Callable[[], Value], heartbeat: Progress) -> Value:
    """As `run`, for a function that reports nothing. `heartbeat` is called while it runs, and may raise to drop it."""
    return _only(Call(function, reports=False), heartbeat)


def run_each(
    jobs: Sequence[Job],
    call_for: Callable[[Job], Callable[[], Value]],
    keep: Callable[[Job, Value], None],
    progress: Progress = no_progress,
) -> None:
    """Do `call_for(job)()` for each job, and hand each result to `keep` as soon as it is there.

    The calls are as for `run`, and are made only when a worker is free. All workers are used, but one is left while
    other visitors queue for the server. `progress` is told the share of the jobs that is done. An error, in a job or
    in `progress`, is raised here and drops the jobs that have not ended.
    """
    calls = (Call(call_for(job), reports=False) for job in jobs)
    _gather(calls, len(jobs), lambda place, value: keep(jobs[place], value), progress)


def run_if_queued(function: Callable[..., Value], /, *args: Any, **kwargs: Any) -> Value:
    """As `run`, for a job of some milliseconds, which is never worth a wait.

    Sending it costs time too, so it goes only if visitors are queueing for this process and a worker is free at once.
    """
    call = Call(partial(function, *args, **kwargs), reports=False)
    if COMPUTE_LOCK.has_queue:
        with suppress(NotSentError, WorkerDiedError):
            return ask_if_free(call)
    return call.function()


def _only(call: Call, progress: Progress) -> Any:
    values: dict[int, Any] = {}
    _gather([call], 1, values.__setitem__, progress)
    return values[0]


def _gather(calls: Iterable[Call], count: int, keep: Callable[[int, Any], None], progress: Progress) -> None:
    waiting, done = iter(enumerate(calls)), 0
    running: dict[Future[Any], tuple[int, Call]] = {}
    try:
        with COMPUTE_LOCK.set_aside():
            while done < count:
                for place, call in islice(waiting, max(WORKERS - COMPUTE_LOCK.is_crowded - len(running), 0)):
                    running[_DISPATCHERS.submit(dispatch, call)] = place, call
                for future in wait(running, _HEARTBEAT, FIRST_COMPLETED).done:
                    place, call = running.pop(future)
                    keep(place, _value(future, call, progress))
                    done += 1
                # Never after the last job: a report may end the page's run, and the finished work would be lost.
                if done < count:
                    progress((done + sum(call.share_done for _, call in running.values())) / count)
    finally:
        for future, (_, call) in running.items():
            future.cancel()
            call.wanted = False


def _value(future: Future[Any], call: Call, progress: Progress) -> Any:
    with suppress(NotSentError):
        return future.result()
    return call.function(progress=progress) if call.reports else call.function()
