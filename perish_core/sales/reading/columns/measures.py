"""Units of measure, as a till writes them beside a quantity."""

import re
from typing import NamedTuple

from perish_core.sales.reading.columns.vocabulary import DOZEN_LABEL, ONE_LABEL
from perish_core.sales.reading.values.text import words

_KILOGRAMS = {
    r"kgs?|kilo\w*|千克|公斤": 1.0,
    r"gr?|gramm?e?s?|gramos?|克": 0.001,
    r"lbs?|pounds?": 0.45359237,
    r"oz|ounces?": 0.45359237 / 16,
}
_LITRES = {r"l|ltr?|lit(?:re|er|ro)s?": 1.0, "cl": 0.01, "ml": 0.001}


class Measure(NamedTuple):
    """A unit's `kind` (count, weight or volume) and its `size` in pieces, kilograms or litres."""

    kind: str
    size: float


def read_measure(text: str) -> Measure | None:
    """The measure that "each", "half dozen", "box of 6" or "kg" means; None for "box" and for "500 g"."""
    bare = words(text)
    if ONE_LABEL.fullmatch(bare):
        return Measure("count", 1)
    if dozen := DOZEN_LABEL.fullmatch(bare):
        return Measure("count", 6 if dozen[1] else 12)
    letters = re.findall(r"[^\W\d]+", bare)
    for kind, sizes in (("weight", _KILOGRAMS), ("volume", _LITRES)):
        for name, size in sizes.items():
            if any(re.fullmatch(name, word) for word in letters):
                return Measure(kind, size) if letters == [bare] else None
    numbers = re.findall(r"\d+", bare)
    if len(numbers) == 1 and len(numbers[0]) <= 3 and int(numbers[0]):
        return Measure("count", int(numbers[0]) * (12 if any(map(DOZEN_LABEL.fullmatch, letters)) else 1))
    return None
