"""Which days and prices a plan starts from."""

import numpy as np
import pandas as pd
import pytest

from perish_core.planning.facts import Facts
from perish_core.planning.product_plan import Job, plan_product, product_of
from perish_core.sales import Doubt, describe_best_sellers, fit_demand, fit_product, read_files

FACTS = Facts(cost_share=0.4, shelf_life=2)


def beside(loaves, units):
    """The loaves, and a second product that has a row only on the days when it sold."""
    cake = loaves.assign(Product="Cake", Units=units)
    return pd.concat([loaves, cake[cake["Units"] > 0]])


@pytest.mark.parametrize(("chance", "size"), [(0.1, 40), (0.35, 12), (0.7, 60)])
def test_a_lumpy_seller_keeps_its_empty_days(history, shop, chance, size):
    generator = np.random.default_rng(5)
    units = generator.poisson(size, 140) * (generator.random(140) < chance)
    sales = history(beside(shop(), units)).product("Cake")
    assert sales.periods["units"].tolist() == np.trim_zeros(units, "f").tolist()
    assert not sales.discontinued


@pytest.mark.parametrize(
    ("units", "stopped"),
    [
        ([30] * 130 + [0] * 10, True),
        ([30] * 137 + [0] * 3, False),
        ([1, 0, 0, 0, 0, 0, 0, 0, 0, 0] * 12 + [0] * 20, False),
        ([1, 0, 0, 0, 0, 0, 0, 0, 0, 0] * 5 + [0] * 90, True),
        ([30, 0, 0, 0, 0, 0, 0] * 19 + [0] * 7, False),
    ],
    ids=["busy", "briefly out", "slow", "slow and long gone", "Mondays only"],
)
def test_whether_a_product_has_stopped(history, shop, units, stopped):
    assert history(beside(shop(), units)).product("Cake").discontinued == stopped


def test_a_product_that_stopped_is_not_ordered(history, shop):
    plan = plan_product(Job(fit_demand(history(beside(shop(), [30] * 21 + [0] * 119))).product("Cake"), Facts(), FACTS))
    assert (plan.best, plan.reason.code, str(plan.reason.last_sold)) == (None, "stopped", "2025-01-26")


@pytest.mark.parametrize(
    ("prices", "costs", "expected"),
    [
        ([6] * 15, [3.6] * 15, (6, 3.6)),
        ([6], [3.6], (6, 3.6)),
        ([2], [1.5], (3, 1.5)),
        ([2] * 3, [1] * 3, (2, 1)),
        ([11, 16, 12, 14, 13, 15, 12], [7, 9, 7, 8, 8, 9, 7], (13, 8)),
    ],
    ids=["risen", "risen today", "one markdown", "cut", "market prices"],
)
def test_a_plan_starts_from_todays_price_and_cost(fit, shop, prices, costs, expected):
    earlier = 140 - len(prices)
    found = fit(shop().assign(Price=[3] * earlier + prices, Cost=[1.5] * earlier + costs))
    assert (found.recent_price, found.unit_cost) == pytest.approx(expected)


def test_without_an_elasticity_demand_comes_from_the_days_at_todays_price(fit, shop):
    assert fit(
        shop().assign(Price=[3] * 125 + [6] * 15, Units=[40] * 125 + [10] * 15)
    ).recent_demand.mean == pytest.approx(10, rel=0.01)


def test_a_weekday_that_traded_once_is_not_an_open_day_unless_the_user_says_so(shop):
    rows = shop(days=56).assign(Units=40)
    files = [("", rows[rows["Date"].dt.day_of_week.isin([1, 2, 5]) | (rows.index == 45)].to_csv(index=False).encode())]
    guessed, corrected = read_files(files), read_files(files, {"open_days": ["Saturday,mon-tue"]})
    assert guessed.open_days == ("tue", "wed", "sat")
    assert "Tuesday, Wednesday and Saturday" in guessed.notes[-1]
    assert fit_product(guessed.product("Loaf")).weekday_factors == (0, 1, 1, 0, 0, 1, 0)
    assert fit_product(corrected.product("Loaf")).weekday_factors == (1, 1, 0, 0, 0, 1, 0)
    product = product_of(Job(fit_demand(guessed).product("Loaf"), Facts(), FACTS))
    assert (product.open_days, round(product.daily_sales)) == (("tue", "wed", "sat"), 40)
    with pytest.raises(ValueError, match='"funday" is not a weekday'):
        read_files(files, {"open_days": ["funday"]})


def two_items(shop, **settings):
    """One name for a dear item, and for a cheap and popular one that is stocked every other fortnight."""
    dear, cheap = shop(1, **settings).assign(SKU="A"), shop(1, sales=200, **settings).assign(SKU="B")
    return pd.concat([dear, cheap.assign(Price=cheap["Price"] * 0.6)[cheap.index // 14 % 2 == 0]])


def test_pooled_items_are_fitted_within_each(fit, shop):
    rows = two_items(shop)
    assert fit(rows.drop(columns="SKU")).elasticity > 2.5
    assert fit(rows).elasticity == pytest.approx(1.5, abs=0.2)


def test_a_price_that_moves_only_with_the_mix_of_items_is_not_reliable(fit, shop):
    found = fit(two_items(shop, steps=[1]))
    assert found.reason_codes == (Doubt.POOLED,) == ("pooled",)
    assert len(found.reasons) == 1


def test_margins_are_counted_net_of_tax(history, shop):
    found = history(shop(steps=[1]).rename(columns={"Price": "Price incl. VAT"}).assign(**{"VAT rate": "20%"}))
    product = product_of(Job(fit_demand(found).product("Loaf"), Facts(), FACTS))
    assert (product.price, product.net_price, product.unit_cost) == pytest.approx((3, 2.5, 1))


@pytest.mark.parametrize("times", [("9:15 AM", "12:30 PM", "5:45 PM"), ("09:15:07", "12:30:00", "17:45:59")])
@pytest.mark.parametrize("header", ["Date,Time", "Date"])
def test_times_of_day(history, header, times):
    gap = "," if "," in header else " "
    rows = "".join(f"2026-03-1{day}{gap}{time},Bun,2\n" for day in (6, 7) for time in times[: 9 - day])
    found = history(f"{header},Item,Qty\n{rows}")
    assert found.product("Bun").periods["last_sale_hour"].tolist() == [17.75, 12.5]
    assert {hour: units for hour, units in enumerate(found.hourly_units) if units} == {9: 4, 12: 4, 17: 2}


def test_the_best_sellers_in_words(history):
    found = history(
        "Date,Item,Qty,Price\n2016-10-30,Coffee,30,$2.80\n2016-10-31,Coffee,38,$2.80\n2016-10-31,Tea,3,$2\n"
    )
    assert describe_best_sellers(found) == [
        "Coffee: about 34 a day, at $2.80, from 30 Oct 2016 to 31 Oct 2016.",
        "Tea: about 3 a day, at $2.00, from 31 Oct 2016 to 31 Oct 2016.",
    ]
