"""The demand behind past sales: more on a sold-out day, and less on a freak one that will not recur."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from perish_core.sales.demand.calendar.days import Calendar
from perish_core.sales.demand.level.baseline import Baseline
from perish_core.sales.demand.level.distribution import Distributions, Spread
from perish_core.sales.demand.running import Floats, lagged, trailing
from perish_core.sales.demand.timeline import Timeline

_ROUNDS = 6
_FREAK_DEVIATIONS = 3
_FREAK_WINDOW = 29
_SALES_TO_KNOW_A_FREAK = 10


@dataclass(frozen=True)
class PastDemand:
    """All in units of an ordinary day: with the effects of events and prices taken out."""

    sales: Floats
    mean: Floats
    variance: Floats  # zero unless sold out
    typical: Floats  # the mean, with freak days cut down
    baseline: Baseline  # fitted to `typical`


def past_demand(timeline: Timeline, lift: Floats, calendar: Calendar, shop: Baseline) -> PastDemand:
    """Fill in sold-out periods by expectation and maximisation (the EM algorithm).

    Each round forecasts every period from those before it, replaces a sold-out period's sales by the mean of that
    forecast given them (and given how long the stock lasted, where that is known), and fits again. It stops after six
    rounds: a test of convergence would let later periods change earlier estimates, and a product that always sells
    out has no finite answer.
    """
    periods = np.arange(len(timeline.units))
    observed, sales = timeline.on_sale, timeline.units / lift
    hidden = np.flatnonzero(timeline.sold_out & observed & (periods > 0))
    demand, variance = sales.copy(), np.zeros(len(sales))
    period_days = timeline.shop.period_days
    typical, baseline = sales, Baseline.with_peaks(sales, observed, calendar, period_days, shop)
    # A day is a freak only if nothing like it was seen in four weeks, so a lasting rise is believed on its second day.
    record = lagged(maximum_filter1d(sales, _FREAK_WINDOW, mode="constant", origin=_FREAK_WINDOW // 2))
    can_be_freak = (sales > record) & (trailing(sales > 0, _FREAK_WINDOW) > _SALES_TO_KNOW_A_FREAK)
    ceiling = None
    for _ in range(_ROUNDS if len(hidden) else 1):
        expected = lagged(baseline.expected(periods, periods + 1))
        errors = (demand - expected) ** 2 + variance
        spread = Spread(expected, errors, observed, baseline.usual_level, timeline.counted)
        usual_variance = spread.variance((periods - 1).clip(0), expected)
        if ceiling is None:
            ceiling = np.where(
                can_be_freak, np.maximum(record, expected + _FREAK_DEVIATIONS * usual_variance**0.5), np.inf
            )
        scale = lift[hidden]
        forecasts = Distributions(expected[hidden] * scale, usual_variance[hidden] * scale**2, timeline.counted[hidden])
        above, uncertainty = forecasts.given_at_least(timeline.units[hidden])
        share = timeline.share_in_stock[hidden]
        timed = forecasts.given_part(timeline.units[hidden], share)
        above, uncertainty = np.where(np.isnan(share), (above, uncertainty), timed)
        foreseen = expected[hidden] > 0
        demand[hidden] = np.where(foreseen, above / scale, sales[hidden])
        variance[hidden] = foreseen * uncertainty / scale**2
        fitted, typical = typical, np.minimum(demand, ceiling)
        if not np.array_equal(fitted, typical):
            baseline = Baseline(typical, observed, calendar, period_days, shop, baseline.peaks)
    return PastDemand(sales, demand, variance, typical, baseline)
