"""Every page in each state worth a look, and the faults of layout that a script can see in one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import Page

from perish_core import MODELS, MarkdownTiming
from perish_core.game.links import game_link
from perish_core.game.play import Game, play
from perish_core.game.setting import READY_SHOPS
from perish_core.scenario import Scenario
from perish_core.sharing.links import comparison_query
from perish_core.sharing.query import to_link
from tools.driver import press, settle

Tour = Callable[[Page], Iterator[str]]  # brings the page into one state after another, and names each

_FAULTS = Path(__file__).with_name("layout_faults.js").read_text(encoding="utf-8")


def layout_faults(page: Page) -> list[str]:
    return page.evaluate(_FAULTS)


def _as_opened(_page: Page) -> Iterator[str]:
    yield "opened"


def _unfold(page: Page, title: str) -> None:
    for summary in page.locator("summary", has_text=title).all():
        summary.click()
        settle(page)


def _model(page: Page) -> Iterator[str]:
    for number, tab in enumerate(page.get_by_role("tab").all(), 1):
        tab.click()
        if (toggle := settle(page).get_by_text("Run it on this scenario")).is_visible():
            toggle.click()
            settle(page)
        yield f"tab-{number}"
    yield from _inputs(page)


def _tools(page: Page) -> Iterator[str]:
    for name in ("share", "download", "compare"):
        page.locator(f".st-key-tool-{name} button").first.click()
        settle(page)
        yield name
        page.keyboard.press("Escape")
        settle(page)


def _inputs(page: Page) -> Iterator[str]:
    if (menu := page.get_by_test_id("stExpandSidebarButton")).is_visible():
        menu.click()
    _unfold(settle(page), "More inputs")
    yield "inputs"


def _product(page: Page) -> Iterator[str]:
    yield "opened"
    for title in ("Tell us more", "What do I order", "What if I change", "Open this product"):
        _unfold(page, title)
    yield "unfolded"


def _sales(page: Page) -> Iterator[str]:
    yield "opened"
    press(page, "Try a synthetic sample")
    yield "one-product"
    _unfold(page, "Check or correct")
    press(page, "Order sheet", role="tab")
    _unfold(page, "Holidays, busy days")
    press(page, "Make the order sheet")
    _unfold(page, "Correct the orders")
    yield "orders"
    press(page, "Would it have worked?", role="tab")
    press(page, "Replay those weeks")
    yield "backtest"


def _each_choice(page: Page) -> Iterator[str]:
    for number, choice in enumerate(page.get_by_test_id("stButtonGroup").locator("button").all(), 1):
        choice.click()
        _unfold(settle(page), "Reveal the answer")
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
    _unfold(page, "Day by day")
    yield "review"
    press(page, "For the teacher", role="tab")
    players = (("Ada", 12, 40), ("Bo", 16, 25), ("Cy", 20, 0), ("Di", 8, 50))
    page.get_by_label("One link on each line").fill("\n".join([*(_finished_game(*each) for each in players), "Ed"]))
    press(page, "Rank the class")
    yield "ranking"


VIEWS: dict[str, tuple[str, Tour]] = {
    "home": ("/", _as_opened),
    "product": ("/product", _product),
    "sales": ("/sales", _sales),
    "compare-empty": ("/compare", _as_opened),
    "compare": (_comparison(), _as_opened),
    **{name: (f"/{name}", _model) for name in MODELS},
    "closing-rounds": ("/closing_time?preset=salad&rounds=4", _as_opened),
    "tools": ("/shelf_display?hold.price=4&plan.ending_stock=2", _tools),
    "bad-link": ("/markdown_timing?unit_cost=dear&min_cycle=9&max_cycle=2", _as_opened),
    "lessons": ("/lessons", _each_choice),
    "game": ("/game", _game),
    "game-over": (_finished_game("Ada", 12, 10), _game_over),
    "published": ("/published", _each_choice),
}
