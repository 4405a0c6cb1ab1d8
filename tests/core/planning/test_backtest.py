import numpy as np
import pandas as pd
import pytest

from perish_core.planning.ordering.basis import order_basis
from perish_core.planning.ordering.orders import order_line
from perish_core.planning.replay.jobs import ReplayJobs, first_replayed_day
from perish_core.planning.replay.replay import replay_product
from perish_core.planning.replay.rivals import shortfall
from perish_core.planning.replay.scores import comparisons, summary
from tests.core.planning.tills import day, range_of, till

TWO = (("Bun", 40), ("Tart", 3))


def replay(rows, name="Bun", weeks=8, **facts):
    shop = range_of(rows, **facts)
    return replay_product(ReplayJobs(shop, first_replayed_day(shop.history, weeks))(name))


def later_sales(rows, change, since):
    rows, later = rows.copy(), rows["Date"] >= pd.Timestamp(since)
    if change == "tripled and dearer":
        rows.loc[later, ["Units", "Price"]] *= 3
    elif change == "stopped":
        rows.loc[later & (rows["Product"] == "Bun"), "Units"] = 0
    elif change == "all zero":
        rows.loc[later, "Units"] = 0
    elif change == "weighed":
        rows["Units"] = rows["Units"] + 0.37 * later
    elif change == "closed on three weekdays":
        rows = rows[~(later & rows["Date"].dt.day_of_week.isin([0, 1, 2]))]
    return rows


@pytest.mark.parametrize("change", ["tripled and dearer", "stopped", "all zero", "weighed", "closed on three weekdays"])
@pytest.mark.parametrize(("name", "life", "lead"), [("Bun", 1, 0), ("Tart", 1, 2), ("Bun", 3, 1)])
def test_later_sales_leave_earlier_orders_unchanged(change, name, life, lead):
    rows, since = till(TWO, weeks=12), day(-42)
    before, after = (
        replay(each, name, shelf_life=life, lead_time=lead).orders for each in (rows, later_sales(rows, change, since))
    )
    placed_by_then = [date for date in before if (date - since).days <= lead]
    assert len(placed_by_then) == 15 + lead
    assert [after[date] for date in placed_by_then] == [before[date] for date in placed_by_then]
    assert before != after or (name, change) == ("Tart", "stopped")


def test_the_replays_order_is_the_one_that_the_sheet_would_have_given():
    rows = till()
    then = order_basis(range_of(rows[rows["Date"] < pd.Timestamp(day(-10))], lead_time=1).job("Bun"))
    assert replay(rows, lead_time=1).orders[day(-9)] == order_line(then, day(-10)).orders[0].units


def test_a_one_day_products_figures_can_be_worked_by_hand():
    rows = till()
    found, sales = summary(replay(rows, case_size=4)), rows["Units"].to_numpy()
    demand = sales[-56:]
    last_four = np.mean([sales[-56 - 7 * weeks : -7 * weeks] for weeks in range(1, 5)], axis=0)
    orders = {
        "rule_of_thumb": 4 * np.floor(1.1 * last_four / 4 + 0.5),
        "last_week": 4 * np.floor(sales[-63:-7] / 4 + 0.5),
        "perfect_foresight": demand,
        None: np.array(list(found["orders"].values())),
    }
    assert (found["days"], set(orders[None] % 4)) == (56, {0})
    for way, ordered in orders.items():
        sold, figures = np.minimum(ordered, demand), found["rivals"].get(way, found)
        assert figures["profit"] == pytest.approx(2 * sold.sum() - 0.7 * ordered.sum())
        assert figures["waste_share"] == pytest.approx(1 - sold.sum() / ordered.sum())
        assert figures["fill_rate"] == pytest.approx(sold.sum() / demand.sum())
        assert figures["empty_days"] == (ordered < demand).sum()


def test_lives_cases_and_delivery_days_are_kept_and_foresight_is_a_ceiling():
    found = replay(till(), shelf_life=5, lead_time=1, case_size=6, delivery_days=("tue", "fri"))
    assert {date.weekday() for date in found.orders} == {1, 4}
    assert {units % 6 for units in found.orders.values()} == {0}
    compared = comparisons([found])
    best = compared["perfect_foresight"]
    assert (best.rival.waste_share, best.rival.fill_rate) == (0, 1)
    assert best.rival.profit > best.own.profit > 0.9 * best.rival.profit
    low, high = compared["last_week"].interval
    assert low < compared["last_week"].gain < high


@pytest.mark.parametrize("columns", [["Delivered"], ["Delivered", "Wasted"]])
def test_what_the_shop_really_did_comes_from_its_deliveries(columns):
    rows = till().assign(Wasted=10, Delivered=lambda rows: rows["Units"] + 10)
    shop = summary(replay(rows[["Date", "Product", "Units", "Price", *columns]]))["rivals"]["shop"]
    assert shop["profit"] == pytest.approx(1.3 * rows["Units"].tail(56).sum() - 0.7 * 10 * 56)
    assert "shop" not in summary(replay(till()))["rivals"]


def test_a_day_on_which_the_shop_was_shut_costs_nobody_anything():
    rows = till(TWO)
    found = replay(rows[rows["Date"] != pd.Timestamp(day(-12))])
    assert found.days == 55
    assert found.orders[day(-12)] > 0, "nothing told the forecast"
    assert not any(way.loc[pd.Timestamp(day(-12))].any() for way in found.ways.values())


def test_a_product_that_began_during_the_replay_is_passed_over():
    rows = till(TWO)
    found = summary(replay(rows[(rows["Product"] == "Bun") | (rows["Date"] > "2026-05-01")], "Tart"))
    assert (found["days"], found["profit"], found["orders"]) == (0, None, {})
    assert "too few days" in found["note"]


def test_a_short_file_keeps_two_weeks_to_learn_from():
    assert replay(till(weeks=4)).days == 14
    with pytest.raises(ValueError, match="three weeks"):
        replay(till(weeks=2))
    with pytest.raises(ValueError, match="longer periods"):
        replay(till().iloc[::7])


def test_a_rival_does_not_count_on_stock_that_will_expire():
    # Of 25 units, 20 end today. Today takes 10 of those, so 5 are left for the 20 wanted on the next two days.
    assert shortfall(np.array([10, 10, 10]), np.array([0, 20, 20, 25]), lead_time=1) == 15
