from itertools import combinations, product

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from perish_core.analysis.batches import solve_each
from perish_core.analysis.surface import surface
from perish_core.models.shelf_display import ShelfDisplay
from perish_core.models.shelf_display.story import STORY
from perish_core.units import Units
from tests.core.proof import assert_sound, assert_unbeaten, log_uniform, money_scale, slider_ends

EXACT = {"holding_rule": "exact"}
REFERENCE = {
    "example 1": ({}, 10785.58524, (29.20956, 4.526531, 0.02035696)),
    "exact holding": (EXACT, 10790.64716, (29.20906, 4.514295, 0.02035805)),
    "large shelf": (EXACT | {"shelf_space": 300}, 14444.56236, (28.44073, 18.48479, 0.02731038)),
    "no display effect": (EXACT | {"display_effect": 0}, 2748.272036, (30.02014, 0, 0.01781652)),
}


def random_model(seed):
    rng = np.random.default_rng(seed)
    ceiling, life, space = log_uniform(rng, 0.1, 1e5), log_uniform(rng, 1e-3, 1e3), log_uniform(rng, 0.1, 1e5)

    def sometimes(value, otherwise=0.0, share=0.85):
        return value if rng.random() < share else otherwise

    display = sometimes(sometimes(rng.uniform(0, 0.95), 1 - log_uniform(rng, 1e-4, 0.1), 0.9), share=0.9)
    turnover = log_uniform(rng, 0.1, 1e4)  # shelves that free, fresh stock would sell in a shelf life
    size = turnover * space ** (1 - display) / life
    cost = sometimes(ceiling * rng.uniform(0, 1.05), share=0.95)
    return ShelfDisplay(
        market_size=size,
        price_slope=np.clip(size / ceiling, 1e-9, 1e12),
        display_effect=display,
        freshness_effect=sometimes(log_uniform(rng, 0.01, 50)),
        shelf_life=life,
        shelf_space=space,
        unit_cost=cost,
        salvage_price=cost - ceiling * log_uniform(rng, 1e-3, 2),
        holding_cost=sometimes(ceiling / life * log_uniform(rng, 1e-3, 30)),
        order_cost=min(ceiling * space * turnover * log_uniform(rng, 1e-7, 0.3), 1e12),
        holding_rule=str(rng.choice(["exact", "trapezoid"])),
        min_price=sometimes(ceiling * rng.uniform(0, 0.6), None, 0.3),
        max_price=sometimes(ceiling * rng.uniform(0.6, 1.2), None, 0.3),
    )


def random_plan(model, seed):
    rng = np.random.default_rng([seed, 1])
    return {
        "price": rng.uniform(*model.decision_range("price")),
        "ending_stock": model.shelf_space * min(log_uniform(rng, 1e-4, 2), 1),
        "cycle_length": model.shelf_life * min(log_uniform(rng, 1e-3, 2), 1),
    }


def integrate_stock(model, price, ending_stock, cycle_length):
    """The order, the time with a full display and ∫I, by running the stock equation backwards from the end."""
    demand = model.market_size - model.price_slope * price

    def rates(time_left, state):
        stock = ending_stock + state[0]
        freshness = (1 - cycle_length / model.shelf_life + time_left / model.shelf_life) ** model.freshness_effect
        return [demand * freshness * min(max(stock, 0), model.shelf_space) ** model.display_effect, stock]

    def fills(time_left, state):
        return ending_stock + state[0] - model.shelf_space

    tolerances = {"rtol": 1e-11, "atol": 1e-14 * ending_stock * np.array([1, cycle_length])}
    run = solve_ivp(rates, (0, cycle_length), [0, 0], "DOP853", events=fills, dense_output=True, **tolerances)
    sold, stock_time = run.y[:, -1]
    emptying = run.t_events[0][0] if len(run.t_events[0]) else cycle_length
    if model.holding_rule == "trapezoid":
        straight = (min(sold + ending_stock, model.shelf_space) + ending_stock) / 2 * emptying
        stock_time += straight - run.sol(emptying)[1]
    return sold, cycle_length - emptying, stock_time


@pytest.mark.parametrize(("changes", "profit", "decision"), REFERENCE.values(), ids=REFERENCE)
def test_reference_optima(changes, profit, decision):
    best = ShelfDisplay.preset("paper-1", **changes).solve()
    assert best.profit == pytest.approx(profit, rel=1e-9)
    assert tuple(best.decision.values()) == pytest.approx(decision, rel=1e-5)


@pytest.mark.parametrize("seed", range(60))
def test_closed_form_agrees_with_integrating_the_stock(seed):
    model = random_model(seed)
    plan = random_plan(model, seed)
    price, left_over, cycle = plan.values()
    sold, full_for, stock_time = integrate_stock(model, **plan)
    earned = price * sold + model.salvage_price * left_over - model.unit_cost * (sold + left_over) - model.order_cost
    result = model.evaluate(**plan)
    assert result.metrics["units_sold"] == pytest.approx(sold, rel=1e-7)
    assert result.metrics["order_quantity"] == pytest.approx(sold + left_over, rel=1e-7)
    assert result.metrics["units_wasted"] == left_over
    assert result.metrics["back_room_time"] == pytest.approx(full_for, abs=1e-6 * cycle)
    assert -result.breakdown["storage"] * cycle == pytest.approx(model.holding_cost * stock_time, rel=1e-7)
    assert result.profit == pytest.approx(
        (earned - model.holding_cost * stock_time) / cycle, abs=1e-6 * money_scale(result)
    )


@pytest.mark.parametrize("display", [0, 0.3, 0.9, 0.99])
@pytest.mark.parametrize("freshness", [0, 0.1, 4, 50])
def test_selling_out_at_the_shelf_life_has_its_exact_integral(display, freshness):
    # Stock is then a pure power of the life left, with the sharpest ends that the quadrature meets.
    model = ShelfDisplay(display_effect=display, freshness_effect=freshness, shelf_space=1e12)
    result = model.evaluate(price=4, ending_stock=0, cycle_length=5)
    ordered = ((1 - display) * 16 * 5 / (freshness + 1)) ** (1 / (1 - display))
    mean_stock = ordered / (1 + (freshness + 1) / (1 - display))
    assert result.metrics["order_quantity"] == pytest.approx(ordered, rel=1e-11, abs=0)
    assert -result.breakdown["storage"] == pytest.approx(model.holding_cost * mean_stock, rel=1e-8, abs=0)


@pytest.mark.parametrize("seed", range(60))
def test_nothing_beats_solve(seed):
    assert_unbeaten(random_model(seed))


@pytest.mark.parametrize("model", slider_ends(ShelfDisplay()))
def test_nothing_beats_solve_at_slider_ends(model):
    assert_unbeaten(model, evolve=False)


@pytest.mark.parametrize("names", [*combinations(ShelfDisplay.decisions, 1), *combinations(ShelfDisplay.decisions, 2)])
@pytest.mark.parametrize("seed", range(6))
def test_nothing_beats_solve_with_decisions_held(seed, names):
    model = random_model(seed)
    plan = random_plan(model, seed)
    assert_unbeaten(model, {name: plan[name] for name in names})


@pytest.mark.parametrize("space", range(44, 80, 2))
def test_the_higher_peak_is_found_either_side_of_the_trapezoids_crease(space):
    model = ShelfDisplay.preset("paper-1", holding_cost=100, shelf_space=space)
    best = model.solve()
    gaps = best.decision["cycle_length"] * np.linspace(0.75, 1.25, 7)
    assert max(model.solve(cycle_length=gap).profit for gap in gaps) <= best.profit * (1 + 1e-10)
    assert_unbeaten(model, evolve=False)


@pytest.mark.parametrize(
    ("seed", "names"),
    [
        pytest.param(729, (), id="leftovers too small to show a slope"),
        pytest.param(714, ("ending_stock",), id="a sliver of prices beats ordering nothing"),
        pytest.param(3466, (), id="a tiny order beats ordering nothing"),
        pytest.param(1343, (), id="price against its limit"),
        pytest.param(3181, (), id="only a trace of leftovers pays"),
        pytest.param(2240, ("price", "ending_stock"), id="every sale loses, least on a tiny cycle"),
    ],
)
def test_hills_that_are_easy_to_miss(seed, names):
    model = random_model(seed)
    plan = random_plan(model, seed) | ({} if "price" in names else {"ending_stock": 0})
    assert_unbeaten(model, {name: plan[name] for name in names}, tolerance=1e-8)


def test_a_batch_finds_the_same_optima():
    models = [random_model(seed) for seed in range(120)]
    for model, batched in zip(models, solve_each(models, {}), strict=True):
        alone = model.solve()
        assert batched.profit == pytest.approx(alone.profit, abs=1e-9 * money_scale(alone))


@pytest.mark.parametrize("preset", ShelfDisplay.presets)
@pytest.mark.parametrize(("money", "time"), [(1400, 1), (1, 1 / 365), (0.01, 24)])
def test_other_units_change_no_decision(preset, money, time):
    model = ShelfDisplay.preset(preset)
    factors = dict.fromkeys(("unit_cost", "salvage_price", "order_cost", "min_price", "max_price"), money)
    factors |= {"market_size": 1 / time, "price_slope": 1 / time / money, "holding_cost": money / time}
    factors["shelf_life"] = time
    converted = model.replace(**{name: model.values[name] * k for name, k in factors.items() if model.values[name]})
    before, after = model.solve(), converted.solve()
    assert after.profit == pytest.approx(before.profit * money / time, rel=1e-10)
    expected = np.array(list(before.decision.values())) * (money, 1, time)
    assert list(after.decision.values()) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("rule", ["exact", "trapezoid"])
def test_with_no_display_or_freshness_effect_it_is_the_economic_order_quantity(rule):
    model = ShelfDisplay(display_effect=0, freshness_effect=0, shelf_life=100, holding_rule=rule)
    demand = model.market_size - 4 * model.price_slope
    best = model.solve(price=4)
    assert best.metrics["order_quantity"] == pytest.approx(np.sqrt(2 * model.order_cost * demand / model.holding_cost))
    assert best.decision["ending_stock"] == 0


@pytest.mark.parametrize("space", [40, 4000])
def test_with_free_storage_the_ending_stock_follows_its_rule(space):
    model = ShelfDisplay(holding_cost=0, shelf_space=space)
    best = model.solve()
    price = best.decision["price"]
    kept = ((price - model.unit_cost) / (price - model.salvage_price)) ** (1 / model.display_effect)
    assert best.decision["ending_stock"] == pytest.approx(min(best.metrics["order_quantity"], space) * kept)


@pytest.mark.parametrize(
    ("changes", "held"),
    [
        ({"display_effect": 0}, {}),
        ({"display_effect": 0, "freshness_effect": 0}, {"ending_stock": 0}),
        ({}, {"price": 1}),
    ],
)
def test_free_deliveries_are_refused_where_a_shorter_cycle_always_does_better(changes, held):
    model = ShelfDisplay(order_cost=0, **changes)
    profits = [model.solve(**held, cycle_length=gap).profit for gap in np.geomspace(5, 1e-6, 20)]
    assert np.argmax(profits) == len(profits) - 1
    with pytest.raises(ValueError, match=r"order_cost.*no gap is best"):
        model.solve(**held)


@pytest.mark.parametrize(
    ("changes", "held"),
    [
        pytest.param({}, {}, id="a tiny display sells nothing"),
        pytest.param({"display_effect": 0}, {"ending_stock": 1}, id="leftovers cost like a delivery"),
        pytest.param({"display_effect": 0}, {"cycle_length": 1}, id="the cycle is held"),
        pytest.param({"display_effect": 0, "freshness_effect": 0, "holding_cost": 0}, {}, id="every cycle ties"),
        pytest.param({"display_effect": 0}, {"price": 1}, id="stale stock loses less"),
        pytest.param({"display_effect": 0, "unit_cost": 50}, {}, id="nothing pays"),
    ],
)
def test_free_deliveries_have_an_optimum_otherwise(changes, held):
    assert assert_unbeaten(ShelfDisplay(order_cost=0, **changes), held).decision["cycle_length"] > 0.1


def test_a_product_that_cannot_pay_is_a_result_with_warnings():
    model = ShelfDisplay(unit_cost=50)
    best = model.solve()
    assert best.profit == pytest.approx(-model.order_cost / model.shelf_life)
    assert any("loses money" in warning for warning in best.warnings)
    assert any("orders nothing" in warning for warning in best.warnings)


def test_a_part_filled_shelf_could_be_smaller_at_no_loss():
    best = ShelfDisplay(shelf_space=500).solve()
    assert "could be smaller" in best.warnings[0]
    assert ShelfDisplay(shelf_space=best.metrics["order_quantity"]).solve().profit == pytest.approx(best.profit)


@pytest.mark.parametrize("preset", ["strawberries", "roses"])
def test_everyday_presets_have_an_inner_optimum(preset):
    model = ShelfDisplay.preset(preset)
    best = model.solve()
    assert not best.warnings
    for name, value in best.decision.items():
        low, high = model.decision_range(name)
        assert 0.1 < (value - low) / (high - low) < 0.9


def test_impossible_inputs_are_refused_by_name():
    with pytest.raises(ValueError, match=r"salvage_price.*below.*unit_cost"):
        ShelfDisplay(salvage_price=2, unit_cost=2)
    for name, value in (("ending_stock", 41), ("cycle_length", 0), ("cycle_length", 5.1), ("price", 6.1)):
        with pytest.raises(ValueError, match=name):
            ShelfDisplay().solve(**{name: value})


def awkward_results():
    plain, free = ShelfDisplay(), ShelfDisplay(order_cost=0, display_effect=0)
    corners = product((0, 6), (0, 40), (1e-9, 5))
    cases = [(plain, plain.evaluate(**dict(zip(plain.decisions, corner, strict=True)))) for corner in corners]
    cases += [(model, model.solve()) for model in (ShelfDisplay(unit_cost=50), *map(random_model, range(8)))]
    return [*cases, (free, free.solve(cycle_length=1))]


@pytest.mark.parametrize(("model", "result"), awkward_results())
def test_the_story_can_be_told_of_any_result(model, result):
    assert_sound(model, result)
    assert STORY.advice(model, result, Units()).startswith("Order")
    assert STORY.alternative(model, result).decision["ending_stock"] == 0
    assert np.isfinite(surface(model, result, STORY.axes, 11).profit).all()
    stock = STORY.stock(model, result, Units())
    for chart in (stock, *STORY.details(model, result, Units())):
        assert all(len(series.y) and np.isfinite([series.x, series.y]).all() for series in chart.series)
    total, ordered = sum(series.y for series in stock.series), result.metrics["order_quantity"]
    assert total[[0, -1]] == pytest.approx([ordered, result.decision["ending_stock"]], abs=1e-9 * ordered)


@pytest.mark.parametrize("display_effect", [0, 0.3, 0.99])
@pytest.mark.parametrize("freshness_effect", [0, 0.5, 10])
def test_a_whole_surface_has_the_profits_of_its_single_rows(display_effect, freshness_effect):
    model = ShelfDisplay.preset("strawberries", display_effect=display_effect, freshness_effect=freshness_effect)
    best = model.solve()
    found = surface(model, best, ("price", "cycle_length"), 37)
    rows = [model.profits(**{**best.decision, "price": found.x, "cycle_length": gap}) for gap in found.y]
    assert found.profit == pytest.approx(np.array(rows), abs=1e-8 * np.abs(rows).max())
