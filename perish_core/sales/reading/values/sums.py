"""Finding the numbers in a column that are sums of those above them."""

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array


def rows_summed(values: Array) -> NDArray[np.intp]:
    """For each value, how many of those directly above it add up to it, to a thousandth; 0 if no run of them does."""
    exact = np.rint(1000 * np.nan_to_num(values)).astype(np.int64)
    running = np.r_[0, np.cumsum(exact)]
    order, wanted = np.argsort(running, kind="stable"), running[:-1] - exact
    starts = order[np.searchsorted(running[order], wanted, side="right") - 1]
    return np.where(running[starts] == wanted, np.arange(len(values)) - starts, 0).clip(min=0)
