"""How long a synthetic range takes to plan, order and replay, from the command line and on the page.

Run: python -m benchmarks.orders [plan order backtest page] [--products 1000] [--against CHECKOUT]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from tools.driver import PERISH, ROOT, Server, chromium, settle, visit

_TASKS = ("plan", "order", "backtest", "page")
_WEEKS = 52
_WEEK = np.array([0.8, 0.8, 0.9, 1.0, 1.1, 1.6, 0.8])
_LIVES, _CASES = (1, 2, 3, 5, 7, 14), (1, 1, 4, 6)
_GIVE_UP = 1800  # seconds


def write_range(folder: Path, products: int) -> tuple[Path, Path]:
    """A year of sales at 2 to 200 a day, and its shop file. Every second product changes price and can get stickers."""
    generator, dates = np.random.default_rng(0), pd.date_range("2025-01-06", periods=7 * _WEEKS)
    frames, rows = [], []
    for number, level in enumerate(generator.permutation(np.geomspace(2, 200, products))):
        name, steps = f"Product {number}", (0.8, 1, 1.2) if number % 2 else (1,)
        ratio = generator.choice(steps, _WEEKS).repeat(7)
        units = generator.poisson(generator.gamma(25, level * np.tile(_WEEK, _WEEKS) * ratio**-1.8 / 25))
        frames.append(pd.DataFrame({"Date": dates, "Product": name, "Units": units, "Price": (3 * ratio).round(2)}))
        rows.append((name, 1.2, _LIVES[number // 2 % len(_LIVES)], generator.choice(_CASES)))
    sales, facts = folder / "sales.csv", folder / "facts.csv"
    pd.concat(frames).to_csv(sales, index=False)
    pd.DataFrame(rows, columns=["product", "unit_cost", "shelf_life", "case_size"]).to_csv(facts, index=False)
    return sales, facts


def command_seconds(command: str, sales: Path, facts: Path) -> float:
    """From start to the written file, on two workers."""
    out, started = sales.with_name(f"{command}.csv"), time.perf_counter()
    flags = ["--facts", str(facts), "--workers", "2", "--out", str(out)]
    subprocess.run([*PERISH, command, str(sales), *flags], check=True, capture_output=True, timeout=_GIVE_UP)
    return time.perf_counter() - started


def processor_seconds(checkout: Path, sales: Path, facts: Path) -> float:
    """Of `perish order` in one process, with the code in `checkout`."""
    flags, before = ["--facts", str(facts), "--workers", "1", "--json"], os.times()
    command = [sys.executable, "-m", "perish_ui.cli", "order", str(sales), *flags]
    subprocess.run(command, cwd=checkout, check=True, capture_output=True)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def page_seconds(sales: Path, facts: Path) -> float:
    """From the click to the whole order sheet in the browser."""
    with Server() as server, chromium() as browser:
        page = visit(browser, f"{server.url}/sales")
        page.locator("input[type=file]").set_input_files(sales)
        page.get_by_role("button", name="Open a shop file").click(timeout=1000 * _GIVE_UP)
        settle(page).locator("input[type=file]").set_input_files(facts)
        page.get_by_role("button", name="Make the order sheet").click(timeout=1000 * _GIVE_UP)
        started = time.perf_counter()
        page.get_by_text("A product's name opens it").wait_for(timeout=1000 * _GIVE_UP)
        return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", default=_TASKS, help=f"any of {', '.join(_TASKS)} (default: all)")
    parser.add_argument("--products", type=int, default=1000)
    parser.add_argument("--against", type=Path, help="only compare processor time with this checkout of Perish")
    arguments = parser.parse_args()
    if unknown := set(arguments.tasks) - set(_TASKS):
        parser.error(f"there is no task called {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        files = write_range(Path(folder), arguments.products)
        if arguments.against:
            own, other = (processor_seconds(checkout, *files) for checkout in (ROOT, arguments.against))
            print(f"order: {own:.0f} s against {other:.0f} s, a ratio of {own / other:.2f} (target: 0.5 of d7f5618)")
            return
        for task in arguments.tasks:
            seconds = page_seconds(*files) if task == "page" else command_seconds(task, *files)
            print(
                f"{task}: {seconds / 60:.1f} min for {arguments.products:,} products (target: 5 for 1,000)", flush=True
            )


if __name__ == "__main__":
    main()
