"""The daily shelf's speed on one core. Run with `python -m benchmarks.daily_simulator`."""

import time
from collections.abc import Callable
from itertools import count

import numpy as np

from benchmarks.plain.daily_shelf import PlainShop
from perish_core.analysis.surface import surface
from perish_core.models.daily_shelf import DailyShelf
from perish_core.models.daily_shelf.reporting import reporting_run, tally
from perish_core.models.daily_shelf.story import STORY
from perish_core.simulation.base_stock import BaseStock
from perish_core.units import Units

_REPEATS = 3
_PLAIN_DAYS = 5000
_UNSEEN_SEEDS = count(1)


def seconds(job: Callable[[DailyShelf], object], model: DailyShelf) -> float:
    """The fastest of a few runs, each with a seed that no cache has seen."""
    times = []
    for _ in range(_REPEATS):
        unseen = model.replace(seed=next(_UNSEEN_SEEDS))
        start = time.process_time()
        job(unseen)
        times.append(time.process_time() - start)
    return min(times)


def _shelf_days_a_second(model: DailyShelf) -> tuple[float, float]:
    """Ours and the plain loop's. Both draw their shoppers inside the timing; our warm-up days are not counted."""
    rules = [BaseStock(level, markdown, 2) for level in range(20, 70) for markdown in (0.1, 0.2, 0.3, 0.4)]
    run = reporting_run(model)
    ours = seconds(lambda each: tally(each, run, rules), model)
    plain = seconds(lambda each: list(PlainShop(each, 0.2, 2).play(45, _PLAIN_DAYS, np.random.default_rng(0))), model)
    return len(rules) * run.shops * run.counted / ours, _PLAIN_DAYS / plain


def _page(model: DailyShelf) -> None:
    best = model.solve()
    if STORY.comparison:
        STORY.comparison(model, best, STORY.alternative(model, best), Units())
    STORY.stock(model, best, Units())
    surface(model, best, STORY.axes, 21)


def main() -> None:
    everyday = DailyShelf.preset("ready-meals")
    ours, plain = _shelf_days_a_second(everyday.replace(shelf_life=5))
    print(f"Five-day life: {ours / 1e6:.0f} million shelf-days a second")
    print(f"  {ours / plain:,.0f} times a plain loop over shoppers, which does {plain:,.0f}")
    print(f"Everyday solve: {seconds(DailyShelf.solve, everyday):.2f} s")
    print(f"  with the alternative, the comparison, the stock chart and the surface: {seconds(_page, everyday):.2f} s")
    for demand in (5, 5000):
        model = everyday.replace(demand_mean=demand, demand_sd=0.5 * demand)
        print(f"Solve at {demand:,} units a day: {seconds(DailyShelf.solve, model):.2f} s")


if __name__ == "__main__":
    main()
