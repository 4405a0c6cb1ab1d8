from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad

from perish_core.models.markdown_timing import MarkdownTiming
from tests.core.proof import assert_unbeaten, log_uniform, money_scale, slider_ends

REFERENCE = {
    "example 1": ("paper-1", {}, 58105.74223, (855.1661, 0.8502811, 4.111105)),
    "example 2": ("paper-2", {}, 1339.509149, (59.74874, 0.8020319, 4.670574)),
    "any cycle": ("paper-1", {"min_cycle": 0.01}, 73517.47749, (600.7723, 0.07822609, 0.07822609)),
    "corner": ("paper-1", {"discount": 0.4}, 53030.94016, (1000, 0, 4.323644)),
    "dear storage": ("paper-1", {"holding_cost": 100}, 45535.7858, (620.9806, 1, 1)),
    "fractional": ("paper-1", {"boost_power": 2.5, "boost_time": 0.6}, 131014.5892, (895.8351, 0.4408169, 3.696762)),
}


def random_model(seed):
    rng = np.random.default_rng(seed)
    ceiling, time, size = log_uniform(rng, 0.1, 1e5), log_uniform(rng, 1e-3, 1e3), log_uniform(rng, 0.1, 1e6)

    def sometimes(value, otherwise=0.0, share=0.85):
        return value if rng.random() < share else otherwise

    shortest = time * log_uniform(rng, 1e-3, 3)
    return MarkdownTiming(
        market_size=size,
        price_slope=size / ceiling,
        decay=sometimes(log_uniform(rng, 0.01, 30) / time),
        discount=rng.uniform(0.01, 0.95),
        boost_power=sometimes(log_uniform(rng, 0.05, 8)),
        boost_time=time * log_uniform(rng, 0.1, 10),
        unit_cost=sometimes(ceiling * rng.uniform(0, 1.1)),
        holding_cost=sometimes(ceiling / time * log_uniform(rng, 1e-4, 2)),
        order_cost=sometimes(ceiling * size * time * log_uniform(rng, 1e-5, 1)),
        min_cycle=shortest,
        max_cycle=shortest * sometimes(log_uniform(rng, 1, 1e4), 1),
        earliest_markdown=sometimes(time * log_uniform(rng, 0.01, 5), None, 0.4),
        min_price=sometimes(ceiling * rng.uniform(0, 0.6), None, 0.3),
        max_price=sometimes(ceiling * rng.uniform(0.6, 1.2), None, 0.3),
    )


def random_plan(model, seed):
    rng = np.random.default_rng(seed)
    cycle = log_uniform(rng, model.min_cycle, model.max_cycle)
    cycle = min(max(cycle, model.min_cycle), model.max_cycle)
    markdown_time = rng.uniform(min(model.earliest_markdown or 0, cycle), cycle)
    return {"price": rng.uniform(*model.decision_range("price")), "markdown_time": markdown_time, "cycle_length": cycle}


@pytest.mark.parametrize(("preset", "changes", "profit", "decision"), REFERENCE.values(), ids=REFERENCE)
def test_reference_optima(preset, changes, profit, decision):
    best = MarkdownTiming.preset(preset, **changes).solve()
    assert best.profit == pytest.approx(profit, rel=1e-8)
    assert tuple(best.decision.values()) == pytest.approx(decision, rel=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_closed_form_agrees_with_integrating_the_stock(seed):
    model = random_model(seed)
    plan = random_plan(model, seed)
    price, markdown_time, cycle = plan.values()

    def paid(age):
        return price if age < markdown_time else price * (1 - model.discount)

    def demand(age):
        boost = 1 if age < markdown_time else (age / model.boost_time) ** model.boost_power
        return (model.market_size - model.price_slope * paid(age)) * boost * np.exp(-model.decay * age)

    def integral(function):
        # Cut by ratios, or the quadrature steps over a demand that fades within a sliver of the cycle.
        cuts = np.unique([0, markdown_time, *np.geomspace(1e-7 * cycle, cycle, 30)[:-1], cycle])
        return sum(quad(function, *ends, epsabs=0, epsrel=1e-10)[0] for ends in pairwise(cuts))

    # A unit sold at some age has been in stock for just that long.
    earned = integral(lambda age: (paid(age) - model.unit_cost - model.holding_cost * age) * demand(age))
    result = model.evaluate(**plan)
    assert result.metrics["units_sold"] == pytest.approx(integral(demand), rel=1e-8)
    assert result.profit == pytest.approx((earned - model.order_cost) / cycle, abs=1e-7 * money_scale(result))


@pytest.mark.parametrize("seed", range(40))
def test_nothing_beats_solve(seed):
    assert_unbeaten(random_model(seed))


@pytest.mark.parametrize("model", slider_ends(MarkdownTiming()))
def test_nothing_beats_solve_at_slider_ends(model):
    assert_unbeaten(model, evolve=False)


@pytest.mark.parametrize("name", MarkdownTiming.decisions)
@pytest.mark.parametrize("seed", range(8))
def test_nothing_beats_solve_with_a_decision_held(seed, name):
    model = random_model(seed)
    assert_unbeaten(model, {name: random_plan(model, seed)[name]})


@pytest.mark.parametrize("preset", MarkdownTiming.presets)
@pytest.mark.parametrize(("money", "time"), [(1400, 1), (1, 1 / 365), (0.01, 24)])
def test_other_units_change_no_decision(preset, money, time):
    model = MarkdownTiming.preset(preset)
    factors = dict.fromkeys(("unit_cost", "order_cost", "min_price", "max_price"), money)
    factors |= dict.fromkeys(("boost_time", "min_cycle", "max_cycle", "earliest_markdown"), time)
    factors |= {"market_size": 1 / time, "price_slope": 1 / time / money, "decay": 1 / time}
    factors["holding_cost"] = money / time
    converted = model.replace(**{name: model.values[name] * k for name, k in factors.items() if model.values[name]})
    before, after = model.solve(), converted.solve()
    assert after.profit == pytest.approx(before.profit * money / time, rel=1e-10)
    expected = np.array(list(before.decision.values())) * (money, time, time)
    assert list(after.decision.values()) == pytest.approx(expected, rel=1e-5)


def test_the_best_cycle_just_past_the_earliest_markdown_is_found():
    costs = {"unit_cost": 0.36, "order_cost": 72.41, "holding_cost": 0.36}
    limits = {"min_price": 2.92, "min_cycle": 0.45, "max_cycle": 9.37, "earliest_markdown": 1.77}
    best = assert_unbeaten(MarkdownTiming(market_size=110.42, decay=0.85, boost_time=5.89, **costs, **limits))
    assert best.profit == pytest.approx(14.8102, abs=1e-4)


def test_with_no_decay_or_boost_it_is_the_economic_order_quantity():
    model = MarkdownTiming(decay=0, boost_power=0, min_cycle=0.1, max_cycle=100)
    demand = model.market_size - 3 * model.price_slope
    expected = np.sqrt(2 * model.order_cost * demand / model.holding_cost)
    assert model.solve_without_markdown(price=3).metrics["order_quantity"] == pytest.approx(expected, rel=1e-5)


def test_a_list_price_that_nobody_pays_gets_a_warning():
    assert "Hardly anybody pays" in MarkdownTiming.preset("paper-1", discount=0.4).solve().warnings[0]


def test_a_product_that_cannot_pay_is_a_result_with_warnings():
    best = MarkdownTiming(unit_cost=50).solve()
    assert best.profit == pytest.approx(-MarkdownTiming().order_cost / MarkdownTiming().max_cycle)
    assert any("loses money" in warning for warning in best.warnings)
    assert any("orders nothing" in warning for warning in best.warnings)


def test_a_markdown_after_the_next_delivery_is_refused():
    with pytest.raises(ValueError, match=r"markdown_time.*cycle_length"):
        MarkdownTiming().evaluate(price=3, markdown_time=3, cycle_length=2)
