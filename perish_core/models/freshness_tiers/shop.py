"""Scenarios of one kind as columns of numbers, and how finely their demand has to be computed."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array, Indices
from perish_core.models.freshness_tiers.demand import DemandLaw, settled
from perish_core.models.freshness_tiers.parameters import FreshnessParameters

_FEWEST_POINTS = 64
_MOST_POINTS = 2**15
_MOST_POINTS_OVER_LIFE = 2**20  # bounds the work for a long life
_SHARP_DETAIL = 16


class Kind(NamedTuple):
    """What scenarios must share to be computed together."""

    life: int
    in_whole_units: bool
    fresh_family: str
    flexible_family: str
    detail: int  # points of the overflow for each point of the ageing


def kind_of(model: FreshnessParameters) -> Kind:
    life = len(model.prices)
    fresh, fresh_sd = settled(model.distribution, model.fresh_mean, model.fresh_sd)
    flexible, flexible_sd = settled(model.distribution, model.flexible_mean, model.flexible_sd)
    # Fresh-only demand smooths over the overflow's lattice, unless it is too steady or too often near zero.
    is_sharp = min(fresh_sd, model.fresh_mean**2 / (fresh_sd or 1)) < 0.12 * flexible_sd * min(life, 9) ** 0.5
    is_counted = model.in_whole_units and flexible_sd < 4
    return Kind(life, model.in_whole_units, fresh, flexible, _SHARP_DETAIL if is_sharp and not is_counted else 1)


def by_kind(models: Sequence[FreshnessParameters]) -> list[list[int]]:
    """The positions of the models of each kind."""
    positions = defaultdict(list)
    for position, model in enumerate(models):
        positions[kind_of(model)].append(position)
    return list(positions.values())


@dataclass(frozen=True)
class Shop:
    """One row per scenario."""

    kind: Kind
    prices: Array
    stock: Array
    fresh_mean: Array
    fresh_sd: Array
    flexible_mean: Array
    flexible_sd: Array
    unit_cost: Array
    holding_cost: Array
    disposal_cost: Array
    fresh_shortage_cost: Array
    flexible_shortage_cost: Array

    @classmethod
    def of(cls, models: Sequence[FreshnessParameters]) -> Self:
        rows = [
            model.values
            | {"stock": model.on_hand}
            | {"fresh_sd": settled(model.distribution, model.fresh_mean, model.fresh_sd)[1]}
            | {"flexible_sd": settled(model.distribution, model.flexible_mean, model.flexible_sd)[1]}
            for model in models
        ]
        columns = (np.array([row[field.name] for row in rows]).reshape(len(rows), -1) for field in fields(cls)[1:])
        return cls(kind_of(models[0]), *columns)

    def taken(self, rows: Indices) -> Self:
        return type(self)(self.kind, *(getattr(self, field.name)[rows] for field in fields(self)[1:]))

    @property
    def fresh(self) -> DemandLaw:
        return DemandLaw(self.kind.fresh_family, self.fresh_mean, self.fresh_sd)

    @property
    def flexible(self) -> DemandLaw:
        return DemandLaw(self.kind.flexible_family, self.flexible_mean, self.flexible_sd)

    @property
    def on_hand(self) -> Array:
        return self.stock.sum(axis=1, keepdims=True)

    @property
    def sure_sales(self) -> Array:
        """What fresh-only shoppers are all but certain to take, so that no overflow ever reaches it."""
        least = self.fresh.range()[0]
        return np.floor(least) if self.kind.in_whole_units else least

    @property
    def price_drops(self) -> Array:
        """What a unit loses by staying unsold past each period, from today. The last has no further price."""
        return -np.diff(self.prices[:, ::-1], axis=1, append=self.prices[:, :1])

    @property
    def lattice_sizes(self) -> list[int]:
        """From coarse to fine. The spread of total demand grows with the root of the life, and so must the lattice."""
        life = self.kind.life
        sizes = (_FEWEST_POINTS << doublings for doublings in range(10))
        most = min(_MOST_POINTS / self.kind.detail, _MOST_POINTS_OVER_LIFE / life)
        return [size for size in sizes if _FEWEST_POINTS * min(life**0.5 / 3, 4) <= size <= most]

    def refine(self, is_settled: Callable[[Self, Indices, int], NDArray[np.bool_]], sizes: Sequence[int]) -> None:
        """Try ever finer lattices on the rows that have not yet settled."""
        rows = np.arange(len(self.prices))
        for points in sizes:
            rows = rows[~is_settled(self.taken(rows), rows, points)]
            if not len(rows):
                return
