"""The global optimum: a grid over price and cycle finds the hills, and Newton's method climbs them.

Each decision is searched as the logit of its place in a range: the price between the cost and the end of demand, the
ending stock within the shelf, the cycle within the shelf life. That frees the search of units, and resolves an optimum
however close it lies to either end.
"""

import numpy as np
from scipy.special import expit, logit

from perish_core.model import Array, Numbers, Plan
from perish_core.models.shelf_display.newton import climb
from perish_core.models.shelf_display.objective import FINE, ROUGH, Quadrature, account, demand_line, fresh_time
from perish_core.models.shelf_display.parameters import DECISIONS, DisplayParameters
from perish_core.quantity import InputError
from perish_core.search import _hill_tops

_GRID = (12, 18)  # prices, cycles
_HILLS = 3
_FAR = 700.0  # a logit that stands for the end of its range
_TIMES_FULL = np.array([0.2, 0.9])[:, None, None, None, None]  # guesses at the share of a cycle with a full display
_ROUNDING = 1e-12


class _Search:
    """The plans open to each scenario of a stacked model, given the held decisions."""

    def __init__(self, model: DisplayParameters, batch: int, held: Plan) -> None:
        self.model, self.batch, self.held = model, batch, held
        ceiling = np.broadcast_to(model.market_size / model.price_slope, batch)
        self.lowest, self.highest = (held["price"],) * 2 if "price" in held else model.price_range(ceiling)
        # Below cost a higher price always does better, so no lower one is searched.
        self.cost = np.minimum(model.unit_cost, self.highest)
        self.room = np.maximum(ceiling - self.cost, 1e-300)
        self.low, self.high = np.full((3, 1, batch), -_FAR), np.full((3, 1, batch), _FAR)
        self.low[0], self.high[0] = (_logit((price - self.cost) / self.room) for price in (self.lowest, self.highest))
        for axis, name in enumerate(DECISIONS):
            if name in held:
                self.low[axis] = self.high[axis] = 0

    def plan(self, margin: Array, fullness: Array, length: Array) -> dict[str, Numbers]:
        return {
            "price": self.cost + self.room * expit(margin),
            "ending_stock": self.model.shelf_space * expit(fullness),
            "cycle_length": self.model.shelf_life * expit(length),
        } | dict(self.held)

    def profit(self, plan: Plan, quadrature: Quadrature = ROUGH) -> Array:
        return account(self.model, **plan, quadrature=quadrature).profit

    def height(self, margin: Array, fullness: Array, length: Array) -> Array:
        return self.profit(self.plan(margin, fullness, length))

    def idle_plan(self) -> dict[str, Numbers]:
        """Selling and ordering as little, and as seldom, as allowed."""
        return {"price": self.highest, "ending_stock": 0.0, "cycle_length": self.model.shelf_life} | dict(self.held)

    def starts(self) -> Array:
        """The best few hills of a grid over price and cycle, each with an estimate of its ending stock."""
        model = self.model
        lifetime = 1 / (1 + model.freshness_effect + model.holding_cost * model.shelf_life / self.room)
        last_margin = np.minimum(self.high[0], np.maximum(self.low[0] + 2, 5))
        first_margin = np.maximum(self.low[0], np.minimum(last_margin - 2, -2.5))
        first_length = np.log(lifetime) - 5

        def layers(across: Array, along: Array) -> tuple[Array, Array, Array]:
            margin = first_margin + across * (last_margin - first_margin)
            length = first_length + along * (5 - first_length)
            return margin, self._fullness(margin, length), length

        def best_layer(across: Array, along: Array) -> Array:
            return np.fmax.reduce(self.height(*layers(across, along)).reshape(-1, *shape), axis=0)

        points = [
            2 if name in self.held else count for name, count in zip(("price", "cycle_length"), _GRID, strict=True)
        ]
        shape = (*(1 if count == 2 else count for count in points), 1, self.batch)
        tops = layers(*_hill_tops(best_layer, points, self.batch, _HILLS))
        options = np.array(np.broadcast_arrays(*tops))[:, :, 0, 0]
        heights = np.broadcast_to(np.fmax(self.height(*options), -np.inf), options.shape[1:])
        return np.take_along_axis(options, heights.argmax(axis=0)[None, None], axis=1)[:, 0].clip(self.low, self.high)

    def _fullness(self, margin: Array, length: Array) -> Array:
        """Where one more unit left over just pays: (Z / min(Q, W))^γ = (p − c − h·τ) / (p − s).

        τ is the time on show, weighted by the display's pull. It is guessed, once for each of `_TIMES_FULL`.
        """
        model, even = self.model, 1 - self.model.display_effect
        plan = self.plan(margin, margin, length)
        price, storage = plan["price"], model.holding_cost * plan["cycle_length"]
        earned = np.maximum(price - model.unit_cost, 0)
        gained = np.maximum(earned - _TIMES_FULL * storage, 0.01 * earned)
        forgone = earned + model.unit_cost - model.salvage_price + (1 - _TIMES_FULL) * storage
        log_kept = np.log(gained / forgone) / model.display_effect
        pull = even * demand_line(model, price) * fresh_time(model, plan["cycle_length"]) / model.shelf_space**even
        log_first = np.minimum(np.log(pull / -np.expm1(even * log_kept)) / even, 0)
        return _logit(np.exp(log_kept + log_first))


def _logit(share: Numbers) -> Array:
    return np.fmin(np.fmax(logit(np.clip(share, 0, 1)), -_FAR), _FAR)


def best_plans(model: DisplayParameters, batch: int, held: Plan) -> dict[str, Array]:
    """Each decision for every scenario of a stacked model."""
    search = _Search(model, batch, held)
    if len(held) == len(DECISIONS):
        return {name: np.full(batch, held[name]) for name in DECISIONS}
    _require_optimum(search)
    idle = search.idle_plan()
    tops = search.plan(*climb(search.height, search.starts(), search.low, search.high, search.profit(idle)))
    tops["price"] = np.clip(tops["price"], search.lowest, search.highest)
    return _plainest(search, tops, idle)


def _plainest(search: _Search, tops: Plan, idle: Plan) -> dict[str, Array]:
    """The best plan. A logit only nears the end of its range, so the ends compete too, and win when they tie."""
    ends = (tuple(DECISIONS), ("ending_stock", "cycle_length"), ("ending_stock",), ("cycle_length",), ())
    shape = (max(len(np.atleast_2d(values)) for values in tops.values()), search.batch)
    plans = {
        name: np.concatenate([np.broadcast_to((idle if name in moved else tops)[name], shape) for moved in ends])
        for name in DECISIONS
    }
    profits = np.fmax(search.profit(plans, FINE), -np.inf)
    best = profits.max(axis=0)
    chosen = (profits >= best - _ROUNDING * np.abs(best)).argmax(axis=0)
    return {name: values[chosen, np.arange(search.batch)] for name, values in plans.items()}


def _require_optimum(search: _Search) -> None:
    """Refuse a problem whose profit is highest only in the limit of a cycle of zero.

    A delivery cost or leftovers rule that out. Without them a vanishing cycle sells fresh stock from a vanishing
    display: it earns the full margin on fresh demand if the display does not matter, and nothing if it does.
    """
    model, held = search.model, search.held
    if "cycle_length" in held or held.get("ending_stock", 0) > 0 or np.all(model.order_cost > 0):
        return
    price = np.clip(search.cost + search.room / 2, search.lowest, search.highest)
    fresh_rate = (price - model.unit_cost) * demand_line(model, price)
    limit = fresh_rate * (model.display_effect == 0)
    display_pays = (model.display_effect > 0) & (fresh_rate > 0)
    longest = search.profit(search.idle_plan() | {"price": price}, FINE)
    rounding = _ROUNDING * price * demand_line(model, price) * (model.display_effect == 0)
    if np.any((model.order_cost == 0) & ~display_pays & (longest < limit - rounding)):
        raise InputError(
            "With free deliveries (order_cost = 0) a shorter gap between them always does better here, so no gap is "
            "best; give deliveries a cost above 0, or hold the gap (cycle_length).",
            "order_cost",
        )
