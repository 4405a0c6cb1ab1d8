import numpy as np
import pytest

from perish_core import MODELS, MarkdownTiming, SeasonPlan, ShelfDisplay
from perish_core.analysis.comparison import differing_parameters, profit_if_wrong, total_stock
from perish_core.analysis.curvature import curvature
from perish_core.analysis.sensitivity import around, profit_map, sweep, tornado, variable_parameters
from perish_core.analysis.surface import axis_choices, scalar_decisions, surface
from perish_core.literature import FIRST_AUTHORS
from perish_core.registry import STORIES
from perish_core.units import Units

paper_models = pytest.mark.parametrize(
    "model", [MODELS[name].preset("paper-1") for name in FIRST_AUTHORS], ids=list(FIRST_AUTHORS)
)


@paper_models
def test_a_tornado_has_the_optima_of_single_solves_widest_first(model):
    own, widths = model.solve().profit, []
    for swing in tornado(model, {}):
        ends = [(value, result) for value, result in zip(swing.values, swing.results, strict=True) if result]
        for value, result in ends:
            assert result.profit == pytest.approx(model.replace(**{swing.name: value}).solve().profit, rel=1e-8)
        widths.append(np.ptp([own, *(result.profit for _, result in ends)]))
    assert len(widths) >= 8
    assert np.all(np.diff(widths) <= 1e-8 * own)


@paper_models
def test_a_map_has_the_optima_of_single_solves(model):
    names = "unit_cost", next(name for name in variable_parameters(model) if "price" not in name)
    values = around(model, names[0], 3, 0.2), around(model, names[1], 4, 0.2)
    expected = [
        [model.replace(**dict(zip(names, (x, y), strict=True))).solve().profit for x in values[0]] for y in values[1]
    ]
    assert profit_map(model, names, values, {}) == pytest.approx(np.array(expected), rel=1e-8)


@pytest.mark.parametrize("order_cost", [0, SeasonPlan().order_cost])
def test_a_sweep_of_a_stackable_whole_number_has_the_optima_of_single_solves(order_cost):
    model, limits = SeasonPlan(order_cost=order_cost), [1, 2, 5, 30]
    results = sweep(model, "max_deliveries", np.array(limits), {})
    singles = [model.replace(max_deliveries=limit).solve() for limit in limits]
    assert [each.decision["deliveries"] for each in results] == [each.decision["deliveries"] for each in singles]
    assert [each.profit for each in results] == pytest.approx([each.profit for each in singles], rel=1e-8)


def test_a_sweep_keeps_held_decisions_leaves_gaps_and_reports_progress():
    model, reports = MarkdownTiming(), []
    results = sweep(model, "max_cycle", np.array([1.0, 2.5, 5.0]), {"cycle_length": 3}, reports.append)
    assert results[:2] == [None, None]  # below the shortest cycle, then below the held one
    assert results[2].decision["cycle_length"] == 3
    assert reports[-1] == 1


@pytest.mark.parametrize("name", MODELS)
def test_a_surface_peaks_at_the_best_plan(name):
    model = MODELS[name]()
    best, axes = model.solve(), STORIES[name].axes
    found = surface(model, best, axes, 11)
    assert found.profit.shape == (len(found.y), len(found.x))
    own = best.decision.get(axes[1], model.values.get(axes[1]))
    row = found.profit[np.abs(found.y - own).argmin()]
    assert np.nanmax(row) == pytest.approx(
        best.profit, abs=1e-6 * best.profit + best.metrics.get("profit_standard_error", 0)
    )


@paper_models
def test_every_axis_gives_a_surface(model):
    best, across = model.solve(), next(iter(scalar_decisions(model)))
    for up in axis_choices(model).keys() - {across}:
        assert np.isfinite(surface(model, best, (across, up), 5).profit).any(), up


def test_curvature_is_the_analytic_one_and_leaves_out_decisions_at_a_limit():
    model = MarkdownTiming(decay=0, boost_power=0, min_cycle=0.1, max_cycle=100, earliest_markdown=100)
    best = model.solve()
    check = curvature(model, best, {})
    assert (check.free, check.is_peak) == (("price",), True)
    assert check.hessian[0, 0] == pytest.approx(-2 * model.price_slope * best.decision["price"] ** 2, rel=1e-6)


def test_a_mixed_derivative_that_is_zero_comes_out_as_zero_and_no_other_does():
    """Profit is (F(price, markdown time) + G(price, cycle)) / cycle, so those two do not interact at a peak."""
    model = MarkdownTiming.preset("paper-1")
    check = curvature(model, model.solve(), {})
    zeros = {(check.free[row], check.free[column]) for row, column in np.argwhere(check.hessian == 0)}
    assert zeros == {("markdown_time", "cycle_length"), ("cycle_length", "markdown_time")}


def test_curvature_does_not_call_a_saddle_a_peak():
    model = MarkdownTiming.preset("paper-1")
    assert curvature(model, model.solve(), {}).is_peak
    assert not curvature(model, model.evaluate(price=855, markdown_time=0.85, cycle_length=1.2), {}).is_peak


def test_a_plan_made_for_another_scenario_earns_less_or_is_not_possible():
    usual, dear, brief = ShelfDisplay(), ShelfDisplay(unit_cost=2.5), ShelfDisplay(shelf_life=0.2)
    assert differing_parameters([usual, dear, brief]) == ["unit_cost", "shelf_life"]
    assert profit_if_wrong(usual.solve(), usual) == pytest.approx(usual.solve().profit)
    assert profit_if_wrong(usual.solve(), dear) < dear.solve().profit
    assert profit_if_wrong(usual.solve(), brief) is None


@pytest.mark.parametrize("name", ["markdown_timing", "shelf_display"])
def test_total_stock_starts_at_the_order_and_only_falls(name):
    model = MODELS[name]()
    best = model.solve()
    line = total_stock("all", STORIES[name].stock(model, best, Units()))
    assert line.y[0] == pytest.approx(best.metrics["order_quantity"], rel=1e-3)
    assert np.all(np.diff(line.y) <= 1e-9)


@pytest.mark.parametrize(("name", "up"), [(name, up) for name, model in MODELS.items() for up in model.linear_in])
def test_a_surface_over_a_linear_parameter_is_that_of_its_rows_one_by_one(name, up):
    model = MODELS[name]()
    across = next(iter(model.decisions))
    found = surface(model, model.solve(), (across, up), 11)
    rows = [model.replace(**{up: value}).profits(**{across: found.x}) for value in found.y.tolist()]
    assert len(rows) > 2
    assert found.profit == pytest.approx(np.array(rows), abs=1e-5 * np.abs(rows).max())
