"""Run one function over many jobs: in this process, on several cores, or on a Dask cluster.

Work that is finished is never lost. A job whose worker dies is run again, and whatever ends a run early (Ctrl-C, the
loss of a cluster) leaves an `Outcome` that holds the finished jobs and gives a reason for each of the others.
"""

import multiprocessing
import os
import pickle
import signal
import sys
from collections import Counter, deque
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing import connection, resource_tracker
from typing import Any, Generic, TypeVar

from perish_core.jobs.cluster import ClusterLostError, run_on_cluster
from perish_core.progress import Progress, no_progress

Key = TypeVar("Key", bound=Hashable)
Job = TypeVar("Job")
Value = TypeVar("Value")

INTERRUPTED = "the run was interrupted"
_WORKER_DIED = "its worker died each time it was tried"
_ATTEMPTS = 3  # for a job whose worker dies
_MOST_LOST_IN_A_ROW = 5  # jobs; after so many, the fault is the machine's and not the jobs'
_MOST_ON_WINDOWS = 61  # workers; Windows cannot wait on more at once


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
    count = worker_count(workers, len(order))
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


def worker_count(wanted: int | None, jobs: int) -> int:
    """The processes to start: as wanted or one per usable core, but no more than the jobs or than Windows allows."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(wanted or cores, jobs, _MOST_ON_WINDOWS if sys.platform == "win32" else jobs)


def _attempt(function: Callable[[Job], Value], job: Job) -> Value | _Failure:
    try:
        return function(job)
    except Exception as error:
        return _Failure(f"it failed ({' '.join(str(error).split()).rstrip('.') or type(error).__name__})")


def _run_on_cores(
    task: Callable[[Job], Any], keys: list[Key], job_for: Callable[[Key], Job], count: int
) -> Generator[tuple[Key, Any], None, None]:
    """Each key with its answer, as they finish.

    Each worker has its own pipe and one job at a time, so a death costs that job alone. `ProcessPoolExecutor` would
    fail every waiting job without saying which was to blame, and cannot stop a job that is running.
    """
    waiting = deque(keys)
    processes: dict[Any, multiprocessing.process.BaseProcess] = {}  # by this end of the worker's pipe
    assigned: dict[Any, Key] = {}
    deaths: Counter[Key] = Counter()
    lost_in_a_row = 0
    try:
        while waiting or assigned:
            while waiting and len(assigned) < count:
                assigned[_start_worker(task, processes)] = waiting.popleft()
            ready: list[Any] = connection.wait(list(assigned))
            for pipe in ready:
                key = assigned.pop(pipe)
                message = _receive(pipe)
                if message is None:
                    _stop_worker(pipe, processes)
                    deaths[key] += 1
                    if deaths[key] < _ATTEMPTS:
                        waiting.appendleft(key)
                        continue
                    yield key, _Failure(_WORKER_DIED)
                    lost_in_a_row += 1
                    if lost_in_a_row == _MOST_LOST_IN_A_ROW:
                        raise ChildProcessError("the workers keep dying, perhaps for lack of memory")
                    continue
                if message:
                    yield key, pickle.loads(message)
                    lost_in_a_row = 0
                    if not waiting:
                        _stop_worker(pipe, processes)
                        continue
                    key = waiting.popleft()
                assigned[pipe], job = key, job_for(key)
                with suppress(OSError):  # a worker that has just died shows as such at the next wait
                    pipe.send(job)
    finally:
        for pipe in list(processes):
            _stop_worker(pipe, processes)


def _receive(pipe: Any) -> bytes | None:
    """A pickled answer, an empty message from a worker that has just started, or None from one that has died."""
    try:
        return pipe.recv_bytes()
    except (EOFError, OSError):
        return None


def _start_worker(task: Callable[[Any], Any], processes: dict[Any, Any]) -> Any:
    # Forking would copy the locks of the threads that read the file.
    context = multiprocessing.get_context("spawn")
    try:
        ours, theirs = context.Pipe()
        with theirs, _ctrl_c_blocked():
            process = context.Process(target=_serve, args=(task, theirs), daemon=True)
            process.start()
            processes[ours] = process
    except OSError as error:
        raise ChildProcessError(f"a worker could not be started ({error.strerror or error})") from error
    return ours


def _stop_worker(pipe: Any, processes: dict[Any, Any]) -> None:
    process = processes.pop(pipe)
    process.kill()
    process.join()
    pipe.close()


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """A terminal sends Ctrl-C to the workers too. They inherit this block, so none prints a traceback as it starts."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # starting it later would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(task: Callable[[Any], Any], pipe: Any) -> None:
    """A worker's life: say that it is ready, then answer jobs until the main process has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        pipe.send_bytes(b"")
        while True:
            pipe.send(task(pipe.recv()))
