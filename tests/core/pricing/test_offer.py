import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from perish_core.pricing.appraisal import appraise
from perish_core.pricing.illustration import BAKERY_CAFE
from perish_core.pricing.item import Item
from perish_core.pricing.listing import Listing
from perish_core.pricing.offer import OfferPlan, Response

ORANGE, APPLE = Item("Orange", 2.0, 1.0, 100.0, "Juice", case_size=12), Item("Apple", 3.0, 1.5, 200.0, "Juice")
JUICES = Listing((APPLE, ORANGE, Item("Milk", 1.0, 0.5, 500.0, "Dairy")))
WEEK = OfferPlan(("Orange",), dt.date(2027, 3, 1), dt.date(2027, 3, 7))


def test_a_fifth_off_by_hand():
    found, extra = appraise(JUICES, WEEK), 100 * 0.8**-2.5 - 100
    orange, apple = found.rows
    assert (orange.units, apple.units) == pytest.approx((100 + extra, 200 - extra / 3))
    assert found.units == pytest.approx(100 * 0.8 ** -np.array([1.3, 2.5, 3.6]))
    assert found.gain[1] == pytest.approx(0.6 * (100 + extra) - 100 - 1.5 * extra / 3)
    assert orange.extra_cases == 7
    assert found.break_even == pytest.approx(1 / 0.6 - 1)
    assert found.full_break_even == pytest.approx(40 / (0.6 - 0.5) / 100)
    assert found.gains[:, 10] == pytest.approx(found.gain)
    assert found.gains[:, 0] == pytest.approx(0)


def test_funding_advertising_and_tax():
    listing = Listing((replace(ORANGE, price=2.4, tax_rate=0.2),))
    found = appraise(listing, replace(WEEK, funding=0.1, lump_sum=30, advertised=True, advert_cost=50))
    assert found.gain[1] == pytest.approx(0.7 * 120 * 0.8**-2.5 - 100 + 30 - 50)
    assert found.break_even == pytest.approx(120 / 70 - 1)


def test_three_for_two_is_a_third_off_for_those_who_take_it():
    assert appraise(JUICES, replace(WEEK, deal="multibuy")).cut == pytest.approx(1 / 3)
    assert appraise(JUICES, replace(WEEK, deal="multibuy", take_up=0.6)).gain == pytest.approx(
        appraise(JUICES, WEEK).gain
    )
    assert appraise(JUICES, replace(WEEK, deal="price", price=1.6)).gain == pytest.approx(appraise(JUICES, WEEK).gain)


def test_two_weeks_earn_twice_one_and_the_bridge_adds_up():
    plan = replace(WEEK, products=("Croissant", "Soup"), funding=0.1)
    one, two = (appraise(BAKERY_CAFE, each) for each in (plan, replace(plan, end=dt.date(2027, 3, 14))))
    assert two.gain == pytest.approx(2 * one.gain)
    assert sum(one.bridge.values()) == pytest.approx(one.gain[1])
    assert one.total("normal_waste") < one.total("waste") < one.total("normal_waste") * one.units[1] / 450


@pytest.mark.parametrize("products", [("Orange",), ("Apple",), ("Orange", "Apple")])
@pytest.mark.parametrize("cut", [0.1, 0.6])
def test_a_category_gains_two_thirds_of_the_extra_whatever_is_on_offer(products, cut):
    found = appraise(JUICES, replace(WEEK, products=products, cut=cut))
    extra = found.total("normal_units") * ((1 - cut) ** -2.5 - 1)
    assert sum(row.units for row in found.rows) == pytest.approx(300 + 2 / 3 * extra)
    assert all(row.units >= row.normal_units / 2 for row in found.rows)


def test_a_forecast_takes_the_place_of_the_published_figures_for_its_own_days():
    forecast = {"Orange": Response(80, 1.5, 2, 1, 3, dip=10), "Apple": Response(150, 0.9, -0.5, -0.2, -0.8)}
    plan = replace(WEEK, forecast=forecast, advertised=True)
    found = appraise(JUICES, plan)
    assert [row.units for row in found.rows] == pytest.approx([80 * 1.5 / 0.64, 150 * 0.9 * 0.8**0.5])
    assert found.bridge["afterwards"] == pytest.approx(10 * np.log(0.8))
    assert sum(found.bridge.values()) == pytest.approx(found.gain[1])
    assert plan.changed(cut=0.3).forecast == forecast
    assert not plan.changed(end=dt.date(2027, 3, 9)).forecast


def test_no_lift_pays_for_a_price_below_cost():
    assert appraise(JUICES, replace(WEEK, cut=0.6)).break_even is None


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"products": ()}, "at least one product"),
        ({"end": dt.date(2027, 2, 1)}, "ends before it starts"),
        ({"end": dt.date(2027, 6, 1)}, "lasts 93 days"),
        ({"deal": "multibuy", "pay": 3}, "3 for 3"),
        ({"deal": "price"}, "Give the offer's price"),
        ({"deal": "price", "price": 2.5}, "above the usual .2.00 of 'Orange'"),
    ],
)
def test_terms_that_make_no_offer_are_named(changes, named):
    with pytest.raises(ValueError, match=named):
        appraise(JUICES, replace(WEEK, **changes))


def test_a_neighbour_that_the_forecast_does_not_know_gives_up_the_published_third():
    found = appraise(JUICES, replace(WEEK, forecast={"Orange": Response(80, 1, 2, 1, 3)}))
    assert [row.units for row in found.rows] == pytest.approx([125, 200 - 45 / 3])
