"""Shops with known exact profits, and a shop written the obvious way that follows any rule."""

import json
from collections import Counter
from pathlib import Path

import numpy as np

from perish_core import DailyShelf

_LEFT_OUT = {"switch_rate": 0, "bargain_share": 0, "markdown_elasticity": 0}
REFERENCE = [
    (DailyShelf(**_LEFT_OUT | case["parameters"]), case["profit"], case["profit_without_stickers"])
    for case in json.loads(Path(__file__).with_name("shop_rules.json").read_text("utf-8"))
]


def follow(model, rule, days, seed=0):
    """One shopper at a time, with the rule asked as staff would ask it. It shares no code with the engine."""
    rng, life, lead = np.random.default_rng(seed), model.shelf_life, model.lead_time
    stock, coming = [0] * life, [0] * lead
    week = [7 * factor / sum(model.weekday_factors) for factor in model.weekday_factors]

    def take(freshest):
        pile = next((k for k in (reversed(range(life)) if freshest else range(life)) if stock[k]), None)
        if pile is not None:
            stock[pile] -= 1
        return pile

    for day in range(days):
        weekday, today = day % 7, Counter()
        stock[-1] = coming.pop(0) if lead else 0
        today["ordered"] = rule.order(weekday, stock, coming)
        coming.append(today["ordered"])
        stock[-1] += 0 if lead else coming.pop()
        today["held"], mean = sum(stock), model.demand_mean * week[weekday]
        extra = model.demand_sd**2 / model.demand_mean - 1 if model.distribution == "negative_binomial" else 0
        count = rng.poisson(rng.gamma(mean / extra, extra) if extra > 0 else mean)
        regulars = sorted(
            zip(rng.random(count) < model.sticker_window, rng.random(count) < model.fresh_share, strict=True)
        )
        piles = [take(digs) for late, digs in regulars if not late]
        markdown = rule.markdown(weekday, stock)
        stickered = stock[0] if markdown else 0
        for digs in (digs for late, digs in regulars if late):
            switches = digs and rng.random() < model.switch_rate * markdown
            today["waiting"] += digs and not (switches and stock[0])
            if not digs or (switches and stock[0]):
                piles.append(take(freshest=False))
        piles += [take(freshest=True) for _ in range(today["waiting"])]
        lift = (1 - markdown) ** -model.markdown_elasticity - 1
        hunters = min(rng.poisson(model.bargain_share * mean * model.sticker_window * lift), stock[0])
        stock[0] -= hunters
        today["sold"], today["wasted"] = hunters + len(piles) - piles.count(None), stock[0]
        today["profit"] = (
            model.price * (today["sold"] - markdown * (stickered - stock[0]))
            - model.unit_cost * today["ordered"]
            - model.order_cost * (today["ordered"] > 0)
            - model.sticker_cost * stickered
            - model.shortage_cost * piles.count(None)
            - model.disposal_cost * stock[0]
            - model.holding_cost * sum(stock[1:])
        )
        stock[:] = [*stock[1:], 0]
        yield today


def assert_earns_what_it_says(model, rule, weeks=2400):
    days = list(follow(model, rule, 7 * (weeks + 4)))[28:]
    for name, said in (("profit", rule.result.profit), ("wasted", rule.result.metrics["units_wasted"])):
        batches = np.reshape([today[name] for today in days], (40, -1)).mean(axis=1)
        # The shop rule's own figures come from a run that is over twice as long as this one.
        assert abs(batches.mean() - said) <= 4 * 1.2 * batches.std(ddof=1) / 40**0.5, name
