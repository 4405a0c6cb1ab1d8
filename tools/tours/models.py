"""The models' pages."""

from collections.abc import Iterator

from playwright.sync_api import Page

from perish_core import MODELS
from tools.driver import settle
from tools.tours.steps import Views, as_opened, unfold


def _model(page: Page) -> Iterator[str]:
    for number, tab in enumerate(page.get_by_role("tab").all(), 1):
        tab.click()
        if (toggle := settle(page).get_by_text("Run it on this scenario")).is_visible():
            toggle.click()
            settle(page)
        yield f"tab-{number}"
    yield from _inputs(page)


def _tools(page: Page) -> Iterator[str]:
    for name in ("share", "download", "compare"):
        page.locator(f".st-key-tool-{name} button").first.click()
        settle(page)
        yield name
        page.keyboard.press("Escape")
        settle(page)


def _inputs(page: Page) -> Iterator[str]:
    if (menu := page.get_by_test_id("stExpandSidebarButton")).is_visible():
        menu.click()
    unfold(settle(page), "More inputs")
    yield "inputs"


VIEWS: Views = {
    **{name: (f"/{name}", _model) for name in MODELS},
    "closing-rounds": ("/closing_time?preset=salad&rounds=4", as_opened),
    "tools": ("/shelf_display?hold.price=4&plan.ending_stock=2", _tools),
    "bad-link": ("/markdown_timing?unit_cost=dear&min_cycle=9&max_cycle=2", as_opened),
}
