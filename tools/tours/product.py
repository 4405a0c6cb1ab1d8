"""My product."""

from collections.abc import Iterator

from playwright.sync_api import Page

from tools.tours.steps import Views, unfold


def _product(page: Page) -> Iterator[str]:
    yield "opened"
    for title in ("Tell us more", "What do I order", "Open this product"):
        unfold(page, title)
    yield "unfolded"


VIEWS: Views = {
    "product": ("/product", _product),
}
