"""Time and peak memory for reading a million till lines, beside a bare `pandas.read_csv` of the same bytes.

Run: python -m benchmarks.sales_reading
"""

import io
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from perish_core.sales import guess_columns, read_history, read_table

LINES = 1_000_000
PRODUCTS = 500


def write_till_lines(path: Path) -> None:
    """Two synthetic years with the costly features of a real export: timestamps, receipt numbers, currency signs."""
    generator = np.random.default_rng(1)
    seconds = np.sort(generator.integers(0, 730 * 86_400, LINES))
    product = generator.integers(0, PRODUCTS, LINES)
    units = generator.integers(1, 4, LINES)
    takings = units * (1 + product % 40 / 4) * generator.choice([0.8, 1.0, 1.1], LINES)
    lines = {
        "Date": (pd.Timestamp("2024-01-01") + pd.to_timedelta(seconds, unit="s")).strftime("%m/%d/%Y %H:%M:%S"),
        "Transaction ID": [f"{number:032x}" for number in generator.integers(0, 2**62, LINES)],
        "Category": [f"Aisle {number % 12}" for number in product],
        "Item": [f"Synthetic product {number}" for number in product],
        "Qty": units,
        "Gross Sales": [f"${amount:.2f}" for amount in takings],
        "Discounts": "$0.00",
        "Net Sales": [f"${amount:.2f}" for amount in takings],
        "Tax": [f"${amount * 0.07:.2f}" for amount in takings],
        "Event Type": "Payment",
        "Location": "High Street",
    }
    pd.DataFrame(lines).to_csv(path, index=False)


def measure(path: Path, bare: bool) -> tuple[float, float]:
    """Seconds of processor time, and the process's peak memory in MB."""
    content = path.read_bytes()
    start = time.process_time()
    if bare:
        rows = len(pd.read_csv(io.BytesIO(content)))
    else:
        table = read_table(content)
        rows = read_history(table, guess_columns(table)).rows_used
    seconds = time.process_time() - start
    if rows != LINES:
        raise RuntimeError(f"Read {rows:,} of {LINES:,} lines.")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    # Every step has a process of its own, so that none inherits another's peak memory.
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        path = Path(folder) / "till.csv"
        pool.submit(write_till_lines, path).result()
        seconds, peak = pool.submit(measure, path, False).result()
        bare_seconds, bare_peak = pool.submit(measure, path, True).result()
        print(f"{LINES:,} till lines, {path.stat().st_size / 1e6:.0f} MB")
    print(f"Perish           {seconds:5.1f} s  {peak:5.0f} MB at peak")
    print(f"pandas.read_csv  {bare_seconds:5.1f} s  {bare_peak:5.0f} MB at peak")
    print(f"Ratio of times   {seconds / bare_seconds:5.1f}")


if __name__ == "__main__":
    main()
