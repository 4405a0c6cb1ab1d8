"""Planning a range on many cores, or on a Dask cluster. Each product is seeded alone, so the results are identical."""

import multiprocessing
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager

from perish_core.planning.product_plan import Job, Planned, plan_product

_IN_FLIGHT = 2000  # enough to keep a large cluster busy, and few enough that memory does not grow with the range
_CONNECT_SECONDS = 10


def plan_range(jobs: Iterable[Job], workers: int = 1, scheduler: str | None = None) -> Iterator[Planned]:
    """Each product's plan, in the order of the jobs."""
    if scheduler is None and workers == 1:
        yield from map(plan_product, jobs)
        return
    with _local(workers) if scheduler is None else _cluster(scheduler) as executor:
        waiting: deque[Future[Planned]] = deque()
        try:
            for job in jobs:
                waiting.append(executor.submit(plan_product, job))
                if len(waiting) >= _IN_FLIGHT:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()


def _local(workers: int) -> Executor:
    # Forking would copy the locks of the threads that read the file.
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "A scheduler needs Dask: install Perish with its dask extra, as in pip install '.[dask]'."
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise ValueError(f"No Dask scheduler answers at {address}; give it as tcp://HOST:PORT.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        except TimeoutError:
            raise ValueError(f"The Dask scheduler at {address} has no workers.") from None
        yield client.get_executor(pure=False)
