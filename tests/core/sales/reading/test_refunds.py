"""However a till writes a refund or a void, the units are those that shoppers kept."""

import numpy as np
import pandas as pd
import pytest


def with_lines(till, more):
    return pd.concat([till, more]).sort_values("Date", kind="stable")


def reversed_lines(rows):
    return rows.assign(**{"Qty": -rows["Qty"], "Net sales": -rows["Net sales"]})


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Refund: {}", "{} (refund)", "Erstattung R17 - {}", "退款{}", "Zwrot {}", "VOID {}"])
def test_a_refund_under_a_marked_name_is_netted(till, totals, truth, name):
    back = reversed_lines(till[::11])
    assert totals(with_lines(till, back.assign(Item=back["Item"].map(name.format)))) == truth(with_lines(till, back))


def test_a_marked_refund_need_not_be_negative_or_give_its_units(till, totals, truth):
    back = till[::11]
    written = back.assign(Item="Refund - " + back["Item"], Qty=1)
    assert totals(with_lines(till, written)) == truth(with_lines(till, reversed_lines(back)))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["{} coupon", "Partial refund: {}"])
def test_money_off_takes_no_unit_away(till, totals, truth, name):
    off = till[::11].assign(**{"Qty": 1, "Net sales": -0.3})
    assert totals(with_lines(till, off.assign(Item=off["Item"].map(name.format)))) == truth(till)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "paid"), [("{} (Voided)", 0), ("{} [cancelled]", 1), ("*STORNO* {}", 1), ("{} (mitätöity)", 0)]
)
def test_a_void_in_the_name_is_left_out(till, totals, truth, name, paid):
    void = till[::11].assign(**{"Net sales": paid * till["Net sales"]})
    assert totals(with_lines(till, void.assign(Item=void["Item"].map(name.format)))) == truth(till)


def test_products_may_have_such_words_in_their_names(till, history):
    names = {"Rye loaf": "Void stout", "Plum tart": "Stout", "Oat bun": "No Return stout"}
    free = till[::11].assign(**{"Item": "Extra stout", "Net sales": 0})
    assert set(history(with_lines(till.replace(names), free)).products) == {*names.values(), "Extra stout"}


@pytest.mark.slow
@pytest.mark.parametrize("link", ["Receipt", "Kvitto", "Original", "Item"])
@pytest.mark.parametrize("whole", [True, False])
def test_a_refund_with_no_product_is_taken_off_its_receipt(till, totals, truth, link, whole):
    back = till[till["Receipt"].isin(["R103", "R140", "R177"])][:: 1 if whole else 2]
    refunds = back.groupby("Receipt", as_index=False).agg({"Date": "first", "Net sales": "sum"})
    refunds = reversed_lines(refunds.assign(Qty=1)).assign(Qty=np.nan if whole else 1)
    if link in ("Original", "Item"):
        refunds[link], refunds["Receipt"] = "Refund for " * (link == "Item") + refunds["Receipt"], ["X1", "X2", "X3"]
    rows = with_lines(till, refunds).rename(columns={"Receipt": "Kvitto"} if link == "Kvitto" else {})
    assert totals(rows) == truth(till.drop(back.index))


def test_a_refund_that_fits_no_sale_is_named_as_left_out(till, history):
    read = history(with_lines(till, till[:1].assign(**{"Item": "", "Net sales": -0.77})))
    assert read.totals["units"].sum() == till["Qty"].sum()
    assert "no sale that it surely belongs to" in read.left_out[0].reason


@pytest.mark.slow
@pytest.mark.parametrize("header", ["Items refunded", "Anzahl erstattet", "Returns", "Palautukset"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_column_of_refunded_units_is_taken_off(daily, totals, truth, header, sign):
    back = np.arange(len(daily)) % 5 // 3 * (1 + np.arange(len(daily)) % 2)
    kept = daily.assign(**{"Qty": daily["Qty"] - back, "Net sales": daily["Net sales"] * (1 - back / daily["Qty"])})
    assert totals(kept.round({"Net sales": 2}).assign(**{"Qty": daily["Qty"], header: sign * back})) == truth(kept)


@pytest.mark.slow
@pytest.mark.parametrize("refunds", ["count", "money"])
@pytest.mark.parametrize("paid", ["Net sales", "Gross sales", "Price"])
def test_refunds_are_taken_off_beside_any_kind_of_money(daily, totals, truth, refunds, paid):
    back, prices = np.arange(len(daily)) % 5 // 4 * 2, (daily["Net sales"] / daily["Qty"]).round(2)
    money = {"Net sales": prices * (daily["Qty"] - back), "Gross sales": daily["Net sales"], "Price": prices}[paid]
    rows = daily.drop(columns="Net sales").assign(**{paid: money.round(2)})
    rows["Refunds"] = back if refunds == "count" else back * prices
    assert totals(rows) == truth(daily.assign(Qty=daily["Qty"] - back))


@pytest.mark.slow
@pytest.mark.parametrize("units", ["Qty", "Net quantity"])
def test_units_that_are_net_already_stay(daily, totals, truth, units):
    rows = daily.assign(Refunded=np.arange(len(daily)) % 5 // 4).rename(columns={"Qty": units})
    assert totals(rows) == truth(daily)


@pytest.mark.slow
@pytest.mark.parametrize(("yes", "no"), [("true", "false"), ("1", "0"), ("Y", "")])
def test_a_tick_marks_a_sale_that_was_refunded_or_the_refund_itself(till, totals, truth, yes, no):
    back = till[::11]
    ticked = till.assign(Refunded=np.where(till.index % 11, no, yes))
    added = with_lines(till.assign(**{"Is refund": no}), back.assign(**{"Is refund": yes}))
    both = with_lines(ticked, reversed_lines(back).assign(Refunded=no))
    assert totals(ticked) == totals(added) == totals(both) == truth(till.drop(back.index))


@pytest.mark.slow
@pytest.mark.parametrize("header", ["Type", "Receipt type", "Belegart"])
def test_refunds_and_voids_are_known_by_their_labels(till, totals, truth, header):
    rows = with_lines(till.assign(**{header: "Sale"}), till[::11].assign(**{header: "Refund"}))
    rows = with_lines(rows.assign(Status="Closed"), till[::7].assign(**{header: "Sale", "Status": "Cancelled"}))
    assert totals(rows) == truth(till.drop(till.index[::11]))


def test_a_returning_customer_is_no_refund(till, totals, truth):
    assert totals(till.assign(**{"Customer type": np.where(till.index % 5, "New", "Return")})) == truth(till)


def baskets(till, item):
    texts = [item.format(name=name, units=units) for name, units in zip(till["Item"], till["Qty"], strict=True)]
    by_receipt = till.assign(Description=texts).groupby("Receipt", as_index=False)
    return by_receipt.agg({"Date": "first", "Description": ", ".join, "Net sales": "sum"})


def test_a_refunded_basket_is_netted_even_where_it_has_no_prices(till, history):
    sold = baskets(till, "{units} x {name}")
    read = history(with_lines(sold, sold[::9].assign(**{"Net sales": -0.8 * sold["Net sales"]})))
    assert read.totals["units"].sum() == till["Qty"][~till["Receipt"].isin(sold["Receipt"][::9])].sum()


@pytest.mark.slow
@pytest.mark.parametrize("item", ['{units} x "{name}"', "{units} x {name}", "{name} x{units}", "{name} ({units})"])
def test_a_name_in_a_basket_may_hold_a_comma(till, totals, truth, item):
    names = {"Rye loaf": "Egg, cress & dill", "Plum tart": "Ham, egg, chips", "Oat bun": "Egg"}
    assert totals(baskets(till.replace(names), item)) == {names[name]: sold for name, sold in truth(till).items()}


def test_an_item_with_no_count_is_one_where_the_till_omits_ones(till, totals, truth):
    sold = baskets(till, "{units} x {name}").replace({"Description": {"1 x ": ""}}, regex=True)
    assert totals(sold.rename(columns={"Description": "Items"})) == truth(till)


@pytest.mark.slow
@pytest.mark.parametrize("label", ["Storno", "Refunded"])
def test_a_negative_void_undoes_the_sale_that_still_stands(till, totals, truth, label):
    rows = with_lines(till.assign(Type="Sale"), reversed_lines(till[::11]).assign(Type=label))
    assert totals(rows) == truth(till.drop(till.index[::11]))


@pytest.mark.slow
@pytest.mark.parametrize(
    "written", [{"Qty": np.nan}, {"Qty": 0}, {"Qty": 1, "Item": "Custom Amount"}, {"Item": "Hyv."}]
)
def test_the_money_shows_what_a_refund_leaves_unsaid(till, totals, truth, written):
    rows = with_lines(till, reversed_lines(till[::11]).assign(**written))
    assert totals(rows) == truth(till.drop(till.index[::11]))


def test_a_discount_that_equals_a_line_is_no_refund(till, history):
    read = history(with_lines(till, reversed_lines(till[::11]).assign(Item="Staff discount")))
    assert read.product("Oat bun").total_units == till["Qty"][till["Item"] == "Oat bun"].sum()


def test_returns_that_the_takings_do_not_show_were_never_sold(daily, history):
    read = history(daily.assign(Returns=np.arange(len(daily)) % 2))
    assert read.totals[["units", "returned"]].sum().tolist() == [daily["Qty"].sum(), 63]
    assert "sent back unsold" in read.notes[0]
