import numpy as np
import pandas as pd
import pytest

from perish_core.planning import Facts, backtest, order_sheet
from perish_core.planning.replay.rivals import shortfall
from perish_core.planning.replay.scores import comparisons
from perish_ui.exports.backtest_report import BacktestReport
from tests.core.planning.tills import day, range_of, till

TWO = (("Bun", 40), ("Tart", 3))


def replayed(rows, weeks=8, names=None, **facts):
    shop = range_of(rows, **facts)
    return backtest(shop.history, shop.shop, weeks, products=names)


def replay(rows, name="Bun", weeks=8, **facts):
    return replayed(rows, weeks, [name], **facts).replays[0]


def summary(rows, name="Bun", **facts):
    return BacktestReport(replayed(rows, names=[name], **facts)).summaries()[0]


def later_sales(rows, change, since):
    rows, later = rows.copy(), rows["Date"] >= pd.Timestamp(since)
    if change == "tripled":
        rows.loc[later, "Units"] *= 3
    elif change == "stopped":
        rows.loc[later & (rows["Product"] == "Bun"), "Units"] = 0
    else:  # a shop knows its prices and open days ahead, so these change only beyond the last order's reach
        later = rows["Date"] >= pd.Timestamp(since) + pd.Timedelta(days=4)
        rows.loc[later, ["Units", "Price"]] *= 3
        rows = rows[~(later & rows["Date"].dt.day_of_week.isin([0, 1, 2]))]
    return rows


@pytest.mark.parametrize("change", ["tripled", "stopped", "dearer, and closed on three weekdays"])
@pytest.mark.parametrize(
    ("name", "life", "lead"),
    [("Bun", 3, 1), *(pytest.param(*each, marks=pytest.mark.slow) for each in [("Bun", 1, 0), ("Tart", 1, 2)])],
)
def test_later_sales_leave_earlier_orders_unchanged(change, name, life, lead):
    rows, since = till([*TWO, ("Rye", 20)], weeks=12), day(-42)
    before, after = (
        replay(each, name, shelf_life=life, lead_time=lead).orders for each in (rows, later_sales(rows, change, since))
    )
    placed_by_then = [date for date in before if (date - since).days <= lead]
    assert len(placed_by_then) == 15 + lead
    assert [after[date] for date in placed_by_then] == [before[date] for date in placed_by_then]
    assert before != after or (name, change) == ("Tart", "stopped")


def test_the_replays_order_is_the_one_that_the_sheet_would_have_given():
    rows = till()
    then = order_sheet(rows[rows["Date"] < pd.Timestamp(day(-10))], Facts(unit_cost=0.7, shelf_life=1), days=1)
    assert replay(rows, lead_time=1).orders[day(-9)] == then.lines[0].orders[0].units


def test_a_one_day_products_figures_can_be_worked_by_hand():
    rows = till()
    found, sales = summary(rows, case_size=4), rows["Units"].to_numpy()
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
    shop = summary(rows[["Date", "Product", "Units", "Price", *columns]])["rivals"]["shop"]
    assert shop["profit"] == pytest.approx(1.3 * rows["Units"].tail(56).sum() - 0.7 * 10 * 56)
    assert "shop" not in summary(till())["rivals"]


def test_a_shop_that_takes_up_new_weekdays_is_replayed_on_the_days_that_it_traded():
    rows = till(TWO, weeks=12)
    weekdays, is_late = rows["Date"].dt.day_of_week, rows["Date"] >= pd.Timestamp(day(-21))
    rows = rows[(weekdays == 5) | (is_late & weekdays.isin([1, 2]))]
    found = replayed(rows, 4, ["Bun"], shelf_life=2, lead_time=1)
    assert {*found.replays[0].orders} == {date for date in rows["Date"].dt.date if date >= day(-28)}
    assert min(found.to_frame()["fill_rate"]) > 0.85


def test_a_new_product_joins_when_it_has_a_few_days_of_sales_and_the_share_says_so():
    rows = till([("Bun", 40), ("Tart", 40)], noise=False)
    found = replayed(rows[(rows["Product"] == "Bun") | (rows["Date"] >= pd.Timestamp(day(-14)))])
    assert min(found.replays[1].orders) == day(-11)
    assert found.replayed_share == pytest.approx(1 - (32 + 32 + 36) / (10 * 280))
    assert "covers 96% of the takings" in BacktestReport(found).headline


def test_no_verdict_is_given_where_most_of_the_takings_are_too_new():
    rows = till([("Bun", 1), ("Tart", 400)], noise=False)
    found = replayed(rows[(rows["Product"] == "Bun") | (rows["Date"] >= pd.Timestamp(day(-2)))])
    assert found.not_replayed == {"Tart": "too_new"}
    assert BacktestReport(found).headline.startswith("There is too little history")


@pytest.mark.parametrize(("cost", "low", "high"), [(0.1, 0.25, 1), (1.7, -0.4, -0.1)])
def test_the_tuned_rival_takes_the_margin_that_suited_the_weeks_before(cost, low, high):
    rows = till()
    found = replayed(rows, unit_cost=cost)
    assert low <= found.tuned_margin <= high
    assert found.compared["tuned_rule_of_thumb"].rival.profit > found.compared["rule_of_thumb"].rival.profit
    assert replayed(later_sales(rows, "tripled", day(-56)), unit_cost=cost).tuned_margin == found.tuned_margin


def test_recorded_offers_are_known_in_advance_and_a_typed_price_changes_nothing():
    rows = till(weeks=30)
    on_offer = (np.arange(len(rows)) // 7) % 5 == 3
    rows = rows.assign(Price=np.where(on_offer, 1.4, 2), Units=rows["Units"] * (1 + 2 * on_offer))
    found = replay(rows)
    ordered = pd.Series(found.orders.values(), rows.index[-56:]).groupby(on_offer[-56:]).mean()
    assert ordered[True] / ordered[False] == pytest.approx(3, rel=0.2)
    assert replay(rows, products={"Bun": Facts(price=2)}).orders == found.orders


def test_a_weekly_file_is_replayed_without_seeing_the_week_itself():
    weekly = till().groupby(pd.Grouper(key="Date", freq="W-MON", label="left", closed="left"))["Units"].sum()
    rows = weekly.reset_index().assign(Product="Bun", Price=2)
    found, doubled = replay(rows), replay(rows.assign(Units=rows["Units"] * (1 + (rows.index == 19))))
    assert found.ways["perfect_foresight"]["sold"].sum() == weekly.tail(8).sum()
    assert (found.days, found.orders) == (56, doubled.orders)


def test_every_way_keeps_to_the_largest_order_and_the_standing_order():
    found = replay(till(), largest_order=30, standing_order=10)
    assert set(found.orders.values()) == {30}
    assert {found.ways[way]["sold"].max() for way in ("perish", "rule_of_thumb", "last_week")} == {20}


def test_a_short_file_keeps_two_weeks_to_learn_from():
    assert replay(till(weeks=4)).days == 14
    with pytest.raises(ValueError, match="three weeks"):
        replay(till(weeks=2))
    with pytest.raises(ValueError, match="longer periods"):
        replay(till().iloc[::14])


def test_a_rival_does_not_count_on_stock_that_will_expire():
    # Of 25 units, 20 end today. Today takes 10 of those, so 5 are left for the 20 wanted on the next two days.
    assert shortfall(np.array([[10, 10, 10]]), np.array([[0], [20], [20], [25]]), lead_time=1) == [15]
