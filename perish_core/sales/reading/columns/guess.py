"""Step two: guessing which column holds what, from the headers first and then from the cells."""

from dataclasses import replace
from typing import Any

import numpy as np

from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.guess_cost import guess_cost
from perish_core.sales.reading.columns.guess_labels import guess_labels
from perish_core.sales.reading.columns.guess_money import guess_money, guess_tax
from perish_core.sales.reading.columns.guess_products import guess_products
from perish_core.sales.reading.columns.guess_refunds import guess_refunded, guess_status
from perish_core.sales.reading.columns.guess_units import guess_units
from perish_core.sales.reading.columns.roles import Columns, checked_choices
from perish_core.sales.reading.columns.vocabulary import role, says, says_only
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.values.dates import guess_date_order
from perish_core.sales.reading.values.text import quote, words

_MOST_KINDS_OF_ROW = 8


def guess_columns(table: Table, **chosen: Any) -> Columns:
    """Work out which column of a table holds what.

    Args:
        table: from `read_table`.
        **chosen: any fields of `Columns`, which then stand as given. None says that the file has no such column.

    Returns:
        The chosen fields, a guess at every other, and notes on the guesses.

    Raises:
        AmbiguityError: the file leaves a real choice. Add one of its answers to `chosen` and call again.
        ValueError: a choice names no column, or the dates or units cannot be read.
    """
    assignment = Assignment(table, checked_choices(table, chosen))
    _guess_date(assignment)
    _guess_time(assignment)
    _guess_markers(assignment)
    guess_products(assignment)
    if not assignment.columns.wide:
        guess_units(assignment)
        guess_money(assignment)
        guess_tax(assignment)
        guess_refunded(assignment)
    guess_cost(assignment)
    guess_labels(assignment)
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


def _guess_time(assignment: Assignment) -> None:
    """A column of clock times or of hours, or a timestamp beside the date, unless the date has its own time."""
    contents, date = assignment.contents, assignment.columns.date
    if date is None or contents.has_times(date):
        return
    named = [header for header in assignment.free if says_only(header, "time", "receipt", "overall", "date")]
    clocks = [header for header in named + assignment.unnamed("text") if contents.holds_times(header)]
    stamps = [header for header in assignment.all_named(("date",), "date") if contents.has_times(header)]
    hours = [
        header
        for header in named
        if contents.kinds[header] == "number" and 12 < np.nanmax(contents.numbers(header), initial=0) < 24
    ]
    assignment.choose_first("time", [header for header in clocks + stamps + hours if contents.varies(header)])


def _guess_markers(assignment: Assignment) -> None:
    assignment.choose_first(
        "status", [header for header in assignment.free if _tells_sales_from_waste(assignment, header)]
    )
    for name in ("stock_out", "in_stock", "void"):
        assignment.choose_first(name, assignment.named(name, "number", "text", "date"))
    guess_status(assignment)
    for name in ("shelf_life", "line_discount"):
        assignment.choose_first(name, assignment.named(name, "number"))
    # Shopify calls the order "Name", and marks only the first line of a cancelled order.
    by_words = {words(header): header for header in assignment.free}
    discounts = assignment.named("order_discount", "number")
    if "name" in by_words and any(words(header) == "lineitem name" for header in assignment.table.headers):
        assignment.choose_first("order", [by_words["name"]])
        discounts += [by_words[name] for name in ("discount amount",) if name in by_words]
    elif discounts:
        assignment.choose_first("order", assignment.named("receipt", "number", "text"))
    if assignment.columns.order:
        assignment.choose_first("order_discount", discounts)


def _tells_sales_from_waste(assignment: Assignment, header: str) -> bool:
    """Whether the column marks some rows as sales and others as deliveries or waste, as a stock ledger does."""
    labels = set(assignment.table.examples[header])
    if assignment.contents.kinds[header] != "text" or len(labels) > _MOST_KINDS_OF_ROW or role(header) == "product":
        return False
    roles = set(map(role, labels))
    # "Delivery" alone may be how a sale reached the customer.
    return bool(roles & {"units", "amount"}) and any(says(label, "delivered", "wasted") for label in labels)
