"""Jobs on a Dask cluster, for `workers.run_jobs`. Dask itself reruns the jobs of a worker that dies."""

import logging
import pickle
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from perish_core.version import __version__

Key = TypeVar("Key")
Job = TypeVar("Job")

_IN_FLIGHT = 2000  # enough to keep a large cluster busy, and few enough that memory does not grow with the range
_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 60  # with no worker at all; a cluster may be starting or replacing its workers
_POLL_SECONDS = 1.0
# These log a traceback for each fault that the outcome reports in a sentence.
_NOISY_LOGGERS = ("distributed", "distributed.client", "tornado.application", "asyncio")


class ClusterLostError(Exception):
    """The cluster can do no more. The message is a clause that says why."""


def run_on_cluster(
    task: Callable[[Job], Any],
    keys: list[Key],
    job_for: Callable[[Key], Job],
    address: str,
    if_killed: object,
    notify: Callable[[str], object],
) -> Generator[tuple[Key, Any], None, None]:
    """Yield each key with `task(job_for(key))` as they finish, or with `if_killed` if the job kills its workers.

    Raises:
        ValueError: Dask is not installed, or no scheduler answers.
        ClusterLostError: The scheduler has gone, it has had no worker for a minute, or a worker cannot run Perish.
    """
    with _connected(address) as client:
        from distributed import KilledWorker

        executor, run_sealed = client.get_executor(pure=False), _sealed_runner()
        waiting = deque(keys)
        running: dict[Future[bytes], Key] = {}
        deadline = None
        while waiting or running:
            with _scheduler_watched(address):
                has_workers = bool(client.nthreads())
            if has_workers:
                deadline = None
            elif deadline is None:
                deadline = time.monotonic() + _PATIENCE_SECONDS
                notify(f"The Dask scheduler at {address} has no workers; waiting up to {_PATIENCE_SECONDS} seconds.")
            elif time.monotonic() > deadline:
                raise ClusterLostError(f"the Dask scheduler at {address} has no workers")

            # Submitting pauses now and then to collect, so that an early Ctrl-C keeps what is finished.
            pause = time.monotonic() + _POLL_SECONDS
            while waiting and len(running) < _IN_FLIGHT and time.monotonic() < pause:
                key = waiting.popleft()
                sealed = pickle.dumps((task, job_for(key)))
                with _scheduler_watched(address):
                    running[executor.submit(run_sealed, sealed, __version__)] = key
            finished = wait(running, _POLL_SECONDS, FIRST_COMPLETED).done
            # Good answers come first, since a failure may end the run.
            for future in sorted(finished, key=lambda each: each.cancelled() or each.exception() is not None):
                with _scheduler_watched(address):
                    try:
                        answer = pickle.loads(future.result())
                    except KilledWorker:
                        answer = if_killed
                    except ImportError as error:
                        advice = f"install Perish {__version__} on every worker"
                        raise ClusterLostError(f"a Dask worker cannot run the job ({error}); {advice}") from None
                yield running.pop(future), answer


def _sealed_runner() -> Callable[[bytes, str], bytes]:
    """The function that workers run. Being nested, it is sent as code, so the scheduler does not need Perish."""

    def perish_job(sealed: bytes, version: str) -> bytes:
        from importlib import import_module

        if (found := import_module("perish_core").__version__) != version:
            raise ImportError(f"it has Perish {found}")
        task, job = pickle.loads(sealed)
        return pickle.dumps(task(job))

    return perish_job


@contextmanager
def _scheduler_watched(address: str) -> Iterator[None]:
    """Dask reports a lost scheduler through many types of exception, plain `Exception` among them."""
    try:
        yield
    except ClusterLostError:
        raise
    except (CancelledError, OSError):
        raise ClusterLostError(f"the connection to the Dask scheduler at {address} was lost") from None
    except Exception as error:
        cause = str(error).partition("\n")[0].rstrip(".") or type(error).__name__
        raise ClusterLostError(f"the Dask cluster at {address} failed ({cause})") from None


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            'A scheduler needs Dask: install Perish with its dask extra, as in pip install ".[dask]".'
        ) from None
    levels = {logger: logger.level for logger in map(logging.getLogger, _NOISY_LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        try:
            client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError):
            raise ValueError(f"No Dask scheduler answers at {address}; give it as tcp://HOST:PORT.") from None
        try:
            yield client
        finally:
            with suppress(Exception):  # a failure to say goodbye must not cost the finished work
                client.close()
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
