"""The best base-stock plan: the level S, discount d and sticker days k with the highest long-run profit per day, among
those that keep to the limit on the share sold marked down.

The method is successive halving (Karnin, Koren and Somekh 2013) on common random numbers, with a grid that is refined
as it goes. The first round tries every sticker at widely spaced levels, briefly. Each later round draws new random
numbers and runs for longer, on fewer stickers, at levels three times closer around the best few of each. It stops
after five rounds. Never marking down stays in to the end, and wins unless a sticker beats it by three standard errors.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.models.daily_shelf.levels import survey_levels, whole_numbers
from perish_core.models.daily_shelf.parameters import ShelfParameters
from perish_core.models.daily_shelf.reporting import (
    REPORTED_PLANS,
    affordable,
    report,
    reporting_run,
    tally,
)
from perish_core.simulation.accounts import standard_error
from perish_core.simulation.base_stock import BaseStock
from perish_core.simulation.runs import Run, sized_run
from perish_core.simulation.shop import STICKER_STEP

Sticker = tuple[float, int]  # the discount and its days
Field = dict[BaseStock, float]  # the plans in a round, each with the distance to the levels tried beside it

NO_STICKER: Sticker = (0.0, 0)
_SURE = 3  # standard errors by which a sticker must win; more than usual, because it is the best of several
_WORTHWHILE = 0.001  # the least gain, as a share of profit, for which anyone would print stickers
_SHARE_MARGIN = 2  # standard errors inside the limit, so that some finalists keep to it on other random numbers too
_ENOUGH_DEMAND = 8  # units a day
_MOST_STRETCH = 6
_ZOOM = 3
_PLAIN_LEVELS_KEPT = 5
_SURVEYED_MARKDOWNS = 10
_SURVEYED_DAYS = 6  # from each end of the life
_SURVEYED_LEVELS = 48
_QUICK_CYCLE = 30  # days


class _Round(NamedTuple):
    days_share: float  # of simulated_days
    stickers: int  # that enter it
    levels: int  # of each sticker, around which it looks
    # The run is sized for these fixed numbers, not for the actual field, so its length never depends on who is in it.
    plans: int
    markdowns: int


_SURVEY = _Round(1 / 64, 0, 0, 6000, 10)
_ROUNDS = (
    _Round(1 / 32, 24, 3, 1000, 12),
    _Round(1 / 16, 12, 2, 400, 12),
    _Round(1 / 5, 5, 2, 200, 10),
    _Round(1, 2, 1, 80, 5),
)


class Held(NamedTuple):
    order_up_to: int | None = None
    markdown: float | None = None
    markdown_days: int | None = None


class Winner(NamedTuple):
    best: BaseStock
    plain_level: int | None  # the best level with no sticker; None when a sticker is held


class _Standings(NamedTuple):
    rules: list[BaseStock]  # by sticker, then by rising level
    profits: Array  # by plan and shop
    allowed: NDArray[np.bool_]
    excess: Array  # the share sold marked down, with a margin for noise, less its limit


@lru_cache(maxsize=256)
def choose(model: ShelfParameters, held: Held) -> Winner:
    field = _opening_field(model, held)
    standings = _race(model, field, _SURVEY, stream=1)
    for number, round_ in enumerate(_ROUNDS):
        field = _next_field(model, held, field, standings, number)
        standings = _race(model, field, round_, stream=number + 2)
    return _winner(model, held, standings)


def _effort(model: ShelfParameters, usual: int, fewest: int) -> int:
    """How many to try. A long life makes each day slower and the warm-up longer, so it gets fewer."""
    return max(fewest, round(usual * min(1, _QUICK_CYCLE / model.cycle) ** 0.5))


def _markdowns(model: ShelfParameters, held: Held) -> list[float]:
    if held.markdown is not None:
        return [held.markdown] if held.markdown else []
    return model.shop.markdowns


def _markdown_days(model: ShelfParameters, held: Held) -> list[int]:
    if held.markdown_days is not None:
        return [held.markdown_days] if held.markdown_days else []
    return list(range(1, model.longest_sticker + 1))


def _opening_field(model: ShelfParameters, held: Held) -> Field:
    markdowns, days = _markdowns(model, held), _markdown_days(model, held)
    # Where stickers are too many or too slow to try them all, later rounds look between these.
    if len(days) > 2 * _SURVEYED_DAYS:
        # A day matters most at either end of the life: just before expiry, and just after delivery.
        from_an_end = np.geomspace(1, model.shelf_life / 2, _effort(model, _SURVEYED_DAYS, fewest=4))
        days = whole_numbers(np.concatenate([from_an_end, model.shelf_life - from_an_end]))
    if len(markdowns) > (most := _effort(model, _SURVEYED_MARKDOWNS, fewest=3)):
        markdowns = [markdowns[index - 1] for index in whole_numbers(np.geomspace(1, len(markdowns), most))]
    most_levels = _effort(model, _SURVEYED_LEVELS, fewest=16)
    field: Field = {}
    for markdown in markdowns if held.markdown and held.markdown_days else [0.0, *markdowns]:
        levels = survey_levels(model, markdown, most_levels) if held.order_up_to is None else [held.order_up_to]
        gaps = np.diff(levels, prepend=levels[0], append=levels[-1])
        reach = np.maximum(gaps[1:], gaps[:-1]).tolist()
        for count in days if markdown else [0]:
            field |= {BaseStock(level, markdown, count): gap for level, gap in zip(levels, reach, strict=True)}
    return field


def _run_for(model: ShelfParameters, round_: _Round, stream: int) -> Run:
    # A slow seller's days say less, so its early rounds run longer. It has few levels to try, which pays for that.
    stretch = min(max(1, _ENOUGH_DEMAND / model.demand_mean), _MOST_STRETCH)
    fewest_shops = 12 if round_ is _ROUNDS[-1] else 2
    run = sized_run(
        model.cycle, model.seed, stream, model.simulated_days * min(1, round_.days_share * stretch), fewest_shops
    )
    return affordable(model, run, round_.plans, round_.markdowns, fewest_shops)


def _race(model: ShelfParameters, field: Field, round_: _Round, stream: int) -> _Standings:
    run = _run_for(model, round_, stream)
    rules = sorted(field, key=lambda rule: (rule.sticker, rule.order_up_to))
    flows = tally(model, run, rules)
    share = flows.markdown_share
    sold = np.maximum(flows.sold.mean(axis=-1), np.finfo(float).tiny)
    noise = standard_error(flows.sold_marked_down - share[:, None] * flows.sold) / sold
    # While levels are far apart, a plan must keep to the limit by the last round's noise, so that the finer grid is
    # laid on the safe side. Once they are one unit apart it may exceed the limit by one standard error.
    refining = np.array([field[rule] > 1 for rule in rules])
    margin = noise * np.where(refining, _SHARE_MARGIN * round_.days_share**0.5, -1)
    excess = np.minimum(share + margin, 1) - model.max_markdown_share
    return _Standings(rules, flows.profits(model.shop.costs), share <= model.max_markdown_share, excess)


def _reachable_profit(standings: _Standings) -> Array:
    """Each allowed plan's profit, or what it could reach by raising its level as far as the limit, if that is more."""
    rules, excess, profit = standings.rules, standings.excess, standings.profits.mean(axis=-1)
    reachable = np.where(excess <= 0, profit, -np.inf)
    for i in np.flatnonzero((excess[:-1] <= 0) & (excess[1:] > 0)):
        if rules[i].sticker == rules[i + 1].sticker and rules[i + 1].order_up_to > rules[i].order_up_to + 1:
            reachable[i] += max(0, profit[i + 1] - profit[i]) * excess[i] / (excess[i] - excess[i + 1])
    return reachable


def _ranked_by_sticker(standings: _Standings) -> dict[Sticker, list[BaseStock]]:
    """The best sticker first, each with its best level first. Plans over the limit come last, the nearest first."""
    order = np.lexsort((np.maximum(standings.excess, 0), -_reachable_profit(standings)))
    ranked: dict[Sticker, list[BaseStock]] = {}
    for index in order:
        rule = standings.rules[index]
        ranked.setdefault(rule.sticker, []).append(rule)
    return ranked


def _next_field(model: ShelfParameters, held: Held, field: Field, standings: _Standings, number: int) -> Field:
    round_, ranked = _ROUNDS[number], _ranked_by_sticker(standings)
    kept = ranked.pop(NO_STICKER, [])[:_PLAIN_LEVELS_KEPT]
    leaders = list(ranked.values())[: _effort(model, round_.stickers, fewest=1)]
    kept += [rule for rules in leaders for rule in rules[: round_.levels]]
    centres = {rule: field[rule] for rule in kept}
    for leader, *_ in leaders[: 1 + len(leaders) // 5]:
        centres = dict.fromkeys(_beside(model, held, leader, number), field[leader]) | centres

    following: Field = {}
    for centre, reach in centres.items():
        gap = max(1, reach / _ZOOM)
        offsets = np.arange(-_ZOOM, _ZOOM + 1) if held.order_up_to is None else np.zeros(1)
        for level in whole_numbers(centre.order_up_to + gap * offsets):
            following.setdefault(centre._replace(order_up_to=level), gap)
    return following


def _beside(model: ShelfParameters, held: Held, rule: BaseStock, number: int) -> Iterator[BaseStock]:
    """The same level with a slightly different sticker."""
    for markdown in _markdowns(model, held):
        if abs(markdown - rule.markdown) < 1.5 * STICKER_STEP:
            yield rule._replace(markdown=markdown)
    stride = max(1, min(rule.markdown_days, model.shelf_life - rule.markdown_days) // (number + 2))
    for count in _markdown_days(model, held):
        if abs(count - rule.markdown_days) == stride:
            yield rule._replace(markdown_days=count)


def _winner(model: ShelfParameters, held: Held, standings: _Standings) -> Winner:
    rules, profits = standings.rules, standings.profits
    ranking = [index for index in np.argsort(-profits.mean(axis=-1), kind="stable") if standings.allowed[index]]
    plain = next((index for index in ranking if not rules[index].has_sticker), None)
    plain_level = None if plain is None else rules[plain].order_up_to
    winners = [rules[index] for index in ranking if plain is None or _clearly_beats(profits[index], profits[plain])]
    # A held sticker that no level keeps within the limit leaves only the held level, or ordering nothing.
    last_resort = rules[0]._replace(order_up_to=held.order_up_to or 0)
    fallback = last_resort if plain is None else rules[plain]
    return Winner(_first_within_limit(model, winners[:REPORTED_PLANS]) or fallback, plain_level)


def _first_within_limit(model: ShelfParameters, rules: list[BaseStock]) -> BaseStock | None:
    """The figures shown must keep to the limit too, so the reporting run has a veto. It never ranks plans."""
    if not rules:
        return None
    if report(model, rules[0]).account.metrics["markdown_share"] <= model.max_markdown_share:
        return rules[0]
    shares = tally(model, reporting_run(model), rules).markdown_share
    return next(compress(rules, shares <= model.max_markdown_share), None)


def _clearly_beats(profits: Array, rival: Array) -> bool:
    gain = profits - rival
    return gain.mean() > max(_SURE * standard_error(gain), _WORTHWHILE * abs(rival.mean()))
