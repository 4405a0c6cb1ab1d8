"""The probability of each count of shoppers. Arrays are indexed by the count, and the far tail joins the last entry."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Array, Trade

_TAIL = 1e-7
_NO_SPREAD = 1e-12


def most_regulars(trade: Trade, mean: float) -> int:
    """A count that regulars with this mean all but never exceed."""
    return math.ceil(min(float(trade.quantile(mean, 1 - _TAIL)), 1e18)) + 2 if mean else 0


def regulars(trade: Trade, mean: float) -> Array:
    """Poisson, negative binomial or rounded gamma, as `draw_shoppers` draws them."""
    counts = np.arange(most_regulars(trade, mean) + 1.0)
    scale = trade.dispersion - (0 if trade.rounded_gamma else 1)
    at_most: NDArray[Any]
    if not mean:
        at_most = np.ones(1)
    elif trade.rounded_gamma:
        at_most = special.gammainc(mean / scale, (counts + 0.5) / scale) if scale > _NO_SPREAD else counts + 0.5 > mean
    elif scale > _NO_SPREAD:
        at_most = special.betainc(mean / scale, counts + 1, 1 / (1 + scale))
    else:
        at_most = special.pdtr(counts, mean)
    last = np.searchsorted(at_most, 1 - _TAIL)
    return np.diff(at_most[:-1][:last].astype(float), prepend=0, append=1)


def split(total: Array, chance: float) -> Array:
    """P(N = n and K = k) by n and k, where each of N shoppers is among the K with this chance."""
    n, k = np.ogrid[: len(total), : len(total)]
    others = np.maximum(n - k, 0)
    ways = special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(others + 1)
    binomial = np.exp(np.where(k <= n, ways + special.xlogy(k, chance) + special.xlog1py(others, -chance), -np.inf))
    return total[:, None] * binomial


def demand_on_pile(total: Array, chance: float, other_piles: Counts) -> Array:
    """P(max(K, N − z) = j) by z and j: the regulars who reach for one of two piles of stock.

    K of the N prefer that pile, each with this chance. The others come to it once the other pile's z units are gone.
    """
    at_most = split(total, chance).cumsum(axis=0).cumsum(axis=1)
    counts = np.arange(len(total))
    most_shoppers = np.minimum(counts + other_piles[:, None], len(total) - 1)
    return np.diff(at_most[most_shoppers, counts], axis=1, prepend=0)


def left_by_hunters(mean: float, most: int) -> Array:
    """E[max(n − H, 0)] for n from 0 to `most`, where H is Poisson."""
    return np.concatenate([[0], special.pdtr(np.arange(most), mean).cumsum()])
