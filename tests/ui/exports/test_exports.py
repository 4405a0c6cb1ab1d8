import csv
import io

import openpyxl
import pytest
from markupsafe import escape

from perish_core import MODELS, Product
from perish_core.planning.advice import advise
from perish_core.quantity import Quantity
from perish_core.scenario import Scenario
from perish_core.sharing.links import scenario_link
from perish_core.story import DataTable
from perish_core.units import MONEY, SHARE, Units
from perish_ui.exports.document import Document, file_name
from perish_ui.exports.qr import qr_svg
from perish_ui.exports.report import report_html
from perish_ui.exports.sheets import table_csv, workbook
from perish_ui.screens.model.solved import Solved
from perish_ui.screens.model.tools import scenario_document
from perish_ui.screens.product.document import advice_document

NAMES = ["=1+1", "<b>x</b>", "$5 & $6", "Crème fraîche 생크림", "@SUM(A1)", "</script><script>alert(1)</script>"]


def table_of(name):
    return DataTable("Plan", "", [Quantity(name), Quantity("Loss", MONEY), Quantity("Off", SHARE)], [[name, -2.5, 0.3]])


def book_of(document):
    return openpyxl.load_workbook(io.BytesIO(workbook(document)))


@pytest.mark.parametrize("name", NAMES)
def test_names_stay_text_and_numbers_stay_numbers(name):
    document = Document("Title", name, name, [name], [table_of(name)], Units(), "http://127.0.0.1/x?a=1&b=2")
    safe = f"'{name}" if name[0] in "=@" else name
    rows = list(csv.reader(io.StringIO(table_csv(table_of(name), Units()).decode("utf-8-sig"))))
    assert rows == [[safe, "Loss ($)", "Off (%)"], [safe, "-2.5", "30"]]

    book = book_of(document)
    assert [(cell.value, cell.data_type) for cell in book["Plan"][2]] == [(name, "s"), (-2.5, "n"), (30, "n")]
    assert (book["Summary"]["A2"].value, book["Summary"]["A2"].data_type) == (name, "s")

    page = report_html(document).partition("<script>")[0]
    assert page.count(str(escape(name))) == 6


@pytest.mark.parametrize("name", MODELS)
def test_a_workbook_has_inputs_plan_and_sensitivity_and_a_report_carries_its_link(name):
    model = MODELS[name](**({"simulated_days": 2000} if name == "daily_shelf" else {}))
    link = scenario_link(Scenario.of(model), "http://127.0.0.1:8501")
    document = scenario_document(Solved.of(Scenario.of(model)), link)
    book = book_of(document)
    assert {"Inputs", "Plan", "Sensitivity"} <= set(book.sheetnames)
    profit = next(row[1].value for row in book["Plan"] if row[0].value.startswith(model.profit_quantity.label))
    assert profit == pytest.approx(model.solve().profit)
    assert f'href="{escape(link)}"' in report_html(document)


def test_a_products_advice_can_be_taken_away():
    advice = advise(Product.preset("grocer", name="=1+1", waste_share=0.1))
    book = book_of(advice_document(advice, "link", {"shelf_life": 4}))
    assert book["Orders"].max_row == len(advice.product.delivery_days) + 1
    assert [cell.value for cell in book["A week"][1]] == ["A week", "Today", "Best plan now", "What if"]
    assert book["What we had to assume"].max_row == len(advice.assumptions) + 1


def test_a_link_too_long_for_a_qr_code_gets_none():
    assert qr_svg("http://127.0.0.1/x").startswith("<svg")
    assert qr_svg("x" * 4000) is None


def test_a_file_name_has_no_path_in_it():
    assert file_name("../Crème: 1/2", "csv") == "perish-crème-1-2.csv"
