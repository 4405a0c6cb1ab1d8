"""The error for a file that can be read in more than one way."""

from collections.abc import Iterable, Mapping
from typing import Any, Self


class AmbiguityError(ValueError):
    """A question that only the file's owner can answer.

    `choice` names what is open. `answers` maps each option to the keywords that settle it, for `read_table`
    (`encoding`, `sheet`) or for `guess_columns` (all the others).
    """

    def __init__(self, question: str, choice: str, answers: Mapping[str, Mapping[str, Any]]) -> None:
        super().__init__(question, choice, answers)
        self.question = question
        self.choice = choice
        self.answers = answers

    @classmethod
    def between(cls, question: str, choice: str, options: Iterable[str]) -> Self:
        """The usual case: each option is a value of the keyword `choice`."""
        return cls(question, choice, {option: {choice: option} for option in options})

    @property
    def options(self) -> tuple[str, ...]:
        return tuple(self.answers)

    def __str__(self) -> str:
        return self.question
