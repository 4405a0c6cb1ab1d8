"""Retakes the screenshots in docs/images."""

from playwright.sync_api import Page

from tools.driver import ROOT, Server, chromium, press, visit

IMAGES = ROOT / "docs" / "images"
_TO_THE_TOP = "place => { place.style.scrollMarginTop = '70px'; place.scrollIntoView(); }"


def _orders(page: Page) -> None:
    press(page, "Try a synthetic sample")
    for tab, button, name in (
        ("Order sheet", "Make the order sheet", "orders"),
        ("Would it have worked?", "Replay those weeks", "backtest"),
    ):
        press(page, tab, role="tab")
        press(page, button)
        page.locator(".st-key-answer").evaluate(
            "answer => {answer.style.scrollMargin = '70px'; answer.scrollIntoView()}"
        )
        page.screenshot(path=IMAGES / f"{name}.png")


def main() -> None:
    with Server() as server, chromium() as browser:
        visit(browser, f"{server.url}/markdown_timing", height=960).screenshot(path=IMAGES / "markdown_timing.png")
        visit(browser, f"{server.url}/prices", height=1000).screenshot(path=IMAGES / "prices.png")
        visit(browser, f"{server.url}/prices?v=1&view=offer", height=1040).screenshot(path=IMAGES / "offer.png")
        page = visit(browser, f"{server.url}/product?v=1&preset=butcher&if.shelf_life=4", height=1060)
        page.screenshot(path=IMAGES / "product.png")
        page.get_by_role("heading", name="What if").evaluate(_TO_THE_TOP)
        page.screenshot(path=IMAGES / "product_what_if.png")
        page = visit(browser, f"{server.url}/sales", height=1000)
        press(page, "Try one with offers")
        page.screenshot(path=IMAGES / "my-shop.png")
        press(page, "Did it pay?", role="tab")
        page.screenshot(path=IMAGES / "did-it-pay.png")
        page = visit(browser, f"{server.url}/sales", height=900, color_scheme="dark")
        press(page, "Try a synthetic sample")
        press(page, "Order sheet", role="tab")
        press(page, "Make the order sheet")
        page.locator(".st-key-answer").evaluate("answer => answer.scrollIntoView({block: 'center'})")
        page.screenshot(path=IMAGES / "sales.png")
        _orders(visit(browser, f"{server.url}/sales", width=1200))


if __name__ == "__main__":
    main()
