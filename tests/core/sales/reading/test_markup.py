"""Files named .xls that are not workbooks, and workbooks with cells that no clock can show."""

import io

import pytest
import xlsxwriter

from perish_core.sales import read_table
from perish_core.sales.reading.files.workbook import read_sheets


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_a_web_page_is_read_as_its_table(daily, totals, truth, encoding):
    table = daily.replace({"Oat bun": "Pączek & żur"}).to_html(index=False)
    page = f"""<html><head><meta charset="{encoding}"><style>td {{ color: red }}</style></head><body><h1>Sales</h1>
        <table><tr><td>Shop</td><td>High Street</td></tr></table>{table}<p>Page 1</p></body></html>"""
    assert totals(page.encode(encoding))["Pączek & żur"] == truth(daily)["Oat bun"]


def test_cells_may_span_and_tags_may_be_left_open():
    page = b"""<TABLE><TR><TD COLSPAN=3>Report<TR><TH>Date<TH>Item<TH>Qty
        <TR><TD ROWSPAN=2>2026-03-02<TD><b>Rye</b><br>loaf<TD>3&nbsp;<TR><TD>Tart<TD>4
        <TR><TD colspan="2">Total<TD>7</TABLE>"""
    assert read_table(page).preview().to_numpy().tolist() == [
        ["2026-03-02", "Rye loaf", "3"],
        ["2026-03-02", "Tart", "4"],
        ["Total", "", "7"],
    ]


def test_excel_2003_xml_is_read(totals):
    def row(*cells):
        return (
            "<Row>"
            + "".join(f'<Cell{at}><Data ss:Type="{kind}">{text}</Data></Cell>' for at, kind, text in cells)
            + "</Row>"
        )

    names = row(*(("", "String", name) for name in ("Date", "Item", "Notes", "Qty")))
    sale = row(("", "DateTime", "2026-03-02T00:00:00.000"), ("", "String", "Ham"), (' ss:Index="4"', "Number", "1.125"))
    page = f'<?xml version="1.0"?><Workbook><Worksheet><Table>{names}{sale}</Table></Worksheet></Workbook>'
    assert totals(page) == {"Ham": (1.125, None)}


def test_a_page_with_no_table_or_too_many_cells_is_refused():
    with pytest.raises(ValueError, match="web page with no table"):
        read_table(b"<!DOCTYPE html><p>Please log in</p>")
    with pytest.raises(ValueError, match="over the limit"):
        read_table(b"<table>" + b"<tr><td colspan=999999999>1" * 7000)


@pytest.mark.parametrize("number", [2e9, 4006381333931, -1e12, 1e300])
def test_a_huge_number_formatted_as_hours_is_a_plain_number(totals, number):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet("products")
        sheet.write_row(0, 0, ["Date", "Item", "Qty", "Notes"])
        sheet.write_row(1, 0, ["2026-03-02", "Rye", 5])
        sheet.write(1, 3, number, workbook.add_format({"num_format": "[h]:mm"}))
    assert totals(content.getvalue()) == {"Rye": (5, None)}
    assert float(read_sheets(content.getvalue(), ["products"])["products"][1][3]) == number
