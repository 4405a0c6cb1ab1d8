"""One period on one shelf whose sales grow with its display, for arrays.

Everything is written through the drain, k(1−β)/S^(1−β): one over the periods that a shelf filled to S would last.
The textbook differences of powers cancel to nothing when S is huge against sales; these forms do not.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.special import xlogy

from perish_core.convergence import report_not_converged
from perish_core.model import Numbers

TINY = 1e-300
_MAX_NEWTON_STEPS = 60


class Flow(NamedTuple):
    """What becomes of a shelf's stock in one period."""

    sold: Numbers
    left: Numbers
    held: Numbers  # the average stock


def drained(level: Numbers, drain: Numbers, display: Numbers) -> Flow:
    """A shelf filled to `level`. With a drain of one or more it sells out."""
    log_kept = np.log1p(-np.minimum(drain, 1)) / (1 - display)
    held = np.expm1((2 - display) * log_kept) / drain * ((display - 1) / (2 - display))
    return Flow(-np.expm1(log_kept) * level, np.exp(log_kept) * level, held * level)


class Shelf(NamedTuple):
    """A shelf at one price."""

    log_pace: Numbers  # of k(1−β), by which S^(1−β) falls in a period
    display: Numbers

    @classmethod
    def priced(cls, scale: Numbers, display: Numbers, elasticity: Numbers, price: Numbers) -> Self:
        log_pace = np.log(scale * (1 - display)) - xlogy(elasticity, price)
        # Where nobody shops, not even a price of zero sells anything.
        return cls(np.where(scale > 0, log_pace, -np.inf), display)

    @property
    def sell_out_level(self) -> Numbers:
        return np.exp(self.log_pace / (1 - self.display))

    def drain(self, level: Numbers) -> Numbers:
        return np.fmax(np.exp(self.log_pace - (1 - self.display) * np.log(level)), TINY)

    def flow(self, level: Numbers) -> Flow:
        return drained(level, self.drain(level), self.display)

    def level_leaving(self, left: Numbers) -> Numbers:
        """The highest level of which no more than this is left after a period."""
        return np.exp(np.logaddexp((1 - self.display) * np.log(left), self.log_pace) / (1 - self.display))

    def carried_share(self, level: Numbers, flow: Flow) -> Numbers:
        """How much of one more unit on the shelf is still there after a period."""
        return np.where(flow.left > 0, (flow.left / level) ** self.display, 0)

    def steady_level(self, inflow: Numbers, periods: Numbers) -> Numbers:
        """The level at which sales and expiry balance the inflow, when each unit may stay this many periods."""
        level = inflow
        # The outflow is concave in the level, so Newton's method rises to the root and never overshoots.
        for _ in range(_MAX_NEWTON_STEPS):
            flow = self.flow(level)
            surplus = inflow - flow.sold - flow.left / periods
            unsettled = surplus > 1e-13 * inflow
            if not np.any(unsettled):
                break
            level = level + unsettled * surplus / (1 - (1 - 1 / periods) * self.carried_share(level, flow))
        else:
            report_not_converged()
        return level
