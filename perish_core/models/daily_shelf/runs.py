"""How long a simulation runs, on how many copies of the shop, and on which random numbers."""

import math
from typing import NamedTuple, Self

from perish_core.models.daily_shelf.parameters import WEEK, ShelfParameters

_USUAL_DAYS = 28 * WEEK  # counted in each shop: long beside the warm-up, short enough to leave wide arrays
_FEWEST_SHOPS = 32  # for a standard error that can itself be trusted
_MOST_SHOPS = 512
REPORTED_PLANS = 16  # can always be compared on the whole of the reporting run

# Work is counted in rough nanoseconds, never read from a clock, so that a scenario always gives the same figures.
_WORK_LIMIT = 3e8
_SHELF_DAY_WORK = 6
_WORK_PER_DAY_OF_LIFE = 0.2
_DRAW_WORK = 120


class Run(NamedTuple):
    stream: int  # runs on different streams share no random numbers
    warm_up: int  # days, in whole weeks
    counted: int  # days after the warm-up, in whole weeks
    shops: int  # a run with fewer shops sees the same shoppers in those that it keeps

    @property
    def days(self) -> int:
        return self.warm_up + self.counted

    def affordable(self, model: ShelfParameters, plans: int, markdowns: int, fewest_shops: int = 1) -> Self:
        """This run, with fewer shops if so many plans and distinct discounts would take too long."""
        shelf_day = _SHELF_DAY_WORK + _WORK_PER_DAY_OF_LIFE * model.shelf_life
        needs_wide_integers = (model.demand_mean * model.cycle + model.case_size) * self.days > 1e9
        work = plans * shelf_day * (2 if needs_wide_integers else 1) + (markdowns + 1) * _DRAW_WORK
        return self._replace(shops=min(self.shops, max(fewest_shops, int(_WORK_LIMIT / (work * self.days)))))


def sized_run(model: ShelfParameters, stream: int, total_days: float, fewest_shops: int = _FEWEST_SHOPS) -> Run:
    """A run that counts at least `total_days` over all its shops."""
    preferred = max(min(_USUAL_DAYS, total_days / _FEWEST_SHOPS), total_days / _MOST_SHOPS)
    counted = _whole_weeks(max(preferred, 2 * model.cycle, 8 * WEEK))
    # One cycle for the shops to open, one to fill up, and the rest to forget how they began.
    warm_up = _whole_weeks(4 * model.cycle + max(WEEK, counted / 10))
    return Run(stream, warm_up, counted, max(fewest_shops, math.ceil(total_days / counted)))


def reporting_run(model: ShelfParameters) -> Run:
    """The run behind every figure shown. The search for the best plan uses the other streams."""
    return sized_run(model, 0, model.simulated_days).affordable(model, REPORTED_PLANS, 0, _FEWEST_SHOPS)


def _whole_weeks(days: float) -> int:
    return WEEK * math.ceil(days / WEEK)
