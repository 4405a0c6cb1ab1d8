import operator
import os
import subprocess
import sys
from functools import partial

import psutil
import pytest

from perish_core import MarkdownTiming
from perish_core.analysis.sensitivity import tornado
from perish_core.jobs import pool
from perish_core.quantity import InputError
from perish_ui.runtime import workers
from tests.core.jobs.jobs import reports_for_ever, wait_until

pytestmark = pytest.mark.slow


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


def test_a_job_runs_here_when_no_worker_can_start(monkeypatch):
    def refuse(low_priority):
        raise OSError(38, "Function not implemented")

    monkeypatch.setattr(workers, "POOL", pool.Pool(2))
    monkeypatch.setattr(pool, "Worker", refuse)
    assert workers.run(os.getpid) == os.getpid()


def test_a_job_that_kills_its_worker_is_refused_and_the_next_one_runs():
    with pytest.raises(ChildProcessError, match="stopped each time"):
        workers.run(os._exit, 1)
    assert workers.run(os.getpid) != os.getpid()


def test_a_job_s_reports_reach_the_visitor():
    def leave(share):
        if share == 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        workers.run(reports_for_ever, progress=leave)


def test_a_busy_worker_ends_when_the_server_is_killed(tmp_path):
    started = tmp_path / "started"
    job = f"import os, pathlib; pathlib.Path({str(started)!r}).write_text(str(os.getpid()))\nwhile True: pass"
    script = f"from perish_ui.runtime.workers import run; run(exec, {job!r}, {{}})"
    server = subprocess.Popen([sys.executable, "-c", script])
    try:
        wait_until(lambda: started.exists() and started.read_text())
        worker = psutil.Process(int(started.read_text()))
    finally:
        server.kill()
        server.wait()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended)
