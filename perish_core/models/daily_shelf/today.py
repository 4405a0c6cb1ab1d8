"""The shops that could be behind what a manager reports, and how well each of them fits.

Each shop has its own traits, spread evenly over what is plausible. Three unknowns are then set by three facts:

| Unknown                        | Fact             | By                                                         |
|--------------------------------|------------------|------------------------------------------------------------|
| safety stock                   | the waste        | its posterior mean, from a grid that is simulated at once  |
| demand                         | the sales        | scaling by reported over simulated, a few times over       |
| how long the stickers are on   | the sold reduced | the same                                                   |

A shop weighs less the odder the safety stock and sticker time that it needs, and the more waste it leaves unexplained.
This is approximate Bayesian computation (Beaumont, Zhang and Balding 2002).
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from perish_core.models.daily_shelf.habit import HabitPolicy, Habits
from perish_core.models.daily_shelf.plausible import Shops
from perish_core.product import Product
from perish_core.simulation.accounts import Flows
from perish_core.simulation.base_stock import BaseStock, BaseStockPolicy
from perish_core.simulation.shop import Array, Shop, Trade
from perish_core.simulation.week import WEEK

MOST_CREDIT = 0.1  # of the units sold

_SHOPS = 37
_LATTICE = (1, 6, 8, 10, 11, 14)  # a rank-1 lattice: each trait takes every step of its range once
_SWING, _DIGGERS, _USUAL_SAFETY = (0.1, 0.4), (0.1, 0.8), (0.3, 2.0)
_SAFETIES = np.linspace(-1.1, 2.5, 11)  # standard deviations; beyond these a manager would be foolish
_FINE = np.linspace(_SAFETIES[0], _SAFETIES[-1], 141)
_SAFETY_WITHIN = 0.7
_WASTE_WITHIN, _WASTE_WITHIN_SHARE = 0.002, 0.04
_WINDOW_WITHIN = 0.5  # in logarithms
_UNEXPLAINED = 0.04  # the weight of a shop that fits nothing: there may be damage
_MOST_UNSERVED = 0.22  # for each unit sold, on days with stock: a shop that turned more away would know it
_ROUNDS = (0.3, 0.3, 0.5, 1)  # each one's share of the copies
_MODEST = (0.02, 0.12)  # the share sold reduced that is assumed: as many as are thrown away, within these


class _Traits(NamedTuple):
    """Each from 0 to 1, by shop."""

    swing: Array
    diggers: Array
    hunters: Array
    safety: Array
    old_counts_as: Array
    restraint: Array  # with stickers


_TRAITS = _Traits(*(np.outer(_LATTICE, np.arange(_SHOPS)) % _SHOPS + 0.5) / _SHOPS)


@dataclass(frozen=True, eq=False)
class Today:
    """Arrays are by shop, and flows are per day."""

    shops: Shops
    weights: Array  # they sum to 1
    waste_share: float  # as reported, or assumed
    reduced_share: float
    markdown: float
    sales: float
    simulated: Flows
    stickers_all_day: Array  # 1 where even that sells fewer reduced than was reported

    @property
    def reported(self) -> Flows:
        """Today's flows, with the sales, waste and reduced sales exactly as the manager gives them."""
        sold = np.full(len(self.weights), self.sales)
        flows = self.in_the_shop(self.simulated)
        return flows._replace(
            sold_to_regulars=sold - flows.sold_to_hunters,
            sold_marked_down=sold * self.reduced_share,
            discounts=sold * self.reduced_share * self.markdown,
            wasted=sold * self.waste_share / (1 - self.waste_share),
        )

    @property
    def damage(self) -> Array:
        """Waste that ordering does not explain, for each unit sold. Below zero where less is wasted than it should."""
        return self.waste_share / (1 - self.waste_share) - self.simulated.wasted / _some(self.simulated.sold)

    def in_the_shop(self, flows: Flows) -> Flows:
        """Simulated flows, with what the simulation of today did not explain left as it is today.

        Where the report is far better than any ordering could be, a plan is not credited with the same.
        """
        sold = _some(self.simulated.sold)
        damaged = np.maximum(self.damage, -MOST_CREDIT) * self.sales * flows.demand / _some(self.simulated.demand)
        flows = flows.each(lambda units: units * np.minimum(self.sales / sold, 1 + MOST_CREDIT))
        short = np.maximum(self.reduced_share - self.simulated.sold_marked_down / sold, 0)
        reduced = np.minimum(self.stickers_all_day * short * flows.sold, flows.sold - flows.sold_marked_down)
        return flows._replace(
            wasted=np.maximum(flows.wasted + damaged * (flows.sold > 0), 0),
            sold_marked_down=flows.sold_marked_down + reduced,
            discounts=flows.discounts + self.markdown * reduced,
            stickered=flows.stickered + reduced,
        )

    def mean_of(self, trait: str) -> float:
        return float(self.weights @ [getattr(trade, trait) for trade in self.shops.trades])


def hunters_between(product: Product) -> tuple[float, float]:
    """The plausible shares of bargain hunters. A sticker of which we know nothing else is taken to pay its way."""
    if product.knows_bargain_hunters:
        return product.value("bargain_share"), product.value("bargain_share")
    return 0.5 if product.markdown and product.reduced_share is None else 0, 1


def fit_today(stated: Shop, product: Product) -> Today:
    """`stated` is the product's shop with demand equal to its sales. The product gives its waste or its order level."""
    sales, window = stated.trade.mean, stated.trade.sticker_window
    waste = _waste_at_level(stated, product) if product.waste_share is None else product.waste_share
    reduced = float(np.clip(waste, *_MODEST)) if product.reduced_share is None else product.reduced_share
    markdown, reduced = (product.markdown, reduced) if product.markdown and reduced else (0, 0)
    shops, most = Shops.like(stated, _trades(stated, product)), _most_demand(stated)
    demand, windows = np.full(_SHOPS, sales / _with_stock(stated)), np.full(_SHOPS, window)
    # Goods that keep for weeks cost nothing to overstock, so a sensible manager seldom runs out of them.
    usual = np.interp(_TRAITS.safety, (0, 1), _USUAL_SAFETY) + np.interp(product.shelf_life, (WEEK, 2 * WEEK), (0, 1.5))
    sticker_from = np.maximum(2 * _TRAITS.restraint - 1, 0) * 1.5  # half of them sticker any leftover
    for number, share in enumerate(_ROUNDS, 1):
        trades = zip(shops.trades, demand.tolist(), windows.tolist(), strict=True)
        shops = replace(shops, trades=tuple(replace(each, mean=mean, sticker_window=on) for each, mean, on in trades))
        tried = replace(shops, copies=max(round(share * shops.copies), 1))
        habits = Habits(tried, _TRAITS.old_counts_as, sticker_from, markdown, max(product.sticker_days, 1))
        by_safety = tried.race(stated, partial(HabitPolicy, habits), _SAFETIES.tolist(), [markdown])
        flows, misfit = _at_likely_safety(by_safety, usual, waste, sales / most)
        if number < len(_ROUNDS):
            demand = np.clip(demand * sales / _some(flows.sold), 0.2 * sales, most)
            if reduced:
                windows = np.clip(windows * reduced * flows.sold / _some(flows.sold_marked_down), 0.01, 1)
    if reduced:  # the window that the last round still asks for
        wanted = windows * reduced * _some(flows.sold) / _some(flows.sold_marked_down)
        misfit += (np.log(wanted / window) / _WINDOW_WITHIN) ** 2
    weights = np.exp(-misfit / 2) + _UNEXPLAINED
    shops = shops.each(partial(replace, sticker_window=window))
    return Today(shops, weights / weights.sum(), waste, reduced, markdown, sales, flows, 1.0 * (windows == 1))


def _trades(stated: Shop, product: Product) -> list[Trade]:
    """What the manager has said stands in every shop."""
    trade = stated.trade

    def spread(trait: Array, between: tuple[float, float], given: float | None) -> Array:
        return np.interp(trait, (0, 1), between if given is None else (given, given))

    dispersions = 1 + product.daily_sales * spread(_TRAITS.swing, _SWING, None) ** 2
    if product.demand_sd is not None:
        dispersions[:] = trade.dispersion
    diggers = spread(_TRAITS.diggers, _DIGGERS, product.fresh_share)
    hunters = spread(_TRAITS.hunters, hunters_between(product), None)
    return [
        replace(trade, dispersion=dispersion, fresh_share=digging, bargain_share=hunting)
        for dispersion, digging, hunting in np.column_stack([dispersions, diggers, hunters]).tolist()
    ]


def _with_stock(stated: Shop) -> float:
    """The share of the week's shoppers who come on a day that some delivery lasts until."""
    week = np.array(stated.trade.week)
    return float(1 - week[stated.days_without_stock].sum() / week.sum())


def _most_demand(stated: Shop) -> float:
    """A slow seller misses more by chance alone."""
    sales = stated.trade.mean
    return sales * (1 + max(_MOST_UNSERVED, 0.5 / max(sales, 1) ** 0.5)) / _with_stock(stated)


def _at_likely_safety(by_safety: Flows, usual: Array, waste: float, least_served: float) -> tuple[Flows, Array]:
    """Each shop's flows at its likely safety stock, and its least misfit in squared standard deviations.

    Between two of the simulated stocks, flows are those of a shop that alternates, as one with large cases does.
    """
    fine = by_safety.each(lambda units: _between(_FINE) @ units)
    off = (fine.wasted / _some(fine.sold + fine.wasted) - waste) / (_WASTE_WITHIN + _WASTE_WITHIN_SHARE * waste)
    misfits = off**2 + ((_FINE[:, None] - usual) / _SAFETY_WITHIN) ** 2
    served = fine.sold_to_regulars / _some(fine.demand)
    misfits[served < np.minimum(least_served, served.max(axis=0))] = np.inf
    chances = np.exp((misfits.min(axis=0) - misfits) / 2)
    mix = _between(_FINE @ chances / chances.sum(axis=0)).T
    return by_safety.each(lambda units: (mix * units).sum(axis=0)), misfits.min(axis=0)


def _between(safeties: Array) -> Array:
    """The weights of linear interpolation: a row for each of these, and a column for each simulated safety stock."""
    return np.maximum(1 - np.abs(safeties[:, None] - _SAFETIES) / (_SAFETIES[1] - _SAFETIES[0]), 0)


def _waste_at_level(stated: Shop, product: Product) -> float:
    """What a shop wastes that tops up to today's order level, and sells today's sales if it can."""
    trade, plan = stated.trade, BaseStock(product.order_level or 0)
    for _ in _ROUNDS:
        flows = Shops.like(stated, [trade]).race(stated, BaseStockPolicy, [plan]).each(np.ravel)
        demand = trade.mean * stated.trade.mean / _some(flows.sold).item()
        trade = replace(trade, mean=min(demand, _most_demand(stated)))
    return min(round(float(flows.waste_share), 3), Product.parameters["waste_share"].high)


def _some(units: Array) -> Array:
    return np.maximum(units, 1e-12)
