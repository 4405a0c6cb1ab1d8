"""Maximise profit per time unit over the price p, the ending stock Z and the cycle length T.

The method is multistart Newton, in the logit coordinates of `search_space`:

1. A grid of 14 prices by 16 cycles, with Z estimated from its first-order condition, gives up to three local maxima.
   Where storage is dear, a second grid over order sizes gives up to three more.
2. `newton.climb` takes each to its peak, and stops at a predicted gain of 10⁻¹² of profit.
3. Near Z = 0 and near the shelf life a logit shows no slope. A climb that ends there is compared with points further
   in, and restarted from any that is better.
4. The best peak competes with the ends of the ranges, and with ordering nothing.

The objective is that of Dharma, Lin and Lee (2019). Their own method is in `perish_core.literature.dharma`.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array, Plan
from perish_core.models.shelf_display.newton import climb
from perish_core.models.shelf_display.objective import COARSE, FINE, account, demand_line
from perish_core.models.shelf_display.parameters import DECISIONS, DisplayParameters
from perish_core.models.shelf_display.search_space import END, SearchSpace, bounded_logit
from perish_core.quantity import InputError
from perish_core.search import hill_tops

_GRID = (14, 16)  # prices, cycles
_HILLS = 3
_TIMES_FULL = np.array([0.2, 0.9])  # guesses at the share of a cycle with a full display
_FEWEST_SHELVES, _MOST_SHELVES = 1e-4, 50.0
_NEARLY_EMPTY = np.array([-END, -50, -14])  # these differ when γ is close to 1
_PLATEAU_LOGIT = 7.0  # a logit beyond this moves its decision too little for a slope to show
_RESTART_LOGITS = np.arange(1.0, 21, 2)[:, None, None]
_ROUNDING = 1e-12


def best_plans(model: DisplayParameters, batch: int, held: Plan) -> dict[str, Array]:
    """Return the best value of each decision for the `batch` scenarios of a stacked model, keeping those `held`.

    Raises:
        ValueError: Deliveries are free and a shorter cycle always earns more.
    """
    if len(held) == len(DECISIONS):
        return {name: np.full(batch, held[name]) for name in DECISIONS}
    space = SearchSpace(model, batch, held)
    _require_optimum(space)
    dear = _storage_is_dear(space)
    if dear.all() or not dear.any():
        return _search(space, bool(dear.any()))
    # Dear storage needs twice the starts, so those scenarios are searched apart from the others.
    plans = {name: np.empty(batch) for name in DECISIONS}
    for is_dear in (True, False):
        members = np.flatnonzero(dear == is_dear)
        for name, values in _search(space.pick(members), is_dear).items():
            plans[name][members] = values
    return plans


def _storage_is_dear(space: SearchSpace) -> NDArray[np.bool_]:
    """Whether storage can take over half of the widest margin. Then only a narrow band of prices may pay."""
    longest = space.held.get("cycle_length", space.model.shelf_life)
    return (space.model.holding_cost * longest > space.room / 2) & (space.low[0, 0] < space.high[0, 0])


def _search(space: SearchSpace, storage_is_dear: bool) -> dict[str, Array]:
    idle, starts, heights = space.idle_plan(), _starts(space, storage_is_dear), SearchSpace.height
    if space.model.holding_rule == "trapezoid":
        starts, heights = starts.repeat(2, axis=1), SearchSpace.smooth_heights
    to_beat = np.broadcast_to(space.profit(idle), space.batch)
    tops = climb(heights, space, starts, to_beat)
    if (restarts := _restarts_off_plateaus(space, tops)) is not None:
        tops = climb(heights, space, restarts, to_beat)
    plans = space.plan(*tops)
    return _best_with_range_ends(space, plans | {"price": np.clip(plans["price"], *space.prices)}, idle)


def _starts(space: SearchSpace, storage_is_dear: bool) -> Array:
    """The best few hills of a grid over price and cycle, each with an estimate of its ending stock."""
    low, high = space.low[0], space.high[0]
    last_margin = np.minimum(high, np.maximum(low + 2, 6))
    first_margin = np.maximum(low, np.minimum(last_margin - 2, -2.5))

    def by_price(across: Array, length: Array) -> tuple[Array, Array]:
        margin = first_margin + across * (last_margin - first_margin)
        return margin, space.likely_fullness(margin, length, _TIMES_FULL.reshape(-1, *[1] * across.ndim))

    def by_order(across: Array, length: Array) -> tuple[Array, Array]:
        shelves = _FEWEST_SHELVES * (_MOST_SHELVES / _FEWEST_SHELVES) ** across
        fullness = _NEARLY_EMPTY.reshape(-1, *[1] * across.ndim)
        return space.margin_to_sell(shelves, fullness, length).clip(low, high), fullness

    starts = _hills(space, by_price)
    if storage_is_dear:
        starts = np.concatenate([starts, _hills(space, by_order)], axis=1)
    return starts


def _hills(space: SearchSpace, place: Callable[[Array, Array], tuple[Array, Array]]) -> Array:
    """A grid's local maxima. `place` maps its first axis and a length to a margin and several choices of fullness."""
    first_length = _first_length(space)

    def candidates(across: Array, along: Array) -> tuple[Array, Array, Array]:
        length = np.where(along < 1, first_length + along * (4 - first_length), END)
        return *place(across, length), length

    def heights(across: Array, along: Array) -> Array:
        profits = space.profit(space.plan(*candidates(across, along)), COARSE)
        return profits if "ending_stock" in space.held else profits.max(axis=0)

    places = hill_tops(heights, _GRID, space.batch, _HILLS)
    return _highest(space, np.array(np.broadcast_arrays(*candidates(*places))))[0]


def _first_length(space: SearchSpace) -> Array:
    """The grid's shortest cycle: well before age or storage uses up the margin, or a loss-making shelf empties."""
    model, highest = space.model, space.prices[1]
    earned = highest - space.cost
    shelves_sold = demand_line(model, highest) * model.shelf_life / model.shelf_space ** (1 - model.display_effect)
    pace = np.where(earned > 0, model.holding_cost * model.shelf_life / earned, 10 * shelves_sold)
    return -np.log1p(model.freshness_effect + pace) - 4


def _highest(space: SearchSpace, options: Array) -> tuple[Array, Array]:
    """For each hill the best of the points along the second axis, and the height of each."""
    heights = np.broadcast_to(space.height(*options), options.shape[1:])
    return np.take_along_axis(options, heights.argmax(axis=0)[None, None], axis=1)[:, 0], heights


def _restarts_off_plateaus(space: SearchSpace, tops: Array) -> Array | None:
    """Better points, if a climb stopped at no leftovers or at the shelf life only because no slope showed there."""
    if not ((tops[1] < -_PLATEAU_LOGIT) | (tops[2] > _PLATEAU_LOGIT)).any():
        return None
    ordered = account(space.model, **space.plan(*tops), quadrature=COARSE).metrics["order_quantity"]
    options = tops[:, None].repeat(1 + 2 * len(_RESTART_LOGITS), axis=1)
    options[1, 1::2] = bounded_logit(np.minimum(ordered / space.model.shelf_space, 1) * np.exp(-_RESTART_LOGITS))
    options[2, 2::2] = _RESTART_LOGITS
    points, heights = _highest(space, options)
    better = heights.max(axis=0) - heights[0] > 100 * _ROUNDING * np.abs(heights[0])
    return np.where(better, points, tops) if better.any() else None


def _best_with_range_ends(space: SearchSpace, tops: Plan, idle: Plan) -> dict[str, Array]:
    """The best plan. A logit only nears the end of its range, so the ends compete too, and win when they tie."""
    ends = (tuple(DECISIONS), ("ending_stock", "cycle_length"), ("ending_stock",), ("cycle_length",), ())
    shape = (max(len(np.atleast_2d(values)) for values in tops.values()), space.batch)
    plans = {
        name: np.concatenate([np.broadcast_to((idle if name in moved else tops)[name], shape) for moved in ends])
        for name in DECISIONS
    }
    profits = space.profit(plans, FINE)
    best = profits.max(axis=0)
    chosen = (profits >= best - _ROUNDING * np.abs(best)).argmax(axis=0)
    return {name: values[chosen, np.arange(space.batch)] for name, values in plans.items()}


def _require_optimum(space: SearchSpace) -> None:
    """Refuse a problem whose profit is highest only in the limit of a cycle of zero.

    A delivery cost or leftovers rule that out. Without them a vanishing cycle sells fresh stock from a vanishing
    display: it earns the full margin on fresh demand if the display does not matter, and nothing if it does.
    """
    model, held = space.model, space.held
    if "cycle_length" in held or held.get("ending_stock", 0) > 0 or np.all(model.order_cost > 0):
        return
    price = np.clip(space.cost + space.room / 2, *space.prices)
    fresh_rate = (price - model.unit_cost) * demand_line(model, price)
    limit = fresh_rate * (model.display_effect == 0)
    display_pays = (model.display_effect > 0) & (fresh_rate > 0)
    longest = space.profit(space.idle_plan() | {"price": price}, FINE)
    rounding = _ROUNDING * price * demand_line(model, price) * (model.display_effect == 0)
    if np.any((model.order_cost == 0) & ~display_pays & (longest < limit - rounding)):
        raise InputError(
            "With free deliveries (order_cost = 0) a shorter gap between them always does better here, so no gap is "
            "best; give deliveries a cost above 0, or hold the gap (cycle_length).",
            "order_cost",
        )
