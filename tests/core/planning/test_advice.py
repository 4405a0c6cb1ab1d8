import re

import numpy as np
import pytest

from perish_core import Product, advise
from perish_core.planning.advice import clock_time, rule_for, settings_for
from perish_core.planning.advice.tonight import scenario_in, surplus, tonight
from perish_core.simulation.shop_rule.rule import QUARTERS
from perish_core.simulation.week import EVERY_DAY, WEEKDAYS
from tests.core.proof import log_uniform
from tests.core.simulation.cases import follow

# fmt: off
BAGUETTES = Product(
    price=1.2, unit_cost=0.35, daily_sales=180, shelf_life=1, open_days=EVERY_DAY[1:], lead_time=0,
    weekday_factors=(1, 1, 1, 1, 1, 2, 1), markdown=0.5, sticker_hours=2)
SANDWICHES = Product(
    price=3.5, unit_cost=2.1, daily_sales=9, shelf_life=3, case_size=4, delivery_days="mon,wed,fri", lead_time=1)
MINCE = Product(price=5.49, unit_cost=3.9, daily_sales=22, shelf_life=5, markdown=0.3, waste_share=0.06)
MILK = Product(price=1.29, unit_cost=1.02, daily_sales=340, shelf_life=9, shelf_space=600)
BOUQUETS = Product(price=25, unit_cost=11, daily_sales=6, shelf_life=6, delivery_days="tue,fri")
# fmt: on


def usual_orders(advice):
    return {WEEKDAYS[day.arrives][:3]: day.usual for day in advice.instructions.order_days}


def test_the_baker_bakes_about_a_days_sales_and_stickers_only_a_surplus():
    advice = advise(BAGUETTES)
    bakes = usual_orders(advice)
    assert "Mon" not in bakes
    assert 154 < bakes["Tue"] < 185
    assert 308 < bakes["Sat"] < 360
    assert advice.instructions.headline == f"Make {bakes['Tue']} a day, and {bakes['Sat']} for Saturday."
    assert advice.instructions.sticker_sentence.startswith("At 6 pm")
    assert advice.rule.markdown(1, [20]) == 0 < advice.rule.markdown(1, [70])
    assert bakes == usual_orders(advise(BAGUETTES.replace(bargain_share=0)))
    assert advice.gain is advice.today is None


@pytest.mark.parametrize(("product", "days"), [(SANDWICHES, ["Mon", "Wed", "Fri"]), (BOUQUETS, ["Tue", "Fri"])])
def test_a_weeks_orders_add_up_to_about_a_weeks_sales(product, days):
    orders = usual_orders(advise(product))
    assert list(orders) == days
    assert sum(orders.values()) == pytest.approx(7 * product.daily_sales, rel=0.12)


@pytest.mark.parametrize("lead_time", [None, 1])
def test_a_small_dairy_cabinet_still_sells_the_days_milk(lead_time):
    advice = advise(MILK.replace(lead_time=lead_time))
    assert advice.rule.result.metrics["units_sold"] > 330
    assert advice.instructions.sticker_sentence == "No routine sticker."
    assert np.mean([today["held"] > 600 for today in follow(advice.model, advice.rule, 400)]) <= 0.005 * bool(lead_time)


def test_only_stock_that_outlasts_the_wait_changes_an_order():
    sunday, tuesday, _ = advise(SANDWICHES).instructions.order_days
    rule = advise(SANDWICHES).rule
    assert not sunday.correction
    assert rule.order(6, [40, 0, 0]) == sunday.usual
    assert rule.order(1, [0, 40, 0]) < tuesday.usual


@pytest.mark.parametrize("product", [MINCE, MILK.replace(shelf_space=None), Product(daily_sales=40, shelf_life=4)])
def test_a_heap_that_expires_tonight_does_not_cancel_tomorrows_order(product):
    heap = [round(4 * product.daily_sales)] + [0] * (product.shelf_life - 1)
    assert advise(product).rule.order(1, heap) > 0.8 * product.daily_sales


def test_too_little_room_is_pointed_out():
    assert "With room for 300 you can sell only about 2" in advise(MILK.replace(shelf_space=300)).warnings[0]


def test_an_order_level_describes_today_too():
    advice = advise(Product(order_level=90, lead_time=0))
    assert advice.today.sold == pytest.approx(7 * 60)
    assert 0.005 < advice.assumptions["waste_share"] == pytest.approx(advice.today.wasted / advice.today.bought)


@pytest.mark.parametrize("product", [MINCE, BOUQUETS, BOUQUETS.replace(service_target=0.99)])
def test_every_entry_gives_one_rule(product):
    assert rule_for(product).settings == settings_for(product)[1] == advise(product).rule.settings


def test_a_case_that_lasts_for_days_is_not_called_a_days_order():
    advice = advise(Product(daily_sales=2, case_size=24, shelf_life=60))
    assert advice.instructions.headline == "Order one case of 24 about every 12 days, by the count."


def test_a_gap_between_deliveries_says_which_days_it_became():
    assert "Monday and Thursday" in advise(Product(delivery_gap=3.5, shelf_life=5)).warnings[-1]


def test_packs_that_do_not_sell_with_a_sticker_get_none():
    assert advise(BAGUETTES.replace(sold_of_ten=5)).instructions.sticker_sentence == "No routine sticker."


def test_closing_time_meets_the_same_shoppers_and_agrees_on_a_clear_surplus():
    advice = advise(BAGUETTES)
    closing = tonight(advice, weekday=1, stock=80)
    assert closing.sales_per_hour * closing.hours_left == pytest.approx(180 * 6 / 7 / 6, rel=1e-3)
    assert closing.solve().decision["markdown"] == pytest.approx(advice.rule.markdown(1, [80]), abs=0.051)
    assert scenario_in(advice, "daily_shelf").build() == advice.model


def test_without_a_routine_sticker_closing_time_starts_at_the_count_that_we_name():
    advice = advise(BAGUETTES.replace(markdown=0, waste_share=0.1))
    found = surplus(advice)
    assert not advice.rule.settings.stickers
    below, at = (found.model.replace(stock=found.sticker_from - less).solve() for less in (1, 0))
    assert below.decision["markdown"] == 0 < at.decision["markdown"]


SANDWICH = Product(
    price=3.95, unit_cost=1.8, daily_sales=20, shelf_life=2, case_size=4, waste_share=0.08, markdown=0.5,
    reduced_share=0.15, open_days="mon,tue,wed,thu,fri,sat", elasticity=1.05,
)  # fmt: skip


def test_the_example_of_a_routine_sticker_is_one_that_closing_time_gives_too():
    advice = advise(SANDWICH)
    found = surplus(advice)
    assert found.markdown in [step.markdown for step in advice.rule.settings.stickers]
    assert found.model.solve().decision["markdown"] == found.markdown


def test_a_delivery_day_without_an_order_is_named_and_so_are_usual_orders_that_overstate_the_week():
    advice = advise(SANDWICH.replace(case_size=12))
    told = advice.instructions
    assert told.how_to_correct.startswith("Order nothing for Saturday.")
    assert sum(day.usual for day in told.order_days) > 1.07 * advice.plan.bought
    assert told.headline.endswith("The count will often make it less.")


def test_the_shops_own_stickers_hold_in_the_rule_and_at_closing_time():
    advice = advise(BAGUETTES.replace(shop_stickers=(33, 60)))
    assert set() < {step.markdown for step in advice.rule.settings.stickers} <= {0.33, 0.6}
    assert scenario_in(advice, "closing_time").build().stickers == (0.33, 0.6)


def test_an_unreliable_sensitivity_gives_way_to_the_published_one():
    advice = advise(BAGUETTES.replace(elasticity=5, elasticity_reliable=False))
    assert advice.rule.markdown(1, [70]) > 0
    assert advice.assumptions["elasticity"] == pytest.approx(1.05)


def test_the_stickers_break_even_needs_no_belief_about_bargain_hunters():
    found = surplus(advise(BAGUETTES.replace(disposal_cost=0, sticker_cost=0, shop_stickers=(50,))))
    assert (found.markdown, found.must_sell) == (0.5, 52)  # 25.7 would sell at the full price


def test_clock_times():
    assert [clock_time(hour) for hour in (17, 14.5, 12, -1, 0.25)] == ["5 pm", "2:30 pm", "noon", "11 pm", "12:15 am"]


def on_paper(day, count, case):
    """The order that staff would read off the sheet, for a count that they have already weighed by date."""
    text = day.correction.replace(",", "")
    most = int(found[1]) if (found := re.search(r"ever over (\d+)", text)) else np.inf
    if found := re.match(r"Expect (\d+)", text):
        return min(max(day.usual + int(found[1]) - count, 0), most)
    if text.startswith("Less"):
        return max(day.usual - max(count - int("0" + re.sub(r"\D", "", text)), 0), 0)
    bands = [
        [int(low), int(high or low), int(size)] for low, high, size in re.findall(r"(\d+)–?(\d*) left: (\d+)", text)
    ]
    if count < bands[0][0]:
        return min(bands[0][2] + case * -((count - bands[0][0]) // case), most)
    if count > bands[-1][1]:
        return 0 if text.endswith("none") else max(bands[-1][2] + case * ((bands[-1][1] - count) // case), 0)
    return next(size for low, high, size in bands if low <= count <= high)


def room_on_paper(advice, weekday, counts):
    """The largest order that the sheet's sentence on room allows, worked out a day at a time."""
    supply, text = advice.rule.shop.supply, advice.instructions.how_to_correct.replace(",", "")
    if not (room := re.search(r"room for (\d+)", text)):
        return np.inf
    sure = dict.fromkeys(advice.product.open_days, int((re.search(r"only (\d+) a day", text) or "00")[1]))
    sure |= {day.lower(): int(units) for day, units in re.findall(r"([A-Z]\w\w) (\d+)", text[room.end() :])}
    packs = list(counts)
    for wait in range(supply.lead_time):
        selling = sure.get(EVERY_DAY[(weekday + wait) % 7], 0)
        for place in range(supply.shelf_life):
            sold = min(selling, packs[place])
            packs[place], selling = packs[place] - sold, selling - sold
        packs = packs[1:]
    return max(int(room[1]) - sum(packs), 0) // supply.case_size * supply.case_size


def assert_paper_agrees(advice):
    rule, supply = advice.rule, advice.rule.shop.supply
    for day in advice.instructions.order_days:
        earlier = (day.weekday - day.counted_on) % 7
        for ahead, quarters in (pair for pair in day.by_date if pair[0] >= earlier):
            for count in np.unique(np.linspace(0, 2 * rule.settings.days[day.weekday].level, 150).astype(int)).tolist():
                counts = [count * (place == ahead - earlier) for place in range(supply.cycle)]
                weighed = -(-count * quarters // QUARTERS)
                read = on_paper(day, weighed, supply.case_size) if day.correction else day.usual
                on_page = rule.order(day.weekday, counts[: supply.shelf_life], counts[supply.shelf_life : -1])
                assert on_page == min(read, room_on_paper(advice, day.weekday, counts)), (day, count)


@pytest.mark.parametrize("shop", ["dairy", "grocer", "butcher", "florist"])
def test_paper_and_page_agree_at_every_count(shop):
    assert_paper_agrees(advise(Product.preset(shop)))


def test_a_butchers_orders_follow_the_trade_rather_than_zigzag():
    orders = list(usual_orders(advise(Product.preset("butcher", daily_sales=22, shelf_life=5, markdown=0.3))).values())
    assert max(orders[:3]) < min(orders[-2:])


def varied_product(seed):
    rng = np.random.default_rng(seed)
    price, sales, life = (
        log_uniform(rng, 0.5, 40),
        log_uniform(rng, 2, 2000),
        int(rng.choice([1, 1, 2, 3, 4, 6, 9, 21])),
    )
    open_days = [day for day in EVERY_DAY if day not in rng.choice(EVERY_DAY, rng.integers(3))]
    return Product(
        price=price,
        unit_cost=price * rng.uniform(0.25, 0.75),
        daily_sales=sales,
        shelf_life=life,
        case_size=int(min(rng.choice([1, 1, 4, 6, 12]), sales * life)),
        open_days=open_days,
        delivery_days=None if life == 1 else open_days[:: rng.integers(1, min(life, 4))],
        lead_time=int(rng.integers(4)),
        orders_at_closing=bool(rng.integers(2)),
        weekday_factors=rng.choice([1, 1, 1.3, 2], 7) if rng.random() < 0.5 else None,
        waste_share=rng.uniform(0.02, 0.2) if rng.random() < 0.3 else None,
        markdown=rng.choice([0, 0, 0.3, 0.5]),
    )


@pytest.mark.parametrize("seed", [5, 17, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (6, 7, 11, 19, 22))])
def test_paper_and_page_agree_where_room_is_short(seed):
    product = varied_product(seed)
    room = product.daily_sales * 7 / len(product.deliveries) * (1.1 + seed % 3 * 0.35)
    assert_paper_agrees(advise(product.replace(shelf_space=max(round(room), product.case_size))))


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 30))])
def test_varied_products_get_advice_that_a_shop_can_follow(seed):
    product = varied_product(seed)
    advice = advise(product)
    told, rule, life, case = advice.instructions, advice.rule, product.shelf_life, product.case_size
    on_order = [0] * max(product.lead_time - 1, 0)
    assert [day for day in range(7) if rule.order(day, [0] * life, on_order)] == sorted(
        day.weekday for day in told.order_days
    )
    for day in told.order_days:
        assert EVERY_DAY[day.arrives] in set(product.open_days) & set(product.delivery_days or EVERY_DAY)
        assert EVERY_DAY[day.counted_on] in product.open_days
        assert day.usual % case == 0 < day.usual
    assert_paper_agrees(advice)
    assert (told.sticker_sentence == "No routine sticker.") == (rule.report.stickers_per_week == 0)
    assert rule.result.metrics["order_quantity"] < advice.model.demand_mean + advice.model.demand_sd
    assert rule.result.profit > 0
    if advice.today:
        assert advice.gain.likely > -0.01 * advice.today.takings
