"""Each product's effects: its own evidence, shrunk towards its category's, the shop's and the published figures.

Model, for each driver: effect = published figure + shop's deviation + category's + product's, all normal, sharing the
published variance (Lindley and Smith 1972). The other products give a product its prior, level by level, and its own
evidence then updates all its effects together.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from perish_core import elasticities as published
from perish_core.sales.demand.prices.drivers import DIP, EIGHTY_PER_CENT, LASTING, OFFER
from perish_core.sales.demand.prices.evidence import Evidence
from perish_core.sales.demand.running import Floats, Positions, ratio

Source = Literal["product", "category", "shop", "published"]
SOURCES: tuple[Source, ...] = ("product", "category", "shop", "published")

_SHOP, _CATEGORY, _PRODUCT = 0.45, 0.2, 0.35  # shares of the published variance
_SURPRISING, _UNBELIEVABLE = 2.0, 8.0  # standard deviations
_DEVIATIONS_THAT_SHOW_A_DIP = 2.5
# The published ranges, which are not even about their middle.
_RANGES = {
    LASTING: (published.LASTING_LOW, published.LASTING, published.LASTING_HIGH),
    OFFER: (published.OFFER_LOW, published.OFFER, published.OFFER_HIGH),
}


@dataclass(frozen=True)
class Sensitivity:
    """The share of sales lost for each 1% added to a price, with its 80% range and what it mostly rests on."""

    value: float
    low: float
    high: float
    source: Source


@dataclass(frozen=True)
class Effects:
    """One product's effect of each driver, and its standard deviation."""

    mean: Floats
    deviation: Floats
    lasting: Sensitivity
    offer: Sensitivity


def pooled_effects(
    evidence: Sequence[Evidence], priors: Sequence[tuple[Floats, Floats]], categories: Sequence[str | None]
) -> list[Effects]:
    """In the order of the products. One with no category is a category of its own."""
    means, deviations = np.array(priors).transpose(1, 0, 2)
    # From here on an effect is counted in published deviations from the published figure.
    information = np.array([each.information for each in evidence])
    pull = deviations * (np.array([each.pull for each in evidence]) - (information @ means[:, :, None])[:, :, 0])
    information = deviations[:, :, None] * information * deviations[:, None, :]
    alone, variance = _updated(information, pull, np.zeros_like(means), np.ones_like(means))
    precision = (1 / variance - 1).clip(0) * (variance < 1 - 1e-9)
    own = ratio(alone / variance, precision)
    # More sold at a higher price shows that something else changed with it, by at least that much.
    beyond = (own + means / deviations).clip(max=0) * np.isin(np.arange(means.shape[1]), (LASTING, OFFER))
    doubt = (1 + precision * beyond**2) ** -0.5
    pull = doubt * (pull - (information @ own[:, :, None])[:, :, 0])
    information, precision = doubt[:, :, None] * information * doubt[:, None, :], precision * doubt**2
    pull = doubt * pull + (information @ own[:, :, None])[:, :, 0]
    groups = pd.factorize(np.array([name or f"\0{place}" for place, name in enumerate(categories)], dtype=object))[0]
    centre, spread, by_category, by_shop = np.array(
        [
            _from_the_others(own[:, driver], precision[:, driver], groups, [e.pretended.get(driver) for e in evidence])
            for driver in range(means.shape[1])
        ]
    ).transpose(1, 2, 0)
    # A product whose sales plainly differ from the rest is believed: its prior widens, as a heavy tail would.
    spread = np.maximum(spread, (precision > 0) * ((own - centre) ** 2 / _SURPRISING**2 - ratio(1, precision)))
    shift, variance = _updated(information, pull, centre, spread)
    shift, heard = shift.clip(-_UNBELIEVABLE, _UNBELIEVABLE), variance / spread
    weights = np.array([1 - heard, heard * by_category, heard * by_shop, heard * (1 - by_category - by_shop)])
    return [
        _effects(mean, deviation, left, source)
        for mean, deviation, left, source in zip(
            means + deviations * shift, deviations * variance**0.5, variance, weights.argmax(axis=0), strict=True
        )
    ]


def _updated(information: Floats, pull: Floats, mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The posterior means and variances, for each product, from independent normal priors."""
    covariance = np.linalg.inv(information + np.eye(mean.shape[1]) / variance[:, None, :])
    posterior = (covariance @ (pull + mean / variance)[:, :, None])[:, :, 0]
    return posterior, np.diagonal(covariance, axis1=1, axis2=2).clip(1e-18)


def _from_the_others(
    own: Floats, precision: Floats, groups: Positions, pretended: Sequence[Floats | None]
) -> tuple[Floats, Floats, Floats, Floats]:
    """Each product's prior mean and variance, and the weights that its category and the rest of the shop have in it."""
    weight = precision / (1 + _PRODUCT * precision)
    common = _common_error(weight * ratio(1, precision**0.5), pretended) / max(weight.sum(), 1e-9) ** 2
    total, moment = np.bincount(groups, weight), np.bincount(groups, weight * own)
    say = total / (1 + _CATEGORY * total)
    rest, rest_moment = (say.sum() - say).clip(0), np.sum(say * ratio(moment, total)) - say * ratio(moment, total)
    trust = _SHOP * rest / (1 + (_SHOP + common) * rest)
    mean, variance = (trust * ratio(rest_moment, rest))[groups], (_SHOP * (1 - trust) + _CATEGORY)[groups]
    fellows = (total[groups] - weight).clip(0)
    by_category = variance * fellows / (1 + (variance + common) * fellows)
    mean += by_category * (ratio(moment[groups] - weight * own, fellows * (fellows > 1e-9)) - mean)
    return mean, variance * (1 - by_category) + _PRODUCT, by_category, (1 - by_category) * trust[groups]


def _common_error(errors: Floats, pretended: Sequence[Floats | None]) -> float:
    """The covariances in a sum of the products' errors. Prices that all rose in one wet week are one observation."""
    parts = [error * scores for error, scores in zip(errors, pretended, strict=True) if scores is not None]
    if len({len(part) for part in parts}) != 1:
        return 0.0
    return max(float(np.sum(np.sum(parts, axis=0) ** 2) - np.sum(np.square(parts))), 0.0)


def _effects(mean: Floats, deviation: Floats, variance_left: Floats, sources: Positions) -> Effects:
    def sensitivity(driver: int) -> Sensitivity:
        low, middle, high = _RANGES[driver]
        half = EIGHTY_PER_CENT * deviation[driver]
        lean = half * min(variance_left[driver], 1) * (low + high - 2 * middle) / (high - low)
        # A higher price never sells more, whatever the weather did that month.
        mean[driver] = value = max(mean[driver], deviation[driver] / 2)
        ends = max(value + lean - half, 0), value + lean + half
        return Sensitivity(float(value), float(ends[0]), float(ends[1]), SOURCES[sources[driver]])

    # Fresh goods are hard to hoard, so a dip is believed only once the sales show it.
    mean[DIP] *= mean[DIP] < -_DEVIATIONS_THAT_SHOW_A_DIP * deviation[DIP]
    return Effects(mean, deviation, sensitivity(LASTING), sensitivity(OFFER))
