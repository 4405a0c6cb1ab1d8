"""Each paper model's solve against differential evolution, and its sensitivity charts in solves."""

import itertools
import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from importlib import import_module

from scipy.optimize import differential_evolution

from perish_core import MODELS, ClearanceShelf, ClosingTime, DailyShelf, FreshnessTiers, SeasonPlan
from perish_core.analysis.sensitivity import around, profit_map, sweep, tornado, variable_parameters, varied
from perish_core.literature import FIRST_AUTHORS
from perish_core.model import Model

_FRESH = itertools.count(1)


def unseen(model: Model) -> Model:
    """All but the same scenario, so that no cache can know it."""
    nudge = 1 + 1e-9 * next(_FRESH)
    floats = {name: value for name, value in model.values.items() if isinstance(value, float)}
    return model.replace(**{name: value / nudge for name, value in floats.items()})


def milliseconds(model: Model, work: Callable[[Model], object], repeats: int) -> float:
    """The median."""
    times = []
    for scenario in [unseen(model) for _ in range(repeats)]:
        started = time.perf_counter()
        work(scenario)
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times)


def sweep_it(name: str, scenario: Model) -> object:
    return sweep(scenario, name, around(scenario, name, 41), {})


def report(model: Model) -> str:
    found: list[tuple[Model, float]] = []

    def evolve(scenario: Model) -> None:
        loss, bounds = import_module(f"benchmarks.plain.{model.name}").problem(scenario)
        found.append((scenario, -differential_evolution(loss, bounds, tol=1e-6, rng=len(found)).fun))

    # The two inputs that matter most: the ones that the page sweeps and maps at first.
    first, second = [swing.name for swing in tornado(model, {}) if swing.name in variable_parameters(model)][:2]

    def map_it(scenario: Model) -> object:
        return profit_map(scenario, (first, second), (around(scenario, first, 21), around(scenario, second, 21)), {})

    solve, rival = milliseconds(model, Model.solve, 51), milliseconds(model, evolve, 5)
    works = (lambda each: tornado(each, {}), partial(sweep_it, first), map_it)
    charts = [milliseconds(model, work, 5) / solve for work in works]
    lead = min(scenario.solve().profit / profit - 1 for scenario, profit in found)
    return f"{model.name:16}{solve:9.1f}{rival:13.0f}{rival / solve:9.1f}{lead:+13.0e}" + "".join(
        f"{each:9.1f}" for each in charts
    )


def dearest_sweeps(count: int) -> list[str]:
    """Over every preset and input. A sweep may pass through scenarios that are harder than the one at its middle."""
    ranked = []
    for kind in (MODELS[name] for name in FIRST_AUTHORS):
        for preset, model in ((preset, kind.preset(preset)) for preset in kind.presets):
            solve = milliseconds(model, Model.solve, 15)
            for name in variable_parameters(model):
                took = milliseconds(model, partial(sweep_it, name), 3)
                ranked.append((took / solve, took, model, preset, name))
    lines = []
    for solves, took, model, preset, name in sorted(ranked, key=lambda row: -row[0])[:count]:
        swept = filter(None, (varied(model, **{name: value}) for value in around(model, name, 41).tolist()))
        own = took / statistics.mean(milliseconds(scenario, Model.solve, 1) for scenario in swept)
        lines.append(f"{model.name} {preset} {name}: {solves:.1f} solves of the preset, {own:.1f} of those swept")
    return lines


def growth(usual: Model, tenfold: Model) -> str:
    """How many times more a solve takes, in time and in peak memory."""
    times, peaks = [], []
    for model in (usual, tenfold):
        times.append(milliseconds(model, Model.solve, 5))
        tracemalloc.start()
        unseen(model).solve()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    return f"{times[1] / times[0]:.1f} times the time, {peaks[1] / peaks[0]:.1f} times the memory"


def closing_time(stock: int, rounds: int) -> Model:
    """An evening with twice as much left as would sell."""
    return ClosingTime(stock=stock, hours_left=5, sales_per_hour=stock / 10, rounds=rounds)


def main() -> None:
    print(f"{'':16} solve ms evolution ms    times  profit lead  tornado    sweep      map (in solves)")
    print(f"{'target':38}      ≥ 5          ≥ 0     ≤ 15     ≤ 15    ≤ 100")
    for name in FIRST_AUTHORS:
        print(report(MODELS[name].preset("paper-1")), flush=True)
    print("The dearest sweeps:", *dearest_sweeps(2), sep="\n  ")
    sizes: dict[str, Callable[[int], Model]] = {
        "shelf life 7 to 70, clearance_shelf": lambda times: ClearanceShelf(shelf_life=7 * times),
        "shelf life 7 to 70, freshness_tiers": lambda times: FreshnessTiers(prices=(3.0,) * 7 * times),
        "shelf life 7 to 70, daily_shelf": lambda times: DailyShelf(shelf_life=7 * times),
        "deliveries 36 to 360, season_plan": lambda times: SeasonPlan(order_cost=0, max_deliveries=36 * times),
        "stock 200 to 2,000, closing_time": lambda times: closing_time(200 * times, rounds=4),
    }
    for label, sized in sizes.items():
        print(f"{label}: {growth(sized(1), sized(10))}")
    for stock, rounds in ((50, 4), (2000, 4), (2000, 24), (10_000, 24)):
        took = milliseconds(closing_time(stock, rounds), Model.solve, 5)
        print(f"closing_time, {stock:,} units and {rounds} rounds: {took:.0f} ms")


if __name__ == "__main__":
    main()
