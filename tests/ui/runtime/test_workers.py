import operator
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from perish_core import MarkdownTiming
from perish_core.analysis.sensitivity import tornado
from perish_core.quantity import InputError
from perish_ui.runtime import workers
from perish_ui.runtime.compute_lock import ComputeLock
from perish_ui.runtime.workers import pool

pytestmark = pytest.mark.slow


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_job_runs_in_another_process_of_lower_priority():
    worker = psutil.Process(workers.run(os.getpid))
    assert worker.pid != os.getpid()
    assert worker.nice() != psutil.Process().nice()


def test_a_worker_gives_the_same_result_as_this_process():
    model = MarkdownTiming()
    assert workers.run(tornado, model, {}, progress=lambda share: None) == tornado(model, {})


def test_many_jobs_each_give_their_own_result_and_report_progress():
    results, shares = {}, []
    workers.run_each(range(9), lambda job: partial(operator.neg, job), results.__setitem__, shares.append)
    assert results == {job: -job for job in range(9)}
    assert shares == sorted(shares)
    assert 0 < shares[-1] < 1


@pytest.mark.parametrize("crowded", [False, True])
def test_many_jobs_use_every_worker_but_leave_one_to_a_crowd(monkeypatch, crowded):
    monkeypatch.setattr(ComputeLock, "is_crowded", crowded)
    started, seen = [], []

    def call_for(job):
        started.append(job)
        return os.getpid

    workers.run_each(range(9), call_for, lambda job, result: seen.append(len(started)))
    assert seen[0] == workers.WORKERS - crowded


def test_an_interruption_keeps_the_results_so_far():
    results = {}

    def leave(share):
        if share >= 0.3:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        workers.run_each(range(30), lambda job: partial(operator.neg, job), results.__setitem__, leave)
    assert 9 <= len(results) < 30


def test_bad_input_comes_back_with_its_names():
    with pytest.raises(InputError) as raised:
        workers.run(MarkdownTiming, unit_cost=-1)
    assert raised.value.names == ("unit_cost",)


def test_what_a_job_prints_does_not_spoil_its_answer():
    assert workers.run(print, "chatter", flush=True) is None


def test_a_job_that_does_not_pickle_runs_here():
    shares = []
    assert workers.run(lambda progress: progress(0.25) or os.getpid(), progress=shares.append) == os.getpid()
    assert 0.25 in shares


def test_a_job_runs_here_when_no_worker_can_start(monkeypatch, tmp_path):
    monkeypatch.setattr(pool, "_IDLE", [])
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    assert workers.run(os.getpid) == os.getpid()


def test_a_job_that_kills_its_worker_is_refused_and_the_next_one_runs():
    with pytest.raises(ChildProcessError, match="stopped twice"):
        workers.run(os._exit, 1)
    assert workers.run(os.getpid) != os.getpid()


def test_a_short_job_goes_to_a_worker_only_in_a_crowd_and_never_waits_for_one(monkeypatch):
    monkeypatch.setattr(pool, "_IDLE", idle := [])
    monkeypatch.setattr(ComputeLock, "has_queue", True)
    assert workers.run_if_queued(os.getpid) == os.getpid()
    wait_until(lambda: idle)
    assert workers.run_if_queued(os.getpid) != os.getpid()
    monkeypatch.setattr(ComputeLock, "has_queue", False)
    assert workers.run_if_queued(os.getpid) == os.getpid()
    idle[0].stop()


def test_the_number_of_workers_is_bounded():
    with ThreadPoolExecutor(12) as visitors:
        used = set(visitors.map(lambda _: workers.run(os.getpid), range(24)))
    assert len(used) <= workers.WORKERS


def test_a_job_that_nobody_waits_for_frees_its_worker(tmp_path, monkeypatch):
    (tmp_path / "endless.py").write_text("def job(progress):\n    while True:\n        progress(0.5)\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(pool, "_IDLE", idle := [])
    from endless import job

    def leave(share):
        if share == 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        workers.run(job, progress=leave)
    wait_until(lambda: idle)
    assert idle[0].process.poll() is None
    idle[0].stop()


def test_a_busy_worker_ends_when_the_server_is_killed(tmp_path):
    started = tmp_path / "started"
    job = f"open({str(started)!r}, 'w').close()\nwhile True: pass"
    server = subprocess.Popen([sys.executable, "-c", f"from perish_ui.runtime.workers import run; run(exec, {job!r})"])
    try:
        wait_until(started.exists)
        (worker,) = psutil.Process(server.pid).children()
    finally:
        server.kill()
        server.wait()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended)
