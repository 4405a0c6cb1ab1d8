"""A product's orders for chosen days, from the stock that is counted or else expected.

Each morning's order is the median of what the dated rule asks for in the simulated shops. Every shop then receives that
order, so a later day allows for what the sheet has already ordered. A count replaces their stock.
"""

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from perish_core.planning.ordering.basis import OrderBasis, Terms
from perish_core.planning.ordering.counting import Correction, Count, as_counted, counts_to_try, fitted_correction
from perish_core.planning.ordering.outlook import decided, follow, shelves_on
from perish_core.planning.ordering.stockroom import Stockroom
from perish_core.planning.reasons import Reason, Why
from perish_core.simulation.week import WEEK

_LONGEST_COVER = 2 * WEEK  # days after the last delivery for which the shelf is followed


class Order(NamedTuple):
    placed: dt.date
    arrives: dt.date
    units: int  # in whole cases, with the standing order
    forecast: float  # the mean demand on the day that it arrives
    standing: int = 0  # those of the units that are promised to a customer


class Prospects(NamedTuple):
    """Mean units at the till, from the first day that the orders can reach until the delivery after their last."""

    demand: float = 0
    sold: float = 0
    wasted: float = 0
    takings: float = 0  # net of tax

    @property
    def served(self) -> float | None:
        """The share of shoppers; None if none are forecast."""
        return self.sold / self.demand if self.demand else None


@dataclass(frozen=True)
class OrderLine:
    """One product on the sheet.

    Attributes:
        orders: one for each day on which a delivery is possible.
        expected: the stock on the first morning; None for goods that do not keep overnight.
        correction: of the first order, by a plain count; None if a count would not change it.
        count: the one that the orders allow for.
        on_order: the units taken to be on their way on the first morning, for later days.
        days: those of the forecast that the orders answer for.
        unlimited: the prospects without the largest order, if that holds any order back.
    """

    basis: OrderBasis
    orders: tuple[Order, ...] = ()
    expected: int | None = None
    correction: Correction | None = None
    count: Count | None = None
    on_order: int = 0
    days: range = range(0)
    prospects: Prospects = field(default_factory=Prospects)
    unlimited: Prospects | None = None

    @property
    def case_size(self) -> int:
        return self.basis.terms.product.case_size if self.basis.terms else 1

    @property
    def cost(self) -> float:
        return self.basis.terms.product.unit_cost * sum(order.units for order in self.orders) if self.basis.terms else 0

    @property
    def reason(self) -> Reason | None:
        """Why it has no place among the orders. Goods that keep have one even when there is enough in stock."""
        if (terms := self.basis.terms) is None:
            return self.basis.reason
        if not self.orders:
            return Reason(Why.NO_DELIVERY)
        if any(order.units for order in self.orders):
            return None
        if not terms.forecast.chance[self.days.start : self.days.stop].any():
            return Reason(Why.BELOW_COST)
        return None if terms.product.shelf_life > 1 and terms.is_stocked else Reason(Why.TOO_SLOW)


def order_line(basis: OrderBasis, first: dt.date, days: int = 1, count: Count | None = None) -> OrderLine:
    """The orders to place on `days` days from `first`, which must lie within the forecast's `ORDER_DAYS`."""
    if (terms := basis.terms) is None:
        return OrderLine(basis)
    line = _line(basis, terms, (first - terms.forecast.first).days, days, count)
    deliveries = terms.rule.deliveries
    if any(order.units >= deliveries.most for order in line.orders):
        free = replace(terms, rule=replace(terms.rule, deliveries=replace(deliveries, largest_order=None)))
        unlimited = _line(basis, free, (first - terms.forecast.first).days, days, count)
        if any(order.units > deliveries.most for order in unlimited.orders):
            return replace(line, unlimited=unlimited.prospects)
    return line


def placed_on(terms: Terms, due: int) -> int:
    """An order due on a closed day is placed on the last open day before it, if there is one after the sales."""
    return next((day for day in range(due, max(due - 2 * WEEK, -1), -1) if not terms.shop_closed[day]), due)


def _line(basis: OrderBasis, terms: Terms, start: int, days: int, count: Count | None) -> OrderLine:
    rule, forecast, supply = terms.rule, terms.forecast, terms.rule.shop.supply
    lead, comes = supply.lead_time, rule.deliveries.comes
    due = [day for day in range(start, start + days + 2 * WEEK) if start <= placed_on(terms, day) < start + days]
    ordering = [day for day in due if comes(forecast, day + lead)]
    answered = _days_answered_for(terms, due, ordering)
    room = shelves_on(rule, forecast, start, max(answered.stop, start + lead + WEEK + 1))
    expected, correction, first_order = None, None, None
    if supply.shelf_life > 1:
        expected = round(float(np.median(room.by_days_left().sum(axis=0))))
        if ordering and (count is None or _is_plain(count, lead)):
            usual, correction = _correction(terms, room, start, ordering[0], expected)
            cases = correction.cases(count.on_shelf) if count and correction else usual
            first_order = supply.case_size * np.atleast_1d(cases)
        if count:
            room = as_counted(room, np.array([count.on_shelf]), count.last_day, count.on_order)
    on_order, orders, flows = round(float(room.on_order().sum(axis=0).mean())), [], []
    for day in range(start, answered.stop):
        if day > max(due, default=-1):
            units = np.zeros(1, dtype=np.int64)
        elif first_order is not None and day == ordering[0]:
            units = first_order
        else:
            units = decided(rule, forecast, day, room)
        demand = float(room.demand[room.today].mean())
        sold, wasted = follow(rule, forecast, day, room, units)
        if day in answered:
            flows.append((demand, sold, wasted, sold * terms.net_prices[day]))
        if day in ordering:
            dates, standing = map(forecast.date, (placed_on(terms, day), day + lead)), rule.deliveries.standing
            promised = min(standing(forecast, day + lead), int(units[0]))
            orders.append(Order(next(dates), next(dates), int(units[0]), float(forecast.mean[day + lead]), promised))
    prospects = Prospects(*map(float, np.sum(flows, axis=0))) if flows else Prospects()
    used = count if supply.shelf_life > 1 else None
    return OrderLine(basis, tuple(orders), expected, correction, used, on_order, answered, prospects)


def _is_plain(count: Count, lead_time: int) -> bool:
    """Whether it says no more than a count on paper does."""
    says_on_order = count.on_order is not None if lead_time > 1 else lead_time and count.on_order
    return count.last_day is None and not says_on_order


def _days_answered_for(terms: Terms, due: list[int], ordering: list[int]) -> range:
    """From the first day on which one of these orders could arrive, up to the next delivery that is not among them."""
    deliveries, forecast, lead = terms.rule.deliveries, terms.forecast, terms.rule.shop.supply.lead_time
    arrivals = [day + lead for day in due if day in ordering or deliveries.is_due(forecast, day + lead)]
    if not arrivals:
        return range(0)
    later = range(arrivals[-1] + 1, arrivals[-1] + _LONGEST_COVER)
    return range(arrivals[0], next((day for day in later if deliveries.comes(forecast, day)), later.stop))


def _correction(terms: Terms, room: Stockroom, start: int, due: int, expected: int) -> tuple[int, Correction | None]:
    """The cases to order on day `due` without a count, and their correction by one on day `start`."""
    rule, forecast, case = terms.rule, terms.forecast, terms.rule.shop.supply.case_size

    def cases(shelves: Stockroom) -> np.ndarray:
        for day in range(start, due):
            follow(rule, forecast, day, shelves, decided(rule, forecast, day, shelves))
        return decided(rule, forecast, due, shelves) // case

    usual = int(cases(room.restarted(room.by_days_left(), room.on_order()))[0])
    counts = counts_to_try(room, expected)
    return usual, fitted_correction(counts, cases(as_counted(room, counts)), expected, usual, case)
