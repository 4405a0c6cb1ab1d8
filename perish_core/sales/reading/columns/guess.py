"""Step two: guessing which column holds what, from the headers first and then from the cells."""

from dataclasses import replace
from itertools import combinations
from typing import Any

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.guess_amounts import guess_amounts
from perish_core.sales.reading.columns.roles import Columns, checked_choices
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.values.dates import guess_date_order
from perish_core.sales.reading.values.text import quote, quote_all, words

_MOST_KEY_CANDIDATES = 6
_FEW_ROWS = 14


def guess_columns(table: Table, **chosen: Any) -> Columns:
    """Guess every field of `Columns` that is not chosen; choosing None says that the file has no such column.

    Raises AmbiguityError where the file leaves a real choice: add one of its answers to `chosen` and call again.
    """
    assignment = Assignment(table, checked_choices(table, chosen))
    _guess_date(assignment)
    _guess_markers(assignment)
    _guess_product(assignment)
    guess_amounts(assignment)
    _guess_cost(assignment)
    if not (assignment.columns.product or assignment.columns.wide):
        assignment.note("No column names the product, so all rows count as one product.")
    columns = assignment.columns
    if columns.date and not columns.date_order:
        columns = replace(columns, date_order=guess_date_order(table.cells[columns.date]))
    return columns


def _guess_date(assignment: Assignment) -> None:
    dated = assignment.named("date", "date") or assignment.unnamed("date")
    dated = dated or [header for header in assignment.unnamed("number") if assignment.contents.is_day_count(header)]
    assignment.choose_one("date", dated, "Which column holds the date of the sale?")
    unreadable = [
        header for header in assignment.named("date", "text", worst_rank=1) if "date" not in assignment.settled
    ]
    if unreadable:
        example = quote(assignment.table.examples[unreadable[0]][0])
        raise ValueError(f"Cannot read dates such as {example} in {quote(unreadable[0])}; write them as 2026-01-31.")


def _guess_markers(assignment: Assignment) -> None:
    for name in ("stock_out", "in_stock", "void", "status"):
        assignment.choose_first(name, assignment.named(name, "number", "text", "date"))
    for name in ("shelf_life", "line_discount"):
        assignment.choose_first(name, assignment.named(name, "number"))
    # Shopify calls the order "Name", and marks only the first line of a cancelled order.
    by_words = {words(header): header for header in assignment.free}
    if "name" in by_words and any(words(header) == "lineitem name" for header in assignment.table.headers):
        assignment.choose_first("order", [by_words["name"]])


def _guess_product(assignment: Assignment) -> None:
    if "product" in assignment.settled or assignment.columns.wide:
        return
    named = _product_names(assignment)
    extras = [header for role in ("variety", "place") for header in assignment.named(role, "text", "number")]
    extras = [header for header in extras if assignment.contents.varies(header)]
    unknown = assignment.unnamed("text")
    if len(unknown) > 1:
        unknown = [header for header in unknown if assignment.contents.varies(header)]
    key = _key_of_totals(assignment, named, extras if named else extras + unknown)
    if key is None and not named and len(unknown + extras) > 1:
        raise _which_product(unknown + extras)
    if key == [] and len(assignment.table.cells) > _FEW_ROWS:
        # One row a date is one product: text that changes from day to day is the weather or the like.
        unknown, extras = [header for header in unknown if not assignment.contents.varies(header)], []
    product = key or named or unknown + extras
    if product:
        assignment.settle(product=tuple(header for header in assignment.table.headers if header in product))
    if not named and product:
        assignment.note(f"Products were told apart by {quote_all(assignment.columns.product)}.")
    for header in assignment.named("place", "text", "number"):
        if header in extras:
            assignment.note(f"Sales were added up across {quote(header)}; make it a product column to keep them apart.")


def _product_names(assignment: Assignment) -> list[str]:
    """The column whose header says "product", if any; names are better than numbers."""
    named = assignment.named("product", "text", "number")
    named = [header for header in named if assignment.contents.kinds[header] == "text"] or named
    if not all(assignment.contents.are_same(named[0], other) for other in named[1:]):
        raise _which_product(named)
    return named[:1]


def _key_of_totals(assignment: Assignment, named: list[str], extras: list[str]) -> list[str] | None:
    """The fewest columns that give one row per product and date, if the rows are totals."""
    date = assignment.columns.date
    if date is None or not extras or assignment.contents.has_times(date):
        return None
    for size in range(4):
        for added in combinations(extras[:_MOST_KEY_CANDIDATES], size):
            if not assignment.contents.repeats([date, *named, *added]):
                return [*named, *added]
    return None


def _which_product(headers: list[str]) -> AmbiguityError:
    return AmbiguityError.between("Which column names the product?", "product", headers)


def _guess_cost(assignment: Assignment) -> None:
    """A cost is not needed for the fit, so a doubtful one is left for the user to give."""
    costs, columns = assignment.named("unit_cost", "number"), assignment.columns
    if not costs or "unit_cost" in assignment.settled:
        return
    if len(costs) > 1:
        assignment.note(f"No cost was read, because it could be any of {quote_all(costs)}.")
    elif columns.units and assignment.contents.grows_with_units(costs[0], columns.units, columns.product):
        assignment.note(f"No cost was read, because {quote(costs[0])} is the cost of a whole row and not of one unit.")
    else:
        assignment.settle(unit_cost=costs[0])
