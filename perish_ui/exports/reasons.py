"""Why products were passed over, with those that share a reason in one sentence."""

import re
from collections.abc import Iterable

from perish_ui.text import lower_first

_MOST_NAMED = 12
_DATE = re.compile(r"It last sold on [^,]*")


def grouped_notes(notes: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of a product and its note, a line for each distinct note, with its products before it."""
    names: dict[str, list[str]] = {}
    for name, note in notes:
        if note:
            names.setdefault(_DATE.sub("It has stopped selling", note), []).append(name)
    return [
        f"{'Each of ' * (len(products) > 1)}{some_of(products)}: {lower_first(note)}"
        for note, products in names.items()
    ]


def some_of(names: list[str], most: int = _MOST_NAMED) -> str:
    """The first names, and how many more there are."""
    return "; ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)
