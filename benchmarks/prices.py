"""The price list's speed, and rebalancing against SciPy's SLSQP. Run with `python -m benchmarks.prices`."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import minimize

from perish_core import PriceList
from perish_core.pricing.listing import Listing
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import Trial
from perish_core.sharing.price_links import pricing_query
from perish_core.sharing.query import to_link


def random_list(size: int, seed: int, awkward: bool = False) -> PriceList:
    """A synthetic list. An awkward one has elastic products with wide margins, whose profit has many summits."""
    random = np.random.default_rng(seed)
    categories = random.integers(1, max(2, size // 3))
    products = [
        {
            "name": f"Product {number}",
            "category": f"Category {random.integers(categories)}" if random.random() < 0.9 else None,
            "price": (price := random.uniform(1, 12)),
            "unit_cost": price * random.uniform(0.05 if awkward else 0.2, 0.75),
            "weekly_sales": random.lognormal(4, 1.2),
            "waste_share": random.uniform(0, 0.2),
            "tax_rate": random.choice([0, 0.07, 0.2]),
            "elasticity": random.uniform(0.3, 5 if awkward else 2.5) if awkward or random.random() < 0.7 else None,
        }
        for number in range(size)
    ]
    return PriceList(products, switching=random.uniform(0, 0.9) if awkward else 0.6)


def slsqp(listed: PriceList, step: float) -> dict[str, float]:
    """The rival at its best: it has our exact derivatives, and variables scaled so that its first Hessian fits."""
    market, total = listed.market, listed.market.takings.sum()
    scale = np.sqrt(market.takings / total)

    def loss(moves: np.ndarray) -> tuple[float, np.ndarray]:
        profit, slopes = market.profit_and_slopes(1 + moves / scale, market.cost)
        return -float(profit) / total, -slopes / scale / total

    found = minimize(  # type: ignore[call-overload]
        loss,
        np.zeros(len(scale)),
        jac=True,
        method="SLSQP",
        bounds=[(-step * each, step * each) for each in scale],
        constraints={"type": "eq", "fun": lambda moves: scale @ moves, "jac": lambda _: scale},
        options={"ftol": 1e-12, "maxiter": 500},
    )
    return dict(zip(listed.positions, (market.shelf_price * (1 + found.x / scale)).tolist(), strict=True))


def lead(listed: PriceList, step: float) -> float:
    """Our profit less SLSQP's, as a share of takings."""
    ours, theirs = (listed.try_prices(prices).profit for prices in (listed.rebalance(step), slsqp(listed, step)))
    return (ours - theirs) / listed.market.takings.sum()


def _seconds(job: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def time_sliders() -> None:
    """The cost slider on a list of 50 against that of a model's page, in turn so that both meet the same machine."""
    from benchmarks.browser import press_key
    from tools.driver import Server, chromium, visit

    pricing = Pricing(Listing(random_list(50, 0).products), Trial(keep="money"))
    with Server() as server, chromium() as browser:
        ours = visit(browser, to_link("prices", pricing_query(pricing), server.url))
        model = visit(browser, f"{server.url}/markdown_timing")
        rows = [(*press_key(ours, "prices-cost"), *press_key(model, "markdown_timing-unit_cost")) for _ in range(14)]
    answer, charts, its_answer, its_charts = np.median(rows[2:], axis=0)
    print(f"A slider on 50 products: the answer in {answer:.0f} ms, {answer / its_answer:.2f} times a model page's")
    print(f"  the charts in {charts:.0f} ms, {charts / its_charts:.2f} times")


def main() -> None:
    large = random_list(1000, 0)
    prices = {item.name: 1.05 * item.price for item in large.products}
    costs = {item.name: 1.12 * item.unit_cost for item in large.products}
    print(f"try_prices, 1,000 products: {1e3 * _seconds(partial(large.try_prices, prices, costs), 30):.1f} ms (≤ 5)")
    for awkward, kind in enumerate(("ordinary", "awkward")):
        slowest = max(_seconds(random_list(1000, seed, bool(awkward)).rebalance, 1) for seed in range(5))
        lists = [random_list(200, seed, bool(awkward)) for seed in range(5)]
        times = sorted(_seconds(partial(slsqp, each, 0.05), 1) / _seconds(each.rebalance) for each in lists)
        print(f"rebalance, {kind} lists: at most {slowest:.2f} s for 1,000 (≤ 1)")
        print(f"  for 200, {times[2]:.0f} times as fast as SLSQP ({times[0]:.0f} to {times[-1]:.0f}; ≥ 10)")
    sizes, steps = (2, 3, 5, 8, 12, 20, 40, 80), (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.9)
    leads = np.array([lead(random_list(sizes[k % 8], k, k % 3 > 0), steps[k % 7]) for k in range(600)])
    print(f"Of {len(leads)} lists it earns more than SLSQP on {(leads > 1e-9).sum()}, less on {(leads < -1e-9).sum()}")


if __name__ == "__main__":
    main()
    time_sliders()
