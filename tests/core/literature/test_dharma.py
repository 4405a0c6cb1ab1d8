import numpy as np
import pytest

from perish_core.literature.dharma import PAPER
from perish_core.literature.dharma.methods import alternate
from perish_core.literature.dharma.tables import curvatures
from perish_core.literature.paper import Figure
from perish_core.models.shelf_display import ShelfDisplay
from tests.core.models.test_shelf_display import random_model
from tests.core.proof import money_scale

EXAMPLE, TABLE_1 = PAPER.tables()
MODEL = ShelfDisplay.preset("paper-1")


def paper_formulas(stray_factor=1.0, stock_power=1.5):
    """J, K, L and M by equations 15 and 54 to 56 at the optimum, written out for γ = ½ and n = 1."""
    best = MODEL.solve()
    price, left, cycle = best.decision.values()
    full_for, ordered = best.metrics["back_room_time"], best.metrics["order_quantity"]
    life, space, holding, slope = MODEL.shelf_life, MODEL.shelf_space, MODEL.holding_cost, MODEL.price_slope
    demand, margin = MODEL.market_size - slope * price, price - MODEL.unit_cost - holding * full_for
    fresh, stale, ratio = 1 - full_for / life, 1 - cycle / life, (space / left) ** 0.5
    emptying, shown = 2 * (space**0.5 - left**0.5), space - left
    delay, ageing = emptying * slope / (demand**2 * fresh), emptying / (life * demand * fresh**2)
    pace = demand * space**0.5 * stray_factor
    by_cycle = -pace / life * margin - holding * stale**2 / fresh * (pace + shown / 2 / life * (fresh**-2 - stale**-2))
    mixed = ratio - 1 + holding * delay * (ratio - 0.5 - shown / (2 * emptying * left**0.5) * (1 - ageing))
    by_stock = -margin * space**0.5 / (2 * left**stock_power) - holding / (demand * fresh * left**0.5) * (
        ratio - 1 + shown * ageing / (2 * emptying * left**0.5) - shown / (4 * left)
    )
    by_price = -slope / demand * (ordered - space + space**0.5 * emptying) * (2 + holding * delay)
    by_price -= holding * delay * slope * (shown / demand * (ageing / 2 - 1) + space**0.5 * life / 2 * (fresh**2 - 1))
    return by_cycle, mixed, by_stock, by_price


def test_the_example_and_all_of_table_1_come_out():
    assert EXAMPLE.rows[0].agrees
    assert [len(row.figures) for row in TABLE_1.rows] == [5] * 40
    assert all(row.agrees for row in TABLE_1.rows)


@pytest.mark.parametrize("row", TABLE_1.rows, ids=lambda row: row.label)
def test_each_row_opens_its_own_scenario(row):
    assert row.figures[-1].recomputed == pytest.approx(100 * (row.scenario.solve().profit / MODEL.solve().profit - 1))


def test_no_printed_curvature_comes_out_but_every_sign_does():
    for figure in EXAMPLE.rows[1].figures:
        assert not figure.agrees
        assert np.sign(figure.recomputed) == np.sign(float(figure.printed))


def test_the_papers_own_formulas_give_our_curvatures():
    assert curvatures(MODEL, MODEL.solve().decision) == pytest.approx(paper_formulas(), rel=1e-5)


def test_the_slips_that_we_name_give_the_printed_curvatures():
    by_cycle, _, by_stock, *_ = EXAMPLE.rows[1].figures
    assert Figure("J", by_cycle.printed, paper_formulas(stray_factor=MODEL.shelf_life)[0] / 1e4).agrees
    assert Figure("L", by_stock.printed, paper_formulas(stock_power=2)[2]).agrees


@pytest.mark.parametrize("preset", ShelfDisplay.presets)
def test_the_method_reaches_the_optimum_from_half_the_shelf_life(preset):
    model = ShelfDisplay.preset(preset)
    run = alternate(model)
    assert run.converged
    assert run.steps[0].plan["cycle_length"] == model.shelf_life / 2
    assert run.steps[-1].profit == pytest.approx(model.solve().profit, rel=1e-6)
    for step in run.steps:
        assert step.plan == pytest.approx(model.solve(cycle_length=step.plan["cycle_length"]).decision, rel=1e-4)


def test_the_method_counts_every_evaluation(monkeypatch):
    calls, profits = [], ShelfDisplay.profits
    monkeypatch.setattr(ShelfDisplay, "profits", lambda model, **plan: calls.append(plan) or profits(model, **plan))
    assert alternate(MODEL).evaluations == len(calls)


def test_the_method_says_when_the_cycle_shrinks_to_nothing():
    run = alternate(ShelfDisplay(order_cost=0, display_effect=0))
    assert not run.converged
    assert "shrank" in run.message


@pytest.mark.parametrize("seed", range(30))
def test_the_method_takes_valid_steps_and_never_beats_solve(seed):
    model = random_model(seed)
    best = model.solve()
    for step in alternate(model).steps:
        assert model.evaluate(**step.plan).profit == pytest.approx(step.profit)
        assert step.profit <= best.profit + 1e-7 * money_scale(best)


def test_the_method_copes_with_a_profit_of_almost_nothing():
    run = alternate(ShelfDisplay(order_cost=1e-300, holding_cost=1e12))
    assert np.isfinite([step.profit for step in run.steps]).all()
