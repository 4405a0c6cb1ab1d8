"""The best sticker for every round, count and sticker already on, by backward induction.

With n units left and the sticker d₀ on them at round k of K,

    V_k(n, d₀) = max over d ≥ d₀ of  W_k(n, d) − sticker_cost·n·[d > d₀],       V_K(n, ·) = −leftover_cost·n
    W_k(n, d)  = E[ s·g(d) + V_(k+1)(n − s, d) ],                               s = min(n, Poisson(λ_k·A(d)))
    g(d)       = p·(1 − d) − fresher_margin·R(d)/A(d)

where λ_k is the regular trade of round k, and R and A are as in `shoppers`. V(0, ·) is 0, so the expectation of
V_(k+1) is one convolution. Nothing is truncated or iterated: K rounds take O(K·n·log n) for each sticker. Ties go to
the shallower sticker. Gallego and van Ryzin (1994) solve the problem in continuous time, with prices free to rise.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array
from perish_core.models.closing_time.parameters import ClosingParameters
from perish_core.models.closing_time.poisson import convolved, demand_chances, expected_sales
from perish_core.models.closing_time.shoppers import crowd, regular_share, regulars_to_come

_TIE = 1e-10  # of the money at stake; well above the rounding error of the convolutions


@dataclass(frozen=True)
class StickerPolicy:
    """Stickers are numbered by their place in `markdowns`, where 0 is the one already on."""

    markdowns: Array
    choices: NDArray[np.int16]  # [round, sticker on, count] → the sticker to have
    values: Array  # [sticker now, count] → profit, with the best choices on later rounds

    def place(self, markdown: float) -> int:
        return int(np.abs(self.markdowns - markdown).argmin())

    def rule(self, round_number: int = 0, markdown: float | None = None) -> Array:
        """The best discount for each count from 0, on a round counted from 0, if `markdown` is on by then."""
        return self.markdowns[self.choices[round_number, 0 if markdown is None else self.place(markdown)]]


def round_hours(model: ClosingParameters) -> Array:
    """The hours left at each round, and then 0 for closing."""
    return np.linspace(model.hours_left, 0, model.rounds + 1)


def displaced_margin(model: ClosingParameters, markdowns: Array) -> Array:
    """The margin on fresher stock that is lost, on average, with each old unit sold."""
    return model.fresher_margin * regular_share(model, markdowns) / np.maximum(crowd(model, markdowns), 1e-300)


def best_policy(model: ClosingParameters, also: Iterable[float] = ()) -> StickerPolicy:
    """`also` are discounts to price for this round, besides the shop's stickers. They are never chosen."""
    known = np.array([model.current_markdown, *model.stickers])
    return _induction(model, tuple(sorted({each for each in also if np.abs(known - each).min() > 1e-9})))


@lru_cache(16)
def _induction(model: ClosingParameters, also: tuple[float, ...]) -> StickerPolicy:
    markdowns = np.sort([model.current_markdown, *model.stickers, *also])
    offered = np.isin(markdowns, model.stickers)
    counts = np.arange(model.stock + 1, dtype=np.float64)
    gains = model.price * (1 - markdowns) - displaced_margin(model, markdowns)
    relabelling: Array = model.sticker_cost * counts
    tie = _TIE * counts * (model.price + abs(model.fresher_margin) + abs(model.leftover_cost))
    demands = np.outer(-np.diff(regulars_to_come(model, round_hours(model))), crowd(model, markdowns)).clip(min=0)

    later = np.tile(-model.leftover_cost * counts, (len(markdowns), 1))
    choices = np.empty((model.rounds, *later.shape), dtype=np.int16)
    for number in reversed(range(model.rounds)):
        chances = demand_chances(demands[number], model.stock)
        kept = gains[:, None] * expected_sales(chances) + convolved(chances, later)
        kept[:, 0] = 0
        later, choices[number] = _deepened(kept, relabelling, offered, tie)
    return StickerPolicy(markdowns, choices, kept - np.outer(markdowns > model.current_markdown, relabelling))


def _deepened(
    kept: Array, relabelling: Array, offered: NDArray[np.bool_], tie: Array
) -> tuple[Array, NDArray[np.int16]]:
    """V and its choices from W. Going from the deepest sticker up, it carries along the best change seen so far."""
    values, choices = np.empty_like(kept), np.empty(kept.shape, dtype=np.int16)
    change, target = np.full(kept.shape[1], -np.inf), np.zeros(kept.shape[1], dtype=np.int16)
    for place in reversed(range(len(kept))):
        stays = kept[place] >= change - tie
        values[place], choices[place] = np.where(stays, kept[place], change), np.where(stays, place, target)
        if offered[place]:
            better = kept[place] - relabelling >= change - tie
            change, target = np.where(better, kept[place] - relabelling, change), np.where(better, place, target)
    return values, choices
