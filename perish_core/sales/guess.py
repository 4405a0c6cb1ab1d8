"""Step two: guessing which column holds what, from the headers first and then from the cells."""

from dataclasses import replace
from itertools import combinations
from typing import Any

from perish_core.sales.ambiguity import AmbiguityError
from perish_core.sales.columns import Columns, checked_choices
from perish_core.sales.dates import guess_date_order
from perish_core.sales.draft import Draft
from perish_core.sales.guess_amounts import guess_amounts
from perish_core.sales.table import Table
from perish_core.sales.text import quote, quote_all, words

_MOST_KEY_CANDIDATES = 6
_FEW_ROWS = 14


def guess_columns(table: Table, **chosen: Any) -> Columns:
    """Guess every field of `Columns` that is not chosen; choosing None says that the file has no such column.

    Raises AmbiguityError where the file leaves a real choice: add one of its answers to `chosen` and call again.
    """
    draft = Draft(table, checked_choices(table, chosen))
    _guess_date(draft)
    _guess_markers(draft)
    _guess_product(draft)
    guess_amounts(draft)
    _guess_cost(draft)
    if not (draft.columns.product or draft.columns.wide):
        draft.note("No column names the product, so all rows count as one product.")
    columns = draft.columns
    if columns.date and not columns.date_order:
        columns = replace(columns, date_order=guess_date_order(table.cells[columns.date]))
    return columns


def _guess_date(draft: Draft) -> None:
    dated = draft.named("date", "date") or draft.unnamed("date")
    dated = dated or [header for header in draft.unnamed("number") if draft.evidence.is_day_count(header)]
    draft.choose_one("date", dated, "Which column holds the date of the sale?")
    unreadable = [header for header in draft.named("date", "text", worst_rank=1) if "date" not in draft.settled]
    if unreadable:
        example = quote(draft.table.examples[unreadable[0]][0])
        raise ValueError(f"Cannot read dates such as {example} in {quote(unreadable[0])}; write them as 2026-01-31.")


def _guess_markers(draft: Draft) -> None:
    for name in ("stock_out", "in_stock", "void", "status"):
        draft.choose_first(name, draft.named(name, "number", "text", "date"))
    for name in ("shelf_life", "line_discount"):
        draft.choose_first(name, draft.named(name, "number"))
    # Shopify calls the order "Name", and marks only the first line of a cancelled order.
    by_words = {words(header): header for header in draft.free}
    if "name" in by_words and any(words(header) == "lineitem name" for header in draft.table.headers):
        draft.choose_first("order", [by_words["name"]])


def _guess_product(draft: Draft) -> None:
    if "product" in draft.settled or draft.columns.wide:
        return
    named = _product_names(draft)
    extras = [header for role in ("variety", "place") for header in draft.named(role, "text", "number")]
    extras = [header for header in extras if draft.evidence.varies(header)]
    unknown = draft.unnamed("text")
    if len(unknown) > 1:
        unknown = [header for header in unknown if draft.evidence.varies(header)]
    key = _key_of_totals(draft, named, extras if named else extras + unknown)
    if key is None and not named and len(unknown + extras) > 1:
        raise _which_product(unknown + extras)
    if key == [] and len(draft.table.cells) > _FEW_ROWS:
        # One row a date is one product: text that changes from day to day is the weather or the like.
        unknown, extras = [header for header in unknown if not draft.evidence.varies(header)], []
    product = key or named or unknown + extras
    if product:
        draft.settle(product=tuple(header for header in draft.table.headers if header in product))
    if not named and product:
        draft.note(f"Products were told apart by {quote_all(draft.columns.product)}.")
    for header in draft.named("place", "text", "number"):
        if header in extras:
            draft.note(f"Sales were added up across {quote(header)}; make it a product column to keep them apart.")


def _product_names(draft: Draft) -> list[str]:
    """The column whose header says "product", if any; names are better than numbers."""
    named = draft.named("product", "text", "number")
    named = [header for header in named if draft.evidence.kinds[header] == "text"] or named
    if not all(draft.evidence.are_same(named[0], other) for other in named[1:]):
        raise _which_product(named)
    return named[:1]


def _key_of_totals(draft: Draft, named: list[str], extras: list[str]) -> list[str] | None:
    """The fewest columns that give one row per product and date, if the rows are totals."""
    date = draft.columns.date
    if date is None or not extras or draft.evidence.has_times(date):
        return None
    for size in range(4):
        for added in combinations(extras[:_MOST_KEY_CANDIDATES], size):
            if not draft.evidence.repeats([date, *named, *added]):
                return [*named, *added]
    return None


def _which_product(headers: list[str]) -> AmbiguityError:
    return AmbiguityError.between("Which column names the product?", "product", headers)


def _guess_cost(draft: Draft) -> None:
    """A cost is not needed for the fit, so a doubtful one is left for the user to give."""
    costs, columns = draft.named("unit_cost", "number"), draft.columns
    if not costs or "unit_cost" in draft.settled:
        return
    if len(costs) > 1:
        draft.note(f"No cost was read, because it could be any of {quote_all(costs)}.")
    elif columns.units and draft.evidence.grows_with_units(costs[0], columns.units, columns.product):
        draft.note(f"No cost was read, because {quote(costs[0])} is the cost of a whole row and not of one unit.")
    else:
        draft.settle(unit_cost=costs[0])
