"""The flexible demand that reaches an order over its life. It depends on neither costs nor fresh-only demand."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from perish_core.model import Array
from perish_core.models.freshness_tiers.ageing import Overflow, age_stock, overflow
from perish_core.models.freshness_tiers.batch import ScenarioBatch

# A truncated distribution is wrong near its cut, so the cut is put this far beyond the overflows that are needed.
_REACH_MARGIN = 1.15
_PERIODS_KEPT_APART = 6  # with more price steps than this, their overflows share one lattice


class LifetimeDemand(NamedTuple):
    """The overflows into an order by the end of today and of its life, and the old stock expected to expire."""

    today: Overflow
    between: list[Overflow]  # the periods after today but before the last, weighted by their price drops
    lifetime: Overflow
    old_wasted: Array


def lifetime_demand_of(batch: ScenarioBatch, reach: Array, points: int) -> LifetimeDemand:
    """Return each scenario's lifetime demand, for overflows of up to `reach`, on lattices of this many points."""
    further = np.ceil(_REACH_MARGIN * reach) if batch.kind.in_whole_units else _REACH_MARGIN * reach
    ageing, drops = age_stock(batch.flexible, batch.stock, further, points), batch.price_drops

    def weighted(chosen: list[int], shares: Array, detail: int = batch.kind.detail) -> Overflow:
        return overflow([ageing[period] for period in chosen], shares, batch.flexible, reach, detail * points)

    steps = (1 + np.flatnonzero(drops[:, 1:].any(axis=0))).tolist()
    if len(steps) > _PERIODS_KEPT_APART:
        between = [weighted(steps, drops[:, steps], detail=4)]
    else:
        between = [weighted([period], drops[:, [period]]) for period in steps]
    today, lifetime = (weighted([period], np.ones_like(reach)) for period in (0, -1))
    return LifetimeDemand(today, between, lifetime, np.sum([period.expired for period in ageing], axis=0))


@dataclass(frozen=True)
class SalesKey:
    """A cache key that carries the arguments to compute with. Keys are equal if demand, prices and orders are."""

    inputs: tuple[object, ...]
    batch: ScenarioBatch = field(compare=False)
    orders: Array = field(compare=False)
    points: int

    @classmethod
    def of(cls, batch: ScenarioBatch, orders: Array, points: int, *also_alike: Array) -> Self:
        """Return the key. `also_alike` are further arrays that must match."""
        inputs = (batch.prices, batch.stock, batch.flexible_mean, batch.flexible_sd, orders, *also_alike)
        return cls((batch.kind, *(values.tobytes() for values in inputs)), batch, orders, points)


def rounded_reach(reach: Array) -> Array:
    """Return the reach raised to a power of 2^(1/4), so that orders of about one size share their cached work."""
    return 2 ** (np.ceil(4 * np.log2(reach)) / 4)


@lru_cache(maxsize=32)
def _cached_lifetime_demand(key: SalesKey) -> LifetimeDemand:
    return lifetime_demand_of(key.batch, key.orders, key.points)


def shared_lifetime_demand(batch: ScenarioBatch, reach: Array, points: int) -> LifetimeDemand:
    """Return `lifetime_demand_of` through a cache: a surface's rows share it, as do scenarios with other costs."""
    return _cached_lifetime_demand(SalesKey.of(batch, rounded_reach(reach), points))
