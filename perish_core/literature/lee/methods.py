"""The tabu search of Lee, Oh and Hwang (2008, section 3.2), and the grid search that they check it against.

Both maximise profit per period in the unit cube of level, transfer age and clearance price.

Each iteration of the tabu search makes four moves. A move searches along six random directions, and takes the best that
was not used lately, unless a used one sets a record. A Hooke-Jeeves pattern move follows, or, after three iterations
without a record, a restart from a remembered runner-up. It always runs 20 iterations, and counts as converged if the
last five set no record.

The paper states neither its settings nor where it searched, so those are ours.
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
_HEADINGS = np.array([heading for heading in product((-1.0, 0.0, 1.0), repeat=3) if any(heading)])
_STRIDES = np.outer((1, -1), np.geomspace(1e-4, 1, 9)).ravel()
_GRID_PLANS, _GRID_SIDE = 400_000, 200
_MOST_STEPS = 100


class Point(NamedTuple):
    """A place in the unit cube, and its profit."""

    place: Array
    profit: float


class _SearchBox:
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

    def report(self, steps: list[Step], converged: bool, message: str) -> Iterations:
        if steps[-1].plan["order_up_to"] >= 0.999 * self.top and self.top < self.room:
            converged, message = False, "It ended at the highest level that it searches; a higher one may earn more."
        return Iterations(steps, self.evaluations, converged, message)


def _search_in_box(model: ClearanceShelf, search: Callable[[_SearchBox], Iterations]) -> Iterations:
    try:
        with np.errstate(all="ignore"):
            return search(_SearchBox(model))
    except InputError:
        return Iterations(
            [], 0, False, "It cannot start: profit keeps rising with the level, so there is no range to search."
        )


def _line_search(box: _SearchBox, start: Point, directions: Array) -> list[Point]:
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
    def __init__(self, box: _SearchBox, seed: int) -> None:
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
                self._restart()
            else:
                self._pattern_move(self.current.place - origin.place)
            stalled = 0 if self.best.profit - record > _GAIN * abs(record) else stalled + 1
            steps.append(self.box.step(self.current, "Restart from memory" if restarts else "Pattern move"))
        steps.append(self.box.step(self.best, "Best plan seen"))
        if stalled < _SETTLED_AFTER:
            return self.box.report(
                steps, False, f"It was still finding better plans late in its {_ITERATIONS} iterations."
            )
        return self.box.report(steps, True, f"The last {stalled} of its {_ITERATIONS} iterations found no better plan.")

    def _move(self, point: Point) -> None:
        self.current = point
        self.best = max(self.best, point, key=_profit)

    def _explore(self) -> None:
        directions = self.random.choice(_HEADINGS, _DIRECTIONS, replace=False)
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
        self._restart()

    def _age(self, point: Point) -> int:
        return int(self.box.plans(point.place)["transfer_age"])

    def _restart(self) -> None:
        elsewhere = self.runners_up.keys() - {self._age(self.current)} or self.runners_up.keys()
        if elsewhere:
            self._move(self.runners_up.pop(max(elsewhere, key=lambda age: self.runners_up[age].profit)))

    def _pattern_move(self, progress: Array) -> None:
        if progress.any():
            [ahead] = _line_search(self.box, self.current, progress[None] / np.abs(progress).max())
            self._move(max(self.current, ahead, key=_profit))


def _profit(point: Point) -> float:
    return point.profit


def tabu_search(model: ClearanceShelf, seed: int = 0) -> Iterations:
    """Run the tabu search on this scenario and return its iterations. `seed` fixes its random directions."""
    return _search_in_box(model, lambda box: _TabuSearch(box, seed).run())


def grid_search(model: ClearanceShelf) -> Iterations:
    """Try up to 400,000 evenly spaced plans, and return a step for each transfer age that sets a record."""
    return _search_in_box(model, _search_grid)


def _search_grid(box: _SearchBox) -> Iterations:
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
    return box.report(steps, True, f"It tried {len(side)} levels and {len(side)} prices at each transfer age.")
