"""Maximise profit per period over the base-stock level, the transfer age and the clearance price.

With the main shelf alone, profit is concave in the level, so the optimum is where marginal profit changes sign. A
32-way section search on the logarithm of the level finds it, in a fixed nine rounds.

With two shelves, `two_shelves` finds the best level and price for each transfer age. Up to a shelf life of 24 every age
is tried. A longer life starts with 24 ages, and the gaps beside the three highest peaks are filled in until their
neighbours have all been tried. The best of all these plans wins.

The objective is that of Lee, Oh and Hwang (2008). Their own methods are in `perish_core.literature.lee`.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from perish_core.model import Array, Plan
from perish_core.models.clearance_shelf.objective import highest_price, main_shelf
from perish_core.models.clearance_shelf.parameters import MOST_STOCK, ClearanceParameters
from perish_core.models.clearance_shelf.shelf import TINY
from perish_core.models.clearance_shelf.two_shelves import ShelfPlan, TwoShelves
from perish_core.quantity import InputError

_SECTIONS, _ROUNDS = 32, 9  # narrows any range of levels to eleven digits
_AGES_AT_FIRST = 24
_PROBLEMS_AT_ONCE = 400  # keeps the search's arrays small


def best_plans(model: ClearanceParameters, batch: int, held: Plan, must_open: bool = False) -> dict[str, Array]:
    """Return the best value of each decision for the `batch` scenarios of a stacked model, keeping those `held`.

    With `must_open`, only plans that have a clearance shelf compete.

    Raises:
        ValueError: Profit rises without limit with the level.
    """
    ages = [held["transfer_age"]] if "transfer_age" in held else _first_ages(model.shelf_life)
    by_age = plans_by_age(model, batch, held, ages, refine="transfer_age" not in held)
    earned = np.nan_to_num(by_age.earned, nan=-np.inf, posinf=np.inf)
    # The last row, the main shelf alone, wins ties within rounding, unless it is ruled out.
    earned[-1] += -np.inf if must_open or model.shelf_life not in ages else 1e-10 * np.abs(earned[-1])
    rows = len(earned) - 1 - earned[::-1].argmax(axis=0)
    _, level, price = (column[rows, np.arange(batch)] for column in by_age)
    if np.any(level > MOST_STOCK / 2) and "order_up_to" not in held:
        raise InputError(
            "Profit keeps rising however full the main shelf is, so there is no best plan; "
            "set the room on the main shelf (shelf_space).",
            "shelf_space",
        )
    return {"order_up_to": level, "transfer_age": rows + 1, "clearance_price": price}


def plans_by_age(
    model: ClearanceParameters, batch: int, held: Plan, ages: Sequence[int], refine: bool = False
) -> ShelfPlan:
    """Return the best plan for each of the `ages`, and always that for the main shelf alone.

    Each field has a row per age from 1 and a column per scenario, with NaN for an age that was not tried. With
    `refine`, the ages near the highest peaks are tried too.
    """
    by_age = np.full((len(ShelfPlan._fields), model.shelf_life, batch), np.nan)
    by_age[:, -1] = _main_only(model, batch, held)
    pending = [(age - 1, scenario) for scenario in range(batch) for age in ages if age < model.shelf_life]
    while pending:
        for start in range(0, len(pending), _PROBLEMS_AT_ONCE):
            rows, columns = np.array(pending[start : start + _PROBLEMS_AT_ONCE]).T
            problems = TwoShelves(model.pick(columns), rows + 1.0, ShelfPlan(*by_age[:, -1, columns]), held)
            by_age[:, rows, columns] = problems.best()
        if not refine or len(ages) == model.shelf_life:
            break
        pending = [(row, scenario) for scenario in range(batch) for row in _rows_near_peaks(by_age[0, :-1, scenario])]
    return ShelfPlan(*by_age)


def _first_ages(shelf_life: int) -> list[int]:
    """Every age of a short life. For a long one, ages whose ratio of main to clearance time grows geometrically."""
    if shelf_life <= _AGES_AT_FIRST:
        return list(range(1, shelf_life + 1))
    odds = np.geomspace(1 / (shelf_life - 1), shelf_life - 1, _AGES_AT_FIRST)
    return sorted({shelf_life, *np.rint(shelf_life * odds / (1 + odds)).astype(int).tolist()})


def _rows_near_peaks(earned: Array) -> list[int]:
    """Untried rows that cut the gaps beside the three highest peaks into quarters."""
    tried = np.flatnonzero(~np.isnan(earned))
    heights = np.pad(earned[tried], 1, constant_values=-np.inf)
    peaks = np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:]))
    highest = peaks[np.argsort(-earned[tried[peaks]])[:3]]
    places = (highest[:, None] + np.linspace(-1, 1, 9)).ravel()
    return np.setdiff1d(np.rint(np.interp(places, np.arange(len(tried)), tried)).astype(int), tried).tolist()


def _main_only(model: ClearanceParameters, batch: int, held: Plan) -> ShelfPlan:
    level = np.full(batch, held["order_up_to"]) if "order_up_to" in held else _main_only_level(model, batch)
    flow = main_shelf(model).flow(level)
    earned = (model.list_price - model.unit_cost) * flow.sold - model.holding_cost * flow.mean_stock
    return ShelfPlan(earned - _leftover_cost(model) * flow.left, level, np.full(batch, highest_price(model)))


def _leftover_cost(model: ClearanceParameters) -> Array:
    """Per unit left at the end of a period, when the oldest of them are thrown away."""
    return np.divide(model.unit_cost + model.disposal_cost, model.shelf_life)


def _main_only_level(model: ClearanceParameters, batch: int) -> Array:
    """With any margin profit is concave in the level, so this is where one more unit stops paying."""
    shelf, margin = main_shelf(model), model.list_price - model.unit_cost
    room = MOST_STOCK if model.shelf_space is None else model.shelf_space

    def pays(level: Array) -> NDArray[np.bool_]:
        drain = shelf.drain(level)
        log_kept = np.log1p(-np.minimum(drain, 1)) / (1 - shelf.display)
        more_sold = np.where(drain < 1, -np.expm1(shelf.display * log_kept), 1)
        more_stock = -np.expm1(log_kept) * (1 - shelf.display) / drain
        return margin * more_sold > model.holding_cost * more_stock + _leftover_cost(model) * (1 - more_sold)

    low, width = np.full(batch, np.log(TINY)), np.log(room) - np.log(TINY)
    for _ in range(_ROUNDS):
        width = width / _SECTIONS
        low = low + width * pays(np.exp(low + width * np.arange(1, _SECTIONS)[:, None])).sum(axis=0)
    level = np.exp(low)
    for corner in (shelf.sell_out_level, room):
        level = np.where(np.abs(level / corner - 1) < 1e-9, corner, level)
    return np.where((level > 2 * TINY) & (margin > 0) & (model.main_scale > 0), level, 0.0)
