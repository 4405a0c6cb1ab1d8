"""Every page in each state worth a look, and the faults of layout that a script can see in one."""

from pathlib import Path

from playwright.sync_api import Page

from tools.tours import classroom, models, prices, product, sales
from tools.tours.steps import Views, as_opened

VIEWS: Views = {"home": ("/", as_opened)} | prices.VIEWS | product.VIEWS | sales.VIEWS | models.VIEWS | classroom.VIEWS

_FAULTS = Path(__file__).with_name("layout_faults.js").read_text(encoding="utf-8")


def layout_faults(page: Page) -> list[str]:
    return page.evaluate(_FAULTS)
