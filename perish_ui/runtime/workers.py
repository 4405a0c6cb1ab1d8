"""Heavy jobs run in a few worker processes of low priority, so that they hold up no other visitor.

All visitors share the server's one interpreter, and so one core. A job that no worker can take runs on the
visitor's own thread.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from streamlit.runtime.scriptrunner import get_script_run_ctx

from perish_core.jobs.pool import Call, Pool
from perish_core.jobs.process import NoWorkerError
from perish_core.jobs.workers import usable_cores
from perish_core.progress import Progress, no_progress
from perish_ui.runtime.compute_lock import COMPUTE_LOCK
from perish_ui.runtime.progress import stop_if_outdated

Job = TypeVar("Job")
Value = TypeVar("Value")

WORKERS = min(usable_cores(), 4)  # the most that one visitor gets
POOL = Pool(WORKERS + 1, shared=True)


def run(function: Callable[..., Value], /, *args: Any, progress: Progress | None = None, **kwargs: Any) -> Value:
    """Return `function(*args, **kwargs)`, worked out in a worker. Whatever it raises is raised here.

    The job is given up when the visitor moves on or leaves.

    Args:
        function: It gets copies of its arguments, and what it memoises stays in the worker: remember the result with
            `cache.remembered`. Visitors who ask at once with equal, hashable arguments share one result.
        progress: If given, the function gets a `progress` keyword too, and its reports are passed on.

    Raises:
        ChildProcessError: The job's worker died each time it was tried, perhaps for lack of memory.
    """
    job, reports = partial(function, *args, **kwargs), progress is not None
    return _only(Call(job, reports, _identity(job)), progress or no_progress)


def run_watched(function: Callable[[], Value], heartbeat: Progress) -> Value:
    """As `run`, for a function that reports nothing. `heartbeat` is called while it runs, and may raise to drop it."""
    return _only(Call(function, identity=_identity(partial(function))), heartbeat)


def run_each(
    jobs: Sequence[Job],
    call_for: Callable[[Job], Callable[[], Value]],
    keep: Callable[[Job, Value], None],
    progress: Progress = no_progress,
) -> None:
    """Do `call_for(job)()` for each job, and hand each result to `keep` as soon as it is there.

    The calls are as for `run`, and are made a few at a time. `progress` is told the share of the jobs that is done. An
    error, in a job or in `progress`, is raised here and drops the jobs that have not ended.
    """
    calls = (Call(call_for(job)) for job in jobs)
    _gather(calls, lambda place, value: keep(jobs[place], value), lambda done: progress(done / len(jobs)))


def _identity(job: partial[Any]) -> Hashable:
    """Equal arguments need not pickle alike, as when one holds a memoised result."""
    identity = job.func, job.args, tuple(job.keywords.items())
    try:
        hash(identity)
    except TypeError:
        return None
    return identity


def _only(call: Call, progress: Progress) -> Any:
    values: dict[int, Any] = {}
    _gather([call], values.__setitem__, progress)
    return values[0]


def _gather(calls: Iterable[Call], keep: Callable[[int, Any], None], progress: Progress) -> None:
    # A download is made outside any visit. All of them count as one visitor's, so they too leave a worker free.
    visit = get_script_run_ctx(suppress_warning=True)

    def heartbeat(done: float) -> None:
        if visit:
            stop_if_outdated(done)
        progress(done)

    named = (((place, call), call) for place, call in enumerate(calls))
    results = POOL.results(named, visit.session_id if visit else None, heartbeat)
    with COMPUTE_LOCK.set_aside(), closing(results):
        for (place, call), future in results:
            if isinstance(future.exception(), NoWorkerError):
                keep(place, call.function(progress=progress) if call.reports else call.function())
            else:
                keep(place, future.result())
