"""A result says so when an iteration behind it stopped at its cap."""

import pytest

from perish_core import ClearanceShelf, FreshnessTiers, MarkdownTiming, SeasonPlan, ShelfDisplay
from perish_core.analysis.batches import solve_each
from perish_core.convergence import NOT_CONVERGED
from tests.core.models.test_shelf_display import random_model

SEARCH = "perish_core.search._MAX_ROUNDS"
SEASON = "perish_core.models.season_plan.solver.newton._MAX_ROUNDS"
DISPLAY = "perish_core.models.shelf_display.newton._MAX_ROUNDS"
STEADY_LEVEL = "perish_core.models.clearance_shelf.shelf._MAX_NEWTON_STEPS"
CASES = {
    "display": (DISPLAY, lambda: ShelfDisplay().solve()),
    "season": (SEASON, lambda: SeasonPlan().solve()),
    "season's times": (SEASON, lambda: SeasonPlan().evaluate(price=4, deliveries=5)),
    "even season": (SEASON, lambda: SeasonPlan().solve_evenly_spaced()),
    "markdown": (SEARCH, lambda: MarkdownTiming().solve()),
    "no markdown": (SEARCH, lambda: MarkdownTiming().solve_without_markdown()),
    "two shelves": (SEARCH, lambda: ClearanceShelf().solve_two_shelves()),
    "clearance stock": (
        STEADY_LEVEL,
        lambda: ClearanceShelf().evaluate(
            order_up_to=ClearanceShelf().shelf_space or 500, transfer_age=1, clearance_price=1
        ),
    ),
    "order": ("perish_core.models.freshness_tiers.solver._MAX_STEPS", lambda: FreshnessTiers.preset("paper-1").solve()),
}


@pytest.mark.parametrize(("cap", "compute"), CASES.values(), ids=CASES)
def test_a_result_cut_short_has_one_warning_and_the_next_has_none(cap, compute, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(cap, 1)
        assert compute().warnings.count(NOT_CONVERGED) == 1
    assert NOT_CONVERGED not in compute().warnings


def test_in_a_batch_only_the_scenario_that_did_not_converge_is_warned(monkeypatch):
    models = [random_model(seed).replace(holding_rule="exact") for seed in range(12)]
    monkeypatch.setattr(DISPLAY, 4)
    warned = [NOT_CONVERGED in result.warnings for result in solve_each(models, {})]
    assert warned == [NOT_CONVERGED in model.solve().warnings for model in models]
    assert set(warned) == {True, False}
