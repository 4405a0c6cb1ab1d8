"""From what a shopkeeper has seen a price cut or a sticker do, to the numbers that the models take."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import pdtrc

_TEST_CUT = 0.1  # price sensitivity is asked as the lift from this cut
# The evening that "of ten stickered packs" is read against: ten packs, and regular shoppers for five.
TEN_PACKS, THEIR_REGULARS = 10, 5
_NEARLY_ALL = 9.8  # no finite crowd always buys all ten
MOST_BARGAIN_SHARE = 10


def lift_from_elasticity(elasticity: float) -> float:
    """The share by which 10% off lifts sales."""
    return (1 - _TEST_CUT) ** -elasticity - 1


def elasticity_from_lift(lift: float) -> float:
    """The price sensitivity at which 10% off lifts sales by this share."""
    return -math.log1p(lift) / math.log(1 - _TEST_CUT)


def bargain_share_seen(sold_of_ten: float, regular_share: float, markdown: float, elasticity: float) -> float:
    """The share of bargain hunters at which this sticker sells so many of ten packs.

    `regular_share` is the share of regular shoppers who take a stickered pack.
    """
    hunters = _demand_that_sells(min(sold_of_ten, _NEARLY_ALL)) / THEIR_REGULARS - regular_share
    return min(max(hunters / max((1 - markdown) ** -elasticity - 1, 1e-12), 0.0), MOST_BARGAIN_SHARE)


@lru_cache(256)
def _demand_that_sells(sold: float) -> float:
    """The mean λ at which E min(10, Poisson(λ)) = `sold`. Sales rise with λ, so Brent's method finds it, to 1e-12."""
    from scipy.optimize import brentq

    return float(brentq(lambda mean: pdtrc(np.arange(TEN_PACKS), mean).sum() - sold, 0, 10 * TEN_PACKS, xtol=1e-12))
