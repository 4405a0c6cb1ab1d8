import pytest

from perish_core.sales import AmbiguityError, Columns, guess_columns, read_table


def guess(text, **chosen):
    return guess_columns(read_table(text.encode()), **chosen)


@pytest.mark.parametrize(
    "header",
    [
        "sale_date,productName,units_sold,unit_price",
        "Day,Description,Quantity (kg),Price incl. VAT",
        "Verkaufsdatum,Artikel,Stückzahl,Einzelpreis",
        "Date de vente,Désignation,Quantité,Prix unitaire",
        "Fecha,Artículo,Cantidad,Precio",
        "销售日期,商品名称,销售数量,销售单价",
        "판매일자,상품명,판매수량,판매단가",
        "Data da venda,Nome do produto,Qtde,Preço unitário",
        "Data,Articolo,Q.tà,Prezzo",
        "Verkoopdatum,Artikelnaam,Aantal,Stukprijs",
        "Tarih,Ürün Adı,Satış Adedi,Birim Fiyatı",
        "Tanggal,Nama Barang,Terjual,Harga",
        "売上日,商品名,販売数,単価",
        "Päivä,Tuote,Kpl,Hinta",
    ],
)
def test_headers_in_any_language(header):
    date, product, units, price = header.split(",")
    rows = "\n2026-03-16,Bun,12,2.5\n2026-03-17,Bun,31,2.2\n2026-03-18,Bun,7,2.5\n"
    assert guess(header + rows) == Columns(date=date, product=(product,), units=units, price=price)


TILLS = {
    "Square": """Date,Time,Category,Item,Qty,Price Point Name,Gross Sales,Discounts,Net Sales,Tax,Event Type,Count
2026-03-16,09:00:00,None,Bun,3.0,Regular,$9.00,-$1.00,$8.00,$0.50,Payment,3
2026-03-16,09:05:00,None,Bun,2.0,Regular,$5.00,$0.00,$5.00,$0.30,Payment,2
2026-03-17,10:00:00,None,bun ,-1.0,Regular,-$3.00,$0.00,-$3.00,-$0.20,Refund,-1
""",
    "Shopify": """Name,Financial Status,Paid at,Subtotal,Total,Discount Amount,Created at,Lineitem quantity,\
Lineitem name,Lineitem price,Lineitem compare at price,Lineitem sku,Cancelled at,Lineitem discount
#1,paid,2026-03-16 09:01:00 -0400,10,11,2,2026-03-16 09:00:00 -0400,4,Bun,3.00,3.50,B1,,2.00
#2,paid,2026-03-17 09:01:00 -0400,20,22,0,2026-03-17 09:00:00 -0400,1,Tart,5.00,6.00,T1,2026-03-17 10:00:00 -0400,0
#2,,,,,,2026-03-17 09:00:00 -0400,5,Bun,3.00,3.50,B1,,0
""",
    "Toast": """Order Id,Sent Date,Order Date,Item Id,Menu Item,Menu Group,Gross Price,Discount,Net Price,Qty,Tax,Void?
1,3/16/26 5:20 PM,3/16/26 5:18 PM,90,Bun,Bakes,9.00,2.00,7.00,3,0.5,false
2,3/17/26 5:20 PM,3/17/26 5:18 PM,90,Bun,Bakes,3.00,0.00,3.00,1,0.2,false
3,3/17/26 6:20 PM,3/17/26 6:18 PM,90,Bun,Bakes,3.00,0.00,3.00,1,0.2,true
""",
    "SumUp": """Datum;Typ;Zahlungsmethode;Menge;Beschreibung;Währung;\
Preis vor Rabatt;Rabatt;Preis (brutto);Preis (netto);Steuer
16.03.2026, 09:00;Verkauf;Bar;4;Bun;EUR;10,00;0,00;10,00;9,35;0,65
17.03.2026, 09:00;Verkauf;Bar;1;Bun;EUR;2,50;0,00;2,50;2,34;0,16
17.03.2026, 09:30;Rückerstattung;Bar;1;Bun;EUR;2,50;0,00;2,50;2,34;0,16
""",
}


@pytest.mark.parametrize("till", TILLS)
def test_tills(totals, till):
    assert totals(TILLS[till]) == {"Bun": (4, 2.5)}


def test_totals_and_averages_beat_their_parts():
    columns = guess(
        "销售日期,单品编码,单品名称,正常销量(千克),总销量(千克),正常销售单价,平均销售单价,批发价格,成本加成率\n"
        "2026-03-16,1001,白菜,4.5,5.5,3.0,2.8,1.5,0.9\n"
    )
    assert columns == Columns("销售日期", ("单品名称",), "总销量(千克)", "平均销售单价", unit_cost="批发价格")


def test_a_product_can_take_several_columns_and_a_total_need_not_be_takings():
    rows = [
        f"0,2026-03-{day},1.5,{day}00.5,{day}.25,{kind},2026,{region}"
        for day in (15, 22)
        for kind in ("plain", "organic")
        for region in ("North", "South")
    ]
    columns = guess("\n".join([",Date,AveragePrice,Total Volume,Total Bags,type,year,region", *rows]))
    assert columns == Columns("Date", ("type", "region"), "Total Volume", "AveragePrice")


def test_a_vague_column_is_takings_if_it_is_a_multiple_of_the_price(totals):
    def file(amounts):
        return "unique_id,ds,y,unit_price\n" + "".join(f"Bun,2026-03-1{i},{y},1.2\n" for i, y in enumerate(amounts))

    assert totals(file([12, 3.6, 0, 8.4, 6, 1.2, 4.8])) == {"Bun": (30, 1.2)}
    assert totals(file([12, 3, 0, 8, 5, 1, 4])) == {"Bun": (33, 1.2)}
    with pytest.raises(AmbiguityError) as raised:
        totals(file([12.1, 3.3, 0, 8.2, 5.5, 1.7, 4]))
    assert totals(file([12, 3.3]), **raised.value.answers["Units sold"]) == {"Bun": (15.3, 1.2)}


def test_a_price_that_grows_with_the_quantity_is_a_line_total(totals):
    assert totals("Item,Qty,Price\nBun,1,2.5\nBun,2,5\nBun,4,10\n") == {"Bun": (7, 2.5)}


def test_takings_beat_a_list_price_when_they_show_discounts(totals):
    assert totals("Item,Qty,Price,Total\nBun,2,3,6\nBun,2,3,4\n") == {"Bun": (4, 2.5)}


def test_till_lines_without_a_quantity_are_one_unit_each(totals):
    assert totals("Date,Item,Price\n2026-03-16,Bun,2\n2026-03-16,Bun,3\n") == {"Bun": (2, 2.5)}
    with pytest.raises(ValueError, match="No column of units"):
        totals("Date,Item,Revenue\n2026-03-16,Bun,200\n2026-03-17,Bun,300\n")


def test_one_column_per_product(totals):
    text = "Date,Rye,Date cake,Rice,Total\n2026-03-16,4,,1,5\n2026-03-17,6,2,1,9\n"
    assert totals(text) == {"Date cake": (2, None), "Rice": (2, None), "Rye": (10, None)}


def test_two_prices_ask_and_the_answer_settles_it():
    text = "Item,Qty,List price,Till price\nBun,2,3,2.5\n"
    with pytest.raises(AmbiguityError) as raised:
        guess(text)
    assert (raised.value.choice, raised.value.options) == ("price", ("List price", "Till price"))
    assert guess(text, price=" till PRICE").price == "Till price"
    assert guess(text, price=None).price is None


def test_the_cost_of_a_whole_row_is_not_taken_for_a_unit_cost():
    columns = guess("Item,Qty,Price,Cost\nBun,1,3,1.1\nBun,5,3,5.5\n")
    assert columns.unit_cost is None
    assert "whole row" in columns.notes[0]


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({"units": "Sold"}, 'no column "Sold"; the file has "Item", "Qty"'),
        ({"units": "Qty", "price": "qty"}, "both"),
        ({"date_order": "dym"}, "dmy, mdy"),
        ({"colour": "Qty"}, "not a choice"),
    ],
)
def test_bad_choices(chosen, message):
    with pytest.raises(ValueError, match=message):
        guess("Item,Qty\nBun,2\n", **chosen)


def test_unreadable_dates_are_not_taken_for_an_undated_file():
    with pytest.raises(ValueError, match="Cannot read dates"):
        guess("Date,Item,Qty\n16 March,Bun,2\n")


def test_an_amount_that_looks_like_a_price_asks_but_steady_takings_do_not(totals, shop):
    with pytest.raises(AmbiguityError, match="price of one unit or the takings"):
        totals(shop().rename(columns={"Price": "Amount"}))
    rows = shop(elasticity=1, sales=5000, steps=(0.5, 1, 2))
    assert totals(rows.assign(Amount=rows["Units"] * rows["Price"]).drop(columns="Price")) == totals(rows)


def test_takings_beat_a_list_price_that_is_never_charged_but_not_one_that_includes_tax(totals, shop):
    rows = shop()
    takings = rows["Units"] * rows["Price"]
    assert totals(rows.assign(Price=9, Revenue=takings)) == totals(rows.assign(Revenue=takings / 1.2)) == totals(rows)


def test_text_that_changes_by_the_day_is_not_a_product(history, shop):
    assert history(shop().drop(columns="Product").assign(Sky=["wet", "dry"] * 70)).products == ("All sales",)


@pytest.mark.parametrize(("header", "first", "step"), [("Päivä", 45663, 1), ("Timestamp", 1736164800, 86400)])
def test_dates_as_counts_of_days_or_seconds(history, shop, header, first, step):
    rows = shop()
    counts = rows.drop(columns="Date").assign(**{header: first + step * rows.index})
    assert history(counts).open_periods.tolist() == rows["Date"].tolist()
