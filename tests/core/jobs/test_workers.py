import logging
import os
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

from perish_core.jobs import cluster, pool
from perish_core.jobs.workers import INTERRUPTED, run_jobs
from tests.core.jobs.jobs import square
from tools.driver import ROOT


@pytest.fixture
def run(tmp_path):
    def run(count, mishaps=(), **options):
        return run_jobs(square, range(count), lambda number: (number, dict(mishaps).get(number), tmp_path), **options)

    return run


def interrupt_at(share):
    def progress(done):
        if done >= share:
            raise KeyboardInterrupt

    return progress


@pytest.mark.parametrize("count", [1, 2])
def test_values_keep_their_order_and_a_job_that_raises_stops_no_other(run, count):
    outcome = run(6, {2: "raises"}, workers=count)
    assert list(outcome.finished.items()) == [(0, 0), (1, 1), (3, 9), (4, 16), (5, 25)]
    assert (outcome.unfinished, outcome.interrupted) == ({2: "it failed (no such square)"}, False)


def test_a_job_whose_worker_is_killed_is_run_again(run):
    outcome = run(4, {0: "dies once"}, workers=2)
    assert (list(outcome.finished.values()), outcome.unfinished) == ([0, 1, 4, 9], {})


@pytest.mark.slow
def test_a_job_that_kills_every_worker_is_given_up_alone(run):
    outcome = run(5, {1: "dies"}, workers=2)
    assert list(outcome.finished) == [0, 2, 3, 4]
    assert "worker died" in outcome.unfinished[1]


@pytest.mark.slow
def test_a_run_whose_workers_all_die_ends_early(run, monkeypatch):
    monkeypatch.setattr(pool, "ATTEMPTS", 1)
    outcome = run(1000, dict.fromkeys(range(1000), "dies"), workers=2)
    assert len(outcome.unfinished) == 1000
    assert "keep dying" in outcome.unfinished[999]


def test_ctrl_c_keeps_what_is_finished_and_stops_a_running_worker(run, tmp_path):
    outcome = run(3, {0: "hangs", 1: "waits for 0"}, workers=2, progress=interrupt_at(2 / 3))
    assert (outcome.finished, outcome.unfinished, outcome.interrupted) == ({1: 1, 2: 4}, {0: INTERRUPTED}, True)
    assert not psutil.pid_exists(int((tmp_path / "0").read_text()))


# Stands in for a machine without Perish: None in sys.modules makes the import fail.
WITHOUT_PERISH = "import sys; sys.modules['perish_core'] = None\n"
SERVE = """
import asyncio, sys
from distributed import Scheduler, Worker
async def serve():
    node = Worker(sys.argv[1], **local, nthreads=1) if sys.argv[1:] else Scheduler(**local)
    async with node:
        print(node.address, flush=True)
        await asyncio.sleep(120)
local = {"host": "127.0.0.1", "port": 0, "dashboard_address": "127.0.0.1:0"}
asyncio.run(serve())
"""


@pytest.fixture
def start(monkeypatch):
    """Starts a Dask scheduler, or a worker for one, and returns its process and address."""
    for name, seconds in {"_PATIENCE_SECONDS": 0.3, "_POLL_SECONDS": 0.05, "_CONNECT_SECONDS": 4}.items():
        monkeypatch.setattr(cluster, name, seconds)
    with ExitStack() as stack:

        def start(*scheduler, has_perish=True):
            command = [sys.executable, "-c", WITHOUT_PERISH * (not has_perish) + SERVE, *scheduler]
            environment = os.environ | {"PYTHONPATH": str(ROOT)}
            process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment))
            stack.callback(process.kill)
            return process, process.stdout.readline().strip()

        yield start


@pytest.mark.slow
@pytest.mark.parametrize(("lost", "reason"), [("worker", "has no workers"), ("scheduler", "was lost")])
def test_losing_the_cluster_ends_the_run_with_what_is_finished(run, start, monkeypatch, lost, reason):
    monkeypatch.setattr(cluster, "_IN_FLIGHT", 1)
    scheduler, address = start()
    victim, said = {"scheduler": scheduler, "worker": start(address)[0]}[lost], []
    monkeypatch.setattr(logging.Logger, "handle", lambda _, record: said.append(record))  # Dask's own tracebacks
    outcome = run(
        4, {2: "hangs"}, scheduler=address, progress=lambda done: done < 0.5 or victim.kill(), notify=said.append
    )
    assert (outcome.finished, list(outcome.unfinished)) == ({0: 0, 1: 1}, [2, 3])
    assert reason in outcome.unfinished[3]
    assert len(said) == (lost == "worker")


@pytest.mark.slow
def test_a_cluster_reruns_the_job_of_a_dead_worker_and_its_scheduler_needs_no_perish(run, start):
    _, address = start(has_perish=False)
    start(address), start(address)
    assert run(3, {1: "dies once"}, scheduler=address).finished == {0: 0, 1: 1, 2: 4}


@pytest.mark.slow
@pytest.mark.parametrize("has_perish", [False, True])
def test_a_worker_without_this_version_of_perish_is_refused(run, start, monkeypatch, has_perish):
    monkeypatch.setattr(cluster, "__version__", "0.1")
    _, address = start()
    start(address, has_perish=has_perish)
    assert "install Perish 0.1 on every worker" in run(2, scheduler=address).unfinished[0]
