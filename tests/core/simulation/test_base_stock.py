import numpy as np
import pytest

from benchmarks.plain.daily_shelf import PlainShop
from perish_core.models.daily_shelf import DailyShelf
from perish_core.models.daily_shelf.reporting import reporting_run, tally
from perish_core.simulation.base_stock import BaseStock, BaseStockPolicy, levels_by_weekday
from perish_core.simulation.demand import draw_shoppers
from perish_core.simulation.engine import simulate
from perish_core.simulation.runs import Run, sized_run


def random_shop(seed):
    rng = np.random.default_rng(seed)
    model = DailyShelf(
        demand_mean=rng.uniform(0.5, 12),
        distribution=rng.choice(["poisson", "gamma", "negative_binomial"]),
        fresh_share=rng.choice([0, 1, rng.random(), rng.random()]),
        bargain_share=rng.random(),
        switch_rate=rng.uniform(0, 4),
        weekday_factors=rng.permutation([0, 0.5, 1, 1, 1, 2, 3]) if seed % 2 else (1,) * 7,
        shelf_life=rng.integers(1, 9),
        lead_time=rng.integers(0, 5),
        case_size=rng.choice([1, 1, 3, 20]),
        seed=seed,
    )
    rules = [
        BaseStock(int(rng.integers(0, 20 * model.cycle)), rng.uniform(0.01, 0.5), int(rng.integers(model.shelf_life)))
        for _ in range(4)
    ]
    return model, [rule.effective for rule in rules]


def days_of(model, run, rules):
    shoppers = draw_shoppers(model.shop.trade, run, [rule.markdown for rule in rules])
    return shoppers, simulate(model.shop.supply, BaseStockPolicy(model.shop, rules, ease_in=False), shoppers)


@pytest.mark.parametrize("seed", range(25))
def test_every_day_matches_one_shopper_at_a_time(seed):
    model, rules = random_shop(seed)
    run = Run(model.seed, stream=0, warm_up=0, counted=70, shops=2)
    shoppers, days = days_of(model, run, rules)
    levels = levels_by_weekday(model.shop, [rule.order_up_to for rule in rules])
    shops = {(plan, shop): PlainShop(model, *rule.sticker) for plan, rule in enumerate(rules) for shop in range(2)}
    for day in days:
        sold, life = day.sold_to_regulars + day.sold_to_hunters, day.life_sold()
        for (plan, shop), plain in shops.items():
            at = day.number, shoppers.markdowns.tolist().index(plain.markdown), shop
            queue = ["oldest"] * shoppers.oldest_first[day.number, shop] + ["switcher"] * shoppers.switchers[at]
            queue += ["freshest"] * (shoppers.freshest_first[day.number, shop] - shoppers.switchers[at])
            today = plain.day(levels[day.number % 7, plan], queue + ["hunter"] * shoppers.hunters[at])
            ours = [
                units[plan, shop]
                for units in (day.delivered, sold, sum(day.sold_marked_down, 0 * sold), day.wasted, day.kept, life)
            ]
            assert ours == [today[name] for name in ("delivered", "sold", "marked", "wasted", "kept", "life")]
            assert day.sold_to_regulars[plan, shop] == today["demand"] - today["short"]


@pytest.mark.parametrize("scale", [1, 10**7])
@pytest.mark.parametrize("seed", range(8))
def test_units_are_conserved_on_every_day(seed, scale):
    model, rules = random_shop(seed)
    model = model.replace(demand_mean=min(1e8, model.demand_mean * scale), demand_sd=5 * scale)
    rules = [rule._replace(order_up_to=rule.order_up_to * scale) for rule in rules]
    kept = 0
    for day in days_of(model, Run(model.seed, stream=0, warm_up=0, counted=140, shops=8), rules)[1]:
        leaving = np.array([day.sold_to_regulars, day.sold_to_hunters, day.wasted, day.kept])
        assert leaving.min() >= 0
        assert (day.delivered % model.case_size == 0).all()
        assert (kept + day.delivered == leaving.sum(axis=0)).all()
        assert (kept + day.delivered == day.opening_stock().sum(axis=0)).all()
        kept = day.kept


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({}, BaseStock(30, 0.3, 1)),
        ({"distribution": "gamma", "shelf_life": 5, "lead_time": 2, "fresh_share": 0.5}, BaseStock(62, 0.2, 2)),
        ({"distribution": "poisson", "lead_time": 0, "case_size": 10, "switch_rate": 4}, BaseStock(27, 0.15, 1)),
    ],
)
def test_long_run_figures_agree_with_a_plain_shop_on_its_own_random_numbers(changes, rule):
    model = DailyShelf.preset("ready-meals", **changes)
    result = model.evaluate(**rule._asdict())
    plain = PlainShop(model, *rule.sticker)
    days = list(plain.play(rule.order_up_to, 70 + 40 * 350, np.random.default_rng(1)))[70:]

    def batches(amount):
        return np.array([amount(today) for today in days]).reshape(40, -1).mean(axis=1)

    sold, demand, wasted = (batches(lambda today, name=name: today[name]) for name in ("sold", "demand", "wasted"))
    theirs = {
        "profit": batches(plain.profit),
        "order_quantity": batches(lambda today: today["delivered"]),
        "waste_share": wasted / (sold + wasted),
        "fill_rate": 1 - batches(lambda today: today["short"]) / demand,
        "markdown_share": batches(lambda today: today["marked"]) / sold,
        "life_left_at_sale": batches(lambda today: today["life"]) / sold,
    }
    ours = {"profit": result.profit, **result.metrics}
    for name, values in theirs.items():
        noise = values.std(ddof=1) * np.sqrt((1 + len(days) / model.simulated_days) / len(values))
        assert ours[name] == pytest.approx(values.mean(), abs=4 * noise), name


def test_a_plan_meets_the_same_shoppers_whatever_else_is_simulated():
    model, rule = DailyShelf(), BaseStock(30, 0.3, 1)
    run = sized_run(model.cycle, 0, 1, 5000)
    together = tally(model, run, [BaseStock(20), BaseStock(10**11, 0.1, 2), rule])
    alone = tally(model, run._replace(shops=5), [rule])
    assert np.array_equal(np.array(alone[:-1])[:, 0], np.array(together[:-1])[:, 2, :5])
    assert not np.array_equal(tally(model, run._replace(stream=0), [rule]).demand, together.demand)


@pytest.mark.parametrize(
    "changes", [{}, {"case_size": 60}, {"distribution": "poisson", "demand_mean": 5000, "fresh_share": 0}]
)
def test_the_standard_error_is_the_spread_between_seeds(changes):
    models = [DailyShelf(**changes, simulated_days=2000, seed=seed) for seed in range(40)]
    results = [model.evaluate(order_up_to=round(2.5 * model.demand_mean), markdown=0.2) for model in models]
    stated = np.mean([result.metrics["profit_standard_error"] for result in results])
    assert 0.6 < np.std([result.profit for result in results], ddof=1) / stated < 1.4


@pytest.mark.parametrize(("life", "lead"), [(2, 1), (4, 1), (5, 1), (6, 1), (9, 2), (40, 3)])
def test_a_cycle_of_whole_cases_is_not_cut_short(life, lead):
    """One huge case expires in each cycle, whether or not the cycle fits the counted weeks."""
    model = DailyShelf(demand_mean=1, distribution="poisson", case_size=1000, shelf_life=life, lead_time=lead)
    assert model.evaluate(order_up_to=1).metrics["order_quantity"] == pytest.approx(1000 / (life + lead), rel=1e-3)


def test_the_first_order_does_not_echo_for_ever():
    week = (1, 1, 1, 2, 3, 4, 2)
    steady = DailyShelf(distribution="gamma", demand_mean=200, demand_sd=0, shelf_life=1, weekday_factors=week)
    metrics = steady.evaluate(order_up_to=400).metrics
    assert (metrics["fill_rate"], metrics["units_sold"], metrics["units_wasted"]) == pytest.approx((1, 200, 0))


def test_a_run_counts_whole_weeks_and_the_days_asked_for():
    for days in (100, 12_345, 10**6):
        run = reporting_run(DailyShelf(simulated_days=days))
        assert run.warm_up % 7 == run.counted % 7 == 0
        assert run.counted * run.shops >= days
