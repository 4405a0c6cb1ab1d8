"""What the shelf may hold on coming days: 101 simulated shops that meet the forecast and all get the same orders.

Each day's demand is a gamma with the forecast's mean and variance, taken at evenly spaced quantiles in an order that
is fixed for the day (a Latin hypercube). So the shops add little noise, and a change to one day changes no other's.
"""

import math
from functools import cache

import numpy as np
from scipy.special import gammaincinv

from perish_core.model import Array
from perish_core.planning.ordering.daily_forecast import DailyForecast
from perish_core.planning.ordering.dated_rule import DatedRule
from perish_core.planning.ordering.stockroom import Stockroom
from perish_core.simulation.shelf import Counts
from perish_core.simulation.week import WEEK

_SHOPS = 101
_WARM_UP = 2 * WEEK  # days, after the first delivery
_SIZES_AT_ONCE = 24


@cache
def _luck(day: int) -> tuple[Counts, Array]:
    """Each shop's rank in the day's demand, and the fraction by which that is rounded."""
    generator = np.random.default_rng(abs(2 * day) + (day < 0))
    return generator.permutation(_SHOPS), (generator.permutation(_SHOPS) + 0.5) / _SHOPS


def drawn_demand(mean: Array, variance: Array, first_day: int = 0) -> Counts:
    """By day and shop."""
    scale = np.maximum(variance / np.maximum(mean, 1e-9), 1e-6)
    shapes, places = np.unique(np.maximum(mean / scale, 1e-9), return_inverse=True)
    amounts = gammaincinv(shapes[:, None], (np.arange(_SHOPS) + 0.5) / _SHOPS)[places]
    # The quantiles leave out the far tail, which holds much of a slow seller's demand.
    amounts *= (mean / np.maximum(amounts.mean(axis=1), 1e-12))[:, None]
    ranks, rounding = map(np.array, zip(*(_luck(first_day + day) for day in range(len(mean))), strict=True))
    return (np.take_along_axis(amounts, ranks, axis=1) + rounding).astype(np.int64)


def shelves_on(rule: DatedRule, forecast: DailyForecast, start: int, end: int) -> Stockroom:
    """The shops on the morning of day `start`, with demand up to `end`, had they followed Perish for two weeks."""
    shop, lead = rule.shop, rule.shop.supply.lead_time
    warm_up = lead + _WARM_UP if shop.supply.shelf_life > 1 else 0
    usual = shop.trade.daily_means[[forecast.weekday(day) for day in range(-warm_up, 0)]]
    mean = np.concatenate([usual, forecast.mean[:end]])
    variance = np.concatenate([shop.trade.dispersion * usual, forecast.variance[:end]])
    room = Stockroom(shop, drawn_demand(mean, variance, -warm_up))
    for day in range(-warm_up, 0):
        wanted = rule.settings.order(shop, forecast.weekday(day), room)
        if not forecast.is_closed(day + lead):
            room.due[room.today + lead] = rule.deliveries.within_limits(wanted, 0)
        room.trade()
    for day in range(start):
        follow(rule, forecast, day, room, decided(rule, forecast, day, room))
    return room.restarted(room.by_days_left(), room.on_order())


def follow(rule: DatedRule, forecast: DailyForecast, day: int, room: Stockroom, units: Counts) -> tuple[float, float]:
    """Place these orders, one for each plan, and trade for the day. Returns the mean units sold and wasted."""
    room.order(np.maximum(units - rule.deliveries.standing(forecast, day + rule.shop.supply.lead_time), 0))
    result = room.trade()
    return float(result.sold_to_regulars.mean()), float(result.wasted.mean())


def decided(rule: DatedRule, forecast: DailyForecast, day: int, room: Stockroom, plans: int | None = None) -> Counts:
    """The order of each plan, or of the first `plans`: the median in its shops, raised to meet any service target."""
    units = np.sort(rule.order(forecast, day, room)[:plans], axis=-1)
    units = units[:, units.shape[1] // 2]
    if not (target := rule.service_target) or not rule.deliveries.comes(forecast, day + rule.shop.supply.lead_time):
        return units
    return np.array([_serving(rule, forecast, day, room, plan, int(own), target) for plan, own in enumerate(units)])


def _serving(
    rule: DatedRule, forecast: DailyForecast, day: int, room: Stockroom, plan: int, least: int, target: float
) -> int:
    """The smallest order from `least` up that serves this share of the shoppers until the next delivery."""
    lead, case = rule.shop.supply.lead_time, rule.shop.supply.case_size
    days = slice(day, day + lead + rule.deliveries.days_to_last(forecast, day + lead))
    demand = drawn_demand(forecast.mean[days], forecast.variance[days], day)
    standing, wanted = rule.deliveries.standing(forecast, day + lead), target * demand[lead:].sum()
    stock, coming = room.by_days_left()[:, [plan]], room.on_order()[:, [plan]]
    low = least // case
    high = max(
        int(min(math.ceil((standing + demand[lead:].sum(axis=0).max()) / case), rule.deliveries.most / case)), low
    )
    while low < high:
        cases = np.unique(np.linspace(low, high, _SIZES_AT_ONCE).astype(np.int64))
        trial = room.restarted(stock.repeat(len(cases), axis=1), coming, demand)
        trial.order(np.maximum(cases * case - standing, 0))
        sold = np.sum([trial.trade().sold_to_regulars.sum(axis=-1) for _ in demand][lead:], axis=0)
        enough = int(np.argmax(sold >= wanted)) if sold[-1] >= wanted else len(cases) - 1
        low, high = (int(cases[enough - 1]) + 1 if enough else low), int(cases[enough])
    return high * case
