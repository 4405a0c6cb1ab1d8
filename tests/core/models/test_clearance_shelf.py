import numpy as np
import pytest
from scipy.integrate import solve_ivp

from perish_core.analysis.batches import solve_each
from perish_core.models.clearance_shelf import ClearanceShelf
from perish_core.models.clearance_shelf.story import STORY
from perish_core.units import Units
from tests.core.proof import assert_sound, assert_unbeaten, log_uniform, money_scale, slider_ends


def table_1(display, elasticity, ratio=2):
    return {"main_display": display, "clearance_elasticity": elasticity, "max_clearance_ratio": ratio}


REFERENCE = [
    (table_1(0.4, 1.4), 1011.342286, (277.1053, 2, 27.23734)),
    (table_1(0.4, 1.5), 722.759822, (271.562, 3, 20.9216)),
    (table_1(0.4, 1.6), 580.5278635, (260.1737, 4, 16.07726)),
    (table_1(0.5, 1.4), 1771.253336, (877.3064, 4, 18.32538)),
    (table_1(0.5, 1.5), 1488.725242, (874.9599, 5, 12.42064)),
    (table_1(0.5, 1.6), 1351.859822, (894.6351, 6, 8.296081)),
    (table_1(0.4, 1.4, ratio=1), 970.0058976, (319.2929, 2, 20)),
    ({"shelf_life": 1}, 252.4340035, (48.56442, 1)),
]


def random_model(seed):
    rng = np.random.default_rng(seed)
    price, size = log_uniform(rng, 0.1, 1e5), log_uniform(rng, 0.1, 1e5)

    def sometimes(value, otherwise=0.0, share=0.85):
        return value if rng.random() < share else otherwise

    def shelf(name, sales):
        display, elasticity = sometimes(rng.uniform(0, 0.95)), sometimes(log_uniform(rng, 0.2, 5), 1, 0.9)
        scale = sometimes(sales ** (1 - display) * price**elasticity, share=0.97)
        return {f"{name}_scale": scale, f"{name}_display": display, f"{name}_elasticity": elasticity}

    cost = price * sometimes(rng.uniform(0.01, 1.1), 0, 0.95)
    space = sometimes(size * log_uniform(rng, 0.3, 300), None, 0.5 if cost else 1)
    return ClearanceShelf(
        **shelf("main", size),
        **shelf("clearance", size * log_uniform(rng, 1e-3, 10)),
        list_price=price,
        unit_cost=cost,
        holding_cost=sometimes(price * log_uniform(rng, 1e-4, 2)),
        disposal_cost=sometimes(sometimes(price * log_uniform(rng, 1e-3, 3), -cost * rng.random(), 0.7)),
        order_cost=sometimes(price * size * log_uniform(rng, 1e-4, 0.1)),
        shelf_life=round(log_uniform(rng, 1, 15) if rng.random() < 0.85 else log_uniform(rng, 15, 400)),
        shelf_space=space,
        max_clearance_ratio=sometimes(log_uniform(rng, 0.2, 3), 1, 0.6),
    )


def random_plan(model, seed):
    rng = np.random.default_rng(seed)
    level = (model.solve().decision["order_up_to"] or 10) * log_uniform(rng, 0.3, 5)
    return {
        "order_up_to": min(level, model.decision_range("order_up_to")[1]),
        "transfer_age": int(rng.integers(1, model.shelf_life + 1)),
        "clearance_price": rng.uniform(0.05, 1) * model.decision_range("clearance_price")[1],
    }


@pytest.mark.parametrize(("changes", "profit", "decision"), REFERENCE)
def test_reference_optima(changes, profit, decision):
    best = ClearanceShelf.preset("paper-1", **changes).solve()
    assert best.profit == pytest.approx(profit, rel=1e-8)
    assert tuple(best.decision.values()) == pytest.approx(decision, rel=1e-4)


def test_the_papers_example_with_the_main_shelf_only():
    assert ClearanceShelf.preset("paper-1").solve_main_only().profit == pytest.approx(787.59, abs=0.005)


def play_period(lots, rate, display):
    """Integrate the stock equation and take the sales from the freshest lots, which come first."""
    path = solve_ivp(
        lambda _, state: [-rate * max(state[0], 0) ** display * (state[0] > 0), max(state[0], 0)],
        (0, 1),
        [lots.sum(), 0],
        rtol=1e-9,
        atol=1e-9,
    )
    left, held = path.y[:, -1]
    sold = lots.sum() - max(left, 0)
    return np.clip(np.cumsum(lots) - sold, 0, lots), sold, held


@pytest.mark.parametrize(
    ("changes", "level", "age", "price"),
    [
        ({}, 875, 5, 12.4),
        ({}, 875, 1, 19),
        ({}, 300, 4, 3),
        ({}, 10, 3, 12),
        ({}, 500, 7, 12),
        ({"main_display": 0, "clearance_display": 0, "clearance_elasticity": 0.7}, 600, 3, 18),
        ({"main_display": 0.8, "clearance_display": 0.2, "disposal_cost": -4}, 9e4, 4, 2),
    ],
)
def test_closed_form_agrees_with_playing_the_shelves_lot_by_lot(changes, level, age, price):
    model = ClearanceShelf.preset("paper-1", **changes)
    main_rate = model.main_scale / model.list_price**model.main_elasticity
    clearance_rate = model.clearance_scale / price**model.clearance_elasticity
    main, clearance, days = np.zeros(age), np.zeros(model.shelf_life - age), []
    # The main shelf may repeat itself only every `age` periods, so start it with lots of equal size.
    main[:] = play_period(np.array([float(level)]), main_rate, model.main_display)[0] / age
    for _ in range(80):
        moved, order = main[-1], level - main[:-1].sum()
        main, sold, held = play_period(np.append(order, main[:-1]), main_rate, model.main_display)
        *kept, wasted = np.append(moved, clearance)
        clearance, cleared, also_held = play_period(np.array(kept), clearance_rate, model.clearance_display)
        takings = model.list_price * sold + price * cleared
        costs = model.unit_cost * order + model.holding_cost * (held + also_held) + model.disposal_cost * wasted
        days.append((takings - costs - model.order_cost, wasted))
    result = model.evaluate(order_up_to=level, transfer_age=age, clearance_price=price)
    settled = np.mean(days[-12:], axis=0)
    assert settled == pytest.approx([result.profit, result.metrics["units_wasted"]], rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("seed", range(60))
def test_nothing_beats_solve(seed):
    assert_unbeaten(random_model(seed))


@pytest.mark.parametrize("model", slider_ends(ClearanceShelf()))
def test_nothing_beats_solve_at_slider_ends(model):
    assert_unbeaten(model, evolve=False)


@pytest.mark.parametrize("name", ClearanceShelf.decisions)
@pytest.mark.parametrize("seed", range(10))
def test_nothing_beats_solve_with_a_decision_held(seed, name):
    model = random_model(seed)
    assert_unbeaten(model, {name: random_plan(model, seed)[name]}, evolve=False)


@pytest.mark.parametrize("preset", ClearanceShelf.presets)
@pytest.mark.parametrize("life", [30, 365])
def test_a_long_life_gets_the_best_of_all_its_ages(preset, life):
    model = ClearanceShelf.preset(preset, shelf_life=life, holding_cost=0.01)
    profits, best = model.profit_by_age(), model.solve()
    assert best.decision["transfer_age"] == profits.argmax() + 1
    assert best.profit == pytest.approx(profits.max(), rel=1e-10)


@pytest.mark.parametrize("preset", ClearanceShelf.presets)
@pytest.mark.parametrize("money", [1400, 0.01])
def test_another_currency_changes_no_decision(preset, money):
    model = ClearanceShelf.preset(preset)
    factors = dict.fromkeys(("list_price", "unit_cost", "holding_cost", "order_cost", "disposal_cost"), money)
    factors |= {"main_scale": money**model.main_elasticity, "clearance_scale": money**model.clearance_elasticity}
    before = model.solve()
    after = model.replace(**{name: model.values[name] * factor for name, factor in factors.items()}).solve()
    assert after.profit == pytest.approx(before.profit * money, rel=1e-10)
    expected = np.array(list(before.decision.values())) * (1, 1, money)
    assert list(after.decision.values()) == pytest.approx(expected, rel=1e-4)


def test_a_batch_gives_what_single_solves_give():
    models = [ClearanceShelf(unit_cost=cost, shelf_life=life) for cost in (0.5, 2, 5) for life in (3, 6, 60)]
    for held in ({}, {"transfer_age": 3, "clearance_price": 2}):
        singly = [model.solve(**held).profit for model in models]
        assert [result.profit for result in solve_each(models, held)] == pytest.approx(singly, rel=1e-10)


def test_with_no_display_effect_the_shelf_holds_just_the_demand():
    model = ClearanceShelf(main_display=0, clearance_scale=0)
    demand = model.main_scale / model.list_price**model.main_elasticity
    assert model.solve().decision == pytest.approx({"order_up_to": demand, "transfer_age": model.shelf_life})


def test_sales_and_storage_do_not_cancel_on_a_huge_shelf():
    model = ClearanceShelf(main_display=0)
    result = model.evaluate(order_up_to=1e18, transfer_age=model.shelf_life)
    assert result.metrics["units_sold"] == pytest.approx(model.main_scale / model.list_price**model.main_elasticity)
    assert result.breakdown["storage"] == pytest.approx(-model.holding_cost * 1e18)


@pytest.mark.parametrize(("display", "least"), [(0.8, 1e6), (0.95, 1e25)])
def test_an_enormous_optimum_is_found_and_warned_of(display, least):
    best = assert_unbeaten(ClearanceShelf.preset("paper-1", main_display=display))
    assert best.decision["order_up_to"] > least
    assert "shelf_space" in best.warnings[0]


def test_a_held_age_is_not_dwarfed_by_an_enormous_optimum_at_another():
    model = ClearanceShelf.preset("paper-1", main_display=0.95, main_scale=130, holding_cost=0, clearance_scale=1e5)
    best = assert_unbeaten(model, {"transfer_age": 1})
    assert best.profit < 1e-9 * model.solve().profit
    assert (
        model.profits(order_up_to=np.geomspace(1, 1e12, 500), transfer_age=1, clearance_price=20).max() <= best.profit
    )


def test_free_stock_has_no_best_level_unless_space_or_demand_is_limited():
    free = ClearanceShelf(unit_cost=0, holding_cost=0, disposal_cost=0)
    with pytest.raises(ValueError, match="shelf_space"):
        free.solve()
    assert free.replace(shelf_space=500).solve().decision["order_up_to"] == 500
    capped_demand = free.replace(main_display=0, clearance_display=0, clearance_elasticity=0.5)
    assert assert_unbeaten(capped_demand).decision["order_up_to"] < 100


def test_a_product_that_cannot_pay_orders_nothing():
    best = ClearanceShelf(unit_cost=50).solve()
    assert best.profit == -ClearanceShelf().order_cost
    assert any("orders nothing" in warning for warning in best.warnings)


def test_the_clearance_price_is_needed_only_with_a_clearance_shelf():
    model = ClearanceShelf(shelf_life=5)
    plain = model.evaluate(order_up_to=90, transfer_age=5)
    assert "clearance_price" not in plain.decision
    assert model.evaluate(order_up_to=90, transfer_age=5, clearance_price=999) == plain
    for price in (None, 999):
        with pytest.raises(ValueError, match="clearance_price"):
            model.evaluate(order_up_to=90, transfer_age=4, clearance_price=price)


def test_salvage_at_the_cost_price_is_refused():
    with pytest.raises(ValueError, match=r"disposal_cost.*unit_cost"):
        ClearanceShelf(unit_cost=2, disposal_cost=-2)


@pytest.mark.parametrize("preset", ["yoghurt", "ready-meals"])
def test_everyday_presets_have_an_inner_optimum(preset):
    model = ClearanceShelf.preset(preset)
    best = model.solve()
    assert not best.warnings
    for name, value in best.decision.items():
        low, high = model.decision_range(name)
        assert low < value < high


def test_the_comparison_shows_both_plans_even_when_the_main_shelf_wins():
    model = ClearanceShelf.preset("paper-1", clearance_scale=0)
    best, both, units = model.solve(), model.solve_two_shelves(), Units()
    assert best.decision["transfer_age"] == model.shelf_life > both.decision["transfer_age"]
    comparison = STORY.comparison(model, best, STORY.alternative(model, best), units)
    assert all(part in comparison for part in ("does not pay", units.money(best.profit), units.money(both.profit)))


@pytest.mark.parametrize(
    ("changes", "plan"),
    [
        ({}, (0, 2, 1)),
        ({}, (90, 2, 0)),
        ({"shelf_life": 1}, (90, 1, None)),
        ({"main_scale": 0, "clearance_scale": 0}, (90, 2, 0)),
        ({"unit_cost": 0, "holding_cost": 0, "disposal_cost": 0}, (90, 2, 1)),
    ],
)
def test_the_story_can_be_told_of_any_plan(changes, plan):
    model, units = ClearanceShelf(**changes), Units()
    result = model.evaluate(**dict(zip(model.decisions, plan, strict=True)))
    assert_sound(model, result)
    words = STORY.advice(model, result, units) + STORY.comparison(
        model, result, STORY.alternative(model, result), units
    )
    assert "nan" not in words
    _, by_age = STORY.details(model, result, units)
    for chart in (STORY.stock(model, result, units), by_age):
        assert all(np.isfinite(series.y).all() for series in chart.series)
    assert max(max(series.y) for series in by_age.series) >= result.profit - 1e-9 * money_scale(result)
