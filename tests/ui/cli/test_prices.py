import csv
import json

import openpyxl
import pytest

from perish_ui.cli import main
from tests.core.planning.test_offer_forecast import juice_sales

LIST = "Name;Preis;EK;Menge;Gruppe\nBrot;4,00 €;1,00;100;Backwaren\nBrötchen;0,50;0,20;800;Backwaren\n=Tee;2;0,5;50;"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "list.csv").write_text(LIST, encoding="cp1252")
    return tmp_path / "list.csv"


def as_json(capsys, *arguments):
    assert main(["prices", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_costs_rise_and_margins_are_kept(path, capsys):
    found = as_json(
        capsys, path, "--cost", "10%", "--cost", "backwaren=0.2", "--keep-margins", "--new-price", "Brot=4,25"
    )
    assert [row["price"] for row in found["products"]] == [4.25, 0.54, 2.05]
    assert (found["today"], found["doing_nothing"]) == pytest.approx((615, 560.5))
    assert found["break_even"] == pytest.approx(1 - 560.5 / 620)
    assert found["gain_low"] < found["gain"] < found["gain_high"]
    assert found["answer"].startswith("Doing nothing costs €5")
    assert as_json(capsys, found["link"]) == found


def test_an_offer(path, capsys):
    found = as_json(capsys, path, "--offer", "Brot", "--deal", "3 for 2", "--from", "2027-03-01", "--days", "14")
    assert found["products"][0]["units"] == pytest.approx(200 * 1.5**2.5)
    assert as_json(capsys, found["link"]) == found
    assert as_json(capsys, found["link"], "--deal", "3,00")["products"][0]["price"] == 3


def test_the_table_and_the_files(path, capsys):
    assert main(["prices", str(path), "--price=-10%", "--round", "5", "--rebalance"]) == 0
    assert "Brötchen  €0.50 → €0.45" in capsys.readouterr().out
    for name in ("new.csv", "new.xlsx", "new.html"):
        assert main(["prices", str(path), "--price", "5%", "--out", str(path.with_name(name))]) == 0
    with path.with_name("new.csv").open(encoding="utf-8-sig") as file:
        rows = [(row["Product"], row["New price (€)"]) for row in csv.DictReader(file)]
    assert rows == [("Brot", "4.2"), ("Brötchen", "0.53"), ("'=Tee", "2.1")]
    assert openpyxl.load_workbook(path.with_name("new.xlsx"))["New prices"]["D2"].value == 4.2
    assert "€4.00 → €4.20" in path.with_name("new.html").read_text(encoding="utf-8")


def test_a_workbook_is_read_and_a_bad_row_is_named(tmp_path, capsys):
    book = openpyxl.Workbook()
    for row in (["Name", "Price", "Cost", "Sold"], ["Tea", 2.5, 0.5, 100], ["Bun", "?", 1, 5]):
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    assert main(["prices", str(tmp_path / "list.xlsx")]) == 0
    said = capsys.readouterr()
    assert "earns $200 a week" in said.out
    assert "Line 3: 'Bun'" in said.err


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--cost", "3"], "--cost"),
        (["--cost", "Kuchen=5%"], "no category called 'Kuchen'"),
        (["--new-price", "Brot"], "PRODUCT=AMOUNT"),
        (["--hold", "Torte"], "no product called 'Torte'"),
        (["--loss-category", "30%"], "cannot be more"),
        (["--deal", "20%"], "--offer"),
        (["--offer", "Brot", "--cost", "5%"], "on its own"),
        (["--offer", "Brot", "--days", "0"], "ends before"),
        (["--offer", "Brot", "--from", "Monday"], "--from"),
        (["--out", "new.pdf"], "--out"),
    ],
)
def test_bad_input_ends_with_one_sentence(path, capsys, flags, named):
    assert main(["prices", str(path), *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert named in line


def test_the_list_is_never_written_over(path):
    assert main(["prices", str(path), "--out", str(path)]) == 2
    assert path.read_text(encoding="cp1252") == LIST


@pytest.mark.slow
def test_a_sales_file_gives_the_list_and_an_offers_forecast(tmp_path, capsys):
    juice_sales().to_csv(tmp_path / "sales.csv", index=False)
    found = as_json(capsys, tmp_path / "sales.csv", "--cost-share", "60%", "--offer", "Orange", "--deal", "30%")
    assert found["products"][0]["units"] == pytest.approx(280 * 0.7**-3, rel=0.1)
    assert found["bridge"]["neighbours"] == pytest.approx(2 * 280 * 1.2 * (0.7**0.3 - 1), rel=0.4)
    assert "taken as 60% of the price" in found["notes"][1]
    assert as_json(capsys, found["link"]) == found
