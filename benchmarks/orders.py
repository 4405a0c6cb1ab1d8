"""The processor time of planning, ordering and replaying a synthetic range. Run with `python -m benchmarks.orders`.

It times a few dozen products and scales the result to a thousand on two cores.
"""

import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from perish_core.planning.backtest.jobs import ReplayJobs, first_replayed_day
from perish_core.planning.backtest.replay import replay_product
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.basis import order_basis
from perish_core.planning.ordering.orders import day_after, order_line
from perish_core.planning.product_plan import plan_product
from perish_core.planning.shop.range import Range
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.sales import read_files

_PRODUCTS, _WEEKS = 36, 52
_WEEK = np.array([0.8, 0.8, 0.9, 1.0, 1.1, 1.6, 0.8])
_LIVES, _CASES = (1, 2, 3, 5, 7, 14), (1, 1, 4, 6)


def synthetic_range() -> Range:
    """A year of sales at 2 to 200 a day. Every second product changes its price weekly, and so can get stickers."""
    generator, dates = np.random.default_rng(0), pd.date_range("2025-01-06", periods=7 * _WEEKS)
    frames, facts = [], {}
    for number, level in enumerate(generator.permutation(np.geomspace(2, 200, _PRODUCTS))):
        name, steps = f"Product {number}", (0.8, 1, 1.2) if number % 2 else (1,)
        ratio = generator.choice(steps, _WEEKS).repeat(7)
        units = generator.poisson(generator.gamma(25, level * np.tile(_WEEK, _WEEKS) * ratio**-1.8 / 25))
        frames.append(pd.DataFrame({"Date": dates, "Product": name, "Units": units, "Price": 3 * ratio}))
        facts[name] = Facts(shelf_life=_LIVES[number // 2 % len(_LIVES)], case_size=generator.choice(_CASES))
    history = read_files([("synthetic.csv", pd.concat(frames).to_csv(index=False).encode())])
    return Range(history, ShopFile(facts, Facts(unit_cost=1.2), region="FR"))


def main() -> None:
    shop = synthetic_range()
    replays, first = ReplayJobs(shop, first_replayed_day(shop.history)), day_after(shop.history)
    tasks: dict[str, Callable[[str], object]] = {
        "plan": lambda name: plan_product(shop.job(name)).best,
        "order": lambda name: order_line(order_basis(shop.job(name)), first, 7).orders,
        "backtest": lambda name: replay_product(replays(name)).ways,
    }
    tasks["order"](shop.history.products[1])  # loads the libraries
    for command, task in tasks.items():
        start = time.process_time()
        done = sum(bool(task(name)) for name in shop.history.products)
        each = (time.process_time() - start) / _PRODUCTS
        print(
            f"{command}: {each:.2f} s a product ({done} done); scaled to 1,000 on two cores, {each * 500 / 60:.1f} min"
        )


if __name__ == "__main__":
    main()
