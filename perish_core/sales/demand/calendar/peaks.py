"""Peaks and troughs that come round again, learnt from the earlier times of each day.

A past day's surprise z is the logarithm of its sales over those of the ordinary days around it. For each day and each
way in which it may recur, two accounts of the earlier surprises compete:

- They share an effect θ, with Laplace's prior, give or take noise and the odd time that it fails.
- They are unrelated noise, with a few freak days among them.

Bayes' rule on a grid of θ gives the chance P of the first account. The likeliest way wins, and the day's lift is
exp(P · E[θ]). One Valentine's Day is so half believed, and two are enough. A product's prior leans on what the rest
of the shop showed. A day's lift uses no sale of the two weeks before it, so it needs no date to be "as of".
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from pandas.api.typing import Rolling
from scipy import sparse

from perish_core.sales.demand.calendar.days import Calendar
from perish_core.sales.demand.calendar.recurrences import Cycle, Recurrences
from perish_core.sales.demand.running import Flags, Floats, lagged, ratio

_EFFECTS = np.sinh(np.linspace(-3.4, 3.4, 45)) / 5  # finest near no effect, and up to twenty times
_TYPICAL_EFFECT = 0.4
_PRIOR = np.exp(-np.abs(_EFFECTS) / _TYPICAL_EFFECT) * np.gradient(_EFFECTS)
_FREAK_DAYS = 0.06
_FAILURES = 0.05
_CHANGE_BETWEEN_TIMES = 0.15  # of the effect
_LEAST_NOISE = 0.04
_LEAST_BELIEF = 0.2
_FADE = 0.3
_FOLLOWS_THE_SHOP = 0.8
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
        rows = []
        for number, ways in enumerate(calendar.recurrences):
            surprise, noise = _surprises(units, pattern, observed, ways.cycle)
            belief, effect = shop._rows[number] if shop else np.zeros((2, len(ways.days)))
            others = rest[(ways.days - 14).clip(0, len(rest) - 1)]
            rows.append(_weigh(ways, surprise, noise, _FOLLOWS_THE_SHOP * others * belief, effect))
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

    def around(values: pd.Series) -> Rolling:
        return values.rolling(cycle.window, center=True, min_periods=half // 2)

    surprise, noise = _compare(units, around(levels).median().to_numpy() * pattern, seen, half)
    # The median finds the ordinary days, and their mean is the level: a slow seller's median is zero.
    mean = around(levels.where(np.abs(surprise) < 3 * noise)).mean().to_numpy()
    # A lumpy seller's lumps are its ordinary trade.
    with_lumps = around(levels.clip(upper=around(levels).quantile(_FEW_DAYS))).mean().to_numpy()
    return _compare(units, np.where(with_lumps > 2 * mean, with_lumps, mean) * pattern, seen, half)


def _compare(units: Floats, usual: Floats, seen: Flags, days_later: int) -> tuple[Floats, Floats]:
    # A little is added to both, so that a day without a sale has a logarithm.
    whole = np.cumsum(units % 1 == 0) > np.arange(len(units)) / 2
    little = 0.05 * usual + 0.5 * whole + 1e-12
    surprise = np.where(seen & (whole | (usual > 0)), np.log((units + little) / (usual + little)), np.nan)
    scatter = 1.25 * pd.Series(np.abs(surprise)).rolling(_NOISE_DAYS, min_periods=7).quantile(0.6).to_numpy()
    scatter = scatter[np.minimum(np.arange(len(units)) + days_later, len(units) - 1)]
    of_counting = whole * np.sqrt(usual + 0.25) / (usual + little)
    return surprise, np.maximum(np.maximum(scatter, of_counting), _LEAST_NOISE)


def _weigh(
    ways: Recurrences, surprise: Floats, noise: Floats, shop_chance: Floats, shop_effect: Floats
) -> tuple[Floats, Floats]:
    """For each day and way, the chance of a shared effect, and its mean if there is one."""
    known = np.append(~np.isnan(surprise + noise), False)
    earlier = np.where(ways.earlier < len(surprise), ways.earlier, -1)
    times, rows = np.nonzero(known[earlier])
    heard = np.flatnonzero(known[earlier].any(axis=0) | (shop_chance > 0))
    past = np.flatnonzero(known)
    variance = noise[past, None] ** 2 + (_CHANGE_BETWEEN_TIMES * _EFFECTS) ** 2
    fit = np.exp(-0.5 * (surprise[past, None] - _EFFECTS) ** 2 / variance) / np.sqrt(variance)
    prior = _PRIOR / _PRIOR.sum()
    unrelated = (1 - _FREAK_DAYS) * fit[:, len(_EFFECTS) // 2] + _FREAK_DAYS * fit @ prior
    evidence = np.log((1 - _FAILURES) * ratio(fit, unrelated[:, None], 1.0) + _FAILURES)
    links = sparse.csr_array(
        (np.ones(len(rows)), (np.searchsorted(heard, rows), np.searchsorted(past, earlier[times, rows]))),
        shape=(len(heard), len(past)),
    )
    likelihood, chance, led = np.exp(links @ evidence), ways.chance[heard], shop_chance[heard]
    shared = chance * (likelihood @ prior)
    own, own_effect = shared / (shared + 1 - chance), ratio(likelihood @ (prior * _EFFECTS), likelihood @ prior)
    # The shop saw the same days, so the product's sales say how far it follows, and not whether the day recurs.
    centre = shop_effect[heard, None]
    near = np.exp(-0.5 * (_EFFECTS - centre) ** 2 / (_LEAST_NOISE**2 + (centre / 2) ** 2)) * np.gradient(_EFFECTS)
    led, led_effect = (1 - own) * led, ratio((likelihood * near) @ _EFFECTS, (likelihood * near).sum(axis=1))
    belief, effect = np.zeros((2, len(ways.days)))
    belief[heard], effect[heard] = (
        _faded(own) + led,
        ratio(_faded(own) * own_effect + led * led_effect, _faded(own) + led),
    )
    return belief, effect


def _faded(belief: Floats) -> Floats:
    """A doubtful effect fades out altogether, so that chance leaves most days untouched."""
    return belief * ((belief - _LEAST_BELIEF) / _FADE).clip(0, 1)
