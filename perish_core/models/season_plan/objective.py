"""Goods and money under given calendars, from the integrals in Chang, Teng, Ouyang and Dye (2006)."""

from typing import NamedTuple, Self

import numpy as np

from perish_core.model import Account, Array, Numbers
from perish_core.models.season_plan.calendars import Cycles
from perish_core.models.season_plan.curves import TINY, best_price, demand_level, keeping_rate, patience
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.quadrature import Nodes, nodes


class SeasonTotals(NamedTuple):
    """Goods summed over cycles or seasons, for a demand level A(p) of 1. They do not depend on the price."""

    from_stock: Numbers
    backlogged: Numbers
    lost: Numbers
    stock_time: Numbers  # unit-time in stock
    waiting: Numbers  # unit-time on backlog

    @property
    def sold(self) -> Numbers:
        """Units sold from stock or after a wait."""
        return self.from_stock + self.backlogged

    def running_cost(self, model: SeasonParameters) -> Numbers:
        """Return the cost of storage, spoilage, waiting and lost goodwill."""
        return (
            keeping_rate(model) * self.stock_time + model.backlog_cost * self.waiting + model.lost_sale_cost * self.lost
        )

    def timing_cost(self, model: SeasonParameters, price: Numbers) -> Numbers:
        """Return the running cost plus the margin on lost sales: the part of profit that depends on the times."""
        return self.running_cost(model) + (price - model.unit_cost) * self.lost

    def earnings(self, model: SeasonParameters, price: Numbers) -> Numbers:
        """Profit before the cost of deliveries, still for a demand level of 1."""
        return (price - model.unit_cost) * self.sold - self.running_cost(model)

    def best_price(self, model: SeasonParameters) -> Numbers:
        """Return the best allowed price for these times, counting the running cost as a cost per sale."""
        return best_price(model, model.unit_cost + self.running_cost(model) / self.sold)


class CycleNodes(NamedTuple):
    """Quadrature nodes for each cycle's shortage and its time in stock. The latter's weights include e^(θx)."""

    short: Nodes
    stocked: Nodes

    @classmethod
    def of(cls, model: SeasonParameters, cycles: Cycles) -> Self:
        """Return the nodes of these cycles, for a model with an entry per cycle."""
        return cls(
            nodes(model, cycles.delivery, cycles.short, -1, model.impatience),
            nodes(model, cycles.delivery, cycles.stocked, 1, model.spoilage_rate, tilt=model.spoilage_rate),
        )

    def totals(self) -> SeasonTotals:
        """Return the goods of each cycle."""
        short, stocked = self
        staying, leaving = patience(short.model, short.distance)
        rate = stocked.model.spoilage_rate + TINY
        spoiled_share = -np.expm1(-rate * stocked.distance)
        return SeasonTotals(
            from_stock=stocked.total(1 - spoiled_share),
            backlogged=short.total(staying),
            lost=short.total(leaving),
            stock_time=stocked.total(spoiled_share / rate),
            waiting=short.total(staying * short.distance),
        )


def demand_during(model: SeasonParameters, start: Array, length: Array) -> Array:
    """Return ∫g over each span of time."""
    return nodes(model, start, length, 1, sharpness=0.0).total()


def cycle_totals(model: SeasonParameters, cycles: Cycles) -> SeasonTotals:
    """Return the goods of each cycle. Sales are integrated apart, to stay precise when nearly everything spoils."""
    return (
        CycleNodes.of(model, cycles).totals()._replace(from_stock=demand_during(model, cycles.delivery, cycles.stocked))
    )


def account(model: SeasonParameters, price: Numbers, deliveries: Numbers, season: SeasonTotals) -> Account:
    """Return the season's money and goods, from its totals for a demand level of 1."""
    level = demand_level(model, price)
    goods = SeasonTotals(*(np.where(level > 0, level * amount, 0) for amount in season))
    spoiled = model.spoilage_rate * goods.stock_time
    breakdown = {
        "revenue": price * goods.sold,
        "purchases": -model.unit_cost * (goods.sold + spoiled),
        "deliveries": -model.order_cost * deliveries,
        "storage": -model.holding_cost * goods.stock_time,
        "waiting": -model.backlog_cost * goods.waiting,
        "lost_goodwill": -model.lost_sale_cost * goods.lost,
    }
    metrics = {
        "order_quantity": goods.sold + spoiled,
        "units_sold": goods.sold,
        "units_wasted": spoiled,
        "units_backlogged": goods.backlogged,
        "units_lost": goods.lost,
        "lost_share": goods.lost / np.where(goods.lost > 0, goods.sold + goods.lost, 1),
        "mean_order": (goods.sold + spoiled) / deliveries,
    }
    return Account(breakdown, metrics)
