from dataclasses import replace

import pytest

from perish_core.game.links import game_link, game_query, read_game
from perish_core.game.play import Game, Move
from perish_core.game.review import rule_scores, score
from perish_core.lessons.daily_shelf import EXACT_RULE_LESSON
from tests.core.game.players import DE_MOOR, SANDWICHES, SHOPS, at_random, finished, steady
from tests.ui.apps import address, figures, open_page, ran, words


def button(app, label):
    return next(each for each in app.button if each.label == label)


def game_of(app):
    return read_game(address(app).items()).content


def test_each_tap_is_a_move_in_the_address():
    app = open_page("game", {"preset": "de-moor", "seed": "5"})
    assert "All take the freshest unit" in words(app)
    ran(app.text_input("game-player").set_value(" Ada "))
    for label in ("Open the shop", "3", "7"):
        ran(button(app, label).click())
    assert game_of(app) == Game(replace(DE_MOOR, seed=5), (Move("order", 3), Move("order", 7)), "Ada")
    ran(button(app, "Drop this game and choose a shop").click())
    assert game_of(app) == Game(replace(DE_MOOR, seed=5), (), "Ada")


def test_the_page_is_the_same_however_many_were_turned_away():
    games = [finished(replace(DE_MOOR, on_order=(0,), seed=seed), steady(0)) for seed in (1, 2)]
    playing, over = (
        [words(open_page("game", game_query(replace(game, moves=game.moves[:made])))) for game in games]
        for made in (20, None)
    )
    assert playing[0] == playing[1]
    assert all("Turned away" in text for text in over)


@pytest.mark.slow
@pytest.mark.parametrize("setting", SHOPS.values(), ids=SHOPS)
def test_the_review_has_every_score_and_three_decisions(setting):
    game = finished(setting, at_random())
    app = open_page("game", game_query(game))
    mine, text = score(setting, game.replay()), words(app)
    for name, each in {"You": mine, **rule_scores(setting)}.items():
        assert f"| {name} | {setting.units.money(-each.profit if setting.counts_costs else each.profit)} |" in text
    assert text.count("The best was") == 3
    assert f": {setting.units.money(max(each.cost for each in mine.mistakes))}**" in text
    assert len(figures(app)) == 2


def test_a_teacher_gets_a_ranking_a_chart_and_the_names_of_bad_links():
    links = [game_link(finished(DE_MOOR, steady(order), name)) for order, name in ((8, "Bo"), (3, "<b>A|da"))]
    pasted = "\n".join([*links, game_link(finished(SANDWICHES, steady(8), "Eve"))])
    app = open_page("game", state={"game-tabs": "For the teacher", "pasted_links": pasted})
    text = words(app)
    assert text.index("1. <b>A|da") < text.index("2. Bo")
    assert "Line 3 (Eve)" in app.warning[0].value
    assert figures(app)[0]["data"][0]["hovertext"] == ["&lt;b&gt;A|da", "Bo"]


def test_published_results_leave_the_longer_lives_until_asked():
    text = words(open_page("published", {"model": "daily_shelf"}))
    assert "Life 3, lead time 1, oldest first" in text
    assert "Life 5" not in text


@pytest.mark.slow
def test_published_results_have_every_row_when_asked():
    app = open_page("published", {"model": "daily_shelf"})
    assert words(ran(app.toggle("large-tables").set_value(True))).count("](daily_shelf?v=1&") == 16 + 3


def test_the_exact_rule_has_a_lesson():
    question = EXACT_RULE_LESSON.questions[0]
    app = open_page("lessons", {"model": "exact_rule"}, {"answer-exact_rule-1": True})
    assert question.answer(question.scenario) in words(app)
