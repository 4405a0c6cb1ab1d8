from dataclasses import replace

import pytest

from perish_core.game.links import game_link
from perish_core.game.play import Game
from perish_core.game.ranking import MAX_LINKS, rank_class
from perish_core.game.review import score
from tests.core.game.players import DE_MOOR, SANDWICHES, finished, steady


def link(order, name="", setting=DE_MOOR):
    return game_link(finished(setting, steady(order), name), "https://school.example")


def places(text):
    return [(entry.rank, entry.game.player) for entry in rank_class(text).entries]


def test_players_are_ranked_by_the_profit_of_their_moves_and_ties_share_a_place():
    ranking = rank_class("\n".join([link(9, "Cy"), link(3, "Ada"), "", link(3, "Bo"), link(6)]))
    assert [(entry.rank, entry.game.player) for entry in ranking.entries] == [
        (1, "Ada"), (1, "Bo"), (3, "Line 5"), (4, "Cy"),
    ]  # fmt: skip
    assert ranking.entries[-1].score == score(DE_MOOR, finished(DE_MOOR, steady(9)).replay())
    assert (ranking.setting, ranking.skipped) == (DE_MOOR, ())


@pytest.mark.parametrize(
    "line", ["Ada Byron {}", "Ada Byron\t{}", '"Ada Byron","{}"', "Ada Byron: <{}>", "Ada Byron ({})."]
)
def test_a_name_before_a_link_counts_only_if_the_link_has_none(line):
    assert places(line.format(link(3))) == [(1, "Ada Byron")]
    assert places(line.format(link(3, "Lovelace"))) == [(1, "Lovelace")]


@pytest.mark.parametrize("message", ["Here is my link", "my game:", "Hi!", "Voici ce que vous avez demandé"])
def test_a_message_before_a_link_is_nobodys_name(message):
    assert places(f"{message} {link(3, 'Ada')}\n{message} {link(6)}") == [(1, "Ada"), (2, "Line 2")]


def test_a_teacher_can_rename_a_player():
    assert places(f"Ada Byron = {link(3, 'nickname')}") == [(1, "Ada Byron")]


def test_links_on_one_line_and_namesakes_are_kept_apart():
    assert places(f"{link(3, 'Ada')}, {link(6, 'Ada')}") == [(1, "Ada"), (2, "Ada (line 1)")]


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (link(3, "Eve")[:-9], "(Eve): The game is not finished: it stops on day 25"),
        (link(3, "Eve", replace(DE_MOOR, seed=2)), "(Eve): The game was played in another shop"),
        (link(8, "Eve", SANDWICHES), "(Eve): The game was played in another shop"),
        (link(3, "Eve").replace("unit_cost=3", "unit_cost=0"), "(Eve): The game was played in another shop"),
        (link(3, "Eve").replace("o3", "o99", 1), "(Eve): Move 1, 'o99'"),
        (link(3, "Eve") + "&profit=1000", "(Eve): There is no setting called 'profit'"),
        (game_link(Game(DE_MOOR, player="Eve")), "(Eve): The link has no moves"),
        ("Eve https://school.example/lessons?v=1", "(Eve): This is not a link to a game"),
        ("Eve was ill", "('Eve was ill'): This is not a link to a game"),
        ("Eve http://[/game?v=1", "is not a link"),
    ],
    ids=lambda text: text[-24:],
)
def test_a_bad_link_is_named_and_skipped(bad, reason):
    ranking = rank_class("\n".join([bad, link(3, "Ada"), link(6, "Bo")]))
    assert [entry.game.player for entry in ranking.entries] == ["Ada", "Bo"]
    (skipped,) = ranking.skipped
    assert skipped.startswith("Line 1 ")
    assert reason in skipped


def test_a_link_pasted_twice_counts_once():
    assert rank_class(f"{link(3, 'Ada')}\n{link(3, 'Ada')}").skipped == ("Line 2 (Ada): The link repeats line 1.",)


def test_too_many_links_are_refused():
    with pytest.raises(ValueError, match=f"the limit is {MAX_LINKS}"):
        rank_class("/game?\n" * (MAX_LINKS + 1))
