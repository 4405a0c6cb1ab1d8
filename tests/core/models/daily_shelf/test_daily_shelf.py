from collections import defaultdict

import numpy as np
import pytest
from scipy import sparse, stats

from perish_core.analysis.surface import surface
from perish_core.models.daily_shelf import DailyShelf
from tests.core.proof import assert_sound, log_uniform, slider_ends

DE_MOOR = {"price": 0, "unit_cost": 3, "shortage_cost": 5, "disposal_cost": 7, "holding_cost": 1}
DE_MOOR |= {"distribution": "gamma", "demand_mean": 4, "demand_sd": 2, "max_markdown": 0}
HENDRIX = {"price": 1, "unit_cost": 0.5, "shortage_cost": 0, "disposal_cost": 0, "holding_cost": 0}
HENDRIX |= {"distribution": "poisson", "demand_mean": 5, "max_markdown": 0}

# The setting, life, lead time and share who take the freshest; then the exact best level and profit.
REFERENCE = [
    (DE_MOOR, 2, 1, 1, 5, -16.06260717),
    (DE_MOOR, 2, 1, 0, 7, -15.13161196),
    (DE_MOOR, 2, 2, 0, 9, -15.34365247),
    (DE_MOOR, 3, 1, 1, 6, -15.40063735),
    (DE_MOOR, 3, 2, 0, 10, -14.94269937),
    (HENDRIX, 2, 1, 0, 13, 2.189124584),
    (HENDRIX, 3, 1, 0, 15, 2.393013175),
]


def exact_profit(model, level):
    """From the Markov chain on stock by age and orders on their way: no sticker, one kind of shopper, a lead time."""
    demands, life = np.arange(50), model.shelf_life
    if model.distribution == "gamma":
        scale = model.demand_sd**2 / model.demand_mean
        chances = np.diff(stats.gamma.cdf(demands + 0.5, model.demand_mean / scale, scale=scale), prepend=0)
    else:
        chances = stats.poisson.pmf(demands, model.demand_mean)
    states = [(0,) * (model.cycle - 1)]
    places, moves, rewards = {states[0]: 0}, defaultdict(float), defaultdict(float)
    for place, state in enumerate(states):
        order = level - sum(state)
        for demand, chance in enumerate((chances / chances.sum()).tolist()):
            shelf, short = list(state[:life]), demand
            for age in range(life)[:: -1 if model.fresh_share else 1]:
                taken = min(shelf[age], short)
                shelf[age], short = shelf[age] - taken, short - taken
            costs = model.unit_cost * order + model.shortage_cost * short + model.disposal_cost * shelf[0]
            rewards[place] += chance * (model.price * (demand - short) - costs - model.holding_cost * sum(shelf[1:]))
            following = (*shelf[1:], *state[life:], order)
            if places.setdefault(following, len(states)) == len(states):
                states.append(following)
            moves[places[following], place] += chance
    step = sparse.csr_array((list(moves.values()), tuple(zip(*moves, strict=True))), shape=(len(states),) * 2)
    shares = np.full(len(states), 1 / len(states))
    for _ in range(2000):
        shares = (shares + step @ shares) / 2
    return shares @ list(rewards.values())


@pytest.mark.parametrize(("setting", "life", "lead", "fresh", "level", "profit"), REFERENCE)
def test_reference_optima(setting, life, lead, fresh, level, profit):
    model = DailyShelf(**setting, shelf_life=life, lead_time=lead, fresh_share=fresh)
    assert exact_profit(model, level) == pytest.approx(profit, rel=1e-7)
    for seed in range(3):
        best = model.replace(seed=seed).solve()
        noise, chosen = best.metrics["profit_standard_error"], best.decision["order_up_to"]
        assert noise < 0.005 * abs(profit)
        assert best.profit == pytest.approx(profit, abs=4 * noise)
        assert chosen == level or exact_profit(model, chosen) == pytest.approx(profit, rel=0.003)
        assert (best.decision["markdown"], best.decision["markdown_days"]) == (0, 0)


@pytest.mark.parametrize(("preset", "case"), [("paper-1", 0), ("paper-2", 5)])
def test_the_paper_presets_are_reference_cases(preset, case):
    setting, life, lead, fresh, *_ = REFERENCE[case]
    reference = DailyShelf(**setting, shelf_life=life, lead_time=lead, fresh_share=fresh)
    assert DailyShelf.preset(preset).solve() == reference.solve()
    assert set(DailyShelf.presets[preset].values) == set(DailyShelf.parameters)


@pytest.mark.parametrize("mean", [5, 5000, 10**6])
def test_a_one_day_life_is_the_newsvendor(mean):
    model = DailyShelf(**HENDRIX | {"demand_mean": mean, "unit_cost": 0.3}, shelf_life=1, lead_time=0)
    level = model.solve().decision["order_up_to"]

    def expected(order):
        sold = mean * stats.poisson.cdf(order - 1, mean) + order * stats.poisson.sf(order, mean)
        return sold - 0.3 * order

    assert expected(level) == pytest.approx(expected(stats.poisson.ppf(0.7, mean)), rel=1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"case_size": 18},
        {"shelf_life": 5, "lead_time": 0, "fresh_share": 0.2, "bargain_share": 1},
        {"markdown_elasticity": 4, "unit_cost": 1, "max_markdown_share": 0.15},
        {"demand_mean": 5000, "distribution": "poisson", "fresh_share": 0, "bargain_share": 1, "unit_cost": 1},
    ],
)
def test_no_plan_on_a_grid_beats_the_search(changes):
    model = DailyShelf.preset("ready-meals", **changes)
    best = model.solve()
    levels = np.round(np.linspace(0, 1.3 * model.demand_mean * model.cycle, 64))
    grid = np.meshgrid(levels, np.arange(11) / 20, np.arange(1, model.shelf_life))
    plans = {name: values.ravel() for name, values in zip(model.decisions, grid, strict=True)}
    leaders = np.argsort(-model.replace(simulated_days=3000).profits(**plans))[:30]
    rivals = model.profits(**{name: values[leaders] for name, values in plans.items()})
    assert np.nanmax(rivals) <= 1.003 * best.profit


def test_everyday_presets_are_sensible_and_the_first_sticker_pays():
    for name in ("ready-meals", "bread", "milk"):
        best = DailyShelf.preset(name).solve()
        assert not best.warnings
        assert best.metrics["fill_rate"] > 0.9
    model = DailyShelf.preset(next(iter(DailyShelf.presets)))
    assert 0.1 <= model.solve().decision["markdown"] < model.max_markdown
    assert model.solve().profit > 1.02 * model.solve_without_markdown().profit


@pytest.mark.parametrize("mean", [12, 5000])
def test_keen_hunters_and_a_fat_margin_still_give_a_clearance_sticker(mean):
    model = DailyShelf(demand_mean=mean, demand_sd=0.4 * mean, markdown_elasticity=5, bargain_share=1, unit_cost=0.5)
    best = model.solve()
    assert best.decision["markdown"] > 0
    assert best.metrics["markdown_share"] <= 0.25
    assert best.metrics["order_quantity"] < 1.4 * mean
    assert not best.warnings
    assert model.replace(max_markdown_share=1).solve().metrics["order_quantity"] > 3 * mean


@pytest.mark.parametrize("seed", range(8))
def test_noise_alone_never_earns_a_sticker(seed):
    """A sticker is free at a price of zero, and with nobody to react to it, it does nothing."""
    idle = DailyShelf(price=0, shortage_cost=6, bargain_share=0, switch_rate=0, simulated_days=500, seed=seed)
    faint = idle.replace(bargain_share=1e-3, switch_rate=1e-3)
    assert idle.solve().decision["markdown"] == faint.solve().decision["markdown"] == 0


def test_a_plan_gives_the_same_figures_by_every_road():
    model = DailyShelf.preset("ready-meals")
    best = model.solve()
    assert model.evaluate(**best.decision) == best
    assert model.profits(**best.decision) == pytest.approx(best.profit, rel=1e-12)
    assert model.solve_without_markdown() == model.solve(markdown=0)
    assert model.replace(seed=1).evaluate(**best.decision).profit != best.profit
    assert model.gain_standard_error(best, model.solve_without_markdown()) < best.metrics["profit_standard_error"]


def test_a_change_of_currency_changes_no_decision():
    model = DailyShelf(simulated_days=5000)
    money = ("price", "unit_cost", "disposal_cost", "shortage_cost", "holding_cost")
    in_won = model.replace(**{name: 1300 * getattr(model, name) for name in money}).solve()
    assert in_won.decision == model.solve().decision
    assert in_won.profit == pytest.approx(1300 * model.solve().profit)


@pytest.mark.parametrize(
    "held",
    [
        {"order_up_to": 40},
        {"markdown": 0.33},
        {"markdown_days": 2},
        {"markdown_days": 0},
        {"markdown": 0.5, "markdown_days": 2},
        {"order_up_to": 200, "markdown": 0.2},
    ],
)
def test_held_decisions_are_kept_within_the_limit(held):
    model = DailyShelf(simulated_days=5000)
    result = model.solve(**held)
    assert list(result.decision) == list(model.decisions)
    assert held.items() <= result.decision.items()
    assert result.metrics["markdown_share"] <= model.max_markdown_share
    assert model.evaluate(**result.decision) == result


def test_half_stated_stickers():
    model = DailyShelf()
    plain, idle = model.evaluate(order_up_to=30), model.evaluate(order_up_to=30, markdown=0.3, markdown_days=0)
    assert plain.decision == {"order_up_to": 30, "markdown": 0, "markdown_days": 0}
    assert model.evaluate(order_up_to=30, markdown=0.3).decision["markdown_days"] == 1
    assert model.evaluate(order_up_to=30, markdown_days=2).metrics == idle.metrics == plain.metrics
    assert idle.warnings == ("The 30% sticker goes on for 0 days, so nothing is marked down.",)


def test_a_plan_over_the_limit_has_a_warning_and_no_place_on_the_surface():
    model, plan = DailyShelf(), {"order_up_to": 60, "markdown": 0.5, "markdown_days": 2}
    assert "over your limit of 25%" in model.evaluate(**plan).warnings[-1]
    assert model.solve(**plan) == model.evaluate(**plan)
    assert np.isnan(model.profits(**plan))
    assert np.isnan(model.profits(order_up_to=[-1, 30, np.nan], markdown=[0, 0.9, 0])).all()


def test_the_surface_shows_the_discount_when_the_best_plan_has_none():
    model = DailyShelf(bargain_share=0, switch_rate=0, simulated_days=5000)
    best = model.solve()
    drawn = surface(model, best, ("order_up_to", "markdown"), 21)
    column = drawn.profit[:, drawn.x.tolist().index(best.decision["order_up_to"])]
    assert column[0] == pytest.approx(best.profit)
    assert (np.diff(column) < 0).all()


def test_a_product_that_cannot_pay_orders_nothing():
    best = DailyShelf(unit_cost=7, simulated_days=2000).solve()
    assert best.decision["order_up_to"] == 0
    assert "orders nothing" in best.warnings[-1]


@pytest.mark.parametrize(("mean", "sticker"), [(12, {}), (12, {"markdown": 0.3, "markdown_days": 1}), (5000, {})])
def test_level_for_service_is_the_lowest_that_serves(mean, sticker):
    model = DailyShelf.preset("ready-meals", demand_mean=mean, demand_sd=0.4 * mean)
    level = model.level_for_service(0.95, **sticker)
    below, at = (model.evaluate(order_up_to=each, **sticker).metrics["fill_rate"] for each in (level - 1, level))
    assert below < 0.95 <= at
    assert model.level_for_service(0) == 0


def test_level_for_service_allows_for_hunters_who_strip_the_shelf():
    model = DailyShelf(shelf_life=2, lead_time=2, markdown_elasticity=8, bargain_share=1, simulated_days=2000)
    sticker = {"markdown": 0.5, "markdown_days": 1}
    level = model.level_for_service(0.99, **sticker)
    assert model.evaluate(order_up_to=level, **sticker).metrics["fill_rate"] >= 0.99


def test_weekday_levels_look_ahead_over_the_lead_time():
    model = DailyShelf(weekday_factors=(1, 1, 1, 1, 3, 5, 2))
    assert model.weekday_levels(10) == (5, 5, 5, 10, 20, 18, 8)
    assert model.replace(lead_time=6).weekday_levels(10) == (10,) * 7
    assert DailyShelf(weekday_factors=(0.1,) * 7).weekday_levels(10**9) == (10**9,) * 7


@pytest.mark.parametrize(
    ("attempt", "named"),
    [
        (lambda: DailyShelf(weekday_factors=(1, 2)), "weekday_factors"),
        (lambda: DailyShelf(weekday_factors=(0,) * 7), "weekday_factors"),
        (lambda: DailyShelf(disposal_cost=-3), "disposal_cost"),
        (lambda: DailyShelf(shelf_life=366), "shelf_life"),
        (lambda: DailyShelf().solve(markdown=0.6), "markdown"),
        (lambda: DailyShelf().evaluate(order_up_to=9, markdown_days=3), "markdown_days"),
        (lambda: DailyShelf().evaluate(order_up_to=9.5), "order_up_to"),
        (lambda: DailyShelf().level_for_service(95), "share"),
        (lambda: DailyShelf().weekday_levels(-1), "order_up_to"),
    ],
)
def test_bad_input_is_named(attempt, named):
    with pytest.raises(ValueError, match=named):
        attempt()


@pytest.mark.parametrize("model", slider_ends(DailyShelf.preset("ready-meals")))
def test_slider_ends(model):
    model = model.replace(simulated_days=1000)
    assert_sound(model, model.solve())


def extreme_model(seed):
    rng = np.random.default_rng(seed)
    mean, money = log_uniform(rng, 1e-3, 1e8), log_uniform(rng, 1e-3, 1e9)

    def up_to(high):
        return rng.choice([0, high, high * rng.random(), high * log_uniform(rng, 1e-9, 1)])

    return DailyShelf(
        demand_mean=mean,
        demand_sd=up_to(min(1e8, mean * log_uniform(rng, 0.1, 1e4))),
        distribution=rng.choice(["poisson", "gamma", "negative_binomial"]),
        weekday_factors=rng.permutation([1, *(up_to(3) for _ in range(6))]),
        **{name: up_to(money) for name in ("price", "unit_cost", "disposal_cost", "shortage_cost", "holding_cost")},
        **{
            name: up_to(DailyShelf.parameters[name].high)
            for name in ("fresh_share", "markdown_elasticity", "bargain_share", "switch_rate", "max_markdown")
        },
        max_markdown_share=up_to(1),
        shelf_life=rng.integers(1, 9),
        lead_time=rng.integers(0, 5),
        case_size=rng.choice([1, round(log_uniform(rng, 1, 1e8))]),
        simulated_days=100,
        seed=seed,
    )


@pytest.mark.parametrize("seed", range(20))
def test_extreme_scales(seed):
    model = extreme_model(seed)
    best = model.solve()
    assert_sound(model, best)
    assert best.metrics["markdown_share"] <= model.max_markdown_share
