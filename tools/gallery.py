"""Screenshots of every view, in both themes and at three widths: `python -m tools.gallery FOLDER [VIEW …]`."""

import sys
from pathlib import Path

from playwright.sync_api import Page

from tools.driver import Server, chromium, settle, visit
from tools.views import VIEWS, layout_faults

_WIDTHS = (1440, 1024, 390)
_TALLEST = 8000  # pixels


def _show_whole(page: Page, width: int) -> None:
    """The page scrolls inside its window, so only a taller window shows all of it."""
    parts = page.locator("[data-testid=stMainBlockContainer], [data-testid=stSidebarUserContent]")
    height = parts.evaluate_all("parts => Math.max(...parts.map(part => (part.clientWidth > 99) * part.offsetHeight))")
    page.set_viewport_size({"width": width, "height": min(max(height + 100, 900), _TALLEST)})


def main(folder: Path, names: list[str]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with Server() as server, chromium() as browser:
        for name in names or VIEWS:
            path, tour = VIEWS[name]
            for width in _WIDTHS:
                page = visit(browser, server.url + path, width)
                for state in tour(page):
                    _show_whole(page, width)
                    page.mouse.move(0, 0)
                    for theme in ("dark", "light"):
                        page.emulate_media(color_scheme=theme)
                        settle(page).screenshot(path=folder / f"{name}-{state}-{width}-{theme}.png")
                    for fault in layout_faults(page):
                        print(f"{name}, {state}, {width} wide: {fault}", flush=True)
                page.context.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
