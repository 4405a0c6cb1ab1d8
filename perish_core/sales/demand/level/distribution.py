"""How far demand strays from a forecast, and the distribution that this gives."""

import numpy as np
from scipy import special, stats

from perish_core.sales.demand.running import Flags, Floats, Positions, discounted, lagged, ratio

# Taylor's law: variance grows as this power of the mean, between Poisson's 1 and the 2 of a constant percentage.
_POWER = 1.5
_HALF_LIVES = (14.0, 90.0)
_FIRST_VARIATION = 0.3
_PRIOR_PERIODS = 3.0
_LARGEST_SQUARED_ERROR = 16
_LEAST_MEAN_OF_A_STANDING_ORDER = 0.7
_LARGEST_COUNT = 1e4
_TRACE = 0.01  # of the mean: a weighed amount too small to sell
_TINY = 1e-9
_FAR_TAIL = 1e-9
_COMMON_IF_WEIGHED, _LEAST_COMMON = 0.5, 0.1  # the share of the variance that all hours of a day have in common


class Spread:
    """Variance = dispersion × mean^1.5, where the dispersion is a running ratio of squared errors to mean^1.5.

    It averages a short memory and a long one, and starts from Poisson's variance plus that of a 30% swing.
    """

    def __init__(
        self, forecasts: Floats, squared_errors: Floats, observed: Flags, level: Floats, counted: Flags
    ) -> None:
        seen = observed & (forecasts > 0)
        exposure = forecasts[seen] ** _POWER
        errors = squared_errors[seen]
        latest = np.cumsum(seen)
        prior_errors = counted * level + (_FIRST_VARIATION * level) ** 2
        prior_exposure = level**_POWER

        def dispersion(errors: Floats, half_life: float) -> Floats:
            sums = np.vstack([np.zeros(2), discounted(np.column_stack([errors, exposure]), half_life)])
            total, size = sums[latest].T
            prior = _PRIOR_PERIODS * 0.5 ** (latest / _HALF_LIVES[0])
            return ratio(total + prior * prior_errors, size + prior * prior_exposure)

        # One freak day should not widen the band for months.
        usual = lagged(dispersion(errors, _HALF_LIVES[-1]))[seen] * exposure
        errors = np.minimum(errors, _LARGEST_SQUARED_ERROR * np.maximum(usual, lagged(prior_errors)[seen]))
        self._dispersion = np.mean([dispersion(errors, half_life) for half_life in _HALF_LIVES], axis=0)

    def variance(self, origins: Positions, mean: Floats) -> Floats:
        return self._dispersion[origins] * mean**_POWER


class Distributions:
    """Several periods' demand side by side: negative binomial where it is `counted` in whole units, otherwise gamma.

    Counts that vary less than Poisson's, such as a standing order, are a rounded gamma, and so are very large ones.
    """

    def __init__(self, mean: Floats, variance: Floats, counted: Flags) -> None:
        self._nothing = mean <= _TINY
        self._mean = mean = np.maximum(mean, _TINY)
        self._variance = variance = np.maximum(variance, (1e-6 * mean) ** 2)
        self._counted = counted
        random_count = (variance > mean) | (mean < _LEAST_MEAN_OF_A_STANDING_ORDER)
        self._binomial = counted & random_count & (mean < _LARGEST_COUNT)
        self._scale = np.where(self._binomial, np.maximum(variance / mean, 1.001), variance / mean)
        self._shape = mean / np.where(self._binomial, self._scale - 1, self._scale)

    def chance_below(self, units: Floats) -> Floats:
        """P(demand < units)."""
        return 1 - self._tail(units, 0)

    def chance_up_to(self, units: Floats) -> Floats:
        """P(demand ≤ units)."""
        return 1 - self._tail(np.where(self._counted, units + 1, np.maximum(units, _TRACE * self._mean)), 0)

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

    def given_part(self, units: Floats, share: Floats) -> tuple[Floats, Floats]:
        """The mean and variance of a day's demand, given that this `share` of its trade came to `units`.

        A part c of the variance is common to the whole day, and the rest is the chance of single buyers. The pace so
        far then has the credibility z = share · c / (share · c + 1 − c) (Bühlmann 1967), which is exact for counts.
        """
        common = np.where(self._counted, (1 - self._mean / self._variance).clip(_LEAST_COMMON), _COMMON_IF_WEIGHED)
        weight, rest = common / (share * common + 1 - common), 1 - share
        pace = self._mean + weight * (units - share * self._mean)
        unexplained = rest * (1 - common + rest * common * (1 - share * weight))
        return units + rest * pace, unexplained * pace * self._variance / self._mean

    def quantile(self, levels: Floats) -> Floats:
        """The amount that covers demand with each of these probabilities.

        Whole units make the probability jump past the level, so a count's step is spread over the half unit on either
        side of it. Rounding then gives the least whole amount that reaches the level. Zero and a standing order stay
        whole.
        """
        amounts = special.gammaincinv(self._shape, levels) * self._scale
        is_whole = self._counted & ((self._variance < 0.25) | (amounts < 0.5))
        amounts = np.where(is_whole, amounts.round(), amounts * (amounts >= _TRACE * self._mean))
        if (binomial := self._binomial).any():
            counts = amounts.copy()
            counts[binomial] = stats.nbinom.ppf(levels[binomial], self._shape[binomial], 1 / self._scale[binomial])
            below, up_to = self.chance_below(counts), self.chance_up_to(counts)
            within = (ratio(levels - below, up_to - below, 0.5) - 0.5).clip(-0.499, 0.499)
            amounts = np.where(binomial, counts + within * (counts > 0), amounts)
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
