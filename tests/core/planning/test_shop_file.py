import datetime as dt
import io
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from perish_core.planning.events import Event, Occasion, Offer
from perish_core.planning.facts import Facts
from perish_core.planning.shop.losses import losses
from perish_core.planning.shop.reading import is_shop_file, read_shop_file, read_shop_frame
from perish_core.planning.shop.remarks import remarks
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
JULY = [dt.date(2026, 7, day) for day in range(1, 32)]
SHOP_2 = replace(
    SHOP,
    products={
        **SHOP.products,
        "Roll, white": Facts(category="Bread", standing_order="mon 20, fri 30", largest_order=200, service_target=0.95),
        "Baguette": Facts(standing_order=12),
    },
    defaults=SHOP.defaults.replace(service_target=0.9),
    offers=(
        Offer(("Roll, white", "Baguette"), JULY[5], JULY[11], discount=0.25, advertised=True, funding=0.05),
        Offer(("Sourdough loaf",), JULY[20], JULY[20], price=3.5),
    ),
    occasions=(Occasion("Festival", dt.date(2025, 6, 21), dt.date(2025, 6, 29)), Occasion("Festival", *JULY[:2])),
    counts={JULY[5]: {"Sourdough loaf": {"count": 12, "last_day": 4}, "00123": {"count": 0, "on_order": 6}}},
    own_cells={
        "Sourdough loaf": {"Supplier phone": "0171 555", "Old price": "4.2"},
        SHOP.events[0]: {"Reason": "Fair"},
    },
)


def saved(change, version=1):
    book, content = openpyxl.load_workbook(STORED / f"version_{version}" / "shop.xlsx"), io.BytesIO()
    change(book)
    book.save(content)
    return content.getvalue()


def edited(change, version=1):
    return read_shop_file(saved(change, version), "shop.xlsx")


def table(text):
    return read_shop_file(text.encode(), "facts.csv")


@pytest.mark.parametrize("shop", [SHOP, SHOP_2, ShopFile(), ShopFile({"Bun": Facts()})])
def test_a_shop_file_comes_back_whole(shop):
    assert read_shop_file(shop_workbook(shop), "shop.xlsx") == shop


@pytest.mark.parametrize(("version", "shop"), [(1, SHOP), (2, SHOP_2)])
def test_a_stored_file_opens_whole(version, shop):
    assert read_shop_file((STORED / f"version_{version}" / "shop.xlsx").read_bytes(), "shop.xlsx") == shop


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
    assert shop.own_cells == {"Sourdough loaf": {"Barcode": "5012345678900"}}
    assert shop.unread == ('the sheet "My notes"', 'row 1 of the sheet "Products"')
    assert shop.events[-1] == Event(dt.date(2026, 9, 1), 1.2)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("Shop", "B2", 3, "reads up to 2"),
        ("Shop", "B4", "Narnia", "Row 4 of the sheet Shop.*country code"),
        ("Shop", "A3", "curency", "did you mean currency"),
        ("Products", "D2", "long", "Row 2 of the sheet Products.*Shelf life"),
        ("Products", "F2", "funday", "Row 2 .*weekdays"),
        ("Products", "C1", "unit_cots", "did you mean unit_cost"),
        ("Products", "C2", "=2*0.7", "Row 2 of the sheet Products.*=2\\*0.7.* no result yet"),
        ("Events", "C2", "=1+0.5", "Row 2 of the sheet Events.* no result yet"),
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


@pytest.mark.parametrize(("version", "shop"), [(1, SHOP), (2, SHOP_2)])
def test_a_renamed_sheet_is_known_by_its_columns(version, shop):
    def rename(book):
        for number, sheet in enumerate(book):
            sheet.title = f"Tab {number}"

    assert is_shop_file(saved(rename, version))
    assert edited(rename, version) == shop


def test_rows_sorted_above_the_column_names_are_read():
    def sort(book):
        for sheet in book["Products"], book["Shop"], book["Events"], book["Reading"]:
            sheet.insert_rows(4)
            sheet.move_range("A1:Z1", rows=3)
            sheet.delete_rows(1)

    assert edited(sort) == SHOP
    assert list(table("Bun,2\nproduct,unit_cost\nTart,3\n").products) == ["Bun", "Tart"]


def test_what_stands_above_the_column_names_and_is_no_data_is_named():
    shop = table("Shop:,7\n\nExported,yesterday\nproduct,unit_cost\nTart,3\n")
    assert list(shop.products) == ["Tart"]
    assert [part[:5] for part in shop.unread] == ["row 3", "row 1"]


def test_a_second_sheet_of_events_is_read_and_a_copy_of_the_products_is_not():
    def add(book):
        book.copy_worksheet(book["Products"])["C2"] = 99
        book.copy_worksheet(book["Events"]).append([dt.datetime(2027, 1, 1), None, "closed"])
        book.create_sheet("Offers").append(["product", "start", "end", "price"])
        book["Offers"].append(["Bun", "in the spring", "", "cheap"])

    shop = edited(add)
    assert (shop.products, shop.events) == (SHOP.products, (*SHOP.events, Event(dt.date(2027, 1, 1), 0)))
    assert [part.split('"')[1] for part in shop.unread] == ["Products Copy", "Offers"]


@pytest.mark.parametrize(
    ("value", "style", "factor", "is_doubted"),
    [
        ("+50%", "@", 1.5, False),
        ("−20 %", "@", 0.8, False),
        (0.5, "+0%;-0%", 1.5, False),
        (-0.2, "0%", 0.8, False),
        (1.5, "0%", 1.5, False),
        (0.5, "General", 0.5, False),
        (0.5, "0%", 0.5, True),
        (50, "General", 50, True),
    ],
)
def test_a_signed_per_cent_is_a_change_in_sales(value, style, factor, is_doubted):
    def change(book):
        book["Events"]["C2"], book["Events"]["C2"].number_format = value, style

    shop = edited(change)
    assert shop.events[0].factor == factor
    assert any("+50%" in remark for remark in remarks(shop)) == is_doubted


def test_a_repeated_product_keeps_the_facts_of_both_rows_and_is_pointed_out():
    shop = table("product,unit_cost,shelf_life\nBun,1,2\nbun,,2\nTart,2,3\nTart,2.5,\n")
    assert shop.products == {"Bun": Facts(unit_cost=1, shelf_life=2), "Tart": Facts(unit_cost=2.5, shelf_life=3)}
    joined, clash = remarks(shop)
    assert "rows 2 and 3" in joined
    assert '"Tart" has another unit_cost in row 5' in clash


def test_a_formula_counts_as_its_stored_result():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["product", "unit_cost", "case_size"])
        sheet.write_row(1, 0, ["Bun"])
        sheet.write_formula(1, 1, "=2*0.7", None, 1.4)
        sheet.write_formula(1, 2, "=1/0", None, "#DIV/0!")
    shop = read_shop_file(content.getvalue(), "facts.xlsx")
    assert shop.products == {"Bun": Facts(unit_cost=1.4)}
    assert "shows an error in row 2" in shop.notes[0]
    assert losses(content.getvalue(), "facts.xlsx", shop) == ['formulas on the sheet "Sheet1"']


def test_own_columns_are_kept_and_do_not_stand_for_ours():
    shop = table("Item,Supplier phone,Old price,Unit cost (€),Tax rate (%),Shelf life (hours)\nBun,555,3,1.2,7,36\n")
    assert shop.products == {"Bun": Facts(unit_cost=1.2, tax_rate=0.07)}
    assert shop.own_cells == {"Bun": {"Supplier phone": "555", "Old price": "3", "Shelf life (hours)": "36"}}
    assert read_shop_file(shop_workbook(shop), "shop.xlsx").own_cells == shop.own_cells


def test_a_row_whose_words_are_like_column_names_is_a_product():
    shop = table("product,supplier\nBun,Mill\nDate slice,Price & Sons\n")
    assert shop.products == {"Bun": Facts(supplier="Mill"), "Date slice": Facts(supplier="Price & Sons")}


def test_unfinished_facts_are_saved_as_typed_and_open_again_for_the_page():
    shop = replace(
        SHOP,
        unfinished={
            "Total": {"delivery_days": "funday", "shelf_life": "0", "price": "1,200"},
            "": {"lead_time": "soon"},
        },
    )
    assert read_shop_file(shop_workbook(shop), "shop.xlsx", keep_unfinished=True) == shop
    with pytest.raises(ValueError, match=r"of the sheet Shop.*soon"):
        read_shop_file(shop_workbook(shop), "shop.xlsx")


def test_text_that_could_be_one_or_a_thousand_is_pointed_out():
    shop = edited(lambda book: book["Products"].__setitem__("C2", "1,625"))
    assert shop.notes == ('The unit_cost of "Sourdough loaf", 1,625, is read as 1625.',)
    assert table("product;price;case_size\nBun;1,625;1.000\nTart;2,5;\n").products["Bun"] == Facts(
        price=1.625, case_size=1000
    )


def test_what_saving_in_place_would_lose_is_named():
    def change(book):
        book.create_sheet("My notes")["A1"] = "Ring the mill"

    assert losses(shop_workbook(SHOP_2), "shop.xlsx", SHOP_2) == []
    assert losses(saved(change), "shop.xlsx", SHOP) == ['the sheet "My notes"']
    assert losses(shop_workbook(SHOP_2), "shop.xlsx", SHOP) == [
        'facts of "Roll, white", "Baguette"',
        *("offers", "occasions", "counts", "columns of your own"),
    ]


def test_a_data_frame_is_a_plain_table():
    frame = pd.DataFrame({"product": ["Bun", 7], "unit_cost": [1.234, None], "delivery_days": [("mon", "thu"), None]})
    facts = {"Bun": Facts(unit_cost=1.234, delivery_days="mon,thu"), "7": Facts()}
    assert read_shop_frame(frame).products == read_shop_frame(frame.set_index("product")).products == facts
