"""Units and money are guessed on evidence. The headers here are in no language file, so only the cells can tell."""

import numpy as np
import pandas as pd
import pytest

from perish_core.sales import AmbiguityError

PRICES = {"Rye": 3.5, "Bun": 1.2, "Tart": 4.75}


def till(lines=240):
    """Receipts of two lines each, twelve lines a day."""
    generator = np.random.default_rng(1)
    receipt = np.arange(lines) // 2
    stamps = pd.Timestamp("2026-03-02 08:00") + pd.to_timedelta(receipt // 6 * 1440 + receipt % 6 * 70, unit="min")
    return pd.DataFrame({"Date": stamps, "Item": generator.choice(list(PRICES), lines)})


def daily(days=30):
    rows = pd.MultiIndex.from_product([pd.date_range("2026-03-02", periods=days), PRICES], names=["Date", "Item"])
    return rows.to_frame(index=False).assign(Sold=np.random.default_rng(2).poisson(30, 3 * days))


NOT_UNITS = {
    "receipt number": lambda rows: 5000 + rows.index // 2,
    "receipt number that restarts daily": lambda rows: 1 + rows.index // 2 % 6,
    "product code": lambda rows: rows["Item"].map({"Rye": 101, "Bun": 7, "Tart": 55}),
    "weather": lambda rows: 5 + rows["Date"].dt.day * 7 % 11,
    "order total": lambda rows: (100 * rows["Item"].map(PRICES)).groupby(rows.index // 2).transform("sum").round(),
}


@pytest.mark.parametrize("kind", NOT_UNITS)
def test_numbers_that_are_not_units_leave_each_line_as_one(totals, kind):
    rows = till()
    assert totals(rows.assign(Xq=NOT_UNITS[kind])) == {
        name: (n, None) for name, n in rows["Item"].value_counts().items()
    }


def test_the_only_column_that_could_be_the_units_is_read_without_a_question(totals):
    rows = till().assign(Kuitti=NOT_UNITS["receipt number"], Kpl=np.random.default_rng(3).geometric(0.6, 240))
    assert totals(rows)["Rye"][0] == rows["Kpl"][rows["Item"] == "Rye"].sum()


def test_numbers_unlike_a_shoppers_quantities_ask_and_none_settles_it(totals):
    rows = till().assign(Xq=np.random.default_rng(3).choice([3, 5, 8], 240))
    with pytest.raises(AmbiguityError) as raised:
        totals(rows)
    assert totals(rows, **raised.value.none_of_these)["Rye"] == ((rows["Item"] == "Rye").sum(), None)


def test_a_figure_that_stays_with_its_product_is_its_price(totals):
    assert totals(till().assign(Raha=lambda rows: rows["Item"].map(PRICES)))["Tart"][1] == 4.75


def test_an_orders_total_is_not_a_lines_takings(totals):
    assert totals(till().assign(Qty=1, Total=NOT_UNITS["order total"]))["Rye"][1] is None


@pytest.mark.parametrize("order", [["A", "B", "C"], ["C", "B", "A"], ["B", "C", "A"]])
def test_arithmetic_finds_units_and_price_in_any_order(totals, order):
    rows = daily()
    price = 1000 * rows["Item"].map(PRICES)
    rows = rows.assign(A=rows["Sold"], B=price.astype(int), C=(rows["Sold"] * price).astype(int))
    assert totals(rows[["Date", "Item", *order]])["Rye"] == (rows["Sold"][::3].sum(), 3500)


def test_a_pack_size_called_quantity_yields_to_what_was_sold(totals):
    rows = daily().assign(Quantity=lambda rows: rows["Item"].map({"Rye": 800, "Bun": 60, "Tart": 120}))
    assert totals(rows)["Rye"][0] == rows["Sold"][::3].sum()


def test_a_multibuy_price_is_divided_by_its_size(totals):
    rows = daily().assign(Qty=np.repeat([1, 3, 1], 30), Price=np.repeat([1.2, 3.0, 1.2], 30))
    rows["Sold"] *= np.repeat([1, 2, 1], 30)
    sold = rows["Sold"][::3]
    assert totals(rows)["Rye"] == (sold.sum(), round(np.average(np.repeat([1.2, 1, 1.2], 10), weights=sold), 4))


def test_a_total_that_has_nothing_to_do_with_the_units_is_not_takings(totals):
    assert totals(daily().assign(total_xq=np.random.default_rng(4).uniform(1, 9, 90).round(2)))["Rye"][1] is None


@pytest.mark.parametrize("headers", [("Qty baked", "Left over"), ("Produzido", "Sobra"), ("製造数", "廃棄数")])
def test_what_was_made_is_kept_apart_from_what_was_sold(history, headers):
    rows = daily()
    rows = rows.assign(**{headers[0]: 60, headers[1]: 60 - rows["Sold"]})
    for given in (rows, rows.drop(columns="Sold")):
        periods = history(given).product("Rye").periods
        assert periods["units"].tolist() == rows["Sold"][::3].tolist()
        assert (periods["delivered"] - periods["wasted"]).tolist() == periods["units"].tolist()


def test_deliveries_alone_ask(history):
    with pytest.raises(AmbiguityError, match="only what was delivered"):
        history(daily().rename(columns={"Sold": "Quantity delivered"}))


def test_a_stock_ledgers_deliveries_and_waste_are_not_sales(history):
    sold = daily().rename(columns={"Sold": "Qty"}).assign(Kind="Sale")
    sales = history(pd.concat([sold, sold.assign(Kind="Delivery", Qty=50), sold.assign(Kind="Waste", Qty=2)])).product(
        "Rye"
    )
    assert sales.total_units == sold["Qty"][::3].sum()
    assert sales.periods[["delivered", "wasted"]].drop_duplicates().to_numpy().tolist() == [[50, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "Item,Qty,List price,Till price\nBun,2,3,2.5\n",
        "Item,Qty,Amount\nBun,2,3\nBun,5,3\nBun,9,3\n",
        "Item,Sales,Price\nBun,7.3,2\n",
        "Start,End,Item,Qty\n2026-03-16,2026-03-17,Bun,2\n",
        "Aa,Bb,Qty\nBun,North,1\nRye,South,2\n",
        "Date,Item,Revenue\n2026-03-16,Bun,200\n2026-03-17,Bun,300\n",
    ],
)
def test_none_of_these_settles_a_question(history, text):
    with pytest.raises(AmbiguityError) as raised:
        history(text)
    assert history(text, **raised.value.none_of_these).products


def test_shops_under_an_unknown_header_are_added_up_with_a_note(history):
    found = history(pd.concat([daily().assign(Xq=4), daily().assign(Xq=9)]))
    assert found.product("Rye").total_units == 2 * daily()["Sold"][::3].sum()
    assert 'added up across "Xq"' in " ".join(found.notes)


def test_shopify_shares_an_orders_discount_by_value(totals):
    text = (
        "Name,Subtotal,Discount Amount,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem discount\n"
        "#1,15,5,2026-03-16 09:00,4,Bun,3.00,0\n#1,,,2026-03-16 09:00,1,Tart,8.00,0\n"
    )
    assert totals(text) == {"Bun": (4, 2.25), "Tart": (1, 6)}


@pytest.mark.parametrize(
    ("headers", "cells", "included", "price"),
    [
        ("Price before discount,Discount,Price (Gross),Price (Net),Tax", "15,3,12,10,2", True, 6),
        ("Prix avant réduction,Réduction,Prix (TTC),Prix (HT),TVA", "15,3,12,10,2", True, 6),
        ("Gross Sales,Discounts,Net Sales,Tax", "13,-3,10,2", False, 5),
        ("Price incl. VAT,VAT %", "6,20", True, 6),
    ],
)
def test_the_price_paid_and_its_tax(history, headers, cells, included, price):
    found = history(f"Date,Item,Qty,{headers}\n2026-03-16,Bun,2,{cells}\n")
    sales = found.product("Bun")
    assert (sales.mean_price, sales.prices_include_tax, sales.tax_rate) == (price, included, 0.2)
    assert ("includes tax" if included else "net of tax") in " ".join(found.notes)


def test_an_orders_number_and_bill_are_not_among_its_product_columns(history):
    counts = pd.DataFrame(np.random.default_rng(6).poisson(1, (240, 3)), columns=list(PRICES))
    rows = counts.assign(Date=till()["Date"], Xq=counts @ pd.Series(PRICES), Zq=range(240))
    assert history(rows).products == ("Bun", "Rye", "Tart")


def test_weights_under_an_unknown_header_are_units(totals):
    rows = till().assign(Paino=np.random.default_rng(7).uniform(0.2, 2, 240).round(3))
    assert totals(rows)["Rye"][0] == pytest.approx(rows["Paino"][rows["Item"] == "Rye"].sum())


@pytest.mark.parametrize(
    "extra",
    [{"Menu": "Lunch"}, {"Subtotal": 1.5}, {"Channel": ["Counter sale", "Delivery"] * 45}, {"Category": "Yoghurt"}],
    ids=lambda extra: next(iter(extra)),
)
def test_an_ordinary_extra_column_changes_nothing(totals, extra):
    rows = daily().replace("Tart", "Total yoghurt").assign(Total=lambda rows: 2 * rows["Sold"])
    assert totals(rows.assign(**extra)) == totals(rows)
    assert totals(rows)["Total yoghurt"] == (rows["Sold"][2::3].sum(), 2)


def test_receipt_totals_with_no_product_are_not_taken_for_units(history):
    with pytest.raises(AmbiguityError, match="units sold or the takings"):
        history(till().assign(Total=lambda rows: 3 * rows["Item"].map(PRICES)).drop(columns="Item"))


def test_a_pack_size_beside_vague_sales_asks(history):
    with pytest.raises(AmbiguityError) as raised:
        history(daily().rename(columns={"Sold": "Sales"}).assign(Units=6, Price=2))
    assert raised.value.options == ("Sales", "Units")


def test_a_group_code_beside_takings_is_not_the_units(history):
    rows = daily().rename(columns={"Sold": "Revenue"}).assign(Xq=NOT_UNITS["product code"])
    with pytest.raises(AmbiguityError, match="only the takings"):
        history(rows)


def test_an_order_total_gives_a_price_only_if_each_order_is_one_line(totals):
    rows = daily().assign(**{"Order total": lambda rows: 2.5 * rows["Sold"]})
    assert totals(rows)["Rye"][1] == 2.5
    rows["Order total"] += rows.index % 4
    assert totals(rows)["Rye"][1] is None
