import itertools

import numpy as np
import pytest
from scipy import stats

from perish_core.analysis.batches import solve_each
from perish_core.models.freshness_tiers import FreshnessTiers
from perish_core.models.freshness_tiers.expected_stock import expected_stock
from perish_core.models.freshness_tiers.story import STORY
from perish_core.units import Units
from tests.core.proof import assert_sound, assert_unbeaten, log_uniform, money_scale, slider_ends

REFERENCE = [
    ({}, 161.4933446, 54.88),
    ({"stock": (0, 0)}, 281.2344165, 79.86),
    ({"prices": (1, 3, 4, 8, 9), "stock": (60, 0, 40, 5), "distribution": "lognormal"}, 43.72688141, 25.22),
    ({"unit_cost": 13.5}, -70.63748951, 0),
]
NO_PENALTIES = {"holding_cost": 0, "fresh_shortage_cost": 0, "flexible_shortage_cost": 0}


def example(**changes):
    return FreshnessTiers.preset("paper-1", **changes)


def random_model(seed):
    rng = np.random.default_rng(seed)
    price, size, life = log_uniform(rng, 0.1, 1e5), log_uniform(rng, 0.3, 1e5), round(log_uniform(rng, 1, 12))
    distribution = str(rng.choice(list(FreshnessTiers.parameters["distribution"].choices)))

    def sometimes(value, otherwise=0.0, share=0.85):
        return value if rng.random() < share else otherwise

    def demand(name, mean):
        return {f"{name}_mean": sometimes(mean, share=0.92), f"{name}_sd": sometimes(mean * log_uniform(rng, 0.02, 4))}

    stock = np.array([sometimes(size * log_uniform(rng, 0.03, sometimes(3, 1e4)), share=0.7) for _ in range(life - 1)])
    prices, cost = np.sort(price * rng.uniform(0, 1, life).round(1)), price * rng.uniform(0.02, 0.9)
    penalty = sometimes(price * log_uniform(rng, 0.01, 3), share=0.7)
    return FreshnessTiers(
        **demand("fresh", size * sometimes(log_uniform(rng, 0.3, 3), log_uniform(rng, 1e-4, 1e4), 0.6)),
        **demand("flexible", size),
        distribution=distribution,
        prices=(*prices[:-1], price),
        stock=stock.round() if distribution in ("poisson", "negative_binomial") else stock,
        unit_cost=cost,
        holding_cost=sometimes(price * log_uniform(rng, 1e-3, 0.5), share=0.7),
        disposal_cost=sometimes(price * log_uniform(rng, 0.01, 2), -min(cost, prices[0]) * rng.random(), 0.7),
        fresh_shortage_cost=penalty,
        flexible_shortage_cost=sometimes(penalty * rng.random()),
    )


def law(distribution, mean, sd):
    if distribution == "poisson" or (distribution == "negative_binomial" and sd**2 <= mean):
        return stats.poisson(mean)
    if distribution == "negative_binomial":
        return stats.nbinom(mean**2 / (sd**2 - mean), mean / sd**2)
    if distribution == "gamma":
        return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
    spread = np.sqrt(np.log1p((sd / mean) ** 2))
    return stats.lognorm(spread, scale=mean * np.exp(-(spread**2) / 2))


def draws(model, kind, chances):
    mean, sd = model.values[f"{kind}_mean"], model.values[f"{kind}_sd"]
    if mean == 0 or (sd == 0 and not model.in_whole_units):
        return np.full(chances.shape, mean)
    demand = law(model.distribution, mean, sd)
    if model.in_whole_units and (most := demand.isf(1e-12)) < 1e6:
        return np.searchsorted(demand.cdf(np.arange(most + 1)), chances).astype(float)
    return demand.ppf(chances)


def sampled_days(model, count, seed=0):
    chances = stats.qmc.Sobol(len(model.prices) + 1, rng=seed).random(count).T
    return draws(model, "fresh", chances[0]), draws(model, "flexible", chances[1:])


def play_lots(model, order, fresh, flexible):
    """Mean profit and old stock wasted. Shortages come from the known means, so that rare rushes add no noise."""
    lots = [np.full(len(fresh), float(lot)) for lot in (*model.on_hand, order)]
    served = np.minimum(fresh, order)
    lots[-1] -= served
    profit = model.prices[-1] * served - model.fresh_shortage_cost * (model.fresh_mean - served)
    wasted = []
    for period, demand in enumerate(flexible):
        wanted = demand.copy()
        for lot in lots:
            taken = np.minimum(lot, wanted)
            lot -= taken
            wanted -= taken
        profit += model.prices[-1 - period] * taken
        if period == 0:
            profit -= model.holding_cost * sum(lots)
            profit -= model.flexible_shortage_cost * (model.flexible_mean - (demand - wanted))
        wasted.append(lots.pop(0).mean())
    return profit.mean() - model.unit_cost * order - model.disposal_cost * wasted[-1], sum(wasted[:-1])


@pytest.mark.parametrize(("changes", "profit", "order"), REFERENCE)
def test_reference_optima(changes, profit, order):
    best = example(**changes).solve()
    assert best.profit == pytest.approx(profit, rel=1e-5)
    assert best.decision["order_quantity"] == pytest.approx(order, abs=0.02)


def play_units(model, order, fresh, flexible):
    """Profit, and the order's and the old stock's waste, with each unit known by its periods of life left."""
    life = len(model.prices)
    shelf = [left for left, lot in enumerate((*model.on_hand, order), 1) for _ in range(int(lot))]
    profit, old_wasted = -model.unit_cost * order, 0
    for _ in range(fresh):
        if life in shelf:
            profit += model.prices[shelf.pop() - 1]
        else:
            profit -= model.fresh_shortage_cost
    for period, shoppers in enumerate(flexible):
        for _ in range(shoppers):
            if not shelf:
                profit -= model.flexible_shortage_cost * (period == 0)
            elif (left := shelf.pop(0)) == life - period:
                profit += model.prices[left - 1]
        profit -= model.holding_cost * len(shelf) * (period == 0)
        expired, shelf = shelf.count(1), [left - 1 for left in shelf if left > 1]
        old_wasted += expired * (period < life - 1)
    return profit - model.disposal_cost * expired, expired, old_wasted


@pytest.mark.parametrize(("distribution", "order"), [("poisson", 2), ("negative_binomial", 4)])
def test_objective_agrees_with_playing_every_outcome_unit_by_unit(distribution, order):
    demand = {"fresh_mean": 0.9, "fresh_sd": 1, "flexible_mean": 1.1, "flexible_sd": 1.1}
    model = example(distribution=distribution, stock=(2, 1), **demand)
    counts = np.arange(13)
    fresh, flexible = law(distribution, 0.9, 1).pmf(counts), law(distribution, 1.1, 1.1).pmf(counts)
    outcomes = list(itertools.product(counts.tolist(), repeat=4))
    chances = np.einsum("i,j,k,l", fresh, flexible, flexible, flexible).ravel()
    expected = chances @ np.array([play_units(model, order, first, rest) for first, *rest in outcomes])
    result = model.evaluate(order_quantity=order)
    found = result.profit, result.metrics["units_wasted"], result.metrics["old_stock_wasted"]
    assert found == pytest.approx(expected, rel=1e-5)
    assert result.metrics["units_sold"] == pytest.approx(order - expected[1], rel=1e-5)


HARD = {
    "no fresh-only shoppers": {"fresh_mean": 0},
    "no flexible shoppers": {"flexible_mean": 0},
    "certain fresh-only demand": {"fresh_sd": 0},
    "certain flexible demand": {"flexible_sd": 0},
    "all certain": {"fresh_sd": 0, "flexible_sd": 0},
    "nearly certain": {"fresh_sd": 0.001, "flexible_sd": 0.01},
    "heavy gamma": {"fresh_sd": 40, "flexible_sd": 90, "unit_cost": 2, "flexible_shortage_cost": 0},
    "heavy lognormal": {"distribution": "lognormal", "fresh_sd": 100, "flexible_sd": 300, "unit_cost": 1},
    "few fresh-only shoppers": {"flexible_mean": 3e5, "flexible_sd": 1e5, "stock": (4e5, 4e5), **NO_PENALTIES},
    "few flexible shoppers": {"fresh_mean": 2e6, "fresh_sd": 6e5},
    "few and erratic": {"distribution": "lognormal", "fresh_mean": 2e4, "fresh_sd": 1e4, "flexible_sd": 90},
    "huge old stock": {"stock": (1e12, 5), **NO_PENALTIES},
    "huge young stock": {"stock": (5, 1e12), **NO_PENALTIES},
    "large counts": {"distribution": "poisson", "fresh_mean": 3e4, "flexible_mean": 2e4, "stock": (2e4, 2e4)},
    "part units in stock": {"distribution": "poisson", "stock": (28.4, 15.3)},
    "many price steps": {"prices": range(1, 11), "stock": (40, 0, 0, 70, 0, 10, 0, 0, 50), "unit_cost": 2},
}


@pytest.mark.parametrize("changes", HARD.values(), ids=HARD)
def test_hard_cases_agree_with_playing_the_lots(changes):
    model = example(**changes)
    best, days = model.solve(), sampled_days(model, 2**16)
    assert_sound(model, best)
    order = best.decision["order_quantity"]
    profit, old_wasted = play_lots(model, order, *days)
    assert best.profit == pytest.approx(profit, rel=1e-4)
    assert best.metrics["old_stock_wasted"] == pytest.approx(old_wasted, rel=1e-3, abs=1e-3)
    assert max(play_lots(model, order * share, *days)[0] for share in (0.98, 1.02)) <= profit + 1e-5 * abs(profit)


def assert_no_better_order(model):
    best = model.solve()
    assert_sound(model, best)
    order = best.decision["order_quantity"]
    rivals = np.array([0, 0.5 * order, 0.99 * order, 1.01 * order, 2 * order, model.average_order])
    if model.in_whole_units:
        assert order == round(order)
        rivals = np.append(rivals.round(), [max(order - 1, 0), order + 1])
    rival = max(model.evaluate(order_quantity=each).profit for each in rivals)
    assert rival <= best.profit + 1e-5 * money_scale(best)


@pytest.mark.parametrize("seed", range(30))
def test_no_other_order_beats_solve(seed):
    assert_no_better_order(random_model(seed))


@pytest.mark.parametrize("model", slider_ends(FreshnessTiers.preset("bread")))
def test_no_other_order_beats_solve_at_slider_ends(model):
    assert_no_better_order(model)


@pytest.mark.parametrize("preset", FreshnessTiers.presets)
def test_neither_sampling_nor_evolution_beats_solve(preset):
    assert_unbeaten(FreshnessTiers.preset(preset), tolerance=1e-4)


@pytest.mark.parametrize("distribution", FreshnessTiers.parameters["distribution"].choices)
@pytest.mark.parametrize(("present", "absent"), [("fresh", "flexible"), ("flexible", "fresh")])
def test_one_period_and_one_kind_of_shopper_is_the_newsvendor(distribution, present, absent):
    model = example(prices=[10], stock=[], distribution=distribution, **{f"{absent}_mean": 0})
    demand = law(distribution, model.values[f"{present}_mean"], model.values[f"{present}_sd"])
    underage = 10 - model.unit_cost + model.values[f"{present}_shortage_cost"]
    overage = model.unit_cost + model.holding_cost + model.disposal_cost
    order = demand.ppf(underage / (underage + overage))
    left = demand.expect(lambda amount: order - amount, ub=order)
    cost = overage * left + underage * (demand.mean() - order + left)
    best = model.solve()
    assert best.decision["order_quantity"] == pytest.approx(order, rel=2e-3)
    assert best.profit == pytest.approx((10 - model.unit_cost) * demand.mean() - cost, rel=1e-5)


@pytest.mark.parametrize("spread", [10, 90])
def test_a_year_at_one_price_is_the_newsvendor_for_the_whole_year(spread):
    model = example(prices=[10] * 365, stock=None, fresh_mean=0, flexible_sd=spread, **NO_PENALTIES)
    demand = law("gamma", 365 * 30, spread * 365**0.5)
    order = demand.ppf(5 / 11)
    sold = order - demand.expect(lambda amount: order - amount, ub=order)
    assert model.solve().profit == pytest.approx(11 * sold - 6 * order, rel=1e-4)


def test_a_year_of_certain_demand_and_daily_price_steps_gathers_no_error():
    model = example(prices=np.linspace(2, 10, 365), stock=[10] * 364, fresh_sd=0, flexible_sd=0)
    profit, _ = play_lots(model, 2800, np.array([20.0]), np.full((365, 1), 30.0))
    assert model.evaluate(order_quantity=2800).profit == pytest.approx(profit, rel=1e-5)


def test_a_large_certain_demand_does_not_blur_a_small_erratic_one():
    demand = {"fresh_mean": 2e5, "fresh_sd": 0, "flexible_mean": 50, "flexible_sd": 200}
    model = example(prices=[10], stock=[], distribution="lognormal", **demand, **NO_PENALTIES)
    extra = law("lognormal", 50, 200).ppf(5 / 11)
    assert model.solve().decision["order_quantity"] - 2e5 == pytest.approx(extra, rel=0.01)


def test_counts_too_spread_for_a_point_each_still_count_as_whole():
    model = example(prices=[10], stock=[], distribution="poisson", fresh_mean=300, flexible_mean=400)
    total = law("poisson", 700, 0)
    left = total.expect(lambda count: 700 - count, ub=700, maxcount=2000)
    assert model.evaluate(order_quantity=700).metrics["units_wasted"] == pytest.approx(left, rel=1e-5)


def test_an_order_far_below_average_demand_is_found():
    model = example(prices=[10], stock=[], unit_cost=8, fresh_mean=0, flexible_sd=90, **NO_PENALTIES)
    assert model.solve().decision["order_quantity"] == pytest.approx(law("gamma", 30, 90).ppf(2 / 11), rel=0.01)


@pytest.mark.parametrize("preset", FreshnessTiers.presets)
@pytest.mark.parametrize("money", [1400, 0.01])
def test_another_currency_changes_no_decision(preset, money):
    model = FreshnessTiers.preset(preset)
    amounts = [name for name in model.parameters if name == "prices" or name.endswith("_cost")]
    before, after = model.solve(), model.replace(**{n: np.multiply(model.values[n], money) for n in amounts}).solve()
    assert after.profit == pytest.approx(before.profit * money, rel=1e-9)
    assert after.decision == pytest.approx(before.decision, rel=1e-7)


def test_a_batch_gives_what_single_solves_give():
    models = [example(flexible_sd=sd, unit_cost=cost) for sd in (0, 5, 10, 80) for cost in (1, 5, 20)]
    for held in ({}, {"order_quantity": 40}):
        singly = [model.solve(**held).profit for model in models]
        assert [result.profit for result in solve_each(models, held)] == pytest.approx(singly, rel=1e-9)


def test_a_curve_of_orders_gives_what_single_orders_give():
    orders = np.linspace(0, 120, 7)
    for model in (example(), example(unit_cost=2), example(flexible_mean=20), example(distribution="poisson")):
        singly = [model.evaluate(order_quantity=order).profit for order in orders]
        assert model.profits(order_quantity=orders) == pytest.approx(singly, abs=2e-3)


@pytest.mark.parametrize("name", [name for name, entry in FreshnessTiers.parameters.items() if entry.is_scalar])
def test_a_remembered_curve_is_not_used_for_another_scenario(name):
    model, orders = example(), [20, 55, 90]
    model.profits(order_quantity=orders)
    other = model.replace(**{name: 1.3 * getattr(model, name)})
    singly = [other.evaluate(order_quantity=order).profit for order in orders]
    assert other.profits(order_quantity=orders) == pytest.approx(singly, rel=1e-4)


def test_nothing_is_ordered_exactly_when_the_first_unit_cannot_pay():
    assert example(unit_cost=12.99).solve().decision["order_quantity"] > 1
    assert any("orders nothing" in warning for warning in example(unit_cost=13).solve().warnings)


@pytest.mark.parametrize("lot", [1e3, 1e6, 1e12])
def test_nothing_is_ordered_when_old_stock_serves_every_shopper(lot):
    assert example(stock=[lot, lot], fresh_mean=0).solve().decision["order_quantity"] == 0


def test_prices_alone_mean_an_empty_shelf():
    assert FreshnessTiers(prices=[1, 2, 3, 4]).solve() == FreshnessTiers(prices=[1, 2, 3, 4], stock=[0, 0, 0]).solve()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stock": [1]}, r"stock.*one entry fewer.*prices.*2, not 1"),
        ({"prices": [], "stock": []}, "at least one entry"),
        ({"prices": [7, 4, 10]}, "prices.*never fall"),
        ({"prices": [1] * 401}, "at most 400"),
        ({"flexible_shortage_cost": 4}, "flexible_shortage_cost.*fresh_shortage_cost"),
        ({"disposal_cost": -5}, "disposal_cost.*unit_cost"),
        ({"disposal_cost": -4.5}, "disposal_cost.*prices"),
        ({"unit_cost": 0, "holding_cost": 0, "disposal_cost": 0}, "larger order is always better"),
    ],
)
def test_impossible_inputs_are_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        example(**changes).solve()


def test_cached_pictures_are_those_of_their_own_scenario():
    orders = np.linspace(0, 100, 5)
    for model in (example(), example(unit_cost=5), example(fresh_mean=12), example(flexible_mean=12)):
        results = [model.evaluate(order_quantity=order) for order in orders]
        assert model.profits(order_quantity=orders) == pytest.approx([each.profit for each in results], rel=1e-4)
        assert expected_stock(model, 100.0).new[-1] == pytest.approx(results[-1].metrics["units_wasted"], rel=1e-4)


@pytest.mark.parametrize("preset", FreshnessTiers.presets)
def test_the_stock_chart_agrees_with_the_result(preset):
    model = FreshnessTiers.preset(preset)
    best = model.solve()
    new, old = expected_stock(model, best.decision["order_quantity"])
    assert not best.warnings
    assert -np.diff(new) @ model.prices[::-1] == pytest.approx(best.breakdown["revenue"], rel=1e-5)
    assert (old[0], *old[-2:]) == pytest.approx((sum(model.stock), 0, 0), abs=1e-9)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"prices": [10], "stock": []},
        {"prices": np.linspace(1, 10, 40), "stock": None},
        {"fresh_mean": 0, "flexible_mean": 0, "distribution": "poisson"},
        {"unit_cost": 0, "holding_cost": 0, "disposal_cost": 0},
    ],
)
@pytest.mark.parametrize("order", [0, 33.5, 1e9])
def test_the_story_can_be_told_of_any_plan(changes, order):
    model, units = example(**changes), Units()
    result = model.evaluate(order_quantity=order)
    assert_sound(model, result)
    words = STORY.advice(model, result, units) + STORY.comparison(
        model, result, STORY.alternative(model, result), units
    )
    assert "nan" not in words
    charts = [STORY.stock(model, result, units), *STORY.details(model, result, units)]
    assert all(np.isfinite(series.y).all() for chart in charts for series in chart.series)
    assert sum(sum(series.y) for series in charts[1].series) == pytest.approx(order)
