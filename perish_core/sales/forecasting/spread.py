"""How far demand strays from a forecast, from the errors of the earlier ones."""

import numpy as np

from perish_core.sales.forecasting.running import Flags, Floats, Positions, discounted, lagged, ratio

# Taylor's law: variance grows as this power of the mean, between Poisson's 1 and the 2 of a constant percentage.
_POWER = 1.5
_HALF_LIVES = (14.0, 90.0)
_FIRST_VARIATION = 0.3
_PRIOR_PERIODS = 3.0
_LARGEST_SQUARED_ERROR = 16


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
            prior = _PRIOR_PERIODS * 0.5 ** (latest / 14)
            return ratio(total + prior * prior_errors, size + prior * prior_exposure)

        # One freak day should not widen the band for months.
        usual = lagged(dispersion(errors, _HALF_LIVES[-1]))[seen] * exposure
        errors = np.minimum(errors, _LARGEST_SQUARED_ERROR * np.maximum(usual, lagged(prior_errors)[seen]))
        self._dispersion = np.mean([dispersion(errors, half_life) for half_life in _HALF_LIVES], axis=0)

    def variance(self, origins: Positions, mean: Floats) -> Floats:
        return self._dispersion[origins] * mean**_POWER
