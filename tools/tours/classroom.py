"""Compare, the lessons, the game and the published results."""

from collections.abc import Iterator
from dataclasses import replace

from playwright.sync_api import Page

from perish_core import MarkdownTiming
from perish_core.game.links import game_link
from perish_core.game.play import Game, play
from perish_core.game.setting import READY_SHOPS
from perish_core.scenario import Scenario
from perish_core.sharing.links import comparison_query
from perish_core.sharing.query import to_link
from tools.driver import press, settle
from tools.tours.steps import Views, as_opened, unfold


def _each_choice(page: Page) -> Iterator[str]:
    for number, choice in enumerate(page.get_by_test_id("stButtonGroup").locator("button").all(), 1):
        choice.click()
        unfold(settle(page), "Reveal the answer")
        yield f"choice-{number}"


def _comparison() -> str:
    usual = Scenario.opening(MarkdownTiming)
    costs = {"Today": 1.2, "A dearer supplier": 1.6, "Bought in bulk": 0.9}
    pins = [replace(usual, name=name, parameters={**usual.parameters, "unit_cost": costs[name]}) for name in costs]
    return to_link("compare", comparison_query(pins))


def _finished_game(player: str, order: int, sticker: int) -> str:
    """Of a player who always does the same."""
    setting = READY_SHOPS["sandwiches"]
    played = play(setting, lambda turn: order if turn.kind == "order" else sticker)
    return game_link(Game(setting, played.moves, player))


def _game(page: Page) -> Iterator[str]:
    yield "briefing"
    press(page, "Open the shop")
    for turn, choice in enumerate(("22", "30%", "14"), 1):
        yield f"turn-{turn}"
        press(page, choice)


def _game_over(page: Page) -> Iterator[str]:
    unfold(page, "Day by day")
    yield "review"
    press(page, "For the teacher", role="tab")
    players = (("Ada", 12, 40), ("Bo", 16, 25), ("Cy", 20, 0), ("Di", 8, 50))
    page.get_by_label("One link on each line").fill("\n".join([*(_finished_game(*each) for each in players), "Ed"]))
    press(page, "Rank the class")
    yield "ranking"


VIEWS: Views = {
    "compare-empty": ("/compare", as_opened),
    "compare": (_comparison(), as_opened),
    "lessons": ("/lessons", _each_choice),
    "game": ("/game", _game),
    "game-over": (_finished_game("Ada", 12, 10), _game_over),
    "published": ("/published", _each_choice),
}
