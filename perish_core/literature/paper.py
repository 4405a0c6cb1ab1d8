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
    """One iteration of a method: its plan, the plan's profit, and what the method did."""

    plan: Plan  # the scalar decisions, by the model's names
    profit: float
    note: str = ""


@dataclass(frozen=True)
class Iterations:
    """What a method did. The last step is its answer, and there are no steps if it could not start."""

    steps: Sequence[Step]
    evaluations: int  # of the objective or its derivatives
    converged: bool
    message: str  # why it stopped, in a sentence


@dataclass(frozen=True)
class Method(Generic[M]):
    """One of a paper's algorithms."""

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
        """How many decimals were printed."""
        return len(self.printed.partition(".")[2])

    @property
    def difference(self) -> float:
        """Ours less the printed number."""
        return self.recomputed - float(self.printed)

    @property
    def agrees(self) -> bool:
        """Whether they differ by at most one unit of the last printed digit, since papers both round and truncate."""
        return abs(self.difference) <= 10.0**-self.decimals


@dataclass(frozen=True)
class Row:
    """The printed figures of one scenario."""

    label: str
    scenario: Scenario
    figures: Sequence[Figure]
    explanation: str = ""  # a sentence or two wherever a figure disagrees

    @property
    def agrees(self) -> bool:
        """Whether every figure does."""
        return all(figure.agrees for figure in self.figures)


@dataclass(frozen=True)
class PrintedTable:
    """One of a paper's tables or examples, with each figure recomputed."""

    title: str
    caption: str  # what was recomputed, and how
    rows: Sequence[Row]


@dataclass(frozen=True, kw_only=True)
class Paper(Generic[M]):
    """A model's source: its methods, and a function that recomputes its tables."""

    model: type[M]
    citation: str  # authors and year
    summary: str  # how the paper's numbers hold up
    methods: Sequence[Method[M]]
    tables: Callable[[], Sequence[PrintedTable]]
    further_check: Callable[[M, Result], str] | None = None  # a sentence on the curvature in lists of times
