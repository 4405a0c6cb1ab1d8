"""From a key press on a slider to the new answer and the new charts, in Chromium; and from start to first answer."""

import statistics
import sys
import time
from pathlib import Path

from playwright.sync_api import Browser, Page

from perish_core.literature import FIRST_AUTHORS
from tools.driver import Server, chromium, settle, slider, visit

_PRESSES, _WARM_UP = 14, 2
_FLOOR = (sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("floor_app.py")))
_PAGES = ("daily_shelf", *FIRST_AUTHORS)  # those with a cost slider
_WATCH = """() => {
    const shown = () => document.querySelector('[data-testid=stMetricValue]').textContent;
    const plots = [...document.querySelectorAll('.perish-plot')];
    const before = shown(), drawn = plots.map(plot => plot.drawn);
    const timing = window.timing = {};
    document.addEventListener('keydown', () => {
        const start = performance.now();
        new MutationObserver((_, observer) => {
            if (shown() !== before) { timing.answer = performance.now() - start; observer.disconnect(); }
        }).observe(document.body, {subtree: true, childList: true, characterData: true});
        // Every frame until the page has settled, so that the last drawing of any chart is the one that counts.
        const poll = () => {
            if (plots.some((plot, k) => plot.drawn !== drawn[k])) timing.charts = performance.now() - start;
            plots.forEach((plot, k) => drawn[k] = plot.drawn);
            if (window.timing === timing) requestAnimationFrame(poll);
        };
        poll();
    }, {once: true, capture: true});
}"""
_HAS_CHANGED = "timing.answer && (timing.charts || !document.querySelector('.perish-plot'))"
_TIMES = """() => {
    const {answer, charts} = window.timing;
    window.timing = null;
    return [answer, Math.max(answer, charts ?? 0)];
}"""


def press_key(page: Page, key: str) -> tuple[float, float]:
    """Milliseconds to the answer and to the charts. Every press makes a scenario that the server has not seen."""
    slider(page, key).focus()
    page.evaluate(_WATCH)
    page.keyboard.press("ArrowRight")
    page.wait_for_function(_HAS_CHANGED)
    answer, charts = settle(page).evaluate(_TIMES)
    return answer, charts


def seconds_to_first_answer(browser: Browser) -> float:
    page, started = browser.new_page(), time.perf_counter()
    with Server() as server:
        page.goto(f"{server.url}/markdown_timing")
        page.get_by_test_id("stMetricValue").first.wait_for(timeout=120_000)
        seconds = time.perf_counter() - started
        page.close()
    return seconds


def main() -> None:
    with chromium() as browser:
        print(f"Start to first answer: {statistics.median(seconds_to_first_answer(browser) for _ in range(3)):.1f} s")
        print(f"{'':16} answer ms  trivial page  times (≤ 4)  charts ms")
        with Server() as perish, Server(_FLOOR, port_flag="--server.port") as floor:
            for name in sys.argv[1:] or _PAGES:
                ours, trivial = visit(browser, f"{perish.url}/{name}"), visit(browser, floor.url)
                # In turn, so that both pages meet the same machine.
                rows = [
                    (*press_key(ours, f"{name}-unit_cost"), press_key(trivial, "floor")[0]) for _ in range(_PRESSES)
                ]
                answer, charts, least = map(statistics.median, zip(*rows[_WARM_UP:], strict=True))
                print(f"{name:16}{answer:10.0f}{least:14.0f}{answer / least:13.1f}{charts:11.0f}", flush=True)
                ours.context.close()
                trivial.context.close()


if __name__ == "__main__":
    main()
