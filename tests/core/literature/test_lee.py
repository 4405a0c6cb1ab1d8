import pytest

from perish_core.literature.lee import PAPER
from perish_core.literature.lee.methods import grid_search, tabu_search
from perish_core.models.clearance_shelf import ClearanceShelf
from tests.core.models.test_clearance_shelf import random_model
from tests.core.proof import money_scale

GRID, TABU = PAPER.tables()


def test_only_the_first_tabu_result_disagrees():
    assert [row.agrees for row in GRID.rows] == [True] * 6
    assert [row.agrees for row in TABU.rows] == [False] + [True] * 6


@pytest.mark.parametrize("row", [*GRID.rows, *TABU.rows], ids=lambda row: row.label)
def test_a_rows_scenario_gives_its_profit(row):
    assert row.scenario.solve().profit == row.figures[0].recomputed
    assert row.agrees or row.explanation


def test_two_optima_need_a_discount_above_the_list_price():
    above = [row.scenario.solve().decision["clearance_price"] > 20 for row in GRID.rows]
    assert above == [bool(row.explanation) for row in GRID.rows] == [True] * 2 + [False] * 4
    for row, figures in zip(GRID.rows, [("27.24", "970.01"), ("20.92", "722.18")], strict=False):
        assert all(figure in row.explanation for figure in figures)


def test_the_cap_that_stands_in_for_none_does_not_bind():
    for row in GRID.rows:
        looser = row.scenario.build().replace(max_clearance_ratio=100)
        assert looser.solve().profit == pytest.approx(row.figures[0].recomputed, rel=1e-9)


def test_the_poor_tabu_result_is_the_best_plan_for_age_one():
    missed, held = TABU.rows[:2]
    assert held.scenario.held == {"transfer_age": 1}
    assert held.figures[0].printed == missed.figures[0].printed
    assert missed.scenario.solve().decision["transfer_age"] == 2


@pytest.mark.parametrize(("method", "gap"), [(tabu_search, 1e-5), (grid_search, 1e-3)])
@pytest.mark.parametrize("row", GRID.rows, ids=lambda row: row.label)
def test_the_methods_reach_the_optima_of_table_1(method, gap, row):
    run = method(row.scenario.build())
    assert run.converged
    assert run.steps[-1].profit == pytest.approx(row.figures[0].recomputed, rel=gap)
    assert run.evaluations > len(run.steps)


def test_tabu_search_follows_its_seed_and_uses_its_memory():
    model = ClearanceShelf.preset("paper-1")
    run = tabu_search(model)
    assert run == tabu_search(model) != tabu_search(model, seed=1)
    assert any(step.note == "Restart from memory" for step in run.steps)
    assert run.steps[-1].profit == pytest.approx(max(step.profit for step in run.steps), rel=1e-9)


@pytest.mark.parametrize("method", [tabu_search, grid_search])
@pytest.mark.parametrize("seed", range(8))
def test_the_methods_give_real_plans_and_never_beat_solve(method, seed):
    model = random_model(seed)
    best, run = model.solve(), method(model)
    assert len(run.steps) <= 100
    assert model.evaluate(**run.steps[-1].plan).profit == run.steps[-1].profit
    assert run.steps[-1].profit <= best.profit + 1e-6 * money_scale(best)


@pytest.mark.parametrize("method", [tabu_search, grid_search])
def test_failure_is_said_and_not_raised(method):
    endless = method(ClearanceShelf(unit_cost=0, holding_cost=0, disposal_cost=0))
    assert (endless.steps, endless.converged) == ([], False)
    out_of_range = method(ClearanceShelf(clearance_scale=1e4))
    assert not out_of_range.converged
    assert "highest level" in out_of_range.message
