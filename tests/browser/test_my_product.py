"""My product as a manager meets it: on a phone, with Back, and on to the next pages."""

import pytest

from tools.driver import box, press, settle, slider, type_into

pytestmark = pytest.mark.slow


def shown(page):
    return page.get_by_test_id("stMain").inner_text().replace("\u2060", "")


def test_the_order_is_within_two_screens_of_a_phone_and_back_undoes_a_what_if_and_a_count(visit):
    page = visit("/product?v=1&preset=grocer&count.day=fri", width=390, height=760)
    order = page.locator(".st-key-answer").bounding_box()
    assert order["y"] + order["height"] < 2 * 760
    type_into(page, "count-fri-3", "30")
    assert "for Saturday." in page.locator(".st-key-product-fold-todays-order").inner_text()
    slider(page, "if-shelf_life").press("ArrowRight")
    page.get_by_text("An extra day is worth").wait_for()
    settle(page).go_back()
    assert "An extra day is worth" not in shown(settle(page))
    assert box(page, "box-if-shelf_life").input_value() == "3"
    page.go_back()
    assert box(settle(page), "count-fri-3").input_value() == ""


def test_the_product_its_currency_and_its_stickers_go_on_to_the_next_pages(visit):
    page = visit("/product?v=1&preset=bakery&name=Rye&currency=£&shop_stickers=33,60")
    press(page, "Ask Closing time", role="link")
    assert "Take 33% off now: £3.6" in shown(page) or "Take 60% off now: £2.20" in shown(page)
    page.go_back()
    press(settle(page), "in My prices")
    assert "/prices?" in page.url
    assert "£" in shown(page)
