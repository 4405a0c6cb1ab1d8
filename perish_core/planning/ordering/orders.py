"""A product's orders for chosen days, from the stock that is counted or else expected.

The stock comes from 101 simulated shops. They follow the shop rule through two usual weeks, and then meet demand drawn
from the forecast. Each morning's order is the median of what the dated rule asks for in them, and every shop then
receives that order, so a later day allows for what the sheet has already ordered. A count replaces their stock.
"""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from perish_core.model import Array
from perish_core.planning.ordering.basis import ORDER_DAYS, OrderBasis
from perish_core.planning.ordering.daily_forecast import DailyForecast, period_after
from perish_core.planning.ordering.dated_rule import DatedRule
from perish_core.planning.ordering.stockroom import Stockroom
from perish_core.sales import SalesHistory
from perish_core.simulation.shelf import Counts
from perish_core.simulation.week import WEEK

_SHOPS = 101
_VERY_BUSY = 0.98
_WARM_UP = 2 * WEEK  # days, after the first delivery


class Count(NamedTuple):
    """The stock before opening on a sheet's first day, in units or packs."""

    on_shelf: int  # with that morning's delivery, if it was ordered earlier
    last_day: int | None = None  # those of them that must sell today
    on_order: int | None = None  # ordered already, for later days


class Order(NamedTuple):
    placed: dt.date
    arrives: dt.date
    units: int
    forecast: float  # the mean demand on the day that it arrives


@dataclass(frozen=True)
class OrderLine:
    """One product on the sheet. `expected` is its stock on the first morning, and None if no count would matter."""

    basis: OrderBasis
    orders: tuple[Order, ...] = ()  # one for each day on which a delivery is possible
    expected: int | None = None
    count: Count | None = None


def day_after(history: SalesHistory) -> dt.date:
    """The first day that the sales do not cover; today if they have no dates."""
    if history.file_end is None or history.period_days is None:
        return dt.date.today()
    return period_after(history.file_end, history.period_days)


def first_order_day(bases: list[OrderBasis], days: int = 1) -> dt.date | None:
    """The first open day after the sales that can start a sheet of `days` days; None if nothing can be ordered."""
    daily_forecasts = [basis.daily_forecast for basis in bases if basis.daily_forecast]
    return min(
        (each.date(int(each.closed[: ORDER_DAYS - days + 1].argmin())) for each in daily_forecasts), default=None
    )


def check_days(earliest: dt.date, first: dt.date, days: int) -> None:
    """Raise ValueError unless these order days lie within four weeks from `earliest`, the day after the sales."""
    if not 1 <= days <= ORDER_DAYS:
        raise ValueError(f"A sheet covers from 1 to {ORDER_DAYS} days, not {days}.")
    latest = earliest + dt.timedelta(days=ORDER_DAYS - days)
    if not earliest <= first <= latest:
        raise ValueError(
            f"With these sales, the sheet can start from {earliest} to {latest}, not on {first}."
            + " For a later day, export newer sales." * (first > latest)
        )


def order_line(basis: OrderBasis, first: dt.date, days: int = 1, count: Count | None = None) -> OrderLine:
    """The orders to place on `days` days from `first`, with any that fall due on closed days straight after them.

    Raises ValueError as `check_days` does.
    """
    rule, daily_forecast = basis.rule, basis.daily_forecast
    if rule is None or daily_forecast is None:
        return OrderLine(basis)
    check_days(daily_forecast.first, first, days)
    lead, start = rule.shop.supply.lead_time, (first - daily_forecast.first).days
    end = start + days
    while lead and daily_forecast.closed[end] and end < start + days + WEEK:
        end += 1
    demand = _draw_demand(rule, daily_forecast)
    warm_up = len(demand) - len(daily_forecast.mean)
    room = Stockroom(rule.shop, demand)
    keeps = rule.shop.supply.shelf_life > 1
    for day in range(-warm_up, start) if keeps else ():
        usual = day < 0
        room.order(
            rule.settings.order(rule.shop, daily_forecast.weekday(day), room)
            if usual
            else _order(rule, daily_forecast, day, room)
        )
        room.trade()
    expected = round(float(np.median(room.by_days_left().sum(axis=0)))) if keeps else None
    if count and keeps:
        room = _as_counted(rule, room, demand[warm_up + start :], count)
    orders, placed = [], first
    for day in range(start, end):
        room.order(units := _order(rule, daily_forecast, day, room))
        room.trade()
        placed = placed if daily_forecast.closed[day] else daily_forecast.date(day)
        if rule.delivers(daily_forecast, day + lead):
            orders.append(Order(placed, daily_forecast.date(day + lead), units, float(daily_forecast.mean[day + lead])))
    return OrderLine(basis, tuple(orders), expected, count if keeps else None)


def _order(rule: DatedRule, daily_forecast: DailyForecast, day: int, room: Stockroom) -> int:
    return int(np.median(rule.order(daily_forecast, day, room)))


def _draw_demand(rule: DatedRule, daily_forecast: DailyForecast) -> Counts:
    """By day and shop: the warm-up's usual days, then the forecast's. Each is a gamma, rounded up or down at random."""
    trade = rule.shop.trade
    usual = trade.daily_means[[daily_forecast.weekday(day) for day in range(-_WARM_UP - rule.shop.supply.lead_time, 0)]]
    mean = np.concatenate([usual, daily_forecast.mean])[:, None]
    variance = np.concatenate([trade.dispersion * usual, daily_forecast.variance])[:, None]
    scale, generator = np.maximum(variance / np.maximum(mean, 1e-9), 1e-6), np.random.default_rng(0)
    rounding = generator.random((len(mean), _SHOPS))
    return (generator.gamma(mean / scale, scale, rounding.shape) + rounding).astype(np.int64)


def _as_counted(rule: DatedRule, room: Stockroom, demand: Counts, count: Count) -> Stockroom:
    """The counted units are given dates in the same proportions as the expected ones."""
    supply = rule.shop.supply
    expected = room.by_days_left().mean(axis=(1, 2))
    dated = expected[: supply.shelf_life - (not supply.lead_time)]
    if count.last_day is None or len(dated) == 1:
        stock = _shared_out(count.on_shelf, dated)
    else:
        stock = [count.last_day, *_shared_out(count.on_shelf - count.last_day, dated[1:])]
    counted = Stockroom(rule.shop, demand, stock=_sellable(stock, demand, supply.lead_time))
    if supply.lead_time > 1:
        coming = room.due[room.today + 1 : room.today + supply.lead_time].mean(axis=(1, 2))
        total = round(coming.sum()) if count.on_order is None else count.on_order
        counted.due[1 : supply.lead_time] = np.reshape(_shared_out(total, coming), (-1, 1, 1))
    return counted


def _sellable(stock: list[int], demand: Counts, lead_time: int) -> list[int]:
    """The stock without the units that cannot sell before their date, which the rule would count against the order.

    Units that are gone by the delivery can meet the median demand at most, and later ones that of a very busy spell.
    """
    so_far = demand.cumsum(axis=0)
    kept: list[int] = []
    for days_left, units in enumerate(stock[: len(so_far)], 1):
        most = int(np.quantile(so_far[days_left - 1], 0.5 if days_left <= lead_time else _VERY_BUSY))
        kept.append(min(units, max(most - sum(kept), 0)))
    return kept + stock[len(kept) :]


def _shared_out(total: int, weights: Array) -> list[int]:
    """Whole numbers in these proportions that add up to `total`. Without any weight, the last gets them all."""
    if not weights.any():
        return [0] * (len(weights) - 1) + [total]
    return np.diff(np.rint(total * weights.cumsum() / weights.sum()), prepend=0).astype(int).tolist()
