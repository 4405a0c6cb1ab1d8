"""A scenario as a versioned JSON file. Unlike a link, a file loads whole or not at all."""

import json
from collections.abc import Mapping
from typing import Any

from perish_core.declared import parse_all
from perish_core.quantity import InputError, quoted
from perish_core.scenario import LABELS, Scenario
from perish_core.sharing.links import model_named
from perish_core.units import Units

FORMAT = "perish-scenario"
VERSION = 1
MAX_BYTES = 1_000_000


def dump_scenario(scenario: Scenario) -> str:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "model": scenario.model.name,
        **scenario.labels,
        "parameters": scenario.parameters,
        "held": scenario.held,
        "plan": scenario.plan,
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def load_scenario(content: bytes) -> Scenario:
    document = _document(content)
    model = model_named(str(document.pop("model", "")))
    parameters, held, plan = (_section(document, name) for name in ("parameters", "held", "plan"))
    _require_all({name: entry for name, entry in model.parameters.items() if not entry.added_later}, parameters)
    _require_all(LABELS, document)
    labels = parse_all(LABELS, document, "entry")
    held, plan = (parse_all(model.decisions, section, "decision") for section in (held, plan))
    return Scenario.of(
        model(**parameters),
        held={name: value for name, value in held.items() if value is not None},
        plan={name: value for name, value in plan.items() if value is not None},
        units=Units(labels["currency"], labels["time_unit"]),
        name=labels["name"],
    )


def _document(content: bytes) -> dict[str, Any]:
    if len(content) > MAX_BYTES:
        raise InputError(f"The file is too large to be a scenario: the limit is {MAX_BYTES // 10**6} MB.")
    try:
        document = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The file is not valid JSON: it breaks at line {error.lineno}, column {error.colno}."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("The file is not JSON text that a scenario could be in.") from None
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise InputError(f'The file is not a Perish scenario: it lacks "format": "{FORMAT}".')
    version = document.pop("version", None)
    if version != VERSION:
        raise InputError(f"The file has version {quoted(version)}, and this Perish reads version {VERSION}.")
    return document


def _section(document: dict[str, Any], name: str) -> dict[str, Any]:
    section = document.pop(name, None)
    if not isinstance(section, dict):
        raise InputError(f'The file needs "{name}" as an object of names and values.')
    return section


def _require_all(expected: Mapping[str, object], found: Mapping[str, object]) -> None:
    if missing := [name for name in expected if name not in found]:
        raise InputError(f"The file lacks {', '.join(missing)}.")
