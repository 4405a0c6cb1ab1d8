"""Run one function over many jobs: in this process, on several cores, or on a Dask cluster.

Work that is finished is never lost. A job whose worker dies is run again, and whatever ends a run early (Ctrl-C, the
loss of a cluster) leaves an `Outcome` that holds the finished jobs and gives a reason for each of the others.
"""

from collections.abc import Callable, Generator, Hashable, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

import loky

from perish_core.jobs.cluster import ClusterLostError, run_on_cluster
from perish_core.jobs.pool import Call, Pool, WorkerDiedError
from perish_core.progress import Progress, no_progress

Key = TypeVar("Key", bound=Hashable)
Job = TypeVar("Job")
Value = TypeVar("Value")

INTERRUPTED = "the run was interrupted"
_WORKER_DIED = "its worker died each time it was tried"
_MOST_LOST_IN_A_ROW = 5  # jobs; after so many, the fault is the machine's and not the jobs'


@dataclass(frozen=True)
class Outcome(Generic[Key, Value]):
    """An account of a run. Each key is in one of the two mappings, which keep the order of the keys.

    Attributes:
        finished: What the function returned for each job.
        unfinished: Why each other job has no value, as a clause such as "the run was interrupted".
        interrupted: Whether Ctrl-C ended the run.
    """

    finished: dict[Key, Value]
    unfinished: dict[Key, str]
    interrupted: bool = False


@dataclass(frozen=True)
class _Failure:
    reason: str


def run_jobs(
    function: Callable[[Job], Value],
    keys: Iterable[Key],
    job_for: Callable[[Key], Job],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
    notify: Callable[[str], object] = lambda _sentence: None,
) -> Outcome[Key, Value]:
    """Work out `function(job_for(key))` for each key.

    Args:
        function: Must be picklable, as must its jobs and values. A job on which it raises is unfinished, and is not
            tried again.
        keys: The distinct names of the jobs.
        job_for: Builds a job in this process just before it is sent, so that the jobs need not all be in memory.
        workers: How many processes to use; by default one per core. With 1 the work is done in this process.
        scheduler: The address of a Dask scheduler, to use its cluster instead.
        progress: Told the share of the jobs that is done.
        notify: Given a sentence when the run has to wait for a cluster's workers.

    Returns:
        The outcome, also after Ctrl-C.

    Raises:
        ValueError: Dask is not installed, or no scheduler answers at the address.
    """
    order = list(keys)
    task = partial(_attempt, function)
    count = min(workers or usable_cores(), len(order))
    if scheduler is not None:
        answers = run_on_cluster(task, order, job_for, scheduler, _Failure(_WORKER_DIED), notify)
    elif count > 1:
        answers = _run_on_cores(task, order, job_for, count)
    else:
        answers = ((key, task(job_for(key))) for key in order)

    done: dict[Key, Value | _Failure] = {}
    stopped = ""
    try:
        with closing(answers):
            for key, answer in answers:
                done[key] = answer
                progress(len(done) / len(order))
    except KeyboardInterrupt:
        stopped = INTERRUPTED
    except (ClusterLostError, ChildProcessError) as error:
        stopped = str(error)
    every = {key: done.get(key, _Failure(stopped)) for key in order}
    return Outcome(
        finished={key: answer for key, answer in every.items() if not isinstance(answer, _Failure)},
        unfinished={key: answer.reason for key, answer in every.items() if isinstance(answer, _Failure)},
        interrupted=stopped == INTERRUPTED,
    )


def usable_cores() -> int:
    """Those of the machine, or fewer if this process or its container is limited."""
    return loky.cpu_count()


def _attempt(function: Callable[[Job], Value], job: Job) -> Value | _Failure:
    try:
        return function(job)
    except Exception as error:
        return _Failure(f"it failed ({' '.join(str(error).split()).rstrip('.') or type(error).__name__})")


def _run_on_cores(
    task: Callable[[Job], Any], keys: list[Key], job_for: Callable[[Key], Job], count: int
) -> Generator[tuple[Key, Any], None, None]:
    """Each key with its answer, as they finish."""
    calls = ((key, Call(partial(task, job_for(key)), identity=(key,))) for key in keys)
    lost_in_a_row = 0
    with closing(Pool(count)) as pool, closing(pool.results(calls)) as results:
        for key, future in results:
            died = isinstance(future.exception(), WorkerDiedError)
            yield key, _Failure(_WORKER_DIED) if died else future.result()
            lost_in_a_row = lost_in_a_row + 1 if died else 0
            if lost_in_a_row == _MOST_LOST_IN_A_ROW:
                raise ChildProcessError("the workers keep dying, perhaps for lack of memory")
