"""The shape of a lesson."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from perish_core.scenario import Scenario


@dataclass(frozen=True)
class Question:
    text: str  # to put to the class
    scenario: Scenario  # what the link sets up
    answer: Callable[[Scenario], str]  # plain text, computed from that scenario


@dataclass(frozen=True)
class Lesson:
    title: str
    questions: Sequence[Question]
