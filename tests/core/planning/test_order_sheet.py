import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest

from perish_core.planning import Count, Event, Facts, Offer, ShopFile, backtest, order_sheet
from perish_core.planning.ordering.alerts import Trouble
from perish_core.planning.shop.writing import shop_workbook
from perish_core.planning.shop_demand import learn
from perish_core.planning.workbench import Workbench, run_here
from perish_core.sales import read_frame
from tests.core.planning.tills import MONDAY, WEEK, day, demand_of, range_of, till, units

BUNS = till()
WEEKLY = BUNS.groupby(pd.Grouper(key="Date", freq="W-MON", label="left", closed="left"))["Units"].sum().reset_index()
KINDS = {
    "daily": BUNS,
    "weekly": WEEKLY.assign(Product="Bun", Price=2),
    "odd price": BUNS.assign(Price=1.9987),
}


def sheet(rows=BUNS, days=7, counts=None, **settings):
    shop = range_of(rows, **settings)
    return order_sheet(shop.history, shop.shop, days, counts=counts, demand=demand_of(shop))


def ordered(rows=BUNS, **settings):
    return units(sheet(rows, **settings).lines[0])


def alert(found, code):
    return next((each for each in found.alerts if each.code is code), None)


def served_by_hand(orders, life, mean=40):
    """One week on 2,000 plain first-in, first-out shelves that start empty."""
    generator, shelves, sold, wanted = np.random.default_rng(1), np.zeros((life, 2000)), 0, 0
    for weekday in range(7):
        shelves[-1] = orders.get(weekday, 0)
        left = generator.poisson(generator.gamma(40, mean * WEEK[weekday] / 40, 2000)).astype(float)
        wanted += left.sum()
        for age in range(life):
            taken = np.minimum(left, shelves[age])
            left, shelves[age], sold = left - taken, shelves[age] - taken, sold + taken.sum()
        shelves = np.roll(shelves, -1, axis=0)
    return sold / wanted


@pytest.mark.slow
def test_a_shop_is_a_table_a_shop_file_or_its_path(tmp_path):
    facts = {"unit_cost": 0.7, "shelf_life": 2, "case_size": 4, "supplier": "Mill"}
    table, shop = pd.DataFrame([{"product": "bun", **facts}]), ShopFile({"Bun": Facts(**facts)})
    (tmp_path / "shop.xlsx").write_bytes(shop_workbook(shop))
    history = read_frame(BUNS)
    for job in (order_sheet, backtest):
        frame = job(history, table).to_frame()
        for same in (shop, tmp_path / "shop.xlsx", str(tmp_path / "shop.xlsx"), Facts(**facts)):
            pd.testing.assert_frame_equal(job(history, same).to_frame(), frame)
    frame = order_sheet(BUNS, table).to_frame()
    assert frame["date"].tolist() == [pd.Timestamp(day(number)) for number in range(1, 8)]
    assert (frame["units"] == 4 * frame["cases"]).all()
    assert frame["cost"].sum() == pytest.approx(0.7 * frame["units"].sum())


def test_what_cannot_be_ordered_has_a_code_and_no_row():
    found = order_sheet(BUNS, None)
    assert (found.not_ordered, found.lines[0].reason.lacks) == ({"Bun": "lacks_facts"}, ("unit_cost", "shelf_life"))
    assert found.to_frame().empty


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"shop": 3}, "shop must be"),
        ({"shop": "nowhere.xlsx"}, "Cannot read the shop file"),
        ({"history": "sales.csv"}, "read_frame"),
        ({"days": 1.5}, "from 1 to 28"),
        ({"first": 3}, "first must be a date"),
        ({"products": ["Bum"]}, "nearest"),
        ({"counts": {"Bun": -1}}, "count must be"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        order_sheet(**{"history": BUNS} | arguments)


@pytest.mark.parametrize("life", [1, 3])
@pytest.mark.parametrize("kind", ["weekly", "odd price"])
def test_a_price_is_the_same_as_a_fact_and_as_an_event_and_todays_changes_nothing(kind, life):
    def both(price):
        as_fact = ordered(KINDS[kind], shelf_life=life, products={"Bun": Facts(price=price)})
        assert ordered(KINDS[kind], shelf_life=life, events=[Event(MONDAY, price=price, product="Bun")]) == as_fact
        return as_fact

    usual = ordered(KINDS[kind], shelf_life=life)
    assert both(2) == usual
    assert sum(both(2.6).values()) < 0.9 * sum(usual.values())


@pytest.mark.parametrize("kind", ["daily", "weekly"])
@pytest.mark.parametrize(
    "plan",
    [
        {"events": [Event(day(3), price=1.5, product="Bun")]},
        {"offers": [Offer("Bun", day(3), day(9), 1.5, None, True)]},
    ],
)
def test_a_lower_price_raises_demand_and_thins_the_margin_from_its_own_day(kind, plan):
    usual, cut = (sheet(KINDS[kind], **each).lines[0].orders for each in ({}, plan))
    assert [order.units for order in cut[:3]] == [order.units for order in usual[:3]]
    assert [order.forecast for order in cut[:3]] == pytest.approx([order.forecast for order in usual[:3]])
    assert all(new.forecast > 1.2 * old.forecast for old, new in zip(usual[3:], cut[3:], strict=True))
    spare = [
        sum(each.units for each in orders[3:]) / sum(each.forecast for each in orders[3:]) for orders in (usual, cut)
    ]
    assert spare[1] < spare[0]


def test_without_prices_in_the_file_a_new_price_is_set_against_the_typed_one():
    rows, dearer = BUNS.drop(columns="Price"), [Event(day(2), price=2.6, product="Bun")]
    assert ordered(rows, price=2, events=dearer) == ordered(events=dearer) != ordered()


def test_a_price_below_cost_is_told_and_only_an_offer_is_stocked_at_it():
    offer = sheet(unit_cost=1.41, offers=[Offer("Bun", day(2), day(3), 1.29)])
    assert alert(offer, Trouble.BELOW_COST)[2:] == ((day(2), day(3)), (1.29, 1.41))
    assert offer.lines[0].orders[2].units > 0.8 * offer.lines[0].orders[2].forecast
    lasting = sheet(unit_cost=1.41, shelf_life=3, events=[Event(day(5), price=1.29, product="Bun")])
    assert alert(lasting, Trouble.BELOW_COST).days == (day(5), day(6))
    assert [units(lasting.lines[0])[each] for each in (5, 6)] == [0, 0]
    funded = sheet(unit_cost=1.41, offers=[Offer("Bun", day(2), day(3), 1.29, funding=0.3)])
    assert not alert(funded, Trouble.BELOW_COST)


@pytest.mark.parametrize("life", [1, 3])
def test_a_standing_order_comes_on_top(life):
    usual = ordered(shelf_life=life)
    assert ordered(shelf_life=life, standing_order=20) == {day: each + 20 for day, each in usual.items()}
    assert ordered(shelf_life=life, standing_order="fri 30") == usual | {4: usual[4] + 30}


def test_a_standing_order_comes_with_the_delivery_before_it_in_whole_cases():
    facts = {"shelf_life": 4, "delivery_days": ("mon", "thu"), "case_size": 12}
    line = sheet(standing_order="tue 10, wed 14, sun 5", counts={"Bun": 900}, **facts).lines[0]
    assert [(order.units % 12, order.standing) for order in line.orders] == [(0, 24), (0, 5)]
    assert line.orders[0].units == 24


def test_a_standing_order_that_cannot_be_met_is_told():
    found = sheet(standing_order="mon 60, wed 5", largest_order=50, events=[Event(day(2), 0)])
    assert alert(found, Trouble.STANDING_ORDER_SHORT)[2:] == ((day(0), day(2)), (15,))


def test_a_product_that_only_a_standing_order_still_takes_is_ordered():
    rows = till([("Bun", 40), ("Tart", 20)])
    rows = rows[(rows["Product"] == "Bun") | (rows["Date"] < "2026-04-01")]
    for life in (1, 3):
        assert set(units(sheet(rows, shelf_life=life, standing_order=6).lines[1]).values()) == {6}


def test_the_largest_order_holds_and_its_cost_is_what_plain_shelves_lose():
    found, free = sheet(largest_order=50, standing_order=10), ordered()
    assert units(found.lines[0]) == {day: min(each + 10, 50) for day, each in free.items()}
    limit, lost, takings = alert(found, Trouble.LARGEST_ORDER).figures
    capped = {day: min(each, 40) for day, each in free.items()}
    assert lost == pytest.approx(280 * (served_by_hand(free, 1) - served_by_hand(capped, 1)), rel=0.15)
    assert (limit, takings) == (50, pytest.approx(2 * lost))
    assert max(ordered(largest_order=50, case_size=12).values()) == 48
    assert not alert(sheet(largest_order=500), Trouble.LARGEST_ORDER)


def test_goods_that_keep_are_made_ahead_of_a_day_that_the_largest_order_cannot_cover():
    assert ordered(shelf_life=4, largest_order=50)[4] > ordered(shelf_life=4)[4]


@pytest.mark.parametrize(("life", "days"), [(1, None), (4, ("mon", "thu"))])
def test_a_service_target_is_met_on_plain_shelves_and_the_share_shown_is_true(life, days):
    for target in (None, 0.98):
        found = sheet(unit_cost=1.6, shelf_life=life, delivery_days=days, service_target=target, counts={"Bun": 0})
        assert found.served == pytest.approx(served_by_hand(units(found.lines[0]), life), abs=0.025)
        assert 0.98 <= found.served < 0.99 if target else found.served < 0.93


def test_a_closed_day_that_drops_a_delivery_is_told_with_the_bare_days():
    found = sheet(shelf_life=4, lead_time=1, delivery_days=("mon", "thu"), events=[Event(day(3), 0)])
    assert alert(found, Trouble.DELIVERY_DROPPED).days == (day(3),)
    assert alert(found, Trouble.NO_STOCK).days == (day(4), day(5), day(6))
    assert found.served < 0.6


def test_days_on_which_next_to_nothing_would_sell_need_no_stock():
    rows = till((("Bun", 40), ("Roast", 3)))
    found = sheet(rows[(rows["Product"] == "Bun") | (rows["Date"].dt.day_of_week == 6)], shelf_life=2, lead_time=1)
    assert alert(found, Trouble.NO_STOCK) is None


def test_the_other_alerts_come_only_when_they_are_due():
    recent = BUNS.assign(Date=pd.date_range(end=dt.date.today(), periods=len(BUNS)))
    assert sheet(recent).alerts == ()
    assert alert(sheet(recent.assign(Date=recent["Date"] - pd.Timedelta(days=30))), Trouble.OLD_SALES).figures == (30,)
    assert alert(sheet(lead_time=2), Trouble.OUT_OF_REACH).days == (MONDAY,)
    week, best = alert(sheet(events=[Event(day(5), 10)]), Trouble.FAR_ABOVE_PAST).figures
    assert week > 2 * best == 2 * BUNS["Units"].rolling(7).sum().max()
    assert alert(sheet(counts={"Bun": 5}), Trouble.COUNT_UNUSED)
    assert alert(sheet(shelf_life=3, lead_time=0, counts={"Bun": Count(5, on_order=9)}), Trouble.ON_ORDER_UNUSED)
    assert alert(sheet(till([("Bun", 0.4)]), service_target=0.95), Trouble.TARGET_LOSES_MONEY)


def test_a_changed_count_or_fact_recomputes_only_what_it_touches():
    names, asked = ["Bun", "Rye", "Tart"], []
    shop = range_of(till([(name, 20) for name in names], weeks=6), shelf_life=2)
    demand = learn(shop)

    def run(function, outdated, task_for, keep):
        asked.extend(outdated)
        return run_here(function, outdated, task_for, keep)

    def lines(counts=None, **bun):
        settings = ShopFile({"Bun": Facts(**bun)}, shop.shop.defaults)
        return order_sheet(shop.history, settings, counts=counts, demand=demand, bench=bench).lines

    bench = Workbench(run)
    first, counted, changed = lines(), lines({"Bun": 3}), lines(case_size=6, price=2.2)
    assert asked == [*names, "Bun"]
    assert [new is old for new, old in zip([*counted, *changed], first * 2, strict=True)] == [False, True, True] * 2
    assert math.gcd(*units(changed[0]).values()) % 6 == 0


def test_goods_that_do_not_pay_in_their_usual_week_are_ordered_for_days_that_do():
    slow = {"rows": till([("Bun", 0.7)]), "shelf_life": 2, "case_size": 12}
    assert not any(ordered(**slow).values())
    assert {day: each for day, each in ordered(**slow, events=[Event(day(4), 40)]).items() if each}.keys() == {4}
    thin = ordered(shelf_life=2, unit_cost=1.97, events=[Event(day(3), price=2.8, product="Bun")])
    sound = ordered(shelf_life=2, unit_cost=1.97, events=[Event(MONDAY, price=2.8, product="Bun")])
    assert sum([*thin.values()][3:]) == pytest.approx(sum([*sound.values()][3:]), rel=0.15)


def test_a_file_and_its_frame_agree_to_the_last_figure():
    rows = BUNS.assign(Price=0.1 + 0.2 + 1.1)
    assert "1.4000000000000001" in rows.to_csv()
    pd.testing.assert_frame_equal(read_frame(rows).totals, range_of(rows).history.totals, check_exact=True)
