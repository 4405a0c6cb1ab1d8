"""Summary rows, quantities, measures and money, known by arithmetic."""

import numpy as np
import pandas as pd
import pytest

from perish_core.sales import AmbiguityError

FIGURES = ["Qty", "Net sales"]


@pytest.fixture
def report():
    """A sales report with a row for each product."""
    units, prices = np.array([84, 61, 23, 47, 12, 30]), np.array([3, 2.5, 4, 1.2, 6, 2])
    return pd.DataFrame({"Item": list("ABCDEF"), "Qty": units, "Net sales": units * prices})


def summary(rows, name, **more):
    return rows[FIGURES].sum().to_frame().T.assign(Item=name, **more)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["REPORT (6 entries)", "Yhteensä", "Итого"])
def test_a_summary_under_any_name_is_no_product(report, totals, name):
    total = summary(report, name)
    assert totals(pd.concat([report, total])) == totals(pd.concat([total, report])) == totals(report)
    assert set(totals(pd.concat([report, total])[["Item", "Qty"]])) == set("ABCDEF")


def test_a_summary_is_known_by_its_takings_when_a_quantity_is_unreadable(report, history):
    rows = pd.concat([report.assign(Qty=["n/a", *report["Qty"][1:]]), summary(report, "Yhteensä")])
    read = history(rows)
    assert read.products == tuple("BCDEF")
    assert "own total" in read.notes[-1]


def test_subtotals_under_any_name_are_no_products(report, totals):
    hot, cold = report[:3], report[3:]
    below = [hot, summary(hot, "Varme"), cold, summary(cold, "Kolde"), summary(report, "I alt")]
    above = [summary(hot, "Varme"), hot, summary(cold, "Kolde"), cold]
    assert totals(pd.concat(below)) == totals(pd.concat(above)) == totals(report)


@pytest.mark.slow
@pytest.mark.parametrize("headings", [True, False])
def test_a_subtotal_with_no_name_is_not_the_last_item_again(report, totals, headings):
    blocks = []
    for group, rows in zip(("Hot", "Cold", "Sweet"), (report[:2], report[2:4], report[4:]), strict=True):
        blocks += [pd.DataFrame({"Category": [group]}), rows] if headings else [rows.assign(Category=group)]
        blocks += [summary(rows, "", Category=f"Razem {group}")]
    assert totals(pd.concat(blocks)[["Category", "Item", *FIGURES]]) == totals(report)


@pytest.mark.slow
@pytest.mark.parametrize("columns", [["Qty"], FIGURES])
def test_a_row_that_sums_each_day_is_no_product(daily, history, columns):
    sums = daily.groupby("Date", as_index=False)[FIGURES].sum().assign(Item="Dagens salg")
    rows = pd.concat([daily, sums]).sort_values("Date", kind="stable")
    assert history(rows[["Date", "Item", *columns]]).totals["units"].sum() == daily["Qty"].sum()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_products_that_add_up_by_chance_stay(history, seed):
    generator = np.random.default_rng(seed)
    units, prices = generator.geometric(0.1, 2000), generator.choice([2, 2.5, 3], 2000)
    rows = pd.DataFrame({"Item": [f"P{number}" for number in range(2000)], "Qty": units, "Net sales": units * prices})
    assert len(history(rows).products) == len(history(rows[["Item", "Qty"]]).products) == 2000


def test_the_rows_are_checked_against_the_total_that_the_file_gives(report, history):
    total = summary(report, "Total")
    assert "own total" not in " ".join(history(pd.concat([report, total])).notes)
    assert "is 257, but the rows that were read come to 173" in history(pd.concat([report[1:], total])).notes[-1]


@pytest.mark.slow
@pytest.mark.parametrize("unwritten", [np.nan, 0])
def test_a_quantity_may_be_given_only_for_weighed_lines(till, totals, unwritten):
    weighed, kilograms = till["Item"] == "Rye loaf", till["Qty"] * 0.35
    rows = till.assign(Qty=kilograms.where(weighed, unwritten))
    rows["Net sales"] = (till["Net sales"] / till["Qty"]).mask(weighed, 12 * kilograms).round(2)
    read = totals(rows)
    assert read["Oat bun"] == ((till["Item"] == "Oat bun").sum(), 1.25)
    assert read["Rye loaf"] == pytest.approx((kilograms[weighed].sum(), 12))


def test_a_weight_may_have_a_column_of_its_own(till, totals, truth):
    weighed = till["Item"] == "Rye loaf"
    assert totals(till.assign(Qty=till["Qty"].mask(weighed), Weight=till["Qty"].where(weighed))) == truth(till)


def test_a_quantity_may_be_given_only_when_it_is_not_one(till, totals, truth):
    assert totals(till.assign(Qty=till["Qty"].where(till["Qty"] > 1))) == truth(till)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "one", "many", "size"),
    [
        ("UOM", "Nos", "Dozen", 12),
        ("Unit", "", "half dozen", 6),
        ("Einheit", "Stk", "Karton 20", 20),
        ("UOM", "kpl", "doz", 12),
        ("Enhed", "stk", "kasse", 8),
        ("Sold by", "g", "kg", 1),
    ],
)
def test_measures_are_converted(till, totals, truth, header, one, many, size):
    bulk = till.index % 4 == 0
    rows = till.assign(**{header: np.where(bulk, many, one), "Net sales": till["Net sales"] * np.where(bulk, size, 1)})
    if one == "g":
        rows["Qty"] *= np.where(bulk, 1, 1000)
    assert totals(rows) == truth(till.assign(Qty=till["Qty"] * np.where(bulk, size, 1)))


def test_a_dozen_is_twelve_whatever_it_costs(till, history):
    bulk = till.index % 4 == 0
    rows = till.assign(UOM=np.where(bulk, "doz", "ea"), **{"Net sales": till["Net sales"] * np.where(bulk, 10, 1)})
    for read in (history(rows), history(rows.drop(columns="Net sales"))):
        assert read.totals["units"].sum() == till["Qty"] @ np.where(bulk, 12, 1)


def test_measures_that_cannot_be_converted_are_kept_apart(till, totals, truth):
    units = np.where(till["Item"] == "Plum tart", "dozen", "ea").astype(object)
    assert totals(till.assign(Unit=units)) == truth(till)
    units[(till["Item"] == "Rye loaf") & (till.index % 4 == 0)] = "kg"
    assert set(totals(till.assign(Unit=units))) == {*truth(till), "Rye loaf, kg"}


@pytest.mark.slow
@pytest.mark.parametrize("header", ["Cost", "COGS", "Einkauf"])
def test_the_cost_of_a_line_is_divided_by_its_units(till, history, header):
    cost = np.where(till["Date"] < "2026-03-12", 0.3, 1.1)
    periods = history(till.assign(**{header: (cost * till["Qty"]).round(2)})).product("Oat bun").periods
    assert set(periods["unit_cost"].dropna().round(2)) == {0.3, 1.1}


def test_a_cost_far_above_the_price_is_that_of_the_row(report, history):
    assert history(report.assign(Cost=report["Net sales"] * 0.4)).product("A").periods["unit_cost"][0] == pytest.approx(
        1.2
    )


@pytest.mark.slow
@pytest.mark.parametrize(("units", "listed", "paid"), [("Qty", "Price", "Final price"), ("Kpl", "Hinta", "Maksettu")])
def test_the_total_of_a_line_is_not_taken_for_a_price(till, history, units, listed, paid):
    total = till.pop("Net sales") * np.where(till["Date"] < "2026-03-12", 1, 2)
    off = np.where(till.index % 10, 0, 0.5)
    read = history(till.assign(**{listed: total, "Alennus": off, paid: total - off}).rename(columns={"Qty": units}))
    assert read.totals["revenue"].sum() == pytest.approx((total - off).sum())


def test_a_copy_of_the_units_is_no_price(daily, history):
    assert history(daily.assign(**{"Net sales": daily["Qty"]})).product("Oat bun").mean_price is None
    assert history(daily.assign(**{"Net sales": daily["Qty"].map("${}".format)})).product("Oat bun").mean_price == 1


@pytest.mark.slow
@pytest.mark.parametrize("codes", [["a1f", "b2e", "c3d"], [501, 502, 503]])
def test_products_may_have_only_codes(daily, history, codes):
    shops = pd.concat([daily.assign(Item=codes * 42, mag_id=shop) for shop in ("x9", "y8")])
    assert history(shops.rename(columns={"Item": "pr_sku_id"})).products == tuple(map(str, codes))
    assert len(history(daily.assign(Item=codes * 42).rename(columns={"Item": "art_id"})).products) == 3
    with pytest.raises(AmbiguityError, match="names the product"):
        history(shops.rename(columns={"Item": "art_id"}))


def test_the_sum_of_a_product_or_of_a_receipt_is_no_product(till, totals, truth):
    for key, name in (("Item", "Yht. {}"), ("Receipt", "Att betala")):
        blocks = [
            pd.concat([rows, summary(rows, name.format(label), Date=rows["Date"].max())])
            for label, rows in till.groupby(key)
        ]
        assert totals(pd.concat(blocks)) == truth(till)


def test_dozens_may_be_in_the_quantity_or_in_a_pack_size(till, totals, truth):
    size = np.where(till.index % 4, 1, 12)
    rows = till.assign(**{"Net sales": till["Net sales"] * size})
    worded = rows.assign(Qty=till["Qty"].astype(str) + np.where(size == 12, " doz", ""))
    assert totals(worded) == totals(rows.assign(**{"Pack size": size})) == truth(till.assign(Qty=till["Qty"] * size))


def test_an_empty_column_of_weights_leaves_each_line_one_unit(till, history):
    assert history(till.assign(Qty="")).totals["units"].sum() == len(till)
