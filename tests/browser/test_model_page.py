import json
import subprocess
import sys
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tools.driver import Server, answer, box, download, figures, press, settle, slider, type_into

pytestmark = pytest.mark.slow

CAMERA = "plot => plot._fullLayout.scene._scene.getCamera().eye"
FRAMES_ASKED_FOR = """async () => {
    let frames = 0;
    window.requestAnimationFrame = () => frames++;
    await new Promise(resolve => setTimeout(resolve, 1000));
    return frames;
}"""
COST = "markdown_timing-unit_cost"


def query(page):
    return {key: values[0] for key, values in parse_qs(urlsplit(page.url).query).items()}


def surface(page):
    return page.locator("[class*=st-key-plot-surface] .perish-plot")


def middle(locator):
    area = locator.bounding_box()
    return area["x"] + area["width"] / 2, area["y"] + area["height"] / 2


def picture(page):
    """Of the surface alone, with no hover label or focus ring."""
    page.mouse.move(0, 0)
    surface(page).blur()
    return surface(settle(page)).locator(".gl-container canvas").first.screenshot()


def test_a_slider_changes_the_answer_and_no_fast_key_press_is_lost(visit):
    page = visit("/markdown_timing")
    before = answer(page)
    slider(page, COST).focus()
    for _ in range(20):
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(40)
    settle(page)
    assert answer(page) != before
    assert query(page)["unit_cost"] == "2.2"
    assert "plan.price" not in query(page), "the plan's sliders moved along, which is not the user trying a plan"
    assert box(page, f"box-{COST}").input_value() == "2.20"


def test_fast_steps_in_a_box_are_kept_and_tab_leads_on_to_its_slider(visit):
    page = visit("/markdown_timing")
    box(page, f"box-{COST}").focus()
    for _ in range(12):
        page.keyboard.press("ArrowUp")
        page.wait_for_timeout(60)
    assert float(query(settle(page))["unit_cost"]) == pytest.approx(1.8)
    box(page, f"box-{COST}").fill("1.5")
    page.keyboard.press("Tab")
    expect(slider(page, COST)).to_have_value("1.5")  # its thumb moves a moment after the run has ended
    settle(page).keyboard.press("ArrowRight")
    assert query(settle(page))["unit_cost"] == "1.55"


def test_the_camera_stays_while_sliders_move(visit):
    page = visit("/markdown_timing")
    start, (x, y) = surface(page).evaluate(CAMERA), middle(surface(page))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 90, y + 25, steps=6)
    page.mouse.up()
    page.wait_for_timeout(700)
    turned, heights = surface(page).evaluate(CAMERA), surface(page).evaluate("plot => plot.data[0].z.at(-1)")
    assert turned != pytest.approx(start, abs=0.1)
    assert "plan.price" not in query(page), "a drag is not a click"

    type_into(page, f"box-{COST}", "3.9")  # this also puts warnings above the chart
    assert surface(page).evaluate("plot => plot.data[0].z.at(-1)") != heights
    assert surface(page).evaluate(CAMERA) == pytest.approx(turned, abs=0.02)


def test_the_arrow_keys_turn_the_surface_and_it_stays_turned(visit):
    page = visit("/markdown_timing")
    start = surface(page).evaluate(CAMERA)
    for _ in range(6):
        surface(page).press("ArrowLeft")
    type_into(page, f"box-{COST}", "1.5")
    assert surface(page).evaluate(CAMERA) == pytest.approx(start | {"x": -start["y"], "y": start["x"]}, abs=0.02)


def test_the_surface_is_painted_after_each_change_and_asks_for_no_frames_in_between(visit):
    page = visit("/markdown_timing")
    pictures = [picture(page)]
    type_into(page, f"box-{COST}", "2")
    pictures.append(picture(page))
    surface(page).press("ArrowLeft")
    pictures.append(picture(page))
    x, y = middle(surface(page))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 90, y, steps=3)
    page.mouse.up()
    pictures.append(picture(page))
    assert len(set(pictures)) == 4

    page.wait_for_function("!document.querySelector('.perish-plot').livelyUntil")
    assert page.evaluate(FRAMES_ASKED_FOR) == 0


@pytest.mark.parametrize("view", ["3D", "Contour"])
def test_a_click_on_the_surface_tries_that_plan(visit, view):
    page = visit("/markdown_timing")
    page.get_by_text(view, exact=True).click()
    x, y = middle(surface(settle(page)))
    page.mouse.move(x, y, steps=4)
    page.wait_for_timeout(500)
    page.mouse.click(x, y, delay=50)
    page.get_by_text("on the table").first.wait_for()
    assert 2 <= float(query(settle(page))["plan.price"]) <= 4.8
    assert surface(page).evaluate("plot => plot.data.map(trace => trace.name)")[-1] == "Your plan"


def test_a_shared_link_gives_the_same_numbers_on_a_cold_server_and_on_the_command_line(visit):
    page = visit("/season_plan", permissions=["clipboard-read", "clipboard-write"])
    type_into(page, "box-season_plan-unit_cost", "2.3456789")
    press(page, "Share")
    page.get_by_test_id("stPopoverBody").get_by_role("button", name="Copy").click()
    link = page.evaluate("navigator.clipboard.readText()")
    assert parse_qs(urlsplit(link).query) == parse_qs(urlsplit(page.url).query)

    with Server() as second:
        fresh = visit(f"{second.url}/season_plan?{urlsplit(link).query}")
        assert (answer(fresh), figures(fresh)) == (answer(page), figures(page))
        assert fresh.get_by_text("My product").first.is_visible()

        type_into(fresh, "box-season_plan-unit_cost", "1.5")
        before = figures(fresh)
        second.restart()
        fresh.reload()
        assert figures(settle(fresh)) == before != figures(page)

    command = [sys.executable, "-m", "perish_ui.cli", "solve", link, "--json"]
    profit = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["profit"]
    assert figures(page)[0] == f"${profit:,.2f}"


def test_back_undoes_a_change_and_then_leaves_the_page(visit):
    page = visit("/")
    press(page, "Markdown timing", role="link")
    before = answer(page)
    type_into(page, f"box-{COST}", "2")
    after = answer(page)
    assert after != before
    for step, expected in ((page.go_back, before), (page.go_forward, after), (page.go_back, before)):
        step()
        assert answer(settle(page)) == expected
    page.go_back()
    assert settle(page).locator("h1").inner_text() == "Perish"


@pytest.mark.parametrize("other", ["My product", "Compare"])
def test_back_from_another_page_returns_to_the_scenario(visit, other):
    page = visit("/markdown_timing")
    assert "market_size" in query(page)
    type_into(page, f"box-{COST}", "0.7")
    before = page.url, answer(page)
    press(page, other, role="link")
    assert ("daily_sales" in query(page)) == (other == "My product")
    page.go_back()
    assert (settle(page).url, answer(page)) == before


def test_changing_page_loses_nothing(visit):
    page = visit("/markdown_timing")
    type_into(page, f"box-{COST}", "0.85")
    press(page, "Perish", role="link")
    press(page, "Markdown timing", role="link")
    assert query(page)["unit_cost"] == "0.85"


def test_a_scenario_file_round_trips_and_a_damaged_one_changes_nothing(visit):
    page = visit("/shelf_display?unit_cost=1.23")
    page.locator(".st-key-tool-download button").first.click()
    saved = download(settle(page), "Scenario file").read_bytes()

    other = visit("/markdown_timing")
    before = other.url
    other.locator(".st-key-tool-download button").first.click()
    for content in (saved[:80], saved):
        upload = {"name": "scenario.json", "mimeType": "application/json", "buffer": content}
        settle(other).locator("input[type=file]").set_input_files(upload)
        if content != saved:
            other.get_by_text("not valid JSON").wait_for()
            assert other.url == before
    other.get_by_role("heading", name="Shelf and freshness").wait_for()
    assert answer(settle(other)) == answer(page)
