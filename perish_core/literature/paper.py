"""The shapes in which a paper's methods and printed tables are reported."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic

from perish_core.model import Plan
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.story import M


@dataclass(frozen=True)
class Step:
    plan: Plan  # the scalar decisions, by the model's names
    profit: float
    note: str = ""


@dataclass(frozen=True)
class Iterations:
    """A method's iterations. The last step is its answer; a run that could not start has none."""

    steps: Sequence[Step]
    evaluations: int  # of the objective or its derivatives
    converged: bool
    message: str  # why it stopped, in a sentence


@dataclass(frozen=True)
class Method(Generic[M]):
    label: str
    description: str
    run: Callable[[M], Iterations]  # never raises for a valid model, and gives up within a few seconds


@dataclass(frozen=True)
class Figure:
    """One printed number, as text so that it keeps its digits, and the same number computed now."""

    label: str
    printed: str
    recomputed: float

    @property
    def decimals(self) -> int:
        return len(self.printed.partition(".")[2])

    @property
    def difference(self) -> float:
        return self.recomputed - float(self.printed)

    @property
    def agrees(self) -> bool:
        """Within one unit of the last printed digit, since papers both round and cut off."""
        return abs(self.difference) <= 10.0**-self.decimals


@dataclass(frozen=True)
class Row:
    label: str
    scenario: Scenario
    figures: Sequence[Figure]
    explanation: str = ""  # a sentence or two wherever a figure disagrees

    @property
    def agrees(self) -> bool:
        return all(figure.agrees for figure in self.figures)


@dataclass(frozen=True)
class PrintedTable:
    title: str
    caption: str  # what was recomputed, and how
    rows: Sequence[Row]


@dataclass(frozen=True, kw_only=True)
class Paper(Generic[M]):
    model: type[M]
    citation: str  # authors and year
    summary: str  # how the paper's numbers hold up
    methods: Sequence[Method[M]]
    tables: Callable[[], Sequence[PrintedTable]]
    further_check: Callable[[M, Result], str] | None = None  # second-order words on decisions that are lists
