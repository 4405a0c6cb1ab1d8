import json
from dataclasses import replace
from pathlib import Path

import pytest

from perish_core import DailyShelf
from perish_core.game import links
from perish_core.game.links import game_link, game_query, read_game
from perish_core.game.play import Game
from perish_core.game.review import score
from perish_core.sharing.query import split_link
from tests.core.game.players import BREAD, DE_MOOR, SANDWICHES, SHOPS, at_random, finished, steady

# What a release wrote must mean the same for ever. Add a file for a new version; never edit this one.
VERSION_1 = json.loads((Path(__file__).with_name("stored") / "version_1.json").read_text("utf-8"))


def read(link):
    return read_game(split_link(link)[1])


@pytest.mark.parametrize("stored", VERSION_1, ids=lambda stored: stored["shop"])
def test_a_version_1_link_meets_the_same_shoppers_and_earns_the_same(stored, monkeypatch):
    monkeypatch.setattr(links, "READY_SHOPS", {})
    monkeypatch.setattr(links, "FIRST_SHOP", None)
    reading = read(stored["link"])
    played = reading.content.replay()
    assert reading.problems == ()
    assert [day.demand for day in played.hidden] == stored["regulars"]
    assert [day.sold for day in played.seen] == stored["sold"]
    assert score(reading.content.setting, played).profit == pytest.approx(stored["profit"], abs=1e-6)


@pytest.mark.parametrize("setting", SHOPS.values(), ids=SHOPS)
def test_a_link_holds_the_whole_game_at_any_point(setting):
    whole = finished(replace(setting, seed=77, currency="€"), at_random(), "Zoë & <b>co")
    for game in (whole, replace(whole, moves=whole.moves[:7]), Game(setting)):
        reading = read(game_link(game, "http://school.example/perish"))
        assert (reading.content, reading.problems) == (game, ())
    assert set(game_query(whole)) >= {name for name, entry in DailyShelf.parameters.items() if not entry.method_setting}


def test_moves_in_a_short_link_keep_the_turns_that_they_were_made_for():
    (stored,) = (each for each in VERSION_1 if each["shop"] == "sandwiches")
    game = read("/game?preset=sandwiches&seed=2&moves=" + stored["link"].partition("moves=")[2]).content
    assert score(game.setting, game.replay()).profit == pytest.approx(stored["profit"])
    assert read("/game?preset=sandwiches").content.setting.last_chance


def test_a_short_link_starts_from_a_ready_shop():
    assert read("/game?seed=7").content == Game(replace(BREAD, seed=7))
    edited = read("/game?preset=sandwiches&unit_cost=1").content.setting
    assert edited.model == SANDWICHES.model.replace(unit_cost=1)
    assert edited.name.endswith("edited")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("v=2", "version"),
        ("seed=-1", "Game number"),
        ("score=999", "no setting called 'score'"),
        ("preset=sandwiches&distribution=gamma", "needs steady demand"),
        ("preset=de-moor&shelf_life=6", "too large for a game"),
        ("shelf_life=365", "shelf_life"),
        ("demand_mean=1e8", "500 shoppers"),
        ("largest_order=1", "from 1 to 40 cases"),
        ("on_order=4", "0-day wait"),
        ("preset=sandwiches&on_order=5", "whole cases"),
        ("preset=de-moor&on_order=0.5", "whole numbers"),
        ("preset=sandwiches&delivery_days=tue", "Monday, which has no delivery"),
        ("preset=sandwiches&shelf_space=8", "do not fit"),
    ],
)
def test_what_cannot_be_played_is_named(query, message):
    (problem,) = read(f"/game?{query}").problems
    assert message in problem


@pytest.mark.parametrize("word", ["o11", "s10", "o-1", "", "o" + "9" * 5000, "o٣"], ids=lambda word: word[:6])
def test_moves_are_kept_up_to_the_first_bad_one(word):
    reading = read(f"/game?preset=de-moor&moves=o3,o2,{word},o1")
    assert [move.amount for move in reading.content.moves] == [3, 2]
    assert reading.problems[0].startswith("Move 3, ")
    assert reading.problems[0].endswith("is not a possible order on day 3.")


def test_a_move_after_the_end_is_named():
    assert read(game_link(finished(DE_MOOR, steady(3))) + ",o3").problems == ("Move 28, 'o3', is one too many.",)
