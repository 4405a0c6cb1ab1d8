import itertools
import math
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from benchmarks.prices import lead, random_list
from perish_core import PriceList

BAGUETTE = {"name": "Baguette", "price": 1.3, "unit_cost": 0.4, "weekly_sales": 1100}
RYE = {"name": "Rye", "price": 4.0, "unit_cost": 1.5, "weekly_sales": 100}


def plain_profit(listed, prices, costs):
    """The equations, product by product."""

    def share(item, group):
        return item.takings / sum(other.takings for other in group)

    def pull(item, group, switching):
        usual = 1.5 * (1 - switching * share(item, group)) if item.category else 1.5 * (2 - listed.switching) / 2
        elasticity = usual if item.elasticity is None else item.elasticity
        return (prices[item.name] / item.price) ** (-elasticity / (1 - switching * share(item, group)))

    def spread(units):
        return math.sqrt(units / 7 + (0.2 * units / 7) ** 2)

    profit = 0
    for item in listed.products:
        group = [other for other in listed.products if other.category == item.category] if item.category else [item]
        switching = listed.switching if item.category else 0
        index = sum(share(other, group) * pull(other, group, switching) for other in group)
        units = item.weekly_sales * pull(item, group, switching) * index**-switching
        waste = item.weekly_sales * item.waste_share / (1 - item.waste_share)
        waste *= spread(units) / spread(item.weekly_sales)
        profit += prices[item.name] / (1 + item.tax_rate) * units - costs[item.name] * (units + waste)
    return profit


def changed(listed, seed):
    random = np.random.default_rng(seed)
    prices = {item.name: item.price * random.uniform(0.7, 1.4) for item in listed.products}
    return prices, {item.name: item.unit_cost * random.uniform(0.9, 1.3) for item in listed.products}


@pytest.mark.parametrize("seed", range(12))
def test_profit_follows_the_equations_and_the_bridge_adds_up(seed):
    listed = random_list(1 + 3 * seed, seed, awkward=seed % 2)
    tried = listed.try_prices(*changed(listed, seed))
    assert tried.profit == pytest.approx(plain_profit(listed, *changed(listed, seed)), rel=1e-11)
    assert tried.today + sum(tried.bridge.values()) == pytest.approx(tried.profit, rel=1e-11)
    assert tried.today + tried.bridge["cost"] == pytest.approx(tried.doing_nothing, rel=1e-11)
    assert sum(row.profit for row in tried.rows) == pytest.approx(tried.profit)
    assert sum(row.switched for row in tried.rows) == pytest.approx(0, abs=1e-8)


def test_todays_prices_give_todays_sales_and_waste_exactly():
    listed = random_list(60, 1)
    tried = listed.try_prices({})
    assert [row.units for row in tried.rows] == [item.weekly_sales for item in listed.products]
    shares = [row.waste / (row.waste + row.units) for row in tried.rows]
    assert shares == pytest.approx([item.waste_share for item in listed.products])
    assert (tried.profit, tried.break_even) == (tried.today, 0)


def test_each_products_own_elasticity_is_the_one_given():
    listed = random_list(15, 2)
    for place, item in enumerate(listed.products):
        units = listed.try_prices({item.name: item.price * (1 + 1e-7)}).rows[place].units
        assert (1 - units / item.weekly_sales) / 1e-7 == pytest.approx(listed.elasticities[item.name], rel=1e-4)


def test_without_evidence_a_category_loses_six_tenths_and_a_lone_product_the_mean():
    listed = PriceList([BAGUETTE | {"category": "Bread"}, RYE | {"category": "Bread"}, RYE | {"name": "Jam"}])
    rows = listed.try_prices({item.name: 1.1 * item.price for item in listed.products}).rows
    assert [row.units / row.old_units for row in rows] == pytest.approx([1.1**-0.6, 1.1**-0.6, 1.1**-1.05])


def test_the_break_even_by_hand():
    tried = PriceList([BAGUETTE | {"waste_share": 0.1}]).try_prices({"Baguette": 1.5}, {"Baguette": 0.45})
    assert tried.break_even == tried.rows[0].break_even == pytest.approx(1 - 0.8 / 1.0)
    assert PriceList([BAGUETTE]).try_prices({"Baguette": 1.0}).break_even == pytest.approx(-0.5)
    assert PriceList([BAGUETTE]).try_prices({"Baguette": 0.4}).break_even is None


def test_margins_are_kept_net_of_tax():
    listed = PriceList([BAGUETTE | {"price": 1.2, "tax_rate": 0.2}, RYE])
    assert listed.keep_margins(unit_costs={"Baguette": 0.5}) == pytest.approx({"Baguette": 1.32, "Rye": 4})
    assert listed.keep_margins({"Baguette": 0.5}, "percent") == pytest.approx({"Baguette": 1.5, "Rye": 4})


def test_the_slopes_are_the_profits_derivatives():
    market = random_list(12, 3, awkward=True).market
    ratios = np.random.default_rng(0).uniform(0.8, 1.2, 12)
    rise = market.profit(ratios + 1e-6 * np.eye(12), market.cost) - market.profit(
        ratios - 1e-6 * np.eye(12), market.cost
    )
    assert market.profit_and_slopes(ratios, market.cost)[1] == pytest.approx(rise / 2e-6, rel=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_rebalancing_keeps_its_limits_and_earns_no_less_than_slsqp(seed):
    listed, step = random_list((2, 5, 12, 30, 60)[seed % 5], 1000 + seed, seed % 3), (0.02, 0.05, 0.15, 0.3)[seed % 4]
    ratios = np.array(list(listed.rebalance(step).values())) / listed.market.shelf_price
    assert np.abs(ratios - 1).max() <= step + 1e-12
    assert np.average(ratios, weights=listed.market.takings) == pytest.approx(1, abs=1e-12)
    assert lead(listed, step) > -1e-10


@pytest.mark.parametrize(("size", "seed"), [(50, 5279), (50, 5349), (100, 5027)])
def test_rebalancing_keeps_up_with_slsqp_where_prices_may_fall_by_nine_tenths(size, seed):
    assert lead(random_list(size, seed, awkward=True), 0.9) > -1e-10


@pytest.mark.parametrize("seed", range(8))
def test_no_point_of_a_grid_beats_rebalancing(seed):
    listed = random_list(4, seed, awkward=True)
    market, best = listed.market, listed.try_prices(listed.rebalance(0.25)).profit
    for free in range(4):
        grid = np.insert(np.array(list(itertools.product(np.linspace(0.75, 1.25, 11), repeat=3))), free, 1, axis=1)
        grid[:, free] -= (grid - 1) @ market.takings / market.takings[free]
        assert market.profit(grid[abs(grid[:, free] - 1) <= 0.25], market.cost).max() <= best + 1e-9 * abs(best)


def test_rebalancing_holds_products_and_keeps_the_mean_of_other_prices():
    listed = random_list(10, 4)
    around = {item.name: 1.08 * item.price for item in listed.products}
    prices = listed.rebalance(hold=["Product 3"], around=around)
    ratios = np.array(list(prices.values())) / listed.market.shelf_price
    assert prices["Product 3"] == around["Product 3"]
    assert np.average(ratios, weights=listed.market.takings) == pytest.approx(1.08)
    assert listed.try_prices(prices).profit > listed.try_prices(around).profit


def test_lists_with_nothing_to_move_or_nothing_sold():
    assert PriceList([BAGUETTE]).rebalance() == {"Baguette": 1.3}
    assert PriceList([BAGUETTE, RYE]).rebalance(0) == {"Baguette": 1.3, "Rye": 4}
    unsold = PriceList([BAGUETTE, RYE | {"weekly_sales": 0, "category": "Loaves", "waste_share": 0.5}])
    assert unsold.try_prices({"Rye": 5}).profit == pytest.approx(990)
    assert unsold.rebalance()["Rye"] == 4


def test_switching_next_to_one_stays_finite():
    listed = PriceList([BAGUETTE | {"category": "Bread", "elasticity": 3}], switching=0.9999)
    assert listed.try_prices({"Baguette": 0.65}).rows[0].units == pytest.approx(8800)
    assert listed.try_prices({"Baguette": 2.6}).rows[0].units == pytest.approx(137.5)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: PriceList([]), "at least one"),
        (lambda: PriceList([BAGUETTE, BAGUETTE]), "Baguette.*more than once"),
        (lambda: PriceList([BAGUETTE | {"price": 0}]), "Baguette.*price"),
        (lambda: PriceList([BAGUETTE | {"price": math.nan}]), "Baguette.*price"),
        (lambda: PriceList([BAGUETTE | {"waste_share": 1}]), "Baguette.*waste_share"),
        (lambda: PriceList([BAGUETTE | {"unit_cost": None}]), "Baguette.*unit_cost"),
        (lambda: PriceList([BAGUETTE | {"elasticty": 1}]), "did you mean elasticity"),
        (lambda: PriceList(["Baguette"]), "mapping"),
        (lambda: PriceList([BAGUETTE], switching=1), "switching"),
        (lambda: PriceList([BAGUETTE]).try_prices({"Bagel": 1}), "Bagel"),
        (lambda: PriceList([BAGUETTE]).try_prices([1.4]), "by its product's name"),
        (lambda: PriceList([BAGUETTE]).try_prices({"Baguette": -1.0}), "Baguette.*price"),
        (lambda: PriceList([BAGUETTE]).keep_margins({"Baguette": math.inf}), "Baguette.*unit_cost"),
        (lambda: PriceList([BAGUETTE]).rebalance(1), "largest_step"),
        (lambda: PriceList([BAGUETTE]).rebalance(hold=["Bagel"]), "Bagel"),
    ],
)
def test_bad_input_is_named(call, named):
    with pytest.raises(ValueError, match=named):
        call()


def test_a_list_comes_from_a_frame_and_is_a_value():
    rows = [BAGUETTE | {"category": "Bread", "elasticity": 1.2}, RYE]
    listed = PriceList(pd.DataFrame(rows))
    assert listed == PriceList(rows) == pickle.loads(pickle.dumps(listed))
    assert hash(listed) == hash(PriceList(rows))
    assert listed.try_prices(pd.Series({"Rye": 4.2})).to_frame()["price"].tolist() == [1.3, 4.2]


def test_a_price_list_needs_no_pandas():
    code = (
        f"import sys, perish_core; perish_core.PriceList({[BAGUETTE, RYE]}).rebalance(); print('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
