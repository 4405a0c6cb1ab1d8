"""Why products were passed over, with those that share a reason in one sentence."""

from collections.abc import Iterable

from perish_core.planning.facts import Facts
from perish_core.planning.reasons import Reason, Why
from perish_core.sales.reading.values.dates import date_in_words
from perish_ui.text import lower_first

_MOST_NAMED = 12
_SENTENCES = {
    Why.LEFT_OUT: "You chose to leave it out.",
    Why.STOPPED: "It has stopped selling, so it is not ordered.",
    Why.NO_SALES: "It has had no sales lately, so there is nothing to plan.",
    Why.BELOW_COST: "The cost price is not below the price, so no sale makes money. Check both.",
    Why.TOO_SLOW: "It sells too seldom or too unevenly for an order to pay on these days.",
    Why.NO_DELIVERY: "No delivery is ordered on these days.",
    Why.TOO_NEW: "It has too few days of sales to learn from.",
    Why.NOT_ON_SALE: "It was not on sale in these weeks.",
}


def reason_in_words(reason: Reason | None, verb: str = "ordered") -> str:
    """One sentence, or nothing for no reason. `verb` is what was not done."""
    if reason is None:
        return ""
    if reason.code is Why.LACKS_FACTS:
        return f"It needs {' and '.join(f'“{Facts.parameters[name].label.lower()}”' for name in reason.lacks)}."
    if reason.code is Why.UNFINISHED:
        return f"Not {verb}, because {reason.message}."
    if reason.last_sold:
        return f"It last sold on {date_in_words(reason.last_sold)}, so it is not ordered."
    return reason.message or _SENTENCES[reason.code]


def grouped_reasons(reasons: Iterable[tuple[str, Reason | None]], verb: str = "ordered") -> list[str]:
    """From pairs of a product and its reason, a line for each distinct reason."""
    return grouped_notes(
        (name, reason_in_words(each and each._replace(last_sold=None), verb)) for name, each in reasons
    )


def grouped_notes(notes: Iterable[tuple[str, str]]) -> list[str]:
    """From pairs of a product and its note, a line for each distinct note, with its products before it."""
    names: dict[str, list[str]] = {}
    for name, note in notes:
        if note:
            names.setdefault(note, []).append(name)
    return [
        f"{'Each of ' if len(products) > 1 else ''}{some_of(products)}: {lower_first(note)}"
        for note, products in names.items()
    ]


def some_of(names: list[str], most: int = _MOST_NAMED) -> str:
    """The first names, and how many more there are."""
    return "; ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)
