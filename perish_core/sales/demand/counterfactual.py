"""What a product would have sold in a past stretch without its offer or its new price.

It is the level of the ordinary periods nearby, times each period's weekday, holiday and other drivers. It owes nothing
to the product's own price sensitivity, so one offer can do better or worse than the rest.

The products that were not on offer show whether those were good or bad days. The estimate follows them as far as the
product does on ordinary days, by least squares: a control variate.

The 80% range comes from pretending: the same estimate is made for every ordinary stretch of that length, and set
against what really sold. A product with strong seasons so gets a wide range.
"""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from perish_core.sales.demand.learning import Learnt
from perish_core.sales.demand.prices.drivers import EIGHTY_PER_CENT
from perish_core.sales.demand.product import ProductDemand
from perish_core.sales.demand.running import Flags, Floats, Positions, ratio

WITHOUT = ["units", "units_without", "units_without_low", "units_without_high"]
_FREAK_LUCK = 0.5
_SWING = 0.15  # of a stretch's sales, before any has been pretended


class Controls:
    """Every product's sales with what prices and occasions added taken out, by product and period."""

    def __init__(self, learnt: Learnt) -> None:
        self._ordinary = np.array([learnt.ordinary_units(name) for name in learnt.records])
        paths = [record.path for record in learnt.records.values() if record.path]
        self._promoted = np.array([(path.cut > 0) | (path.advertised > 0) for path in paths])

    def during(self, periods: Positions) -> Floats:
        """In every period, the total of the products that were neither on offer nor advertised in these."""
        return np.asarray(~self._promoted[:, periods].any(axis=1) @ self._ordinary)


class Trade:
    """A product's periods on sale, one after another, with the drivers in `left_out` taken as absent."""

    def __init__(self, demand: ProductDemand, left_out: list[int]) -> None:
        assert demand.circumstances is not None
        study, drivers = demand.study, demand.circumstances.drivers
        self.days = study.timeline.shop
        self.periods = periods = np.flatnonzero(study.timeline.on_sale)
        self.path, self.drivers = demand.circumstances.path, drivers[periods]
        self.units, self.demand = study.timeline.units[periods], (study.past.mean * study.lift)[periods]
        # The week as it was known a few months on, and so with both sides of the period in it.
        later = np.minimum(periods + round(91 / self.days.period_days), len(self.days.units) - 1)
        own = np.exp(self.drivers[:, left_out] @ demand.effects.mean[left_out])
        self.shape = study.past.baseline.shape(later, periods) * study.lift[periods] / own
        self.shop_shape = demand.circumstances.shop.baseline.shape(later, periods)

    def span(self, start: int, end: int) -> dict[str, pd.Timestamp]:
        """The first day of the first period, and the last day of the last."""
        following = self.days.dates[self.periods[end - 1] + 1]
        return {"start": self.days.dates[self.periods[start]], "end": following - pd.Timedelta(days=1)}

    def without(
        self, start: int, end: int, ordinary: Flags, before: int, after: int, control: Floats | None = None
    ) -> dict[str, float]:
        """From so many ordinary periods before and after the stretch, and any other products' sales in each period."""
        place, count, length = np.cumsum(np.append(0, ordinary)), int(ordinary.sum()), end - start
        first = np.arange(min(before // 2, place[start]), max(count - length + 1, 0))
        # The stretch itself comes first, and then each one that is pretended.
        opens, closes = np.append(place[start], first), np.append(place[end], first + length)
        early, late = (opens - before).clip(0), (closes + after).clip(max=count)

        def sold_and_expected(units: Floats, shape: Floats) -> tuple[Floats, Floats]:
            inside, nearby = [], []
            for values in (units, shape):
                total = np.append(0, np.cumsum(values[ordinary]))
                inside.append(np.append(values[start:end].sum(), total[first + length] - total[first]))
                nearby.append(total[opens] - total[early] + total[late] - total[closes])
            return inside[0], inside[1] * ratio(nearby[0], nearby[1], np.nan)

        sold, expected = sold_and_expected(self.demand, self.shape)
        if control is not None:
            theirs, their_usual = sold_and_expected(control, self.shop_shape)
            luck = ratio(theirs, np.nan_to_num(their_usual), 1.0) - 1
            expected = expected * (1 + _share_followed(sold[1:], expected[1:], luck[1:], length) * luck)
        estimate, sold, guesses = float(expected[0]), sold[1:], expected[1:]
        # Taylor's law: an error grows as the three-quarter power of the sales.
        errors = np.abs(sold - guesses)[guesses > 0] / guesses[guesses > 0] ** 0.75
        # Stretches overlap, so they are worth fewer trials than they number. One more is assumed.
        trials = len(errors) / length
        assumed = EIGHTY_PER_CENT * (estimate + (_SWING * estimate) ** 2) ** 0.5
        found = np.quantile(errors, 0.8) * estimate**0.75 if len(errors) else 0.0
        margin = (trials * found + assumed) / (trials + 1) * stdtrit(2 * trials + 2, 0.9) / EIGHTY_PER_CENT
        # The season may have turned just then. If it did a year before, the range takes that in too.
        year_before = np.searchsorted(self.periods[ordinary], self.periods[start] - round(364 / self.days.period_days))
        then = np.flatnonzero((first == year_before) & (first > 0) & (guesses > 0))
        turn = estimate * (ratio(sold, guesses)[then] - 1).sum()
        turn *= abs(turn) > margin
        ends = max(estimate + min(turn, 0) - margin, 0), estimate + max(turn, 0) + margin
        figures = self.units[start:end].sum(), estimate, *ends
        return dict(zip(WITHOUT, map(float, figures), strict=True))


def _share_followed(sold: Floats, expected: Floats, luck: Floats, length: int) -> float:
    """The slope of a product's luck on the others', from 0 to 1, and nothing where the fit may be chance."""
    known = expected > 0
    weight, own, luck = expected[known] ** 0.5, sold[known] / expected[known] - 1, luck[known]
    # Freak stretches, such as Christmas, would set the slope for all the rest.
    own, luck = own.clip(-_FREAK_LUCK, _FREAK_LUCK), luck.clip(-_FREAK_LUCK, _FREAK_LUCK)
    both, theirs, ours = (float(weight @ each) for each in (own * luck, luck**2, own**2))
    if both <= 0:
        return 0.0
    explained = both**2 / (theirs * ours) * len(own) / length  # about the square of the slope's t statistic
    return float(min(both / theirs, 1) * max(1 - 1 / explained, 0))
