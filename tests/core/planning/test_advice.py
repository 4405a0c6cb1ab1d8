import re

import numpy as np
import pytest

from perish_core import DailyShelf, Product
from perish_core.planning.advice import advise, clock_time
from perish_core.planning.exploring import differs_from_closing_time, scenario_in, sticker_break_even, tonight
from perish_core.planning.price import break_even, price_curve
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
    assert advice.weekly_gain is None


@pytest.mark.parametrize(("product", "days"), [(SANDWICHES, ["Mon", "Wed", "Fri"]), (BOUQUETS, ["Tue", "Fri"])])
def test_a_weeks_orders_add_up_to_about_a_weeks_sales(product, days):
    orders = usual_orders(advise(product))
    assert list(orders) == days
    assert sum(orders.values()) == pytest.approx(7 * product.daily_sales, rel=0.12)


@pytest.mark.parametrize("lead_time", [None, 1])
def test_a_small_dairy_cabinet_still_sells_the_days_milk(lead_time):
    advice = advise(MILK.replace(lead_time=lead_time))
    assert advice.rule.result.metrics["units_sold"] > 330
    assert advice.instructions.sticker_sentence == "Use no stickers."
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


@pytest.mark.parametrize(
    "product",
    [MINCE, BAGUETTES.replace(waste_share=0.08), SANDWICHES.replace(waste_share=0.1), MILK.replace(waste_share=0)],
)
def test_today_repeats_the_sales_and_waste_that_were_reported(product):
    advice = advise(product)
    assert advice.per_open_day(advice.today.metrics["units_sold"]) == pytest.approx(product.daily_sales, rel=0.015)
    assert advice.today.metrics["waste_share"] == pytest.approx(product.waste_share, abs=0.005)
    assert (advice.today.metrics["markdown_share"] > 0) == bool(product.markdown)
    assert advice.rule.result.profit > 0.99 * advice.today.profit
    assert advice.model == DailyShelf.from_product(product)


def test_demand_is_a_little_above_the_sales_of_a_shop_that_sells_out():
    assert 1.03 < advise(BAGUETTES.replace(markdown=0, waste_share=0.04)).model.demand_mean / (180 * 6 / 7) < 1.2


def test_an_order_level_describes_today_too():
    advice = advise(Product(order_level=70))
    assert advice.model.lead_time == 0
    assert advice.today.metrics["units_sold"] == pytest.approx(60, rel=0.015)


@pytest.mark.parametrize(
    ("product", "reason"),
    [
        (Product(order_level=60, lead_time=1), "would sell about 30"),
        (MILK.replace(waste_share=0.2), "cannot waste 20%"),
        (SANDWICHES.replace(shelf_life=1, waste_share=0.01), "no way of ordering"),
    ],
)
def test_no_gain_is_shown_against_a_today_that_the_shelf_cannot_repeat(product, reason):
    advice = advise(product)
    assert advice.weekly_gain is None
    assert reason in " ".join(advice.warnings)


def test_a_gap_between_deliveries_says_which_days_it_became():
    assert "Monday and Thursday" in advise(Product(delivery_gap=3.5, shelf_life=5)).warnings[-1]


def test_packs_that_do_not_sell_with_a_sticker_get_none():
    assert advise(BAGUETTES.replace(sold_of_ten=5)).instructions.sticker_sentence == "Use no stickers."


def test_closing_time_meets_the_same_shoppers_and_agrees_on_a_clear_surplus():
    advice = advise(BAGUETTES)
    closing = tonight(advice, weekday=1, stock=80)
    assert closing.sales_per_hour * closing.hours_left == pytest.approx(180 * 6 / 7 / 6, rel=1e-3)
    assert closing.solve().decision["markdown"] == pytest.approx(advice.rule.markdown(1, [80]), abs=0.051)
    assert not differs_from_closing_time(advise(MILK.replace(elasticity_reliable=False)))
    assert scenario_in(advice, "daily_shelf").build().best_rule() is advice.rule


def test_the_stickers_break_even_needs_no_belief_about_bargain_hunters():
    product = BAGUETTES.replace(disposal_cost=0, sticker_cost=0, elasticity_reliable=False)
    markdown, stock, needed = sticker_break_even(advise(product))
    assert (markdown, stock, needed) == (0.5, 52, 52)  # 25.7 would sell at the full price


def test_price_is_a_what_if_around_the_advice():
    assert break_even(MILK, 0.1) == pytest.approx(-0.129 / 0.399)
    assert break_even(MILK, -0.25) is None
    advice = advise(Product(shelf_life=1, lead_time=0, elasticity=3, elasticity_low=2.5, elasticity_high=3.5))
    curve = price_curve(advice)
    assert curve.prices == pytest.approx([2.56, 2.88, 3.2, 3.52, 3.84])
    assert curve.likely[2] == curve.if_sensitive[2] == pytest.approx(7 * advice.rule.result.profit)
    assert curve.if_sensitive[3] < curve.likely[3] < curve.if_insensitive[3]
    assert curve.likely[3] / curve.likely[2] == pytest.approx(0.7 * 2.42 / 2.1, rel=0.04)
    assert curve.direction_to_test == -1


def test_clock_times():
    assert [clock_time(hour) for hour in (17, 14.5, 12, -1, 0.25)] == ["5 pm", "2:30 pm", "noon", "11 pm", "12:15 am"]


def named_orders(day):
    text = day.correction.replace(",", "")
    for lowest, highest, size in re.findall(r"(\d+)(?:–(\d+))? left: (\d+)", text):
        yield from ((int(count), int(size)) for count in (lowest, highest or lowest))
    for count in re.findall(r"(?:Expect|any over) (\d+)", text):
        yield from ((int(count) + extra, day.usual - extra) for extra in (0, 1))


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


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 60))])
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
        # Each count that the table names gives the order that it names.
        ahead, weight = max(day.by_date, default=(0, 0))
        for count, size in named_orders(day) if weight == 4 else []:
            counts = [0] * (life + len(on_order))
            counts[ahead - (day.weekday - day.counted_on) % 7] = count
            assert rule.order(day.weekday, counts[:life], counts[life:]) == size
    assert (told.sticker_sentence == "Use no stickers.") == (rule.report.stickers_per_week == 0)
    assert rule.result.metrics["order_quantity"] < advice.model.demand_mean + advice.model.demand_sd
    assert rule.result.profit > 0
    if advice.today:
        assert rule.result.profit > advice.today.profit - 0.01 * rule.result.breakdown["revenue"]
