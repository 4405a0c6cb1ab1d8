"""A batch of scenarios as columns of numbers, and the sizes of lattice on which their demand is computed."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array, Indices
from perish_core.models.freshness_tiers.demand import DemandLaw, effective_family
from perish_core.models.freshness_tiers.parameters import FreshnessParameters

_FEWEST_POINTS = 64
_MOST_POINTS = 2**15
_MOST_POINTS_OVER_LIFE = 2**20  # bounds the work for a long life
_SHARP_DETAIL = 16


class BatchKind(NamedTuple):
    """What scenarios must share to be computed together."""

    life: int
    in_whole_units: bool
    fresh_family: str
    flexible_family: str
    detail: int  # points of the overflow for each point of the ageing


def kind_of(model: FreshnessParameters) -> BatchKind:
    """Return what this scenario must share with the others of its batch."""
    life = len(model.prices)
    fresh, fresh_sd = effective_family(model.distribution, model.fresh_mean, model.fresh_sd)
    flexible, flexible_sd = effective_family(model.distribution, model.flexible_mean, model.flexible_sd)
    # Averaging over fresh-only demand hides the steps of the overflow's lattice. If that demand is very steady, or
    # often near zero, it does not, and the lattice must be finer.
    is_sharp = min(fresh_sd, model.fresh_mean**2 / (fresh_sd or 1)) < 0.12 * flexible_sd * min(life, 9) ** 0.5
    is_counted = model.in_whole_units and flexible_sd < 4
    return BatchKind(life, model.in_whole_units, fresh, flexible, _SHARP_DETAIL if is_sharp and not is_counted else 1)


def by_kind(models: Sequence[FreshnessParameters]) -> list[list[int]]:
    """Return the positions of the models, grouped into those that can share a batch."""
    positions = defaultdict(list)
    for position, model in enumerate(models):
        positions[kind_of(model)].append(position)
    return list(positions.values())


@dataclass(frozen=True)
class ScenarioBatch:
    """The parameters of scenarios of one kind, with a row per scenario."""

    kind: BatchKind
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
        """Return the batch of these models, which must be of one kind."""
        rows = [
            model.values
            | {"stock": model.on_hand}
            | {"fresh_sd": effective_family(model.distribution, model.fresh_mean, model.fresh_sd)[1]}
            | {"flexible_sd": effective_family(model.distribution, model.flexible_mean, model.flexible_sd)[1]}
            for model in models
        ]
        columns = (np.array([row[field.name] for row in rows]).reshape(len(rows), -1) for field in fields(cls)[1:])
        return cls(kind_of(models[0]), *columns)

    def pick(self, rows: Indices) -> Self:
        """Return the batch of these rows."""
        return type(self)(self.kind, *(getattr(self, field.name)[rows] for field in fields(self)[1:]))

    @property
    def fresh(self) -> DemandLaw:
        """The demand of fresh-only (LIFO) shoppers."""
        return DemandLaw(self.kind.fresh_family, self.fresh_mean, self.fresh_sd)

    @property
    def flexible(self) -> DemandLaw:
        """One period's demand of flexible (FIFO) shoppers."""
        return DemandLaw(self.kind.flexible_family, self.flexible_mean, self.flexible_sd)

    @property
    def on_hand(self) -> Array:
        """The old stock of all ages."""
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
        """Call `is_settled(part, rows, points)` for each size in turn, on the rows that have not yet settled."""
        rows = np.arange(len(self.prices))
        for points in sizes:
            rows = rows[~is_settled(self.pick(rows), rows, points)]
            if not len(rows):
                return
