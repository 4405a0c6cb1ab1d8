"""A slider in the sidebar redraws only parts of the page, and leaves it as a whole run would."""

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser.test_interruptions import inputs, query, until
from tools.driver import box, settle, slider, type_into

pytestmark = pytest.mark.slow

COST, DELIVERY = "markdown_timing-unit_cost", "markdown_timing-order_cost"
PATH = "/markdown_timing?name=Mine"  # a preset's name would change with the first move, and with it the sidebar


def shown(page):
    charts = page.evaluate("[...document.querySelectorAll('.perish-plot')].map(plot => plot.drawn)")
    return page.get_by_test_id("stMain").inner_text(), inputs(page), charts


def move(page, key):
    before = query(page)
    slider(page, key).press("ArrowRight")
    until(page, lambda: query(page) != before)
    settle(page)


def test_moves_send_no_other_input_again_and_leave_the_page_as_its_link_opens(visit):
    page, sent = visit("/"), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: sent.append(frame)))
    page.goto(page.url.rstrip("/") + PATH)
    settle(page)
    sent.clear()
    for key in (COST, DELIVERY, COST):
        move(page, key)
    boxes = [ForwardMsg.FromString(frame).delta.new_element.text_input.label for frame in sent]
    assert sum(label.startswith("Cost price") for label in boxes) == 2
    assert not any(label.startswith("Shelf life") for label in boxes)
    assert not any(ForwardMsg.FromString(frame).delta.new_element.HasField("checkbox") for frame in sent)
    assert shown(page) == shown(visit(page.url))


def test_a_hold_after_a_move_keeps_the_decision_that_is_shown(visit):
    page, price = visit(PATH), "box-markdown_timing-plan-price"
    before = box(page, price).input_value()
    move(page, COST)
    moved = box(page, price).input_value()
    assert moved != before
    page.get_by_text("Hold this, and optimise the rest").first.click()
    until(page, lambda: "holding" in page.get_by_test_id("stMain").inner_text())
    move(settle(page), COST)
    assert box(page, price).input_value() == moved
    assert shown(page) == shown(visit(page.url))


def test_a_move_that_changes_a_caption_draws_it_again(visit):
    page = visit("/clearance_shelf?name=Mine&clearance_scale=0")
    assert "too old for it is thrown away" in shown(page)[0]
    before = query(page)
    slider(page, "clearance_shelf-clearance_scale").press("End")
    until(page, lambda: query(page) != before)
    assert "too old for it moves to the clearance shelf" in shown(settle(page))[0]


def test_a_box_and_an_own_plan_still_work_after_a_move(visit):
    page = visit(PATH)
    move(page, COST)
    type_into(page, f"box-{COST}", "2")
    assert slider(page, COST).input_value() == "2"
    move(page, DELIVERY)
    move(page, "markdown_timing-plan-price")
    move(page, COST)
    assert box(page, f"box-{COST}").input_value() == "2.05"
    assert shown(page) == shown(visit(page.url))


def test_a_move_into_an_error_and_out_again_changes_the_sidebar_too(visit):
    page = visit(f"{PATH}&min_cycle=3&max_cycle=3")
    move(page, "markdown_timing-min_cycle")
    assert "must not be above" in page.get_by_test_id("stSidebar").inner_text()
    slider(page, "markdown_timing-min_cycle").press("ArrowLeft")
    page.get_by_test_id("stMetricValue").first.wait_for()
    assert shown(settle(page)) == shown(visit(page.url))


@pytest.mark.parametrize("first", ["a tab", "another slider"])
def test_what_arrives_together_with_a_move_is_drawn_too(visit, relay, first):
    page = visit(relay.url + PATH)
    relay.flowing["requests"].clear()
    if first == "a tab":
        page.get_by_role("tab", name="How it works").click()
    else:
        slider(page, DELIVERY).press("ArrowRight")
    slider(page, COST).press("ArrowRight")
    page.wait_for_timeout(500)  # a slider reports a moment after the key
    relay.flowing["requests"].set()
    until(page, lambda: query(page)["unit_cost"] == "1.25")
    undisturbed = visit(settle(page).url)
    if first == "a tab":
        undisturbed.get_by_role("tab", name="How it works").click()
    assert shown(page) == shown(settle(undisturbed))
