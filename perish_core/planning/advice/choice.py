"""From the typical shop's best rule to the one that does best over all the plausible shops, and serves enough.

The rule's orders are moved up and down a ladder, first in long steps and then in short ones around the best. They are
tried without stickers, so that no order rests on bargain hunters. The stickers then stay if they pay over all shops,
by enough to make up for those in which they lose.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perish_core.planning.advice.trial import Outcome, Trial, Week
from perish_core.simulation.shop import Shop
from perish_core.simulation.shop_rule.moves import normalised
from perish_core.simulation.shop_rule.rule import QUARTERS, Ordering, RuleSettings
from perish_core.simulation.shop_rule.starts import newsvendor_rule
from perish_core.simulation.week import WEEK

USUAL_SERVICE = 0.9
_AFFORDABLE = 0.25  # of the best profit, for a floor that the manager did not ask for
_CAUTION = 0.5  # new stickers must be likely to gain this share of what they might lose
_NEARLY = 0.005  # of the most service that there can be, where a target is beyond it
_SETS_TRIED = 6
_LONG_STEPS = (0, -0.35, 0.35, -0.8, 0.7, 1.1, 1.6, 2.3, 3.5)  # in standard deviations of demand
_SHORT_STEPS = (0, -0.06, 0.06, -0.12, 0.12, -0.2, 0.2, -0.3, -0.45)


class Floor(NamedTuple):
    """The share of shoppers to serve. Only one that was asked for is kept at any cost."""

    share: float = 0.0
    is_asked: bool = False
    kept: float = 0.0  # by the plan before a what-if. It holds while it makes any profit, or a loss would be hidden

    def within_reach(self, weeks: Sequence[Week]) -> float:
        """The share to serve, given these choices. It gives way by degrees, so that a small change makes no leap."""
        most, best = max(week.served for week in weeks), max(week.profit for week in weeks)
        if self.is_asked:
            return self.share if self.share <= most else most - _NEARLY
        affordable = max(week.served for week in weeks if week.profit >= best - _AFFORDABLE * max(best, 0))
        kept = self.kept if any(week.served >= self.kept and week.profit > 0 for week in weeks) else 0
        return max(min(self.share, affordable) if self.share <= most else 0, kept)


class _Rung(NamedTuple):
    rule: RuleSettings
    step: float
    is_capped: bool  # whether the largest order moves with the level, or is lifted
    is_staggered: bool = False  # whole cases then go up a day at a time


def best_over_all(
    trial: Trial, typical: RuleSettings, floor: Floor, earlier: RuleSettings | None = None
) -> tuple[RuleSettings, Outcome]:
    """`earlier` is the rule before a what-if. It stays unless it is beaten, so a change for the better never loses."""
    shop, plain = trial.shop, typical._replace(stickers=(), needs_fresher=False)
    rungs = [_Rung(plain, step, capped) for step, capped in product(_LONG_STEPS, (True, False)) if capped or step >= 0]
    if floor.share and (plain.least or not all(plain.days[day].most for day in shop.supply.order_days)):
        every_day = newsvendor_rule(shop, shop.supply.order_days, 0.5, (0, 3, QUARTERS), 1, capped=False)
        rungs += [_Rung(every_day, step, False) for step in _LONG_STEPS]
    tried: dict[RuleSettings, tuple[_Rung, Week]] = {}

    def best_after(rungs: Sequence[_Rung]) -> tuple[_Rung, float]:
        new = {rule: rung for rung in reversed(rungs) if (rule := _climbed(shop, rung)) not in tried}
        for (rule, rung), outcome in zip(new.items(), trial.outcomes(list(new)) if new else (), strict=True):
            tried[rule] = rung, outcome.week
        all_rungs, weeks = zip(*tried.values(), strict=True)
        share = floor.within_reach(weeks)
        detail = shop.worth_a_detail * abs(max(week.profit for week in weeks))
        return all_rungs[_best(weeks, share, [detail * rung.is_staggered for rung in all_rungs])], share

    rung, _ = best_after(rungs)
    staggers = {False, shop.supply.case_size > 0.4 * min(_spreads(shop).values())}
    rung, share = best_after(
        [rung._replace(step=rung.step + step, is_staggered=each) for step, each in product(_SHORT_STEPS, staggers)]
    )
    orders = _climbed(shop, rung)
    week = tried[orders][1]
    if True in staggers and any(other.profit > week.profit and other.served < share for _, other in tried.values()):
        orders = _day_by_day(trial, orders, week, share)
    stickered = orders._replace(stickers=typical.stickers, needs_fresher=typical.needs_fresher)
    finalists = list(dict.fromkeys([*filter(None, [earlier]), orders, stickered]))
    outcomes = trial.outcomes(finalists)
    weeks = [outcome.week for outcome in outcomes]
    unstickered, hurdles = outcomes[finalists.index(orders)], np.zeros(len(finalists))
    if stickered not in (orders, earlier):
        hurdles[-1] = _CAUTION * max(-outcomes[-1].gain_over(unstickered).low, 0)
    best = _best(weeks, min(share, unstickered.week.served), hurdles)
    return finalists[best], outcomes[best]


def _day_by_day(trial: Trial, rule: RuleSettings, week: Week, share: float) -> RuleSettings:
    """Whole cases overshoot a floor. So each day is tried a case up and down, and then the likeliest sets of those."""
    shop, case = trial.shop, trial.shop.supply.case_size
    moves = [
        (day, Ordering(level + way * case, most + way * case, weights))
        for (day, (level, most, weights)), way in product(enumerate(rule.days), (1, -1))
        if min(most, most + way * case) > 0
    ]

    def after(chosen: Sequence[int]) -> RuleSettings:
        changed = dict(moves[index] for index in chosen)
        return normalised(shop, rule._replace(days=tuple(changed.get(day, own) for day, own in enumerate(rule.days))))

    alone = [outcome.week for outcome in trial.outcomes([after([index]) for index in range(len(moves))] or [rule])]
    gains, services = np.array([(each.profit - week.profit, each.served - week.served) for each in alone]).T
    sets = [list(chosen) for size in (1, 2, 3) for chosen in combinations(range(len(moves)), size)]
    sets = [chosen for chosen in sets if week.served + services[chosen].sum() >= share]
    rules = [rule, *map(after, sorted(sets, key=lambda chosen: -gains[chosen].sum())[:_SETS_TRIED])]
    hurdles = [shop.worth_a_detail * abs(week.profit) * (each != rule) for each in rules]
    return rules[_best([outcome.week for outcome in trial.outcomes(rules)], share, hurdles)]


def _best(weeks: Sequence[Week], share: float, hurdles: ArrayLike) -> int:
    """The most profitable that serves this share, after what each has to earn beyond the others."""
    profits = np.subtract([week.profit for week in weeks], hurdles)
    return int(np.where([week.served >= share for week in weeks], profits, -np.inf).argmax())


def _spreads(shop: Shop) -> dict[int, float]:
    """By order day: the standard deviation of the demand that its order has to last for."""
    supply, means = shop.supply, shop.trade.daily_means

    def covered(day: int) -> float:
        return float(means[(day + supply.lead_time + np.arange(supply.days_to_last(day))) % WEEK].sum())

    return {
        day: max(math.sqrt(shop.trade.dispersion * covered(day)), 0.03 * covered(day), supply.case_size / 3)
        for day in supply.order_days
    }


def _climbed(shop: Shop, rung: _Rung) -> RuleSettings:
    rule, case = rung.rule, shop.supply.case_size
    for place, (day, spread) in enumerate(_spreads(shop).items()):
        level, most, weights = rule.days[day]
        if most:
            shift, rounding = rung.step * spread, ((place * 3 % WEEK) / WEEK - 0.43) * rung.is_staggered
            level = max(level + round(shift + rounding), math.ceil(case / 2))
            most = max(most + case * round(shift / case + rounding), case) if rung.is_capped else level + case
            rule = rule.with_day(day, Ordering(level, most, weights))
    return normalised(shop, rule)


def carried_over(rule: RuleSettings, shop: Shop, shoppers: float) -> RuleSettings:
    """An earlier rule as a changed shop could follow it, with so many times the shoppers."""

    def days() -> Iterator[Ordering]:
        for day, ordering in enumerate(rule.scaled(shoppers, shop.supply.case_size).days):
            yield ordering if day in shop.supply.order_days else Ordering()

    stickers = tuple(step for step in rule.stickers if step.markdown in shop.markdowns)
    return normalised(shop, rule._replace(days=tuple(days()), stickers=stickers))
