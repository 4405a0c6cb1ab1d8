"""Peaks and troughs that come round again, learnt from the earlier times of each day.

A past day's surprise z is the logarithm of its sales over those of the ordinary days around it. For each day and each
way in which it may recur, two accounts of the earlier surprises compete:

- They share an effect θ, with Laplace's prior, give or take noise and the odd time that it fails.
- They are unrelated noise, with a few freak days among them.

Bayes' rule on a grid of θ gives the chance P of the first account. Where several ways start from the same past day,
the one whose earlier times agree best keeps it. The likeliest way wins, and the day's lift is exp(P · E[θ]). A peak
seen once is so barely believed, unless it fell on a known feast, and twice is enough. A product also leans on what
the rest of the shop showed. A day's lift uses no sale of the two weeks before it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.typing import Rolling
from scipy import sparse

from perish_core.sales.demand.calendar.days import Calendar
from perish_core.sales.demand.calendar.recurrences import Cycle, Recurrences
from perish_core.sales.demand.running import Flags, Floats, Positions, lagged, ratio

_EFFECTS = np.sinh(np.linspace(-3.4, 3.4, 45)) / 5  # finest near no effect, and up to twenty times
_WIDTHS = np.gradient(_EFFECTS)
_TYPICAL_EFFECT = 0.5
_PRIOR = np.exp(-np.abs(_EFFECTS) / _TYPICAL_EFFECT) * _WIDTHS
_PRIOR /= _PRIOR.sum()
_FREAK_DAYS = 0.06
_FAILURES = 0.05
_CHANGE_BETWEEN_TIMES = 0.12  # of the effect
_LEAST_NOISE = 0.04
_LEAST_BELIEF = 0.2
_FADE = 0.3
_MOST_TIMES = max(cycle.times for cycle in Cycle)
_SURE, _NEAR_TIE = 100, 2  # odds
_FOLLOWS_THE_SHOP = 0.8
_EMPTY = 0.05  # of the usual
_NOISE_DAYS = 91
_FEW_DAYS = 0.93  # the quantile above which days are too few to be ordinary


@dataclass(frozen=True)
class Peaks:
    """For each period, past and future: the factor on its demand, and the chance that it has one of its own."""

    lift: Floats
    belief: Floats
    _rows: tuple[tuple[Floats, Floats], ...] = ()  # the same two for each day and way, by cycle

    @classmethod
    def none(cls, calendar: Calendar) -> "Peaks":
        return cls(np.ones(len(calendar.kind)), np.zeros(len(calendar.kind)))

    @classmethod
    def learn(
        cls, units: Floats, pattern: Floats, observed: Flags, calendar: Calendar, shop: "Peaks | None", rest: Floats
    ) -> "Peaks":
        """`pattern` is each past day's weekday factor, and `rest` the share of the shop's trade that others had."""
        if not calendar.recurrences:
            return cls.none(calendar)
        heard = [_hear(ways, *_surprises(units, pattern, observed, ways.cycle)) for ways in calendar.recurrences]
        # A past day is explained once, by the yearly way and the monthly way that fit it best.
        best = np.zeros((2, len(units) * _MOST_TIMES + 1))
        for each in heard:
            np.maximum.at(best[int(each.ways.cycle.is_yearly)], each.latest, each.claim * (each.latest >= 0))
        rows = []
        for number, each in enumerate(heard):
            belief, effect = shop._rows[number] if shop else np.zeros((2, len(each.odds)))
            led = _FOLLOWS_THE_SHOP * rest[(each.ways.days - 14).clip(0, len(rest) - 1)] * belief
            rows.append(each.believed(best[int(each.ways.cycle.is_yearly), each.latest], led, effect))
        days = np.hstack([ways.days for ways in calendar.recurrences])
        belief, effect = np.hstack(rows)
        shift = effect * belief
        likeliest = np.argsort(belief * (np.abs(effect) + _LEAST_NOISE) ** 0.1, kind="stable")
        lift, believed = np.ones(len(calendar.kind)), np.zeros(len(calendar.kind))
        lift[days[likeliest]], believed[days[likeliest]] = np.exp(shift[likeliest]), belief[likeliest]
        return cls(lift, believed, tuple(rows) if shop is None else ())


def _surprises(units: Floats, pattern: Floats, observed: Flags, cycle: Cycle) -> tuple[Floats, Floats]:
    """Each past day's surprise, NaN where there is none, and the standard deviation that chance gives it."""
    # A product's first week has no weekdays to be set against.
    seen = observed & (pattern > 0) & (lagged(np.cumsum(observed), 7) > 0)
    levels = pd.Series(np.where(seen, ratio(units, pattern), np.nan))
    if cycle is Cycle.FORTNIGHT:
        # Against the week before. Half goes to each of the two weeks, and the weekday's factor takes their mean.
        usual = lagged(np.where(seen, units, np.nan), 7, np.nan)
        surprise, noise = _compare(units, usual, seen, 0)
        return surprise / 2, noise / 2
    half = cycle.window // 2

    def around(values: pd.Series) -> "Rolling[pd.Series]":
        return values.rolling(cycle.window, center=True, min_periods=half // 2)

    surprise, noise = _compare(units, around(levels).median().to_numpy() * pattern, seen, half)
    # The median finds the ordinary days, and their mean is the level: a slow seller's median is zero.
    mean = around(levels.where(np.abs(surprise) < 2.5 * noise)).mean().to_numpy()
    # A lumpy seller's lumps are its ordinary trade.
    with_lumps = around(levels.clip(upper=around(levels).quantile(_FEW_DAYS))).mean().to_numpy()
    return _compare(units, np.where(with_lumps > 2 * mean, with_lumps, mean) * pattern, seen, half)


def _compare(units: Floats, usual: Floats, seen: Flags, days_later: int) -> tuple[Floats, Floats]:
    # A little is added to both, so that a day without a sale has a logarithm.
    whole = np.cumsum(units % 1 == 0) > np.arange(len(units)) / 2
    little = 0.5 * whole + 1e-12
    surprise = np.where(
        seen & (whole | (usual > 0)), np.log((np.maximum(units, _EMPTY * usual) + little) / (usual + little)), np.nan
    )
    scatter = (
        pd.Series(np.abs(surprise)).rolling(max(_NOISE_DAYS, 6 * days_later), min_periods=7).median().to_numpy() / 0.67
    )
    scatter = scatter[np.minimum(np.arange(len(units)) + days_later, len(units) - 1)]
    of_counting = whole * np.sqrt(usual + 0.25) / (usual + little)
    return surprise, np.maximum(np.maximum(scatter, of_counting), _LEAST_NOISE)


@dataclass(frozen=True)
class _Heard:
    """For each day and way: the likelihood of each effect against none, and which rivals it has."""

    ways: Recurrences
    likelihood: Floats
    latest: Positions  # the last day that spoke and how many times ago it was, as one number; negative for none
    odds: Floats
    claim: Floats  # to that day: high if the odds are good and the earlier times agree closely

    def believed(self, best_claim: Floats, shop_belief: Floats, shop_effect: Floats) -> tuple[Floats, Floats]:
        """The chance of a shared effect, and its mean if there is one."""
        own = self.odds / (1 + self.odds) * ratio(_NEAR_TIE * self.claim, best_claim).clip(max=1)
        # A doubtful effect fades out altogether, so that chance leaves most days untouched.
        own *= ((own - _LEAST_BELIEF) / _FADE).clip(0, 1)
        shift = own * ratio(self.likelihood @ (_PRIOR * _EFFECTS), self.likelihood @ _PRIOR)
        # The shop saw the same days, so the product's sales say how far it follows, and not whether the day recurs.
        led, rows = (1 - own) * shop_belief, shop_belief > 0
        centre = shop_effect[rows, None]
        near = np.exp(-0.5 * (_EFFECTS - centre) ** 2 / (_LEAST_NOISE**2 + (centre / 2) ** 2)) * _WIDTHS
        near *= self.likelihood[rows]
        shift[rows] += led[rows] * ratio(near @ _EFFECTS, near.sum(axis=1))
        return own + led, ratio(shift, own + led)


def _hear(ways: Recurrences, surprise: Floats, noise: Floats) -> _Heard:
    known = np.append(~np.isnan(surprise + noise), False)
    earlier = np.where(ways.earlier < len(surprise), ways.earlier, -1)
    earlier = np.where(known[earlier], earlier, -1)
    (times, rows), past = np.nonzero(earlier >= 0), np.flatnonzero(known)
    variance = noise[past, None] ** 2 + (_CHANGE_BETWEEN_TIMES * surprise[past, None]) ** 2
    fit = np.exp(-0.5 * (surprise[past, None] - _EFFECTS) ** 2 / variance)
    none = np.exp(-0.5 * (surprise[past] / noise[past]) ** 2) * variance[:, 0] ** 0.5 / noise[past]
    unrelated = (1 - _FREAK_DAYS) * none + _FREAK_DAYS * fit @ _PRIOR
    evidence = np.log((1 - _FAILURES) * ratio(fit, unrelated[:, None], 1.0) + _FAILURES)
    links = sparse.csr_array(
        (np.ones(len(rows)), (rows, np.searchsorted(past, earlier[times, rows]))), shape=(len(ways.days), len(past))
    )
    likelihood = np.exp((links @ evidence).clip(max=200))
    odds = ways.chance / (1 - ways.chance) * (likelihood @ _PRIOR)
    latest = (earlier.max(axis=0) * _MOST_TIMES + earlier.argmax(axis=0)).clip(-1)
    # Half of one is what chance takes from each time's logarithm.
    agreement = np.exp(np.asarray(links @ (np.log(fit + _FAILURES**2) + 0.5)).max(axis=1))
    return _Heard(ways, likelihood, latest, odds, odds.clip(max=_SURE) * agreement)
