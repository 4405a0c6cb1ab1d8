"""Who comes into each shop on each day. Shoppers are counts, so a crowd costs no more than a handful.

The day's regulars are drawn, or taken from a record. Each then independently takes the freshest or the oldest, comes
before or after the stickers go on, and would or would not switch to a sticker. Bargain hunters are Poisson.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from perish_core.simulation.runs import Run
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Array, Trade

_LARGEST_CROWD = 1e14  # empties any shelf, and a run's worth still fits a 64-bit integer
_NO_SPREAD = 1e-12  # variance over mean
_RATES, _DEMAND, _SPLIT, _SWITCHERS, _HUNTERS, _WINDOW = range(6)


class Shoppers(NamedTuple):
    """Every plan meets the same regulars, and every plan with one discount the same switchers and hunters."""

    early_oldest_first: Counts  # by day and shop: before the stickers go on
    early_freshest_first: Counts
    oldest_first: Counts  # after they go on
    freshest_first: Counts
    switchers: Counts  # by day, discount and shop; they are among the freshest-first
    hunters: Counts
    markdowns: Array  # the discounts, in rising order

    @property
    def regulars(self) -> Counts:
        """By day and shop."""
        return self.early_oldest_first + self.early_freshest_first + self.oldest_first + self.freshest_first

    @property
    def most(self) -> int:
        """The largest count of any kind."""
        return max(int(kind.max(initial=0)) for kind in self[:-1])

    def as_type(self, whole: DTypeLike) -> "Shoppers":
        return Shoppers._make([*(np.ascontiguousarray(kind, whole) for kind in self[:-1]), self.markdowns])

    def in_shops(self, shops: slice) -> "Shoppers":
        return Shoppers._make([*(kind[..., shops] for kind in self[:-1]), self.markdowns])


def draw_shoppers(trade: Trade, run: Run, markdowns: Iterable[float], first_weekday: int = 0) -> Shoppers:
    """Random shoppers for a run, with the response to each of these discounts."""
    factors = _factors(trade, run, first_weekday)
    rates = trade.mean * factors
    # A negative binomial is a Poisson whose rate is gamma, so one gamma draw serves all three distributions.
    scale = trade.dispersion - (0 if trade.rounded_gamma else 1)
    if scale > _NO_SPREAD:
        rates = np.minimum(run.generator(_RATES).gamma(rates / scale, scale), _LARGEST_CROWD)
    regulars = np.floor(rates + 0.5).astype(np.int64) if trade.rounded_gamma else run.generator(_DEMAND).poisson(rates)
    return _sorted_into_kinds(trade, run, regulars, factors, markdowns)


def recorded_shoppers(
    trade: Trade, regulars: ArrayLike, markdowns: Iterable[float] = (), first_weekday: int = 0, seed: int = 0
) -> Shoppers:
    """Shoppers from known demand, by day, or by day and shop. Only which kind each one is, is drawn."""
    by_shop = np.atleast_2d(np.asarray(regulars, dtype=np.int64).T)
    run = Run(seed, stream=0, warm_up=0, counted=by_shop.shape[1], shops=len(by_shop))
    return _sorted_into_kinds(trade, run, by_shop, _factors(trade, run, first_weekday), markdowns)


def _factors(trade: Trade, run: Run, first_weekday: int) -> Array:
    return np.broadcast_to(np.resize(np.roll(trade.week, -first_weekday), run.days), (run.shops, run.days))


def _sorted_into_kinds(
    trade: Trade, run: Run, regulars: Counts, factors: Array, markdowns: Iterable[float]
) -> Shoppers:
    # Drawn shop by shop, each kind from its own generator, so that no count depends on what else is simulated.
    diggers = run.generator(_SPLIT).binomial(regulars, trade.fresh_share)
    whole_day = np.stack([regulars - diggers, diggers], axis=-1)
    late = run.generator(_WINDOW).binomial(whole_day, trade.sticker_window) if trade.sticker_window < 1 else whole_day
    distinct = np.unique([0.0, *markdowns])
    switchers, hunters = np.zeros((2, run.days, len(distinct), run.shops), dtype=np.int64)
    for index, markdown in enumerate(distinct.tolist()[1:], 1):
        switchers[:, index] = run.generator(_SWITCHERS).binomial(late[..., 1], trade.switch_chance(markdown)).T
        crowd = np.minimum(trade.hunters(markdown) * factors, _LARGEST_CROWD)
        hunters[:, index] = run.generator(_HUNTERS).poisson(crowd).T
    return Shoppers._make([*(whole_day - late).T, *late.T, switchers, hunters, distinct])
