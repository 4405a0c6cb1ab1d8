import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from threading import Event

import psutil
import pytest

from perish_core.jobs import pool as pools
from perish_core.jobs.pool import Call, Pool
from tests.core.jobs.jobs import gated, starts, wait_until

pytestmark = pytest.mark.slow


class Visitor:
    """Waits for gated jobs on a thread, until they are done or the visitor leaves."""

    def __init__(self, pool, folder, names, ballast=b""):
        self.is_waiting, self.leaves = Event(), Event()
        calls = [(name, Call(partial(gated, folder, name, ballast))) for name in names]
        results = pool.results(calls, self, self._heartbeat)
        self.values = ThreadPoolExecutor(1).submit(lambda: sorted(future.result() for _, future in results))
        assert self.is_waiting.wait(60)

    def _heartbeat(self, _done):
        self.is_waiting.set()
        if self.leaves.is_set():
            raise InterruptedError

    def leave(self):
        self.leaves.set()
        self.values.exception(60)


@pytest.fixture(scope="module")
def pool():
    with closing(Pool(2, shared=True)) as pool:
        yield pool


@pytest.fixture
def visit(pool, tmp_path, monkeypatch):
    monkeypatch.setattr(pools, "GRACE", 0)
    visitors = []

    def visit(*names, **options):
        visitors.append(Visitor(pool, tmp_path, names, **options))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.leave()


def test_a_visitor_with_many_jobs_leaves_a_worker_for_the_next(visit, tmp_path):
    greedy = visit("a", "b", "c")
    (tmp_path / "short.go").touch()
    assert visit("short").values.result(60) == ["short"]
    assert not starts(tmp_path, "b")
    for name in "abc":
        (tmp_path / f"{name}.go").touch()
    assert greedy.values.result(60) == ["a", "b", "c"]


def test_the_same_job_runs_once_for_all_who_ask_and_outlives_a_reload(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(pools, "GRACE", 60)
    before_reload = visit("a")
    wait_until(lambda: starts(tmp_path, "a"))
    before_reload.leave()
    waiting = visit("a"), visit("a")
    (tmp_path / "a.go").touch()
    assert [each.values.result(60) for each in waiting] == [["a"], ["a"]]
    assert len(starts(tmp_path, "a")) == 1


def test_a_job_is_stopped_when_its_last_waiter_leaves_and_a_queued_one_never_starts(visit, tmp_path):
    first, second = visit("a", "queued"), visit("a")
    wait_until(lambda: starts(tmp_path, "a"))
    first.leave()
    (tmp_path / "b.go").touch()
    visit("b").values.result(60)
    (worker,) = starts(tmp_path, "a")
    assert psutil.pid_exists(worker)
    second.leave()
    wait_until(lambda: not psutil.pid_exists(worker))
    assert not starts(tmp_path, "queued")


def test_a_worker_that_died_while_idle_is_replaced(pool):
    def ask():
        ((_, future),) = pool.results([("pid", Call(os.getpid))])
        return future.result()

    first = ask()
    assert ask() == first
    os.kill(first, signal.SIGKILL)
    wait_until(lambda: not psutil.pid_exists(first))
    assert ask() != first


def test_closing_stops_a_worker_that_has_yet_to_read_a_large_job(tmp_path):
    pool = Pool(1)
    visitor = Visitor(pool, tmp_path, ["a"], ballast=bytes(10**7))
    pool.close()
    assert isinstance(visitor.values.exception(60), ChildProcessError)
