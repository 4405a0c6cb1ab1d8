"""From a key press on a slider to the new answer and the new charts, in Chromium; and from start to first answer."""

import json
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import Browser

from perish_core.literature import FIRST_AUTHORS
from tools.driver import Server, chromium, settle, slider, visit

_PRESSES = 24
_WARM_UP = 4
_ROUNDS = 3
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
_TIMES = """() => {
    const {answer, charts} = window.timing;
    window.timing = null;
    if (!answer || (!charts && document.querySelector('.perish-plot'))) throw new Error('Nothing changed.');
    return [answer, Math.max(answer, charts ?? 0)];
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
        page.wait_for_function("timing.answer && (timing.charts || !document.querySelector('.perish-plot'))")
        times.append(settle(page).evaluate(_TIMES))
        figures.append(page.evaluate(_FIGURES))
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


def _one_round(browser: Browser, folder: Path, name: str) -> tuple[float, ...]:
    """A row of the table, on servers that have seen nothing."""
    floor_command = (sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("floor_app.py")))
    with Server() as perish, Server(floor_command, port_flag="--server.port") as floor:
        trivial = press_keys(browser, floor.url, "floor").answer
        ours = press_keys(browser, f"{perish.url}/{name}", f"{name}-unit_cost")
        (folder / f"{name}.json").write_text(json.dumps(ours.figures))
        alone = press_keys(browser, f"{floor.url}/?charts={name}", "floor").charts
    return ours.answer, trivial, ours.answer / trivial, ours.charts, alone, ours.charts / alone


def _summary(values: Sequence[float], digits: int) -> str:
    return f"{statistics.median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        os.environ["PERISH_FIGURES"] = folder
        print(f"Start to first answer: {statistics.median(seconds_to_first_answer(browser) for _ in range(5)):.1f} s")
        titles = ("answer ms", "trivial page", "times (≤ 3)", "charts ms", "charts alone", "times (≤ 1.5)")
        print(" " * 16 + "".join(f"{title:>21}" for title in titles))
        for name in sys.argv[1:] or _PAGES:
            columns = zip(*(_one_round(browser, Path(folder), name) for _ in range(_ROUNDS)), strict=True)
            cells = map(_summary, columns, (0, 0, 1, 0, 0, 2))
            print(f"{name:16}" + "".join(f"{cell:>21}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()
