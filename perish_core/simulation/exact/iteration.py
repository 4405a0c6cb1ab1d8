"""Relative value iteration for the long-run profit per day (Puterman 1994, section 8.5).

With V_d the relative value of a morning on weekday d, and g the profit per day, the optimality equation is

    g + V_d(s) = max_order { −cost + E[ early profit + max_sticker E[ late profit + V_(d+1)(s′) ] ] }

One sweep applies it backwards through the week. The least and the greatest change that a sweep makes to any value
bracket the best profit per week, and the iteration stops when they agree to a millionth of a week's trade. Whole cases
can make the chain periodic, so each sweep keeps a share of the old values (the aperiodicity transformation).

The figures of a rule come from its stationary distribution, found by running the same operators forwards.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perish_core.simulation.accounts import Flows
from perish_core.simulation.exact.day import TradingDay
from perish_core.simulation.exact.states import States
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Array

Choices = NDArray[np.intp]

_TOLERANCE = 1e-6
_MOST_SWEEPS = 1500
_KEPT = 0.25
_TIE = 1e-9  # as a share of a day's trade: the smaller order or sticker wins a tie


class Mornings:
    """Every morning of one weekday at once: an `Inventory` whose arrays broadcast to the morning's shape."""

    def __init__(self, states: States, day: int) -> None:
        supply = states.shop.supply
        axes = np.ogrid[tuple(map(slice, states.morning_shape(day)))]
        *self._piles, self.order = (
            axis * (supply.case_size if left >= supply.shelf_life else 1) for left, axis in enumerate(axes, 1)
        )

    def expiring_within(self, days: int) -> Counts:
        return sum(self._piles[:days], np.zeros((1,) * self.order.ndim, np.int64))


class LongRun(NamedTuple):
    """What a rule does in the long run."""

    flows: Flows  # per day
    order_chances: list[Array]  # by weekday and cases
    at_sticker_time: list[Array]  # by weekday: the chance of each stock and orders


class Chain:
    """The decision process of one shop. Arrays for a morning have `States.morning_shape`, perhaps without the order."""

    def __init__(self, states: States) -> None:
        self.states, self.shop = states, states.shop
        kinds = [(states.stock_shape(day), self.shop.trade.week[day]) for day in range(states.period)]
        built = {kind: TradingDay(self.shop, *kind) for kind in set(kinds)}
        self.days = [built[kind] for kind in kinds]
        costs = self.shop.costs
        dearest = max(costs.price + costs.shortage_cost, costs.unit_cost + abs(costs.disposal_cost), costs.holding_cost)
        self.scale = max(dearest * max(self.shop.trade.mean, 1e-3), 1e-300)  # the money that a day's trade moves

    @cached_property
    def _order_costs(self) -> list[Array]:
        """By weekday, morning and order; infinite where there is no room."""
        supply, costs, by_day = self.shop.supply, self.shop.costs, []
        for day in range(self.states.period):
            mornings = Mornings(self.states, day)
            fits = supply.within_space(mornings.order, day, mornings) == mornings.order
            by_day.append(
                np.where(fits, costs.unit_cost * mornings.order + costs.order_cost * (mornings.order > 0), np.inf)
            )
        return by_day

    def _whole_cases(self, by_stock: Array, day: int) -> Array:
        """A view of the stocks whose newest pile is whole cases, as it is at opening, in the morning's shape."""
        shaped = by_stock.reshape(*self.states.stock_shape(day), *self.states.orders_shape(day))
        return shaped[
            (slice(None),) * (self.shop.supply.shelf_life - 1) + (slice(None, None, self.shop.supply.case_size),)
        ]

    def sticker_values(self, day: int, tomorrow: Array) -> Array:
        """By sticker, stock and orders, given the value of each of tomorrow's mornings."""
        return self.days[day].sticker_values(tomorrow.reshape(math.prod(self.states.stock_shape(day)[1:]), -1))

    def order_values(self, day: int, sticker_values: Array) -> Array:
        """By morning and order, if the best sticker follows."""
        opening = self.days[day].opening_values(sticker_values.max(axis=0))
        return self._whole_cases(opening, day) - self._order_costs[day]

    def solve(self) -> tuple[list[Array], bool]:
        """The relative value of each weekday's mornings, and whether the iteration converged."""
        period = self.states.period
        values = [np.zeros(self.states.morning_shape(day)[:-1]) for day in range(period)]
        for _ in range(_MOST_SWEEPS):
            before = values[0]
            for day in reversed(range(period)):
                values[day] = self.order_values(day, self.sticker_values(day, values[(day + 1) % period])).max(axis=-1)
            change = values[0] - before
            if np.ptp(change) <= _TOLERANCE * period * self.scale:
                return values, True
            values[0] = before + (1 - _KEPT) * (change - change.flat[0])
        return values, False

    def best(self, values: Array, axis: int) -> Choices:
        """The first choice along this axis that is as good as any."""
        return np.asarray((values >= values.max(axis=axis, keepdims=True) - _TIE * self.scale).argmax(axis=axis))

    def long_run(self, orders: list[Choices], stickers: list[Choices]) -> LongRun:
        """For orders in cases by morning, and stickers by stock and orders, from an empty shop onwards."""
        chances = np.zeros(orders[0].shape)
        chances.flat[0] = 1
        for _ in range(_MOST_SWEEPS):
            week, after = self._week_forwards(chances, orders, stickers)
            if np.abs(after - chances).sum() < _TOLERANCE / 10:
                break
            chances = _KEPT * chances + (1 - _KEPT) * after
        return self._summed_up(week)

    def _week_forwards(
        self, chances: Array, orders: list[Choices], stickers: list[Choices]
    ) -> tuple[list[tuple[Array, Array, Array]], Array]:
        """For each day the chances of each order, opening and sticker; and those of the morning after the last day."""
        week = []
        for number, day in enumerate(self.days):
            shape = self.states.morning_shape(number)
            ordered = chances.reshape(*shape[:-1], 1) * (orders[number][..., None] == np.arange(shape[-1]))
            opening = np.zeros((day.stock.shape[1], math.prod(self.states.orders_shape(number))))
            self._whole_cases(opening, number)[...] = ordered
            chosen = stickers[number] == np.arange(len(day.markdowns))[:, None, None]
            by_sticker = chosen * day.chances_at_sticker_time(opening)
            chances = day.chances_at_closing(by_sticker)
            week.append((ordered.reshape(-1, shape[-1]).sum(axis=0), opening, by_sticker))
        return week, chances.reshape(orders[0].shape) / chances.sum()

    def _summed_up(self, week: list[tuple[Array, Array, Array]]) -> LongRun:
        totals = np.zeros(len(Flows._fields))
        for day, (_, opening, by_sticker) in zip(self.days, week, strict=True):
            early, late = opening.sum(axis=1), by_sticker.sum(axis=2)
            totals += [
                first @ early + (second * late).sum()
                for first, second in zip(day.early_flows, day.late_flows, strict=True)
            ]
        flows = Flows._make(totals[:, None] / len(week))
        flows = flows._replace(deliveries=np.mean([1 - ordered[:1] for ordered, *_ in week], axis=0))
        return LongRun(flows, [each[0] for each in week], [each[2].sum(axis=0) for each in week])
