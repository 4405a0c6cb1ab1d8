"""The shop rule's gap to the exact rule, and the speed of both. Run with `python -m benchmarks.shop_rules`."""

import time

import numpy as np

from benchmarks.daily_simulator import seconds
from benchmarks.small_shops import gap, small_shop
from perish_core import DailyShelf

_SHOPS = 100


def main() -> None:
    everyday = DailyShelf.preset("ready-meals")
    solve, rule = seconds(DailyShelf.solve, everyday), seconds(DailyShelf.best_rule, everyday)
    print(f"Everyday shop rule: {rule:.2f} s, {rule / solve:.1f} times solve()")
    for demand, life in ((2, 3), (2000, 3), (2000, 365)):
        model = everyday.replace(demand_mean=demand, demand_sd=0.3 * demand, shelf_life=life)
        print(f"  at {demand:,} a day with a life of {life}: {seconds(DailyShelf.best_rule, model):.2f} s")
    start = time.process_time()
    exact = DailyShelf.preset("paper-1", shelf_life=4, lead_time=2).exact_rule(largest_order=10)
    took = time.process_time() - start
    print(f"Exact rule, De Moor's {exact.states.count:,} states: {took:.1f} s, profit {exact.result.profit:.4f}")
    gaps = np.array([gap(small_shop(seed)) for seed in range(_SHOPS)])
    print(
        f"Gap on {_SHOPS} small shops: {gaps.mean():.2%} on average, {gaps.max():.2%} at worst (shop {gaps.argmax()})"
    )


if __name__ == "__main__":
    main()
