"""The one declaration of a parameter, a decision or a metric, and the check of a value against it."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from perish_core.units import NUMBER, SHARE, Units

Kind = Literal["number", "whole", "numbers", "choice", "choices", "text", "flag"]

LARGEST = 1e12
SMALLEST = 1e-9
_IN_WORDS = {LARGEST: "a trillion", -LARGEST: "minus a trillion", SMALLEST: "a billionth"}
_OUT_OF_SIGHT = 1e5  # a limit this far off is named only to someone who has passed it


class InputError(ValueError):
    """Bad input, with the names of the inputs at fault so that a page can put the message beside them.

    The message speaks as a link or a program does. `on_page` speaks as the boxes do, where that differs.
    """

    def __init__(self, message: str, *names: str, on_page: str = "") -> None:
        super().__init__(message)
        self.names, self.on_page = names, on_page


def quoted(value: object) -> str:
    """A user's value as a message shows it: on one line and never long."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a number that large"  # Python refuses to print the longest
    text = f"{value:.10g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 40 else text[:39] + "…"


def _grouped(written: str) -> str:
    return f"{int(written):,}" if written.lstrip("-").isdigit() else written


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a value is called, what it means and which values are valid."""

    label: str
    unit: str = NUMBER
    help: str = ""
    symbol: str = ""
    low: float = 0.0
    high: float = LARGEST
    above_low: bool = False  # the bound itself is not valid
    below_high: bool = False
    slider: tuple[float, float] | None = None  # a view of the valid range; it widens for a value outside it
    step: float | None = None  # only where values come in steps, like stickers of 5%
    group: str = ""
    advanced: bool = False  # rarely used, so folded away
    method_setting: bool = False  # tunes the solver rather than describes the shop, so no what-if moves it
    added_later: bool = False  # stored files may lack it, and then mean its default
    choices: Mapping[str, str] = field(default_factory=dict)  # value → label
    only_when: tuple[str, tuple[str, ...]] | None = None  # (a choice, its values) under which this one matters
    max_length: int = 0  # of a list or a text
    kind: Kind = "number"
    optional: bool = False

    @property
    def is_scalar(self) -> bool:
        return self.kind in ("number", "whole")

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        return self._allowed(self._span())

    def _span(self, near_ends_only: bool = False) -> str:
        low, high = (_IN_WORDS.get(end, f"{end:,.12g}") for end in (self.low, self.high))
        if near_ends_only and self.high >= _OUT_OF_SIGHT and self.low > -_OUT_OF_SIGHT:
            return "above 0" if self.low == SMALLEST else f"above {low}" if self.above_low else f"from {low} up"
        span = f"above {low} and " if self.above_low else f"from {low} {'to ' * self.below_high}"
        return span + (f"below {high}" if self.below_high else f"up to {high}")

    def _allowed(self, span: str) -> str:
        if self.unit == SHARE:
            span += " (0.3 means 30%)"
        return {
            "number": f"a number {span}",
            "whole": f"a whole number {span}",
            "numbers": f"a list of at most {self.max_length} numbers with commas between them, each {span}",
            "choice": f"one of {', '.join(self.choices)}",
            "choices": f"any of {', '.join(self.choices)}, with commas between them",
            "text": f"one line of at most {self.max_length} characters",
            "flag": "true or false",
        }[self.kind]

    def written(self, value: float) -> str:
        """One number as a person writes it, with every figure: a share is in per cent."""
        return f"{100 * value:.13g}%" if self.unit == SHARE else f"{value:.13g}"

    def objection(self, value: float) -> str:
        """What one number would have to be to be valid, in the unit that people see. Empty if it is valid."""
        too_low = not (value > self.low if self.above_low else value >= self.low)
        if not too_low and (value < self.high if self.below_high else value <= self.high):
            return "a whole number" if self.kind == "whole" and value % 1 else ""
        low, high = self.written(self.low), self.written(self.high)
        if self.low == SMALLEST and value <= 0:
            return "above 0"
        if max(self.high, -self.low) < _OUT_OF_SIGHT and not (self.above_low or self.below_high):
            return f"from {low} to {high}"
        if too_low:
            return f"above {low}" if self.above_low else f"at least {_grouped(low)}"
        return f"below {high}" if self.below_high else f"at most {_grouped(high)}"

    def named(self, name: str) -> str:
        """The label for people, with the name for programs and links."""
        return f"{Units('').text(self.label)} ({name})"

    def parse(self, name: str, value: object) -> Any:
        """The value in this quantity's type. Text is read as a link or a command line writes it."""
        given = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
        if isinstance(given, str) and self.kind != "text":
            given = self._from_text(given.strip())
        if given is None and self.optional:
            return None
        if self.kind == "choices" and isinstance(given, set | frozenset):
            given = list(given)
        faults = []
        try:
            if self.kind == "flag" or not isinstance(given, bool | set):
                valid = self._adapter.validate_python(given)
                # One order for a set of choices, so that equal sets give equal scenarios and links.
                return tuple(name for name in self.choices if name in valid) if self.kind == "choices" else valid
        except ValidationError as error:
            faults = error.errors()
        is_far_out = any(fault["type"].startswith("less") or self._is_too_tiny(fault["input"]) for fault in faults)
        message = f"{self.named(name)} must be {self._allowed(self._span(not is_far_out))}, not {quoted(value)}."
        raise InputError(message, name, on_page=self._refusal_on_page(given))

    def _is_too_tiny(self, value: object) -> bool:
        with suppress(TypeError, ValueError, OverflowError):
            return 0 < float(value) < self.low == SMALLEST  # type: ignore[arg-type]
        return False

    def _refusal_on_page(self, given: object) -> str:
        if self.is_scalar and isinstance(given, int | float) and abs(given) < 1e100 and (must := self.objection(given)):
            return f"“{Units('').text(self.label)}” must be {must}, not {self.written(given)}."
        return ""

    def _from_text(self, text: str) -> str | list[str] | None:
        if self.optional and (text.lower() == "none" or (not text and self.kind != "choices")):
            return None
        if self.kind == "choices":
            return re.findall(r"[^\s,;]+", text.lower())
        if self.kind == "numbers":
            entries = text.strip("[]() ").rstrip(",")
            if ";" in entries:  # as people who write decimal commas do
                return entries.replace(",", ".").split(";")
            # With spaces between the entries, the comma of 1,000 is a fault rather than one more separator.
            return re.split(r"\s*,\s+|\s+" if " " in entries else ",", entries) if entries else []
        return text

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        cast = int if self.kind == "whole" else float
        bounds: dict[str, Any] = {
            "gt" if self.above_low else "ge": cast(self.low),
            "lt" if self.below_high else "le": cast(self.high),
        }
        number: Any = Annotated[float, Field(allow_inf_nan=False, **bounds)]
        one_choice: Any = Literal[tuple(self.choices) or ("",)]
        types: dict[Kind, Any] = {
            "number": number,
            "whole": Annotated[int, Field(**bounds)],
            "numbers": Annotated[tuple[number, ...], Field(max_length=self.max_length)],
            "choice": one_choice,
            "choices": tuple[one_choice, ...],
            "text": Annotated[str, Field(max_length=self.max_length, pattern=r"^\P{Cc}*$")],
            "flag": bool,
        }
        return TypeAdapter(types[self.kind])
