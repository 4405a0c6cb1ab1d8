"""The money of My shop and Did it pay?, against hand arithmetic."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from perish_core.planning.earnings import Books, earnings
from perish_core.planning.events import Offer
from perish_core.planning.facts import Facts
from perish_core.planning.payoffs import change_payoffs, offer_payoffs
from perish_core.planning.price_rows import list_rows
from perish_core.planning.shop.range import Range
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.planning.shop_demand import learn
from perish_core.sales import read_frame

DATES = pd.date_range("2026-01-02", periods=10 * 7 + 3)
MARCH = {"product": "Bun", "start": pd.Timestamp("2026-03-02"), "end": pd.Timestamp("2026-03-08")}


def shop(columns=None, **settings):
    rows = [
        pd.DataFrame({"Date": DATES, "Product": name, "Category": "Bread", "Units": units, "Price": price})
        for name, units, price in (("Bun", 10, 2.2), ("Rye", 5, 4.4))
    ]
    return Range(read_frame(pd.concat(rows).assign(**columns or {})), ShopFile(**settings))


def test_a_weeks_profit_is_net_of_tax_and_only_whole_weeks_are_drawn():
    found = earnings(Books(shop(products={"Bun": Facts(unit_cost=0.5)}, defaults=Facts(tax_rate=0.1, cost_share=0.25))))
    assert (len(found.by_week), found.days, found.by_week.index[-1]) == (10, 28, DATES[-7])
    assert found.by_week["takings"].tolist() == pytest.approx([7 * 44] * 10)
    assert found.recent["profit"].to_dict() == pytest.approx({"Bun": 280 * (2 - 0.5), "Rye": 140 * (4 - 1)})
    assert found.earlier["profit"] == pytest.approx(840)


def test_waste_costs_money_and_the_files_dated_cost_outranks_todays():
    found = earnings(Books(shop({"Unit cost": 1.0, "Wasted": 2}, products={"Bun": Facts(unit_cost=9)})))
    assert found.recent["profit"]["Bun"] == pytest.approx(28 * (22 - 12))


def test_a_product_without_a_cost_adds_no_profit():
    recent = earnings(Books(shop(products={"Bun": Facts(unit_cost=0.2)}))).recent.sum()
    assert (recent["profit"], recent["costed_takings"] / recent["takings"]) == pytest.approx((280 * 2, 0.5))


@pytest.mark.parametrize(
    ("units", "funding", "verdict"), [(140, 0, "lost"), (200, 0, "unclear"), (300, 0, "paid"), (140, 0.5, "paid")]
)
def test_an_offers_gain_counts_the_neighbours_the_dip_and_the_funding(units, funding, verdict):
    offer = Offer("Bun", dt.date(2026, 3, 2), dt.date(2026, 3, 8), 1.65, funding=funding)
    whole = shop(defaults=Facts(tax_rate=0.1, unit_cost=1), offers=(offer,))
    past = MARCH | {"price": 1.65, "usual_price": 2.2, "units": units, "dip_units": -5}
    past |= {"units_without": 70, "units_without_low": 66, "units_without_high": 74, "neighbours_takings": -8 * 4.4}
    past |= {"neighbours_units": -8, "neighbours_units_low": -9, "neighbours_units_high": -7}
    row = offer_payoffs(pd.DataFrame([past]), learn(whole), Books(whole)).iloc[0]
    gain = units * (1.5 - 1 + funding) - 70 * (2 - 1) - 8 * (4 - 1) - 5 * (2 - 1)
    assert row[["gain_low", "gain", "gain_high"]].tolist() == pytest.approx([gain - 5, gain, gain + 5])
    assert row["verdict"] == verdict


@pytest.mark.parametrize(
    ("price", "units", "gain", "verdict"),
    [
        (2.5, 95, 95 * 1.5 - 100, "paid"),
        (2.5, 50, 50 * 1.5 - 100, "lost"),
        (2.1, 200, 200 * 0.1, "unclear"),  # the season doubled its sales, which the rise did not
        (1.9, 50, 50 * -0.1, "unclear"),
    ],
)
def test_a_lasting_change_is_not_credited_with_the_season(price, units, gain, verdict):
    past = MARCH | {"old_price": 2.0, "price": price, "units": units}
    past |= {"units_without": 100, "units_without_low": 90, "units_without_high": 110}
    row = change_payoffs(pd.DataFrame([past]), Books(shop(defaults=Facts(unit_cost=1)))).iloc[0]
    assert (row["gain"], row["verdict"]) == (pytest.approx(gain), verdict)
    assert change_payoffs(pd.DataFrame([past]), Books(shop()))["verdict"].tolist() == ["no_cost"]


def test_an_offer_that_doubles_sales_is_found_to_lose_money():
    on_offer = DATES.isin(pd.date_range(MARCH["start"], MARCH["end"]))
    units = np.random.default_rng(1).poisson(np.where(on_offer, 200, 100))
    rows = pd.DataFrame({"Date": DATES, "Product": "Bun", "Units": units, "Price": np.where(on_offer, 1.4, 2.0)})
    whole = Range(read_frame(rows), ShopFile(defaults=Facts(unit_cost=1.2)))
    demand = learn(whole)
    [row] = offer_payoffs(demand.past_offers(), demand, Books(whole)).itertuples()
    assert (row.verdict, row.gain) == ("lost", pytest.approx(1400 * 0.2 - 700 * 0.8, rel=0.15))


def test_the_price_list_starts_from_an_ordinary_week():
    whole = shop({"Wasted": 1}, products={"Rye": Facts(leave_out=True)}, defaults=Facts(cost_share=0.5, tax_rate=0.1))
    [row] = list_rows(whole, learn(whole))
    assert (row.name, row.category, row.price) == ("Bun", "Bread", 2.2)
    assert (row.unit_cost, row.weekly_sales, row.waste_share) == pytest.approx((1, 70, 1 / 11), rel=0.01)
