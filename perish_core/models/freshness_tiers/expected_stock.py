"""What is expected to be left of an order, and of the old stock, after each period."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from perish_core.model import Array
from perish_core.models.freshness_tiers.ageing import Overflow, age_stock, overflow
from perish_core.models.freshness_tiers.batch import ScenarioBatch
from perish_core.models.freshness_tiers.lifetime_demand import SalesKey, rounded_reach
from perish_core.models.freshness_tiers.objective import sold_by
from perish_core.models.freshness_tiers.parameters import FreshnessParameters

_POINTS = 512


class ExpectedStock(NamedTuple):
    """Expected units, from just after the delivery to the end of each period of its life."""

    new: Array  # in the last period, before it is thrown away
    old: Array


@lru_cache(maxsize=8)
def _by_period(key: SalesKey) -> tuple[list[Overflow], list[float]]:
    """Each period's overflow into the order, and the old stock that is left. Neither depends on a cost."""
    batch, reach = key.batch, key.orders
    ageing = age_stock(batch.flexible, batch.stock, reach, key.points)
    reached = [overflow([period], np.ones((1, 1)), batch.flexible, reach, key.points) for period in ageing]
    return reached, [period.front.at(np.zeros((1, 1))).item() for period in ageing]


def expected_stock(model: FreshnessParameters, order: float) -> ExpectedStock:
    """Return what is expected to be left of this order and of the old stock after each period."""
    batch, orders = ScenarioBatch.of([model]), np.array([[order]])
    with np.errstate(all="ignore"):
        reached, old = _by_period(SalesKey.of(batch, rounded_reach(orders), _POINTS))
        new = [order - sold_by(batch.fresh.met, each, orders).item() for each in reached]
    return ExpectedStock(
        *(np.minimum.accumulate(np.maximum(path, 0)) for path in ([order, *new], [sum(model.on_hand), *old]))
    )
