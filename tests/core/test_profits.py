"""`profits` refuses bad arguments with a ValueError that names them."""

import pytest

from perish_core import MODELS, MarkdownTiming
from perish_core.analysis.surface import scalar_decisions

every_model = pytest.mark.parametrize("model", [cls() for cls in MODELS.values()], ids=type)


def plan_of(model):
    return dict.fromkeys(scalar_decisions(model), 1)


@every_model
def test_a_misspelt_name_gets_a_suggestion(model):
    plan, name = plan_of(model), next(iter(model.decisions))
    plan[name[:-1]] = plan.pop(name)
    with pytest.raises(ValueError, match=f"no decision called '{name[:-1]}': did you mean {name}"):
        model.profits(**plan)


@every_model
def test_each_missing_decision_is_named(model):
    for name in [name for name, entry in model.decisions.items() if not entry.optional]:
        for plan in ({key: 1 for key in plan_of(model) if key != name}, plan_of(model) | {name: None}):
            with pytest.raises(ValueError, match=f"also needs {name}"):
                model.profits(**plan)


@every_model
@pytest.mark.parametrize("value", ["cheap", {"a": 1}, [[1], [1, 2]], 10**400], ids=["text", "dict", "ragged", "huge"])
def test_a_value_that_is_no_number_is_named(model, value):
    name = next(iter(model.decisions))
    with pytest.raises(ValueError, match=rf"\({name}\) must be a number"):
        model.profits(**plan_of(model) | {name: value})


def test_shapes_that_do_not_fit_are_named():
    with pytest.raises(ValueError, match=r"price \(2,\), markdown_time \(3,\)"):
        MarkdownTiming().profits(price=[1, 2], markdown_time=[1, 2, 3], cycle_length=3)
