"""Expected sales and profit of an order, for one row of orders per scenario."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Account, Array, Indices
from perish_core.models.freshness_tiers.ageing import Overflow, tabulated
from perish_core.models.freshness_tiers.lifetime_demand import (
    LifetimeDemand,
    Request,
    lifetime_demand_of,
    shared_lifetime_demand,
)
from perish_core.models.freshness_tiers.shop import Shop

Met = Callable[[Array], Array]  # E[min(H, amount)]

_TOLERANCE = 1e-5  # between two lattices, as a share of profit; the finer one is usually far closer than that
_MOST_TERMS = 2**15  # orders times lattice points, which bounds the work for a whole curve of orders


def sold_by(met: Met, reached: Overflow, orders: Array) -> Array:
    """E[min(order, H + D)] over the weights of D."""
    amounts, weights = (values[:, None] for values in reached)
    left = orders[:, :, None] - amounts
    return ((amounts + met(left.reshape(len(left), -1)).reshape(left.shape)) * weights).sum(axis=2)


class Sales(NamedTuple):
    """What is expected of each order. No cost enters it."""

    revenue: Array
    sold: Array
    fresh_short: Array
    flexible_short: Array
    kept_overnight: Array
    old_wasted: Array


def _sales_of(shop: Shop, demand: LifetimeDemand, orders: Array, met: Met) -> Sales:
    sold_today, sold = (sold_by(met, reached, orders).clip(0, orders) for reached in (demand.today, demand.lifetime))
    # A sale fetches the lowest price, plus each drop in price that it comes before.
    revenue = shop.prices[:, :1] * sold + shop.price_drops[:, :1] * sold_today
    revenue += sum(sold_by(met, reached, orders) for reached in demand.between)
    fresh_short, overflow_today = np.maximum(shop.fresh.unmet(orders), 0), shop.flexible.unmet(shop.on_hand)
    old_left = np.maximum(shop.on_hand - (shop.flexible_mean - overflow_today), 0)
    return Sales(
        revenue=np.where(orders > 0, revenue, 0),
        sold=sold,
        fresh_short=fresh_short,
        flexible_short=np.maximum(overflow_today - (sold_today - (shop.fresh_mean - fresh_short)), 0),
        kept_overnight=old_left + orders - sold_today,
        old_wasted=np.minimum(demand.old_wasted, shop.on_hand),
    )


def _costed(shop: Shop, sales: Sales, orders: Array) -> Account:
    wasted = orders - sales.sold
    goodwill = shop.fresh_shortage_cost * sales.fresh_short + shop.flexible_shortage_cost * sales.flexible_short
    breakdown = {
        "revenue": sales.revenue,
        "purchases": -shop.unit_cost * orders,
        "storage": -shop.holding_cost * sales.kept_overnight,
        "shortages": -goodwill,
        "disposal": -shop.disposal_cost * wasted,
    }
    metrics = {
        "order_quantity": orders,
        "units_sold": sales.sold,
        "units_wasted": wasted,
        "units_short": sales.fresh_short + sales.flexible_short,
        "old_stock_sold": shop.on_hand - sales.old_wasted,
        "old_stock_wasted": sales.old_wasted,
    }
    return Account(breakdown, metrics)


def account_of(shop: Shop, demand: LifetimeDemand, orders: Array) -> Account:
    """On one lattice."""
    return _costed(shop, _sales_of(shop, demand, orders, shop.fresh.met), orders)


@lru_cache(maxsize=8)
def _curve_sales(request: Request) -> Sales:
    """For many orders at once, where a table of fresh-only demand beats its closed form."""
    shop, orders, points = request.shop, request.orders, request.points
    reach = orders.max(axis=1, keepdims=True)
    fresh = tabulated(shop.fresh, reach, 4 * points)
    return _sales_of(
        shop, shared_lifetime_demand(shop, reach, points), orders, lambda amount: amount - fresh.at(amount)
    )


def _curve_account(shop: Shop, orders: Array, points: int) -> Account:
    """The rows of a profit surface over a cost all have the same sales, so those are remembered briefly."""
    return _costed(shop, _curve_sales(Request.of(shop, orders, points, shop.fresh_mean, shop.fresh_sd)), orders)


def agrees(coarse_profit: Array, fine: Account) -> NDArray[np.bool_]:
    """Per scenario. A profit near zero is measured against the takings instead."""
    scale = np.maximum(np.abs(fine.profit), 0.01 * fine.breakdown["revenue"]).max(axis=1)
    return np.abs(fine.profit - coarse_profit).max(axis=1) <= _TOLERANCE * scale


def account(shop: Shop, orders: Array) -> Account:
    """On the first lattice that agrees with the one before."""
    reach, profit = orders.max(axis=1, keepdims=True), np.full(orders.shape, np.nan)
    # Two lattices that both step over a whole period's demand can agree and yet be wrong.
    span = np.minimum(shop.flexible.range()[1], reach + shop.on_hand)
    fewest = np.nan_to_num(span / shop.flexible_mean)[:, 0]
    breakdown: dict[str, Array] = {}
    metrics: dict[str, Array] = {}

    def is_settled(part: Shop, rows: Indices, points: int) -> NDArray[np.bool_]:
        if orders.shape[1] > 1:
            finer = _curve_account(part, orders[rows], points)
        else:
            demand = lifetime_demand_of(part, np.maximum(reach[rows] - part.sure_sales, 0), points)
            finer = account_of(part, demand, orders[rows])
        for columns, figures in zip((breakdown, metrics), finer, strict=True):
            for name, values in figures.items():
                columns.setdefault(name, np.empty(orders.shape))[rows] = values
        settled, profit[rows] = agrees(profit[rows], finer) & (points >= fewest[rows]), finer.profit
        return settled

    sizes = shop.lattice_sizes
    affordable = [size for size in sizes if size * shop.kind.detail * orders.shape[1] <= _MOST_TERMS]
    shop.refine(is_settled, affordable or sizes[:1])
    return Account(breakdown, metrics)
