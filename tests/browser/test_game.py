import pytest

from perish_core.game.links import read_game
from perish_core.game.review import EXACT_RULE, rule_players
from perish_core.sharing.query import split_link
from tests.core.game.players import SANDWICHES, finished
from tools.driver import answer, press, settle

PHONE = {"width": 390, "height": 664, "has_touch": True}  # what is left between a phone browser's bars


def choice(page, made, amount):
    return page.locator(f".st-key-move-{made}-{amount} button:visible")


def game_at(page):
    return read_game(split_link(page.url)[1]).content


@pytest.mark.slow
def test_a_whole_game_on_a_phone_needs_no_scrolling_and_survives_a_reload(visit):
    game = finished(SANDWICHES, rule_players(SANDWICHES)[EXACT_RULE], "Ada")
    page = visit("/game", **PHONE)
    page.locator(".st-key-game-shop").get_by_text("Sandwiches").tap()
    settle(page).get_by_label("Your name").fill("Ada")
    press(page, "Open the shop")
    for made, move in enumerate(game.moves):
        if made == 5:
            settle(page).reload()
        button = choice(page, made, move.amount)
        button.wait_for()
        top, box = page.locator(".st-key-game-turn").bounding_box()["y"], button.bounding_box()
        assert top > 0
        assert box["y"] + box["height"] < PHONE["height"]
        assert min(box["width"], box["height"]) >= 44
        button.tap()
    page.locator(".st-key-answer").wait_for()
    assert answer(settle(page)).endswith("the same as the exact rule on the same days.")
    assert game_at(page) == game


@pytest.mark.slow
def test_a_turn_can_be_played_by_keyboard_and_taken_back(visit):
    page = visit("/game?preset=de-moor&moves=o3")
    choice(page, 1, 0).focus()
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    choice(page, 2, 0).wait_for()
    assert [move.amount for move in game_at(settle(page)).moves] == [3, 2]
    page.keyboard.press("Tab")
    assert page.evaluate("!!document.activeElement.closest('.st-key-game-choices-order')")
    page.go_back()
    choice(page, 1, 0).wait_for()
