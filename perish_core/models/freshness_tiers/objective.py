"""Expected sales and profit of an order, for one row of orders per scenario."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Account, Array
from perish_core.models.freshness_tiers.ageing import Overflow, tabulated
from perish_core.models.freshness_tiers.outlook import Outlook, outlook_of, shared_outlook
from perish_core.models.freshness_tiers.shop import Rows, Shop

Met = Callable[[Array], Array]  # E[min(H, amount)]

_TOLERANCE = 1e-5  # between two lattices, as a share of profit; the finer one is usually far closer than that
_MOST_TERMS = 2**15  # orders times lattice points, which bounds the work for a whole curve of orders


def sold_by(met: Met, reached: Overflow, orders: Array) -> Array:
    """E[min(order, H + D)] over the weights of D."""
    amounts, weights = (values[:, None] for values in reached)
    left = orders[:, :, None] - amounts
    return ((amounts + met(left.reshape(len(left), -1)).reshape(left.shape)) * weights).sum(axis=2)


def account_of(shop: Shop, outlook: Outlook, orders: Array, met: Met | None = None) -> Account:
    """On one lattice. `met` may stand in for the closed form of fresh-only sales."""
    met = met or shop.fresh.met
    sold_today, sold = (sold_by(met, reached, orders).clip(0, orders) for reached in (outlook.today, outlook.lifetime))
    # A sale fetches the lowest price, plus each drop in price that it comes before.
    revenue = shop.prices[:, :1] * sold + shop.price_drops[:, :1] * sold_today
    revenue += sum(sold_by(met, reached, orders) for reached in outlook.between)
    on_hand = shop.stock.sum(axis=1, keepdims=True)
    fresh_short, overflow_today = np.maximum(shop.fresh.unmet(orders), 0), shop.flexible.unmet(on_hand)
    flexible_short = np.maximum(overflow_today - (sold_today - (shop.fresh_mean - fresh_short)), 0)
    old_left = np.maximum(on_hand - (shop.flexible_mean - overflow_today), 0)
    old_wasted = np.minimum(outlook.old_wasted, on_hand)
    breakdown = {
        "revenue": np.where(orders > 0, revenue, 0),
        "purchases": -shop.unit_cost * orders,
        "storage": -shop.holding_cost * (old_left + orders - sold_today),
        "shortages": -shop.fresh_shortage_cost * fresh_short - shop.flexible_shortage_cost * flexible_short,
        "disposal": -shop.disposal_cost * (orders - sold),
    }
    metrics = {
        "order_quantity": orders,
        "units_sold": sold,
        "units_wasted": orders - sold,
        "units_short": fresh_short + flexible_short,
        "old_stock_sold": on_hand - old_wasted,
        "old_stock_wasted": old_wasted,
    }
    return Account(breakdown, metrics)


def _curve_account(shop: Shop, orders: Array, reach: Array, points: int) -> Account:
    """For many orders at once, where a table of fresh-only demand beats its closed form."""
    fresh = tabulated(shop.fresh, reach, 4 * points)
    return account_of(shop, shared_outlook(shop, reach, points), orders, lambda amount: amount - fresh.at(amount))


def agrees(coarse_profit: Array, fine: Account) -> NDArray[np.bool_]:
    """Per scenario. A profit near zero is measured against the takings instead."""
    scale = np.maximum(np.abs(fine.profit), 0.01 * fine.breakdown["revenue"]).max(axis=1)
    return np.abs(fine.profit - coarse_profit).max(axis=1) <= _TOLERANCE * scale


def account(shop: Shop, orders: Array) -> Account:
    """On the first lattice that agrees with the one before."""
    reach, profit = orders.max(axis=1, keepdims=True), np.full(orders.shape, np.nan)
    # Two lattices that both step over a whole period's demand can agree and yet be wrong.
    span = np.minimum(shop.flexible.range()[1], reach + shop.stock.sum(axis=1, keepdims=True))
    fewest = np.nan_to_num(span / shop.flexible_mean)[:, 0]
    breakdown: dict[str, Array] = {}
    metrics: dict[str, Array] = {}

    def is_settled(part: Shop, rows: Rows, points: int) -> NDArray[np.bool_]:
        if orders.shape[1] > 1:
            finer = _curve_account(part, orders[rows], reach[rows], points)
        else:
            outlook = outlook_of(part, np.maximum(reach[rows] - part.sure_sales, 0), points)
            finer = account_of(part, outlook, orders[rows])
        for columns, figures in zip((breakdown, metrics), finer, strict=True):
            for name, values in figures.items():
                columns.setdefault(name, np.empty(orders.shape))[rows] = values
        settled, profit[rows] = agrees(profit[rows], finer) & (points >= fewest[rows]), finer.profit
        return settled

    sizes = shop.lattice_sizes
    affordable = [size for size in sizes if size * shop.kind.detail * orders.shape[1] <= _MOST_TERMS]
    shop.refine(is_settled, affordable or sizes[:1])
    return Account(breakdown, metrics)
