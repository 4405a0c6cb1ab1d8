import io
import pickle
from datetime import datetime

import openpyxl
import pytest

from perish_core.sales import AmbiguityError, read_table
from perish_core.sales.reading import limits
from perish_core.sales.reading.files import workbook

CLEAN = "Date,Item,Qty,Price\n2026-03-16,Crème,1200,2.5\n2026-03-17,Crème,800,3.5\n2026-03-17,Rye,3,4\n"
TOTALS = {"Crème": (2000, 2.9), "Rye": (3, 4)}
ROWS = [
    ["Date", "Item", "Qty", "Price"],
    [datetime(2026, 3, 16, 9, 30), "Crème", 1200, 2.5],
    [datetime(2026, 3, 17), "Crème", "800", "3,50 €"],
    [46098, "Rye", 3, 4],
]


def book(corner=(1, 1), **sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row, cells in enumerate(rows, corner[0]):
            for column, cell in enumerate(cells, corner[1]):
                sheet.cell(row, column, cell)
    content = io.BytesIO()
    made.save(content)
    return content.getvalue()


SAME_AS_CLEAN = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "one stray byte": CLEAN.encode().replace("è".encode(), b"\xe8", 1),
    "full stop": CLEAN.replace("Crème,800", "Crème.,800"),
    "tabs": CLEAN.replace(",", "\t"),
    "continental": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "thousands": CLEAN.replace("1200", '"1,200"'),
    "old Mac": CLEAN.replace("\n", "\r"),
    "spaces and case": CLEAN.replace(",", " , ").replace("Qty", "QTY"),
    "title": "\ufeffSales, March\nExported,2026-04-01\n\n" + CLEAN,
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "group names": "Details,,Values,\n" + CLEAN,
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "empty and total rows": CLEAN + "\n,,,\nTotal,,2003,10\n",
    "two exports joined": CLEAN.replace("2026-03-17,Rye", "Date,Item,Qty,Price\n2026-03-17,Rye"),
    "no header": "\ufeff" + CLEAN.partition("\n")[2],
    "workbook": book(Sales=ROWS),
    "offset workbook with notes": book((3, 2), Notes=[["Made by the till"]], Sales=[["March"], *ROWS]),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_an_ordinary_file_gives_what_a_clean_one_does(totals, form):
    assert totals(SAME_AS_CLEAN[form]) == TOTALS


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("gbk", "日期,商品名称,销量,单价", "牛奶"),
        ("gbk", "Date,Item,Qty,Price", "西兰花"),
        ("cp949", "날짜,상품명,수량,단가", "빵"),
        ("cp949", "Date,Item,Qty,Price", "두부"),
        ("cp932", "Date,Item,Qty,Price", "食パン"),
        ("cp1251", "Date,Item,Qty,Price", "Батон белый"),
        ("cp1252", "Datum,Artikel,Menge,Preis (€)", "Süße Brötchen"),
    ],
)
def test_code_pages(totals, encoding, header, name):
    assert totals(f"{header}\n2026-03-16,{name},2,3.5\n".encode(encoding)) == {name: (2, 3.5)}


def test_a_doubtful_code_page_asks_and_shows_each_reading():
    content = "Item,Qty\n牛奶,2\n".encode("gbk")
    with pytest.raises(AmbiguityError) as raised:
        read_table(content)
    answer = pickle.loads(pickle.dumps(raised.value)).answers['gb18030: "牛奶"']
    assert read_table(content, **answer).preview()["Item"].tolist() == ["牛奶"]


def test_text_stays_text(totals):
    assert set(totals("SKU,Qty\n007,1\n7,2\nNA,3\n")) == {"007", "7", "NA"}


def test_a_number_cell_with_three_decimals_is_not_thousands(totals):
    assert totals(book(Sales=[["Item", "Qty", "Price"], ["Ham", 1.234, "2,5"]])) == {"Ham": (1.234, 2.5)}


def test_two_sheets_of_sales_ask():
    content = book(March=ROWS, April=ROWS[:2])
    with pytest.raises(AmbiguityError) as raised:
        read_table(content)
    assert raised.value.options == ("March", "April")
    assert len(read_table(content, sheet="april").cells) == 1


def test_a_long_file_is_read_in_stretches_with_progress(totals):
    content = "Receipt no,Item,Qty\n" + "".join(f"r{row},Bun {row // 100_000},1\n" for row in range(250_000))
    shares = []
    table = read_table(content.encode(), progress=shares.append)
    assert 0 < shares[0] < shares[-1] == 1
    assert table.cells.loc[250_001].tolist() == ["r249999", "Bun 2", "1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (book(Sales=[]), "empty"),
        (b"Date,Item,Qty\n", "no rows"),
        (b"Item,1 Mar,2 Mar,3 Mar,4 Mar,5 Mar\nBun,1,2,3,4,5\n", "no year"),
        (b"\x89PNG\r\n\x1a\n\x00\x01\x02", "not a table"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel"),
        (book(Sales=ROWS)[:900], "damaged"),
        (CLEAN.replace("Rye", '"Rye').encode(), "quotation mark"),
        (CLEAN.replace("Crème", '"Crème').encode(), "quotation mark"),
        (book((1_000_000, 5_000), Sales=ROWS), "limit"),
    ],
    ids=range(10),
)
def test_refusals(content, message):
    with pytest.raises(ValueError, match=message):
        read_table(content)


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (limits, "MAX_FILE_BYTES", CLEAN.encode()),
        (limits, "MAX_ROWS", CLEAN.encode()),
        (workbook, "MAX_UNPACKED_BYTES", book(Sales=ROWS)),
    ],
    ids=["size", "rows", "unpacked"],
)
def test_limits(monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(ValueError, match="over"):
        read_table(content)
