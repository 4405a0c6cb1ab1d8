"""What a shop does today, fitted to the sales, waste and sticker that its manager reports.

The shop is taken to top up to a level that covers the days until the next delivery, plus a margin x·√(cover · mean).
Two unknowns, the margin and the true demand, are set by two facts, the waste and the sales. Each round simulates a
grid of margins, interpolates to the one with the reported waste, and scales demand by reported over simulated sales
(a fixed-point iteration). After six rounds the result is checked on the reporting run, and dropped if it misses.
With an order level and no waste, only demand is fitted.

A shop that wastes much is not taken to be foolish. Where its waste would need a shelf so full that over 99% of shoppers
are served, our assumptions give way first: more shoppers dig for the freshest, and demand swings more. That keeps the
gain that we promise small.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from perish_core.models.daily_shelf.parameters import ShelfParameters
from perish_core.models.daily_shelf.reporting import account_of, reporting_run
from perish_core.product import Product, rounded
from perish_core.result import Result
from perish_core.simulation.accounts import Flows, race, standard_error
from perish_core.simulation.base_stock import BaseStock, BaseStockPolicy
from perish_core.simulation.demand import draw_shoppers
from perish_core.simulation.engine import Simulation, Sticker
from perish_core.simulation.runs import Run
from perish_core.simulation.shop import Array, Shop
from perish_core.simulation.shop_rule.policy import ShopRulePolicy
from perish_core.simulation.shop_rule.rule import QUARTERS, Ordering, RuleSettings
from perish_core.simulation.week import WEEK
from perish_core.units import count, percent

_ROUNDS = 6
_MARGINS = 20
_MOST_DEMAND = 1.25  # times the sales: a shop that turned more away would know it
_MOST_TO_HUNTERS = 0.05  # of today's sales, while their number is only our assumption
_STICKER_BRINGS = 1.2  # times the takings without it, on an evening with plenty left
_FUSSINESS = [step / 7 for step in range(8)]
_MOST_DIGGERS, _MOST_EXTRA_SWING = 0.85, 0.3
_NO_WASTE, _FULL_SERVICE = 0.0025, 0.99
_SALES_WITHIN, _WASTE_WITHIN = 0.015, 0.005


class Today(NamedTuple):
    """Today's result per day, or else the reason that the shelf cannot repeat it."""

    result: Result | None
    changes: dict[str, float]  # the fitted parameters
    reason: str = ""


class _TopUp(ShopRulePolicy):
    """Shop rules with one standing sticker."""

    def __init__(self, sticker: tuple[float, int], shop: Shop, rules: Sequence[RuleSettings]) -> None:
        super().__init__(shop, rules)
        self.markdowns, self.markdown_days = np.full((1, len(rules)), sticker[0]), sticker[1]

    def stickers(self, simulation: Simulation) -> Sequence[Sticker]:
        return [Sticker(self.markdowns[0])] if self.markdown_days else []


def fit_today(stated: ShelfParameters, product: Product) -> Today:
    """`stated` is the product's shelf with demand equal to its sales."""
    sticker = product.markdown, max(product.sticker_days, 1) if product.markdown else 0
    at_opening = product.sticker_hours is None and product.shelf_life > 1
    model = stated.replace(sticker_window=1) if at_opening and product.markdown else stated
    sales, full = stated.demand_mean, reporting_run(stated)
    brief = full._replace(shops=max(8, full.shops // 5))
    widest = 1.5 * product.shelf_life + 3 * (product.case_size + math.sqrt(stated.demand_variance)) / sales
    margins = np.concatenate([np.linspace(-0.6, 0.6, _MARGINS // 2), np.geomspace(0.75, widest, _MARGINS // 2)])
    for number in range(_ROUNDS):
        if number in (1, 3) and product.waste_share:
            model = _least_fussy(
                model,
                stated,
                product,
                partial(_as_reported, product=product, sticker=sticker, margins=margins, run=brief),
            )
        flows, margin = _as_reported(model, product, sticker, margins, full if number == _ROUNDS - 1 else brief)
        if number == 3:  # a finer grid, with the coarse one kept for the ends
            margins = np.union1d(margins[::4], margin + (0.1 + 0.25 * abs(margin)) * np.linspace(-1, 1, 9))
        model = _nearer(model, stated, flows, _fewest_hunters(stated, product))
    flows, _ = _as_reported(model, product, sticker, margins, full)
    if reason := _mismatch(product, flows, sales):
        return Today(None, {}, reason)
    account = account_of(model.shop, flows, standard_error(flows.profits(model.shop.costs)))
    changes = {name: getattr(model, name) for name in ("demand_mean", "demand_sd", "fresh_share", "bargain_share")}
    return Today(model.rule_result({"markdown": sticker[0], "markdown_days": sticker[1]}, account), changes)


def _least_fussy(
    model: ShelfParameters,
    stated: ShelfParameters,
    product: Product,
    simulated: Callable[[ShelfParameters], tuple[Flows, float]],
) -> ShelfParameters:
    """The model with the least digging and swing at which today's waste needs no overfull shelf. Facts given stand."""

    def fussier(share: float) -> ShelfParameters:
        diggers = share * (_MOST_DIGGERS - stated.fresh_share) * (product.fresh_share is None)
        swing = 1 + share * _MOST_EXTRA_SWING * (product.demand_sd is None)
        spread = swing * stated.demand_sd * math.sqrt(model.demand_mean / stated.demand_mean)
        return model.replace(fresh_share=round(stated.fresh_share + diggers, 2), demand_sd=rounded(spread))

    def explains_the_waste(share: float) -> bool:
        flows = simulated(fussier(share))[0]
        return bool(
            flows.fill_rate <= _FULL_SERVICE and flows.waste_share >= (product.waste_share or 0) - _WASTE_WITHIN
        )

    if explains_the_waste(0):
        return fussier(0)
    return fussier(_FUSSINESS[bisect_left(_FUSSINESS, True, 1, len(_FUSSINESS) - 1, key=explains_the_waste)])


def _fewest_hunters(stated: ShelfParameters, product: Product) -> float:
    """A figure from the manager stands. So does their judgement that a sticker on one-day goods brings in money."""
    if product.knows_bargain_hunters or not product.markdown:
        return stated.bargain_share
    kept = 1 - product.markdown
    return (_STICKER_BRINGS / kept - 1) / (kept**-product.elasticity - 1) if product.shelf_life == 1 else 0


def _nearer(model: ShelfParameters, stated: ShelfParameters, flows: Flows, fewest_hunters: float) -> ShelfParameters:
    sold, to_hunters = max(flows.sold.mean(), 1e-9), max(flows.sold_to_hunters.mean(), 1e-12)
    hunters, sales = model.bargain_share, stated.demand_mean
    # Waste despite a sticker is evidence against a large crowd, and a shop's sales are mostly to its regulars.
    hunters = min(max(hunters * _MOST_TO_HUNTERS * sold / to_hunters, fewest_hunters), stated.bargain_share)
    sold -= to_hunters * (1 - hunters / model.bargain_share) if hunters < model.bargain_share else 0
    demand = min(max(model.demand_mean * sales / max(sold, 1e-9), 0.2 * sales, 0.001), _MOST_DEMAND * sales)
    spread = model.demand_sd * math.sqrt(demand / model.demand_mean)
    return model.replace(demand_mean=rounded(demand), demand_sd=rounded(spread), bargain_share=float(f"{hunters:.3g}"))


def _as_reported(
    model: ShelfParameters, product: Product, sticker: tuple[float, int], margins: Array, run: Run
) -> tuple[Flows, float]:
    """The flows by shop under today's level, or under the margin that wastes what was reported; and that margin."""
    shop = model.shop
    shoppers = draw_shoppers(shop.trade, run, sticker[:1])
    if product.waste_share is None:
        level = BaseStock(product.order_level or 0, *sticker)
        return race(shop, BaseStockPolicy, [level], shoppers, run.warm_up).each(np.ravel), 0
    flows = race(
        shop, partial(_TopUp, sticker), [_topped_up(shop, margin) for margin in margins], shoppers, run.warm_up
    )
    reached = flows.waste_share / max(product.waste_share, _NO_WASTE)
    if product.waste_share < _NO_WASTE:  # many levels waste nothing, so take the lowest that serves nearly everybody
        reached = np.maximum(reached, flows.fill_rate / _FULL_SERVICE)
    above = int(np.argmax(reached >= 1)) if reached.max() >= 1 else len(margins) - 1
    below = max(above - 1, 0)
    # Whole cases leave gaps between margins. A shop that alternates between the two fills them.
    share = float(np.interp(1, reached[[below, above]], [0, 1])) if reached[below] < reached[above] else 1

    def between(by_margin: Array) -> Array:
        return (1 - share) * by_margin[below] + share * by_margin[above]

    return flows._replace(demand=np.tile(flows.demand, (len(margins), 1))).each(between), float(between(margins))


def _topped_up(shop: Shop, margin: float) -> RuleSettings:
    """Stock that will be gone before the delivery arrives is not counted; all other stock is."""
    supply, means, rule = shop.supply, shop.trade.daily_means, RuleSettings()
    for day in supply.order_days:
        has_lasting_stock = max(supply.days_left_on(day), default=0) > supply.lead_time
        first = 0 if has_lasting_stock else supply.lead_time
        cover = means[(day + np.arange(first, supply.lead_time + supply.days_to_last(day))) % WEEK].sum()
        level = max(round(cover + margin * math.sqrt(cover * shop.trade.mean)), 0)
        most = (level // supply.case_size + 1) * supply.case_size
        rule = rule.with_day(day, Ordering(level, most, (0, QUARTERS, QUARTERS)))
    return rule


def _mismatch(product: Product, flows: Flows, sales: float) -> str:
    sold, waste = float(flows.sold.mean()), float(flows.waste_share)
    sells_enough = abs(sold / sales - 1) <= _SALES_WITHIN
    if product.waste_share is None:
        found = count(sold / sales * product.daily_sales)
        return "" if sells_enough else (
            f"An order level of {product.order_level:,} would sell about {found} a day, not your "
            f"{count(product.daily_sales)}, so no gain is shown. The level counts stock on hand and on order together."
        )  # fmt: skip
    reported = percent(product.waste_share)
    if waste < product.waste_share - _WASTE_WITHIN:
        return f"Ordering alone cannot waste {reported} here, so no gain is shown. Is some of it damage or short dates?"
    if waste > product.waste_share + _WASTE_WITHIN or not sells_enough:
        return (
            f"With these days and cases, no way of ordering sells this much and wastes {reported}, so no gain is shown."
        )
    return ""
