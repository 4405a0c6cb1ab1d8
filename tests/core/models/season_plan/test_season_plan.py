import numpy as np
import pytest

from perish_core.analysis.batches import solve_each
from perish_core.analysis.surface import surface
from perish_core.models.season_plan import SeasonPlan
from perish_core.models.season_plan.story import STORY
from perish_core.units import Units
from tests.core.models.season_plan.season_cases import grid_plans, integrated, random_model, random_plan
from tests.core.proof import assert_sound, assert_unbeaten, money_scale, slider_ends

PEAKED = {"order_cost": 600, "trend": "peak", "impatience": 2, "peak_time": 2.5, "peak_width": 0.8}
# fmt: off
REFERENCE = {
    "example 1": ("paper-1", {}, 76032.35307, 604.9459,
                  (0.002147533, 0.2254007, 0.477123, 0.7658391, 1.104674, 1.515477, 2.039082, 2.767902),
                  (0.2230033, 0.4744085, 0.7627087, 1.100972, 1.510941, 2.033201, 2.759452, 4)),
    "example 2": ("paper-2", {}, 16769.81053, 430.0463,
                  (0.2620544, 1.125381, 1.94448, 2.727192, 3.479212), (0.8798986, 1.712115, 2.505575, 3.266628, 4)),
    "all wait": ("paper-2", {"spoilage_rate": 0, "impatience": 0}, 17279.53354, 426.7067,
                 (0.3829782, 1.447157, 2.447003, 3.395653), (1.092431, 2.113721, 3.079436, 4)),
    "peaked": ("paper-1", PEAKED, 146182.239, 605.4364,
               (0.3507673, 1.122193, 1.593763, 1.96522, 2.296642, 2.61934, 2.961335, 3.369721),
               (1.081903, 1.570112, 1.946835, 2.280324, 2.60347, 2.944474, 3.34941, 4)),
}
HARD = {
    "the quiet end is given up": ({"trend": "exponential", "trend_rate": -0.08, "patience_curve": "exponential",
                                   "impatience": 3, "spoilage_rate": 0.4, "order_cost": 100}, {}),
    "the quiet start is given up": ({"peak_time": 42, "patience_curve": "exponential", "impatience": 3,
                                     "spoilage_rate": 0.4, "backlog_cost": 20}, {}),
    "the last delivery ends the season": (
        {"horizon": 1, "peak_time": 0.364, "peak_width": 0.207, "patience_curve": "exponential", "impatience": 11.3,
         "spoilage_rate": 19.2, "unit_cost": 2.97, "holding_cost": 2, "backlog_cost": 210, "lost_sale_cost": 0.1},
        {"price": 6.165, "deliveries": 12}),
    "only a dearer price makes the peak worth serving": (
        {"horizon": 1, "peak_time": 0.821, "peak_width": 0.0035, "patience_curve": "exponential", "impatience": 257,
         "spoilage_rate": 224, "unit_cost": 1.63, "holding_cost": 15, "backlog_cost": 360, "lost_sale_cost": 0,
         "price_curve": "isoelastic", "elasticity": 3.1, "max_price": 3.85, "order_cost": 0},
        {"stockout_times": (0.8, 1)}),
    "a narrow peak and a dead tail": ({"peak_width": 0.4, "peak_time": 5, "impatience": 0}, {"deliveries": 6}),
    "a narrow peak and one delivery": ({"peak_width": 0.2, "holding_cost": 3}, {"deliveries": 1}),
    "below cost, dear waiting": ({"patience_curve": "exponential", "backlog_cost": 5}, {"price": 1, "deliveries": 3}),
    "below cost, free keeping": ({"holding_cost": 0, "spoilage_rate": 0}, {"price": 0.5, "stockout_times": (9, 42)}),
}
# fmt: on
FLAT = {"trend": "exponential", "trend_rate": 0}


def assert_beats_the_grid(model, held):
    best = model.solve(**held)
    assert_sound(model, best)
    assert all(best.decision[name] == value for name, value in held.items())
    prices = [best.decision["price"]]
    if "price" not in held:
        others = [*prices[0] * np.array([0.7, 1.4]), *(model.unit_cost or 1) * np.array([1.3, 2, 4])]
        prices += np.clip(others, *model.decision_range("price")).tolist()
    rival = max(model.evaluate(**plan).profit for plan in grid_plans(model, prices, held))
    assert rival <= best.profit + 1e-8 * money_scale(best)
    return best


@pytest.mark.parametrize(
    ("preset", "changes", "profit", "price", "arrivals", "ends"), REFERENCE.values(), ids=REFERENCE
)
def test_reference_optima(preset, changes, profit, price, arrivals, ends):
    best = SeasonPlan.preset(preset, **changes).solve()
    assert best.profit == pytest.approx(profit, rel=1e-8)
    assert best.decision["price"] == pytest.approx(price, rel=1e-6)
    assert best.decision["deliveries"] == len(arrivals)
    assert best.decision["delivery_times"] == pytest.approx(arrivals, rel=1e-4)
    assert best.decision["stockout_times"] == pytest.approx(ends, rel=1e-4)


@pytest.mark.parametrize("seed", range(40))
def test_the_objective_agrees_with_adaptive_quadrature(seed):
    model = random_model(seed)
    plan = random_plan(model, seed)
    result, (profit, bought, sold) = model.evaluate(**plan), integrated(model, **plan)
    assert result.metrics["order_quantity"] == pytest.approx(bought, rel=1e-8)
    assert result.metrics["units_sold"] == pytest.approx(sold, rel=1e-8)
    assert result.metrics["units_wasted"] == pytest.approx(bought - sold, abs=1e-8 * bought)
    assert result.profit == pytest.approx(profit, abs=1e-7 * money_scale(result))


@pytest.mark.parametrize("seed", range(80))
def test_no_calendar_on_a_grid_beats_solve(seed):
    assert_beats_the_grid(random_model(seed), {})


@pytest.mark.parametrize("model", slider_ends(SeasonPlan(max_deliveries=25)))
def test_no_calendar_beats_solve_at_slider_ends(model):
    assert_beats_the_grid(model, {})


@pytest.mark.parametrize(
    "names",
    ["price", "deliveries", "price deliveries", "delivery_times", "stockout_times", "price delivery_times",
     "price stockout_times", "delivery_times stockout_times"],
)  # fmt: skip
@pytest.mark.parametrize("seed", range(10))
def test_no_calendar_beats_solve_with_decisions_held(seed, names):
    model = random_model(seed)
    plan = random_plan(model, seed)
    assert_beats_the_grid(model, {name: plan[name] for name in names.split()})


@pytest.mark.parametrize(("changes", "held"), HARD.values(), ids=HARD)
def test_no_calendar_beats_solve_where_there_are_several_hills(changes, held):
    assert_beats_the_grid(SeasonPlan(max_deliveries=20, **changes), held)


@pytest.mark.parametrize("preset", SeasonPlan.presets)
def test_neither_sampling_nor_evolution_beats_solve(preset):
    assert not assert_unbeaten(SeasonPlan.preset(preset, max_deliveries=12)).warnings


@pytest.mark.parametrize("preset", SeasonPlan.presets)
@pytest.mark.parametrize(("money", "time"), [(1400, 1), (1, 1 / 365), (0.01, 24)])
def test_other_units_change_no_decision(preset, money, time):
    model = SeasonPlan.preset(preset)
    factors = dict.fromkeys(("unit_cost", "order_cost", "lost_sale_cost", "min_price", "max_price"), money)
    factors |= dict.fromkeys(("horizon", "peak_time", "peak_width"), time)
    factors |= dict.fromkeys(("trend_rate", "impatience", "spoilage_rate"), 1 / time)
    factors |= dict.fromkeys(("holding_cost", "backlog_cost"), money / time)
    factors["market_size"] = (money**model.elasticity if model.price_curve == "isoelastic" else 1) / time
    factors["price_slope"] = 1 / time / money
    converted = model.replace(**{name: model.values[name] * k for name, k in factors.items() if model.values[name]})
    before, after = model.solve(), converted.solve()
    assert after.profit == pytest.approx(before.profit * money, rel=1e-10)
    assert after.decision["price"] == pytest.approx(before.decision["price"] * money, rel=1e-8)
    for name in ("delivery_times", "stockout_times"):
        assert after.decision[name] == pytest.approx(np.array(before.decision[name]) * time, rel=1e-6)


@pytest.mark.parametrize("cycles", [1, 10, 365, 1000])
def test_with_no_spoilage_and_everyone_waiting_it_is_the_order_quantity_with_backorders(cycles):
    quantity = np.sqrt(2 * 8 * 1300 * (0.225 + 5) / (0.225 * 5))
    costs = {"order_cost": 8, "holding_cost": 0.225, "backlog_cost": 5, "spoilage_rate": 0, "impatience": 0}
    model = SeasonPlan(horizon=cycles * quantity / 1300, market_size=1400, max_deliveries=1000, **costs, **FLAT)
    best = model.solve(price=5)
    assert best.decision["deliveries"] == cycles
    assert best.metrics["mean_order"] == pytest.approx(310.81, abs=0.005)
    assert (5 - model.unit_cost) * 1300 - best.profit / model.horizon == pytest.approx(66.92, abs=0.005)
    assert best.metrics["units_backlogged"] / best.metrics["units_sold"] == pytest.approx(0.225 / 5.225)


def test_a_long_calendar_beats_its_neighbours():
    model = SeasonPlan(order_cost=0.02, max_deliveries=1000)
    best = model.solve()
    count = best.decision["deliveries"]
    assert 365 < count < 1000
    assert all(model.solve(deliveries=other).profit < best.profit for other in (count - 1, count + 1, 365, 1000))


def test_a_batch_gives_the_same_optima_as_single_solves():
    changes = [{"horizon": 20}, {"peak_width": 0.5}, {"spoilage_rate": 2}, {"unit_cost": 9}, {"impatience": 1e6}, {}]
    models = [SeasonPlan(patience_curve="exponential", **change) for change in changes]
    for model, batched in zip(models, solve_each(models, {}), strict=True):
        assert batched.profit == pytest.approx(model.solve().profit, rel=1e-10)


@pytest.mark.parametrize(("order_cost", "tolerance"), [(45, 1e-10), (0.02, 1e-5)])
def test_the_surface_has_the_best_times_at_every_point(order_cost, tolerance):
    model = SeasonPlan(order_cost=order_cost, max_deliveries=1000)
    drawn = surface(model, model.solve(), STORY.axes, 41)
    for row, column in [(0, 0), (2, 7), (5, 19), (-1, 33)]:
        exact = model.evaluate(price=drawn.x[column], deliveries=drawn.y[row])
        assert drawn.profit[row, column] == pytest.approx(exact.profit, abs=tolerance * exact.breakdown["revenue"])


def test_profits_takes_a_calendar_and_marks_what_is_not_allowed():
    model = SeasonPlan()
    times = {"delivery_times": (1, 20), "stockout_times": (18, 42)}
    assert model.profits(price=[4, 5], **times) == pytest.approx(
        [model.evaluate(price=p, **times).profit for p in (4, 5)]
    )
    assert np.isnan(model.profits(price=[-1, 8, 4, 4, 4, np.nan], deliveries=[2, 2, 0, 2.5, 366, 2])).all()


@pytest.mark.parametrize("seed", range(15))
def test_no_even_calendar_beats_the_evenly_spaced_plan(seed):
    model = random_model(seed)
    even = model.solve_evenly_spaced()
    count, ceiling = even.decision["deliveries"], even.profit + 1e-8 * money_scale(even)
    assert np.diff(even.decision["delivery_times"]) == pytest.approx(model.horizon / count)
    assert even.profit <= model.solve().profit + 1e-8 * money_scale(even)
    for rival in {1, max(count - 1, 1), count, min(count + 1, model.max_deliveries)}:
        ends = np.linspace(0, model.horizon, rival + 1)[1:]
        for stocked in np.array([0, 0.03, 0.3, 0.6, 0.9, 0.999]) * model.horizon / rival:
            assert model.solve(delivery_times=ends - stocked, stockout_times=ends).profit <= ceiling


def test_more_even_deliveries_can_do_harm_even_when_free():
    dear = {"patience_curve": "exponential", "impatience": 1, "backlog_cost": 40, "holding_cost": 10}
    model = SeasonPlan(order_cost=0, max_deliveries=12, **dear, **FLAT)
    by_count = [model.solve_evenly_spaced(price=3, deliveries=count).profit for count in range(1, 13)]
    assert model.solve_evenly_spaced(price=3).profit == pytest.approx(max(by_count))
    assert max(by_count) > by_count[-1]


def test_with_flat_demand_even_spacing_is_the_best():
    model = SeasonPlan(**FLAT)
    assert model.solve_evenly_spaced().profit == pytest.approx(model.solve().profit, rel=1e-10)
    held = model.solve_evenly_spaced(price=4, deliveries=3)
    assert held.profit == pytest.approx(model.evaluate(price=4, deliveries=3).profit, rel=1e-10)


@pytest.mark.parametrize("preset", SeasonPlan.presets)
def test_curvature_agrees_with_finite_differences(preset):
    model = SeasonPlan.preset(preset)
    times = np.array([0.1, 0.3, 0.45, 0.6, 0.7, 1]) * model.horizon
    price, steps = model.solve().decision["price"], 1e-4 * model.horizon * np.eye(6)[:5]

    def at(moved):
        return model.evaluate(price=price, delivery_times=moved[::2], stockout_times=moved[1::2])

    def second(one, other):
        return sum(a * b * at(times + a * one + b * other).profit for a in (1, -1) for b in (1, -1)) / (4 * one @ one)

    expected = np.linalg.eigvalsh([[second(one, other) for other in steps] for one in steps])
    assert model.times_curvature(at(times)) == pytest.approx(expected, rel=1e-4)
    assert (model.times_curvature(model.solve()) < 0).all()


def test_far_below_cost_everything_comes_at_the_last_moment():
    model = SeasonPlan()
    result = model.evaluate(price=0.5, deliveries=3)
    assert result.decision["delivery_times"] == result.decision["stockout_times"] == (42, 42, 42)
    assert any("better lost" in warning for warning in result.warnings)
    assert len(model.times_curvature(result)) == 0


def test_free_deliveries_run_to_the_limit_with_a_warning():
    best = SeasonPlan(order_cost=0).solve()
    assert best.decision["deliveries"] == 365
    assert "Deliveries are free" in best.warnings[0]


def test_a_product_that_cannot_pay_is_a_result_with_warnings():
    best = SeasonPlan(unit_cost=50).solve()
    assert best.profit == -SeasonPlan().order_cost
    assert any("orders nothing" in warning for warning in best.warnings)


@pytest.mark.parametrize(
    ("changes", "held", "cause"),
    [
        ({"price_curve": "isoelastic", "elasticity": 1}, {}, "max_price"),
        ({"price_curve": "isoelastic", "unit_cost": 0, "holding_cost": 0}, {}, "min_price"),
        ({"price_curve": "isoelastic"}, {"price": 0}, "above 0"),
        ({"trend": "linear", "trend_rate": -0.1}, {}, "trend_rate"),
        ({"trend": "exponential", "trend_rate": 10}, {}, "trend_rate"),
        ({"peak_time": 900}, {}, "peak_time"),
        ({"peak_width": 1e-3}, {}, "peak_width"),
        ({"spoilage_rate": 1000}, {}, "spoilage_rate"),
        ({"max_deliveries": 1001}, {}, "max_deliveries"),
        ({}, {"deliveries": 366}, "deliveries"),
        ({}, {"delivery_times": ()}, "one entry"),
        ({}, {"deliveries": 3, "delivery_times": (1, 2)}, "one entry"),
        ({}, {"delivery_times": (1, 2), "stockout_times": (42,)}, "one entry"),
        ({}, {"delivery_times": (1, 20), "stockout_times": (21, 42)}, "before"),
        ({}, {"delivery_times": (1, 43)}, "within the season"),
        ({}, {"stockout_times": (20, 41)}, "end of the season"),
    ],
)
def test_impossible_input_is_refused_by_name(changes, held, cause):
    with pytest.raises(ValueError, match=cause):
        SeasonPlan(**changes).solve(**held)


@pytest.mark.parametrize(
    ("changes", "held"),
    [({}, {}), ({}, {"deliveries": 1}), ({}, {"price": 0}), ({"unit_cost": 50}, {}), ({"order_cost": 0}, {})],
)
def test_the_story_matches_the_books(changes, held):
    model = SeasonPlan(**changes)
    result = model.solve(**held)
    stock, backlog = STORY.stock(model, result, Units()).series
    calendar, by_count = STORY.details(model, result, Units())
    _, _, orders, filled, _, wasted, lost = np.array(calendar.rows).T
    totals = [result.metrics[name] for name in ("order_quantity", "units_backlogged", "units_wasted", "units_lost")]
    assert [column.sum() for column in (orders, filled, wasted, lost)] == pytest.approx(totals)
    assert stock.y.max() == pytest.approx((orders - filled).max())
    assert backlog.y.min() == pytest.approx(-filled.max())
    assert model.holding_cost * np.trapezoid(stock.y, stock.x) == pytest.approx(-result.breakdown["storage"], rel=0.01)
    assert by_count.series[0].y.max() >= result.profit - 1e-9 * money_scale(result)
    assert STORY.advice(model, result, Units()).startswith("Sell at" if orders.any() else "Order nothing")
