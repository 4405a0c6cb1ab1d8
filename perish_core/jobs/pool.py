"""The pool of worker processes, for the commands and for the server.

A job whose worker dies is tried again. A job that nobody waits for is stopped. Two who ask for the same job at once
share one run of it.
"""

import time
from collections import Counter
from collections.abc import Callable, Generator, Hashable, Iterable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from threading import Condition, Thread
from typing import Any, NamedTuple, TypeVar

import cloudpickle

from perish_core.jobs.process import NoWorkerError, Worker
from perish_core.progress import Progress, no_progress

Name = TypeVar("Name")

ATTEMPTS = 3  # for a job whose worker dies
# Seconds that a job outlives its last waiter. Stopping it costs a new worker, and a reloaded page soon asks again.
GRACE = 3.0
_TICK = 0.1  # seconds


class WorkerDiedError(ChildProcessError):
    """The job's worker died each time it was tried."""


class Call(NamedTuple):
    """A job to be done.

    Attributes:
        function: It and its value must pickle.
        reports: Whether it takes a `progress` keyword.
        identity: Equal for calls that have the same value. By default, calls are the same if they pickle alike.
    """

    function: Callable[..., Any]
    reports: bool = False
    identity: Hashable = None


@dataclass(eq=False)
class _Job:
    identity: Hashable
    function: bytes
    reports: bool
    owner: Hashable
    outcome: Future[Any] = field(default_factory=Future)
    share_done: float = 0
    waiters: int = 0
    left_at: float = 0  # when a waiter last went


class Pool:
    """At most `size` workers, each started when it is first needed.

    The workers of a `shared` pool have low priority, and the last free one goes only to an owner who has no other.
    """

    def __init__(self, size: int, shared: bool = False) -> None:
        self.size, self._shared = size, shared
        self._changed = Condition()  # guards all that follows
        self._jobs: dict[Hashable, _Job] = {}  # queued or running, in the order of their arrival
        self._running: set[_Job] = set()
        self._idle: list[Worker] = []
        self._is_closed = False

    def results(
        self, calls: Iterable[tuple[Name, Call]], owner: Hashable = None, heartbeat: Progress = no_progress
    ) -> Generator[tuple[Name, Future[Any]], None, None]:
        """Each name with its finished future, as they finish. Closing the generator gives up the rest.

        A future holds what the call returned or raised, or else a `WorkerDiedError` or a `NoWorkerError`. Only `size`
        calls are taken from `calls` at a time. While any is unfinished, `heartbeat` is told ten times a second how many
        jobs' worth is done, and may raise to give up.
        """
        untaken, done = iter(calls), 0
        taken: list[tuple[Name, _Job]] = []
        try:
            while True:
                for name, call in islice(untaken, self.size - len(taken)):
                    taken.append((name, self._join(call, owner)))
                if not taken:
                    return
                heartbeat(done + sum(job.share_done for _, job in taken))
                finished = wait({job.outcome for _, job in taken}, _TICK, FIRST_COMPLETED).done
                yield from [(name, job.outcome) for name, job in taken if job.outcome in finished]
                unfinished = [(name, job) for name, job in taken if job.outcome not in finished]
                done, taken = done + len(taken) - len(unfinished), unfinished
        finally:
            for _, job in taken:
                self._leave(job)

    def close(self) -> None:
        """Stop every worker, even in the middle of a job."""
        with self._changed:
            self._is_closed = True
            self._changed.wait_for(lambda: not self._running)
            while self._idle:
                self._idle.pop().stop()

    def _join(self, call: Call, owner: Hashable) -> _Job:
        function = cloudpickle.dumps(call.function)
        identity = function if call.identity is None else call.identity
        with self._changed:
            job = self._jobs.setdefault(identity, _Job(identity, function, call.reports, owner))
            job.waiters += 1
            self._start_jobs()
        return job

    def _leave(self, job: _Job) -> None:
        with self._changed:
            job.waiters, job.left_at = job.waiters - 1, time.monotonic()
            if not job.waiters and job not in self._running:
                self._forget(job)

    def _forget(self, job: _Job) -> None:
        if self._jobs.get(job.identity) is job:
            del self._jobs[job.identity]

    def _start_jobs(self) -> None:
        """Whoever has the fewest workers goes first."""
        while not self._is_closed and (free := self.size - len(self._running)):
            held = Counter(job.owner for job in self._running)
            queued = (job for job in self._jobs.values() if job not in self._running)
            job = min(queued, key=lambda each: held[each.owner], default=None)
            if job is None or (self._shared and free == 1 and held[job.owner]):
                return
            # The worker that was used last has the memoised results that are likeliest to serve again.
            Thread(target=self._mind, args=(job, self._idle.pop() if self._idle else None), daemon=True).start()
            self._running.add(job)

    def _mind(self, job: _Job, worker: Worker | None) -> None:
        """See the job to its end, on a thread of its own."""
        error: BaseException | None
        try:
            worker, ended = self._attempt(job, worker)
            error = ended.exception()
        except WorkerDiedError as death:
            worker, error = None, death
        except Exception as refusal:
            worker, cause = None, getattr(refusal, "strerror", None) or refusal
            error = NoWorkerError(f"a worker could not be started ({cause})")
        with self._changed:
            self._forget(job)
            self._running.discard(job)
            if worker:
                self._idle.append(worker)
            self._start_jobs()
            self._changed.notify_all()
        # Last, so that the waiter's next job finds this worker free.
        if error is None:
            job.outcome.set_result(ended.result())
        else:
            job.outcome.set_exception(error)

    def _attempt(self, job: _Job, worker: Worker | None) -> tuple[Worker, Future[Any]]:
        for _ in range(ATTEMPTS):
            worker = worker or Worker(low_priority=self._shared)
            is_unwanted = False
            with suppress(BrokenExecutor):  # if it died while it was idle
                future = worker.submit(job.function, job.reports)
                while not (wait([future], _TICK).done or (is_unwanted := self._gives_up(job))):
                    job.share_done = worker.latest_report(job.share_done)
                if not (is_unwanted or isinstance(future.exception(), BrokenExecutor)):
                    worker.latest_report(0)  # or the next job would get this one's last
                    return worker, future
            worker.stop()
            worker = None
            if self._gives_up(job):
                break
        raise WorkerDiedError("The work stopped each time it was tried, perhaps for lack of memory.")

    def _gives_up(self, job: _Job) -> bool:
        with self._changed:
            if is_unwanted := self._is_closed or (not job.waiters and time.monotonic() > job.left_at + GRACE):
                self._forget(job)  # at once, so that nobody joins it now
            return is_unwanted
