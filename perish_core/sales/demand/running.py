"""Running sums and ratios along the first axis. Row t of a result uses only rows 0 to t of the input."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Positions = NDArray[np.intp]

_NEGLIGIBLE = 1e-100


def discounted(values: NDArray[Any], half_life: float) -> Floats:
    """Running sums in which a row counts half as much after `half_life` more rows."""
    return np.asarray(lfilter([1.0], [1.0, -(0.5 ** (1 / half_life))], values.astype(float), axis=0))


def trailing(values: NDArray[Any], rows: int) -> Floats:
    """The sum of each row and the `rows - 1` before it."""
    return np.convolve(values.astype(float), np.ones(rows))[: len(values)]


def lagged(values: NDArray[Any], rows: int = 1, fill: float = 0) -> NDArray[Any]:
    """The value `rows` earlier, and `fill` where there is none."""
    shifted = np.full_like(values, fill)
    shifted[rows:] = values[: max(len(values) - rows, 0)]
    return shifted


def ratio(numerator: Any, denominator: Any, otherwise: Any = 0.0) -> Floats:
    """The quotient, or `otherwise` where there is nothing to divide by."""
    known = denominator > _NEGLIGIBLE
    return np.where(known, numerator / np.where(known, denominator, 1.0), otherwise)
