"""Scenarios of one model side by side."""

from collections.abc import Sequence

import numpy as np

from perish_core.analysis.sensitivity import spaced
from perish_core.analysis.surface import scalar_plan
from perish_core.declared import applies
from perish_core.model import Array, Model
from perish_core.quantity import InputError
from perish_core.result import Result
from perish_core.story import Chart, Series


def differing_parameters(models: Sequence[Model]) -> list[str]:
    """Return the names of the parameters that differ between `models` and have an effect in at least one."""
    return [
        name
        for name, quantity in models[0].parameters.items()
        if len({getattr(model, name) for model in models}) > 1
        and any(applies(quantity, model.values) for model in models)
    ]


def profit_if_wrong(plan: Result, truth: Model) -> float | None:
    """Return what `plan`, made for one scenario, earns in the scenario `truth`; None if it is not allowed there."""
    try:
        return truth.evaluate(**plan.decision).profit
    except InputError:
        return None


def profit_curve(model: Model, best: Result, name: str, ends: tuple[float, float]) -> tuple[Array, Array]:
    """Return up to 41 values of the decision `name` between `ends`, and their profits with the rest as in `best`."""
    values = spaced(model.decisions[name], *ends, 41)
    return values, model.profits(**scalar_plan(model, best) | {name: values})


def total_stock(name: str, chart: Chart) -> Series:
    """Return the series of a stock chart added up into one line called `name`."""
    first, parts = chart.series[0], chart.series
    if all(np.array_equal(part.x, first.x) for part in parts):
        return Series(name, first.x, np.sum([np.asarray(part.y) for part in parts], axis=0))
    curves = [(np.asarray(part.x, dtype=float), np.asarray(part.y, dtype=float)) for part in parts]
    # Sample just inside each interval, so that a jump or an end shared by two parts is not counted twice.
    knots = np.unique(np.concatenate([x for x, _ in curves]))
    times = (knots[:-1, None] + np.diff(knots)[:, None] * np.array([0.001, 0.999])).ravel()
    return Series(name, times, np.sum([np.interp(times, x, y, left=0, right=0) for x, y in curves], axis=0))
