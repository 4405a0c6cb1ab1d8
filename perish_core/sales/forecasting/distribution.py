"""The family of a period's demand, from its mean and variance: negative binomial for counts, gamma otherwise.

Counts that vary less than Poisson's, such as a standing order, are a rounded gamma.
"""

import numpy as np
from scipy import special, stats

from perish_core.sales.forecasting.running import Flags, Floats

_TINY = 1e-9
_FAR_TAIL = 1e-9


class Distributions:
    """Several periods' distributions side by side. `counted` marks those of whole units."""

    def __init__(self, mean: Floats, variance: Floats, counted: Flags) -> None:
        self._nothing = mean <= _TINY
        self._mean = mean = np.maximum(mean, _TINY)
        variance = np.maximum(variance, (1e-6 * mean) ** 2)
        self._counted = counted
        self._binomial = counted & ((variance > mean) | (mean < 0.7)) & (mean < 1e4)
        self._scale = np.where(self._binomial, np.maximum(variance / mean, 1.001), variance / mean)
        self._shape = mean / np.where(self._binomial, self._scale - 1, self._scale)

    def chance_below(self, units: Floats) -> Floats:
        """P(demand < units)."""
        return 1 - self._tail(units, 0)

    def chance_up_to(self, units: Floats) -> Floats:
        """P(demand ≤ units)."""
        return 1 - self._tail(np.where(self._counted, units + 1, units + 1e-3 * self._mean * (units == 0)), 0)

    def given_at_least(self, units: Floats) -> tuple[Floats, Floats]:
        """The mean and variance of demand, given that it reached `units`.

        In both families, weighting by the demand gives the same family with a shape greater by one, so the partial
        moments are tail probabilities.
        """
        tail = self._tail(units, 0)
        reachable = tail > _FAR_TAIL
        tail = np.maximum(tail, _FAR_TAIL)
        first = self._mean * self._tail(units, 1) / tail
        second = self._mean**2 * (1 + 1 / self._shape) * self._tail(units, 2) / tail + self._binomial * first
        return np.where(reachable, np.maximum(first, units), units), reachable * (second - first**2).clip(0)

    def quantile(self, levels: Floats) -> Floats:
        """The least amount that covers demand with each of these probabilities."""
        amounts = special.gammaincinv(self._shape, levels) * self._scale
        amounts = np.where(self._counted, amounts.round(), amounts)
        if (binomial := self._binomial).any():
            amounts[binomial] = stats.nbinom.ppf(levels[binomial], self._shape[binomial], 1 / self._scale[binomial])
        return np.where(self._nothing, 0.0, amounts)

    def _tail(self, units: Floats, extra_shape: int) -> Floats:
        """P(demand ≥ units), with the distribution weighted by demand `extra_shape` times."""
        shape, binomial = self._shape + extra_shape, self._binomial
        tail = np.empty(len(units))
        edge = (units - 0.5 * self._counted).clip(0)
        tail[~binomial] = special.gammaincc(shape[~binomial], (edge / self._scale)[~binomial])
        count = units[binomial] - extra_shape
        beyond = special.betainc(np.maximum(count, 1), shape[binomial], 1 - 1 / self._scale[binomial])
        tail[binomial] = np.where(count > 0, beyond, 1.0)
        return tail
