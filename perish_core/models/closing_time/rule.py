"""The whole rule, for any count at any hour, in the forms that people read it in."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from perish_core.model import Array
from perish_core.models.closing_time.parameters import MOST_STOCK, ClosingParameters
from perish_core.models.closing_time.shoppers import regulars_to_come
from perish_core.models.closing_time.solver import best_policy, round_hours

_MOST_COLUMNS = 8  # that fit across a card or a phone


class Rule(NamedTuple):
    hours: list[float]  # left, now first
    markdowns: Array  # [count from 0, hour] → the best discount


class Band(NamedTuple):
    """Counts that share a discount."""

    fewest: int
    most: int
    markdown: float

    @property
    def counts(self) -> str:
        return f"{self.fewest:,}" if self.fewest == self.most else f"{self.fewest:,}–{self.most:,}"


def bands(markdowns: Sequence[float] | Array) -> list[Band]:
    """The runs in a list of discounts by count from 0. An empty shelf is in none of them."""
    runs = [list(run) for _, run in groupby(range(1, len(markdowns)), key=markdowns.__getitem__)]
    return [Band(run[0], run[-1], float(markdowns[run[0]])) for run in runs]


def with_room(model: ClosingParameters) -> ClosingParameters:
    """The model with as much stock as a bad evening might leave, so that its policy covers those counts too."""
    most = max(1.5 * model.stock, 4 * regulars_to_come(model, model.hours_left), 10)
    return model.replace(stock=min(5 * math.ceil(most / 5), MOST_STOCK))


def whole_rule(model: ClosingParameters, after: float | None = None) -> Rule:
    """With several rounds, the choice on each. With one, the choice if that round were made now or at a later hour.

    It is for units that carry the current sticker, or on later rounds the discount `after`, if that is given.
    """
    roomy = with_room(model)
    if model.rounds > 1:
        numbers = range(0, model.rounds, math.ceil(model.rounds / _MOST_COLUMNS))
        hours = round_hours(model)[numbers].tolist()
        policy = best_policy(roomy, [] if after is None else [after])
        return Rule(hours, np.transpose([policy.rule(number, after if number else None) for number in numbers]))
    step = math.ceil(model.hours_left / (_MOST_COLUMNS - 1))
    later = [*range(step * (_MOST_COLUMNS - 2), 0, -step), step / 2]
    hours = [model.hours_left, *(each for each in later if each < model.hours_left - 1 / 60)]
    return Rule(hours, np.transpose([best_policy(roomy.replace(hours_left=each)).rule() for each in hours]))
