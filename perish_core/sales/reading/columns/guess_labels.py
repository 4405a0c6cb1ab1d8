"""Finding the category and the promotion. They change no figure, so they take only what is left, and never ask."""

from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.vocabulary import role, says, says_only
from perish_core.sales.reading.values.text import quote

_NO_CATEGORY = ("tax", "tax_rate", "price", "place", "discount")


def guess_labels(assignment: Assignment) -> None:
    """Settle `category` and `promotion`, once every other column is."""
    assignment.choose_first("category", _categories(assignment))
    for key in ("promotion", "offer"):
        named = [header for header in assignment.free if _marks(header, key)]
        assignment.choose_first("promotion", list(filter(assignment.table.examples.get, named)))
    if promotion := assignment.columns.promotion:
        assignment.note(f"{quote(promotion)} was read as marking the days on which a product was advertised.")


def _marks(header: str, key: str) -> bool:
    return says_only(header, key, "marked", "name")


def _categories(assignment: Assignment) -> list[str]:
    """Names come before codes. "Customer group" is ruled out by its cells, which change within a product."""
    if not assignment.columns.product:
        return []
    loose = [header for header in assignment.free if says(header, "category") and role(header) not in _NO_CATEGORY]
    headers = [
        *assignment.named("category", "text"),
        *(header for header in loose if assignment.contents.kinds[header] == "text"),
        *assignment.named("category", "number"),
    ]
    patterns = assignment.patterns
    return [header for header in headers if patterns.labels_products(header)]
