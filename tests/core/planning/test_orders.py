import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from perish_core.planning.closing import closing_time, trading_hours
from perish_core.planning.events import Event
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.basis import order_basis
from perish_core.planning.ordering.counting import Count, fitted_correction
from perish_core.planning.ordering.daily_forecast import day_after
from perish_core.planning.ordering.orders import order_line
from perish_core.planning.ordering.sheet import check_days, first_order_day
from perish_core.planning.product_plan import product_of
from perish_core.planning.reasons import Reason, Why
from perish_core.sales import forecast_product
from perish_core.simulation.shelf import StockCount
from perish_core.simulation.shop_rule.rule import Ordering
from tests.core.planning.tills import MONDAY, day, job_of, range_of, till, units


def basis(rows=None, name="Bun", **settings):
    return order_basis(job_of(range_of(till() if rows is None else rows, **settings), name))


@pytest.fixture(scope="module")
def keeper():
    return basis(shelf_life=4, lead_time=1)


def test_a_one_day_product_gets_the_forecasts_newsvendor_quantile():
    sales = range_of(till()).history.product("Bun")
    wanted = forecast_product(sales, 7).quantile((2 - 0.7) / (2 + 0.014))
    assert list(units(order_line(basis(), MONDAY, 7)).values()) == wanted.round().tolist()


@pytest.mark.parametrize(("cost", "saturday"), [(0.1, 100), (1.2, 50)])
def test_the_margin_decides_which_way_a_case_is_rounded(cost, saturday):
    assert units(order_line(basis(case_size=50, unit_cost=cost), MONDAY, 7))[5] == saturday  # it sells 64


def test_in_its_usual_week_the_dated_rule_is_the_shop_rule(keeper):
    rule = keeper.terms.rule
    means = np.resize(rule.shop.trade.daily_means, len(keeper.terms.forecast.mean))
    usual = keeper.terms.forecast._replace(mean=means, variance=means * rule.shop.trade.dispersion)
    for weekday in range(7):
        for stock in ([0, 0, 0, 0], [5, 10, 10, 30], [20, 30, 40, 50]):
            count = StockCount(stock, (), 4, 1)
            assert rule.order(usual, weekday, count) == rule.settings.order(rule.shop, weekday, count)


def test_a_week_orders_about_a_weeks_demand_and_does_not_start_from_an_empty_shelf(keeper):
    line = order_line(keeper, MONDAY, 7)
    assert sum(units(line).values()) == pytest.approx(7 * 40, rel=0.12)
    assert line.expected > 32, "Monday's own demand, and some to spare"
    assert units(order_line(keeper, day(3), 1)) == {4: units(line)[4]}, "a day's sheet agrees with the week's"


def test_a_count_corrects_the_order_and_old_stock_counts_for_less(keeper):
    def first(count):
        return order_line(keeper, MONDAY, 1, count).orders[0].units

    expected = order_line(keeper, MONDAY, 1).expected
    assert first(Count(expected)) == pytest.approx(first(None), abs=2)
    assert first(Count(0)) > first(None) > first(Count(expected + 15)) > first(Count(500)) == 0
    assert first(Count(150, last_day=140)) > 25, "tomorrow's shoppers cannot have what ends today"
    assert first(Count(150, last_day=0)) == 0


@pytest.mark.parametrize("lead", [1, 3])
def test_goods_on_their_way_count(lead):
    slow = basis(shelf_life=6, lead_time=lead)
    few, many = (order_line(slow, MONDAY, 1, Count(60, on_order=coming)).orders[0].units for coming in (0, 400))
    assert few > many == 0


@pytest.mark.parametrize("life", [1, 3])
def test_an_event_reaches_the_order_and_a_closed_day_gets_none(life):
    bun = basis(shelf_life=life)
    usual = units(order_line(bun, MONDAY, 7))
    saturdays_level = bun.terms.rule.settings.days[5].level or usual[5]
    events = [Event(day(5), 1.5), Event(day(2), 0), Event(day(1), 3, product="Another")]
    changed = units(order_line(basis(shelf_life=life, events=events), MONDAY, 7))
    assert changed[5] - usual[5] == pytest.approx(0.5 * saturdays_level, rel=0.15)
    assert 2 not in changed
    assert changed[0] == usual[0]


def test_a_delivery_before_a_closed_delivery_day_lasts_longer():
    facts = {"shelf_life": 7, "delivery_days": ("mon", "thu")}
    usual = units(order_line(basis(**facts), MONDAY, 7))
    before_holiday = units(order_line(basis(**facts, events=[Event(day(3), 0)]), MONDAY, 7))
    assert (list(usual), list(before_holiday)) == ([0, 3], [0])
    assert before_holiday[0] - usual[0] == pytest.approx(40 * (1.1 + 1.6 + 0.8), rel=0.3)


def test_an_order_due_on_a_closed_day_is_placed_on_the_last_open_one():
    bun = basis(till(closed=[6]), lead_time=1)
    (order,) = order_line(bun, day(5), 1).orders
    assert (order.placed, order.arrives) == (day(5), day(7))
    assert first_order_day([basis(till(closed=[0]))]) == day(1)


@pytest.mark.parametrize(("lead", "closed"), [(0, [3]), (1, [3]), (1, [3, 4]), (2, [0, 5]), (3, [1, 2, 3])])
def test_each_order_is_on_exactly_one_days_sheet(lead, closed):
    bun = basis(till(closed=[6]), shelf_life=3, lead_time=lead, events=[Event(day(each), 0) for each in closed])
    one_by_one = [order for first in range(9) for order in order_line(bun, day(first), 1).orders]
    assert one_by_one == list(order_line(bun, MONDAY, 9).orders)
    assert len({order.arrives for order in one_by_one}) == len(one_by_one) >= 4


def test_a_product_that_is_off_sale_for_a_day_is_still_ordered_on_that_day():
    bun = basis(lead_time=1, events=[Event(day(2), 0, product="Bun")])
    assert [order.arrives for order in order_line(bun, day(2)).orders] == [day(3)]


def test_a_delivery_that_a_closed_day_puts_off_comes_on_the_next_possible_day():
    slow = {"rows": till([("Bun", 3)]), "shelf_life": 5, "case_size": 12}
    terms = basis(**slow).terms
    only_tuesday = terms.rule.settings._replace(days=(Ordering(), Ordering(18, 12), *[Ordering()] * 5))
    bun = basis(**slow, events=[Event(day(1), 0)])
    bun = replace(bun, terms=replace(bun.terms, rule=replace(terms.rule, settings=only_tuesday)))
    assert {day: each for day, each in units(order_line(bun, MONDAY, 7)).items() if each} == {2: 12}


def test_weekly_and_undated_sales_are_shared_among_the_days():
    weekly = till(noise=False).groupby(pd.Grouper(key="Date", freq="W-MON", label="left", closed="left"))["Units"].sum()
    rows = weekly.reset_index().assign(Product="Bun", Price=2)
    assert day_after(range_of(rows).history) == MONDAY
    assert units(order_line(basis(rows), MONDAY, 7)) == pytest.approx(dict.fromkeys(range(7), 41), abs=3)
    undated = basis(rows.drop(columns="Date"), period_days=7)
    assert order_line(undated, undated.terms.forecast.first).orders[0].units == pytest.approx(40, abs=3)


def test_what_is_not_ordered_says_why():
    rows = till([("Bun", 40), ("Tart", 20)])
    stopped = rows[(rows["Product"] == "Bun") | (rows["Date"] < "2026-04-01")]
    assert basis(stopped, "Tart").reason == Reason(Why.STOPPED, last_sold=dt.date(2026, 3, 31))
    assert basis(products={"bun": Facts(leave_out=True)}).reason.code is Why.LEFT_OUT
    assert order_line(basis(unit_cost=2.5), MONDAY, 7).reason.code is Why.BELOW_COST
    assert basis(shelf_life=None).reason == Reason(Why.LACKS_FACTS, ("shelf_life",))


@pytest.mark.parametrize(("first", "days"), [(-1, 1), (28, 1), (22, 7), (0, 0)])
def test_days_beyond_the_forecast_are_refused(first, days):
    with pytest.raises(ValueError, match="sheet"):
        check_days(MONDAY, day(first), days)


@pytest.mark.parametrize(("hours", "expected"), [((8, 9, 9, 9, 10, 11), (8, 12)), ((22, 23, 23, 23, 0, 1), (22, 2))])
def test_the_tills_hours_reach_closing_time(hours, expected):
    times = [f"2026-03-{date:02} {hour:02}:30" for date in range(2, 30) for hour in hours]
    shop = range_of(pd.DataFrame({"Date": times, "Product": "Bun", "Units": 2, "Price": 2}))
    assert trading_hours(shop.history) == expected
    model = closing_time(product_of(job_of(shop)), shop.history.product("Bun"), shop.history)
    assert model.hourly_shares == (16.7, 50, 16.7, 16.7)
    assert model.sales_per_hour == pytest.approx(3, rel=0.05)
    assert trading_hours(range_of(till()).history) is None


def test_a_count_that_could_hardly_move_the_order_is_not_asked_for():
    counts = np.array([0, 40, 80, 120, 160])
    assert fitted_correction(counts, np.array([50, 50, 50, 48, 48]), 80, 50, 1) is None
    assert fitted_correction(counts, np.array([50, 50, 50, 10, 0]), 80, 50, 1) == (50, 80, 1, 0)
