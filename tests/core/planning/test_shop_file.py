import datetime as dt
import io
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from perish_core.planning.events import Event
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.orders import Count
from perish_core.planning.shop.counts import read_counts
from perish_core.planning.shop.reading import read_shop_file
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.planning.shop.writing import shop_workbook
from tests.core.planning.tills import range_of, till

STORED = Path(__file__).with_name("stored")
SHOP = ShopFile(
    products={
        "Sourdough loaf": Facts(
            unit_cost=1.625, shelf_life=3, case_size=4, delivery_days=("mon", "thu"), supplier="Mill"
        ),
        "=1+1": Facts(price=1200, supplier="007", lead_time=0),
        "00123": Facts(leave_out=True),
        "白菜": Facts(pack_size=0.5, tax_rate=0.07),
        "Total": Facts(),
    },
    defaults=Facts(cost_share=0.35, shelf_life=2, delivery_days=("mon", "wed", "fri")),
    reading={
        "product": ["Item", "2024"],
        "price": None,
        "date_order": "dmy",
        "as_written": True,
        "open_days": ["tue", "sat"],
    },
    region="DE-BW",
    currency="€",
    events=(
        Event(dt.date(2026, 7, 11), 1.5),
        Event(dt.date(2026, 8, 3), 0),
        Event(dt.date(2026, 7, 13), price=4.9, product="Sourdough loaf"),
    ),
)


def edited(change):
    book, content = openpyxl.load_workbook(STORED / "version_1" / "shop.xlsx"), io.BytesIO()
    change(book)
    book.save(content)
    return read_shop_file(content.getvalue(), "shop.xlsx")


@pytest.mark.parametrize("shop", [SHOP, ShopFile(), ShopFile({"Bun": Facts()})])
def test_a_shop_file_comes_back_whole(shop):
    assert read_shop_file(shop_workbook(shop), "shop.xlsx") == shop


def test_a_stored_version_1_file_opens_whole():
    assert read_shop_file((STORED / "version_1" / "shop.xlsx").read_bytes(), "shop.xlsx") == SHOP


def test_the_released_facts_table_opens_whole():
    assert read_shop_file((STORED / "release" / "facts.csv").read_bytes(), "facts.csv").products == {
        "sourdough loaf": Facts(unit_cost=1.75, shelf_life=3, case_size=4, lead_time=2, price=4.8),
        "Butter croissant": Facts(shelf_life=1, case_size=12, lead_time=0, cost_share=0.3),
        "Strawberry tart": Facts(pack_size=0.5, period_days=7),
    }


def test_names_are_written_as_text():
    names = openpyxl.load_workbook(io.BytesIO(shop_workbook(SHOP)))["Products"]["A"]
    assert [(cell.value, cell.data_type) for cell in names[2:4]] == [("=1+1", "s"), ("00123", "s")]


def test_it_can_be_edited_as_people_edit_a_spreadsheet():
    def change(book):
        products = book["Products"]
        products.append([])
        products.append(["Rye ", None, "1,20 €", "2 days", None, "Mon - Wed & Sat", None, "X"])
        products["N1"], products["N2"] = "Barcode", 5012345678900
        products.insert_rows(1, 2)
        products["A1"] = "Our range"
        book["Events"].append([dt.datetime(2026, 9, 1), None, "120%"])
        book.create_sheet("My notes", 0)["A1"] = "Ring the mill"

    shop = edited(change)
    assert shop.products["Rye"] == Facts(unit_cost=1.2, shelf_life=2, delivery_days="mon,tue,wed,sat", leave_out=True)
    assert shop.ignored_columns == ("Barcode",)
    assert shop.events[-1] == Event(dt.date(2026, 9, 1), 1.2)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("Shop", "B2", 2, "reads up to 1"),
        ("Shop", "B4", "Narnia", "Row 4 of the sheet Shop.*country code"),
        ("Shop", "A3", "curency", "did you mean currency"),
        ("Products", "D2", "long", "Row 2 of the sheet Products.*Shelf life"),
        ("Products", "F2", "funday", "Row 2 .*weekdays"),
        ("Products", "C1", "unit_cots", "did you mean unit_cost"),
        ("Events", "A2", "03/04/2026", "Row 2 of the sheet Events.*2026-03-17"),
        ("Events", "C2", -1, "Row 2 .*from 0"),
        ("Reading", "A2", "produce", "did you mean product"),
    ],
)
def test_a_bad_cell_is_named(sheet, cell, value, message):
    with pytest.raises(ValueError, match=message):
        edited(lambda book: book[sheet].__setitem__(cell, value))


def test_new_and_vanished_products_are_pointed_out_and_a_vanished_one_keeps_its_row():
    saved = {"BUN": Facts(case_size=6), "Tart": Facts(unit_cost=1)}
    shop = range_of(till([("Bun", 9), ("Tart, large", 9)], weeks=2), products=saved)
    assert (shop.new, shop.vanished, shop.facts("Bun").case_size) == (["Tart, large"], ["Tart"], 6)
    assert list(shop.to_save().products) == ["Bun", "Tart, large", "Tart"]
    table = replace(shop, shop=replace(shop.shop, is_table=True))
    assert (table.changes, table.facts("Tart, large").unit_cost) == ([], 1)


def test_a_count_that_could_be_one_or_a_thousand_is_not_guessed():
    with pytest.raises(ValueError, match="plain whole numbers"):
        read_counts(b"product;count\nBun;1.250\nTart;3\n", "counts.csv", ["Bun", "Tart"])


def test_counts_are_matched_to_products():
    text = "Product;Count;Last day\nbun;12;4\n'=1+1;0;\nTart;;\nMug;3;\n"
    counts = read_counts(text.encode(), "counts.csv", ["Bun", "=1+1", "Tart"])
    assert counts == ({"Bun": Count(12, 4), "=1+1": Count(0)}, ["Mug"])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Bun,-1,", "from 0"),
        (",1,", "no product name"),
        ("Bun,some,", "a number"),
        ("Bun,2,3", "cannot be"),
        ("Bun,2,\nbun,3,", "twice"),
    ],
)
def test_a_bad_count_is_named(rows, message):
    with pytest.raises(ValueError, match=f"Row . of .*{message}"):
        read_counts(f"product,count,last_day\n{rows}\n".encode(), "counts.csv", ["Bun"])


def test_a_count_file_without_names_is_told_so():
    with pytest.raises(ValueError, match='needs a column called "product"'):
        read_counts(b"count,last_day\n12,3\n", "counts.csv", ["Loaf"])
