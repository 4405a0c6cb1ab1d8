"""The items in a basket's cell, whose names may hold commas of their own."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from perish_core.sales.reading.values.text import tidy

Basket = list[tuple[str, float | None]]  # each item, and its count if one is written

_COUNT = r"(?P<count>\d{1,4}(?:[.,]\d{1,3})?)"
_COUNTED = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_COUNT} ?(?:x |[×*] ?)(?P<name>.+)",
        rf"(?P<name>.+?)(?: x| ?[×*]) ?{_COUNT}",
        rf"(?P<name>.+?) ?\({_COUNT}\)",
    )
)
_BARE_COUNT = re.compile(r"(?P<count>\d{1,2}) (?P<name>\D.*)")
# A comma between digits is a decimal mark, and one in brackets lists an item's extras.
_SEPARATOR = re.compile(r"""([;|\n、]| \+ |(?<!\d),|,(?!\d)|,(?=\d+ ?[x×]))(?![^()]*\))""")
_QUOTED = re.compile(r"""(?<![\w"])"[^"]+"(?![\w"])|“[^”]+”|„[^“]+“|«[^»]+»""")
_FEWEST_PAIRINGS = 4


class _Part(NamedTuple):
    name: str
    units: float | None
    separator: str  # what stands before it


def read_baskets(texts: Iterable[str], bare_counts: bool) -> list[Basket]:
    """Each text's items. `bare_counts` reads "2 Plum tart" as a count too."""
    split = [_parts(text[:2000], bare_counts) for text in texts]
    joins = _halves_of_names(split)
    baskets = []
    for parts in split:
        basket: Basket = [(part.name, part.units) for part in parts[:1]]
        for before, part in pairwise(parts):
            if (before.name, part.name) in joins and (basket[-1][1] is None or part.units is None):
                name, count = basket.pop()
                basket.append((f"{name}{part.separator.rstrip()} {part.name}", part.units if count is None else count))
            else:
                basket.append((part.name, part.units))
        baskets.append(basket)
    return baskets


def _parts(text: str, bare_counts: bool) -> list[_Part]:
    masked = _QUOTED.sub(lambda quoted: "_" * len(quoted[0]), text)
    cuts = [(0, 0), *(match.span() for match in _SEPARATOR.finditer(masked)), (len(text), len(text))]
    patterns = (*_COUNTED, _BARE_COUNT) if bare_counts else _COUNTED
    parts = []
    for (before, start), (end, _) in pairwise(cuts):
        if part := tidy(text[start:end]):
            match = next(filter(None, (pattern.fullmatch(part) for pattern in patterns)), None)
            name, count = (match["name"], float(match["count"].replace(",", "."))) if match else (part, None)
            parts.append(_Part(name[1:-1] if _QUOTED.fullmatch(name) else name, count, text[before:start]))
    return parts


def _halves_of_names(baskets: list[list[_Part]]) -> set[tuple[str, str]]:
    """The neighbouring parts that are one name, such as "Egg" and "cress & dill".

    Where the till writes a count on every item, even a count of one, a part without one is half a name if either half
    needs the other. Elsewhere the two must be seen several times, and never apart.
    """
    filled = [parts for parts in baskets if parts]
    writes_ones = any(part.units == 1 for parts in filled for part in parts)
    counts_first, counts_last = (writes_ones and all(parts[end].units for parts in filled) for end in (0, -1))
    times = Counter(part.name for parts in filled for part in parts)
    pairs = Counter(
        (first.name, second.name)
        for parts in filled
        for first, second in pairwise(parts)
        if second.separator in (",", " + ") and (first.units is None if counts_last else second.units is None)
    )
    as_first: dict[str, int] = defaultdict(int)
    for (first, _), seen in pairs.items():
        as_first[first] += seen
    if counts_first or counts_last:
        return {
            pair
            for pair, seen in pairs.items()
            if as_first[pair[0]] == times[pair[0]] or seen in (times[pair[0]], times[pair[1]])
        }
    return {pair for pair, seen in pairs.items() if times[pair[0]] == times[pair[1]] == seen >= _FEWEST_PAIRINGS}
