from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from perish_core.pricing.item import Item
from perish_core.pricing.pasted import read_pasted
from perish_core.quantity import InputError

BUN = Item("Cinnamon bun", 2.5, 0.8, 1200)
WHOLE = replace(BUN, category="Sweet things", waste_share=0.08, tax_rate=0.2)


@pytest.mark.parametrize(
    "text",
    [
        "Cinnamon bun,2.50,0.80,1200",
        "Cinnamon bun, 2,50, 0,80, 1200",
        "Cinnamon bun, $2.50, $0.80, 1,200",
        "Cinnamon bun,$2.50,$0.80,1200,",
        "Cinnamon bun;2,50 €;0,80 €;1.200",
        "Cinnamon bun\t£2.50\t£0.80\t1,200\r\n\r\n",
        'Cinnamon bun,"2,50","0,80",1200',
        "Cinnamon bun 2.50 0.80 1200",
        "Cinnamon  bun   2,50 €   0,80 €   1200",
        "Cinnamon bun € 2,50 € 0,80 1200",
        "Cinnamon bun $2.50 $0.80 1200",
        "\ufeffname,price,unit_cost,weekly_sales\nCinnamon bun,2.5,0.8,1200",
        "Name Price Cost Sold a week\nCinnamon bun 2.50 0.80 1200",
        "SKU\tItem\tUnits per week\tCost price\tPrice incl. VAT\tMargin\n17\tCinnamon bun\t1200\t0.8\t2.5\t68%",
        "Artikel;EK;Verkaufspreis;Menge pro Woche\nCinnamon bun;0,80;2,50;1 200",
        "Produit;Prix de vente;Prix d'achat;Ventes\nCinnamon bun;2,50;0,80;1200",
        "Tuote;Hinta;Kulu;Myyty\nCinnamon bun;2,50;0,80;1200",
        "| Product | Price | Cost | Sold |\n|---|---|---|---|\n| Cinnamon bun | 2.50 | 0.80 | 1200 |",
        "My prices for May\nProduct,Cost,Price,Sold\nCinnamon bun,0.80,2.50,1200",
    ],
)
def test_one_row_as_people_write_it(text):
    assert read_pasted(text).items == (BUN,)


@pytest.mark.parametrize(
    "text",
    [
        "Cinnamon bun, 2.50, 0.80, 1200, Sweet things, 8%, 20%",
        "Cinnamon bun; Sweet things; 2,50; 0,80; 1200; 8; 20",
        "Cinnamon bun 2,50 0,80 1200 Sweet things 8 % 20%",
        "tax_rate,waste_share,category,name,price,unit_cost,sold\n0.2,0.08,Sweet things,Cinnamon bun,2.5,.8,1200",
    ],
)
def test_the_optional_columns(text):
    assert read_pasted(text).items == (WHOLE,)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Eggs 6 2.50 0.80 1200", "Eggs 6"),
        ('"Bun, iced",2.50,0.80,1200', "Bun, iced"),
        ("Bun, iced, 2.50, 0.80, 1200", "Bun"),
        ("Milk 3,5%;2,50;0,80;1200", "Milk 3,5%"),
        ("=1+1\t2.50\t0.80\t1200", "=1+1"),
        ('12" pizza, 2.50, 0.80, 1200', '12" pizza'),
        ("Cola 0,5l, 2,50, 0,80, 1200", "Cola 0,5l"),
    ],
)
def test_awkward_names(text, name):
    (item,) = read_pasted(text).items
    assert (item.name, item.price, item.unit_cost, item.weekly_sales) == (name, 2.5, 0.8, 1200)


def test_a_bad_or_repeated_row_is_named_and_the_others_stay():
    pasted = read_pasted("Tea,2,0.5,100\nBun,abc,1,5\nTEA,3,1,5\nPie,4,1\nJam,1,30,0,40,500\nCake,-3,1,5\nSoup,5,2,70")
    assert [item.name for item in pasted.items] == ["Tea", "Soup"]
    named = ["Line 2: 'Bun'", "Line 3: 'TEA' is already", "Line 4: 'Pie'", "Line 5: 'Jam'", "Line 6: 'Cake'"]
    assert [problem[: len(start)] for problem, start in zip(pasted.problems, named, strict=True)] == named


@pytest.mark.parametrize("row", ["Jam,1,30,0,40,50", "Jam,2,50,1,10,80", "Jam,3,1,20,80"])
def test_decimal_commas_between_bare_commas_are_never_misread(row):
    assert not read_pasted(row).items


def test_what_was_guessed_is_said():
    pasted = read_pasted("Item,Price (€),Cost,Sold per day,Waste\nBun,2,1,30,0.1")
    assert (pasted.items[0].weekly_sales, pasted.items[0].waste_share, pasted.currency) == (210, 0.1, "€")
    assert len(pasted.notes) == 2


def test_limits_and_a_header_without_costs():
    pasted = read_pasted("\n".join(f"P{number},2,1,5" for number in range(10)), most=7)
    assert len(pasted.items) == 7
    assert "last 3 lines" in pasted.problems[0]
    with pytest.raises(InputError, match="no column called 'Cost'"):
        read_pasted("Name,Price,Sold,Category\nBun,2,30,Cakes")
    with pytest.raises(InputError, match="limit"):
        read_pasted("x" * 3_000_000)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from([*',;\t |"\n%€-\0', "Bun", "1", "2,5", "1.200", "none", "price", "1e999"]), max_size=25)
)
def test_no_text_gives_a_traceback_or_an_invalid_row(pieces):
    try:
        items = read_pasted("".join(pieces)).items
    except InputError:
        return
    assert all(item.name and item.price > 0 and 0 <= item.waste_share < 1 for item in items)
