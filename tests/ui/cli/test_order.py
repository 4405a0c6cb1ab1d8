import csv
import json

import openpyxl
import pytest
from distributed import LocalCluster

from perish_core.sharing.links import read_product
from perish_core.sharing.query import split_link
from perish_ui.cli import main
from tests.core.planning.tills import till

FACTS = ["--unit-cost", "0.7", "--shelf-life", "1", "--lead-time", "0"]


@pytest.fixture
def perish(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    till([("Bun", 40), ("=1+1", 20), ("<b>Mug", 5)], weeks=10).to_csv("sales.csv", index=False)

    def run(command, *flags, status=0):
        assert main([command, "sales.csv", "--workers", "1", *flags]) == status
        return capsys.readouterr()

    return run


def by_product(printed):
    return {each["product"]: each for each in json.loads(printed.out)}


def test_the_sheet_is_in_cases_by_supplier_in_every_format(perish, tmp_path):
    (tmp_path / "facts.csv").write_text("product,case_size,supplier,leave_out\nBun,12,Mill,\n<b>Mug,,,yes\n")
    flags = [*FACTS, "--facts", "facts.csv"]
    for name in ("sheet.csv", "sheet.xlsx", "sheet.html"):
        assert "Order 2 products from Mon 25 May to Sun 31 May 2026" in perish("order", *flags, "--out", name).out
    with (tmp_path / "sheet.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["Product"] for row in rows] == ["Bun"] * 7 + ["'=1+1"] * 7 + ["<b>Mug"]
    assert all(int(row["Units"]) == 12 * int(row["Cases"]) > 0 for row in rows[:7])
    assert read_product(split_link(rows[0]["Link"])[1]).content["case_size"] == 12
    assert openpyxl.load_workbook(tmp_path / "sheet.xlsx")["Orders"]["B9"].data_type == "s"
    page = (tmp_path / "sheet.html").read_text()
    assert all(
        text in page for text in ("Mill: make or get it that morning", "cases of 12", "write-in", "&lt;b&gt;Mug")
    )


def test_a_saved_shop_file_gives_the_same_sheet_and_points_out_changes(perish):
    flags = ["--event", "2026-05-30=1.5", "--closed", "2026-05-27", "--region", "fr", "--open-days", "tue-sun"]
    first = perish("order", *FACTS, *flags, "--json", "--save-shop", "shop.xlsx")
    assert list(by_product(first)["Bun"]["orders"]) == [f"2026-05-{day}" for day in (26, 28, 29, 30, 31)]
    assert perish("order", "--shop", "shop.xlsx", "--json").out == first.out
    till([("Bun", 40), ("Scone", 9), ("<b>Mug", 5)], weeks=10).to_csv("sales.csv", index=False)
    said = perish("order", "--shop", "shop.xlsx").err
    assert 'saved (1 product): "Scone"' in said
    assert 'not ordered (1 product): "=1+1"' in said


def test_a_count_file_corrects_the_order(perish, tmp_path):
    (tmp_path / "counts.csv").write_text("product,count\nbun,300\nBum,2\n")
    printed = perish("order", *FACTS, "--shelf-life", "4", "--product", "Bun", "--counts", "counts.csv", "--json")
    bun = by_product(printed)["Bun"]
    assert (bun["count"], bun["orders"]["2026-05-25"]) == (300, 0)
    assert '"Bum"' in printed.err


def test_stock_that_expires_on_the_first_morning_does_not_hold_the_order_back(perish, tmp_path):
    def ordered(expiry):
        (tmp_path / "counts.csv").write_text(f"product,count,expiry\nBun,300,{expiry}\n")
        printed = perish("order", *FACTS, "--shelf-life", "4", "--product", "Bun", "--counts", "counts.csv", "--json")
        return by_product(printed)["Bun"]["orders"]["2026-05-26"]

    assert ordered("2026-05-25") > ordered("2026-05-27") == 0


def test_the_backtest_has_its_fixed_fields_and_says_where_it_loses(perish, tmp_path):
    bun = by_product(perish("backtest", *FACTS, "--json", "--weeks", "4", "--out", "proof.xlsx"))["Bun"]
    assert bun.keys() >= {"product", "days", "profit", "waste_share", "fill_rate", "orders", "rivals"}
    assert (bun["days"], min(bun["orders"])) == (28, "2026-04-27")
    assert openpyxl.load_workbook(tmp_path / "proof.xlsx")["Backtest"].max_row == 1 + 3 * 5
    rows = till(weeks=10)
    rows.assign(Delivered=rows["Units"]).to_csv("sales.csv", index=False)  # a shop that never wasted one
    said = perish("backtest", *FACTS).out
    assert "less than you really did" in said.splitlines()[0]
    assert "on 1 of 1 product: Bun, by $" in said


def test_a_plan_takes_delivery_days_and_links_to_my_product(perish, tmp_path):
    perish("plan", *FACTS, "--shelf-life", "4", "--product", "Bun", "--delivery-days", "mon,thu", "--out", "plan.csv")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert [day for day in list(row)[8:15] if int(row[day])] == ["Mon", "Thu"]
    assert read_product(split_link(row["My product"])[1]).content["delivery_days"] == ("mon", "thu")


@pytest.mark.parametrize(
    ("command", "flags", "cause"),
    [
        ("order", [], "--unit-cost (or --cost-share) and --shelf-life"),
        ("backtest", [], "--unit-cost (or --cost-share) and --shelf-life"),
        ("order", ["--from", "2026-09-01"], "export newer sales"),
        ("order", ["--days", "40"], "from 1 to 28 days"),
        ("order", ["--event", "Saturday"], "2026-03-17"),
        ("order", ["--event", "2026-05-30=lots"], "not a number"),
        ("order", ["--new-price", "2026-05-30=2"], "name of its product"),
        ("order", ["--new-price", "2026-05-30=2=Bum"], 'nearest names are "Bun"'),
        ("order", ["--region", "DE-XX"], "no region"),
        ("order", ["--delivery-days", "someday"], "weekdays"),
        ("order", ["--save-shop", "shop.csv"], "must end in .xlsx"),
        ("backtest", ["--weeks", "0"], "from 1 to 52"),
        ("backtest", ["--from", "2020-01-01"], "can start from"),
    ],
)
def test_bad_input_exits_2_with_its_cause(perish, command, flags, cause):
    assert cause in perish(command, *flags, status=2).err


@pytest.mark.slow
def test_one_core_two_and_a_cluster_agree(perish):
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        for command in ("order", "backtest"):
            flags = [command, *FACTS, "--shelf-life", "3", "--json"]
            alone = perish(*flags).out
            assert perish(*flags, "--workers", "2").out == alone
            assert perish(*flags, "--scheduler", cluster.scheduler_address).out == alone


def test_a_plain_table_with_a_stray_name_stops_a_plan_but_not_the_nightly_sheet(perish, tmp_path):
    (tmp_path / "facts.csv").write_text("product,unit_cost\nBum,1\n")
    assert 'no product "Bum"' in perish("plan", *FACTS, "--facts", "facts.csv", "--out", "plan.csv", status=2).err
    assert '"Bum"' in perish("order", *FACTS, "--facts", "facts.csv", "--product", "Bun").err


def test_saving_in_place_never_erases_the_users_own_sheet(perish, tmp_path):
    flags = ["order", "--shop", "shop.xlsx", "--save-shop", "shop.xlsx", "--product", "Bun"]
    perish("order", *FACTS, *flags[3:])
    perish(*flags)
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    book.create_sheet("My notes")["A1"] = "Ring the mill"
    book.save(tmp_path / "shop.xlsx")
    assert 'would lose the sheet "My notes"' in perish(*flags, status=2).err
    assert "My notes" in openpyxl.load_workbook(tmp_path / "shop.xlsx")


def test_one_suppliers_order_is_a_message_and_every_figure_includes_the_standing_order(perish, tmp_path):
    (tmp_path / "facts.csv").write_text("product,supplier,standing_order,largest_order\nBun,Mill,mon 100,110\n")
    flags = [*FACTS, "--facts", "facts.csv", "--days", "1"]
    printed = perish("order", *flags, "--message", "mill")
    assert printed.out == "Order for Mill\n\nFor Mon 25 May 2026:\nBun: 110\n"
    assert "Held back by the largest order: Bun" in printed.err
    bun = by_product(perish("order", *flags, "--json"))["Bun"]
    assert (bun["orders"], bun["standing_order"]) == ({"2026-05-25": 110}, {"2026-05-25": 100})
    assert 'choose one of "Mill"' in perish("order", *flags, "--message", "Farm", status=2).err
