"""What on an order sheet needs the manager's eye, as codes and figures."""

import datetime as dt
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from perish_core.planning.ordering.basis import Terms
from perish_core.planning.ordering.counting import Count
from perish_core.planning.ordering.orders import OrderLine
from perish_core.simulation.week import WEEK

_FAR_ABOVE = 1.5  # times the best week
_A_HANDFUL = 10  # units, by which a slow seller may pass that
_A_SALE = 0.5  # units forecast: days that should sell less than this need no stock
_SAME_MONEY = 1e-9


class Trouble(StrEnum):
    """In the order in which they are told. Each comment names the alert's `figures`."""

    OLD_SALES = "old_sales"  # the days since they end
    BELOW_COST = "below_cost"  # the price net of tax, and the cost
    NO_STOCK = "no_stock"
    DELIVERY_DROPPED = "delivery_dropped"
    STANDING_ORDER_SHORT = "standing_order_short"  # the units that are not ordered
    LARGEST_ORDER = "largest_order"  # the limit, and the units and takings that it loses
    FAR_ABOVE_PAST = "far_above_past"  # the units ordered for a week, and sold in the best one
    TARGET_LOSES_MONEY = "target_loses_money"  # the target, and the loss
    COUNT_UNUSED = "count_unused"
    ON_ORDER_UNUSED = "on_order_unused"
    OUT_OF_REACH = "out_of_reach"


class Alert(NamedTuple):
    code: Trouble
    product: str = ""  # empty for the whole shop
    days: tuple[dt.date, ...] = ()
    figures: tuple[float, ...] = ()


def line_alerts(line: OrderLine, first: dt.date, count: Count | None) -> Iterator[Alert]:
    """`count` is the one that was given, whether or not it could be used."""
    name, terms = line.basis.name, line.basis.terms
    if count and not line.count:
        yield Alert(Trouble.COUNT_UNUSED, name)
    if terms is None:
        return
    if line.count and line.count.on_order and not terms.rule.shop.supply.lead_time:
        yield Alert(Trouble.ON_ORDER_UNUSED, name)
    start = (first - terms.forecast.first).days
    for code, days, figures in (*_of_days(line, terms, start), *_of_sizes(line, terms)):
        yield Alert(code, name, tuple(map(terms.forecast.date, days)), figures)


_Found = tuple[Trouble, list[int], tuple[float, ...]]


def _of_days(line: OrderLine, terms: Terms, start: int) -> Iterator[_Found]:
    forecast, deliveries, supply = terms.forecast, terms.rule.deliveries, terms.rule.shop.supply
    trading = [day for day in line.days if forecast.mean[day] > 0]
    cost = terms.product.unit_cost
    if losing := [day for day in trading if terms.net_prices[day] <= cost + _SAME_MONEY]:
        yield Trouble.BELOW_COST, losing, (float(terms.net_prices[losing].min()), cost)
    if terms.is_stocked:
        bare = [day for day in trading if not deliveries.reaches(forecast, day)]
        if forecast.mean[bare].sum() >= _A_SALE:
            yield Trouble.NO_STOCK, bare, ()
        dropped = [day for day in line.days if forecast.closed[day] and forecast.weekday(day) in supply.delivery_days]
        if dropped and not deliveries.any_day:
            yield Trouble.DELIVERY_DROPPED, dropped, ()
        if early := _out_of_reach(terms, start):
            yield Trouble.OUT_OF_REACH, early, ()
    missed = {
        day: deliveries.promised(forecast, day)
        for day in line.days
        if forecast.closed[day] or not deliveries.reaches(forecast, day)
    }
    for order in line.orders:
        day = (order.arrives - forecast.first).days
        missed[day] = deliveries.standing(forecast, day) - order.standing
    if any(missed.values()):
        yield Trouble.STANDING_ORDER_SHORT, sorted(day for day in missed if missed[day]), (sum(missed.values()),)


def _out_of_reach(terms: Terms, start: int) -> list[int]:
    """The first trading day, if no sheet before this one can be made from these sales and no order arrives by then."""
    forecast, lead = terms.forecast, terms.rule.shop.supply.lead_time
    if not terms.shop_closed[:start].all():
        return []
    day = start + int(forecast.closed[start:].argmin())
    is_too_soon = day < start + lead and terms.rule.deliveries.comes(forecast, day)
    return [day] if is_too_soon else []


def _of_sizes(line: OrderLine, terms: Terms) -> Iterator[_Found]:
    rule, own = terms.rule, line.prospects
    if line.unlimited and rule.deliveries.largest_order:
        lost = max(line.unlimited.sold - own.sold, 0), max(line.unlimited.takings - own.takings, 0)
        yield Trouble.LARGEST_ORDER, [], (rule.deliveries.largest_order, *lost)
    most = max(
        (
            sum(each.units - each.standing for each in line.orders if 0 <= (each.arrives - order.arrives).days < WEEK)
            for order in line.orders
        ),
        default=0,
    )
    if terms.best_week is not None and most > _FAR_ABOVE * terms.best_week + _A_HANDFUL:
        yield Trouble.FAR_ABOVE_PAST, [], (most, terms.best_week)
    if rule.service_target and (loss := terms.product.unit_cost * (own.sold + own.wasted) - own.takings) > 0:
        yield Trouble.TARGET_LOSES_MONEY, [], (rule.service_target, loss)
