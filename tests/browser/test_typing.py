import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.driver import Server, box, press, type_into

pytestmark = pytest.mark.slow


def test_a_box_reads_a_decimal_comma_keeps_the_focus_and_asks_about_two_readings(visit):
    page = visit("/closing_time", width=390)
    price = box(page, "page-closing_time-price")
    expect(price).to_have_attribute("inputmode", "decimal")
    type_into(page, "page-closing_time-price", "2,50")
    expect(price).to_have_value("2.50")
    expect(price).to_be_focused()
    assert "&price=2.5&" in page.url
    type_into(page, "page-closing_time-price", "1,200")
    assert "&price=2.5&" in page.url
    press(page, "1.20")
    expect(price).to_have_value("1.20")
    assert "&price=1.2&" in page.url


def test_a_cell_of_numbers_asks_for_the_number_pad_and_reads_a_decimal_comma(visit):
    script = str(Path(__file__).with_name("number_table.py"))
    with Server([sys.executable, "-m", "streamlit", "run", script], port_flag="--server.port") as server:
        page = visit(server.url)
        table, editor, pads = page.get_by_test_id("stDataFrame"), page.locator(".gdg-input"), []
        for column, across in enumerate((0.2, 0.8)):
            table.click(position={"x": across * table.bounding_box()["width"], "y": 52})
            expect(page.get_by_test_id(f"glide-cell-{column}-0")).to_have_attribute("aria-selected", "true")
            page.keyboard.press("Enter")
            editor.fill("2,50")
            pads.append(editor.get_attribute("inputmode"))
            editor.press("Enter")
            expect(editor).to_have_count(0)
        assert pads == [None, "decimal"]
        expect(page.get_by_test_id("stCode")).to_have_text("2.5")
