"""The closing-time page in the aisle, and sheets on paper."""

import re

import pytest

from perish_core import ClosingTime
from perish_core.quantity import Quantity
from perish_core.registry import STORIES
from perish_core.story import WRITE_IN, DataTable, Sheet
from perish_core.units import Units
from perish_ui.exports.printable import sheet_html
from perish_ui.exports.qr import qr_svg
from tools.driver import answer, box, press, type_into

pytestmark = pytest.mark.slow


def printed_pages(page, paper="A4"):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


def test_a_phone_shows_four_inputs_and_the_answer_on_its_first_screen(visit):
    page = visit("/closing_time", width=390, height=660)
    inputs = [box(page, f"page-closing_time-{name}") for name in STORIES["closing_time"].page_inputs]
    for part in (*inputs, page.locator(".st-key-answer")):
        place = part.bounding_box()
        assert place["x"] + place["width"] <= 390
        assert place["y"] + place["height"] <= 660
    type_into(page, "page-closing_time-stock", "4")
    assert answer(page).startswith("No sticker")


def test_one_click_prints_the_card_alone_with_its_name_and_link(visit):
    page, name = visit("/closing_time", color_scheme="dark"), "</script><b>Thighs</b> $5 & $6"
    page.evaluate("() => { window.printed = 0; window.print = () => window.printed++; }")
    type_into(page, "page-closing_time-name", name)
    for clicks in (1, 2):
        press(page, "Print")
        page.wait_for_function(f"window.printed === {clicks}")
    assert page.locator("#perish-sheet .subject").text_content() == name
    assert page.locator("#perish-sheet svg path").last.get_attribute("d") in qr_svg(page.url)
    assert printed_pages(page) == 1
    page.keyboard.press("Shift")
    assert page.locator("#perish-sheet").count() == 0


def test_the_fullest_cards_fit_one_page_and_a_long_sheet_runs_on(browser):
    page = browser.new_page()
    for stock, rounds in ((14, 8), (60, 8), (400, 1), (6000, 8)):
        model = ClosingTime(stock=stock, sales_per_hour=stock / 16, hours_left=8, rounds=rounds, max_markdown=0.95)
        model = model.replace(markdown_elasticity=1.1, sticker_cost=0)
        card = STORIES[model.name].sheet(model, model.solve(), Units())
        page.set_content(sheet_html(card, Units(), "http://127.0.0.1/closing_time"))
        assert printed_pages(page) == printed_pages(page, "Letter") == 1, (stock, rounds)
    table = DataTable("Order", "", [Quantity("Product"), Quantity("Count")], [["Rye", WRITE_IN]] * 80)
    page.set_content(sheet_html(Sheet("Order", tables=[table]), Units()))
    assert printed_pages(page) == 3
    page.close()
