import pytest
from playwright.sync_api import expect

from perish_core.game.links import game_link, read_game
from perish_core.sharing.query import split_link
from tests.core.game.players import DE_MOOR, finished, steady
from tests.ui.test_stored_in_browser import BROWSER_1
from tools.driver import answer, press, settle, type_into

pytestmark = pytest.mark.slow


def cards(page):
    return page.locator(".st-key-cards-compared h4")


def holding(page, name):
    page.evaluate("([name, record]) => localStorage.setItem(name, JSON.stringify(record))", [name, BROWSER_1[name]])
    page.reload()
    return settle(page)


def test_a_double_click_pins_once_and_removes_once_and_a_reload_keeps_the_pins(visit, server):
    page = holding(visit("/markdown_timing"), "perish.pins")
    type_into(page, "box-markdown_timing-unit_cost", "1,50")
    page.locator(".st-key-tool-compare button").first.click()
    expect(page.get_by_text("See 2 pinned")).to_be_visible()
    settle(page).get_by_role("button", name="Pin it").dblclick()
    expect(settle(page).get_by_text("See 3 pinned")).to_be_visible()
    page.goto(f"{server.url}/compare")
    expect(cards(page)).to_have_text(["Today", "My price 3", "Scenario 3"])
    settle(page).get_by_role("button", name="Remove").first.dblclick(delay=300)  # time for the cards to move up
    expect(cards(settle(page))).to_have_text(["My price 3", "Scenario 3"])
    page.goto(f"{server.url}/compare")
    expect(cards(page)).to_have_text(["My price 3", "Scenario 3"])


def test_a_name_is_in_the_link_that_is_copied_straight_after_typing_it(visit):
    game = finished(DE_MOOR, steady(3), "Old name")
    page = visit(game_link(game), width=390, has_touch=True, permissions=["clipboard-read"])
    page.get_by_label("Your name").fill(" Zoë $& co ")
    page.get_by_role("button", name="Copy my link").tap()
    reading = read_game(split_link(page.evaluate("navigator.clipboard.readText()"))[1])
    assert (reading.content.player, reading.content.moves, reading.problems) == ("Zoë $& co", game.moves, ())


def test_a_teachers_links_outlast_a_reload(visit):
    page = holding(visit("/game"), "perish.class")
    press(page, "For the teacher", role="tab")
    links = page.get_by_label("One link on each line")
    expect(links).to_have_value(pasted := BROWSER_1["perish.class"]["content"]["text"])
    links.fill(more := f"Ada Byron = {pasted}")
    press(page, "Rank the class")
    page.reload()
    press(settle(page), "For the teacher", role="tab")
    expect(links).to_have_value(more)
    assert answer(settle(page)).startswith("Ada Byron comes first")


def test_every_verdict_is_on_a_phones_screen(visit):
    verdicts = visit("/published", width=390).locator(".st-key-printed td:last-child")
    edges = verdicts.evaluate_all("cells => cells.map(cell => cell.getBoundingClientRect().right)")
    assert edges
    assert max(edges) <= 390
