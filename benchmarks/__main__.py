"""Runs the named benchmarks, or all of them, each in a process of its own."""

import subprocess
import sys

NAMES = (
    "solvers",
    "daily_simulator",
    "shop_rules",
    "hidden_shops",
    "sales_reading",
    "orders",
    "prices",
    "browser",
    "load",
)


def main() -> None:
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            raise SystemExit(f"There is no benchmark called {name!r}; choose from {', '.join(NAMES)}.")
        print(f"\n== {name}", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)


if __name__ == "__main__":
    main()
