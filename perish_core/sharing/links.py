"""Scenarios, comparisons and products as links: `/<model>?v=1&<parameter>=<value>&…`."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from perish_core.declared import unknown_name
from perish_core.model import Model
from perish_core.product import STARTING_POINTS, Product
from perish_core.quantity import InputError, Quantity, quoted
from perish_core.registry import MODELS
from perish_core.scenario import LABELS, Scenario
from perish_core.sharing.query import Pairs, Query, Reading, entries, read_values, split_link, to_link, to_query
from perish_core.units import Units

MAX_COMPARED = 4
_HELD, _OWN = "hold.", "plan."


def model_named(name: str) -> type[Model]:
    if name not in MODELS:
        raise unknown_name(name, MODELS, "model")
    return MODELS[name]


def scenario_query(scenario: Scenario) -> dict[str, str]:
    return to_query(_flat(scenario))


def scenario_link(scenario: Scenario, base: str = "") -> str:
    return to_link(scenario.model.name, scenario_query(scenario), base)


def read_scenario(model: type[Model], pairs: Pairs) -> Reading[Scenario]:
    problems: list[str] = []
    scenario = _scenario(model, entries(pairs, problems), problems)
    return Reading(scenario, tuple(problems))


def read_link(link: str, /, **changes: str) -> Reading[Scenario]:
    """The scenario of a whole link, with any of its keys changed. Raises only when it leads to no model."""
    page, pairs = split_link(link)
    return read_scenario(model_named(page), [*(pair for pair in pairs if pair[0] not in changes), *changes.items()])


def comparison_query(scenarios: Sequence[Scenario]) -> dict[str, str]:
    numbered = {
        f"{number}.{key}": value
        for number, scenario in enumerate(scenarios, 1)
        for key, value in _flat(scenario).items()
    }
    return to_query({"model": scenarios[0].model.name} | numbered) if scenarios else {}


def read_comparison(pairs: Pairs) -> Reading[tuple[Scenario, ...]]:
    problems: list[str] = []
    texts = entries(pairs, problems)
    try:
        model = model_named(texts.pop("model", ""))
    except InputError as error:
        return Reading((), (*problems, str(error)))
    groups: dict[str, dict[str, str]] = {str(number + 1): {} for number in range(MAX_COMPARED)}
    strays = []
    for key, text in texts.items():
        number, _, name = key.partition(".")
        if number in groups:
            groups[number][name] = text
        else:
            strays.append(key)
    if strays:
        problems.append(f"A comparison holds scenarios 1 to {MAX_COMPARED}, so {quoted(strays[0])} has no place in it.")
    scenarios = tuple(_scenario(model, group, problems) for group in groups.values() if group)
    return Reading(scenarios, tuple(problems))


def product_query(values: Mapping[str, Any]) -> dict[str, str]:
    """Assumed inputs are written as none: the link says what the shopkeeper said."""
    return to_query(values)


def read_product(pairs: Pairs) -> Reading[dict[str, Any]]:
    """The inputs of a product, which may still be impossible together."""
    problems: list[str] = []
    keys = {**Product.parameters, "preset": _preset_choice(STARTING_POINTS)}
    values = read_values(keys, entries(pairs, problems), problems)
    start = Product.preset(values.pop("preset")) if "preset" in values else Product()
    return Reading(start.values | values, tuple(problems))


def _preset_choice(presets: Mapping[str, object]) -> Quantity:
    return Quantity("Preset", kind="choice", choices=dict.fromkeys(presets, ""))


def _flat(scenario: Scenario) -> dict[str, Any]:
    return {
        **scenario.parameters,
        **{_HELD + name: value for name, value in scenario.held.items()},
        **{_OWN + name: value for name, value in scenario.plan.items()},
        **scenario.labels,
    }


@cache
def _keys(model: type[Model]) -> Mapping[str, Quantity]:
    decisions = {prefix + name: entry for prefix in (_HELD, _OWN) for name, entry in model.decisions.items()}
    return {**model.parameters, **decisions, **LABELS, "preset": _preset_choice(model.presets)}


def _scenario(model: type[Model], texts: Query, problems: list[str]) -> Scenario:
    # A decision written bare is held, as in `solve(price=799)`.
    texts = {_HELD + key if key in model.decisions else key: text for key, text in texts.items()}
    values = read_values(_keys(model), texts, problems)
    start = Scenario.from_preset(model, values["preset"]) if "preset" in values else Scenario(model, model.defaults())

    def decisions(prefix: str) -> dict[str, Any]:
        return {name: values[prefix + name] for name in model.decisions if values.get(prefix + name) is not None}

    return Scenario(
        model,
        {name: values.get(name, value) for name, value in start.parameters.items()},
        decisions(_HELD),
        decisions(_OWN),
        Units(values.get("currency") or start.units.currency, values.get("time_unit", start.units.time_unit)),
        values.get("name", start.name),
    )
