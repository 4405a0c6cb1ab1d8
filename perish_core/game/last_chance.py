"""The exact values of a day that comes before closed ones, when stock that would expire in those has its last chance.

Shoppers cannot tell such units from those on their last day, and all are thrown away that evening. So they are one
pile, and the day is an ordinary `TradingDay` on a stock whose next piles are empty.
"""

import numpy as np

from perish_core.simulation.exact.day import TradingDay
from perish_core.simulation.shop import Array, Shop


class LastChanceDay(TradingDay):
    """Opening stock is by its dates, in `dated_shape`. From sticker time on, the oldest `piles` are one."""

    def __init__(self, shop: Shop, dated_shape: tuple[int, ...], factor: float, piles: int) -> None:
        emptied = (1,) * (piles - 1)
        shape = sum(dated_shape[:piles]) - piles + 1, *emptied, *dated_shape[piles:]
        super().__init__(shop, shape, factor)
        dated = np.indices(dated_shape).reshape(len(dated_shape), -1)
        merged = dated[:piles].sum(axis=0), *(0 * dated[1:piles]), *dated[piles:]
        self._merged = np.ravel_multi_index(merged, shape)

    def sticker_values(self, closing: Array) -> Array:
        """The oldest pile varies slowest, so the closing stocks without the merged piles come first."""
        return super().sticker_values(closing[: int(np.prod(self.shape[1:]))])

    def opening_values(self, at_sticker_time: Array) -> Array:
        return super().opening_values(at_sticker_time)[self._merged]
