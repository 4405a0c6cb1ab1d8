"""A finished game: its score, the scores of the three rules on the same days, and the decisions that cost most."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from perish_core.game.chasing import Chasing, chasing_in
from perish_core.game.play import Game, Player, Playthrough, Turn, play
from perish_core.game.setting import DAYS, Setting
from perish_core.game.values import values_for
from perish_core.models.daily_shelf import DailyShelf
from perish_core.quantity import InputError
from perish_core.result import FrozenDict

SINGLE_LEVEL, SHOP_RULE, EXACT_RULE = "Single level", "Shop rule", "Exact rule"
HALF_A_CENT = 0.005


class Mistake(NamedTuple):
    turn: Turn
    chosen: int
    best: int
    cost: float  # in expectation


@dataclass(frozen=True)
class Score:
    """Totals over the four weeks."""

    running_profit: tuple[float, ...]  # at the end of each day
    sold: int
    wasted: int
    lost_sales: int
    mistakes: tuple[Mistake, ...]  # the costliest first
    chasing: Chasing

    @property
    def profit(self) -> float:
        return self.running_profit[-1]

    @property
    def waste_share(self) -> float:
        return self.wasted / max(self.sold + self.wasted, 1)

    @property
    def expected_cost(self) -> float:
        """Of all the decisions, against the exact rule's. It measures judgement: no luck of the days ahead is in it."""
        return sum(mistake.cost for mistake in self.mistakes)


def score(setting: Setting, played: Playthrough) -> Score:
    """Raises ValueError unless the game is over."""
    if played.turn:
        raise InputError(f"The game is not finished: it stops on day {played.turn.day + 1} of {DAYS}.")
    values = values_for(setting)
    judged = (Mistake(turn, amount, values.best(turn), values.cost(turn, amount)) for turn, amount in played.decisions)
    return Score(
        running_profit=tuple(accumulate(day.profit for day in played.hidden)),
        sold=sum(day.sold for day in played.seen),
        wasted=sum(day.wasted for day in played.seen),
        lost_sales=sum(day.lost_sales for day in played.hidden),
        mistakes=tuple(sorted((each for each in judged if each.cost), key=lambda each: -each.cost)),
        chasing=chasing_in(setting, played),
    )


@lru_cache(maxsize=64)
def rule_scores(setting: Setting) -> Mapping[str, Score]:
    """The three rules, each playing the same days with the same choices as a player has."""
    return FrozenDict({name: score(setting, play(setting, rule)) for name, rule in rule_players(setting).items()})


def game_scores(game: Game) -> tuple[Score, Mapping[str, Score]]:
    """The player's score and the three rules'. Raises ValueError unless the game is over."""
    return score(game.setting, game.replay()), rule_scores(game.setting)


def rule_players(setting: Setting) -> dict[str, Player]:
    model = setting.model
    return {SINGLE_LEVEL: _single_level(model), SHOP_RULE: _shop_rule(model), EXACT_RULE: values_for(setting).best}


@lru_cache(maxsize=16)
def _single_level(model: DailyShelf) -> Player:
    plan = model.solve().decision
    if plan["markdown_days"] > 1:  # a player can sticker only on the last day
        plan = model.solve(markdown_days=1).decision
    levels = model.weekday_levels(plan["order_up_to"])

    def player(turn: Turn) -> int:
        if turn.kind == "sticker":
            return _at_least(turn, round(100 * plan["markdown"]) if plan["markdown_days"] else 0)
        return _at_least(turn, levels[turn.weekday] - sum(turn.stock) - sum(turn.on_order))

    return player


def _shop_rule(model: DailyShelf) -> Player:
    rule = model.best_rule()

    def player(turn: Turn) -> int:
        if turn.kind == "sticker":
            return _at_least(turn, round(100 * rule.markdown(turn.weekday, turn.stock)))
        return _at_least(turn, rule.order(turn.weekday, turn.stock, turn.on_order))

    return player


def _at_least(turn: Turn, wanted: int) -> int:
    """The smallest choice that reaches this amount, or else the largest."""
    return next((choice for choice in turn.choices if choice >= wanted), turn.choices[-1])
