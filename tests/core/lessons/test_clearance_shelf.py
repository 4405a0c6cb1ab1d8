import pytest

from perish_core.lessons.clearance_shelf import LESSON
from perish_core.units import count

PLANNED_WASTE, SECOND_SHELF, BELOW_COST, STRONGER_PULL = LESSON.questions


def answer(question):
    return question.answer(question.scenario)


def test_the_main_shelf_alone_wastes_on_purpose():
    model, best = PLANNED_WASTE.scenario.build(), PLANNED_WASTE.scenario.solve()
    sell_out = (0.5 * 500 / 20**1.4) ** 2
    thrifty, fuller = (model.solve_main_only(order_up_to=sell_out * share) for share in (1, 1.01))
    assert best.decision["transfer_age"] == model.shelf_life
    assert thrifty.metrics["units_wasted"] == pytest.approx(0, abs=1e-12)
    assert 0 < fuller.metrics["units_wasted"] < best.metrics["units_wasted"]
    assert thrifty.profit < best.profit
    assert f"only {count(sell_out)} units" in answer(PLANNED_WASTE)


def test_a_clearance_shelf_fills_the_main_one_and_leaves_most_of_the_waste():
    best, alone = SECOND_SHELF.scenario.solve(), PLANNED_WASTE.scenario.solve()
    assert 0.5 < best.metrics["units_wasted"] / alone.metrics["units_wasted"] < 1
    assert best.decision["order_up_to"] > alone.decision["order_up_to"]
    assert "from $787.59 to $1,488.73" in answer(SECOND_SHELF)


def test_the_best_clearance_price_is_below_cost():
    model, best = BELOW_COST.scenario.build(), BELOW_COST.scenario.solve()
    assert best.decision["clearance_price"] < model.unit_cost
    assert model.solve(clearance_price=model.unit_cost).profit < best.profit - 1
    assert "$8.30" in answer(BELOW_COST)


def test_a_stronger_pull_asks_for_a_mountain():
    level = STRONGER_PULL.scenario.solve().decision["order_up_to"]
    assert level > 1e7
    assert f"from 875 units to {count(level)}" in answer(STRONGER_PULL)
