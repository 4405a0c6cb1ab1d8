"""My prices."""

from collections.abc import Iterator

from playwright.sync_api import Page

from perish_core.pricing.illustration import BAKERY_CAFE, OPENING_TRIAL
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import Trial
from perish_core.sharing.price_links import pricing_query
from perish_core.sharing.query import to_link
from tools.driver import press, settle
from tools.tours.steps import Views, unfold

_PINNED = Pricing(BAKERY_CAFE, OPENING_TRIAL, (Trial("Keep margins", cost=0.08, keep="percent"),))


def choose(page: Page, name: str) -> None:
    """One of a row of buttons."""
    page.get_by_role("radio", name=name, exact=True).click()
    settle(page)


def _prices(page: Page) -> Iterator[str]:
    yield "opened"
    page.get_by_text("Rebalance", exact=True).click()
    settle(page)
    for tab in ("Type single prices and costs", "What if shoppers differ?", "Pinned lists", "How it works"):
        press(page, tab, role="tab")
        yield tab
    unfold(page, "Type, paste or edit your list")
    yield "the list"


def _offer(page: Page) -> Iterator[str]:
    yield "opened"
    choose(page, "3 for 2")
    yield "3 for 2"


VIEWS: Views = {
    "prices": (to_link("prices", pricing_query(_PINNED)), _prices),
    "offer": ("/prices?v=1&view=offer", _offer),
}
