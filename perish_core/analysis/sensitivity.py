"""How the best plan and its profit change with the parameters, for any model.

The plan is optimised afresh at every point, keeping the decisions in `held`. `progress` is told the share done.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from perish_core.analysis.batches import solve_each
from perish_core.declared import applies
from perish_core.model import Array, Model, Plan
from perish_core.progress import Progress, no_progress
from perish_core.quantity import InputError, Quantity
from perish_core.result import Result


@dataclass(frozen=True)
class Swing:
    """One bar of a tornado: a parameter moved down and up. A side that is not valid has no result."""

    name: str
    values: tuple[Any, Any]
    results: tuple[Result | None, Result | None]


def variable_parameters(model: Model) -> dict[str, Quantity]:
    """Return the parameters that a sweep can vary: single numbers that have a value and an effect in this scenario."""
    return {name: entry for name, entry in _live_parameters(model).items() if entry.is_scalar}


def _live_parameters(model: Model) -> dict[str, Quantity]:
    values = model.values
    return {
        name: entry
        for name, entry in model.parameters.items()
        if not entry.choices and not entry.method_setting and values[name] is not None and applies(entry, values)
    }


def varied(model: Model, **changes: Any) -> Model | None:
    """Return the model with these parameters changed, or None if that would not be valid."""
    try:
        return model.replace(**changes)
    except InputError:
        return None


def spaced(quantity: Quantity, low: float, high: float, points: int, through: float | None = None) -> Array:
    """Return up to `points` evenly spaced values from `low` to `high` that the quantity can take.

    If `through` is given, it is one of them.
    """
    grain = quantity.step or (1 if quantity.kind == "whole" else 0)
    step = (high - low) / (points - 1)
    if through is None:
        through = math.ceil(low / grain - 1e-9) * grain if grain else low
    if grain:
        step = math.ceil(step / grain - 1e-9) * grain
    if not step > 1e-12 * abs(high):
        return np.array([through], dtype=float)
    below, above = (max(math.floor(reach / step + 1e-9), 0) for reach in (through - low, high - through))
    values = through + step * np.arange(-below, above + 1.0)
    return (values.round(12) if grain else values).clip(min(low, through), max(high, through))


def around(model: Model, name: str, points: int, spread: float = 0.5) -> Array:
    """Return up to `points` valid values of the parameter `name`, within the share `spread` of its present value.

    If that value is zero, they span its slider instead.
    """
    quantity, value = model.parameters[name], getattr(model, name)
    reach = max(abs(value) * spread, 2) if quantity.kind == "whole" else abs(value) * spread
    low, high = (value - reach, value + reach) if reach else quantity.slider or (0, 1)
    inset = 0.01 * (high - low)
    lowest = min(value, quantity.low + inset * quantity.above_low)
    highest = max(value, quantity.high - inset * quantity.below_high)
    return spaced(
        quantity, max(low, lowest), min(high, highest), points, through=value if quantity.kind == "whole" else None
    )


def profits_of(results: Sequence[Result | None]) -> Array:
    """Return each result's profit, with NaN for None."""
    return np.array([result.profit if result else np.nan for result in results])


def sweep(model: Model, name: str, values: Array, held: Plan, progress: Progress = no_progress) -> list[Result | None]:
    """Return the best plan for each of the `values` of the parameter `name`; None where there is none."""
    return solve_each([varied(model, **{name: value}) for value in values.tolist()], held, progress)


def profit_map(
    model: Model, names: tuple[str, str], values: tuple[Array, Array], held: Plan, progress: Progress = no_progress
) -> Array:
    """Return the best profit for each pair of `values` of two parameters, with a row per value of the second.

    A pair that has no best plan gives NaN.
    """
    pairs = [{names[0]: across, names[1]: up} for up in values[1].tolist() for across in values[0].tolist()]
    results = solve_each([varied(model, **pair) for pair in pairs], held, progress)
    return profits_of(results).reshape(len(values[1]), -1)


def tornado(model: Model, held: Plan, change: float = 0.2, progress: Progress = no_progress) -> list[Swing]:
    """Move each parameter down and up by the share `change`, and return the swings, the widest in profit first.

    Parameters that are zero or have no effect are left out.
    """
    ends = {
        name: (_moved(entry, value, -change), _moved(entry, value, change))
        for name, entry in _live_parameters(model).items()
        if np.any(value := getattr(model, name)) and (entry.is_scalar or entry.unit)  # a unitless list holds ratios
    }
    models = [varied(model, **{name: value}) for name, pair in ends.items() for value in pair]
    own, *results = solve_each([model, *models], held, progress)
    swings = [Swing(name, pair, (results[2 * k], results[2 * k + 1])) for k, (name, pair) in enumerate(ends.items())]
    return sorted(swings, key=lambda swing: -_width([own, *swing.results]))


def _width(results: Sequence[Result | None]) -> float:
    profits = [result.profit for result in results if result]
    return max(profits, default=0) - min(profits, default=0)


def _moved(quantity: Quantity, value: Any, change: float) -> Any:
    if quantity.kind == "numbers":
        return tuple(entry * (1 + change) for entry in value)
    shift = abs(value) * change
    if quantity.kind == "whole":
        shift = int(np.sign(change)) * max(1, round(abs(shift)))
    return min(max(value + shift, quantity.low), quantity.high)
