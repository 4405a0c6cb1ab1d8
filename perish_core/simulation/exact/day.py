"""One weekday's trade as linear operators on the stock.

Write the stock as (x, y): x units on their last day, and the vector y of fresher ones. Of N regulars, A take the
oldest and F insist on the freshest; the rest would switch to a sticker. Tomorrow depends only on what is left of y:

- if A ≤ x, y loses max(F, N − x) units from its fresh end, whatever the bargain hunters do;
- if A > x, the stickered units are gone before anyone can switch, and y loses A − x from its old end and N − A from
  its fresh end, whatever the sticker.

So the late trade is a small dense matrix for each sticker, applied after a selection, plus one sparse matrix that all
stickers share. The last-day units left by the regulars are max(x − max(N − F, N − Σy), 0), which gives the money.

The trade before the stickers is one more sparse matrix. It is taken to be independent of the late trade. That is exact
for Poisson demand. For uneven demand it keeps the day's mean and variance, but a slow morning then says nothing
about the evening.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from perish_core.simulation.accounts import Flows
from perish_core.simulation.exact import counts
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Array, Shop

_NEGLIGIBLE = 1e-11  # a way for the day to go with a smaller chance is left out


class TradingDay:
    """Arrays over stock are flat, with the last-day count varying slowest. Further axes are the orders on their way."""

    def __init__(self, shop: Shop, shape: tuple[int, ...], factor: float) -> None:
        trade = shop.trade
        self.shop, self.shape, self.mean = shop, shape, trade.mean * factor
        self.markdowns = np.array([0.0, *shop.markdowns] if shape[0] > 1 and self.mean else [0.0])
        # Without a sticker the order in which shoppers come makes no difference, so the day need not be split.
        window = trade.sticker_window if len(self.markdowns) > 1 else 1
        self._fresh_share = trade.fresh_share if sum(size > 1 for size in shape) > 1 else 0.0
        self._hunters = [trade.hunters(markdown) * factor for markdown in self.markdowns.tolist()]
        self._insisting = [self._fresh_share * (1 - trade.switch_chance(markdown)) for markdown in self.markdowns]
        self._early, self._late = (counts.regulars(trade, self.mean * share) for share in (1 - window, window))
        self.stock = np.indices(shape).reshape(len(shape), -1)
        self._fresher = self.stock[1:, : math.prod(shape[1:])]

    @cached_property
    def early(self) -> sparse.csr_array:
        """From the stock at opening to the stock when the stickers go on."""
        return self._moves(self._early, self.stock, self.shape)

    @cached_property
    def _spill(self) -> sparse.csr_array:
        """From the stock at sticker time to what is left of y, on the days when A > x."""
        return self._moves(self._late, self.stock, self.shape[1:], only_spills=True)

    @cached_property
    def _digging(self) -> tuple[Array, sparse.csr_array]:
        """When A ≤ x: the chance that y loses j units, by sticker, x and j; and the selection from (j, y) to y."""
        old, most = np.arange(self.shape[0]), min(len(self._late) - 1, int(self._fresher.sum(axis=0).max()))
        by_oldest = counts.split(self._late, 1 - self._fresh_share)
        spills = np.zeros((len(old), len(self._late)))
        for x in old[: len(self._late)]:
            spills[x, : len(self._late) - x] = by_oldest[x:, x + 1 :].sum(axis=1)
        chances = np.array([counts.demand_on_pile(self._late, share, old) - spills for share in self._insisting])
        chances = np.concatenate([chances[..., :most], chances[..., most:].sum(axis=-1, keepdims=True)], axis=-1)
        left = _index_after(self._fresher, 0, np.arange(most + 1)[:, None], self.shape[1:]).ravel()
        size = len(left), self._fresher.shape[1]
        return chances, sparse.csr_array((np.ones(len(left)), left, np.arange(len(left) + 1)), size)

    def _moves(
        self, regulars: Array, stock: Counts, kept_shape: tuple[int, ...], only_spills: bool = False
    ) -> sparse.csr_array:
        """The transition matrix of regulars who pay the full price, onto the piles that `kept_shape` covers."""
        joint, size = counts.split(regulars, 1 - self._fresh_share), (stock.shape[1], math.prod(kept_shape))
        matrix: sparse.csr_array = sparse.csr_array(size)
        for oldest in np.flatnonzero(joint.max(axis=0) > _NEGLIGIBLE).tolist():
            totals = np.flatnonzero(joint[:, oldest] > _NEGLIGIBLE)
            rows = np.flatnonzero(stock[0] < oldest) if only_spills else np.arange(size[0])
            columns = _index_after(stock[:, rows], oldest, (totals - oldest)[:, None], kept_shape)
            entries = np.repeat(joint[totals, oldest], len(rows)), (np.tile(rows, len(totals)), columns.ravel())
            matrix = matrix + sparse.csr_array(entries, size)
        return matrix

    @cached_property
    def late_flows(self) -> Flows:
        """The expected flows from sticker time on, by sticker and stock."""
        old, fresher = self.stock[0], self.stock[1:].sum(axis=0)
        served = _expected_sales(self._late, int((old + fresher).max()))[old + fresher]
        shortfall = np.maximum(np.arange(self.shape[0])[:, None] - np.arange(len(self._late)), 0)
        after_regulars, wasted = np.zeros((2, len(self.markdowns), len(old)))
        for index, (insisting, hunters) in enumerate(zip(self._insisting, self._hunters, strict=True)):
            reaching = counts.demand_on_pile(self._late, 1 - insisting, np.arange(fresher.max() + 1)).T
            after_regulars[index] = (shortfall @ reaching)[old, fresher]
            wasted[index] = (counts.left_by_hunters(hunters, self.shape[0])[shortfall] @ reaching)[old, fresher]
        stickered = np.outer(self.markdowns > 0, old).astype(float)
        marked = np.where(stickered > 0, old - wasted, 0)
        flows = Flows(
            sold_to_regulars=served,
            sold_to_hunters=after_regulars - wasted,
            sold_marked_down=marked,
            discounts=self.markdowns[:, None] * marked,
            stickered=stickered,
            deliveries=np.zeros(1),
            wasted=wasted,
            kept=old + fresher - served - after_regulars,
            demand=np.full(1, self._late @ np.arange(len(self._late))),
        )
        return flows.each(lambda units: np.broadcast_to(units, wasted.shape))

    @cached_property
    def early_flows(self) -> Flows:
        """The expected flows before sticker time, by stock."""
        units = self.stock.sum(axis=0)
        return Flows._make(np.zeros((len(Flows._fields), len(units))))._replace(
            sold_to_regulars=_expected_sales(self._early, int(units.max()))[units],
            demand=np.full(len(units), self._early @ np.arange(len(self._early))),
        )

    @cached_property
    def _profits(self) -> tuple[Array, Array]:
        """Before and after sticker time. Goods are paid for when they are ordered, so their cost is left out here."""
        costs = replace(self.shop.costs, unit_cost=0)
        return self.early_flows.profits(costs), self.late_flows.profits(costs)

    def sticker_values(self, closing: Array) -> Array:
        """The value of each sticker, by sticker, stock and orders, given that of each closing y and orders."""
        chances, selection = self._digging
        digging = chances.reshape(-1, chances.shape[-1]) @ (selection @ closing).reshape(chances.shape[-1], -1)
        values = digging.reshape(len(self.markdowns), self.stock.shape[1], -1)
        values += self._profits[1][:, :, None]
        if self._spill.nnz:
            values += self._spill @ closing
        return values

    def opening_values(self, at_sticker_time: Array) -> Array:
        """The value of each stock at opening, from the values when the stickers go on."""
        return at_sticker_time if len(self._early) == 1 else self._profits[0][:, None] + self.early @ at_sticker_time

    def chances_at_sticker_time(self, opening: Array) -> Array:
        return opening if len(self._early) == 1 else self.early.T @ opening

    def chances_at_closing(self, by_sticker: Array) -> Array:
        """The chance of each closing y and orders, from that of each sticker, stock and orders."""
        chances, selection = self._digging
        dug = chances.reshape(-1, chances.shape[-1]).T @ by_sticker.reshape(len(self.markdowns) * self.shape[0], -1)
        return selection.T @ dug.reshape(selection.shape[0], -1) + self._spill.T @ by_sticker.sum(axis=0)


def _expected_sales(regulars: Array, most: int) -> Array:
    """E[min(N, n)] for n from 0 to `most`."""
    more_than = np.zeros(max(most, len(regulars)))
    more_than[: len(regulars)] = 1 - regulars.cumsum()
    return np.concatenate([[0], more_than[:most].cumsum()])


def _index_after(stock: Counts, oldest: int, freshest: Counts, kept_shape: tuple[int, ...]) -> Counts:
    """The flat index of what is left of the freshest piles, by count of freshest-first shoppers and stock."""
    ends = stock.cumsum(axis=0)
    back = np.maximum(stock.sum(axis=0) - freshest, oldest)
    index = np.zeros_like(back)
    for pile, size in enumerate(kept_shape, len(stock) - len(kept_shape)):
        start = np.maximum(ends[pile] - stock[pile], oldest)
        index = index * size + np.maximum(np.minimum(ends[pile], back) - start, 0)
    return index
