"""Synthetic shops small enough for the exact rule, and the shop rule's gap to it."""

from functools import partial
from typing import TypeVar

import numpy as np

from perish_core import DailyShelf
from perish_core.simulation.exact.evaluation import evaluate_exactly
from perish_core.simulation.week import EVERY_DAY

Option = TypeVar("Option")

_WEEKS = ((1,) * 7, (0.8, 0.8, 0.9, 1, 1.3, 1.5, 0.7), (0.9, 0.9, 0.9, 1, 1.3, 2, 0), (0, 1, 1, 1, 1.2, 1.8, 1))
_DELIVERIES = (EVERY_DAY, EVERY_DAY, EVERY_DAY[:5], EVERY_DAY[0:5:2], EVERY_DAY[1:6:2], ("tue", "fri"))
_DEMAND_BY_LIFE = {1: (3, 9), 2: (2, 7), 3: (1.1, 3)}


def small_shop(seed: int) -> DailyShelf:
    """Uneven demand gets its stickers at opening, where the exact rule assumes nothing."""
    rng = np.random.default_rng(seed)

    def one_of(*options: Option) -> Option:
        return options[rng.integers(len(options))]

    life, price, uneven = one_of(1, 2, 2, 2, 3, 3, 3), one_of(1.8, 3.5, 5, 12), rng.random() < 0.3
    mean = round(rng.uniform(*_DEMAND_BY_LIFE[life]), 1)
    return DailyShelf(
        demand_mean=mean,
        distribution="negative_binomial" if uneven else "poisson",
        demand_sd=(1.7 * mean) ** 0.5,
        weekday_factors=one_of(*_WEEKS),
        price=price,
        unit_cost=round(price * rng.uniform(0.33, 0.66), 2),
        disposal_cost=one_of(0, 0.05),
        shortage_cost=one_of(0, 0, 0.1 * price),
        holding_cost=price / 1000,
        order_cost=one_of(0, 0, 0.3 * price),
        shelf_life=life,
        lead_time=one_of(0, 1, 1, 1, 2 if life < 3 else 0),
        case_size=one_of(1, 1, 2, 4),
        delivery_days=EVERY_DAY if life == 1 else one_of(*_DELIVERIES),
        fresh_share=one_of(0.2, 0.4, 0.7),
        switch_rate=1,
        bargain_share=one_of(0.3, 1),
        markdown_elasticity=one_of(1.6, 2.2),
        sticker_window=1 if uneven else one_of(0.25, 0.5, 1),
        sticker_cost=one_of(0, 0.03),
        max_markdown=one_of(0, 0.3, 0.5, 0.5),
        max_markdown_share=1,
    )


def true_profit(model: DailyShelf) -> float:
    """What the shop rule earns, from the Markov chain and so without noise."""
    shop, settings = model.shop, model.best_rule().settings
    long_run = evaluate_exactly(
        shop, partial(settings.order, shop), settings.markdown, [day.most for day in settings.days]
    )
    return float(long_run.flows.profits(shop.costs)[0])


def gap(model: DailyShelf) -> float:
    """As a share of the exact profit, or of a fifth of the takings if that is more."""
    best = model.exact_rule().result.profit
    return (best - true_profit(model)) / max(abs(best), 0.2 * model.price * model.demand_mean)
