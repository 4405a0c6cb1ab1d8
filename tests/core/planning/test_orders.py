import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest

from perish_core.planning.closing import closing_time, trading_hours
from perish_core.planning.events import Event
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.basis import order_basis
from perish_core.planning.ordering.orders import Count, day_after, first_order_day, order_line
from perish_core.planning.product_plan import describe
from perish_core.sales import forecast_product
from perish_core.sales.sample import sample_file
from perish_core.simulation.shelf import StockCount
from tests.core.planning.tills import MONDAY, day, range_of, till


def basis(rows=None, name="Bun", **settings):
    return order_basis(range_of(till() if rows is None else rows, **settings).job(name))


def units(line):
    return {(order.arrives - MONDAY).days: order.units for order in line.orders}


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
    rule = keeper.rule
    means = np.resize(rule.shop.trade.daily_means, 63)
    usual = keeper.daily_forecast._replace(mean=means, variance=means * rule.shop.trade.dispersion)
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


def test_goods_on_their_way_count():
    slow = basis(shelf_life=6, lead_time=3)
    few, many = (order_line(slow, MONDAY, 1, Count(60, on_order=coming)).orders[0].units for coming in (0, 400))
    assert few > many == 0


@pytest.mark.parametrize("life", [1, 3])
def test_an_event_reaches_the_order_and_a_closed_day_gets_none(life):
    bun = basis(shelf_life=life)
    usual = units(order_line(bun, MONDAY, 7))
    saturdays_level = bun.rule.settings.days[5].level or usual[5]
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


def test_a_new_price_moves_the_order_where_the_sales_show_how():
    rows = pd.read_csv(io.BytesIO(sample_file())).assign(**{"Shelf life (days)": 1})
    first, name = dt.date(2026, 7, 6), "Strawberry tart"
    usual, dearer = (
        [order.units for order in order_line(basis(rows, name, events=events), first, 7).orders]
        for events in ([], [Event(dt.date(2026, 7, 9), price=6, product=name)])
    )
    assert sum(dearer[3:]) < 0.6 * sum(usual[3:])
    assert "new price changes nothing" in basis(events=[Event(day(1), price=3, product="Bun")]).note


def test_weekly_and_undated_sales_are_shared_among_the_days():
    weekly = till(noise=False).groupby(pd.Grouper(key="Date", freq="W-MON", label="left", closed="left"))["Units"].sum()
    rows = weekly.reset_index().assign(Product="Bun", Price=2)
    assert day_after(range_of(rows).history) == MONDAY
    assert units(order_line(basis(rows), MONDAY, 7)) == pytest.approx(dict.fromkeys(range(7), 41), abs=3)
    undated = basis(rows.drop(columns="Date"), period_days=7)
    assert order_line(undated, undated.daily_forecast.first).orders[0].units == pytest.approx(40, abs=3)


def test_what_is_not_ordered_says_why():
    rows = till([("Bun", 40), ("Tart", 20)])
    stopped = rows[(rows["Product"] == "Bun") | (rows["Date"] < "2026-04-01")]
    assert "last sold on 31 Mar" in basis(stopped, "Tart").note
    assert "leave it out" in basis(products={"bun": Facts(leave_out=True)}).note
    assert "no sale makes money" in basis(unit_cost=2.5).note
    assert basis(shelf_life=None).lacks == ("shelf_life",)


@pytest.mark.parametrize(("first", "days"), [(-1, 1), (28, 1), (22, 7), (0, 0)])
def test_days_beyond_the_forecast_are_refused(keeper, first, days):
    with pytest.raises(ValueError, match="sheet"):
        order_line(keeper, day(first), days)


@pytest.mark.parametrize(("hours", "expected"), [((8, 9, 9, 9, 10, 11), (8, 12)), ((22, 23, 23, 23, 0, 1), (22, 2))])
def test_the_tills_hours_reach_closing_time(hours, expected):
    times = [f"2026-03-{date:02} {hour:02}:30" for date in range(2, 30) for hour in hours]
    shop = range_of(pd.DataFrame({"Date": times, "Product": "Bun", "Units": 2, "Price": 2}))
    assert trading_hours(shop.history) == expected
    model = closing_time(describe(shop.job("Bun"))[2], shop.history.product("Bun"), shop.history)
    assert model.hourly_shares == (16.7, 50, 16.7, 16.7)
    assert model.sales_per_hour == pytest.approx(3, rel=0.05)
    assert trading_hours(range_of(till()).history) is None
