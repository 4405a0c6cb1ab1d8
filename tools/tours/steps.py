"""What all tours share."""

from collections.abc import Callable, Iterator

from playwright.sync_api import Page

from tools.driver import settle

Tour = Callable[[Page], Iterator[str]]  # brings the page into one state after another, and names each
Views = dict[str, tuple[str, Tour]]  # by name: the address to open, and its tour


def as_opened(_page: Page) -> Iterator[str]:
    yield "opened"


def unfold(page: Page, title: str) -> None:
    for summary in page.locator("summary", has_text=title).all():
        summary.click()
        settle(page)
