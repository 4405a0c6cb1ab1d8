import pytest
from markupsafe import escape

from perish_core.quantity import Quantity
from perish_core.story import WRITE_IN, DataTable, Sheet
from perish_core.units import MONEY, Units
from perish_ui.exports.printable import sheet_html


def sheet_of(name):
    table = DataTable(
        name, name, [Quantity(name), Quantity("Price", MONEY), Quantity("Count")], [[name, 2.5, WRITE_IN]]
    )
    return Sheet(name, name, [name], [table], [name])


@pytest.mark.parametrize("name", ["<b>x</b>", "$5 & $6", "</style><script>alert(1)</script>", "생크림 {{ 1 }}"])
def test_a_users_text_stays_text_everywhere_on_a_sheet(name):
    page = sheet_html(sheet_of(name), Units())
    assert page.count(str(escape(name))) == 10
    assert "<script" not in page


def test_a_sheet_is_light_and_has_figures_and_room_to_write():
    page = sheet_html(sheet_of("Rye"), Units("€"))
    assert '<td class="text">Rye</td><td>€2.50</td><td class="write-in"></td>' in page
    assert len(page) < 4000


def test_a_sheet_has_a_qr_code_only_for_a_link_that_fits_one():
    links = ("", "http://127.0.0.1/x", "x" * 4000)
    assert ["<svg" in sheet_html(Sheet("Order"), Units(), link) for link in links] == [False, True, False]
