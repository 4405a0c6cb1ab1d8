"""First guesses at a shop rule: newsvendor levels for several degrees of safety, weights and sets of delivery days."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, compress, product

import numpy as np

from perish_core.simulation.shop import Shop
from perish_core.simulation.shop_rule.rule import BANDS, QUARTERS, Ordering, RuleSettings, StickerStep, age_bands
from perish_core.simulation.week import WEEK

_CHANCES = (0.2, 0.4, 0.55, 0.7, 0.82, 0.92, 0.98, 0.998)  # of covering demand until the next delivery
_WEIGHTS = ((0, 0, 2), (0, 2, 3), (1, 2, 4), (2, 3, 4), (4, 4, 4))
_LARGEST = 10**12


def starting_rules(shop: Shop, spacing: int = 1) -> list[RuleSettings]:
    """Ordering nothing comes first. A `spacing` of 2 tries every other degree of safety."""
    days = shop.supply.order_days
    rules = [
        newsvendor_rule(shop, days, chance, weights, lead_share, capped)
        for chance, weights, lead_share, capped in product(_CHANCES[::spacing], _WEIGHTS, (0.5, 1), (False, True))
    ]
    if shop.markdowns and shop.max_markdown_share > 0.5:  # only then can it pay to order for the bargain hunters
        rules += _with_standing_stickers(shop)
    if days_between_orders(shop) > 1:
        rules += _with_fewer_deliveries(shop, spacing)
    return list(dict.fromkeys([RuleSettings(), *rules]))


def days_between_orders(shop: Shop) -> float:
    """Roughly the gap that a case, or the economic order quantity, calls for. The shelf life is left out of it."""
    costs, mean = shop.costs, max(shop.trade.mean, 1e-9)
    # Stock also costs a little for the risk that it goes off, which matters where storage is free.
    carrying = costs.holding_cost + 0.02 * (costs.unit_cost + abs(costs.disposal_cost)) / shop.supply.shelf_life
    economic = math.sqrt(2 * costs.order_cost / max(carrying * mean, 1e-300))
    return max(economic, 2 * shop.supply.case_size / mean)


@lru_cache(maxsize=64)
def possible_bands(shop: Shop) -> list[list[bool]]:
    """By order day: whether each band of old stock, and lastly the fresh stock, can hold anything."""
    held = (np.searchsorted(edges, shop.supply.days_left_on(day)) for day, edges in enumerate(age_bands(shop)))
    return [[band in bands for band in range(BANDS + 1)] for bands in held]


@lru_cache(maxsize=64)
def has_lasting_stock(shop: Shop) -> list[bool]:
    """By order day: whether anything held then can still be sold once its delivery is in."""
    return [any(bands[1:]) for bands in possible_bands(shop)]


def newsvendor_rule(
    shop: Shop, days: tuple[int, ...], chance: float, weights: tuple[int, ...], lead_share: float, capped: bool
) -> RuleSettings:
    """Each level covers the delivery's days, and this share of the lead time, which the counted stock has to serve."""
    case, bands, week = shop.supply.case_size, possible_bands(shop), [Ordering()] * WEEK
    covered = _covered(shop, days)
    for day, (alone, with_lead) in zip(days, _quantiles(shop, days, chance, lead_share), strict=True):
        level = with_lead if any(compress([*weights, QUARTERS], bands[day])) else alone
        most = case * max(round((alone if capped else level) / case), 1 if covered[day] else 0)
        week[day] = Ordering(max(round(level), math.ceil(case / 2)), most, weights)
    return RuleSettings(tuple(week))


@lru_cache(maxsize=256)
def _covered(shop: Shop, days: tuple[int, ...]) -> dict[int, float]:
    """The mean demand that each of these days' orders has to last for."""
    means, lead = shop.trade.daily_means, shop.supply.lead_time
    supply = replace(shop.supply, delivery_days=tuple((day + lead) % WEEK for day in days))
    return {day: float(means[(day + lead + np.arange(supply.days_to_last(day))) % WEEK].sum()) for day in days}


@lru_cache(maxsize=256)
def _quantiles(shop: Shop, days: tuple[int, ...], chance: float, lead_share: float) -> list[list[float]]:
    """For each day's order: of the demand that it has to last for, and of that with a share of the lead time's."""
    covered = np.array([*_covered(shop, days).values()])
    waiting = shop.trade.daily_means[np.add.outer(days, np.arange(shop.supply.lead_time)) % WEEK].sum(axis=1)
    return shop.trade.quantile([covered, covered + lead_share * waiting], chance).clip(max=_LARGEST).T.tolist()


def _with_standing_stickers(shop: Shop) -> Iterator[RuleSettings]:
    for markdown in shop.markdowns[::-3]:
        crowd = shop.trade.mean + shop.trade.hunters(markdown) / 2
        busier = replace(shop, trade=replace(shop.trade, mean=crowd))
        for chance, weights in product(_CHANCES[1:6], _WEIGHTS[:2]):
            rule = newsvendor_rule(busier, shop.supply.order_days, chance, weights, 0.5, capped=True)
            yield rule._replace(stickers=(StickerStep(markdown, (2,) * WEEK),))


def _with_fewer_deliveries(shop: Shop, spacing: int) -> Iterator[RuleSettings]:
    """Sets of order days that leave as few trading days without stock as any of their size, and (s, S) rules."""
    supply, days, means = shop.supply, shop.supply.order_days, shop.trade.daily_means

    def staleness(chosen: tuple[int, ...]) -> float:
        ages = [min((day - supply.lead_time - each) % WEEK for each in chosen) for day in range(WEEK)]
        return float(means @ [age + WEEK * (age >= supply.shelf_life) for age in ages])

    for size in range(1, len(days)):
        for chosen in sorted(combinations(days, size), key=staleness)[:4]:
            for chance, capped in product(_CHANCES[1:7:spacing], (False, True)):
                yield newsvendor_rule(shop, chosen, chance, _WEIGHTS[1], 1, capped)
    if shop.costs.order_cost:
        longest = min(days_between_orders(shop), supply.shelf_life) * shop.trade.mean
        for share, chance, weights in product((0.25, 0.5, 0.75, 1), _CHANCES[:6], _WEIGHTS[1::2]):
            batch = supply.case_size * round(min(share * longest, _LARGEST) / supply.case_size)
            rule = newsvendor_rule(shop, days, chance, weights, 1, capped=False)
            larger = (
                day._replace(level=day.level + batch, most=day.most + batch) if day.most else day for day in rule.days
            )
            yield RuleSettings(tuple(larger), least=batch)
