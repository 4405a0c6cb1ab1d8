"""My prices, as a manager with no sales file uses it."""

import pytest

from benchmarks.prices import random_list
from perish_core.pricing.listing import Listing
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.scenario import Pricing
from perish_core.sharing.price_links import pricing_query
from perish_core.sharing.query import to_link
from perish_ui.exports.prices import words
from tools.driver import answer, box, download, press, settle, slider, type_into
from tools.tours.prices import choose
from tools.tours.steps import unfold
from tools.views import layout_faults

pytestmark = pytest.mark.slow

EIGHT = """Baguette; 1,30 €; 0,40; 1000; Bread
Rye; 4,00; 1,50; 100; Bread
Croissant; 1,20; 0,50; 500; Pastry
Éclair; 2,50; 1,00; 100; Pastry
Coffee; 2,00; 0,25; 400
Tea; 2,00; 0,20; 50
Quiche; 4,00; 2,00; 45
Soup; five; 1,00; 20
Juice; 3,00; 1,00; 50"""


def paste(page, text):
    unfold(page, "Type, paste or edit your list")
    page.locator("textarea").fill(text)
    press(page, "Use this list")


def type_in_table(page, row, moves, text):
    page.get_by_test_id("stDataFrame").click(position={"x": 70, "y": 52 + 35 * row})
    for _ in range(moves):
        page.keyboard.press("ArrowRight", delay=100)
    page.keyboard.press("Enter")
    page.locator(".gdg-input").fill(text)
    page.keyboard.press("Enter", delay=200)
    page.locator(".gdg-input").wait_for(state="detached")
    settle(page)


def printed(page):
    page.evaluate("() => { window.print = () => window.printed = true; }")
    press(page, "Print")
    page.wait_for_function("window.printed")
    return " ".join(page.evaluate("document.getElementById('perish-sheet').shadowRoot.lastChild.textContent").split())


def test_eight_products_are_typed_on_a_phone_printed_shared_and_remembered(visit, server):
    page = visit("/prices", width=390, height=844)
    paste(page, EIGHT)
    page.get_by_text("Line 8: 'Soup'").wait_for()
    assert answer(page).startswith("This list earns €2,630 a week.")
    unfold(page, "Type, paste or edit your list")
    type_into(page, "box-prices-cost", "12")
    assert answer(page).startswith("Doing nothing costs €138 a week.")
    choose(page, "In money")
    choose(page, "5")
    slider(page, "prices-price").press("ArrowRight")
    said = answer(settle(page))
    assert "pays unless sales fall by more than" in said
    assert not layout_faults(page)
    sheet = printed(page)
    assert "Baguette€1.30€1.35" in sheet
    assert "0.40" not in sheet

    press(page, "Share")
    page.get_by_text("shows your costs").wait_for()
    assert answer(visit(page.get_by_test_id("stCode").inner_text())) == said

    page.goto(f"{server.url}/prices")
    page.get_by_text("This list earns €2,630 a week.").wait_for()


def test_single_figures_are_typed_and_a_list_is_pinned(visit):
    page = visit("/prices?v=1")
    press(page, "Type single prices and costs", role="tab")
    type_in_table(page, 0, 1, "2,90")
    type_in_table(page, 1, 2, "lots")
    page.get_by_text("Sourdough loaf: “Cost” must be a number").wait_for()
    page.get_by_text("1 price typed").wait_for()
    press(page, "Compare")
    page.get_by_label("Name this list").fill("Dear baguette")
    press(page, "Pin it")
    page.keyboard.press("Escape")
    press(page, "Reset")
    assert "Baguette,$2.60,$2.90" in download(page, "Download as CSV").read_text("utf-8-sig")

    unfold(page, "Type, paste or edit your list")
    type_in_table(page, 0, 3, "0")
    type_in_table(page, 1, 1, "free")
    page.get_by_text("Row 2 does not count yet").wait_for()
    assert answer(page).startswith("This list earns $4,787 a week.")  # $6,139 less the two loaves


def test_a_link_of_five_hundred_products_opens_and_a_click_on_the_surface_moves_the_sliders(visit):
    pricing = Pricing(Listing(random_list(500, 0).products))
    page = visit(to_link("prices", pricing_query(pricing)))
    assert answer(page) == words.answer(Outlook.of(pricing.listing, pricing.trial))
    choose(page, "Contour")
    page.locator(".st-key-plot-price-surface-False").click(position={"x": 330, "y": 90}, delay=100)
    page.get_by_text("Doing nothing costs").wait_for()
    assert float(box(settle(page), "box-prices-price").input_value()) > 0
