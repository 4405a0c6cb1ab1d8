"""The paper's tabu search (section 3.2) and the grid search that it is checked against.

The paper states neither its settings nor where it searched, so those are ours. Both methods work in the unit cube of
level, transfer age and clearance price.
"""

from collections import deque
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from perish_core.literature.paper import Iterations, Step
from perish_core.model import Array
from perish_core.models.clearance_shelf import ClearanceShelf
from perish_core.models.clearance_shelf.objective import main_shelf
from perish_core.quantity import InputError

_ITERATIONS, _CYCLES, _DIRECTIONS, _TABU_LENGTH = 20, 4, 6, 8  # the paper's NI, NC, ND and NL
_PATIENCE = 3  # iterations without a new best plan before a restart
_SETTLED_AFTER = 5  # iterations without a new best plan, at the end
_GAIN = 1e-6  # the least share of profit that counts as better
_COMPASS = np.array([heading for heading in product((-1.0, 0.0, 1.0), repeat=3) if any(heading)])
_STRIDES = np.outer((1, -1), np.geomspace(1e-4, 1, 9)).ravel()
_GRID_PLANS, _GRID_SIDE = 400_000, 200
_MOST_STEPS = 100


class Point(NamedTuple):
    place: Array
    profit: float


class _Box:
    """The plans that are searched, and a count of those tried."""

    def __init__(self, model: ClearanceShelf) -> None:
        self.model, self.evaluations = model, 0
        sell_out = float(main_shelf(model).sell_out_level)
        ample = max(10 * model.solve_main_only().decision["order_up_to"], 50 * sell_out, 1.0)
        self.room = model.decision_range("order_up_to")[1]
        self.top = min(ample, self.room)

    def plans(self, places: Array) -> dict[str, Array]:
        level, age, price = np.moveaxis(places, -1, 0)
        return {
            "order_up_to": level * self.top,
            "transfer_age": np.minimum(1 + np.floor(age * self.model.shelf_life), self.model.shelf_life),
            "clearance_price": price * self.model.decision_range("clearance_price")[1],
        }

    def profits(self, places: Array) -> Array:
        self.evaluations += places.size // 3
        return self.model.profits(**self.plans(places))

    def step(self, point: Point, note: str) -> Step:
        result = self.model.evaluate(**self.plans(point.place))
        return Step(result.decision, result.profit, note)

    def run(self, steps: list[Step], converged: bool, message: str) -> Iterations:
        if steps[-1].plan["order_up_to"] >= 0.999 * self.top and self.top < self.room:
            converged, message = False, "It ended at the highest level that it searches; a higher one may earn more."
        return Iterations(steps, self.evaluations, converged, message)


def _boxed(model: ClearanceShelf, search: Callable[[_Box], Iterations]) -> Iterations:
    try:
        with np.errstate(all="ignore"):
            return search(_Box(model))
    except InputError:
        return Iterations(
            [], 0, False, "It cannot start: profit keeps rising with the level, so there is no range to search."
        )


def _line_search(box: _Box, start: Point, directions: Array) -> list[Point]:
    """The best other point along each direction, forwards or backwards."""
    rows = np.arange(len(directions))
    strides = np.tile(_STRIDES, (len(directions), 1))
    for ratio in (1.8, 1.25, 1.08, 1.0):
        moves = strides[..., None] * directions[:, None]
        # Age is whole, so a direction that changes it does so by at least one.
        moves[..., 1] = np.sign(moves[..., 1]) * np.maximum(np.abs(moves[..., 1]), 1 / box.model.shelf_life)
        places = (start.place + moves).clip(0, 1)
        profits = box.profits(places)
        best = profits.argmax(axis=1)
        strides = strides[rows, best, None] * ratio ** np.arange(-2, 3)
    return [Point(place, profit) for place, profit in zip(places[rows, best], profits[rows, best], strict=True)]


class _TabuSearch:
    def __init__(self, box: _Box, seed: int) -> None:
        self.box, self.random = box, np.random.default_rng(seed)
        self.tabu: deque[tuple[float, ...]] = deque(maxlen=2 * _TABU_LENGTH)
        self.runners_up: dict[int, Point] = {}  # the long-term memory; one plan per transfer age keeps it varied
        middle = np.full(3, 0.5)
        self.current = self.best = Point(middle, float(box.profits(middle)))

    def run(self) -> Iterations:
        steps, stalled = [self.box.step(self.current, "Start")], 0
        for _ in range(_ITERATIONS):
            origin, record = self.current, self.best.profit
            for _ in range(_CYCLES):
                self._explore()
            restarts = stalled > 0 and stalled % _PATIENCE == 0
            if restarts:
                self._recall()
            else:
                self._follow(self.current.place - origin.place)
            stalled = 0 if self.best.profit - record > _GAIN * abs(record) else stalled + 1
            steps.append(self.box.step(self.current, "Restart from memory" if restarts else "Pattern move"))
        steps.append(self.box.step(self.best, "Best plan seen"))
        if stalled < _SETTLED_AFTER:
            return self.box.run(
                steps, False, f"It was still finding better plans late in its {_ITERATIONS} iterations."
            )
        return self.box.run(steps, True, f"The last {stalled} of its {_ITERATIONS} iterations found no better plan.")

    def _move(self, point: Point) -> None:
        self.current = point
        self.best = max(self.best, point, key=_profit)

    def _explore(self) -> None:
        directions = self.random.choice(_COMPASS, _DIRECTIONS, replace=False)
        ends = zip(_line_search(self.box, self.current, directions), directions, strict=True)
        ranked = sorted(ends, key=lambda end: -end[0].profit)
        for point, _ in ranked[1:]:
            age = self._age(point)
            self.runners_up[age] = max(self.runners_up.get(age, point), point, key=_profit)
        for point, direction in ranked:
            # Aspiration: a record overrides the tabu.
            if tuple(direction) not in self.tabu or point.profit > self.best.profit:
                self.tabu.extend((tuple(direction), tuple(-direction)))
                self._move(point)
                return
        self._recall()

    def _age(self, point: Point) -> int:
        return int(self.box.plans(point.place)["transfer_age"])

    def _recall(self) -> None:
        elsewhere = self.runners_up.keys() - {self._age(self.current)} or self.runners_up.keys()
        if elsewhere:
            self._move(self.runners_up.pop(max(elsewhere, key=lambda age: self.runners_up[age].profit)))

    def _follow(self, progress: Array) -> None:
        if progress.any():
            [ahead] = _line_search(self.box, self.current, progress[None] / np.abs(progress).max())
            self._move(max(self.current, ahead, key=_profit))


def _profit(point: Point) -> float:
    return point.profit


def tabu_search(model: ClearanceShelf, seed: int = 0) -> Iterations:
    return _boxed(model, lambda box: _TabuSearch(box, seed).run())


def grid_search(model: ClearanceShelf) -> Iterations:
    return _boxed(model, _search_grid)


def _search_grid(box: _Box) -> Iterations:
    life = box.model.shelf_life
    side = np.linspace(0, 1, min(_GRID_SIDE, int((_GRID_PLANS / life) ** 0.5)))
    records: list[Point] = []
    for age in range(1, life + 1):
        prices = side if age < life else side[-1:]
        places = np.stack(np.meshgrid(side, (age - 0.5) / life, prices), axis=-1).reshape(-1, 3)
        profits = box.profits(places)
        if not records or profits.max() >= records[-1].profit:
            records.append(Point(places[profits.argmax()], profits.max()))
    steps = [box.step(point, "Best plan so far") for point in records[-_MOST_STEPS:]]
    return box.run(steps, True, f"It tried {len(side)} levels and {len(side)} prices at each transfer age.")
