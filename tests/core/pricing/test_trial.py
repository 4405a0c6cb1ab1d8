from dataclasses import replace

import numpy as np
import pytest

from perish_core.pricing.endings import rounded
from perish_core.pricing.illustration import BAKERY_CAFE
from perish_core.pricing.item import Item
from perish_core.pricing.landscape import Axis, axes, landscape, moved_to
from perish_core.pricing.listing import Listing, Shoppers, elasticity_at
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.trial import Trial

TODAY = {item.name: item.price for item in BAKERY_CAFE.items}
TEA = Item("Tea", 2.0, 0.5, 100.0, "Drinks")


def moved(trial):
    return {name: price for name, price in trial.new_prices(BAKERY_CAFE).items() if price != TODAY[name]}


@pytest.mark.parametrize(
    ("today", "wanted", "endings", "label"),
    [
        (2.6, 2.678, "none", 2.68),
        (2.6, 2.678, "5", 2.7),
        (2.6, 2.625, "5", 2.65),
        (2.6, 2.74, "10", 2.7),
        (2.6, 2.8, "99", 2.99),
        (3.2, 3.4, "99", 3.49),
        (1.2, 1.23, "99", 1.2),  # 0.99 would be a cut
        (2.47, 2.46, "10", 2.47),
        (0.2, 0.02, "10", 0.1),
        (380, 402, "10", 400),
        (380, 402, "99", 399),
    ],
)
def test_endings(today, wanted, endings, label):
    assert rounded(np.array([wanted]), np.array([float(today)]), endings).tolist() == [label]


def test_a_trial_changes_only_what_was_changed():
    assert moved(Trial(cost=0.12)) == {}
    coffee = Trial(category_prices={"Coffee": 0.1}, endings="99")
    assert moved(coffee) == {"Espresso": 2.99, "Cappuccino": 4.49, "Filter coffee": 3.49}
    assert moved(Trial(typed_costs={"Soup": 2.0}, keep="money")) == {"Soup": 6.2}


def test_rounding_alone_rounds_every_price():
    assert {round(100 * price) % 50 for price in Trial(endings="99").new_prices(BAKERY_CAFE).values()} == {49}


def test_a_category_has_its_own_change_until_it_is_put_back():
    trial = Trial(cost=0.05).with_change("cost", "Bread", 0.2)
    costs = trial.new_costs(BAKERY_CAFE)
    assert (costs["Baguette"], costs["Soup"]) == pytest.approx((0.85 * 1.2, 1.7 * 1.05))
    assert trial.with_change("cost", "Bread", 0.05) == Trial(cost=0.05)


def test_typed_and_held_prices_outlast_rebalancing_and_the_average_stays():
    trial = Trial(price=0.04, typed_prices={"Soup": 6.123}, held=("Baguette",))
    before, after = (Outlook.of(BAKERY_CAFE, each) for each in (trial, replace(trial, rebalance=True)))
    prices = {row.name: row.price for row in after.tried.rows}
    assert (prices["Soup"], prices["Baguette"]) == (6.123, 2.7)
    assert after.mean_change("price") == pytest.approx(before.mean_change("price"), abs=0.001)
    assert after.rebalancing_gain()[1] == pytest.approx(after.tried.profit - before.tried.profit)
    assert after.tried.profit > before.tried.profit


def test_rebalancing_on_loosely_known_sensitivities_may_lose():
    items = (
        replace(TEA, category="", elasticity=0.9, elasticity_low=0.1, elasticity_high=3.0),
        Item("Cake", 2.0, 0.5, 100.0, elasticity=1.5, elasticity_low=1.4, elasticity_high=1.6),
    )
    low, likely, _ = Outlook.of(Listing(items), Trial(rebalance=True)).rebalancing_gain()
    assert low < 0 < likely


def test_the_three_shoppers_by_hand():
    weeks = Outlook.of(Listing((TEA,)), Trial(price=0.1)).by_shoppers()
    for minding, elasticity in {"little": 0.3, "usual": 0.6, "much": 1.0}.items():
        kept = 1.1**-elasticity
        assert weeks[minding] == pytest.approx((170 * kept - 150, kept - 1))


def test_the_two_controls_mean_what_they_say():
    shoppers = Shoppers(elasticity_at(0.2), elasticity_at(0.04))
    listing = Listing((TEA, Item("Chai", 2.0, 0.5, 1e-4, "Drinks")), shoppers=shoppers)
    alone = Outlook.of(listing, Trial(typed_prices={"Chai": 2.2})).tried.rows[1]
    assert alone.units / alone.old_units == pytest.approx(0.8, abs=1e-5)
    assert Outlook.of(listing, Trial(price=0.1)).by_shoppers()["usual"].sales_change == pytest.approx(-0.04)


def test_a_learnt_range_replaces_the_assumed_one_unless_it_is_set_aside():
    listing = Listing((replace(TEA, elasticity=2.0, elasticity_low=1.8, elasticity_high=2.1),))
    learnt = Outlook.of(listing, Trial(price=0.1))
    assert learnt.gain_range() == pytest.approx((170 * 1.1**-2.1 - 150, 170 * 1.1**-1.8 - 150))
    assert learnt.swings()[0].assumption == "own"
    assert Outlook.of(replace(listing, use_learnt=False), Trial(price=0.1)).tried.gain == pytest.approx(10.55, abs=0.01)


def test_prices_below_cost_or_far_from_those_seen_are_found():
    listing = Listing((TEA, replace(TEA, name="Chai", highest_price=2.5), replace(TEA, name="Mate")))
    outlook = Outlook.of(listing, Trial(price=0.3, typed_prices={"Mate": 0.4}))
    assert (outlook.untried(), outlook.below_cost()) == (["Tea", "Mate"], ["Mate"])
    assert Outlook.of(listing, Trial(price=0.2)).untried() == []


def test_a_point_of_the_surface_is_what_that_trial_earns():
    outlook = Outlook.of(BAKERY_CAFE, Trial(cost=0.1))
    surface = landscape(outlook, Axis("price", "Bread"), Axis("price", "Coffee"))
    changes = {"Bread": surface.x[-1], "Coffee": surface.y[3]}
    prices = {item.name: item.price * (1 + changes.get(item.category, 0)) for item in BAKERY_CAFE.items}
    assert surface.profit[3, -1] == pytest.approx(
        Outlook.of(BAKERY_CAFE, Trial(cost=0.1, typed_prices=prices)).tried.profit
    )
    assert Axis("price") not in axes(BAKERY_CAFE, beside=Axis("price", "Bread"))


def test_a_click_on_the_surface_lands_there_even_when_prices_follow_costs():
    outlook = Outlook.of(BAKERY_CAFE, Trial(keep="money", category_costs={"Bread": 0.1}))
    after = Outlook.of(BAKERY_CAFE, moved_to(outlook, {Axis("price"): 0.02, Axis("cost"): 0.15}))
    assert (after.mean_change("price"), after.mean_change("cost")) == pytest.approx((0.02, 0.15), abs=0.004)


def test_a_list_taken_again_keeps_the_edits_that_the_sales_have_not_overtaken():
    before, cake = Listing((TEA,)), Item("Cake", 3.0, 1.0, 20.0)
    edited = Listing((replace(TEA, unit_cost=0.7, price=2.1), cake))
    now = Listing((replace(TEA, price=2.2, weekly_sales=90.0),))
    assert edited.renewed(before, now).items == (cake, replace(TEA, unit_cost=0.7, price=2.2, weekly_sales=90.0))


def test_a_cost_share_moves_only_the_assumed_costs():
    listing = Listing((TEA, replace(TEA, name="Chai", price=2.4, tax_rate=0.2, cost_assumed=True))).with_cost_share(0.3)
    assert ([item.unit_cost for item in listing.items], listing.cost_share) == ([0.5, 0.6], 0.3)
