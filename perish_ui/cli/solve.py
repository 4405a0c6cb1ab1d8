"""Print the best plan for a model, or for the scenario of a shared link."""

import argparse
import json
from dataclasses import asdict

from perish_core.quantity import quoted
from perish_core.registry import MODELS, STORIES
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.sharing.links import read_link
from perish_ui.tables import cell_texts, money_table, plans_table
from perish_ui.text import heading


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("target", metavar="MODEL|LINK", help=f"one of {', '.join(MODELS)}, or a link in double quotes")
    parser.add_argument("settings", nargs="*", metavar="name=value", help="a parameter to set or a decision to hold")
    parser.add_argument("--preset", help="start from this preset, such as paper-1")
    parser.add_argument("--json", action="store_true", help="print the result's five fields as JSON")


def run(arguments: argparse.Namespace) -> None:
    scenario = _scenario(arguments)
    result = scenario.solve()
    print(json.dumps(asdict(result), indent=2) if arguments.json else _in_words(scenario, result))


def _scenario(arguments: argparse.Namespace) -> Scenario:
    changes = {} if arguments.preset is None else {"preset": arguments.preset}
    for setting in arguments.settings:
        name, equals, value = setting.partition("=")
        if not equals:
            raise ValueError(f"Write each setting as name=value, not {quoted(setting)}.")
        changes[name] = value
    reading = read_link(arguments.target, **changes)
    if reading.problems:
        raise ValueError(reading.problems[0])
    return reading.content


def _in_words(scenario: Scenario, result: Result) -> str:
    model, units = scenario.build(), scenario.units
    money = money_table(model, result)
    rows = [
        *cell_texts(plans_table(model, {"": result}, units), units),
        ["", ""],
        ["", heading(money.columns[1], units)],
        *cell_texts(money, units),
    ]
    left, right = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [f"{label:{left}}  {value:>{right}}".rstrip() for label, value in rows]
    warnings = [f"\nWarning: {units.text(warning)}" for warning in result.warnings]
    return "\n".join([STORIES[model.name].advice(model, result, units), "", *lines, *warnings])
