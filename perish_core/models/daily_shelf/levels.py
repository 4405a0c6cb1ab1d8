"""Which order levels are worth trying, and the lowest one that passes a test."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from perish_core.models.daily_shelf.parameters import HIGHEST_LEVEL, ShelfParameters
from perish_core.models.daily_shelf.reporting import (
    reporting_run,
    tally,
)
from perish_core.simulation.accounts import Flows
from perish_core.simulation.base_stock import BaseStock, days_covered

_GROWTH = 1.08  # from one surveyed level to the next
_PROBES = 16


def survey_levels(model: ShelfParameters, markdown: float, most: int) -> list[int]:
    """Rising levels, from nothing to more than could sell in a unit's whole life."""
    shop, share = model.shop, model.max_markdown_share
    modest = max(1.0, shop.trade.mean * days_covered(shop) / 2)
    allowed_hunters = shop.trade.mean * share / (1 - share) if share < 1 else math.inf
    ample = _ample_level(model, min(model.hunters_per_day(markdown), allowed_hunters))
    count = min(most, 2 + math.ceil(math.log(ample / modest, _GROWTH)))
    return whole_numbers(np.concatenate([[1], np.linspace(0, modest, 7), np.geomspace(modest, ample, count)]))


def whole_numbers(values: NDArray[np.floating]) -> list[int]:
    """Rounded, distinct and rising, within the range of a level."""
    return sorted({min(max(round(value), 0), HIGHEST_LEVEL) for value in values.tolist()})


def level_serving(model: ShelfParameters, rule: BaseStock, share: float) -> int | None:
    """The lowest level, with this rule's sticker, that serves this share of demand."""
    for highest in (_ample_level(model, hunters=0), HIGHEST_LEVEL):  # the first is quicker, and nearly always enough
        level = lowest_level(model, rule, lambda flows: flows.fill_rate >= share, highest)
        if level is not None:
            return level
    return None


def lowest_level(
    model: ShelfParameters, rule: BaseStock, passes: Callable[[Flows], NDArray[np.bool_]], highest: float
) -> int | None:
    """The lowest level, with this rule's sticker, whose flows on the reporting run pass; None if none does."""
    run = reporting_run(model)

    def first_to_pass(levels: list[int]) -> int | None:
        passed = passes(tally(model, run, [rule._replace(order_up_to=level) for level in levels]))
        return int(passed.argmax()) if passed.any() else None

    levels = [0, *whole_numbers(np.geomspace(max(1, min(model.demand_mean, highest) / 2), highest, _PROBES))]
    while (first := first_to_pass(levels)) is not None:
        if first == 0 or levels[first] - levels[first - 1] == 1:
            return levels[first]
        levels = whole_numbers(np.linspace(levels[first - 1] + 1, levels[first], _PROBES))
    return None


def _ample_level(model: ShelfParameters, hunters: float) -> float:
    busy_days = model.cycle * model.week.max()
    mean = model.demand_mean * model.price_effect
    spread = math.sqrt(busy_days * (model.demand_variance * model.price_effect + hunters))
    long_tail = model.demand_variance / model.demand_mean
    # A case bigger than demand expires whole, and the shelf stays stocked only if the next ones are on their way.
    cases = model.case_size * (1 + model.cycle / model.shelf_life)
    return min(busy_days * (mean + hunters) + 5 * (spread + long_tail) + cases, HIGHEST_LEVEL)
