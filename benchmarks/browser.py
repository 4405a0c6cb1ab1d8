"""From a key press on a slider to the new answer and the new charts, in Chromium; and from start to first answer."""

import json
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import Browser

from perish_core import MODELS
from tools.driver import Server, chromium, settle, slider, visit

_PRESSES = 24
_WARM_UP = 4
_WATCH = """() => {
    const shown = () => document.querySelector('[data-testid=stMetricValue]').textContent;
    const plots = [...document.querySelectorAll('.perish-plot')];
    const before = shown(), surface = plots[0]?.figure;
    window.timing = new Promise((resolve, reject) => document.addEventListener('keydown', () => {
        const start = performance.now();
        setTimeout(() => reject(new Error('The key press changed nothing.')), 20000);
        let answer = null;
        new MutationObserver((_, observer) => {
            if (shown() !== before) { answer = performance.now() - start; observer.disconnect(); }
        }).observe(document.body, {subtree: true, childList: true, characterData: true});
        const finished = () => answer !== null
            && (!plots.length || plots[0].figure !== surface)
            && plots.every(plot => plot.drawn === plot.figure && !plot.closest('[data-stale=true]'));
        const poll = () => finished() ? resolve([answer, performance.now() - start]) : requestAnimationFrame(poll);
        poll();
    }, {once: true, capture: true}));
}"""
_FIGURES = "[...document.querySelectorAll('.perish-plot')].map(plot => JSON.parse(plot.figure))"


class Timing(NamedTuple):
    answer: float
    charts: float
    figures: list[Any]


def press_keys(browser: Browser, url: str, key: str) -> Timing:
    """Medians in milliseconds. Every press makes a scenario that the server has not seen."""
    page, times, figures = visit(browser, url), [], []
    slider(page, key).focus()
    for _ in range(_PRESSES):
        page.evaluate(_WATCH)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.timing"))
        figures.append(settle(page).evaluate(_FIGURES))
    page.context.close()
    answer, charts = map(statistics.median, zip(*times[_WARM_UP:], strict=True))
    return Timing(answer, charts, figures)


def seconds_to_first_answer(browser: Browser) -> float:
    page, started = browser.new_page(), time.perf_counter()
    with Server() as server:
        page.goto(f"{server.url}/markdown_timing")
        page.get_by_test_id("stMetricValue").first.wait_for()
        seconds = time.perf_counter() - started
        page.close()
    return seconds


def main() -> None:
    script = str(Path(__file__).with_name("floor_app.py"))
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        os.environ["PERISH_FIGURES"] = folder
        print(f"Start to first answer: {statistics.median(seconds_to_first_answer(browser) for _ in range(5)):.1f} s")
        with (
            Server() as perish,
            Server((sys.executable, "-m", "streamlit", "run", script), port_flag="--server.port") as floor,
        ):
            print(f"{'':16} answer ms  trivial page  times (≤ 3)  charts ms  charts alone  times (≤ 1.5)")
            for name in sys.argv[1:] or MODELS:
                trivial = press_keys(browser, floor.url, "floor").answer
                ours = press_keys(browser, f"{perish.url}/{name}", f"{name}-unit_cost")
                (Path(folder) / f"{name}.json").write_text(json.dumps(ours.figures))
                alone = press_keys(browser, f"{floor.url}/?charts={name}", "floor").charts
                print(
                    f"{name:16}{ours.answer:10.0f}{trivial:14.0f}{ours.answer / trivial:13.1f}"
                    f"{ours.charts:11.0f}{alone:14.0f}{ours.charts / alone:15.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
