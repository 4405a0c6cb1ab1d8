"""Totals under the best times for many held prices and numbers of deliveries: the work behind a profit surface.

Up to 40,000 cycles in all, each plan is optimised alone. Beyond that, plans with the same number of deliveries share
times. Earnings are linear in the price for fixed times, so the best earnings are convex in it. Between two optimised
prices they therefore lie above what either one's times earn, and below the chord.

Each interval of prices is bisected until those bounds are within 10⁻⁵ of revenue, or a fixed budget of work is spent.
"""

import numpy as np

from perish_core.model import Array, Indices
from perish_core.models.season_plan.calendars import Calendars, Layout
from perish_core.models.season_plan.objective import SeasonTotals
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.solver.starts import may_have_other_optima
from perish_core.models.season_plan.solver.timing import Constraints, best_times

_EXACT_CYCLES = 40_000  # up to this many in all, every plan gets its own times
_SHARING_LOSS = 1e-5  # of revenue: the most that a plan may lose by using the times of a neighbouring price
_CHUNK_CYCLES = 8_000  # bounds the memory
# Work is counted in cycles timed, never read from a clock, so that a scenario always gives the same figures.
_MOST_WORK = 160_000  # past this, plans make do with the times of a neighbouring price whatever they lose by it
_MULTISTART_WORK = 10  # for a cycle whose calendar has to be timed from several starts


def best_totals(model: SeasonParameters, constraints: Constraints, price: Array, counts: Indices) -> SeasonTotals:
    """Return the season's totals for flat arrays of prices and numbers of deliveries.

    `constraints` must hold a price, to mark the price as fixed. Its value is not used.
    """
    pairs, position = np.unique(np.stack([counts, price]), axis=1, return_inverse=True)
    counts, price = pairs[0].astype(np.intp), pairs[1]
    totals = np.zeros((len(SeasonTotals._fields), len(price)))
    known = np.zeros(len(price), dtype=bool)
    work = np.zeros(len(price))
    is_end = (np.diff(counts, prepend=0) != 0) | (np.diff(counts, append=0) != 0)
    index = np.arange(len(price))
    wanted = index if counts.sum() <= _EXACT_CYCLES else index[is_end]
    while len(wanted):
        for chunk in np.split(wanted, np.flatnonzero(np.diff(np.cumsum(counts[wanted]) // _CHUNK_CYCLES)) + 1):
            timed = best_times(Layout(model, counts[chunk]), constraints, price[chunk])
            totals[:, chunk] = timed.totals
            work[chunk] = _work(timed.calendars, constraints)
        known[wanted] = True
        below = np.maximum.accumulate(np.where(known, index, 0))
        above = np.minimum.accumulate(np.where(known, index, len(index))[::-1])[::-1]
        cheaper, dearer = SeasonTotals(*totals[:, below]), SeasonTotals(*totals[:, above])
        low, high = cheaper.earnings(model, price), dearer.earnings(model, price)
        totals = totals[:, np.where(high > low, above, below)]
        share = np.where(known, 0, (price - price[below]) / (price[above] - price[below]))
        chord = (1 - share) * cheaper.earnings(model, price[below]) + share * dearer.earnings(model, price[above])
        unsure = chord - np.maximum(low, high) > _SHARING_LOSS * price * dearer.sold
        wanted = np.unique((below + above)[unsure & ~known] // 2)
        wanted = _affordable(wanted, np.maximum(work[below], work[above])[wanted], counts, work)
    return SeasonTotals(*totals[:, position.ravel()])


def _work(calendars: Calendars, constraints: Constraints) -> Array:
    """Roughly what each calendar took to time. Sharp impatience or spoilage cuts every integral into more pieces."""
    model, counts = calendars.layout.model, calendars.layout.counts
    sharpness = np.log1p(max(model.impatience, model.spoilage_rate) * model.horizon / counts)
    return (
        counts
        * (1 + sharpness / 4)
        * np.where(may_have_other_optima(calendars, constraints.freedom), _MULTISTART_WORK, 1)
    )


def _affordable(wanted: Indices, expected: Array, counts: Indices, spent: Array) -> Indices:
    """Each number of deliveries has an equal share of the work, so long calendars cannot starve the short ones."""
    work = np.bincount(np.append(counts, counts[wanted]), np.append(spent, expected))
    return wanted[work[counts[wanted]] <= _MOST_WORK / len(np.unique(counts))]
