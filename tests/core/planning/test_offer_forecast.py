import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from perish_core.planning.offer_forecast import forecast_offer
from perish_core.pricing.appraisal import appraise
from perish_core.pricing.item import Item
from perish_core.pricing.listing import Listing
from perish_core.pricing.offer import LONGEST_OFFER, OfferPlan
from perish_core.sales import fit_demand, read_frame
from perish_core.sales.demand.prices.usual import LONGEST_OFFER_DAYS

FIRST_DAY = dt.date(2027, 1, 4)
JUICES = Listing(tuple(Item(name, 3.0, 1.8, 280.0, "Juice") for name in ("Apple", "Grape", "Orange")))
PLAN = OfferPlan(("Orange",), FIRST_DAY, FIRST_DAY + dt.timedelta(days=6), cut=0.3)


def juice_sales():
    """A synthetic category. An offer's elasticity is 3, and the others lose 0.3% for each 1% of its cut."""
    random, days = np.random.default_rng(0), pd.date_range(end="2027-01-03", periods=7 * 80)
    cuts = np.zeros((80, 3))
    for week in range(3, 76, 2):
        cuts[week, week % 3] = random.choice([0.15, 0.25, 0.35])
    ratios = 1 - cuts.repeat(7, axis=0)
    units = random.poisson(40 * ratios**-3.3 * ratios.prod(axis=1, keepdims=True) ** 0.3)
    columns = {"date": days.repeat(3), "product": ["Apple", "Grape", "Orange"] * len(days), "category": "Juice"}
    return pd.DataFrame(columns | {"units": units.ravel(), "price": 3 * ratios.ravel()})


@pytest.fixture(scope="module")
def demand():
    return fit_demand(read_frame(juice_sales()))


def appraised(demand, plan):
    return appraise(JUICES, replace(plan, forecast=forecast_offer(demand, FIRST_DAY, JUICES, plan)))


def planned(plan, price):
    rows = [
        (day, name, price, int(plan.advertised))
        for day in pd.date_range(plan.start, plan.end)
        for name in plan.products
    ]
    return pd.DataFrame(rows, columns=["date", "product", "price", "promotion"])


@pytest.mark.parametrize("changes", [{}, {"advertised": True, "cut": 0.1}, {"products": ("Apple", "Orange")}])
def test_it_is_the_demand_models_own_forecast_at_any_depth(demand, changes):
    plan = replace(PLAN, **changes)
    own = demand.forecast(7, planned(plan, 3 * (1 - plan.cut)))
    for row in appraised(demand, plan).rows:
        assert row.units == pytest.approx(own[row.name].mean.sum(), rel=1e-4)


def test_the_true_gain_is_close_and_in_the_range(demand):
    found = appraised(demand, PLAN)
    truth = 280 * (0.3 * 0.7**-3 - 1.2) + 2 * 280 * 1.2 * (0.7**0.3 - 1)
    assert found.gain.min() < truth < found.gain.max()
    assert found.gain[1] == pytest.approx(truth, rel=0.2)


def test_the_range_is_wider_where_past_offers_differed_more(demand):
    rows = juice_sales()
    luck = np.random.default_rng(1).lognormal(0, 0.4, 80).repeat(21)
    erratic = fit_demand(read_frame(rows.assign(units=(rows["units"] * np.where(rows["price"] < 3, luck, 1)).round())))
    steady, wild = (
        np.log(found.units[2] / found.units[0]) for found in (appraised(demand, PLAN), appraised(erratic, PLAN))
    )
    assert steady < 0.4
    assert wild == pytest.approx(2 * 1.28 * 0.4, rel=0.5)


def test_an_offer_that_is_already_planned_is_not_counted_twice(demand):
    again = appraised(demand.planning(planned(PLAN, 2.1)), PLAN)
    assert again.gain == pytest.approx(appraised(demand, PLAN).gain, rel=1e-4)


def test_part_of_a_week_in_a_weekly_file():
    weekly = juice_sales().groupby([pd.Grouper(key="date", freq="W-MON", label="left", closed="left"), "product"])
    demand = fit_demand(read_frame(weekly.agg(units=("units", "sum"), price=("price", "mean")).reset_index()))
    found = appraised(demand, replace(PLAN, end=FIRST_DAY))
    assert found.total("normal_units") == pytest.approx(40, rel=0.15)
    assert 1.5 < found.total("units") / found.total("normal_units") < 3.5


def test_days_and_products_that_the_file_cannot_forecast(demand):
    with pytest.raises(ValueError, match="from 2027-01-04"):
        forecast_offer(demand, FIRST_DAY, JUICES, replace(PLAN, start=dt.date(2027, 1, 1)))
    typed = replace(JUICES, items=(*JUICES.items, Item("Mango", 3.0, 1.0, 10.0, "Juice")))
    assert forecast_offer(demand, FIRST_DAY, typed, replace(PLAN, products=("Mango",))) == {}
    assert LONGEST_OFFER == LONGEST_OFFER_DAYS
