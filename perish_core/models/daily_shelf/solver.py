"""The search for the best plan: a race in rounds, each on new random numbers.

The first round tries every sticker at widely spaced levels, briefly. Each later round runs for longer, on fewer
stickers, at finer levels around the best few of each. Never marking down stays in the race to the end.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from perish_core.model import Array
from perish_core.models.daily_shelf.ledger import report, standard_error, tally
from perish_core.models.daily_shelf.levels import survey_levels, whole_numbers
from perish_core.models.daily_shelf.parameters import STICKER_STEP, ShelfParameters
from perish_core.models.daily_shelf.runs import sized_run
from perish_core.models.daily_shelf.simulator import Rule

Sticker = tuple[float, int]  # the discount and its days
Field = dict[Rule, float]  # the plans in a round, each with the distance to the levels tried beside it

NO_STICKER: Sticker = (0.0, 0)
_SURE = 3  # standard errors by which a sticker must win; more than usual, because it is the best of several
_WORTHWHILE = 0.001  # the least gain, as a share of profit, for which anyone would print stickers
_SHARE_MARGIN = 2  # standard errors inside the limit, so that the plan keeps to it on other random numbers too
_LAST_CHECKS = 4
_ZOOM = 3
_PLAIN_LEVELS_KEPT = 5
_SURVEYED_CHOICES = 10
_QUICK_CYCLE = 30  # days


class _Round(NamedTuple):
    days_share: float  # of simulated_days
    stickers: int  # that enter it
    levels: int  # of each sticker, around which it looks
    usual_plans: int  # sizes the run, so that a plan meets the same shoppers whatever its rivals
    usual_markdowns: int


_SURVEY = _Round(1 / 64, 0, 0, 1500, 10)
_ROUNDS = (
    _Round(1 / 32, 24, 3, 500, 10),
    _Round(1 / 16, 12, 2, 200, 8),
    _Round(1 / 5, 5, 2, 100, 5),
    _Round(1, 2, 1, 40, 3),
)


class Held(NamedTuple):
    order_up_to: int | None = None
    markdown: float | None = None
    markdown_days: int | None = None


class Choice(NamedTuple):
    best: Rule
    plain_level: int | None  # the best level with no sticker; None when a sticker is held


class _Standings(NamedTuple):
    rules: list[Rule]  # by sticker, then by rising level
    profits: Array  # by plan and shop
    excess: Array  # the share sold marked down, less its limit


@lru_cache(maxsize=256)
def choose(model: ShelfParameters, held: Held) -> Choice:
    field = _opening_field(model, held)
    standings = _race(model, field, _SURVEY, stream=1)
    for number, round_ in enumerate(_ROUNDS):
        field = _next_field(model, held, field, standings, number)
        standings = _race(model, field, round_, stream=number + 2)
    return _winner(model, held, standings)


def _effort(model: ShelfParameters, usual: int, fewest: int) -> int:
    """How many stickers to try. A long life makes each day slower and the warm-up longer, so it gets fewer."""
    return max(fewest, round(usual * min(1, _QUICK_CYCLE / model.cycle) ** 0.5))


def _markdowns(model: ShelfParameters, held: Held) -> list[float]:
    if held.markdown is not None:
        return [held.markdown] if held.markdown else []
    steps = int(model.max_markdown / STICKER_STEP + 1e-9)
    return [round(step * STICKER_STEP, 2) for step in range(1, steps + 1)]


def _markdown_days(model: ShelfParameters, held: Held) -> list[int]:
    if held.markdown_days is not None:
        return [held.markdown_days] if held.markdown_days else []
    return list(range(1, model.shelf_life))


def _opening_field(model: ShelfParameters, held: Held) -> Field:
    markdowns, days = _markdowns(model, held), _markdown_days(model, held)
    # Where stickers are too many or too slow to try them all, later rounds look between these.
    most = _effort(model, _SURVEYED_CHOICES, fewest=3)
    if len(days) > most:
        # A day matters most at either end of the life: just before expiry, and just after delivery.
        from_an_end = np.geomspace(1, model.shelf_life / 2, most // 2 + 1)
        days = whole_numbers(np.concatenate([from_an_end, model.shelf_life - from_an_end]))
    if len(markdowns) > most:
        markdowns = [markdowns[index - 1] for index in whole_numbers(np.geomspace(1, len(markdowns), most))]
    field: Field = {}
    for markdown in markdowns if held.markdown and held.markdown_days else [0.0, *markdowns]:
        levels = survey_levels(model, markdown) if held.order_up_to is None else [held.order_up_to]
        gaps = np.diff(levels, prepend=levels[0], append=levels[-1])
        reach = np.maximum(gaps[1:], gaps[:-1]).tolist()
        for count in days if markdown else [0]:
            field |= {Rule(level, markdown, count): gap for level, gap in zip(levels, reach, strict=True)}
    return field


def _race(model: ShelfParameters, field: Field, round_: _Round, stream: int) -> _Standings:
    fewest_shops = 12 if round_ is _ROUNDS[-1] else 2
    run = sized_run(model, stream, model.simulated_days * round_.days_share, fewest_shops)
    run = run.affordable(model, round_.usual_plans, round_.usual_markdowns, fewest_shops)
    rules = sorted(field, key=lambda rule: (rule[1:], rule.order_up_to))
    flows = tally(model, run, rules)
    share = flows.markdown_share
    noise = standard_error(flows.sold_marked_down - share[:, None] * flows.sold)
    # Every round allows for the last round's noise, so that they all close in on the same boundary.
    margin = _SHARE_MARGIN * noise * round_.days_share**0.5 / np.maximum(flows.sold.mean(axis=-1), 1e-300)
    return _Standings(rules, flows.profits(model, rules), np.minimum(share + margin, 1) - model.max_markdown_share)


def _promise(standings: _Standings) -> Array:
    """Each allowed plan's profit, or what it could reach by raising its level as far as the limit, if that is more."""
    rules, excess, profit = standings.rules, standings.excess, standings.profits.mean(axis=-1)
    promise = np.where(excess <= 0, profit, -np.inf)
    for i in np.flatnonzero((excess[:-1] <= 0) & (excess[1:] > 0)):
        if rules[i][1:] == rules[i + 1][1:] and rules[i + 1].order_up_to > rules[i].order_up_to + 1:
            promise[i] += max(0, profit[i + 1] - profit[i]) * excess[i] / (excess[i] - excess[i + 1])
    return promise


def _ranked_by_sticker(standings: _Standings) -> dict[Sticker, list[Rule]]:
    """The best sticker first, each with its best level first. Plans over the limit come last, the nearest first."""
    order = np.lexsort((np.maximum(standings.excess, 0), -_promise(standings)))
    ranked: dict[Sticker, list[Rule]] = {}
    for sticker, rules in groupby((standings.rules[index] for index in order), key=lambda rule: rule[1:]):
        ranked.setdefault(sticker, []).extend(rules)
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


def _beside(model: ShelfParameters, held: Held, rule: Rule, number: int) -> Iterator[Rule]:
    """The same level with a slightly different sticker."""
    for markdown in _markdowns(model, held):
        if abs(markdown - rule.markdown) < 1.5 * STICKER_STEP:
            yield rule._replace(markdown=markdown)
    stride = max(1, min(rule.markdown_days, model.shelf_life - rule.markdown_days) // (number + 2))
    for count in _markdown_days(model, held):
        if abs(count - rule.markdown_days) == stride:
            yield rule._replace(markdown_days=count)


def _winner(model: ShelfParameters, held: Held, standings: _Standings) -> Choice:
    rules, profits = standings.rules, standings.profits
    ranking = [index for index in np.argsort(-profits.mean(axis=-1), kind="stable") if standings.excess[index] <= 0]
    plain = next((index for index in ranking if not rules[index].has_sticker), None)
    plain_level = None if plain is None else rules[plain].order_up_to
    winners = [rules[index] for index in ranking if plain is None or _clearly_beats(profits[index], profits[plain])]
    # The figures shown must keep to the limit too. With the margin, the first plan nearly always does.
    for rule in winners[:_LAST_CHECKS]:
        if report(model, rule).account.metrics["markdown_share"] <= model.max_markdown_share:
            return Choice(rule, plain_level)
    # A held sticker that no level keeps within the limit leaves only the held level, or ordering nothing.
    last_resort = rules[0]._replace(order_up_to=held.order_up_to or 0)
    return Choice(last_resort if plain is None else rules[plain], plain_level)


def _clearly_beats(profits: Array, rival: Array) -> bool:
    gain = profits - rival
    return gain.mean() > max(_SURE * standard_error(gain), _WORTHWHILE * abs(rival.mean()))
