"""The error for a file that can be read in more than one way."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

Answer = Mapping[str, Any]


class AmbiguityError(ValueError):
    """A question that only the file's owner can answer.

    Attributes:
        question: the question, as a sentence.
        choice: the keyword that is open, such as "price".
        answers: for each option, the keywords that settle it. `encoding` and `sheet` go to `read_table`, and all
            others to `guess_columns`.
        none_of_these: the keywords which say that no option is right; None where one of them has to be.
    """

    def __init__(
        self, question: str, choice: str, answers: Mapping[str, Answer], none_of_these: Answer | None = None
    ) -> None:
        super().__init__(question, choice, answers, none_of_these)
        self.question = question
        self.choice = choice
        self.answers = answers
        self.none_of_these = none_of_these

    @classmethod
    def between(cls, question: str, choice: str, options: Iterable[str], none_of_these: Answer | None = None) -> Self:
        """The question in which each option is a value of the keyword `choice`."""
        return cls(question, choice, {option: {choice: option} for option in options}, none_of_these)

    @classmethod
    def which_column(cls, question: str, choice: str, headers: Iterable[str]) -> Self:
        """The question in which one of `headers`, or none of them, holds the field `choice` of `Columns`."""
        return cls.between(question, choice, headers, {choice: None})

    @property
    def options(self) -> tuple[str, ...]:
        """The keys of `answers`."""
        return tuple(self.answers)

    def __str__(self) -> str:
        return self.question
