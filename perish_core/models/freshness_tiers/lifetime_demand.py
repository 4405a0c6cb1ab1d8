"""All the flexible demand that an order will meet in its life. It depends on neither costs nor fresh-only demand."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from perish_core.model import Array
from perish_core.models.freshness_tiers.ageing import Overflow, overflow, periods
from perish_core.models.freshness_tiers.shop import Shop

_MARGIN = 1.15  # a law that is cut off ends in a false corner, which must lie clear of the overflows that count
_PERIODS_KEPT_APART = 6  # with more price steps than this, their overflows share one lattice


class LifetimeDemand(NamedTuple):
    today: Overflow
    between: list[Overflow]  # the periods after today but before the last, weighted by their price drops
    lifetime: Overflow
    old_wasted: Array


def lifetime_demand_of(shop: Shop, reach: Array, points: int) -> LifetimeDemand:
    """For overflows of up to `reach`, on lattices of this size."""
    further = np.ceil(_MARGIN * reach) if shop.kind.in_whole_units else _MARGIN * reach
    played, drops = periods(shop.flexible, shop.stock, further, points), shop.price_drops

    def weighted(chosen: list[int], shares: Array, detail: int = shop.kind.detail) -> Overflow:
        return overflow([played[period] for period in chosen], shares, shop.flexible, reach, detail * points)

    steps = (1 + np.flatnonzero(drops[:, 1:].any(axis=0))).tolist()
    if len(steps) > _PERIODS_KEPT_APART:
        between = [weighted(steps, drops[:, steps], detail=4)]
    else:
        between = [weighted([period], drops[:, [period]]) for period in steps]
    today, lifetime = (weighted([period], np.ones_like(reach)) for period in (0, -1))
    return LifetimeDemand(today, between, lifetime, np.sum([period.expired for period in played], axis=0))


@dataclass(frozen=True)
class Request:
    """A key for a cache. Two are equal if their orders meet the same flexible demand, whatever the costs."""

    key: tuple[object, ...]
    shop: Shop = field(compare=False)
    orders: Array = field(compare=False)
    points: int

    @classmethod
    def of(cls, shop: Shop, orders: Array, points: int, *also_alike: Array) -> Self:
        inputs = (shop.prices, shop.stock, shop.flexible_mean, shop.flexible_sd, orders, *also_alike)
        return cls((shop.kind, *(values.tobytes() for values in inputs)), shop, orders, points)


@lru_cache(maxsize=8)
def _recalled(request: Request) -> LifetimeDemand:
    return lifetime_demand_of(request.shop, request.orders, request.points)


def shared_lifetime_demand(shop: Shop, reach: Array, points: int) -> LifetimeDemand:
    """The same, remembered briefly: the rows of a profit surface mostly have it in common."""
    return _recalled(Request.of(shop, reach, points))
