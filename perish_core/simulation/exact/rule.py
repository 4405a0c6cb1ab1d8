"""The exact rule: a table of the best order and sticker for every count."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from perish_core.simulation.exact.iteration import Chain, Choices, LongRun
from perish_core.simulation.exact.states import States
from perish_core.simulation.shelf import StockCount
from perish_core.simulation.shop import Array, Shop
from perish_core.simulation.week import checked_weekday

_REACHED = 1e-3  # a largest order that the rule places more often than this may be holding it back


@dataclass(frozen=True, eq=False)
class RuleTable:
    """A count beyond the table is read as the largest in it, and the order is cut by the excess still in date."""

    states: States
    orders: list[Choices]  # in cases, by weekday and morning
    stickers: list[Choices]  # indices into 0 and the shop's markdowns, by weekday and stock
    values: list[Array]  # relative values, by weekday and morning
    long_run: LongRun
    converged: bool
    held_back: bool  # by a largest order that could not be raised

    def order(self, weekday: int, stock: Sequence[int], on_order: Sequence[int] = ()) -> int:
        """Units to order, in whole cases; 0 on a day when no order can be placed.

        `weekday` is 0 for Monday. `stock` is the morning's count by days left, oldest first, with today's delivery.
        `on_order` has the deliveries on their way, tomorrow's first. Raises ValueError for a count of the wrong form.
        """
        supply, day = self.states.shop.supply, checked_weekday(weekday)
        count = StockCount(stock, on_order, supply.shelf_life, supply.lead_time)
        morning, excess = self._morning(day, count)
        cases = max(int(self.orders[day % self.states.period][morning]) - round(excess / supply.case_size), 0)
        return int(supply.within_space(np.array(cases * supply.case_size), day, count))

    def markdown(self, weekday: int, stock: Sequence[int]) -> float:
        """The discount on the last-day units, given the count when the stickers go on; 0 for none."""
        day = checked_weekday(weekday) % self.states.period
        return [0.0, *self.states.shop.markdowns][self.stickers[day][self._stock(day, stock)]]

    def _morning(self, day: int, count: StockCount) -> tuple[tuple[int, ...], int]:
        """The nearest morning in the table, and the units beyond it that will be in date when the order arrives."""
        supply, index, excess = self.states.shop.supply, [], 0
        sizes = self.states.morning_shape(day)[:-1]
        for left, units in enumerate(count.stock + count.on_order, 1):
            step = supply.case_size if left >= supply.shelf_life else 1
            place = min(round(units / step), sizes[left - 1] - 1) if left <= len(sizes) else 0
            index.append(place)
            excess += (units - place * step) * (left > supply.lead_time)
        return tuple(index[: len(sizes)]), excess

    def _stock(self, day: int, stock: Sequence[int]) -> int:
        shape = self.states.stock_shape(day)
        return int(np.ravel_multi_index(StockCount(stock, (), len(shape), 0).stock, shape, mode="clip"))


def solve_exactly(shop: Shop, largest_order: int | None = None) -> RuleTable:
    """The best rule with orders of up to `largest_order` units; left out, that is raised until it no longer binds.

    Raises ValueError, before any work, if the state space is too large.
    """
    states = States.of(shop, largest_order)
    states.refuse_if_too_large()
    while True:
        chain = Chain(states)
        values, converged = chain.solve()
        orders, stickers = _greedy(chain, values)
        long_run = chain.long_run(orders, stickers)
        reached = {
            (day + shop.supply.lead_time) % states.period
            for day, chances in enumerate(long_run.order_chances)
            if len(chances) > 1 and chances[-1] > _REACHED
        }
        larger = states.grown(reached) if largest_order is None else states
        if larger == states or not larger.is_solvable:
            break
        states = larger
    by_stock = _stickers_by_stock(chain, values, long_run)
    if any(np.any(mine[:, None] != best) for mine, best in zip(by_stock, stickers, strict=True)):
        long_run = chain.long_run(orders, [choices[:, None] for choices in by_stock])
    return RuleTable(states, orders, by_stock, values, long_run, converged, held_back=larger != states)


def _sticker_values(chain: Chain, values: list[Array], day: int) -> Array:
    return chain.sticker_values(day, values[(day + 1) % len(values)])


def _greedy(chain: Chain, values: list[Array]) -> tuple[list[Choices], list[Choices]]:
    orders, stickers = [], []
    for day in range(len(values)):
        by_sticker = _sticker_values(chain, values, day)
        stickers.append(chain.best(by_sticker, axis=0))
        orders.append(chain.best(chain.order_values(day, by_sticker), axis=-1))
    return orders, stickers


def _stickers_by_stock(chain: Chain, values: list[Array], long_run: LongRun) -> list[Choices]:
    """Staff see the shelf, not the orders on their way, so each stock gets the sticker that is best on average."""
    stickers = []
    for day, chances in enumerate(long_run.at_sticker_time):
        # A stock that never occurs is taken to come with the usual orders.
        weights = chances + 1e-12 * chances.sum(axis=0)
        weights /= weights.sum(axis=1, keepdims=True)
        stickers.append(chain.best(np.einsum("kso,so->ks", _sticker_values(chain, values, day), weights), axis=0))
    return stickers
