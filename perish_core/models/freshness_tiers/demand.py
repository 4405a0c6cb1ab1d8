"""The distribution of one period's demand X, from its mean μ and standard deviation.

Every expectation follows from two tails that have closed forms: P(X > a), and the size-biased tail P*(a) = E[X; X >
a]/μ. The expected lost sales at a stock of a are E[(X − a)⁺] = μ·P*(a) − a·P(X > a).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, gammainc, gammainccinv, ndtr, ndtri

from perish_core.model import Array, Numbers

_TAIL = 1e-8  # the chance of demand beyond either end of its range
_TAIL_SPREADS = -ndtri(_TAIL)
_CERTAIN_BELOW = 1e-7  # spread over mean
# Beyond these limits the special functions lose precision, and the families have nearly the same shape.
_BELL_BELOW, _BELL_COUNT = 3e-3, 1e6
_SMOOTH_COUNT = 1e9  # variance over mean


def _gamma(mean: Array, sd: Array, amount: Array, biased: bool) -> Array:
    shape = (mean / sd) ** 2
    # For small shapes this is several times quicker than gammaincc.
    return 1 - gammainc(shape + biased, amount * (shape / mean))


def _lognormal(mean: Array, sd: Array, amount: Array, biased: bool) -> Array:
    spread = np.sqrt(np.log1p((sd / mean) ** 2))
    return ndtr(np.log(mean / amount) / spread + (biased - 0.5) * spread)


def _poisson(mean: Array, sd: Array, amount: Array, biased: bool) -> Array:
    return gammainc(np.floor(amount) + 1 - biased, mean)


def _negative_binomial(mean: Array, sd: Array, amount: Array, biased: bool) -> Array:
    extra = sd**2 - mean
    count = np.floor(amount) + 1 - biased
    return np.where(count > 0, betainc(np.maximum(count, 1), mean**2 / extra + biased, extra / sd**2), 1)


def _certain(mean: Array, sd: Array, amount: Array, biased: bool) -> Array:
    return (mean > amount).astype(float)


# The chance that demand exceeds an amount; if `biased`, the share of all units that are demanded on such days.
_TAILS: dict[str, Callable[[Array, Array, Array, bool], Array]] = {
    "gamma": _gamma,
    "lognormal": _lognormal,
    "poisson": _poisson,
    "negative_binomial": _negative_binomial,
    "certain": _certain,
}


def effective_family(distribution: str, mean: float, sd: float) -> tuple[str, float]:
    """Return the family and the standard deviation to compute with.

    They differ from those given in limiting cases: no spread is "certain", a negative binomial without extra spread is
    Poisson, and extremes that would lose precision use another family of nearly the same shape.
    """
    is_count = distribution in ("poisson", "negative_binomial")
    if distribution == "poisson" or (is_count and sd**2 <= mean * (1 + 1e-9)):
        distribution, sd = "poisson", mean**0.5
    if mean <= 1e-100 * max(sd, 1) or sd <= _CERTAIN_BELOW * mean:
        return "certain", 0.0
    if is_count and sd**2 > _SMOOTH_COUNT * mean:
        return "gamma", sd
    is_bell = sd < _BELL_BELOW * mean and (not is_count or mean > _BELL_COUNT)
    return "lognormal" if is_bell else distribution, sd


class DemandLaw(NamedTuple):
    """A distribution of demand. The mean and the standard deviation are columns, with one row per scenario."""

    family: str
    mean: Array
    sd: Array

    @property
    def is_whole(self) -> bool:
        """Whether demand is a whole number."""
        return self.family in ("poisson", "negative_binomial")

    def _tail(self, amount: Array, biased: bool) -> Array:
        tail = _TAILS[self.family]
        if self.is_whole:
            # Many amounts share few whole parts, and often all rows one demand: looking them up is far cheaper.
            rows = len(self.mean) if (self.mean != self.mean[0]).any() or (self.sd != self.sd[0]).any() else 1
            if (most := amount.max()) < amount.size / rows:
                table = tail(self.mean[:rows], self.sd[:rows], np.arange(int(most) + 1.0), biased)
                return table[np.arange(len(self.mean))[:, None] % rows, amount.astype(np.intp)]
        return tail(self.mean, self.sd, amount, biased)

    def chance_above(self, amount: Numbers) -> Array:
        """P(demand > amount)."""
        return np.where(amount < 0, 1, self._tail(np.maximum(amount, 0), biased=False))

    def unmet(self, amount: Numbers) -> Array:
        """E[(demand − amount)⁺]: the expected lost sales."""
        stocked = np.maximum(amount, 0)
        beyond = self.mean * self._tail(stocked, biased=True)
        return beyond - stocked * self._tail(stocked, biased=False) + (stocked - amount)

    def met(self, amount: Numbers) -> Array:
        """E[min(demand, amount)]: the expected sales."""
        return np.where(amount > 0, self.mean - self.unmet(amount), amount)

    def range(self) -> tuple[Array, Array]:
        """Return the least and the most demand, leaving out a probability of about 10⁻⁸ at each end."""
        if self.family == "certain":
            return self.mean, self.mean
        if self.family == "lognormal":
            spread = np.sqrt(np.log1p((self.sd / self.mean) ** 2))
            high = self.mean * np.exp(_TAIL_SPREADS * spread - spread**2 / 2)
        else:
            # A gamma's upper tail is longer than that of a count with the same mean and spread.
            high = gammainccinv((self.mean / self.sd) ** 2, _TAIL) * self.sd**2 / self.mean + self.is_whole
        return np.maximum(self.mean - _TAIL_SPREADS * self.sd, 0), high
