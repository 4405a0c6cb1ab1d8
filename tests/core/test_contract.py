"""What holds for every model in the registry."""

import dataclasses
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import perish_core
from perish_core import MODELS, FreshnessTiers, MarkdownTiming, Result
from perish_core.analysis.surface import scalar_decisions
from perish_core.registry import STORIES

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
every_preset = pytest.mark.parametrize(
    "model", [pytest.param(cls.preset(key), id=f"{name}-{key}") for name, cls in MODELS.items() for key in cls.presets]
)


@every_model
def test_a_model_is_exported_frozen_and_hashable(model):
    assert getattr(perish_core, model.__name__) is model
    assert len({model(), model(), model(unit_cost=0.7)}) == 2
    with pytest.raises(ValueError, match="frozen"):
        model().unit_cost = 1


@every_model
@pytest.mark.parametrize("value", [-1, float("nan"), float("inf"), "cheap", None, True, [1], 10**400])
def test_a_bad_value_names_the_parameter_and_what_is_allowed(model, value):
    with pytest.raises(ValueError, match=r"\(unit_cost\) must be a number (from|above) 0"):
        model(unit_cost=value)


@every_model
def test_unknown_names_are_refused_with_a_suggestion(model):
    with pytest.raises(ValueError, match="'unit_cst': did you mean unit_cost"):
        model(unit_cst=1)
    with pytest.raises(ValueError, match="no decision called 'colour'"):
        model().solve(colour=1)
    with pytest.raises(ValueError, match="no preset called 'nothing'"):
        model.preset("nothing")


@every_model
def test_an_incomplete_plan_names_what_it_lacks(model):
    with pytest.raises(ValueError, match=f"needs {next(iter(model.decisions))}"):
        model().evaluate()


@every_model
def test_every_parameter_is_explained_and_every_number_has_a_slider(model):
    for name, quantity in model.parameters.items():
        assert quantity.label, name
        assert quantity.help, name
        assert quantity.slider or not quantity.is_scalar, name


@every_model
def test_a_page_opens_on_one_of_two_or_more_everyday_presets_without_warnings(model):
    everyday = [name for name, preset in model.presets.items() if not name.startswith("paper")]
    assert len(everyday) >= 2
    assert next(iter(model.presets)) in everyday
    for name in everyday:
        assert model.presets[name].label.endswith("(illustrative)")
        best = model.preset(name).solve()
        assert best.profit > 0
        assert not best.warnings


@every_preset
def test_a_result_is_frozen_repeatable_and_plain_data(model):
    best = model.solve()
    assert isinstance(best, Result)
    assert best == model.solve() == pickle.loads(pickle.dumps(best))
    assert list(json.loads(json.dumps(dataclasses.asdict(best)))) == [
        "profit", "decision", "metrics", "breakdown", "warnings",
    ]  # fmt: skip
    with pytest.raises(TypeError):
        best.decision["price"] = 1


@every_preset
def test_the_objective_takes_arrays(model):
    best = model.solve()
    plan = {name: np.full((2, 3), best.decision[name]) for name in scalar_decisions(model) if name in best.decision}
    assert model.profits(**plan) == pytest.approx(np.full((2, 3), best.profit), rel=1e-6)


@every_preset
def test_the_obvious_alternative_is_no_better(model):
    best = model.solve()
    noise = 2 * best.metrics.get("profit_standard_error", 0)
    assert STORIES[model.name].alternative(model, best).profit <= best.profit + 1e-9 * abs(best.profit) + noise


def test_a_decision_outside_its_range_is_refused():
    with pytest.raises(ValueError, match=r"\(price\) must be from 0 to 1000 here, not 1200"):
        MarkdownTiming.preset("paper-1").solve(price=1200)


def test_importing_the_core_loads_no_interface_and_nothing_heavy():
    code = "import sys, perish_core; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "perish_core.registry" in loaded
    assert not {"streamlit", "plotly", "perish_ui", "pandas", "scipy.stats", "scipy.optimize"} & set(loaded)


@pytest.mark.parametrize("text", ["1.2,2,3", "1.2, 2, 3", "1.2 2 3", "1,2; 2; 3", "[1.2, 2, 3]"])
def test_a_list_is_read_as_people_write_it(text):
    assert FreshnessTiers(prices=text).prices == (1.2, 2, 3)


@pytest.mark.parametrize("value", ["1,000, 2,000", {1, 2}])
def test_a_list_with_thousands_or_with_no_order_is_refused(value):
    with pytest.raises(ValueError, match=r"\(prices\) must be a list"):
        FreshnessTiers(prices=value)


def test_a_cost_beyond_the_lattices_precision_is_refused():
    with pytest.raises(ValueError, match=r"disposal_cost = 1e\+12.*a million times"):
        FreshnessTiers(disposal_cost=1e12)


def test_messages_hold_no_template():
    with pytest.raises(ValueError, match=r"^Sales lost per 1 on the price \(price_slope\)"):
        MarkdownTiming(price_slope=-(10**5000))
