import numpy as np
import pytest

from benchmarks.small_shops import gap, small_shop, true_profit
from perish_core import DailyShelf
from tests.core.models.daily_shelf.test_daily_shelf import extreme_model
from tests.core.simulation.cases import REFERENCE, assert_earns_what_it_says, follow


@pytest.mark.slow
@pytest.mark.parametrize("models", [[model for model, *_ in REFERENCE], [small_shop(seed) for seed in range(200, 220)]])
def test_the_gap_to_the_exact_rule(models):
    gaps = np.array([gap(model) for model in models])
    assert gaps.min() > -1e-4
    assert gaps.mean() <= 0.01
    assert gaps.max() <= 0.03


@pytest.mark.parametrize("case", [2, 11, 21])
def test_the_reported_profit_is_the_true_one_and_near_the_best(case):
    model = REFERENCE[case][0]
    result = model.best_rule().result
    assert result.profit == pytest.approx(true_profit(model), abs=4 * result.metrics["profit_standard_error"])
    assert gap(model) <= 0.03


@pytest.mark.parametrize(
    "changes", [{}, {"distribution": "negative_binomial", "demand_sd": 4, "lead_time": 2, "order_cost": 1}]
)
def test_following_the_rule_earns_its_profit(changes):
    model = DailyShelf.preset("sandwiches", **changes)
    assert_earns_what_it_says(model, model.best_rule())


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"demand_mean": 2000, "demand_sd": 400},
        pytest.param({"demand_mean": 2, "shelf_life": 365}, marks=pytest.mark.slow),
    ],
)
def test_it_is_no_worse_than_the_single_level_at_any_size(changes):
    model = DailyShelf.preset("ready-meals", **changes)
    single = model.solve()
    assert model.best_rule().result.profit > single.profit - 3 * single.metrics["profit_standard_error"]


@pytest.mark.parametrize("limit", [0, 0.03, 0.15])
def test_it_keeps_to_the_limit_on_marked_down_sales(limit):
    model = DailyShelf(
        markdown_elasticity=4, bargain_share=1, unit_cost=1, max_markdown_share=limit, simulated_days=8000
    )
    result = model.best_rule().result
    assert 0.5 * limit <= result.metrics["markdown_share"] <= limit
    assert not result.warnings


def test_it_can_be_kept_from_ordering_for_bargain_hunters():
    model = DailyShelf(
        markdown_elasticity=4, bargain_share=1, unit_cost=1, shelf_life=1, sticker_window=0.25, max_markdown_share=1
    )
    keen, plain, wary = (
        model.replace(**changes).best_rule().result
        for changes in ({}, {"max_markdown": 0}, {"order_for_hunters": False})
    )
    assert wary.decision["usual_orders"] == plain.decision["usual_orders"] < keen.decision["usual_orders"]
    assert wary.metrics["units_wasted"] < 0.6 * plain.metrics["units_wasted"]


def test_no_order_risks_more_than_the_room_unless_a_risk_is_allowed():
    model = DailyShelf(demand_mean=60, demand_sd=12, shelf_life=9, max_markdown=0, shelf_space=100, case_size=2)
    assert max(today["held"] for today in follow(model, model.best_rule(), 1000)) <= 100
    bolder = model.replace(overflow_risk=0.01)
    assert np.mean([today["held"] > 100 for today in follow(bolder, bolder.best_rule(), 1000)]) < 0.02
    assert model.best_rule().result.metrics["units_sold"] <= 50 < 56 < bolder.best_rule().result.metrics["units_sold"]


def test_alike_days_get_the_same_order():
    model = DailyShelf(demand_mean=150, demand_sd=35, shelf_life=1, weekday_factors=(0, 1, 1, 1, 1, 2, 1), lead_time=0)
    closed, *ordinary, saturday, sunday = (model.best_rule().order(day, [0]) for day in range(7))
    assert closed == 0 < sunday < saturday
    assert set(ordinary) == {sunday}


@pytest.mark.parametrize("seed", range(12))
def test_extreme_scales(seed):
    model = extreme_model(seed)
    rule = model.best_rule()
    assert np.isfinite([rule.result.profit, *rule.result.metrics.values()]).all()
    assert rule.result.metrics["markdown_share"] <= model.max_markdown_share
    assert rule.order(0, [0] * model.shelf_life, [0] * max(model.lead_time - 1, 0)) % model.case_size == 0
