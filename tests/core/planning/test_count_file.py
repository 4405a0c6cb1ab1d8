import datetime as dt

import pytest

from perish_core.planning.ordering.counting import Count
from perish_core.planning.shop.counts import read_counts, saved_counts
from perish_core.planning.shop.shop_file import ShopFile


def test_a_count_that_could_be_one_or_a_thousand_is_not_guessed():
    with pytest.raises(ValueError, match="plain whole numbers"):
        read_counts(b"product;count\nBun;1.250\nTart;3\n", "counts.csv", ["Bun", "Tart"])


def test_counts_are_matched_to_products():
    text = "Product;Count;Last day\nbun;12;4\n'=1+1;0;\nTart;;\nMug;3;\n"
    counts = read_counts(text.encode(), "counts.csv", ["Bun", "=1+1", "Tart"])
    assert counts == ({"Bun": Count(12, 4), "=1+1": Count(0)}, ['Counted but not in the sales, so not used: "Mug".'])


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


@pytest.mark.parametrize(
    "header", ["product,count,lastday,onorder", "Item,Stock,Expires today,Ordered", "Ware;On hand;LastDay;On-order"]
)
def test_columns_are_known_by_other_names(header):
    row = "Bun,12,4,6".replace(",", ";" if ";" in header else ",")
    assert read_counts(f"{header}\n{row}\n".encode(), "counts.csv", ["Bun"]) == ({"Bun": Count(12, 4, 6)}, [])


@pytest.mark.parametrize("head", ["", "Artikel;Bestand\n", "Monday's count\nproduct;Monday\n"])
def test_a_lone_column_of_numbers_is_the_count(head):
    assert read_counts(f"{head}Bun;12\nTart;3\n".encode(), "c.csv", ["Bun", "Tart"])[0] == {
        "Bun": Count(12),
        "Tart": Count(3),
    }


@pytest.mark.parametrize("column", ["unit_cost", "Shelf life", "Price", "Takings", "ordered"])
def test_a_table_of_something_else_is_no_count(column):
    with pytest.raises(ValueError, match='needs a column called "count"'):
        read_counts(f"product,{column}\nBun,2\n".encode(), "counts.csv", ["Bun"])


def test_a_column_that_is_not_read_is_named():
    _, notes = read_counts(b"product,count,In the freezer\nBun,2,30\n", "counts.csv", ["Bun"])
    assert notes[0].startswith('Not read in "counts.csv": the column "In the freezer".')


def test_saved_counts_are_for_their_own_morning_and_a_bad_one_is_named():
    monday = dt.date(2026, 5, 25)
    shop = ShopFile(counts={monday: {"bun": {"count": 4}, "Tart": {"count": "some"}}})
    counts, [note] = saved_counts(shop, monday, ["Bun", "Tart"])
    assert counts == {"Bun": Count(4)}
    assert note.startswith("The count of Tart is not used")
    assert saved_counts(shop, monday + dt.timedelta(days=1), ["Bun"]) == ({}, [])


def test_a_row_for_each_expiry_date_gives_the_last_day_and_leaves_out_what_is_past_it():
    rows = "Bun,5,03/04/2026\nbun,7,04/04/2026\nBun,9,06/04/2026\nTart,4,2026-04-09\nLoaf,3,\n"
    found = read_counts(f"Item,Qty,Use by\n{rows}".encode(), "a.csv", ["Bun", "Tart", "Loaf"], dt.date(2026, 4, 4))
    assert found[0] == {"Bun": (16, 7, None), "Tart": (4, 0, None), "Loaf": (3, None, None)}
    assert found[1] == ["The 5 of Bun dated 03/04/2026 are out of date, and left out."]
    counts, [note] = read_counts(b"product,count,expiry\nBun,5,soon\n", "a.csv", ["Bun"], dt.date(2026, 4, 4))
    assert counts == {"Bun": (5, None, None)}
    assert 'row 2 (its expiry alone: write it as in 2026-03-17, not "soon")' in note
