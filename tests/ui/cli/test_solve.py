import json
from dataclasses import asdict

import pytest

from perish_core import MODELS, MarkdownTiming
from perish_core.scenario import Scenario
from perish_core.sharing.links import scenario_link
from perish_ui.cli import main


def as_json(result):
    return json.loads(json.dumps(asdict(result)))


@pytest.mark.parametrize("name", MODELS)
def test_a_link_gives_its_scenarios_result(name, capsys):
    scenario = Scenario.opening(MODELS[name])
    assert main(["solve", scenario_link(scenario, "http://127.0.0.1:8501"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == as_json(scenario.solve())


def test_settings_change_parameters_and_hold_decisions_wherever_they_stand(capsys):
    assert main(["solve", "markdown_timing", "unit_cost=150", "--preset", "paper-1", "price=799", "--json"]) == 0
    expected = MarkdownTiming.preset("paper-1", unit_cost=150).solve(price=799)
    assert json.loads(capsys.readouterr().out) == as_json(expected)


def test_without_json_it_speaks_in_words(capsys):
    assert main(["solve", "freshness_tiers", "--preset", "paper-1", "prices=4,7,10"]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("Order 55")
    assert "$161.49" in printed


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "tea_leaves"], "no model called 'tea_leaves'"),
        (["solve", "markdown_timing", "unit_cost=-1"], "(unit_cost) must be"),
        (["solve", "markdown_timing", "unit_cost"], "name=value"),
        (["solve", "markdown_timing", "--preset", "x"], "(preset) must be one of"),
        (["solve", "markdown_timing", "min_cycle=99"], "min_cycle = 99"),
        (["solve", "/markdown_timing?v=2"], "version"),
        (["solve", "markdown_timing", "--jsno"], "--jsno"),
        (["solve"], "MODEL|LINK"),
        (["--port", "99999"], "1 to 65535"),
        (["bake"], "'bake'"),
    ],
)
def test_bad_input_exits_2_with_one_line(arguments, cause, capsys):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert cause in printed.err
    assert (printed.out, printed.err.count("\n")) == ("", 1)
