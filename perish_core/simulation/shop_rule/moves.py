"""The neighbours of a shop rule: small changes to one order day, or to all of them at once."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from perish_core.simulation.shop import Array, Shop
from perish_core.simulation.shop_rule.rule import BANDS, QUARTERS, Ordering, RuleSettings
from perish_core.simulation.shop_rule.starts import (
    days_between_orders,
    has_lasting_stock,
    newsvendor_rule,
    possible_bands,
)
from perish_core.simulation.week import WEEK


class Adjustment(NamedTuple):
    days: dict[int, Ordering]  # the order days that it changes
    least: int | None = None


def normalised(shop: Shop, rule: RuleSettings) -> RuleSettings:
    """The rule as it would be printed, with nothing in it that the shop's room or its dates make meaningless."""
    return RuleSettings(tuple(map(_day_normaliser(shop), range(WEEK), rule.days)), *rule[1:])


@lru_cache(maxsize=8)
def _day_normaliser(shop: Shop) -> Callable[[int, Ordering], Ordering]:
    """It remembers its answers, since a search asks about thousands of rules that share most of their days."""
    supply, lasting = shop.supply, has_lasting_stock(shop)

    @lru_cache(maxsize=4096)
    def normalised_day(day: int, ordering: Ordering) -> Ordering:
        level, most, weights = ordering
        if supply.shelf_space is not None:
            sure = sum(supply.sure_sales[(day + wait) % WEEK] for wait in range(supply.lead_time))
            level = min(level, supply.shelf_space + sure)
            most = min(most, supply.shelf_space // supply.case_size * supply.case_size)
        ordering = _tidy(level, most, weights, supply.case_size)
        # Otherwise all that could be counted is gone before the delivery is on sale.
        return ordering if lasting[day] else Ordering(ordering.most, ordering.most, (0, *weights[1:]))

    return normalised_day


def moved(rule: RuleSettings, moves: Iterable[Adjustment]) -> RuleSettings:
    for move in moves:
        days = tuple(map(move.days.get, range(WEEK), rule.days))
        rule = RuleSettings(days, rule.least if move.least is None else move.least, *rule[2:])
    return rule


def neighbours(shop: Shop, rule: RuleSettings, reach: float, usual_stock: Array) -> Iterator[Adjustment]:
    """Moves of about `reach` standard deviations of demand. `usual_stock` is the mean count by weekday and age band."""
    supply, case, usual_stock = shop.supply, shop.supply.case_size, _evened_out(shop, usual_stock)
    steps = {day: _step(shop, day, reach) for day in supply.order_days}

    @cache
    def shifted(day: int, level: int, most: int) -> Ordering:
        """By this many steps in the level and in the cap. A step of the cap is whole cases."""
        own, cap_step = rule.days[day], case * max(1, round(steps[day] / case))
        level_step = cap_step if most else steps[day]
        return _tidy(own.level + level * level_step, own.most + most * cap_step, own.weights, case)

    bands, is_lumpy = possible_bands(shop), days_between_orders(shop) > 1
    # Days that are alike move together, unless whole cases make it pay to treat them differently.
    groups = [(day,) for day in steps] if is_lumpy else shop.alike_order_days
    days_differ = is_lumpy or len(steps) < WEEK or not all(shop.trade.week)
    if is_lumpy:
        yield from _order_days_changed(shop, rule)
    for sign in (1, -1):
        for group, steps_up in product(groups, ((sign, 0), (0, sign), (sign, sign))):
            yield Adjustment({day: shifted(day, *steps_up) for day in group})
        ordering = [day for day in steps if rule.days[day].most]
        yield Adjustment({day: shifted(day, sign, 0) for day in ordering})
        yield Adjustment({day: shifted(day, sign, sign) for day in ordering})
        yield Adjustment({day: shifted(day, 0, sign) for day in ordering})
        yield Adjustment({day: shifted(day, sign, -sign) for day in ordering})
        for day, following in zip(steps, [*steps][1:] + [*steps][:1], strict=True):
            if (
                day != following and case > steps[day] and len(groups) == len(steps)
            ):  # a case is lumpy enough to be worth moving to another day
                yield Adjustment({day: shifted(day, sign, sign), following: shifted(following, -sign, -sign)})
        for band in range(BANDS):
            for days in [ordering] + ([list(group) for group in groups] if days_differ else []):
                held = [day for day in days if bands[day][band]]
                yield Adjustment({day: _reweighted(rule.days[day], band, sign, usual_stock[day], case) for day in held})
        if shop.costs.order_cost:
            change = sign * case * max(1, round(max(*steps.values(), reach * rule.least / 2) / case))
            least = max(max(rule.least, case) + change, 0)
            yield Adjustment({}, least)
            larger = {
                day: rule.days[day]._replace(level=rule.days[day].level + change, most=rule.days[day].most + change)
                for day in ordering
            }
            yield Adjustment({day: _tidy(*each, case) for day, each in larger.items()}, least)


def simpler_rules(shop: Shop, rule: RuleSettings, usual_stock: Array) -> Iterator[RuleSettings]:
    """The rule with one set of weights for all days, and with the same order on all days, at the same usual orders."""
    usual_stock = _evened_out(shop, usual_stock)
    ordering = [day for day in range(WEEK) if rule.days[day].most]
    for weights in dict.fromkeys(
        [
            (4, 4, 4),
            (0, 4, 4),
            (0, 2, 4),
            (2, 4, 4),
            (2, 2, 4),
            *(rule.days[day].weights for day in ordering),
        ]
    ):
        changed = {
            day: _with_weights(rule.days[day], weights, usual_stock[day], shop.supply.case_size) for day in ordering
        }
        yield moved(rule, [Adjustment(changed)])
    if shop.days_are_alike:
        yield from (rule._replace(days=(rule.days[day],) * WEEK) for day in ordering)


def _evened_out(shop: Shop, usual_stock: Array) -> Array:
    evened = usual_stock.copy()
    for group in map(list, shop.alike_order_days):
        evened[group] = usual_stock[group].mean(axis=0)
    return evened


def _order_days_changed(shop: Shop, rule: RuleSettings) -> Iterator[Adjustment]:
    """One order day added or dropped, with a new guess for it and for the order before it."""
    used = {day for day, ordering in enumerate(rule.days) if ordering.most}
    for day in shop.supply.order_days:
        if others := used - {day}:
            before = min(others, key=lambda other: (day - other) % WEEK)
            for chance in (0.4, 0.6, 0.8):
                guess = newsvendor_rule(shop, tuple(sorted(used ^ {day})), chance, rule.days[before].weights, 1, True)
                yield Adjustment({each: guess.days[each] for each in (day, before)})


def _step(shop: Shop, day: int, reach: float) -> int:
    supply, means = shop.supply, shop.trade.daily_means
    covered = means[(day + np.arange(supply.lead_time + supply.days_to_last(day))) % WEEK].sum()
    spread = max(math.sqrt(shop.trade.dispersion * covered), 0.03 * covered, supply.case_size / 2)
    return max(1, round(min(reach * spread, 1e12)))


def _reweighted(ordering: Ordering, band: int, sign: int, usual_stock: Array, case: int) -> Ordering:
    """One weight a quarter up or down."""
    weight = min(max(ordering.weights[band] + sign, 0), QUARTERS)
    # Older stock never counts for more than fresher stock.
    weights = tuple(
        weight if other == band else (min if other < band else max)(own, weight)
        for other, own in enumerate(ordering.weights)
    )
    return _with_weights(ordering, weights, usual_stock, case)


def _with_weights(ordering: Ordering, weights: tuple[int, ...], usual_stock: Array, case: int) -> Ordering:
    """With the level changed so that the usual order stays as it is."""
    level = ordering.level + round(float(np.subtract(weights, ordering.weights) @ usual_stock) / QUARTERS)
    return _tidy(level, ordering.most, weights, case)


def _tidy(level: int, most: int, weights: tuple[int, ...], case: int) -> Ordering:
    """Nothing below zero, and no cap above what the level gives on a bare shelf."""
    level = max(level, 0)
    return Ordering(level, min(max(most, 0), (level + case // 2) // case * case), weights)
