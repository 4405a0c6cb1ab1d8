"""Expected sales and profit of an order, for one row of orders per scenario.

By the end of period n an order y has sold E[min(y, H + Dₙ)]. The expectation over the fresh-only demand H has a closed
form, and that over the overflow Dₙ is a sum on a lattice. Revenue, waste and lost sales are linear in these sales
(Ishii 1993).

The lattice doubles in size until two in a row agree on profit to 10⁻⁵, or until a size that bounds the work.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Account, Array, Indices
from perish_core.models.freshness_tiers.ageing import Overflow, tabulated
from perish_core.models.freshness_tiers.batch import ScenarioBatch
from perish_core.models.freshness_tiers.lifetime_demand import (
    LifetimeDemand,
    SalesKey,
    lifetime_demand_of,
    shared_lifetime_demand,
)

FreshSales = Callable[[Array], Array]  # E[min(H, amount)]

_TOLERANCE = 1e-5  # between two lattices, as a share of profit; the finer one is usually far closer than that
_MOST_TERMS = 2**15  # orders times lattice points, which bounds the work for a whole curve of orders


def sold_by(met: FreshSales, reached: Overflow, orders: Array) -> Array:
    """Return E[min(order, H + D)], where D is the overflow `reached` and `met` gives E[min(H, amount)]."""
    amounts, weights = (values[:, None] for values in reached)
    left = orders[:, :, None] - amounts
    return ((amounts + met(left.reshape(len(left), -1)).reshape(left.shape)) * weights).sum(axis=2)


class OrderSales(NamedTuple):
    """The expected revenue and goods of each order, which depend on no cost."""

    revenue: Array
    sold: Array
    fresh_short: Array
    flexible_short: Array
    kept_overnight: Array
    old_wasted: Array


def _sales_of(batch: ScenarioBatch, demand: LifetimeDemand, orders: Array, met: FreshSales) -> OrderSales:
    sold_today, sold = (sold_by(met, reached, orders).clip(0, orders) for reached in (demand.today, demand.lifetime))
    # A sale fetches the lowest price, plus each drop in price that it comes before.
    revenue = batch.prices[:, :1] * sold + batch.price_drops[:, :1] * sold_today
    revenue += sum(sold_by(met, reached, orders) for reached in demand.between)
    fresh_short, overflow_today = np.maximum(batch.fresh.unmet(orders), 0), batch.flexible.unmet(batch.on_hand)
    old_left = np.maximum(batch.on_hand - (batch.flexible_mean - overflow_today), 0)
    return OrderSales(
        revenue=np.where(orders > 0, revenue, 0),
        sold=sold,
        fresh_short=fresh_short,
        flexible_short=np.maximum(overflow_today - (sold_today - (batch.fresh_mean - fresh_short)), 0),
        kept_overnight=old_left + orders - sold_today,
        old_wasted=np.minimum(demand.old_wasted, batch.on_hand),
    )


def _with_costs(batch: ScenarioBatch, sales: OrderSales, orders: Array) -> Account:
    wasted = orders - sales.sold
    goodwill = batch.fresh_shortage_cost * sales.fresh_short + batch.flexible_shortage_cost * sales.flexible_short
    breakdown = {
        "revenue": sales.revenue,
        "purchases": -batch.unit_cost * orders,
        "storage": -batch.holding_cost * sales.kept_overnight,
        "shortages": -goodwill,
        "disposal": -batch.disposal_cost * wasted,
    }
    metrics = {
        "order_quantity": orders,
        "units_sold": sales.sold,
        "units_wasted": wasted,
        "units_short": sales.fresh_short + sales.flexible_short,
        "old_stock_sold": batch.on_hand - sales.old_wasted,
        "old_stock_wasted": sales.old_wasted,
    }
    return Account(breakdown, metrics)


def account_of(batch: ScenarioBatch, demand: LifetimeDemand, orders: Array) -> Account:
    """Return the expected money and goods of these orders, on the one lattice of `demand`."""
    return _with_costs(batch, _sales_of(batch, demand, orders, batch.fresh.met), orders)


@lru_cache(maxsize=8)
def _curve_sales(key: SalesKey) -> OrderSales:
    """The sales of many orders at once. For so many, a table of fresh-only demand is quicker than its closed form."""
    batch, orders, points = key.batch, key.orders, key.points
    reach = orders.max(axis=1, keepdims=True)
    fresh = tabulated(batch.fresh, reach, 4 * points)
    return _sales_of(
        batch, shared_lifetime_demand(batch, reach, points), orders, lambda amount: amount - fresh.at(amount)
    )


@lru_cache(maxsize=64)
def _order_sales(key: SalesKey) -> OrderSales:
    """The sales of one order for each scenario. They are cached, since a change of cost leaves them as they are."""
    batch, orders = key.batch, key.orders
    demand = lifetime_demand_of(batch, np.maximum(orders - batch.sure_sales, 0), key.points)
    return _sales_of(batch, demand, orders, batch.fresh.met)


def agrees(coarse_profit: Array, fine: Account) -> NDArray[np.bool_]:
    """Whether two lattices agree on each scenario's profit. A profit near zero is measured against revenue."""
    scale = np.maximum(np.abs(fine.profit), 0.01 * fine.breakdown["revenue"]).max(axis=1)
    return np.abs(fine.profit - coarse_profit).max(axis=1) <= _TOLERANCE * scale


def account(batch: ScenarioBatch, orders: Array) -> Account:
    """Return the expected money and goods of these orders, on the first lattice that agrees with the one before."""
    reach, profit = orders.max(axis=1, keepdims=True), np.full(orders.shape, np.nan)
    # Two lattices whose steps exceed a period's mean demand can agree and both be wrong, so set a least size.
    span = np.minimum(batch.flexible.range()[1], reach + batch.on_hand)
    fewest = np.nan_to_num(span / batch.flexible_mean)[:, 0]
    breakdown: dict[str, Array] = {}
    metrics: dict[str, Array] = {}

    def is_settled(part: ScenarioBatch, rows: Indices, points: int) -> NDArray[np.bool_]:
        key = SalesKey.of(part, orders[rows], points, part.fresh_mean, part.fresh_sd)
        finer = _with_costs(part, (_curve_sales if orders.shape[1] > 1 else _order_sales)(key), orders[rows])
        for columns, figures in zip((breakdown, metrics), finer, strict=True):
            for name, values in figures.items():
                columns.setdefault(name, np.empty(orders.shape))[rows] = values
        settled, profit[rows] = agrees(profit[rows], finer) & (points >= fewest[rows]), finer.profit
        return settled

    sizes = batch.lattice_sizes
    affordable = [size for size in sizes if size * batch.kind.detail * orders.shape[1] <= _MOST_TERMS]
    batch.refine(is_settled, affordable or sizes[:1])
    return Account(breakdown, metrics)
