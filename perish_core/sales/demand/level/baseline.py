"""Expected demand as level × weekday factor × holiday factor × peak, as known at the end of every period.

Each part is a ratio of discounted sums, units sold over units expected without that part, which is exponential
smoothing that can skip a day. Each is shrunk towards a broader one: a quick level towards
a slow one, and a product's weekdays and holidays towards the shop's.
"""

import numpy as np

from perish_core.sales.demand.calendar.days import KINDS, ORDINARY, Calendar
from perish_core.sales.demand.calendar.peaks import Peaks
from perish_core.sales.demand.running import Flags, Floats, Positions, discounted, lagged, ratio, trailing

# In days. A file of longer periods has the same in periods, divided by the square root of their length.
LEVEL_HALF_LIVES = np.array([1.0, 4.0, 14.0, 56.0])
_WEIGHT_FADES_OVER = 4 * LEVEL_HALF_LIVES
_WEEKDAY_HALF_LIFE = 140
_RECENT_WEEKDAY_HALF_LIFE = 21
_HOLIDAY_HALF_LIFE = 730
_LEAST_WEEKDAY_SPREAD = 0.08
# How much an ordinary day, a holiday, an eve and a day after say about the level and the weekdays.
_WEIGHT_OF_KIND = np.array([1.0, 0.0, 0.2, 0.5])
# The strength of each prior belief, as the evidence that it is worth.
_PRIOR_DAYS = 3.0
_PRIOR_HOLIDAYS = 4.0
_PRIOR_UNITS = 5.0
_LEAST_BELIEF = 0.1
_NO_IDEA = 1e6
_LARGEST_HOLIDAY_FACTOR = 5


class Baseline:
    """Row t of each table is what was known at the end of period t. Periods not `observed` are skipped."""

    def __init__(
        self,
        units: Floats,
        observed: Flags,
        calendar: Calendar,
        period_days: float,
        shop: "Baseline | None" = None,
        peaks: Peaks | None = None,
    ) -> None:
        self.calendar, self.shop, self.peaks = calendar, shop, peaks or Peaks.none(calendar)
        self._pace = period_days**0.5
        periods = np.arange(len(units))
        lift = self.peaks.lift[periods]
        # Dividing out a trough magnifies its noise.
        weight = observed * _WEIGHT_OF_KIND[calendar.kind[periods]] * lift.clip(max=1)
        # Until there is an ordinary day to go by, a holiday has to do.
        weight = np.where(np.cumsum(weight) > 0, weight, 0.01 * observed)
        on_weekday = (calendar.weekday[periods, None] == np.arange(7)) * weight[:, None]
        self.weekdays = self.recent_weekdays = np.ones((len(units), 7))
        if period_days == 1:
            prior = shop.weekdays if shop else 1.0
            self.weekdays, self.recent_weekdays = _weekday_factors(units / lift, on_weekday, prior)
        self.levels = self._levels(units / lift, on_weekday)
        self.usual_level = self.levels[:, -2]
        self.holidays = np.ones((len(units), len(KINDS)))
        if calendar.kind.any():
            self._learn_holidays(units, observed)

    @classmethod
    def with_peaks(
        cls, units: Floats, observed: Flags, calendar: Calendar, period_days: float, shop: "Baseline | None" = None
    ) -> "Baseline":
        """Fit the week, learn the days that stand out from it, and fit again without them."""
        plain = cls(units, observed, calendar, period_days, shop)
        periods = np.arange(len(units))
        # The week as it was known a few days on, so that a file's first days have one.
        pattern = plain.weekday_factor(np.minimum(periods + 7, len(units) - 1), periods)
        rest = 1 - ratio(plain.levels[:, -1], shop.levels[:, -1], 1.0).clip(max=1) if shop else 0 * units
        peaks = Peaks.learn(units, pattern, observed, calendar, shop.peaks if shop else None, rest)
        if (peaks.lift[periods] != 1).any():
            return cls(units, observed, calendar, period_days, shop, peaks)
        plain.peaks = peaks
        return plain

    def level(self, origins: Positions, ahead: Positions | int) -> Floats:
        """The blend of the levels for so many periods ahead. The quick ones count for less further on."""
        weights = 1 / (1 + (np.reshape(ahead, (-1, 1)) - 1) * self._pace / _WEIGHT_FADES_OVER)
        return (self.levels[origins] * weights).sum(axis=1) / weights.sum(axis=1)

    def expected(self, origins: Positions, targets: Positions) -> Floats:
        """Demand in each target period, as seen from its origin."""
        return self.level(origins, targets - origins) * self.shape(origins, targets)

    def shape(self, origins: Positions, targets: Positions) -> Floats:
        """Each target's factor on the level. A day with no known trade of its own is like others of its kind."""
        of_its_kind = self.holidays[origins, self.calendar.kind[targets]] ** (1 - self.peaks.belief[targets])
        return self.weekday_factor(origins, targets) * self.peaks.lift[targets] * of_its_kind

    def weekday_factor(self, origins: Positions, targets: Positions) -> Floats:
        return self.weekdays[origins, self.calendar.weekday[targets]]

    def _prior_units(self, origins: Positions) -> Floats:
        """A few units more of prior belief, which matter only to a slow seller."""
        return np.minimum(_PRIOR_UNITS, _PRIOR_UNITS * self.levels[origins, -1])

    def _levels(self, units: Floats, on_weekday: Floats) -> Floats:
        """Past days are weighed with today's weekday factors, so a level gains from all that was learnt since."""
        weight = on_weekday.sum(axis=1)
        seen = weight > 0
        levels = np.zeros((seen.sum() + 1, len(LEVEL_HALF_LIVES)))
        sold, days, factors = (units * weight)[seen], on_weekday[seen], self.weekdays[seen]
        for column in reversed(range(len(LEVEL_HALF_LIVES))):
            half_life = LEVEL_HALF_LIVES[column] / self._pace
            total, exposure = discounted(sold, half_life), (discounted(days, half_life) * factors).sum(axis=1)
            if column + 1 < len(LEVEL_HALF_LIVES):
                # A slow seller's last few days are mostly chance, so the slower level counts as up to five more.
                slower = levels[1:, column + 1]
                prior = _LEAST_BELIEF + 1 / (0.2 + levels[1:, -1])
                total, exposure = total + prior * slower, exposure + prior
            levels[1:, column] = ratio(total, exposure)
        return levels[np.cumsum(seen)]

    def _learn_holidays(self, units: Floats, observed: Flags) -> None:
        periods = np.arange(len(units))
        kind = self.calendar.kind[periods]
        expected = lagged(self.level(periods, 1) * self.weekday_factor(periods, periods + 1)) * observed
        sold = np.minimum(units, _LARGEST_HOLIDAY_FACTOR * expected)
        of_kind = kind[:, None] == np.array(KINDS)
        prior = (_PRIOR_HOLIDAYS * self.levels[:, -1] + self._prior_units(periods))[:, None]
        usual = self.shop.holidays if self.shop else self.holidays
        self.holidays = ratio(
            discounted(of_kind * sold[:, None], _HOLIDAY_HALF_LIFE) + prior * usual,
            discounted(of_kind * expected[:, None], _HOLIDAY_HALF_LIFE) + prior,
            usual,
        )
        self.holidays[:, ORDINARY] = 1


def _weekday_factors(units: Floats, on_weekday: Floats, prior: Floats | float) -> tuple[Floats, Floats]:
    """Each weekday's sales over the mean of the weeks that end on it: over the long run, and of late.

    Shrinkage is empirical Bayes. A weekday's own ratio has the weight τ² / (τ² + σ² / n), with σ² the scatter of single
    days and τ² that of the seven ratios about the prior, less what chance explains.
    """
    weight = on_weekday.sum(axis=1)
    week = ratio(trailing(units * weight, 7), trailing(weight, 7))
    # The first six days are set against the first whole week, and go unused until it is over.
    started = np.flatnonzero(weight)
    known_from = started[0] + 6 if len(started) else len(units)
    if known_from < len(units):
        week[:known_from] = week[known_from]
    sold, usual = on_weekday * units[:, None], on_weekday * week[:, None]
    days = discounted(on_weekday, _WEEKDAY_HALF_LIFE)
    traded = np.minimum(days, 1)

    def weekly_mean(values: Floats) -> Floats:
        return ratio((values * traded).sum(axis=1), traded.sum(axis=1), 1.0)[:, None]

    prior = ratio(prior, weekly_mean(prior * np.ones_like(days)), 1.0)
    exposure = discounted(usual, _WEEKDAY_HALF_LIFE)
    own = ratio(discounted(sold, _WEEKDAY_HALF_LIFE), exposure, prior)
    own = np.where(exposure > 0, ratio(own, weekly_mean(own), prior), prior)
    seen_before = ((lagged(days) * on_weekday).sum(axis=1) > 0.5) & (weight == 1)
    scatter = _scatter(units, week * (lagged(own) * on_weekday).sum(axis=1), week, seen_before)[:, None]
    chance = ratio(scatter, days, _NO_IDEA)
    spread = np.maximum(weekly_mean((own - prior) ** 2 - chance * (days > 0)), _LEAST_WEEKDAY_SPREAD**2)
    # A weekday that sells little also scatters little.
    trust = spread / (spread + chance * np.clip(own, 0.1, 1))
    trust[:known_from] = 0
    factors = prior + trust * (own - prior)

    exposure = discounted(usual, _RECENT_WEEKDAY_HALF_LIFE)
    belief = exposure.mean(axis=1, keepdims=True) * (_LEAST_BELIEF + scatter)
    recent = ratio(discounted(sold, _RECENT_WEEKDAY_HALF_LIFE) + belief * factors, exposure + belief, factors)
    recent = ratio(recent, weekly_mean(recent), 1.0) * weekly_mean(factors)
    recent[:known_from] = factors[:known_from]
    return factors, recent


def _scatter(units: Floats, expected: Floats, week: Floats, usable: Flags) -> Floats:
    """The running variance of a day's sales over the squared level. It starts from Poisson's plus a 25% swing."""
    errors = discounted(usable * (units - expected) ** 2, _WEEKDAY_HALF_LIFE)
    squares = discounted(usable * week**2, _WEEKDAY_HALF_LIFE)
    return ratio(errors + _PRIOR_DAYS * (week + (0.25 * week) ** 2), squares + _PRIOR_DAYS * week**2, _NO_IDEA)
