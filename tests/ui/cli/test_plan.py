import csv
import socket

import openpyxl
import pytest
from distributed import LocalCluster

from perish_core.jobs import cluster as dask_cluster
from perish_core.sales.sample import sample_file
from perish_core.sharing.links import read_link
from perish_ui.cli import main

DAYS = [f"2026-03-{day:02}" for day in range(2, 30)]
BY_WEIGHT = "Date,Item,Qty,Price\n" + "".join(
    f"{day},Leeks,{10.25 + k % 3},4.00\n{day},=1+1,{30 + k % 4},1.50\n" for k, day in enumerate(DAYS)
)


@pytest.fixture
def plan(tmp_path):
    def run(content, *flags, out="plan.csv"):
        (tmp_path / "sales.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["plan", str(tmp_path / "sales.csv"), "--out", str(tmp_path / out), *flags])
        if status or not out.endswith(".csv"):
            return status
        with (tmp_path / out).open(encoding="utf-8-sig", newline="") as file:
            return {row["Product"]: row for row in csv.DictReader(file)}

    return run


def model_of(row):
    return read_link(row["Link"]).content.build()


@pytest.mark.slow
def test_one_core_all_cores_and_a_cluster_give_identical_plans_that_their_links_repeat(plan):
    alone = plan(sample_file(), "--workers", "1")
    assert len(alone) == 6
    assert plan(sample_file(), "--workers", "2") == alone
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        assert plan(sample_file(), "--scheduler", cluster.scheduler_address) == alone

    best = model_of(alone["Sourdough loaf"]).solve()
    assert float(alone["Sourdough loaf"]["Profit ($ per day)"]) == round(best.profit, 2)
    assert int(alone["Sourdough loaf"]["Order level (units)"]) == best.decision["order_up_to"]
    assert model_of(alone["Carrot cake slice"]).max_markdown == 0
    assert "not reliable" in alone["Carrot cake slice"]["Note"]


def test_a_product_that_lacks_a_pack_size_gets_its_reason_and_the_others_go_on(plan):
    rows = plan(BY_WEIGHT, "--cost-share", "0.5", "--shelf-life", "3", "--workers", "1")
    assert "pack size" in rows["Leeks"]["Note"]
    assert model_of(rows["'=1+1"]).unit_cost == 0.75


def test_a_facts_table_outranks_the_flags_and_weight_becomes_packs(plan, tmp_path):
    (tmp_path / "facts.csv").write_text("Product;Unit cost;pack_size\nleeks;2,40;0,5\n")
    flags = ["--cost-share", "0.5", "--shelf-life", "3", "--workers", "1", "--facts", str(tmp_path / "facts.csv")]
    leeks = model_of(plan(BY_WEIGHT, *flags)["Leeks"])
    assert (leeks.price, leeks.unit_cost) == (2, 1.2)
    assert leeks.demand_mean == pytest.approx(2 * 11.25, rel=0.01)


def test_closed_weekdays_and_undated_periods_keep_the_weeks_sales(plan):
    flags = ["--unit-cost", "1", "--shelf-life", "3", "--workers", "1"]
    six_days = "Date,Item,Qty,Price\n" + "".join(f"{day},Bun,21,2\n" for k, day in enumerate(DAYS) if k % 7 != 6)
    model = model_of(plan(six_days, *flags)["Bun"])
    assert (model.demand_mean, model.weekday_factors[6]) == (18, 0)
    weekly = "Item,Qty,Price\n" + "".join(f"Bun,{units},2\n" for units in (63, 77, 70, 70))
    assert model_of(plan(weekly, *flags, "--period-days", "7")["Bun"]).demand_mean == 10


def test_a_workbook_can_be_written(plan, tmp_path):
    assert plan(sample_file(), "--product", "sourdough loaf", out="plan.xlsx") == 0
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Range plan"]["A2"].value == "Sourdough loaf"


@pytest.mark.parametrize(
    ("flags", "out", "cause"),
    [
        (["--workers", "1"], "plan.csv", "--unit-cost (or --cost-share) and --shelf-life"),
        (["--shelf-life", "0"], "plan.csv", "(shelf_life) must be"),
        (["--workers", "0"], "plan.csv", "--workers must be"),
        ([], "plan.pdf", ".csv or .xlsx"),
        ([], "nowhere/plan.csv", "Cannot write"),
        ([], "sales.csv", "would overwrite"),
    ],
)
def test_bad_input_exits_2_and_says_what_would_settle_it(plan, capsys, flags, out, cause):
    assert plan(BY_WEIGHT, *flags, out=out) == 2
    assert cause in capsys.readouterr().err


def test_a_scheduler_that_does_not_answer_is_named(plan, capsys, monkeypatch):
    monkeypatch.setattr(dask_cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        assert plan(BY_WEIGHT, "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}") == 2
    assert "No Dask scheduler answers" in capsys.readouterr().err
