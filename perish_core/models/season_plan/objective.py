"""Goods and money under given calendars."""

from typing import NamedTuple, Self

import numpy as np

from perish_core.model import Account, Array, Numbers
from perish_core.models.season_plan.calendars import Cycles
from perish_core.models.season_plan.curves import TINY, best_price, demand_level, keeping_rate, patience
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.quadrature import Nodes, nodes


class SeasonTotals(NamedTuple):
    """Goods over cycles or seasons, for a demand level A(p) of 1. They do not depend on the price."""

    from_stock: Numbers
    backlogged: Numbers
    lost: Numbers
    held: Numbers  # unit-time in stock
    waiting: Numbers  # unit-time on backlog

    @property
    def sold(self) -> Numbers:
        return self.from_stock + self.backlogged

    def running_cost(self, model: SeasonParameters) -> Numbers:
        """Storage, spoilage, waiting and goodwill."""
        return keeping_rate(model) * self.held + model.backlog_cost * self.waiting + model.lost_sale_cost * self.lost

    def friction(self, model: SeasonParameters, price: Numbers) -> Numbers:
        """What is given up against selling to everybody at once: all that the times can change."""
        return self.running_cost(model) + (price - model.unit_cost) * self.lost

    def earnings(self, model: SeasonParameters, price: Numbers) -> Numbers:
        """Profit before the cost of deliveries, still for a demand level of 1."""
        return (price - model.unit_cost) * self.sold - self.running_cost(model)

    def best_price(self, model: SeasonParameters) -> Numbers:
        return best_price(model, model.unit_cost + self.running_cost(model) / self.sold)


class Spans(NamedTuple):
    """The quadrature of each cycle's two parts. Stock weights include the spoilage factor e^(θx)."""

    short: Nodes
    stocked: Nodes

    @classmethod
    def of(cls, model: SeasonParameters, cycles: Cycles) -> Self:
        return cls(
            nodes(model, cycles.delivery, cycles.short, -1, model.impatience),
            nodes(model, cycles.delivery, cycles.stocked, 1, model.spoilage_rate, tilt=model.spoilage_rate),
        )

    def flows(self) -> SeasonTotals:
        short, stocked = self
        staying, leaving = patience(short.model, short.distance)
        rate = stocked.model.spoilage_rate + TINY
        spoiled_share = -np.expm1(-rate * stocked.distance)
        return SeasonTotals(
            from_stock=stocked.total(1 - spoiled_share),
            backlogged=short.total(staying),
            lost=short.total(leaving),
            held=stocked.total(spoiled_share / rate),
            waiting=short.total(staying * short.distance),
        )


def demand_during(model: SeasonParameters, start: Array, length: Array) -> Array:
    """∫g."""
    return nodes(model, start, length, 1, sharpness=0.0).total()


def cycle_flows(model: SeasonParameters, cycles: Cycles) -> SeasonTotals:
    """Exact even for a plan that spoils so much that its sales would round away beside the waste."""
    return Spans.of(model, cycles).flows()._replace(from_stock=demand_during(model, cycles.delivery, cycles.stocked))


def account(model: SeasonParameters, price: Numbers, deliveries: Numbers, season: SeasonTotals) -> Account:
    level = demand_level(model, price)
    goods = SeasonTotals(*(np.where(level > 0, level * flow, 0) for flow in season))
    spoiled = model.spoilage_rate * goods.held
    breakdown = {
        "revenue": price * goods.sold,
        "purchases": -model.unit_cost * (goods.sold + spoiled),
        "deliveries": -model.order_cost * deliveries,
        "storage": -model.holding_cost * goods.held,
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
