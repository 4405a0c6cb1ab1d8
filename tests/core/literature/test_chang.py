import pytest

from perish_core.literature.chang import PAPER
from perish_core.literature.chang.methods import Shooting, estimated_deliveries, shoot
from perish_core.literature.chang.tables import EXAMPLES, miscounted_profit
from perish_core.models.season_plan import SeasonPlan

ROWS = {(table.title, row.label): row for table in PAPER.tables() for row in table.rows}


def printed_times(example):
    return {
        name: [float(time) for time in getattr(example, name).split()] for name in ("delivery_times", "stockout_times")
    }


@pytest.mark.parametrize("preset", SeasonPlan.presets)
def test_the_method_reaches_our_optimum(preset):
    model = SeasonPlan.preset(preset)
    run, best = shoot(model), model.solve()
    assert run.converged
    assert run.evaluations > len(run.steps)
    assert run.steps[-1].profit == pytest.approx(best.profit, rel=1e-9)
    assert run.steps[-1].plan == pytest.approx(
        {name: best.decision[name] for name in ("price", "deliveries")}, rel=1e-6
    )


def test_on_example_1_the_method_starts_at_nine_and_never_visits_five():
    run = shoot(SeasonPlan.preset("paper-1"))
    assert run.steps[0].plan == {"price": 600, "deliveries": 9}
    assert {step.plan["deliveries"] for step in run.steps} == {7, 8, 9}
    assert run.steps[-1].plan["deliveries"] == 8


def test_the_estimate_for_example_2_is_five():
    assert estimated_deliveries(SeasonPlan.preset("paper-2"), 400) == 5


@pytest.mark.parametrize(("example", "price"), list(zip(EXAMPLES, (607.6, 430.05), strict=True)))
def test_shooting_gives_the_printed_schedules(example, price):
    plan = Shooting(SeasonPlan.preset(example.preset)).schedule(price, 5).decision
    for name, times in printed_times(example).items():
        assert plan[name] == pytest.approx(times, abs=5.1e-5)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"unit_cost": 50}, "No first delivery"),
        ({"holding_cost": 0, "spoilage_rate": 0}, "No first delivery"),
        ({"backlog_cost": 0, "impatience": 0}, "No first delivery"),
        ({"order_cost": 0, "max_deliveries": 1000}, "had not settled"),
    ],
)
def test_failure_is_said_not_raised(changes, reason):
    run = shoot(SeasonPlan(**changes))
    assert not run.converged
    assert reason in run.message


def test_exactly_these_rows_disagree_and_only_they_are_explained():
    disagreeing = {label for (_, label), row in ROWS.items() if not row.agrees}
    assert len(ROWS) == 20
    assert disagreeing == {
        "Example 1, profit with five deliveries",
        "Example 1, best number of deliveries",
        "Example 2, best price for five deliveries",
        "Example 2, profit with five deliveries",
    }
    assert all(bool(row.explanation) != row.agrees for row in ROWS.values())


@pytest.mark.parametrize(("example", "true_profit"), list(zip(EXAMPLES, (75723.0, 16769.8), strict=True)))
def test_the_excess_is_the_margin_on_the_units_spoiled(example, true_profit):
    model = SeasonPlan.preset(example.preset)
    as_printed = model.evaluate(price=float(example.price), **printed_times(example))
    row = ROWS["Examples", f"{example.label}, profit with five deliveries"]
    result, (figure,) = row.scenario.solve(), row.figures
    assert (as_printed.profit, result.profit) == pytest.approx((true_profit, true_profit), abs=0.05)
    margin_on_spoiled = (result.decision["price"] - model.unit_cost) * result.metrics["units_wasted"]
    assert round(result.profit + margin_on_spoiled, figure.decimals) == float(example.profit)


@pytest.mark.parametrize("example", EXAMPLES)
def test_five_deliveries_come_out_on_top_when_spoiled_units_count_as_sold(example):
    model = SeasonPlan.preset(example.preset)
    assert max(range(1, 13), key=lambda count: miscounted_profit(model, model.solve(deliveries=count))) == 5


def test_table_3_belongs_to_the_corrected_price_and_not_the_printed_one():
    model, printed = SeasonPlan.preset("paper-2"), printed_times(EXAMPLES[1])["delivery_times"]
    corrected, as_printed = (model.evaluate(price=price, deliveries=5).decision for price in (430.05, 430.5))
    assert corrected["delivery_times"] == pytest.approx(printed, abs=5.1e-5)
    assert as_printed["delivery_times"] != pytest.approx(printed, abs=1e-4)


@pytest.mark.parametrize(
    ("held", "words"),
    [
        ({}, "15 free times"),
        ({"deliveries": 1}, "curves downwards"),
        ({"price": 0.1}, "no curvature to check"),
        ({"price": 7.5, "deliveries": 2}, "cannot confirm"),
    ],
)
def test_the_second_order_check_on_the_times(held, words):
    model = SeasonPlan()
    assert words in PAPER.further_check(model, model.solve(**held))
