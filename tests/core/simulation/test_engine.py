import numpy as np
import pytest

from perish_core import DailyShelf
from perish_core.simulation.accounts import diary_of
from perish_core.simulation.base_stock import BaseStock, BaseStockPolicy
from perish_core.simulation.demand import recorded_shoppers
from perish_core.simulation.engine import Opening, Simulation
from perish_core.simulation.shop import Costs, Shop, Supply, Trade

SHOP = Shop(Supply(shelf_life=3, lead_time=1, delivery_days=(5,)), Trade(4), Costs(price=5, unit_cost=2, order_cost=1))
FRIDAY = Opening(weekday=4, stock=(3, 2), on_order=(4,))


def test_a_day_can_be_taken_step_by_step_from_a_given_stock():
    shops = Simulation(SHOP.supply, recorded_shoppers(SHOP.trade, [2, 20]), opening=FRIDAY)
    shops.open()
    assert shops.shelf.by_days_left().ravel().tolist() == [3, 2, 4]
    shops.place_order(6)
    shops.serve_early()
    shops.serve_late()
    assert shops.close().wasted.item() == 1
    shops.open()
    shops.place_order(99)  # nothing is delivered on a Sunday
    assert (shops.weekday, shops.shelf.by_days_left().ravel().tolist()) == (5, [2, 4, 6])
    shops.serve_early()
    assert shops.serve_late().lost.item() == 8
    assert shops.close().ordered.item() == 0


def test_a_diary_records_each_day_from_a_given_stock():
    policy = BaseStockPolicy(SHOP, [BaseStock(15)], ease_in=False)
    diary = diary_of(SHOP, policy, recorded_shoppers(SHOP.trade, [2, 5]), opening=FRIDAY)
    flows = diary.flows
    # 4 and then 6 arrive, 7 sell and 1 expires, so the 5 in stock become 7.
    by_day = [each.ravel().tolist() for each in (diary.delivered, flows.sold, flows.wasted, flows.kept)]
    assert by_day == [[4, 6], [2, 5], [1, 0], [6, 7]]


def test_recorded_demand_is_met_as_recorded_whatever_the_kinds_of_shopper():
    demand = np.arange(28).reshape(14, 2)
    shoppers = recorded_shoppers(Trade(4, fresh_share=0.5, sticker_window=0.25), demand)
    assert (shoppers.regulars == demand).all()
    assert all(kind.any() for kind in shoppers[:4])


def test_the_single_level_keeps_to_delivery_days_room_and_the_cost_of_a_delivery():
    model = DailyShelf.preset("sandwiches", order_cost=2, shelf_space=16, simulated_days=5000)
    result = model.solve()
    assert [level > 0 for level in model.weekday_levels(20)] == [day in (1, 3, 6) for day in range(7)]
    assert -2 * 3 / 7 <= result.breakdown["deliveries"] < -0.7
    assert model.evaluate(order_up_to=1000).metrics["order_quantity"] <= 16 * 3 / 7


def test_one_day_goods_get_a_sticker_only_late_in_the_day():
    model = DailyShelf(shelf_life=1, lead_time=0, bargain_share=1, simulated_days=5000)
    assert model.decision_range("markdown_days") == (0, 0)
    late = model.replace(sticker_window=0.25, sticker_cost=0.1)
    marked, plain = late.evaluate(order_up_to=14, markdown=0.3), late.evaluate(order_up_to=14)
    assert 0 < marked.metrics["markdown_share"] < 0.3
    assert marked.metrics["units_wasted"] < plain.metrics["units_wasted"]
    stickered = marked.metrics["markdown_share"] * marked.metrics["units_sold"] + marked.metrics["units_wasted"]
    assert marked.breakdown["stickers"] == pytest.approx(-0.1 * stickered)


def test_demand_answers_to_the_price():
    model = DailyShelf(distribution="poisson", price=6, usual_price=5, price_elasticity=1.25, simulated_days=2000)
    fixed = model.replace(usual_price=None, demand_mean=0.75 * model.demand_mean)
    assert model.evaluate(order_up_to=20).profit == pytest.approx(fixed.evaluate(order_up_to=20).profit)
    dear = model.replace(price=20)
    assert dear.solve().profit == dear.best_rule().result.profit == 0
    assert "Nobody buys" in dear.solve().warnings[0]


def test_impossible_weeks():
    with pytest.raises(ValueError, match="delivery_days"):
        DailyShelf(delivery_days=())
    model = DailyShelf(delivery_days=("thu", "mon"), simulated_days=2000)
    assert model.delivery_days == ("mon", "thu")
    assert all(
        "No delivery lasts until Sunday" in each.warnings[0] for each in (model.solve(), model.best_rule().result)
    )
