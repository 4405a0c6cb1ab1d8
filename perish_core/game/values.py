"""What each choice at a turn is worth, whatever the shoppers then happen to do.

Q(s, a) is the expected profit of choice a in state s, if the shop is run by the exact rule ever after. The expected
cost of a choice is max Q(s, ·) − Q(s, a), which is never negative. Summed over a game and averaged over shoppers, these
costs are what the player earns less than the exact rule, counting the stock that each leaves behind at its exact value
(the performance difference lemma; Kakade and Langford 2002).
"""

from functools import lru_cache

import numpy as np

from perish_core.game.last_chance import LastChanceDay
from perish_core.game.play import Turn
from perish_core.game.setting import Setting
from perish_core.simulation.exact.iteration import Chain
from perish_core.simulation.exact.states import States
from perish_core.simulation.shop import Array, Shop


class ChoiceValues:
    """Q for every turn of one shop, with orders of up to `largest_order` units."""

    def __init__(self, shop: Shop, largest_order: int, last_piles: tuple[int, ...]) -> None:
        self._states = States.of(shop, largest_order)
        self._chain = Chain(self._states)
        for day, piles in enumerate(last_piles):
            if piles > 1:
                self._chain.days[day] = LastChanceDay(shop, self._states.stock_shape(day), shop.trade.week[day], piles)
        mornings, _ = self._chain.solve()
        tomorrows = [*mornings[1:], mornings[0]]
        self._stickers = [self._chain.sticker_values(day, values) for day, values in enumerate(tomorrows)]
        self._orders = [self._chain.order_values(day, values) for day, values in enumerate(self._stickers)]

    def of(self, turn: Turn) -> Array:
        """The value of each of the turn's choices. Only their differences have a meaning."""
        states, supply = self._states, self._states.shop.supply
        day = turn.weekday % states.period
        cases = [units // supply.case_size for units in turn.on_order]
        if turn.kind == "sticker":
            shape = *self._chain.days[day].shape, *states.orders_shape(day)
            by_count = self._stickers[day].reshape(len(turn.choices), -1)
            return by_count[:, np.ravel_multi_index((*turn.stock, *cases), shape)]
        *older, newest = turn.stock
        delivered = [newest // supply.case_size] if supply.lead_time else []
        morning: tuple[int, ...] = *older, *delivered, *cases
        return self._orders[day][morning][: len(turn.choices)]

    def best(self, turn: Turn) -> int:
        """The exact rule's choice: the smallest that is as good as any."""
        return turn.choices[int(self._chain.best(self.of(turn), axis=0))]

    def cost(self, turn: Turn, amount: int) -> float:
        """What this choice is expected to earn less than the best one."""
        values = self.of(turn)
        return float(np.maximum(values[turn.choices.index(self.best(turn))] - values[turn.choices.index(amount)], 0))


def values_for(setting: Setting) -> ChoiceValues:
    """They are worked out once for a shop, whoever its shoppers are."""
    return _solved(setting.shop, setting.largest_order, setting.last_piles)


_solved = lru_cache(maxsize=8)(ChoiceValues)
