"""One period on one shelf whose sales grow with its display, for arrays.

Stock i falls as di/dt = −k·i^β, so i^(1−β) falls by k(1−β) in each period (Lee, Oh and Hwang 2008). The formulas use
the *drain*, d = k(1−β)/S^(1−β), which is one over the periods that a shelf filled to S would last:

    left = S·(1 − d)^(1/(1−β))        mean stock = S·(1−β)/(2−β)·(1 − (left/S)^(2−β))/d

They are computed with log1p and expm1, because the plain differences of powers lose every digit when S is huge against
sales.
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
    mean_stock: Numbers


def drained(level: Numbers, drain: Numbers, display: Numbers) -> Flow:
    """Return one period of a shelf filled to `level`, where `display` is β. A drain of one or more sells it out."""
    log_kept = np.log1p(-np.minimum(drain, 1)) / (1 - display)
    mean_share = np.expm1((2 - display) * log_kept) / drain * ((display - 1) / (2 - display))
    return Flow(-np.expm1(log_kept) * level, np.exp(log_kept) * level, mean_share * level)


class DisplayShelf(NamedTuple):
    """A shelf at one price. `display` is β."""

    log_pace: Numbers  # of k(1−β), by which S^(1−β) falls in a period
    display: Numbers

    @classmethod
    def priced(cls, scale: Numbers, display: Numbers, elasticity: Numbers, price: Numbers) -> Self:
        """Return the shelf whose k is scale/price^elasticity."""
        log_pace = np.log(scale * (1 - display)) - xlogy(elasticity, price)
        # Where nobody shops, not even a price of zero sells anything.
        return cls(np.where(scale > 0, log_pace, -np.inf), display)

    @property
    def sell_out_level(self) -> Numbers:
        """The highest level that sells out within a period."""
        return np.exp(self.log_pace / (1 - self.display))

    def drain(self, level: Numbers) -> Numbers:
        """Return the drain of the shelf when it is filled to this level."""
        return np.fmax(np.exp(self.log_pace - (1 - self.display) * np.log(level)), TINY)

    def flow(self, level: Numbers) -> Flow:
        """Return one period of the shelf when it is filled to this level."""
        return drained(level, self.drain(level), self.display)

    def level_leaving(self, left: Numbers) -> Numbers:
        """The highest level of which no more than this is left after a period."""
        return np.exp(np.logaddexp((1 - self.display) * np.log(left), self.log_pace) / (1 - self.display))

    def carried_share(self, level: Numbers, flow: Flow) -> Numbers:
        """Return d(left)/d(level): how much of one more unit is still on the shelf after a period."""
        return np.where(flow.left > 0, (flow.left / level) ** self.display, 0)

    def steady_level(self, inflow: Numbers, periods: Numbers) -> Numbers:
        """Return the level at which sales and expiry balance `inflow`, when each unit may stay for `periods`.

        Newton's method solves sold + left/periods = inflow. The left side is concave in the level, so from a level of
        `inflow` it rises to the root without overshooting. It stops at a residual of 10⁻¹³ of the inflow, and reports
        if 60 steps do not reach that.
        """
        level = inflow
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
