"""The search for the shop rule with the highest long-run profit per day, within the limit on marked-down sales.

The method is a pattern search (Hooke and Jeeves 1961) on a sample average: all rules meet the same simulated shoppers,
so that small differences can be told from noise. A brief race picks the best first guess. Each step of the climb then
tries every neighbouring move, combines the gainful ones that touch different days, and keeps the best combination.
Stages of the climb alternate with a fresh choice of stickers, each stage with shorter moves and more shoppers. A stage
stops when no move gains, or after its last step; the number of stages is fixed, so the same seed gives the same rule.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from perish_core.simulation.accounts import race, standard_error
from perish_core.simulation.demand import Shoppers, draw_shoppers
from perish_core.simulation.engine import Simulation
from perish_core.simulation.runs import Run, whole_weeks
from perish_core.simulation.shop import Array, Shop
from perish_core.simulation.shop_rule.moves import Adjustment, moved, neighbours, normalised, simpler_rules
from perish_core.simulation.shop_rule.policy import ShopRulePolicy
from perish_core.simulation.shop_rule.rule import BANDS, QUARTERS, RuleSettings, age_bands
from perish_core.simulation.shop_rule.starts import (
    days_between_orders,
    has_lasting_stock,
    possible_bands,
    starting_rules,
)
from perish_core.simulation.shop_rule.stickers import Evenings, sticker_tables
from perish_core.simulation.week import WEEK

STREAM = 100  # of random numbers, which no reported figure may use

_SHARE_MARGIN = 2  # standard errors inside the limit on marked-down sales


class _Stage(NamedTuple):
    shops: float  # the share of them that it uses
    reach: float  # of a move, in standard deviations of demand
    steps: int


class Effort(NamedTuple):
    """How hard a search tries."""

    stages: tuple[_Stage, ...]
    spacing: int = 1  # of the first guesses
    survey_shops: float = 0.05  # the share of them on which all those race
    finalists: int = 60
    most_starts: int = 6
    run_length: float = 1  # of each shop's run; shorter runs in more shops take fewer steps of the engine
    stickers_last: bool = False  # whether orders that do not count on hunters are chosen with no sticker at all


THOROUGH = Effort((_Stage(0.15, 0.5, 3), _Stage(0.35, 0.3, 3), _Stage(1, 0.15, 3)))
# Enough where each detail of the rule has to earn about half a per cent, as on an order sheet.
BRISK = Effort((_Stage(0.4, 0.4, 2), _Stage(1, 0.2, 2)), 2, 0.2, 1, 1, 0.5, stickers_last=True)

_SLOW_SELLER = 8  # units a day


class _Observed(NamedTuple):
    usual_stock: Array  # by weekday and age band, on the mornings when an order is placed
    evenings: Evenings
    sold_to_regulars: float


def best_settings(
    shop: Shop, seed: int, days: float, start: RuleSettings | None = None, effort: Effort = THOROUGH
) -> RuleSettings:
    """The best rule found with about `days` simulated days for each rule in the last stage.

    With `start`, the rule of a similar shop, only the last stages are run.
    """
    if not shop.trade.mean:
        return RuleSettings()
    shop = _with_life_that_matters(shop)
    if shop.markdowns and shop.trade.bargain_share and not shop.order_for_hunters:
        # Without hunters, a sticker can only move regulars from fresher stock to old, so one-day goods need none.
        regulars = replace(shop, trade=replace(shop.trade, bargain_share=0))
        start = start and start._replace(stickers=(), needs_fresher=False)
        is_plain = shop.supply.shelf_life == 1 or effort.stickers_last
        orders = best_settings(replace(regulars, max_markdown=0) if is_plain else regulars, seed, days, start, effort)
        run = _sized_run(shop, seed, days / 2, effort)
        return _Trial(shop, draw_shoppers(shop.trade, run, shop.markdowns), run.warm_up).with_best_stickers(orders)
    run = _sized_run(shop, seed, days, effort)
    shoppers = draw_shoppers(shop.trade, run, shop.markdowns)

    def trial(share: float) -> _Trial:
        return _Trial(shop, shoppers.in_shops(slice(max(2, math.ceil(share * run.shops)))), run.warm_up)

    first, *later = effort.stages
    if start is None:
        brief, longer = trial(first.shops), trial(later[0].shops)
        starts = _unlike_leaders(shop, trial(effort.survey_shops), brief, effort)
        start = longer.best([brief.improved(rule, first, simplify=False) for rule in starts])
    for stage in later:
        start = trial(stage.shops).improved(start, stage)
    return start


def _unlike_leaders(shop: Shop, survey: "_Trial", final: "_Trial", effort: Effort) -> list[RuleSettings]:
    """The best first guess. Where whole units and cases make many local peaks, also the best of other kinds."""
    guesses = list(dict.fromkeys(normalised(shop, rule) for rule in starting_rules(shop, effort.spacing)))
    finalists = [guesses[index] for index in np.argsort(-survey.scores(guesses), kind="stable")[: effort.finalists]]
    if len(finalists) == 1:
        return finalists
    by_kind: dict[object, RuleSettings] = {}
    for index in np.argsort(-final.scores(finalists), kind="stable"):
        rule = finalists[index]
        kind = (
            tuple(day.most > 0 for day in rule.days),
            rule.least > 0,
            bool(rule.stickers),
            max(rule.days).weights[1] > 2,
        )
        by_kind.setdefault(kind, rule)
    starts = 2 if shop.trade.mean < _SLOW_SELLER else 1
    if days_between_orders(shop) > 1:  # each set of order days is a peak of its own, above all if deliveries cost
        starts = 6 if shop.costs.order_cost and shop.supply.shelf_life <= WEEK else 3
    return list(by_kind.values())[: min(starts, effort.most_starts)]


def _with_life_that_matters(shop: Shop) -> Shop:
    """Days of life far beyond the time that the stock lasts would make every run long, so the search leaves them out.

    Stock that nobody reaches then expires more often than it really does, so it is made to lose that much less.
    """
    supply, trade, costs = shop.supply, shop.trade, shop.costs
    days_to_cover = supply.lead_time + max(WEEK, days_between_orders(shop))
    days_of_stock = float(trade.quantile(trade.mean * days_to_cover, 0.99)) / trade.mean
    life = math.ceil(min(supply.shelf_life, max(3 * days_to_cover, 2 * days_of_stock)))
    if life == supply.shelf_life:
        return shop
    loss = (costs.unit_cost + costs.disposal_cost) * life / supply.shelf_life
    return replace(
        shop, supply=replace(supply, shelf_life=life), costs=replace(costs, disposal_cost=loss - costs.unit_cost)
    )


def _sized_run(shop: Shop, seed: int, days: float, effort: Effort) -> Run:
    """A slow seller's days say less, so it gets more of them; a long life costs more a day, so it gets fewer."""
    cycle = shop.supply.cycle
    noise = math.sqrt(max(shop.trade.dispersion, 1) / shop.trade.mean)
    days *= min(max(2 * noise, 0.4), 2.5) * min(1, 8 / cycle) ** 0.5
    counted = whole_weeks(effort.run_length * max(6 * WEEK, 3 * cycle))
    return Run(seed, STREAM, whole_weeks(2 * cycle + 3), counted, max(8, math.ceil(days / counted)))


class _Trial(NamedTuple):
    """Rules on one sample of shoppers."""

    shop: Shop
    shoppers: Shoppers
    warm_up: int

    def scores(self, rules: Sequence[RuleSettings]) -> Array:
        """Profit as a share of its scale, less the trouble of following it. A rule over the limit comes last."""
        shop, flows = self.shop, race(self.shop, ShopRulePolicy, rules, self.shoppers, self.warm_up)
        profits, share = flows.profits(shop.costs).mean(axis=-1), flows.markdown_share
        scale = max(abs(profits.max()), 0.2 * shop.costs.price * shop.trade.mean, 1e-300)
        noise = standard_error(flows.sold_marked_down - share[:, None] * flows.sold) / flows.sold.mean(axis=-1).clip(
            1e-300
        )
        excess = np.minimum(share + _SHARE_MARGIN * noise, 1) - shop.max_markdown_share
        scores = profits / scale - _trouble(shop, rules)
        return np.where(excess > 0, scores.min() - 1 - excess, scores)

    def best(self, rules: Sequence[RuleSettings]) -> RuleSettings:
        distinct = list(dict.fromkeys(normalised(self.shop, rule) for rule in rules))
        return distinct[int(self.scores(distinct).argmax())] if len(distinct) > 1 else distinct[0]

    def improved(self, rule: RuleSettings, stage: _Stage, simplify: bool = True) -> RuleSettings:
        observed = self._observe(rule)
        rule = self.with_best_stickers(rule, observed)
        if simplify:
            rule = self.best([rule, *simpler_rules(self.shop, rule, observed.usual_stock)])
        for _ in range(stage.steps):
            rule, before = self._step(rule, stage.reach, observed.usual_stock), rule
            if rule == before:
                break
        return rule

    def with_best_stickers(self, rule: RuleSettings, observed: _Observed | None = None) -> RuleSettings:
        if not (self.shop.markdowns and self.shop.max_markdown_share):
            return rule
        _, evenings, sold = observed or self._observe(rule)
        tables = [((), False), *sticker_tables(self.shop, self.shoppers, evenings, sold)]
        others = [rule._replace(stickers=steps, needs_fresher=needs and bool(steps)) for steps, needs in tables]
        return self.best([rule, *others])

    def _step(self, rule: RuleSettings, reach: float, usual_stock: Array) -> RuleSettings:
        moves = {
            normalised(self.shop, moved(rule, [move])): move for move in neighbours(self.shop, rule, reach, usual_stock)
        }
        moves.pop(rule, None)
        own, *scores = self.scores([rule, *moves])
        # Treating some days apart is a detail too. Without this, orders would zigzag for gains too small to matter.
        least, ordering = self.shop.worth_a_detail, sum(day.most > 0 for day in rule.days)
        gainful = [
            move
            for score, move in sorted(zip(scores, moves.values(), strict=True), key=lambda pair: -pair[0])
            if score > own + least * (len(move.days) < ordering)
        ]
        combined = [
            _apart(gainful),
            _apart([move for move in gainful if len(move.days) < len(self.shop.supply.order_days)]),
        ]
        rules = [moved(rule, each[:count]) for each in combined for count in range(1, len(each) + 1)]
        return self.best(rules) if rules else rule

    def _observe(self, rule: RuleSettings) -> _Observed:
        policy, days = ShopRulePolicy(self.shop, [rule]), len(self.shoppers.oldest_first)
        shops = Simulation(self.shop.supply, self.shoppers, largest_count=policy.largest_count(days))
        older, evenings, sold = np.zeros((WEEK, BANDS)), [], 0.0
        for day in range(days):
            counts = day >= self.warm_up
            shops.open()
            if counts and shops.can_order:
                older[shops.weekday] += [
                    shops.expiring_within(left).mean() for left in age_bands(self.shop)[shops.weekday]
                ]
            shops.place_order(policy.order(shops) if shops.can_order else 0)
            shops.serve_early()
            evenings.append((shops.shelf.expiring_within(1)[0], shops.shelf.on_hand[0]))
            shops.serve_late(policy.stickers(shops))
            sold += counts * float(shops.close().sold_to_regulars.sum())
        last_day, on_hand = np.array(evenings[self.warm_up :], dtype=np.int64).swapaxes(0, 1)
        usual_stock = np.diff(older, axis=1, prepend=0) * WEEK / len(last_day)
        return _Observed(usual_stock, Evenings(self.warm_up, last_day, on_hand - last_day), sold)


def _trouble(shop: Shop, rules: Sequence[RuleSettings]) -> list[float]:
    """What each rule's details must earn, as a share of the profit, to be worth printing."""
    bands, lasting, days_are_alike = possible_bands(shop), has_lasting_stock(shop), shop.days_are_alike

    @cache
    def of_counting(by_day: tuple[tuple[int, tuple[int, ...]], ...]) -> int:
        # Each weight in use, and whether its stock will be gone by the time that the delivery is on sale.
        in_use = {
            (band == 0, each) for day, weights in by_day for band, each in compress(enumerate(weights), bands[day])
        }
        conditions = len({weight for _, weight in in_use} - {0, QUARTERS}) + (len({each for _, each in by_day}) > 1)
        # Counting stock that will be gone, or ignoring stock that will not, gives absurd orders on an unusual count.
        return conditions + 3 * sum(weight > 0 if is_gone else weight == 0 for is_gone, weight in in_use)

    def details(rule: RuleSettings) -> float:
        weights = [(day, each.weights) for day, each in enumerate(rule.days) if each.most and lasting[day]]
        conditions = of_counting(tuple(weights)) + (days_are_alike and len({*rule.days}) > 1)
        conditions += rule.needs_fresher + any(len({*step.from_counts}) > 1 for step in rule.stickers)
        return len(rule.stickers) + conditions / 2

    return [shop.worth_a_detail * details(rule) for rule in rules]


def _apart(moves: Sequence[Adjustment]) -> list[Adjustment]:
    """The first move, and each later one that touches no day that an earlier one does."""
    chosen: list[Adjustment] = []
    for move in moves:
        if not any(move.days.keys() & other.days.keys() or None not in (move.least, other.least) for other in chosen):
            chosen.append(move)
    return chosen
