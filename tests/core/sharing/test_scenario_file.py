import json

import pytest

from perish_core import MODELS, MarkdownTiming
from perish_core.scenario import Scenario
from perish_core.sharing.scenario_file import MAX_BYTES, dump_scenario, load_scenario
from perish_core.units import Units

SCENARIO = Scenario.of(MarkdownTiming(), held={"price": 3.5}, units=Units("₩", "week"), name="Crème fraîche 생크림")


def damaged(**changes):
    return json.dumps(json.loads(dump_scenario(SCENARIO)) | changes).encode()


@pytest.mark.parametrize("scenario", [SCENARIO, *map(Scenario.opening, MODELS.values())])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_saved_scenario_loads_unchanged(scenario, encoding):
    assert load_scenario(dump_scenario(scenario).encode(encoding)) == scenario


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (dump_scenario(SCENARIO).encode()[:60], "breaks at line 4"),
        (b"\x89PNG\xff", "not JSON text"),
        (b"[" * 100_000, "not JSON text"),
        (b"[]", "not a Perish scenario"),
        (b" " * (MAX_BYTES + 1), "the limit is 1 MB"),
        (damaged(version=2), "version 2"),
        (damaged(model="tea_leaves"), "no model called 'tea_leaves'"),
        (damaged(held=[]), '"held"'),
        (damaged(held={"price": "dear"}), r"\(price\) must be"),
        (damaged(parameters={"unit_cost": 1}), "lacks .*market_size"),
        (damaged(parameters=SCENARIO.parameters | {"decay": -1}), r"\(decay\) must be"),
        (damaged(parameters=SCENARIO.parameters | {"min_cycle": 99}), "min_cycle = 99"),
        (damaged(extra=1), "no entry called 'extra'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_names_its_fault(content, fault):
    with pytest.raises(ValueError, match=fault):
        load_scenario(content)
