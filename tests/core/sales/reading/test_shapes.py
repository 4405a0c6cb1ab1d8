import gzip
import io
import json
import struct
import zipfile
from pathlib import Path

import pytest

from perish_core.sales import read_files, read_table
from perish_core.sales.reading import limits

PLAIN = "Date,Item,Qty\n" + "".join(
    f"2026-03-1{day},Rye,{3 + day}\n2026-03-1{day},Bun,{20 + day}\n" for day in (4, 5, 6)
)


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def ods(text, row_attributes="", cell_attributes=""):
    cell = f'<table:table-cell {cell_attributes} office:value-type="string"><text:p>{{}}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row {row_attributes}>{''.join(map(cell.format, line.split(',')))}</table:table-row>"
        for line in text.splitlines()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    sheet = f'<table:table table:name="Sales">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    return zipped(
        **{
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


SHAPES = {
    "gzip": gzip.compress(PLAIN.encode()),
    "zip": zipped(**{"export/sales.csv": PLAIN, "readme.txt": "Hello", "__MACOSX/._sales.csv": "\0"}),
    "ods": ods(PLAIN),
    "dates across": "Item,14/03/2026,15/03/2026,16/03/2026,Total\nRye,7,8,9,24\nBun,24,25,26,75\nTotal,31,33,35,99\n",
    "weekdays under dates": ",2026-03-14,2026-03-15,2026-03-16\nItem,Sat,Sun,Mon\nRye,7,8,9\nBun,24,25,26\n",
    "two measures under dates": (
        ",2026-03-14,,2026-03-15,,2026-03-16,\nItem,Made,Sold,Made,Sold,Made,Sold\n"
        "Rye,9,7,9,8,9,9\nBun,30,24,30,25,30,26\n"
    ),
    "date in parts": PLAIN.replace("Date", "Jahr,Monat,Tag").replace("2026-03-", "2026,März,"),
    "date once": "Date,Item,Qty\n2026-03-14,Rye,7\n,Bun,24\n,,31\n"
    "2026-03-15,Rye,8\n,Bun,25\n,,33\n2026-03-16,Rye,9\n,Bun,26\n",
    "pivot table": (
        "Item,Date,Qty\nRye,2026-03-14,7\n,2026-03-15,8\n,2026-03-16,9\nRye Total,,24\n"
        "Bun,2026-03-14,24\n,2026-03-15,25\n,2026-03-16,26\nBun Total,,75\nGrand Total,,99\n"
    ),
    "dates as headings": "Item,Qty\n2026-03-14,\nRye,7\nBun,24\n"
    "2026-03-15,\nRye,8\nBun,25\n2026-03-16,\nRye,9\nBun,26\n",
    "products as headings": (
        "Date,Qty\nRye,\n2026-03-14,7\n2026-03-15,8\n2026-03-16,9\nBun,\n2026-03-14,24\n2026-03-15,25\n2026-03-16,26\n"
    ),
    "subtotals": PLAIN.replace("Bun,24\n", "Bun,24\n2026-03-14,Summe Brot,31\n"),
    "baskets": "Date,Items\n2026-03-14,Rye x7; Bun x24\n"
    "2026-03-15,Bun x25; Rye x8\n2026-03-16,Rye x9\n2026-03-16,Bun x26\n",
    "waste": "Date,Rye,Bun,Rye left,Unsold\n2026-03-14,7,24,1,3\n2026-03-15,8,25,0,2\n2026-03-16,9,26,2,2\n",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_what_the_plain_file_does(history, shape):
    found, plain = history(SHAPES[shape]), history(PLAIN)
    assert found.totals["units"].to_dict() == plain.totals["units"].to_dict()


def test_a_column_of_waste_goes_with_its_product(history):
    assert history(SHAPES["waste"]).product("Rye").periods["wasted"].tolist() == [1, 0, 2]


@pytest.mark.parametrize(
    "names",
    [
        ["Total yoghurt", "Rye", "Bun"],
        ["Latte, large", "Latte, small", "Mocha, large"],
        ["6 x 330ml cola", "4 x 500ml cider", "Rye"],
        ["Ham, egg and chips", "Soup + roll", "Tea"],
    ],
)
def test_names_that_only_look_like_totals_or_baskets_stay_whole(totals, names):
    text = "Date,Item\n" + "".join(f'2026-03-1{row // 6},"{names[row % 3]}"\n' for row in range(18))
    assert totals(text) == dict.fromkeys(names, (6, None))


def test_missing_names_on_till_lines_are_not_filled_in(totals):
    names = ["Rye", "", "Bun", "Rye", "Rye", "", "Bun", "Bun", "", "Rye"]
    assert totals("Date,Item,Qty\n" + "".join(f"2026-03-16,{name},1\n" for name in names)) == {
        "Rye": (4, None),
        "Bun": (3, None),
    }


def test_a_discounted_basket_does_not_move_the_prices(totals):
    baskets = [(rye, bun, 3 * rye + bun / 2) for rye in (1, 2, 3) for bun in (1, 2, 4)] + [(2, 2, 4)]
    text = "Items,Total\n" + "".join(f'"{rye} x Rye, {bun} x Bun",{paid}\n' for rye, bun, paid in baskets)
    assert totals(text) == {"Rye": (20, 3), "Bun": (23, 0.5)}


def test_a_table_can_be_read_as_written():
    assert read_table(SHAPES["date in parts"].encode(), as_written=True).headers[:3] == ("Jahr", "Monat", "Tag")


def test_overlapping_till_exports_count_each_line_once():
    lines = [f"2026-03-1{row // 4} {9 + row % 4 // 2}:00,Bun,1\n" for row in range(24)]  # every line has a twin
    files = [("", ("Date,Item,Qty\n" + "".join(part)).encode()) for part in (lines[:14], lines[8:])]
    found = read_files(files)
    assert (found.product("Bun").total_units, found.rows_used) == (24, 24)


def test_a_day_that_one_export_cut_short_comes_from_the_other():
    early = b"Date,Item,Qty\n2026-03-14,Bun,24\n2026-03-15,Bun,9\n"
    late = b"Item,Date,Qty,Note\nBun,2026-03-15,25,\nBun,2026-03-16,26,\n"
    choices = json.loads('{"product": ["Item"], "price": null, "open_days": ["sat", "sun", "mon"]}')
    assert read_files([("b", late), ("a", early)], choices).product("Bun").periods["units"].tolist() == [24, 25, 26]


def test_files_of_different_tills_are_refused():
    with pytest.raises(ValueError, match=r'"b\.csv" has other columns than "a\.csv"'):
        read_files([("a.csv", PLAIN.encode()), ("b.csv", b"Tag,Artikel,Menge\n2026-03-14,Bun,1\n")])


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(**{"a.csv": content})])
def test_the_size_limit_holds_for_what_an_archive_unpacks_to(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    with pytest.raises(ValueError, match="over the limit"):
        read_table(pack(PLAIN.encode() * 20))


def test_a_small_workbook_that_asks_for_a_vast_grid_is_refused():
    old = bytearray((Path(__file__).parents[1] / "files" / "old-workbook.xls").read_bytes())
    struct.pack_into("<2H", old, old.rindex(b"\xfd\x00\x0a\x00") + 4, 65_000, 250)
    for content in (bytes(old), ods(PLAIN, 'table:number-rows-repeated="90000"', 'table:number-columns-repeated="99"')):
        with pytest.raises(ValueError, match="over the limit"):
            read_table(content)


def test_turkish_text_from_windows(totals):
    assert totals("Tarih;Ürün Adı;Adet\n16.03.2026;Poğaça;2\n".encode("cp1254")) == {"Poğaça": (2, None)}


def test_a_spreadsheets_day_counts_across_the_top_are_dates(history):
    units = history("Item,46083,46084,46085,46086,46087\nBun,4,8,5,9,6\n").product("Bun").periods["units"]
    assert (str(units.index[0].date()), units.tolist()) == ("2026-03-02", [4, 8, 5, 9, 6])
