import pandas as pd
import pytest

from perish_core.sales import LeftOut


def test_every_row_is_used_or_accounted_for(history):
    found = history(
        "Date,Item,Qty,Price\n"
        + "2026-03-16,Bun,2,3\n" * 4
        + "2026-03-17,Bun,2,n/a\n"
        + "\n"
        + "2026-03-17,Bun,2,3,50\n"
        + "soon,Bun,2,3\n"
        + ",Bun,2,3\n"
        + "2026-03-17,,2,3\n"
        + "2026-03-17,Bun,two,3\n" * 2
        + "2026-03-17,Subtotal,10,3\n"
        + "Total,,10,3\n"
    )
    assert {entry.reason: (entry.rows, entry.first_row) for entry in found.left_out} == {
        "empty": (1, 7),
        "more cells than the header has names": (1, 8),
        "a date that cannot be read": (1, 9),
        "no date": (1, 10),
        "no product name": (1, 11),
        "no number of units that can be read": (2, 12),
        "a total of other rows": (2, 14),
    }
    assert found.rows_used == 5
    assert str(LeftOut("empty", 1, 7)) in found.notes
    assert "No price can be read on 1 row; the units still count." in found.notes
    assert (found.product("Bun").total_units, found.product("Bun").mean_price) == (10, 3)


@pytest.mark.parametrize("refund", ["-1,(4.00)", "1,-4.00", "-1,4.00"])
def test_a_refund_nets_off_but_does_not_move_the_days_price(history, refund):
    sales = history(f"Date,Item,Qty,Revenue\n2026-03-16,Bun,5,15\n2026-03-16,Bun,{refund}\n").product("Bun")
    assert (sales.total_units, sales.mean_price) == (4, 11 / 4)
    assert sales.periods["price"].tolist() == [3]


def test_closed_days_are_left_out_and_a_slow_sellers_empty_days_are_zeros(history, shop):
    loaves = shop(days=56)
    loaves = loaves[(loaves["Date"].dt.day_of_week != 6) & (loaves["Date"] != "2025-01-15")]
    found = history(pd.concat([loaves, loaves.iloc[::3].assign(Product="Cake", Units=1)]))
    cake = found.product("Cake").periods
    assert found.closed_periods == 8
    assert len(cake) == len(loaves) == 47
    assert (cake["units"] == 0).sum() == 31
    assert cake["price"].notna().all()


def test_a_day_of_zeros_is_closed_in_a_busy_shop_but_not_in_a_quiet_one(history, shop):
    busy, quiet = shop(), shop(sales=1)
    busy.loc[[10, 50], "Units"] = 0
    assert len(history(busy).product("Loaf").periods) == 138
    assert (quiet["Units"] == 0).sum() > 30
    assert len(history(quiet).product("Loaf").periods) == 140


def test_a_product_out_of_season_is_not_counted_as_selling_nothing(history, shop):
    loaves = shop()
    berries = loaves.drop(range(40, 100)).assign(Product="Berries", Units=3)
    sales = history(pd.concat([loaves, berries])).product("Berries")
    assert (len(sales.periods), sales.off_sale_periods) == (80, 60)


def test_one_mistyped_year_does_not_add_decades_of_zeros(history, shop):
    loaves = shop()
    loaves.loc[0, "Date"] = pd.Timestamp("1975-01-06")
    assert len(history(loaves).product("Loaf").periods) == 140


@pytest.mark.parametrize(("step", "days"), [("D", 1), ("3D", 1), ("7D", 7), ("MS", 30.4375)])
def test_period_length(history, shop, step, days):
    assert history(shop(days=20).assign(Date=pd.date_range("2025-01-01", periods=20, freq=step))).period_days == days


def test_without_dates_each_row_is_a_period(history):
    found = history("sales,price,brand,feat\n64.0000001,2.5,Acme,0\n128,1.9,Acme,1\n")
    assert found.period_days is None
    assert found.product("Acme").periods["price"].tolist() == pytest.approx([2.5, 1.9])
    assert not found.product("Acme").sold_by_weight


@pytest.mark.parametrize("discounts", [(1, 1, 0.8), (0, 0, 0.2), ("0%", "0%", "20%")])
def test_a_discount_alone_gives_the_price_as_a_ratio(history, discounts):
    rows = "".join(f"4,2026-03-1{day},1.5,{discount}\n" for day, discount in enumerate(discounts))
    sales = history("product_id,dt,sale_amount,discount\n" + rows).product("4")
    assert sales.price_is_ratio
    assert sales.sold_by_weight
    assert sales.periods["price"].tolist() == pytest.approx([1, 1, 0.8])


def test_names_are_found_forgivingly(history):
    found = history("Item,Store,Qty\nRye loaf,NorthEnd,1\nRye loaf,South,2\nBun,South,3\n", product=["Item", "Store"])
    for typed in ("rye  LOAF,northend", "NorthEnd / Rye loaf", "northend rye loaf"):
        assert found.find(typed) == ("Rye loaf, NorthEnd",)
    assert found.find("south") == ("Bun, South", "Rye loaf, South")
    with pytest.raises(ValueError, match="several"):
        found.product("south")
    with pytest.raises(ValueError, match='nearest names are "Bun, South"'):
        found.find("Bum, South")


def test_a_file_that_writes_its_zeros_leaves_out_only_closed_days(history, shop):
    found = history(shop(sales=1).drop([20, 21, 90]))
    assert (found.closed_periods, len(found.product("Loaf").periods)) == (3, 137)


def test_a_dash_is_nothing_sold(history):
    found = history("Date,Item,Qty\n2026-03-16,Bun,2\n2026-03-17,Bun,-\n")
    assert found.product("Bun").periods["units"].tolist() == [2, 0]
    assert history("Qty,Price\n-,$\n2,3\n").rows_used == 1
