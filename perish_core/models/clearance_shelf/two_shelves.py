"""The best level and clearance price for a given transfer age, for a batch of problems at once.

Level and price are poor coordinates: the clearance shelf's balance must then be solved at every point, and the best
plans lie along a crease, the sell-out price. Two others make everything explicit and put each crease on an edge:

- the inflow, named by the level at which it would settle on the clearance shelf at the highest price;
- the drain that the actual price gives that shelf, from its value at the highest price up to selling out.
"""

from typing import NamedTuple

import numpy as np

from perish_core.model import Array, Numbers, Plan
from perish_core.models.clearance_shelf.objective import clearance_shelf, highest_price, main_shelf
from perish_core.models.clearance_shelf.parameters import MOST_STOCK, ClearanceParameters
from perish_core.models.clearance_shelf.shelf import TINY, Flow, Shelf, drained
from perish_core.search import maximise

_GRID = (33, 7)
# Inflows that sell out even at the highest price leave no drain to choose, and a climb that strayed among them would
# lose its way. They have the first axis up to one grid line, and the other inflows begin beyond the next.
_SELLS_OUT_UNTIL, _LEAVES_STOCK_FROM = 10 / 32, 11 / 32
_NEGLIGIBLE = 1e-9  # as a share of profit


class ShelfPlan(NamedTuple):
    earned: Array  # profit before the cost of the delivery, which no decision changes
    level: Array
    price: Array


class TwoShelves:
    """Problem by problem, the model's parameters, the age and the best main-shelf-only plan run along the last axis."""

    def __init__(self, model: ClearanceParameters, age: Array, main_only: ShelfPlan, held: Plan) -> None:
        self.model, self.age, self.main_only, self.held = model, age, main_only, held
        self.periods = model.shelf_life - age
        self.main = main_shelf(model)
        self.top_price = held.get("clearance_price", highest_price(model))
        self.dearest = clearance_shelf(model, self.top_price)
        # A cut that sells no more is no use, so there the price is as good as held.
        responds = (model.clearance_elasticity > 0) & (model.clearance_scale > 0) & (self.top_price > 0)
        self.may_cut = responds & ("clearance_price" not in held)
        self.log_unit_pace = clearance_shelf(model, 1.0).log_pace
        self.room = MOST_STOCK if model.shelf_space is None else model.shelf_space
        self.most_possible = self.main.flow(held.get("order_up_to", self.room)).left / age
        self.least, self.most = self._inflow_range()
        ends = self.dearest.steady_level(np.maximum(np.stack([self.least, self.most]), TINY), self.periods)
        self.low, self.high = np.log(ends)
        self.sell_out = np.log(self.dearest.sell_out_level)
        self.crease = np.clip(self.sell_out, self.low, self.high)

    def best(self) -> ShelfPlan:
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
            trickles = self.main.flow(self.main_only.level).left <= self.least * self.age
            idle |= trickles & ~(earned > self.main_only.earned)
        unused = self.main_only._replace(price=self.top_price)
        return ShelfPlan(*(np.where(idle, *pair) for pair in zip(unused, (earned, level, price), strict=True)))

    def _inflow_range(self) -> tuple[Array, Array]:
        if "order_up_to" in self.held:
            return self.most_possible, self.most_possible
        model = self.model
        most = np.minimum(self._most_that_can_pay(), self.most_possible)
        assured = self._assured_earnings()
        at_stake = np.where(assured > 0, assured, model.list_price * self.main.sell_out_level)
        gain_per_unit = self.top_price + np.abs(model.disposal_cost)
        return np.fmin(_NEGLIGIBLE * at_stake / gain_per_unit, 1e-3 * most), most

    def _assured_earnings(self) -> Array:
        """A floor under this age's best earnings: a few levels, as if the clearance shelf sold nothing."""
        model, level = self.model, self.main_only.level
        emptying = np.clip(self.main.sell_out_level, TINY, level)
        flow = self.main.flow(level * (emptying / level) ** np.linspace(0, 1, 9)[:, None])
        unsold_cost = np.maximum(model.disposal_cost, 0) + model.holding_cost * self.periods
        return (self._main_earnings(flow) - unsold_cost * flow.left / self.age).max(axis=0)

    def _most_that_can_pay(self) -> Array:
        """Beyond this inflow neither shelf's takings cover even half of what it costs, so no stock at all is better."""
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
        # Where more stock is free and useless, a faint slope picks the least.
        return earned - 1e-11 * amount * np.abs(earned)

    def _main_flow(self, inflow: Array) -> Flow:
        return self.main.flow(self.held.get("order_up_to") or self.main.level_leaving(inflow * self.age))

    def _main_earnings(self, flow: Flow) -> Array:
        model = self.model
        margin = model.list_price - model.unit_cost
        return margin * flow.sold - model.holding_cost * flow.held - model.unit_cost / self.age * flow.left

    def _clearance(self, amount: Array, cut: Numbers = 0.0) -> tuple[Array, Array, Array]:
        """The inflow, the clearance shelf's earnings and its price, at a place in the unit square."""
        below = np.maximum(1 - amount / _SELLS_OUT_UNTIL, 0) * (self.crease - self.low)
        # Squared, to look closely just past the crease, where a weak display effect puts a sharp peak.
        above = (np.maximum(amount - _LEAVES_STOCK_FROM, 0) / (1 - _LEAVES_STOCK_FROM)) ** 2 * (self.high - self.crease)
        dearest_level = np.exp(self.crease - below + above)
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
        sold, left, held = drained(1.0, np.exp(log_drain), self.dearest.display)
        level = inflow / (sold + left / self.periods)
        price = self._price_draining(level, log_drain)
        return level * self._earnings(price, Flow(sold, left, held)), price

    def _selling_out(self, inflow: Array) -> tuple[Array, Array]:
        """The sell-out price, or a lower one where storage is so dear that emptying the shelf early pays."""
        elasticity, display = self.model.clearance_elasticity, self.dearest.display
        price = self._price_draining(inflow, 0.0)
        shelf = Shelf(self.log_unit_pace - elasticity * np.log(price), display)
        storage = self.model.holding_cost * (1 - display) / (2 - display) / np.maximum(shelf.drain(inflow), 1)
        # At a share of that price, each unit earns price·share − storage·share^elasticity.
        turning = np.fmin((price / (elasticity * storage)) ** np.reciprocal(elasticity - 1), 1)
        share = np.where(elasticity > 1, turning, price > storage)
        return inflow * (price * share - storage * share**elasticity), price * share

    def _price_draining(self, level: Array, log_drain: Numbers) -> Array:
        log_pace = log_drain + (1 - self.dearest.display) * np.log(level)
        return np.minimum(np.exp((self.log_unit_pace - log_pace) / self.model.clearance_elasticity), self.top_price)

    def _earnings(self, price: Numbers, flow: Flow) -> Array:
        model = self.model
        return price * flow.sold - model.holding_cost * flow.held - model.disposal_cost / self.periods * flow.left
