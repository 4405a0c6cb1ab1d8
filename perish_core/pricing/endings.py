"""Prices rounded to what goes on a label."""

import numpy as np

from perish_core.pricing.market import Array

# In the smallest coin: the gap between two allowed prices, and how far below a multiple of it they end.
_ENDINGS = {"none": (1, 0), "5": (5, 0), "10": (10, 0), "99": (50, 1)}
_DUST = 1e-7  # of a coin; a price exactly halfway goes up, whatever its last digit


def smallest_coin(prices: Array) -> float:
    """A cent; but 1 for a list in a currency without cents, as whole prices in the hundreds suggest."""
    return 1.0 if np.all(prices == prices.round()) and np.median(prices) >= 100 else 0.01


def rounded(prices: Array, today: Array, endings: str) -> Array:
    """Each price that changes at its nearest ending, or every price if none changes.

    A rise never becomes a cut, nor a cut a rise: such a price stays as it is today.
    """
    coin, (gap, below) = smallest_coin(today), _ENDINGS[endings]
    nearest = (np.maximum(np.floor((prices / coin + below) / gap + 0.5 + _DUST), 1) * gap - below) * coin
    direction = np.sign(np.round(prices / today - 1, 12))
    if endings != "none" and not direction.any():
        return nearest.round(2)
    return np.where(np.sign(nearest.round(2) - today) * direction > 0, nearest.round(2), today)
