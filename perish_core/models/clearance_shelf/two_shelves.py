"""Maximise profit over the level and the clearance price at a given transfer age, for a batch of problems.

Level and price are poor coordinates. The clearance shelf's steady state would have to be solved at every point, and the
best plans lie along a kink: the price at which that shelf just sells out. Two other coordinates, each scaled to run
from 0 to 1, give level and price in closed form and put each kink on an edge:

- `amount` sets the inflow to the clearance shelf, through the level at which that shelf would settle at the highest
  price. Its ends are an inflow too small to matter and one too large to pay.
- `cut` sets the shelf's drain (see `shelf`), from its value at the highest price up to selling out.

The multistart pattern search of `perish_core.search` covers that square from a grid of 33 by 7, and stops at a width of
10⁻⁷.
"""

from typing import NamedTuple

import numpy as np

from perish_core.model import Array, Numbers, Plan
from perish_core.models.clearance_shelf.objective import clearance_shelf, highest_price, main_shelf
from perish_core.models.clearance_shelf.parameters import MOST_STOCK, ClearanceParameters
from perish_core.models.clearance_shelf.shelf import TINY, DisplayShelf, Flow, drained
from perish_core.search import maximise

_GRID = (33, 7)
# For an inflow that sells out even at the highest price, profit is flat in `cut`, and a search that crossed into such
# inflows would stall. So they take `amount` up to one grid line, and the other inflows begin beyond the next.
_SELLS_OUT_UNTIL, _LEAVES_STOCK_FROM = 10 / 32, 11 / 32
_NEGLIGIBLE = 1e-9  # as a share of profit


class ShelfPlan(NamedTuple):
    """A base-stock level for the main shelf, a clearance price, and what they earn."""

    earned: Array  # profit before the cost of the delivery, which no decision changes
    level: Array
    price: Array


class TwoShelves:
    """A batch of problems, each a scenario with one transfer age. They run along the last axis of every array.

    Args:
        model: Stacked, with an entry per problem.
        age: Each problem's transfer age.
        main_only: Each problem's best plan without a clearance shelf.
        held: The decisions to keep.
    """

    def __init__(self, model: ClearanceParameters, age: Array, main_only: ShelfPlan, held: Plan) -> None:
        self.model, self.age, self.main_only, self.held = model, age, main_only, held
        self.periods = model.shelf_life - age
        self.main = main_shelf(model)
        self.top_price = held.get("clearance_price", highest_price(model))
        self.dearest = clearance_shelf(model, self.top_price)
        # Where demand does not respond to the price, the highest price is best and is not searched.
        responds = (model.clearance_elasticity > 0) & (model.clearance_scale > 0) & (self.top_price > 0)
        self.may_cut = responds & ("clearance_price" not in held)
        self.log_unit_pace = clearance_shelf(model, 1.0).log_pace
        self.room = MOST_STOCK if model.shelf_space is None else model.shelf_space
        self.most_possible = self.main.flow(held.get("order_up_to", self.room)).left / age
        self.least, self.most = self._inflow_range()
        ends = self.dearest.steady_level(np.maximum(np.stack([self.least, self.most]), TINY), self.periods)
        self.low, self.high = np.log(ends)
        self.sell_out = np.log(self.dearest.sell_out_level)
        self.kink = np.clip(self.sell_out, self.low, self.high)

    def best(self) -> ShelfPlan:
        """Return the best plan of each problem."""
        grid = _GRID if np.any(self.may_cut) else _GRID[:1]
        place = maximise(self._earned, grid, len(self.age))
        inflow, cleared, price = self._clearance(*place)
        earned = self._main_earnings(self._main_flow(inflow)) + cleared
        idle = self.most_possible <= 0
        if "order_up_to" in self.held:
            level = self.main_only.level
        else:
            level = self.main.level_leaving(inflow * self.age)
            level = np.where(level < self.room * (1 - 1e-11), level, self.room)
            # An inflow below the searched range is as good as none, and the main shelf's own best level is then right.
            is_negligible = self.main.flow(self.main_only.level).left <= self.least * self.age
            idle |= is_negligible & ~(earned > self.main_only.earned)
        unused = self.main_only._replace(price=self.top_price)
        return ShelfPlan(*(np.where(idle, *pair) for pair in zip(unused, (earned, level, price), strict=True)))

    def _inflow_range(self) -> tuple[Array, Array]:
        """The least inflow that could change profit noticeably, and the most that could be best."""
        if "order_up_to" in self.held:
            return self.most_possible, self.most_possible
        model = self.model
        most = np.minimum(self._inflow_ceiling(), self.most_possible)
        floor = self._earnings_floor()
        at_stake = np.where(floor > 0, floor, model.list_price * self.main.sell_out_level)
        gain_per_unit = self.top_price + np.abs(model.disposal_cost)
        return np.fmin(_NEGLIGIBLE * at_stake / gain_per_unit, 1e-3 * most), most

    def _earnings_floor(self) -> Array:
        """A floor under this age's best earnings: a few levels, as if the clearance shelf sold nothing."""
        model, level = self.model, self.main_only.level
        emptying = np.clip(self.main.sell_out_level, TINY, level)
        flow = self.main.flow(level * (emptying / level) ** np.linspace(0, 1, 9)[:, None])
        unsold_cost = np.maximum(model.disposal_cost, 0) + model.holding_cost * self.periods
        return (self._main_earnings(flow) - unsold_cost * flow.left / self.age).max(axis=0)

    def _inflow_ceiling(self) -> Array:
        """The inflow beyond which neither shelf's takings cover half its cost, so that ordering nothing is better."""
        model, display = self.model, self.model.clearance_display
        half_cost = (model.unit_cost + np.minimum(model.disposal_cost, 0) + model.holding_cost * self.age) / 2
        margin = np.maximum(model.list_price - model.unit_cost, 0)
        log_kept = -np.log1p(half_cost / (margin * self.age))
        log_drain = np.log(-np.expm1((1 - self.main.display) * log_kept))
        by_main = np.exp((self.main.log_pace - log_drain) / (1 - self.main.display) + log_kept) / self.age
        # Takings per unit shown are a power of the price, so they peak at one end of the prices that could pay.
        peak = np.maximum(*(np.power(price, 1 - model.clearance_elasticity) for price in (half_cost, self.top_price)))
        by_clearance = (model.clearance_scale * self.periods**display * peak / half_cost) ** (1 / (1 - display))
        return np.where(half_cost > 0, np.fmax(by_main, np.where(half_cost < self.top_price, by_clearance, 0)), np.inf)

    def _earned(self, amount: Array, cut: Numbers = 0.0) -> Array:
        inflow, cleared, _ = self._clearance(amount, cut)
        exists = np.where(amount <= _SELLS_OUT_UNTIL, self.sell_out >= self.low, amount > _LEAVES_STOCK_FROM)
        earned = np.where(exists, self._main_earnings(self._main_flow(inflow)), np.nan) + cleared
        # Where extra stock neither costs nor earns, a tiny penalty picks the smallest inflow.
        return earned - 1e-11 * amount * np.abs(earned)

    def _main_flow(self, inflow: Array) -> Flow:
        return self.main.flow(self.held.get("order_up_to") or self.main.level_leaving(inflow * self.age))

    def _main_earnings(self, flow: Flow) -> Array:
        model = self.model
        margin = model.list_price - model.unit_cost
        return margin * flow.sold - model.holding_cost * flow.mean_stock - model.unit_cost / self.age * flow.left

    def _clearance(self, amount: Array, cut: Numbers = 0.0) -> tuple[Array, Array, Array]:
        """The inflow, the clearance shelf's earnings and its price, at a place in the unit square."""
        below = np.maximum(1 - amount / _SELLS_OUT_UNTIL, 0) * (self.kink - self.low)
        # Squaring crowds the points just past the kink, where a weak display effect puts a sharp peak.
        above = (np.maximum(amount - _LEAVES_STOCK_FROM, 0) / (1 - _LEAVES_STOCK_FROM)) ** 2 * (self.high - self.kink)
        dearest_level = np.exp(self.kink - below + above)
        dearest_drain = self.dearest.drain(dearest_level)
        flow = drained(dearest_level, dearest_drain, self.dearest.display)
        inflow = flow.sold + flow.left / self.periods
        cleared = self._earnings(self.top_price, flow)
        if not np.any(self.may_cut):
            return inflow, cleared, self.top_price
        # The drain's logarithm is spaced evenly near selling out, and by ratios far from it.
        log_drain = -np.expm1((1 - cut) * np.log1p(-np.log(np.minimum(dearest_drain, 1))))
        cases = zip(self._leaving_stock(inflow, log_drain), self._selling_out(inflow), strict=True)
        earned, price = (np.where(log_drain < 0, *pair) for pair in cases)
        is_cut = self.may_cut & ((cut > 0) | (dearest_drain >= 1))
        return inflow, np.where(is_cut, earned, cleared), np.where(is_cut, price, self.top_price)

    def _leaving_stock(self, inflow: Array, log_drain: Array) -> tuple[Array, Array]:
        """The clearance shelf's earnings and price, at a drain too low to empty it."""
        sold, left, mean_stock = drained(1.0, np.exp(log_drain), self.dearest.display)
        level = inflow / (sold + left / self.periods)
        price = self._price_draining(level, log_drain)
        return level * self._earnings(price, Flow(sold, left, mean_stock)), price

    def _selling_out(self, inflow: Array) -> tuple[Array, Array]:
        """Its earnings and price if it sells out: the price that just does so, or a lower one if storage is dear."""
        elasticity, display = self.model.clearance_elasticity, self.dearest.display
        price = self._price_draining(inflow, 0.0)
        shelf = DisplayShelf(self.log_unit_pace - elasticity * np.log(price), display)
        storage = self.model.holding_cost * (1 - display) / (2 - display) / np.maximum(shelf.drain(inflow), 1)
        # At a share of that price, each unit earns price·share − storage·share^elasticity.
        turning = np.fmin((price / (elasticity * storage)) ** np.reciprocal(elasticity - 1), 1)
        share = np.where(elasticity > 1, turning, price > storage)
        return inflow * (price * share - storage * share**elasticity), price * share

    def _price_draining(self, level: Array, log_drain: Numbers) -> Array:
        """The price at which a shelf filled to this level has this drain."""
        log_pace = log_drain + (1 - self.dearest.display) * np.log(level)
        return np.minimum(np.exp((self.log_unit_pace - log_pace) / self.model.clearance_elasticity), self.top_price)

    def _earnings(self, price: Numbers, flow: Flow) -> Array:
        model = self.model
        return price * flow.sold - model.holding_cost * flow.mean_stock - model.disposal_cost / self.periods * flow.left
