import numpy as np
import pytest

from perish_core import DailyShelf
from perish_core.models.daily_shelf.three_rules import order_days, order_maps, three_rules
from perish_core.units import Units

CAKES = DailyShelf.preset("cream-cakes")


def test_each_rule_earns_more_than_the_simpler_one():
    comparison, orders, *_ = three_rules(CAKES, CAKES.solve(), Units())
    level, shop, exact = (row[1] for row in comparison.rows)
    assert 1.02 * level < shop == CAKES.best_rule().result.profit
    assert shop == pytest.approx(exact, rel=0.015)
    assert len(orders.rows) == 7


def test_the_exact_order_counts_old_stock_for_less_than_the_single_level_does():
    exact, level = order_maps(CAKES, CAKES.solve(), Units(), "Monday")
    assert exact.cells[1][2] == CAKES.exact_rule().order(0, [exact.y_values[1], exact.x_values[2]], [])
    assert np.array_equal(level.cells, np.transpose(level.cells))
    assert exact.cells[-1][0] > exact.cells[0][-1]
    assert exact.levels == level.levels


def test_a_shop_too_large_gets_two_rules_and_the_reason():
    model = DailyShelf.preset("milk", simulated_days=4000)
    comparison = three_rules(model, model.solve(), Units())[0]
    assert [row[0] for row in comparison.rows] == ["Single level", "Shop rule"]
    assert "too large" in comparison.caption
    assert "too large" in order_maps(model, model.solve(), Units(), "Monday")[0].caption


@pytest.mark.parametrize("changes", [{}, {"lead_time": 0}, {"lead_time": 3, "shelf_life": 2}, {"shelf_life": 1}])
def test_every_order_day_has_something_to_show(changes):
    model = DailyShelf.preset("sandwiches", simulated_days=2000, **changes)
    assert len(order_days(model)) == 3
    assert all(order_maps(model, model.solve(), Units(), day) for day in order_days(model))
