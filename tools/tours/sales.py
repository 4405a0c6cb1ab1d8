"""My sales."""

from collections.abc import Iterator

from playwright.sync_api import Page

from tools.driver import press
from tools.tours.steps import Views, unfold


def _sales(page: Page) -> Iterator[str]:
    yield "opened"
    press(page, "Try a synthetic sample")
    unfold(page, "Check or correct")
    yield "my-shop"
    press(page, "Did it pay?", role="tab")
    yield "did-it-pay"
    press(page, "One product", role="tab")
    yield "one-product"
    press(page, "Order sheet", role="tab")
    unfold(page, "Holidays, busy days")
    press(page, "Make the order sheet")
    unfold(page, "Correct the orders")
    yield "orders"
    press(page, "Would it have worked?", role="tab")
    press(page, "Replay those weeks")
    yield "backtest"


VIEWS: Views = {
    "sales": ("/sales", _sales),
}
