"""How long a simulation runs, on how many copies of the shop, and on which random numbers."""

import math
from typing import NamedTuple

import numpy as np

from perish_core.simulation.week import WEEK

FEWEST_SHOPS = 32  # for a standard error that can itself be trusted
_USUAL_DAYS = 28 * WEEK  # counted in each shop: long beside the warm-up, short enough to leave wide arrays
_MOST_SHOPS = 512


class Run(NamedTuple):
    seed: int
    stream: int  # runs on different streams share no random numbers
    warm_up: int  # days, in whole weeks
    counted: int  # days after the warm-up, in whole weeks
    shops: int  # a run with fewer shops sees the same shoppers in those that it keeps

    @property
    def days(self) -> int:
        return self.warm_up + self.counted

    def generator(self, purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, self.stream, purpose])


def sized_run(cycle: int, seed: int, stream: int, total_days: float, fewest_shops: int = FEWEST_SHOPS) -> Run:
    """A run that counts at least `total_days` over all its shops. `cycle` is the lead time plus the shelf life."""
    preferred = max(min(_USUAL_DAYS, total_days / FEWEST_SHOPS), total_days / _MOST_SHOPS)
    counted = whole_weeks(max(preferred, 2 * cycle, 8 * WEEK))
    # One cycle for the shops to open, one to fill up, and the rest to forget how they began.
    warm_up = whole_weeks(4 * cycle + max(WEEK, counted / 10))
    return Run(seed, stream, warm_up, counted, max(fewest_shops, math.ceil(total_days / counted)))


def whole_weeks(days: float) -> int:
    """Days, rounded up to whole weeks."""
    return WEEK * math.ceil(days / WEEK)
