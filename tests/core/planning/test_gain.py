"""Today, the gain, the floor on service and the what-ifs, against arithmetic done by hand."""

import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.hidden_shops import outcome
from perish_core import PriceList, Product, advise
from perish_core.planning.advice.levers import landscape, levers

BUT_SUNDAY = "mon,tue,wed,thu,fri,sat"
LOAVES = Product(price=4.8, unit_cost=1.5, daily_sales=35, shelf_life=1, lead_time=0)


def product(price, cost, sales, life, case, waste, sticker=0, reduced=None, **more):
    facts = {"price": price, "unit_cost": cost, "daily_sales": sales, "shelf_life": life, "case_size": case}
    return Product(**facts, waste_share=waste, markdown=sticker, reduced_share=reduced, **more)


TWENTY = {
    "sandwiches": product(3.5, 2.3, 15, 2, 4, 0.1, 0.5, 0.12, delivery_days=BUT_SUNDAY),
    "sourdough": product(4.8, 1.5, 35, 1, 1, 0.12, lead_time=0),
    "croissants": product(1.6, 0.45, 140, 1, 12, 0.09, 0.3, 0.06, lead_time=0, open_days=BUT_SUNDAY),
    "rye": product(5.2, 1.7, 8, 3, 1, 0.06, lead_time=0),
    "cream cakes": product(3.9, 1.6, 6, 2, 6, 0.22, 0.5, 0.1),
    "sushi": product(7.5, 4.4, 11, 1, 1, 0.14, 0.3, 0.15, tax_rate=0.07),
    "soup": product(4.5, 1.9, 9, 4, 6, 0.05, delivery_days="mon,thu", open_days=BUT_SUNDAY),
    "mince": product(5.49, 3.9, 22, 3, 4, 0.06, 0.3, 0.08),
    "chicken": product(6.5, 4.2, 18, 3, 1, 0.07, weekday_factors=(0.8, 0.8, 0.9, 1, 1.3, 1.5, 1)),
    "steak": product(14, 9, 3, 5, 2, 0.08, 0.25, 0.1, delivery_days="tue,fri"),
    "salad": product(3, 1.4, 14, 3, 6, 0.11, delivery_days="mon,wed,fri,sat"),
    "strawberries": product(4.5, 2.6, 35, 3, 8, 0.15, 0.4, 0.1),
    "bananas": product(1.8, 1.1, 200, 5, 18, 0.04),
    "herbs": product(1.5, 0.7, 4, 6, 6, 0.2, delivery_days="mon,thu"),
    "milk": product(1.29, 1.02, 180, 7, 12, 0.01, delivery_days="mon,wed,fri"),
    "yoghurt": product(0.9, 0.55, 30, 14, 12, 0.02, 0.3, 0.03, delivery_days="tue,fri"),
    "burrata": product(6.5, 4.4, 2, 7, 6, 0.15, delivery_days="thu"),
    "tulips": product(12, 5.5, 9, 5, 5, 0.1, delivery_days="mon,thu", lead_time=2, open_days=BUT_SUNDAY),
    "roses": product(25, 11, 3, 6, 1, 0.12, 0.5, 0.07, delivery_days="tue,fri"),
    "lilies": product(18, 8, 2, 7, 5, 0.18, delivery_days="mon,fri"),
}
SANDWICHES = TWENTY["sandwiches"]


@pytest.mark.parametrize("name", ["sandwiches", *(pytest.param(n, marks=pytest.mark.slow) for n in list(TWENTY)[1:])])
def test_today_is_arithmetic_and_every_what_if_goes_the_right_way(name):
    given = TWENTY[name]
    advice, sold = advise(given), given.daily_sales * len(given.open_days)
    takings = sold * given.net_price * (1 - given.markdown * (given.reduced_share or 0))
    by_hand = takings - sold * given.unit_cost / (1 - given.waste_share)
    assert by_hand - 0.012 * takings < advice.today.profit <= by_hand  # less labels, storage and disposal
    assert advice.gain.low <= advice.gain.likely <= advice.gain.high
    assert advice.gain.likely == pytest.approx(advice.plan.profit - advice.today.profit)

    def worth(**changes):
        changed = advice.what_if(**changes)
        assert changed.today == advice.today
        return (changed.plan.profit - advice.plan.profit) / takings

    noise = 0.0015
    assert worth(shelf_life=given.shelf_life + 1) > -noise
    assert worth(case_size=1) > -noise
    assert worth(delivery_days=given.open_days) > -noise
    assert worth(service_target=0.99) < noise
    dearer = 0.12 * given.unit_cost * advice.plan.bought / takings
    assert worth(unit_cost=1.12 * given.unit_cost) == pytest.approx(-dearer, rel=0.2)
    assert advice.what_if(price=1.1 * given.price).plan.sold / advice.plan.sold == pytest.approx(1.1**-1.6, rel=0.07)


def test_a_price_what_if_agrees_with_the_price_list():
    advice = advise(TWENTY["bananas"])
    week, facts = advice.plan, {"name": "Bananas", "price": 1.8, "unit_cost": 1.1, "elasticity": 1.6}
    listed = PriceList(products=[facts | {"weekly_sales": week.sold, "waste_share": week.wasted / week.bought}])
    by_list = listed.try_prices({"Bananas": 1.98}).profit - listed.try_prices({}).profit
    assert advice.what_if(price=1.98).plan.profit - week.profit == pytest.approx(by_list, abs=0.002 * week.takings)


def test_what_ifs_add_up_and_cannot_rewrite_today():
    advice = advise(SANDWICHES)
    assert advice.what_if(price=3.5).plan == advice.plan
    assert advice.what_if(price=3.85).what_if(shelf_life=3).plan == advice.what_if(shelf_life=3, price=3.85).plan
    for name, value in {"daily_sales": 20, "waste_share": 0.2, "price": -1, "prize": 4}.items():
        with pytest.raises(ValueError, match=name):
            advice.what_if(**{name: value})


@pytest.mark.slow
def test_the_bakers_advice_moves_smoothly_and_never_rises_with_the_waste():
    bakes = [advise(LOAVES.replace(waste_share=points / 100)).rule.order(2, [0]) for points in range(13)]
    assert all(0 <= more - fewer <= 4 for more, fewer in pairwise(bakes)), bakes


def test_waste_that_ordering_cannot_explain_stays_in_both_columns():
    advice = advise(Product(price=1.29, unit_cost=0.8, daily_sales=200, shelf_life=30, waste_share=0.1))
    assert advice.damaged == pytest.approx(advice.today.wasted, rel=0.02)
    assert advice.plan.wasted == pytest.approx(advice.today.wasted, rel=0.02)
    assert not advice.worth_changing


def test_a_report_that_no_ordering_could_match_is_taken_as_given_but_not_promised():
    advice = advise(product(3.2, 1.1, 2, 3, 24, 0.02))
    assert (advice.today.sold, advice.today.bought) == pytest.approx((14, 14 / 0.98))
    assert not advice.worth_changing
    assert "far more waste than you report" in " ".join(advice.warnings)


def test_the_floor_on_service_holds_gives_way_and_is_overridden():
    thin = product(3, 1.9, 40, 1, 1, 0.18)
    free, floored = advise(thin.replace(service_target=0)).plan, advise(thin).plan
    assert free.served < 0.88
    assert floored.served >= 0.9
    rare = product(3, 1.7, 2, 1, 1, 0.4)
    best = advise(rare.replace(service_target=0)).plan.profit
    assert advise(rare).plan.served < min(advise(rare).today.served, 0.9)
    assert advise(rare).plan.profit >= 0.75 * best > 0
    assert advise(rare.replace(service_target=0.95)).plan.served >= 0.95


def test_a_target_beyond_any_order_is_owned_up_to():
    advice = advise(Product(shelf_life=3, delivery_days="mon", service_target=0.9))
    assert advice.plan.served == pytest.approx(3 / 7, abs=0.02)
    assert "No order serves 90%" in advice.warnings[-1]


@pytest.mark.parametrize("given", [SANDWICHES.replace(reduced_share=None), TWENTY["sourdough"]])
def test_typing_in_the_assumptions_leaves_the_gain_about_where_it_was(given):
    advice = advise(given)
    typed = advise(given.replace(**advice.assumptions))
    assert not typed.assumptions
    assert typed.gain.likely == pytest.approx(advice.gain.likely, abs=0.01 * advice.today.takings)


def test_the_levers_are_ranked_what_ifs_and_the_surface_passes_through_the_plan():
    advice, found = advise(SANDWICHES), levers(SANDWICHES)
    assert [lever.worth for lever in found] == sorted((lever.worth for lever in found), reverse=True)
    (day,) = (lever for lever in found if lever.name == "shelf_life")
    assert day.worth == advice.what_if(shelf_life=3).plan.profit - advice.plan.profit
    surface, stock, today = landscape(advice)
    assert surface.profit[np.abs(surface.y - stock).argmin(), 4] == pytest.approx(advice.plan.profit)
    assert today > stock


@pytest.mark.slow
def test_the_promise_is_earned_in_hidden_shops():
    low, promised, _, earned, *_ = np.array([outcome(seed) for seed in range(8)]).T
    assert abs(promised.mean() - earned.mean()) < 0.01
    assert (earned < low - 0.005).sum() <= 1
    assert earned.min() > -0.01


def test_advising_loads_no_pandas():
    program = "import sys, perish_core as p; p.advise(p.Product(waste_share=0.1)); assert 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", program], check=True)
