import pytest
from scipy.integrate import quad

from perish_core.literature.ishii import PAPER
from perish_core.literature.ishii.methods import marginal_root
from tests.core.models.test_freshness_tiers import HARD, example, law, random_model
from tests.core.proof import money_scale

FRESH, FLEXIBLE = law("gamma", 20, 6), law("gamma", 30, 10)


def test_the_paper_has_no_tables():
    assert PAPER.tables() == []


@pytest.mark.parametrize(
    "model", [example(), *(example(**case) for case in HARD.values()), *map(random_model, range(20))]
)
def test_the_root_is_the_optimum(model):
    best, run = model.solve(), marginal_root(model)
    assert run.converged
    assert run.evaluations == len(run.steps) - 1 < 100
    assert run.steps[-1].profit == pytest.approx(best.profit, abs=1e-4 * money_scale(best))


def test_it_orders_nothing_when_the_first_unit_cannot_pay():
    run = marginal_root(example(unit_cost=13.5))
    assert (run.steps[-1].plan, run.evaluations) == ({"order_quantity": 0}, 1)


def test_a_problem_without_a_root_is_said_and_not_raised():
    run = marginal_root(example(unit_cost=0, holding_cost=0, disposal_cost=0))
    assert (run.steps, run.converged) == ([], False)


def test_equation_13_vanishes_at_the_optimum_only_with_its_sign_corrected():
    model = example(prices=[10], stock=[])
    order = model.solve().decision["order_quantity"]
    unsold = quad(lambda fresh: FRESH.pdf(fresh) * FLEXIBLE.cdf(order - fresh), 0, order)[0]
    takings = model.prices[-1] * (1 - unsold)
    rest = -model.unit_cost - (model.disposal_cost + model.holding_cost) * unsold
    rest += model.fresh_shortage_cost * FRESH.sf(order) + model.flexible_shortage_cost * (FRESH.cdf(order) - unsold)
    assert rest + takings == pytest.approx(0, abs=1e-3)
    assert rest - takings < -1


def test_equation_4_gives_the_stock_held_only_with_its_limit_corrected():
    model, order, old = example(), 30, 25

    def partial(level, limit):
        """∫₀^limit (level − u)·f(u) du for flexible demand; u·f(u) is its mean times a gamma of the next shape."""
        return level * FLEXIBLE.cdf(limit) - 30 * law("gamma", 100 / 3, 10**1.5 / 3).cdf(limit)

    def held(limit):
        inner = quad(lambda fresh: FRESH.pdf(fresh) * partial(old + order - fresh, limit(fresh)), 0, order)[0]
        return inner + FRESH.sf(order) * partial(old, old)

    ours = -model.evaluate(order_quantity=order).breakdown["storage"] / model.holding_cost
    assert held(lambda fresh: old + order - fresh) == pytest.approx(ours, rel=1e-4)
    assert held(lambda fresh: old + order) < 0.9 * ours
