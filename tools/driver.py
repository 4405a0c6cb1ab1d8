"""A real server and a real Chromium, for the browser tests, the benchmarks and the screenshots."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, Self

from playwright.sync_api import Browser, Locator, Page, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
CHROMIUM = os.environ.get("PERISH_CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
PERISH = (sys.executable, "-m", "perish_ui.cli")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
# On a busy machine the server may take long to begin a run. Some requests get no reply, so the wait is limited.
_NOTE_REQUESTS = """{
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        window.replyDue = performance.now() + 3000;
        this.addEventListener('message', () => { window.replyDue = 0; }, {once: true});
        send.call(this, message);
    };
}"""
_SETTLED = """() =>
    !(performance.now() < window.replyDue)
    && document.querySelector('[data-testid=stApp][data-test-script-state=notRunning] h1')
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
    && [...document.querySelectorAll('[class*=st-key-plot-]')].every(place => {
        const plot = place.querySelector('.perish-plot');
        return !place.clientWidth || (plot && plot.drawn === plot.figure);
    })"""


class Server:
    """The dashboard on a free loopback port."""

    def __init__(self, command: Sequence[str] = PERISH, folder: Path = ROOT, port_flag: str = "--port") -> None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.command, self.folder, self.url = [*command, port_flag, str(port)], folder, f"http://127.0.0.1:{port}"

    def __enter__(self) -> Self:
        environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true", "STREAMLIT_SERVER_ADDRESS": "127.0.0.1"}
        self.process = subprocess.Popen(self.command, cwd=self.folder, env=environment, stdout=subprocess.DEVNULL)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and self.process.poll() is None:
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=1).close()
            except OSError:
                time.sleep(0.05)
            else:
                return self
        self.__exit__()
        raise RuntimeError("The server did not start.")

    def __exit__(self, *exception: object) -> None:
        self.process.kill()
        self.process.wait()

    def restart(self) -> None:
        self.__exit__()
        self.__enter__()


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[*_QUIET, "--disable-quic"])
        yield browser
        browser.close()


def settle(page: Page) -> Page:
    """Wait until the script has run and every chart is drawn. The pause lets a run that was just asked for begin."""
    for _ in range(2):
        page.wait_for_timeout(200)
        page.wait_for_function(_SETTLED, timeout=90_000)
    return page


def visit(browser: Browser, url: str, width: int = 1440, height: int = 1000, **options: Any) -> Page:
    """A new visitor, with no cookies or state."""
    page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
    page.add_init_script(_NOTE_REQUESTS)
    page.goto(url)
    return settle(page)


def answer(page: Page) -> str:
    return page.locator(".st-key-answer [data-testid=stMarkdownContainer]").last.inner_text()


def figures(page: Page) -> list[str]:
    return page.get_by_test_id("stMetricValue").all_inner_texts()


def _widget(page: Page, name: str) -> Locator:
    """A renewed widget has a number after its name."""
    return page.locator(f".st-key-{name}, [class*=st-key-{name}--]")


def slider(page: Page, key: str) -> Locator:
    return _widget(page, f"slider-{key}").get_by_role("slider")


def box(page: Page, key: str) -> Locator:
    return _widget(page, key).locator("input")


def type_into(page: Page, key: str, text: str) -> None:
    box(page, key).fill(text)
    box(page, key).press("Enter")
    settle(page)


def press(page: Page, name: str, role: Literal["button", "link", "tab"] = "button") -> None:
    page.get_by_role(role, name=name).last.click()
    settle(page)


def download(page: Page, name: str) -> Path:
    with page.expect_download(timeout=90_000) as started:
        page.get_by_role("button", name=name).last.click()
    return started.value.path()
