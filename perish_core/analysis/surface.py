"""Profit over two axes, for any model. An axis is a decision or a parameter; all else stays as in the best plan."""

from dataclasses import dataclass

import numpy as np

from perish_core.analysis.sensitivity import around, spaced, variable_parameters, varied
from perish_core.model import Array, Model, Plan
from perish_core.quantity import Quantity
from perish_core.result import Result


@dataclass(frozen=True)
class Surface:
    """Profit on a grid. `names` are those of the x and the y axis."""

    names: tuple[str, str]
    x: Array
    y: Array
    profit: Array  # one row per y; NaN where the plan is not allowed


def scalar_decisions(model: Model) -> dict[str, Quantity]:
    """Return the decisions that are single numbers, not lists."""
    return {name: entry for name, entry in model.decisions.items() if entry.is_scalar}


def open_decisions(model: Model) -> dict[str, Quantity]:
    """Return the scalar decisions whose range is more than one value; all of them if there is no such decision."""
    decisions = scalar_decisions(model)
    return {name: entry for name, entry in decisions.items() if np.ptp(model.decision_range(name))} or decisions


def axis_choices(model: Model) -> dict[str, Quantity]:
    """Return the decisions and parameters that can be an axis of a surface."""
    return open_decisions(model) | variable_parameters(model)


def scalar_plan(model: Model, best: Result) -> dict[str, float]:
    """Return a value for every scalar decision: that of `best`, or the middle of its view range if `best` has none."""
    plan = model.view_plan(best)
    return {
        name: plan[name] if name in plan else sum(model.view_range(name, best)) / 2 for name in scalar_decisions(model)
    }


def surface(model: Model, best: Result, names: tuple[str, str], points: int, include: tuple[Plan, ...] = ()) -> Surface:
    """Work out profit on a grid around the best plan. Nothing is optimised afresh.

    Args:
        model: The scenario.
        best: Its best plan, through which the axes of decisions pass.
        names: The x axis, which is a decision, and the y axis, which is a decision or a parameter.
        points: The most values of a decision. A parameter gets about half as many.
        include: Other plans that the axes must stretch to.

    Returns:
        The axes and the profits.
    """
    across, up = names
    plan = scalar_plan(model, best)
    x = _decision_axis(model, best, across, points, include)
    if up in model.decisions:
        y = _decision_axis(model, best, up, points, include)
        profit = model.profits(**plan | {across: x[None, :], up: y[:, None]})
        return Surface(names, x, y, np.broadcast_to(profit, (len(y), len(x))))
    y = around(model, up, points // 2 | 1)

    def row(value: float) -> Array:
        changed = varied(model, **{up: value})
        return changed.profits(**plan | {across: x}) if changed else np.full(len(x), np.nan)

    if up in model.linear_in and len(y) > 1:
        first, last = row(y[0]), row(y[-1])
        if np.isfinite(first + last).all():
            return Surface(names, x, y, first + np.outer((y - y[0]) / (y[-1] - y[0]), last - first))
    return Surface(names, x, y, np.array([row(value) for value in y.tolist()]))


def _decision_axis(model: Model, best: Result, name: str, points: int, include: tuple[Plan, ...]) -> Array:
    lowest, highest = model.decision_range(name)
    marked = [plan[name] for plan in (best.decision, *include) if name in plan and lowest <= plan[name] <= highest]
    ends = [*model.view_range(name, best), *marked]
    return spaced(model.decisions[name], min(ends), max(ends), points, through=best.decision.get(name))
