import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from perish_core.planning import product_plan
from perish_core.sales.sample import sample_file
from perish_ui.cli import main, plan
from perish_ui.cli.long_jobs import write_atomically
from tools.driver import ROOT


@pytest.fixture
def command(tmp_path):
    (tmp_path / "sales.csv").write_bytes(sample_file())
    (tmp_path / "plan.csv").write_text("last night's plan")
    return ["plan", str(tmp_path / "sales.csv"), "--out", str(tmp_path / "plan.csv")]


def rows_of(command):
    with Path(command[-1]).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def plan_with_mishap(monkeypatch, at, mishap):
    """Has `mishap` called as the product at this position is planned. Every product gets the first one's figures."""
    real, seen, first = product_plan.plan_product, [], []

    def plan_product(job):
        seen.append(job.sales.name)
        if len(seen) == at + 1:
            mishap()
        first[:] = first or [real(job)]
        return product_plan.Planned(job.sales.name, first[0].model, first[0].best)

    monkeypatch.setattr(product_plan, "plan_product", plan_product)
    return seen


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_plan_keeps_finished_products_even_if_interrupted_again(command, monkeypatch, capsys, stop):
    seen = plan_with_mishap(monkeypatch, 2, lambda: signal.raise_signal(stop))
    monkeypatch.setattr(plan, "write_atomically", lambda *file: (signal.raise_signal(stop), write_atomically(*file)))
    handler = signal.getsignal(stop)
    assert main([*command, "--workers", "1"]) == 130
    rows = rows_of(command)
    assert [bool(row["Link"]) for row in rows] == [True] * 2 + [False] * 4
    assert rows[2]["Note"] == "Not planned, because the run was interrupted."
    assert capsys.readouterr().err.splitlines()[-1].startswith(f"4 products ({seen[2]}, ")
    assert signal.getsignal(stop) == handler


def test_one_unfinished_product_is_named_and_the_status_is_1(command, monkeypatch, capsys):
    seen = plan_with_mishap(monkeypatch, 1, lambda: 1 / 0)
    assert main([*command, "--workers", "1"]) == 1
    assert sum(bool(row["Link"]) for row in rows_of(command)) == 5
    assert f"{seen[1]} was not planned, because it failed" in capsys.readouterr().err


def test_a_run_that_finishes_nothing_leaves_the_old_file(command, monkeypatch, capsys):
    plan_with_mishap(monkeypatch, 0, lambda: signal.raise_signal(signal.SIGINT))
    assert main([*command, "--workers", "1"]) == 130
    assert Path(command[-1]).read_text() == "last night's plan"
    assert "No product was planned" in capsys.readouterr().err


# Sends Ctrl-C to the whole process group, as a terminal does, once the first product is planned.
CTRL_C_AFTER_ONE = """
import os, signal, sys
from perish_ui.cli import long_jobs, main
signal.signal(signal.SIGINT, signal.default_int_handler)
run_jobs = long_jobs.run_jobs
ctrl_c = {"progress": lambda share: os.killpg(os.getpid(), signal.SIGINT)}
long_jobs.run_jobs = lambda *arguments, **options: run_jobs(*arguments, **options | ctrl_c)
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.slow
def test_ctrl_c_at_a_terminal_reaches_the_workers_without_a_traceback(command):
    line = [sys.executable, "-c", CTRL_C_AFTER_ONE, *command, "--workers", "2"]
    done = subprocess.run(line, capture_output=True, text=True, cwd=ROOT, start_new_session=True, timeout=300)
    assert (done.returncode, "Traceback" in done.stderr) == (130, False)
    assert any(row["Link"] for row in rows_of(command))


def refuse(*_):
    raise OSError(13, "Refused")


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    (out := tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(ValueError, match=r"Cannot write .*: refused"):
        write_atomically(out, b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_work_is_kept_beside_a_file_that_cannot_be_replaced(tmp_path, monkeypatch):
    (out := tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(ValueError, match="Cannot replace") as refusal:
        write_atomically(out, b"new")
    (spare,) = tmp_path.glob("plan-*.csv")
    assert (out.read_text(), spare.read_text()) == ("old", "new")
    assert spare.name in str(refusal.value)


def test_a_link_is_followed_and_permissions_are_kept(tmp_path):
    (real := tmp_path / "real.csv").touch(0o600)
    (link := tmp_path / "link.csv").symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o600)
