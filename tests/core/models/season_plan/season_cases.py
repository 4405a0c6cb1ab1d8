"""Random seasons, and two checks that share no code with the season model."""

from itertools import pairwise

import numpy as np
from scipy.integrate import quad

from perish_core.models.season_plan import SeasonPlan
from tests.core.proof import log_uniform


def random_model(seed):
    rng = np.random.default_rng(seed)
    price, horizon, size = log_uniform(rng, 0.1, 1e5), log_uniform(rng, 1e-2, 1e3), log_uniform(rng, 0.1, 1e6)

    def sometimes(value, otherwise=0.0, share=0.88):
        return value if rng.random() < share else otherwise

    curve, trend = rng.choice(["linear", "isoelastic", "exponential"]), rng.choice(["linear", "exponential", "peak"])
    elasticity = sometimes(rng.uniform(1.05, 5), rng.uniform(0, 1))
    growth = rng.choice([-1, 1]) * log_uniform(rng, 0.05, 60) if trend == "exponential" else rng.uniform(-0.999, 5)
    return SeasonPlan(
        horizon=horizon,
        price_curve=curve,
        market_size=size * (price / 2) ** elasticity if curve == "isoelastic" else size,
        price_slope=size / price,
        elasticity=elasticity,
        price_decay=2 / price,
        trend=trend,
        trend_rate=sometimes(growth) / horizon,
        peak_time=horizon * rng.uniform(-0.03, 1.03),
        peak_width=horizon * log_uniform(rng, 0.002, 2),
        patience_curve=rng.choice(["reciprocal", "exponential"]),
        impatience=sometimes(sometimes(log_uniform(rng, 0.1, 300), log_uniform(rng, 300, 1e6))) / horizon,
        spoilage_rate=sometimes(log_uniform(rng, 0.01, 200)) / horizon,
        unit_cost=price * rng.uniform(0.01, 1),
        holding_cost=sometimes(price / horizon * log_uniform(rng, 1e-3, 10)),
        backlog_cost=sometimes(price / horizon * log_uniform(rng, 1e-3, 100)),
        lost_sale_cost=sometimes(price * log_uniform(rng, 1e-3, 2), share=0.7),
        order_cost=sometimes(price * size * horizon * log_uniform(rng, 1e-5, 0.1), share=0.95),
        max_deliveries=rng.choice([3, 8, 16]),
        min_price=sometimes(price * rng.uniform(0, 0.6), None, 0.3),
        max_price=sometimes(price * rng.uniform(0.6, 1.5), None, 1 if elasticity <= 1 else 0.4),
    )


def random_plan(model, seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(1, 4))
    times = [*np.sort(rng.uniform(0, model.horizon, 2 * count - 1)).tolist(), model.horizon]
    price = float(np.clip(rng.uniform(0.05, 0.95) * 2 / model.price_decay, *model.decision_range("price")))
    return {
        "price": price,
        "deliveries": count,
        "delivery_times": tuple(times[::2]),
        "stockout_times": tuple(times[1::2]),
    }


def level(model, price):
    if model.price_curve == "linear":
        return max(model.market_size - model.price_slope * price, 0)
    fall = price**-model.elasticity if model.price_curve == "isoelastic" else np.exp(-model.price_decay * price)
    return model.market_size * fall


def trend(model, time):
    if model.trend == "peak":
        return np.exp(-0.5 * ((time - model.peak_time) / model.peak_width) ** 2)
    return 1 + model.trend_rate * time if model.trend == "linear" else np.exp(model.trend_rate * time)


def patience(model, wait):
    return (
        1 / (1 + model.impatience * wait) if model.patience_curve == "reciprocal" else np.exp(-model.impatience * wait)
    )


def integrated(model, price, deliveries, delivery_times, stockout_times):
    """(profit, bought, sold), from the paper's equations 1 to 7 by adaptive quadrature."""

    def integral(function, delivery, end):
        # Cut near the delivery and around the peak, or the quadrature steps over both.
        near_peak = np.abs(model.peak_time + model.peak_width * np.arange(-8, 9, 4) - delivery)
        length, direction = abs(end - delivery), np.sign(end - delivery)
        cuts = np.unique(np.clip([0, *length * np.geomspace(1e-7, 1, 8), *near_peak], 0, length))

        def weighted(distance):
            return function(distance) * trend(model, delivery + direction * distance)

        return sum(quad(weighted, *ends, epsabs=1e-200, epsrel=1e-10)[0] for ends in pairwise(cuts))

    rate = model.spoilage_rate
    bought = sold = costs = 0
    for start, delivery, end in zip((0, *stockout_times), delivery_times, stockout_times, strict=False):
        backlogged = integral(lambda wait: patience(model, wait), delivery, start)
        bought += backlogged + integral(lambda age: np.exp(rate * age), delivery, end)
        sold += backlogged + integral(lambda age: 1, delivery, end)
        costs += model.holding_cost * integral(lambda age: np.expm1(rate * age) / rate if rate else age, delivery, end)
        costs += model.backlog_cost * integral(lambda wait: wait * patience(model, wait), delivery, start)
        costs += model.lost_sale_cost * (integral(lambda wait: 1, delivery, start) - backlogged)
    scale = level(model, price)
    return (
        scale * (price * sold - model.unit_cost * bought - costs) - deliveries * model.order_cost,
        scale * bought,
        scale * sold,
    )


def grid_plans(model, prices, held):
    """For each price, the best calendar on a grid of times, by dynamic programming over every number of deliveries."""
    fine = np.linspace(0, model.horizon, 4001)
    pace = np.cumsum(trend(model, fine) ** (1 / 3))
    pinned = [time for name in ("delivery_times", "stockout_times") for time in held.get(name, ())]
    grid = np.unique([*fine[::100], *np.interp(np.linspace(pace[0], pace[-1], 50), pace, fine), *pinned])
    middles = (grid[1:] + grid[:-1]) / 2
    demand, ahead = trend(model, middles) * np.diff(grid), grid[:, None] - middles
    wait, age, rate = ahead.clip(0), (-ahead).clip(0), model.spoilage_rate + 1e-30
    keeping = (model.holding_cost + model.unit_cost * rate) * np.expm1(rate * age) / rate
    in_order = np.where(grid[:, None] <= grid, 0, np.inf)  # [earlier, later]
    stocked = np.pad(np.cumsum(keeping * demand, axis=1), ((0, 0), (1, 0))) + in_order
    count = len(held.get("delivery_times", held.get("stockout_times", ()))) or held.get("deliveries")

    for price in prices:
        staying, margin = patience(model, wait), price - model.unit_cost
        early = demand * (model.backlog_cost * wait * staying + (margin + model.lost_sale_cost) * (1 - staying))
        short = np.pad(np.cumsum(early[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1))).T + in_order
        cost, choices, profits = np.where(grid == 0, 0, np.inf), [], []
        for cycle in range(count or model.max_deliveries):
            for name, spell in (("delivery_times", short), ("stockout_times", stocked)):
                options = cost[:, None] + spell
                choices.append(options.argmin(axis=0))
                cost = options.min(axis=0) + (np.where(grid == held[name][cycle], 0, np.inf) if name in held else 0)
            profits.append(
                level(model, price) * (margin * demand.sum() - min(cost[-1], 1e200)) - cycle * model.order_cost
            )
        path = [len(grid) - 1]
        for choice in choices[2 * (count or np.argmax(profits) + 1) - 1 : 0 : -1]:
            path.insert(0, choice[path[0]])
        yield {"price": price, "delivery_times": grid[path[::2]], "stockout_times": grid[path[1::2]]}
