"""Poisson demand against a stock of 0, 1, 2, … units. Counts run along the last axis of every array."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, xlogy

from perish_core.model import Array


def demand_chances(means: ArrayLike, stock: int) -> Array:
    """P(demand = j) for j from 0 to `stock`, with a row for each mean."""
    counts, mean = np.arange(stock + 1), np.asarray(means, dtype=float)[..., None]
    return np.exp(xlogy(counts, mean) - mean - gammaln(counts + 1))


def expected_sales(chances: Array) -> Array:
    """E min(n, demand) = Σ P(demand > j) over j < n, for each stock n."""
    more = (1 - chances.cumsum(axis=-1)).clip(min=0)
    return more.cumsum(axis=-1) - more


def sold_from(stock: int, mean: float) -> float:
    """E min(stock, demand)."""
    return float(expected_sales(demand_chances(mean, stock))[-1])


def convolved(chances: Array, amounts: Array) -> Array:
    """Σ chances[j]·amounts[n − j] over j ≤ n, for each n. By FFT, which leaves only rounding error."""
    size = chances.shape[-1]
    padded = 1 << (2 * size - 1).bit_length()
    return np.fft.irfft(np.fft.rfft(chances, padded) * np.fft.rfft(amounts, padded), padded)[..., :size]
