"""One period's demand, from its mean and spread, with the expectations that stock calls for in closed form."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, gammainc, gammainccinv, ndtr, ndtri

from perish_core.model import Array, Numbers

_TAIL = 1e-8  # the chance of demand beyond either end of its range
_TAIL_SPREADS = -ndtri(_TAIL)
_CERTAIN_BELOW = 1e-7  # spread over mean
# In these extremes the special functions lose digits, while all the shapes come to the same thing.
_BELL_BELOW, _BELL_COUNT = 3e-3, 1e6
_SMOOTH_COUNT = 1e9  # variance over mean


def _gamma(mean: Array, sd: Array, amount: Array, biased: bool) -> Array:
    shape = (mean / sd) ** 2
    return 1 - gammainc(
        shape + biased, amount * (shape / mean)
    )  # several times quicker than gammaincc for small shapes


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


def settled(distribution: str, mean: float, sd: float) -> tuple[str, float]:
    """The family and the spread that these inputs really describe."""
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
    """The mean and the spread are columns, with one row per scenario."""

    family: str
    mean: Array
    sd: Array

    @property
    def is_whole(self) -> bool:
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
        return np.where(amount < 0, 1, self._tail(np.maximum(amount, 0), biased=False))

    def unmet(self, amount: Numbers) -> Array:
        """E[(demand − amount)⁺]."""
        stocked = np.maximum(amount, 0)
        beyond = self.mean * self._tail(stocked, biased=True)
        return beyond - stocked * self._tail(stocked, biased=False) + (stocked - amount)

    def met(self, amount: Numbers) -> Array:
        """E[min(demand, amount)]."""
        return np.where(amount > 0, self.mean - self.unmet(amount), amount)

    def range(self) -> tuple[Array, Array]:
        """Where all but a negligible share of the chance lies."""
        if self.family == "certain":
            return self.mean, self.mean
        if self.family == "lognormal":
            spread = np.sqrt(np.log1p((self.sd / self.mean) ** 2))
            high = self.mean * np.exp(_TAIL_SPREADS * spread - spread**2 / 2)
        else:
            # A gamma's upper tail is longer than that of a count with the same mean and spread.
            high = gammainccinv((self.mean / self.sd) ** 2, _TAIL) * self.sd**2 / self.mean + self.is_whole
        return np.maximum(self.mean - _TAIL_SPREADS * self.sd, 0), high
