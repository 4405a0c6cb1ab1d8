"""Learning from the forecasts that would have been made, from every past period, for one distance ahead."""

import numpy as np
from scipy import special

from perish_core.sales.demand.calendar.days import ORDINARY
from perish_core.sales.demand.level.distribution import Distributions, Spread
from perish_core.sales.demand.level.unmet import PastDemand
from perish_core.sales.demand.running import Floats, Positions, discounted, lagged, ratio, trailing
from perish_core.sales.demand.timeline import Timeline

# What each signal is worth before the product's own errors have spoken, and how sure that is.
_PRIOR_WEIGHTS, _PRIOR_DEVIATIONS = np.array(
    [
        (0.0, 0.25),  # each of the four levels, against their blend
        (0.0, 0.25),
        (0.0, 0.25),
        (0.0, 0.25),
        (0.3, 0.2),  # this weekday of late, against the long run
        (0.2, 0.3),  # how the same weeks went a year ago
    ]
).T
_WEIGHT_HALF_LIFE = 365
_HUBER_DEVIATIONS = 1.5
# An ordinary day, a holiday, an eve and a day after.
_HOLIDAY_VARIANCE = np.array([1.0, 3.0, 2.0, 1.3])
_CALIBRATION_PERIODS = 365
_PRIOR_CALIBRATION_PERIODS = 60
_GOLDEN_RATIO = (5**0.5 - 1) / 2


class Signals:
    """Other views of a coming period, each as a relative difference from the baseline."""

    def __init__(self, timeline: Timeline, past: PastDemand) -> None:
        self._baseline = baseline = past.baseline
        periods = np.arange(len(timeline.units))
        observed = timeline.on_sale
        self._year = round(364 / timeline.shop.period_days)
        self._half_window = 3 if timeline.shop.period_days == 1 else 0
        ordinary = observed & (baseline.calendar.kind[periods] == ORDINARY)
        factors = baseline.weekdays[periods, baseline.calendar.weekday[periods]] * baseline.peaks.lift[periods]
        window = 2 * self._half_window + 1
        self._week = ratio(trailing(past.typical * ordinary, window), trailing(factors * ordinary, window))
        self._settled = observed & (np.cumsum(observed) * timeline.shop.period_days > 14)

    def at(self, origins: Positions, targets: Positions) -> Floats:
        """A row for each pair, in the order of the prior weights."""
        baseline, ahead = self._baseline, targets - origins
        weekday = baseline.calendar.weekday[targets]
        levels = ratio(baseline.levels[origins], baseline.level(origins, ahead)[:, None], 1.0)
        recent = ratio(baseline.recent_weekdays[origins, weekday], baseline.weekdays[origins, weekday], 1.0)
        then, week_end = (origins - self._year).clip(0), (targets - self._year + self._half_window).clip(0)
        known = (origins >= self._year) & (week_end <= origins) & self._settled[then]
        week = self._week[np.minimum(week_end, origins)] * known
        # As a symmetric difference, so that a jump from next to nothing stays bounded.
        before = baseline.level(then, ahead)
        year = (week > 0) * ratio(2 * (week - before), week + before)
        return np.column_stack([levels - 1, recent - 1, year]).clip(-1, 2)


class Horizon:
    """The mean, variance and calibration of forecasts made `ahead` periods before their day.

    The mean is baseline × (1 + weights · signals). The weights are a running Bayesian regression of the baseline's
    relative errors on the signals, with Huber's weights against outliers: stacking with a ridge.
    """

    def __init__(self, timeline: Timeline, past: PastDemand, signals: Signals, ahead: int) -> None:
        self._timeline, self._past, self._signals = timeline, past, signals
        periods = np.arange(len(timeline.units))
        self._made_at = (periods - ahead).clip(0)
        level = past.baseline.usual_level
        plain = lagged(past.baseline.expected(periods, periods + ahead), ahead)
        views = lagged(signals.at(periods, periods + ahead), ahead)
        self._scored = timeline.on_sale & (plain > 0)
        errors = past.typical - plain
        spread = Spread(plain, errors**2 + past.variance, self._scored, level, timeline.counted)
        variance = self._variance(spread, self._made_at, periods, plain)
        huber = ratio(_HUBER_DEVIATIONS * variance**0.5, np.abs(errors), 1.0).clip(max=1)
        # Forecasts from neighbouring origins share most of their error, so they count for less.
        precision = self._scored * huber * ratio(plain**2, variance).clip(max=1e4) / ahead**0.5
        weighted = views * precision[:, None]
        information = discounted(weighted[:, :, None] * views[:, None, :], _WEIGHT_HALF_LIFE)
        evidence = discounted(weighted * ratio(errors, plain)[:, None], _WEIGHT_HALF_LIFE)
        self._weights = np.linalg.solve(
            information + np.diag(_PRIOR_DEVIATIONS**-2),
            (evidence + _PRIOR_WEIGHTS / _PRIOR_DEVIATIONS**2)[:, :, None],
        )[:, :, 0]
        self._forecasts = self._corrected(plain, views, self._made_at)
        squares = ((past.mean - self._forecasts) ** 2 + past.variance) / self._holiday_variance(periods)
        self.spread = Spread(self._forecasts, squares, self._scored, level, timeline.counted)
        self._scores = self._normal_scores()

    def moments(self, origins: Positions, targets: Positions) -> tuple[Floats, Floats]:
        """The mean and variance of each target period."""
        plain = self._past.baseline.expected(origins, targets)
        mean = self._corrected(plain, self._signals.at(origins, targets), origins)
        return mean, self._variance(self.spread, origins, targets, mean)

    def past_scores(self, origin: int) -> Floats:
        """Where the last year's outcomes fell in their own forecasts, as sorted normal scores."""
        recent = self._scores[max(origin + 1 - _CALIBRATION_PERIODS, 0) : origin + 1]
        return np.sort(recent[~np.isnan(recent)])

    def _normal_scores(self) -> Floats:
        timeline, periods = self._timeline, np.arange(len(self._forecasts))
        variance = self._variance(self.spread, self._made_at, periods, self._forecasts)
        forecasts = Distributions(self._forecasts, variance, timeline.counted)
        past, is_timed = self._past, ~np.isnan(timeline.share_in_stock)
        # A sell-out at a known time leaves a narrower range: the even one with its estimate's mean and variance.
        reach = (3 * past.variance) ** 0.5
        ends = np.where(is_timed, [np.maximum(past.mean - reach, past.sales), past.mean + reach], past.sales)
        least, most = np.where(timeline.counted, ends.round(), ends)
        low = forecasts.chance_below(least)
        high = np.where(timeline.sold_out & ~is_timed, 1.0, forecasts.chance_up_to(most))
        # A count or a sell-out gives only a range of ranks. An evenly spread sequence picks one, with no random seed.
        ranks = low + (high - low) * ((periods + 1) * _GOLDEN_RATIO % 1)
        return np.where(self._scored, special.ndtri(ranks.clip(1e-6, 1 - 1e-6)), np.nan)

    def _corrected(self, plain: Floats, views: Floats, origins: Positions) -> Floats:
        return plain * (1 + (views * self._weights[origins]).sum(axis=1)).clip(0.25, 3)

    def _holiday_variance(self, targets: Positions) -> Floats:
        return _HOLIDAY_VARIANCE[self._past.baseline.calendar.kind[targets]]

    def _variance(self, spread: Spread, origins: Positions, targets: Positions, mean: Floats) -> Floats:
        return spread.variance(origins, mean) * self._holiday_variance(targets)


def calibrated(level: float, scores: Floats) -> float:
    """The level to ask of the assumed family so that it would have covered `level` of the past outcomes.

    It is that quantile of their normal scores, shrunk towards `level` while there are few. Beyond the most extreme
    score the family's own tail takes over. It never falls as `level` rises.
    """
    count, nominal = len(scores), float(special.ndtri(level))
    if not count:
        return level
    ranks = special.ndtri((np.arange(count) + 0.5) / count)
    seen = np.interp(nominal, ranks, scores) + nominal - np.clip(nominal, ranks[0], ranks[-1])
    trust = count / (count + _PRIOR_CALIBRATION_PERIODS)
    return float(np.clip(special.ndtr(trust * seen + (1 - trust) * nominal), 1e-12, 1 - 1e-12))
