"""The shape of a lesson."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from perish_core.pricing.scenario import Pricing
from perish_core.scenario import Scenario

SetUp = TypeVar("SetUp", Scenario, Pricing)


@dataclass(frozen=True)
class Question(Generic[SetUp]):
    text: str  # to put to the class
    scenario: SetUp  # what the link sets up
    answer: Callable[[SetUp], str]  # plain text, computed from that scenario


@dataclass(frozen=True)
class Lesson:
    title: str
    questions: Sequence[Question[Any]]
