import pytest

from perish_core.literature.zabihi import PAPER
from perish_core.literature.zabihi.methods import FirstOrderConditions, alternate
from perish_core.models.markdown_timing import MarkdownTiming
from tests.core.models.test_markdown_timing import random_model
from tests.core.proof import money_scale, slider_ends

TABLES = PAPER.tables()
EXAMPLES_EARN, EXAMPLES_BEST, TABLE_1, TABLE_2, TABLE_3_EARN, TABLE_3_BEST = TABLES


def disagreeing(table):
    return {row.label: row for row in table.rows if not row.agrees}


def explained_by(words):
    return [row for table in TABLES for row in table.rows if words in row.explanation]


def printed_plan(row):
    return row.scenario.build().evaluate(**row.scenario.plan)


def test_exactly_these_rows_disagree():
    assert [len(table.rows) for table in TABLES] == [5, 4, 5, 5, 16, 16]
    assert list(disagreeing(EXAMPLES_EARN)) == ["Example 2 as stated, 50% off"]
    assert list(disagreeing(TABLE_1)) == ["Step 1"]
    assert not disagreeing(TABLE_2)
    assert list(disagreeing(TABLE_3_EARN)) == ["α = 0.4"]
    assert [row.label for row in (*EXAMPLES_BEST.rows, *TABLE_3_BEST.rows) if row.agrees] == ["c = 150"]


def test_a_row_is_explained_exactly_when_it_disagrees():
    assert all(bool(row.explanation) != row.agrees for table in TABLES for row in table.rows)


def test_example_2_has_the_figures_of_a_smaller_discount():
    stated, corrected = EXAMPLES_EARN.rows[-2:]
    assert corrected.agrees
    assert corrected.scenario.build() == stated.scenario.build().replace(discount=0.3)
    assert corrected.scenario.plan == stated.scenario.plan


def test_the_first_printed_cycle_is_not_the_stationary_one():
    (row,) = explained_by("equation 16")
    price, markdown_time, _ = row.scenario.plan.values()
    (cycle,) = (figure for figure in row.figures if not figure.agrees)
    better = row.scenario.build().evaluate(price=price, markdown_time=markdown_time, cycle_length=cycle.recomputed)
    assert cycle.label == "Cycle"
    assert better.profit > 1.03 * printed_plan(row).profit


def test_one_profit_is_off_in_its_last_digit_only():
    ((profit, order),) = (row.figures for row in explained_by("last digit"))
    assert order.agrees
    assert f"{profit.recomputed:.1f}"[:-1] == profit.printed[:-1]


def test_plans_that_stop_short_are_beside_the_peak():
    rows = explained_by("just short")
    assert len(rows) == 14
    for row in rows:
        best = row.scenario.solve()
        assert 0 < best.profit - printed_plan(row).profit < 3e-4 * best.profit
        assert row.scenario.plan == pytest.approx(best.decision, rel=0.02)


def test_the_missed_corner_is_a_list_price_that_nobody_pays():
    rows = explained_by("corner")
    assert [row.label for row in rows] == ["α = 0.4", "α = 0.45"]
    for row, profit in zip(rows, (53031, 49357), strict=True):
        best = row.scenario.solve()
        assert (round(best.profit), best.decision["price"], best.metrics["markdown_share"]) == (profit, 1000, 1)
        assert best.profit > printed_plan(row).profit


def test_the_missed_peak_has_a_short_cycle_and_no_markdown():
    rows = explained_by("higher peak")
    assert [row.label for row in rows] == ["Example 1, any cycle allowed", "h = 100", "h = 120"]
    for row in rows:
        plain = row.scenario.build().solve_without_markdown()
        assert plain.profit > 1.2 * printed_plan(row).profit
        assert plain.decision["cycle_length"] < row.scenario.plan["cycle_length"] / 2


@pytest.mark.parametrize(("preset", "first_price"), [("paper-1", 600), ("paper-2", 40)])
def test_the_method_climbs_from_the_papers_price_to_the_peak(preset, first_price):
    model = MarkdownTiming.preset(preset)
    run = alternate(model)
    profits = [step.profit for step in run.steps]
    assert run.converged
    assert run.steps[0].plan["price"] == pytest.approx(first_price)
    assert profits == sorted(profits)
    assert profits[-1] == pytest.approx(model.solve().profit, rel=1e-7)


def test_the_method_stays_on_its_local_peak():
    model = MarkdownTiming.preset("paper-1", min_cycle=0.01)
    assert round(alternate(model).steps[-1].profit) == 58106
    assert round(model.solve().profit) == 73517


def test_the_method_says_when_it_cannot_start():
    run = alternate(MarkdownTiming.preset("paper-1", holding_cost=120))
    assert (run.converged, run.steps) == (False, [])
    assert "cannot go on" in run.message


@pytest.mark.parametrize("preset", MarkdownTiming.presets)
def test_an_inner_optimum_is_stationary(preset):
    model = MarkdownTiming.preset(preset)
    price, *times = model.solve().decision.values()
    assert FirstOrderConditions(model).stationary_times(price) == pytest.approx(times, rel=1e-5)


@pytest.mark.parametrize("model", [*slider_ends(MarkdownTiming()), *map(random_model, range(30))])
def test_the_method_takes_valid_steps_and_never_beats_solve(model):
    best, run = model.solve(), alternate(model)
    assert run.steps or not run.converged
    for step in run.steps:
        assert model.evaluate(**step.plan).profit == pytest.approx(step.profit)
        assert step.profit <= best.profit + 1e-7 * money_scale(best)
