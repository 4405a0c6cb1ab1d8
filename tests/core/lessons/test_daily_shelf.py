import re

import pytest

from perish_core.lessons.daily_shelf import EXACT_RULE_LESSON, LESSON
from perish_core.models.daily_shelf.story import STORY
from perish_core.units import count, percent

DIGGING, STICKER, FULL_SHELVES, NO_LIMIT = LESSON.questions
OLD_STOCK, OLD_AND_DIGGING, DELIVERY_DAY = EXACT_RULE_LESSON.questions


def answer(question):
    return question.answer(question.scenario)


def test_orderly_shoppers_mean_a_higher_level_and_less_waste():
    model = DIGGING.scenario.build()
    digging, orderly = model.solve(), model.replace(fresh_share=0).solve()
    assert model.fresh_share > 0.5
    assert orderly.decision["order_up_to"] > digging.decision["order_up_to"]
    assert orderly.metrics["waste_share"] < digging.metrics["waste_share"]
    assert orderly.profit > digging.profit
    assert answer(DIGGING).startswith("Higher: on a Friday, ")


def test_a_sticker_means_ordering_more_and_wasting_less():
    best, never = STICKER.scenario.solve(), STICKER.scenario.build().solve_without_markdown()
    assert best.decision["markdown_days"] == 1
    assert best.decision["order_up_to"] > never.decision["order_up_to"]
    assert best.metrics["order_quantity"] > never.metrics["order_quantity"]
    assert best.metrics["units_wasted"] < never.metrics["units_wasted"]
    assert best.metrics["fill_rate"] > never.metrics["fill_rate"]


@pytest.mark.parametrize(
    ("question", "pattern"),
    [(DIGGING, r"instead of (\d+)"), (STICKER, r"rises from \d+ to (\d+)"), (FULL_SHELVES, r"go from (\d+)")],
)
def test_a_quoted_level_is_on_the_linked_page(question, pattern):
    scenario, level = question.scenario, re.search(pattern, answer(question))[1]
    assert f" {level} on Fri" in STORY.advice(scenario.build(), scenario.solve(), scenario.units)


def test_the_last_few_shoppers_are_dear():
    model = FULL_SHELVES.scenario.build()
    best, full = model.solve(), model.evaluate(order_up_to=model.level_for_service(0.99))
    assert best.metrics["fill_rate"] < 0.95
    assert full.metrics["waste_share"] > 2 * best.metrics["waste_share"]
    assert 0 < full.profit < 0.8 * best.profit
    assert f"{percent(1 - full.profit / best.profit)} of the profit goes" in answer(FULL_SHELVES)


def test_without_a_limit_the_sticker_is_a_price_cut():
    model = NO_LIMIT.scenario.build()
    free, limited = model.solve(), model.replace(max_markdown_share=0.25).solve()
    assert free.metrics["markdown_share"] > 0.8
    assert free.metrics["order_quantity"] > 3 * model.demand_mean > 2 * limited.metrics["order_quantity"]
    assert limited.decision["markdown"] > 0
    assert f"It buys {count(free.metrics['order_quantity'])} units a day" in answer(NO_LIMIT)


def test_old_stock_counts_for_less_than_fresh_but_for_something():
    model = OLD_STOCK.scenario.build()
    rule = model.exact_rule()
    old, fresh = rule.order(0, (8, 0)), rule.order(0, (0, 8))
    assert (model.shelf_life, model.lead_time, model.fresh_share) == (2, 1, 0)
    assert old > fresh
    assert rule.order(0, (4, 4)) < rule.order(0, (0, 4))
    assert f"orders {old} if they are old and {fresh} if they are fresh" in answer(OLD_STOCK)


def test_old_stock_counts_for_nothing_when_everybody_digs():
    model = OLD_AND_DIGGING.scenario.build()
    digging, orderly = model.exact_rule(), model.replace(fresh_share=0).exact_rule()
    assert all(digging.order(0, (old, new)) == digging.order(0, (0, new)) for old in range(7) for new in range(7))
    assert orderly.order(0, (4, 4)) < orderly.order(0, (0, 4))
    assert f"from {orderly.order(0, (0, 4))} to {orderly.order(0, (4, 4))}" in answer(OLD_AND_DIGGING)


def test_a_delivery_day_brings_more_profit_with_less_waste():
    model = DELIVERY_DAY.scenario.build()
    three, four = (model.replace(delivery_days=days).exact_rule().result for days in ("mon,wed,fri", "mon,wed,fri,sat"))
    assert model.delivery_days == ("mon", "wed", "fri")
    assert four.profit > three.profit
    assert four.metrics["waste_share"] < three.metrics["waste_share"]
    assert four.metrics["fill_rate"] > three.metrics["fill_rate"]
    before, after = (round(7 * each.profit, 2) for each in (three, four))
    assert answer(DELIVERY_DAY).startswith(f"Up to ${after - before:.2f} a week")
    assert f"from ${before:.2f} to ${after:.2f}" in answer(DELIVERY_DAY)
