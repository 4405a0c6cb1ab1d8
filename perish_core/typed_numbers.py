"""What a person types into a box or a table's cell: 2,50, €2.50, 1 200, 25%, or a list such as 25%, 50%.

Links and the command line have one fixed spelling, which `Quantity.parse` reads.
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from perish_core.quantity import InputError, Quantity
from perish_core.spellings import DecimalMark, has_currency, readings
from perish_core.units import MONEY, SHARE, Units

_LONGEST_LIST = 4000  # characters
_LONGEST_QUOTE = 24
# A space parts two entries, unless a sign of money or per cent stands beside it or it leads a group such as 000.
_GAP = re.compile(r"(?<=[\d%€$£])\s+(?=[-−€$£]?[.,]?\d)(?!0\d\d\b)")


class TwoReadingsError(InputError):
    """Text that could mean either of two values. `spellings` has an unmistakable way to write each."""

    def __init__(self, text: str, spellings: Mapping[DecimalMark, str]) -> None:
        self.spellings = dict(spellings)
        super().__init__(f"Is {_quote(text)} {' or '.join(spellings.values())}?")


def read_typed(quantity: Quantity, text: str, mark: DecimalMark | None = None) -> Any:
    """The valid value that `text` spells: a number, or a tuple for a list. A share is typed in per cent.

    Empty text gives None, or an empty list where one is required. `mark` settles 1,200 if both readings are valid.

    Raises:
        TwoReadingsError: The text could mean two valid values.
        InputError: It is no number, or no valid one. The message uses the quantity's label and unit.
    """
    text = unicodedata.normalize("NFKC", text).strip()
    if not text or (quantity.optional and text.lower() == "none"):
        return () if quantity.kind == "numbers" and not quantity.optional else None
    return _read_list(quantity, text, mark) if quantity.kind == "numbers" else _read_one(quantity, text, mark)


def as_typed(quantity: Quantity, value: Any) -> str:
    """A value as its box shows it, with every figure and no mark between thousands."""
    if value is None:
        return ""
    if isinstance(value, tuple | list):
        return ", ".join(as_typed(quantity, entry) + "%" * (quantity.unit == SHARE) for entry in value)
    if quantity.unit.startswith(MONEY) and value % 1 and round(value, 2) == value:
        return f"{value:.2f}"
    return quantity.written(value).removesuffix("%")


def _read_one(quantity: Quantity, text: str, mark: DecimalMark | None) -> float:
    spelt = {each: number for each, number in readings(text).items() if math.isfinite(number)}
    in_per_cent = quantity.unit == SHARE or "%" in quantity.label
    if not spelt:
        raise _refusal(quantity, "a number", _quote(text))
    if "%" in text and not in_per_cent:
        raise _refusal(quantity, "an amount" if quantity.unit.startswith(MONEY) else "a plain number", "a percentage")
    if has_currency(text) and in_per_cent:
        raise _refusal(quantity, "a percentage", "an amount of money")
    if quantity.kind == "whole" and len(spelt) > 1:  # nobody writes the whole number 1 as 1,000
        spelt = dict([max(spelt.items(), key=lambda reading: abs(reading[1]))])
    values = {each: float(f"{n / 100:.13g}") if quantity.unit == SHARE else n + 0.0 for each, n in spelt.items()}
    valid = {each: value for each, value in values.items() if not quantity.objection(value)}
    if not valid:
        value = next(iter(values.values()))
        raise _refusal(quantity, quantity.objection(value), quantity.written(value))
    if len(set(valid.values())) > 1 and mark is None:
        raise TwoReadingsError(text, {each: _unmistakable(quantity, value) for each, value in valid.items()})
    value = valid[mark] if mark and mark in valid else next(iter(valid.values()))
    return int(value) if quantity.kind == "whole" else value


def _read_list(quantity: Quantity, text: str, mark: DecimalMark | None) -> tuple[float, ...]:
    entries = _entries(text[:_LONGEST_LIST].strip("[]() ,;"))
    if len(entries) == 1 and entries[0].count(",") == 1 and readings(entries[0]):
        return _one_or_two(quantity, entries[0])
    if len(text) > _LONGEST_LIST or len(entries) > quantity.max_length:
        raise InputError(f"{_label(quantity)} takes at most {quantity.max_length} numbers.")
    # Where commas part the entries, a point can only be the decimal mark.
    mark = mark or ("point" if ", " in text and not re.search(r"\d,\d", text) else None)
    try:
        return tuple(_read_one(quantity, entry, mark) for entry in entries)
    except TwoReadingsError as doubt:
        raise InputError(f"{doubt} Write it as one of those.") from None


def _entries(text: str) -> list[str]:
    if ";" in text:
        return [entry.strip() for entry in text.split(";")]
    parts = re.split(r"\s*,\s+|\s+,|(?<=%),", text)
    if len(parts) > 1:
        return [entry for part in parts for entry in ([part] if readings(part) else _entries(part.strip()))]
    if len(parts := _GAP.split(text)) > 1:
        return parts
    return [text] if text.count(",") == 1 and readings(text) else text.split(",")


def _one_or_two(quantity: Quantity, text: str) -> tuple[float, ...]:
    """In a list, 25,50 may be two numbers or one with a decimal comma."""
    lists: dict[DecimalMark, tuple[float, ...]] = {}
    ways: dict[DecimalMark, list[str]] = {"point": text.split(","), "comma": [text]}
    refusals = []
    for each, entries in ways.items():
        try:
            lists[each] = tuple(_read_one(quantity, entry, each) for entry in entries)
        except InputError as refusal:
            refusals.append(refusal)
    if not lists:
        raise refusals[0]
    if len(lists) > 1:
        raise TwoReadingsError(text, {each: as_typed(quantity, values) for each, values in lists.items()})
    return next(iter(lists.values()))


def _unmistakable(quantity: Quantity, value: float) -> str:
    """1.125 could be a thousand and more, and 1.1250 cannot."""
    text = as_typed(quantity, value)
    return text + "0" * (len(set(readings(text).values())) > 1)


def _refusal(quantity: Quantity, must_be: str, given: str) -> InputError:
    return InputError(f"{_label(quantity)} must be {must_be}, not {given}.")


def _label(quantity: Quantity) -> str:
    return f"“{Units('').text(quantity.label)}”"


def _quote(text: str) -> str:
    text = " ".join(text.split())
    return f"“{text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + '…'}”"
