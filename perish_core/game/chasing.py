"""Demand chasing: ordering more after a busy day, which says nothing of the next (Schweitzer and Cachon 2000).

A busy day empties the shelf, which is a good reason to order more. So each order is first measured against the exact
rule's order for the same stock. That excess is regressed on the surprise of the last trading day, which is its demand
less that weekday's mean. The player chased if the slope is at least a tenth and a one-sided t-test finds it at 5%.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from perish_core.game.play import Playthrough
from perish_core.game.setting import Setting
from perish_core.game.values import values_for
from perish_core.simulation.week import WEEK

_FEWEST_ORDERS = 6
_SMALLEST_SLOPE = 0.1
_CONFIDENCE = 0.95


class Chasing(NamedTuple):
    surprises: tuple[float, ...]  # shoppers above the usual, on the trading day before each order
    excesses: tuple[int, ...]  # units above the exact rule's order
    slope: float | None  # None if there are too few orders to tell, or no surprises
    chased: bool


def chasing_in(setting: Setting, played: Playthrough) -> Chasing:
    """Whether the orders of this game followed the demand of the day before."""
    values, means = values_for(setting), setting.shop.trade.daily_means.tolist()
    surprises, excesses = [], []
    for turn, amount in played.decisions:
        trading_days = [day for day in range(turn.day) if means[day % WEEK]]
        if turn.kind == "order" and trading_days:
            surprises.append(played.hidden[trading_days[-1]].demand - means[trading_days[-1] % WEEK])
            excesses.append(amount - values.best(turn))
    if len(surprises) < _FEWEST_ORDERS or np.ptp(surprises) < 1:
        return Chasing(tuple(surprises), tuple(excesses), None, False)
    x, y = (np.subtract(each, np.mean(each)) for each in (surprises, excesses))
    slope, freedom = float(x @ y / (x @ x)), len(x) - 2
    standard_error = np.sqrt(np.sum((y - slope * x) ** 2) / freedom / (x @ x))
    is_clear = slope > stdtrit(freedom, _CONFIDENCE) * standard_error
    return Chasing(tuple(surprises), tuple(excesses), slope, bool(is_clear and slope >= _SMALLEST_SLOPE))
