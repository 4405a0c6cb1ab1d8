import json
from pathlib import Path

import pytest

from perish_core.game.ranking import rank_class
from perish_ui.screens.pins import read_pins

# What a browser holds must open for ever. Add a file for a new version; never edit this one.
BROWSER_1 = json.loads((Path(__file__).with_name("stored") / "browser_1.json").read_text("utf-8"))


def test_stored_pins_open_whole():
    pins = read_pins(BROWSER_1["perish.pins"]["content"])
    assert {model: [pin.name for pin in each] for model, each in pins.items()} == {
        "season_plan": ["Autumn"],
        "markdown_timing": ["Today", "My price 3"],
    }
    mine = pins["markdown_timing"][1]
    assert (mine.plan, mine.held, mine.parameters["unit_cost"]) == ({"price": 3}, {"cycle_length": 4}, 1.2)


def test_pins_that_cannot_be_read_whole_are_refused():
    (link, _) = BROWSER_1["perish.pins"]["content"]["comparisons"]
    with pytest.raises(ValueError, match="colour"):
        read_pins({"comparisons": [link + "&1.colour=red"]})


def test_a_stored_class_with_saturdays_stickers_keeps_its_score():
    (entry,) = rank_class(BROWSER_1["perish.class"]["content"]["text"]).entries
    assert (entry.game.player, entry.game.setting.last_chance) == ("Ada", True)
    assert entry.score.profit == pytest.approx(131.20, abs=0.005)
