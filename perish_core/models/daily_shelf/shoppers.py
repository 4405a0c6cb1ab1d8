"""Who comes into each shop on each day. Shoppers are drawn as counts, so a crowd costs no more than a handful."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.models.daily_shelf.parameters import HIGHEST_LEVEL, ShelfParameters
from perish_core.models.daily_shelf.runs import Run

Counts = NDArray[np.signedinteger]

_LARGEST_CROWD = 100.0 * HIGHEST_LEVEL  # empties any shelf, and a run's worth still fits a 64-bit integer
_NO_SPREAD = 1e-12  # variance over mean
_RATES, _DEMAND, _SPLIT, _SWITCHERS, _HUNTERS = range(5)


class Shoppers(NamedTuple):
    """Every plan meets the same regulars, and every plan with one discount the same switchers and hunters."""

    oldest_first: Counts  # by day and shop
    freshest_first: Counts
    switchers: Counts  # by day, discount and shop; they are among the freshest-first
    hunters: Counts
    markdowns: Array  # the discounts, in rising order


def draw_shoppers(model: ShelfParameters, run: Run, markdowns: Array) -> Shoppers:
    def generator(purpose: int) -> np.random.Generator:
        return np.random.default_rng([model.seed, run.stream, purpose])

    # Drawn shop by shop, each kind from its own generator, so that no count depends on what else is simulated.
    factors = np.broadcast_to(np.resize(model.week, run.days), (run.shops, run.days))
    demand = _regular_demand(model, factors, generator(_RATES), generator(_DEMAND))
    freshest_first = generator(_SPLIT).binomial(demand, model.fresh_share)
    distinct = np.unique(markdowns)
    switchers, hunters = np.zeros((2, run.days, len(distinct), run.shops), dtype=np.int64)
    for index, markdown in enumerate(distinct.tolist()):
        if markdown:
            switchers[:, index] = generator(_SWITCHERS).binomial(freshest_first, min(1, model.switch_rate * markdown)).T
            hunters[:, index] = generator(_HUNTERS).poisson(_capped(model.hunters_per_day(markdown) * factors)).T
    return Shoppers((demand - freshest_first).T, freshest_first.T, switchers, hunters, distinct)


def _regular_demand(
    model: ShelfParameters, factors: Array, for_rates: np.random.Generator, for_counts: np.random.Generator
) -> Counts:
    """A negative binomial is a Poisson whose rate is gamma, so one gamma draw serves all three patterns."""
    rounded = model.distribution == "gamma"
    scale = model.demand_variance / model.demand_mean - (0 if rounded else 1)
    rates = model.demand_mean * factors
    if scale > _NO_SPREAD:
        rates = _capped(for_rates.gamma(rates / scale, scale))
    return np.floor(rates + 0.5).astype(np.int64) if rounded else for_counts.poisson(rates)


def _capped(rates: Array) -> Array:
    return np.minimum(rates, _LARGEST_CROWD)
