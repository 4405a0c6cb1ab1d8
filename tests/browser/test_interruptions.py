"""After any interruption the screen shows the scenario, and one edit changes one input."""

import json
import sys
import time
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.browser.relay import Relay
from tools.driver import Server, answer, box, press, settle, slider, type_into

pytestmark = pytest.mark.slow

COST = "markdown_timing-unit_cost"
INPUTS = """() => [...document.querySelectorAll(
    'input:not([type=file]), [aria-checked], [aria-pressed], [role=tab], details, [data-testid=stMultiSelect]'
)].map(each => [
    each.ariaLabel ?? each.textContent, each.value, each.checked, each.open,
    each.ariaChecked ?? each.ariaPressed ?? each.ariaSelected,
].join('|'))"""


def until(page, condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        page.wait_for_timeout(50)


def inputs(page):
    """The state of every input, tab and panel, as the visitor sees it."""
    return page.evaluate(INPUTS)


def query(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def reconnected(page, relay, connections):
    until(page, lambda: len(relay.websockets) > connections)
    page.locator("[data-test-connection-state=CONNECTED]").wait_for()
    settle(page)


def cut_after_the_first_reply(page, relay, edit):
    connections, relay.cut_after_reply = len(relay.websockets), True
    edit()
    reconnected(page, relay, connections)


def lose(direction, page, relay, edit):
    connections, relay.losing, relay.bytes_lost = len(relay.websockets), direction, 0
    edit()
    lost = 0
    while lost < 50 or lost != relay.bytes_lost:  # until the traffic has ended
        lost = relay.bytes_lost
        until(page, lambda: relay.bytes_lost >= 50)
        page.wait_for_timeout(400)
    relay.cut()
    reconnected(page, relay, connections)


def lose_the_reply(page, relay, edit):
    lose("replies", page, relay, edit)


def lose_the_request(page, relay, edit):
    lose("requests", page, relay, edit)


BREAKS = [cut_after_the_first_reply, lose_the_reply, lose_the_request]


@pytest.fixture(scope="module")
def inputs_server(browser):
    command = [sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("every_input.py"))]
    with Server(command, port_flag="--server.port") as running:
        yield running


@pytest.fixture
def every_input(visit, inputs_server):
    """The page with every kind of input, its tab, panel and view moved from where they start, and its relay."""
    with Relay(inputs_server.url) as relay:
        page = visit(f"{relay.url}/inputs")
        press(page, "Back", role="tab")
        for text in ("More", "Far"):
            page.get_by_text(text, exact=True).click()
            settle(page)
        yield page, relay


def values(page):
    return json.loads(page.get_by_test_id("stCode").inner_text())


def assert_one_edit_changes_one_input(page):
    before = values(page)
    slider(page, "whole").press("ArrowRight")
    until(page, lambda: values(page) != before)
    assert values(settle(page)) == before | {"whole": before["whole"] + 1}
    assert query(page)["whole"] == str(before["whole"] + 1)


def take_long(page):
    page.get_by_role("button", name="Take long").click()
    page.get_by_text("Taking long").wait_for()


@pytest.mark.parametrize("how", ["stop, then R", "stop and R before the reply", "the connection breaks"])
def test_every_kind_of_input_outlasts_a_run_that_never_reached_it(every_input, how):
    page, relay = every_input
    shown, kept = inputs(page), values(page)
    take_long(page)
    if how == "the connection breaks":
        relay.cut()
        reconnected(page, relay, 1)
    elif how == "stop, then R":
        page.get_by_role("button", name="Stop").click()
        page.get_by_text("Toggle", exact=True).wait_for(state="detached")
        page.keyboard.press("r")
    else:
        page.get_by_role("button", name="Stop").wait_for()
        relay.flowing["replies"].clear()
        page.get_by_role("button", name="Stop").click()
        page.wait_for_timeout(500)
        page.keyboard.press("r")
        relay.flowing["replies"].set()
    page.get_by_text("Taking long").wait_for(state="detached")
    assert (inputs(settle(page)), values(page)) == (shown, kept)
    assert_one_edit_changes_one_input(page)


@pytest.mark.parametrize("interrupt", [cut_after_the_first_reply, lose_the_reply])
def test_new_values_that_never_reached_the_browser_are_not_undone_by_its_old_ones(every_input, visit, interrupt):
    page, relay = every_input
    interrupt(page, relay, page.get_by_role("button", name="Load others").click)
    undisturbed = visit(f"{relay.url}/inputs")
    press(undisturbed, "Load others")
    press(undisturbed, "Back", role="tab")
    for text in ("More", "Far"):
        undisturbed.get_by_text(text, exact=True).click()
        settle(undisturbed)
    assert (values(page), query(page), inputs(page)) == (values(undisturbed), query(undisturbed), inputs(undisturbed))
    assert_one_edit_changes_one_input(page)


def test_a_second_edit_before_the_first_is_answered_undoes_nothing(every_input):
    page, relay = every_input
    before = values(page)
    relay.flowing["replies"].clear()
    box(page, "box-number").fill("7.5")
    box(page, "box-number").press("Enter")
    page.wait_for_timeout(700)  # the server has moved the slider by now, and the browser has not heard
    page.get_by_text("Toggle", exact=True).click()
    page.wait_for_timeout(300)
    relay.flowing["replies"].set()
    until(page, lambda: not values(page)["toggle"])
    assert values(settle(page)) == before | {"number": 7.5, "toggle": False}
    assert slider(page, "number").input_value() == "7.5"


def test_edits_that_arrive_in_one_burst_all_count(every_input):
    page, relay = every_input
    before = values(page)
    relay.flowing["requests"].clear()
    for key, text in (("toggle", "Toggle"), ("flag", "Flag"), ("choices", "Tue")):
        page.locator(f".st-key-{key}").get_by_text(text).click()
    relay.flowing["requests"].set()
    until(page, lambda: len(values(page)["choices"]) == 3)
    assert values(settle(page)) == before | {"toggle": False, "flag": False, "choices": ["mon", "tue", "wed"]}


@pytest.mark.parametrize("interrupt", BREAKS)
def test_a_models_page_outlasts_a_break_after_a_slider_moves_and_after_typing(visit, relay, interrupt):
    page = visit(f"{relay.url}/markdown_timing?time_unit=week&currency=%E2%82%AC&hold.price=3.5")
    before = query(page)
    interrupt(page, relay, lambda: slider(page, COST).press("ArrowRight"))
    assert query(page) == before | {"unit_cost": "1.25"}
    box(page, f"box-{COST}").fill("1.50")
    interrupt(page, relay, lambda: box(page, f"box-{COST}").press("Enter"))
    assert query(page) == before | {"unit_cost": "1.5"}

    undisturbed = visit(page.url)
    assert (answer(page), inputs(page)) == (answer(undisturbed), inputs(undisturbed))
    slider(page, COST).press("ArrowRight")
    until(page, lambda: query(page)["unit_cost"] != "1.5")
    assert query(settle(page)) == before | {"unit_cost": "1.55"}


@pytest.mark.parametrize(
    ("path", "choose"),
    [
        ("/product", None),
        ("/sales", "Try a synthetic sample"),
        ("/published?model=shelf_display", "Show only the rows that differ"),
        ("/lessons?model=season_plan", "Reveal the answer"),
        ("/season_plan?preset=paper-1", "More inputs"),
    ],
)
def test_the_other_pages_come_back_as_they_were(visit, relay, path, choose):
    page = visit(relay.url + path)
    if choose:
        page.get_by_text(choose).first.click()
    before = inputs(settle(page)), query(page)
    for interrupt in (cut_after_the_first_reply, lose_the_reply):
        interrupt(page, relay, lambda: page.locator("body").dispatch_event("keydown", {"key": "r"}))
        page.keyboard.up("r")
        assert (inputs(page), query(page)) == before


def test_a_server_that_restarts_under_an_open_page_carries_on_from_its_address(visit):
    with Server() as server:
        page = visit(f"{server.url}/markdown_timing?time_unit=week")
        type_into(page, f"box-{COST}", "1.50")
        shown, before = inputs(page), query(page)
        server.restart()
        page.locator("[data-test-connection-state=CONNECTED]").wait_for(timeout=90_000)
        assert inputs(settle(page)) == shown
        slider(page, COST).press("ArrowRight")
        until(page, lambda: query(page) != before)
        assert query(settle(page)) == before | {"unit_cost": "1.55"}
