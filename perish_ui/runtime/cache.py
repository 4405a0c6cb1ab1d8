"""Bounded caches of the solver's work. Keys are frozen scenarios, so visitors can share entries safely."""

from collections.abc import Callable
from threading import Lock
from typing import Any, ParamSpec, TypeVar

from cachetools import LRUCache, cached
from cachetools.keys import hashkey

from perish_core.analysis import sensitivity, surface
from perish_core.model import Array, Model, Plan
from perish_core.progress import Progress, no_progress
from perish_core.quantity import InputError
from perish_core.registry import STORIES
from perish_core.result import Result
from perish_core.story import Chart, DataTable
from perish_core.units import Units
from perish_ui.runtime import workers

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def _key(*args: Any, progress: Progress = no_progress) -> Any:
    return hashkey(*args)


def remembered(entries: int) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Keep the latest results. A `progress` keyword is no part of the question, and so none of the key."""
    return cached(LRUCache(entries), key=_key, lock=Lock())


def solve(model: Model, held: Plan) -> Result:
    return answer(model, held)[0]


@remembered(256)
def evaluate(model: Model, plan: Plan) -> Result:
    return model.evaluate(**plan)


@remembered(512)
def answer(model: Model, held: Plan) -> tuple[Result, Result | None]:
    """The best plan, and the story's alternative unless that has no optimum here."""
    best = model.solve(**held)
    try:
        return best, STORIES[model.name].alternative(model, best)
    except InputError:
        return best, None


@remembered(128)
def stock(model: Model, result: Result, units: Units) -> Chart:
    return STORIES[model.name].stock(model, result, units)


@remembered(64)
def details(model: Model, result: Result, units: Units) -> list[Chart | DataTable]:
    return list(STORIES[model.name].details(model, result, units))


@remembered(128)
def profit_surface(model: Model, best: Result, axes: tuple[str, str], include: tuple[Plan, ...]) -> surface.Surface:
    return surface.surface(model, best, axes, STORIES[model.name].surface_points, include)


@remembered(32)
def tornado(model: Model, held: Plan, *, progress: Progress = no_progress) -> list[sensitivity.Swing]:
    return _solve_many(sensitivity.tornado, model, held, progress=progress)


@remembered(32)
def sweep(
    model: Model, held: Plan, name: str, points: int, *, progress: Progress = no_progress
) -> tuple[Array, list[Result | None]]:
    values = sensitivity.around(model, name, points)
    return values, _solve_many(sensitivity.sweep, model, name, values, held, progress=progress)


@remembered(32)
def profit_map(
    model: Model, held: Plan, names: tuple[str, str], points: int, *, progress: Progress = no_progress
) -> surface.Surface:
    x, y = (sensitivity.around(model, name, points) for name in names)
    profits = workers.run(sensitivity.profit_map, model, names, (x, y), held, progress=progress)
    return surface.Surface(names, x, y, profits)


def _solve_many(function: Callable[..., Value], model: Model, *args: Any, progress: Progress) -> Value:
    """In a worker if the model is slow. A quick one is done in a few hundredths of a second."""
    if STORIES[model.name].slow:
        return workers.run(function, model, *args, progress=progress)
    return function(model, *args, progress=progress)
