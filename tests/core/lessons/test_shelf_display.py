import pytest

from perish_core.lessons.shelf_display import LESSON
from perish_core.units import count, percent

SELL_OUT, NO_DISPLAY, CLEARANCE, SHELF = LESSON.questions
FLORIST = SELL_OUT.scenario.build()


def answer(question):
    return question.answer(question.scenario)


def test_leaving_stock_unsold_beats_selling_out():
    best, sold_out = FLORIST.solve(), FLORIST.solve(ending_stock=0)
    assert FLORIST.salvage_price < FLORIST.unit_cost / 2
    assert best.decision["ending_stock"] > 1
    assert best.profit > 1.1 * sold_out.profit
    assert f"${best.profit:.2f} per day, against ${sold_out.profit:.2f}" in answer(SELL_OUT)


def test_without_a_display_effect_nothing_is_left():
    assert NO_DISPLAY.scenario.build() == FLORIST.replace(display_effect=0)
    assert NO_DISPLAY.scenario.solve().decision["ending_stock"] == 0
    assert "ending stock is 0," in answer(NO_DISPLAY)


def test_a_better_clearance_price_raises_waste_far_more_than_profit():
    assert CLEARANCE.scenario.build() == FLORIST.replace(salvage_price=3 * FLORIST.salvage_price)
    before, after = FLORIST.solve(), CLEARANCE.scenario.solve()
    more_waste = after.metrics["waste_rate"] / before.metrics["waste_rate"] - 1
    assert 0 < after.profit / before.profit - 1 < more_waste / 5
    assert f"by {percent(more_waste)} per day" in answer(CLEARANCE)


def test_a_huge_shelf_is_left_part_empty():
    model = SHELF.scenario.build()
    best = model.solve()
    assert model == FLORIST.replace(shelf_space=10 * FLORIST.shelf_space)
    assert best.metrics["order_quantity"] < model.shelf_space / 2
    assert best.profit > FLORIST.solve().profit
    assert model.replace(shelf_space=1e6).solve().profit == pytest.approx(best.profit, rel=1e-10)
    assert f"order is {count(best.metrics['order_quantity'])}," in answer(SHELF)
