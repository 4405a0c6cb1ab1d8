"""Finding the columns that mark a row as a refund or a void, or that say how much of its sales was refunded."""

from dataclasses import replace
from re import Pattern

import numpy as np

from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.refund_fit import is_tick_in_numbers, misfits
from perish_core.sales.reading.columns.vocabulary import NO_LABEL, REFUND_LABEL, VOID_LABEL, role, says, says_only
from perish_core.sales.reading.values.cells import map_cells
from perish_core.sales.reading.values.text import quote, words

_MOST_LABELS = 8
_MOST_UNDONE = 0.35  # as a share of the rows


def guess_status(assignment: Assignment) -> None:
    """Settle `status`, by its labels before its header. A second such column may hold the voids."""
    labels = [header for header in assignment.free if _tells_kinds_of_row(assignment, header)]
    assignment.choose_first("status", [header for header in labels if _has_label(assignment, header, REFUND_LABEL)])
    assignment.choose_first("status", assignment.named("status", "number", "text", "date"))
    voids = [header for header in labels if header in assignment.free and _has_label(assignment, header, VOID_LABEL)]
    assignment.choose_first("void" if "status" in assignment.settled else "status", voids)


def _tells_kinds_of_row(assignment: Assignment, header: str) -> bool:
    labels = set(assignment.table.examples[header])
    if assignment.contents.kinds[header] != "text" or len(labels) > _MOST_LABELS or says(header, "near_miss"):
        return False
    if role(header) in (None, "status") or (says(header, "kind") and role(header) not in ("product", "category")):
        return True
    return role(header) not in ("product", "category") and (
        len(labels) == 1 or any(role(label) in ("units", "amount") for label in labels)
    )


def _has_label(assignment: Assignment, header: str, label: Pattern[str]) -> bool:
    marked = map_cells(assignment.table.cells[header], lambda text: label.fullmatch(words(text)) is not None, bool)
    return bool(0 < marked.mean() < _MOST_UNDONE)


def guess_refunded(assignment: Assignment) -> None:
    """Settle `refunded`: a count, a sum of money or a tick, which the units do not allow for yet."""
    if "refunded" in assignment.settled:
        return
    contents, columns = assignment.contents, assignment.columns
    named = [header for header in assignment.free if says(header, "refund") and not says(header, "tax", "rate", "code")]
    numbers = [header for header in named if contents.kinds[header] == "number" and not columns.order]
    numbers.sort(key=lambda header: (not says(header, "units", "count", "product"), not contents.is_count(header)))
    found = [header for header in numbers[:1] if not _is_allowed_for(assignment, header)]
    found = found or [header for header in named if _is_tick(assignment, header)]
    if not named:
        returns = (
            []
            if columns.delivered or "returned" in assignment.chosen
            else [*filter(None, [columns.returned]), *assignment.named("returned", "number")]
        )
        voids = [header for header in assignment.all_named(("other",), "number") if says(header, "void")]
        unknown = [header for header in assignment.unnamed("number") if not says(header, "given_away")]
        found = [header for header in returns + voids + unknown if _explains_the_takings(assignment, header, "units")]
        found = found or [header for header in returns if _explains_the_takings(assignment, header, "money")]
    if found and not _has_refund_lines(assignment, found[0]):
        if found[0] == columns.returned:
            assignment.columns = replace(columns, returned=None)
        assignment.settle(refunded=found[0])
        assignment.note(f"The refunds in {quote(found[0])} were taken off the units sold.")
    elif columns.returned and columns.units and not columns.delivered and "returned" not in assignment.chosen:
        assignment.note(
            f"{quote(columns.returned)} was read as goods sent back unsold; if it is refunds, choose it as such."
        )


def _marked(assignment: Assignment, header: str) -> np.ndarray:
    return map_cells(assignment.contents.texts(header), lambda text: not NO_LABEL.fullmatch(words(text)), bool)


def _is_tick(assignment: Assignment, header: str) -> bool:
    if assignment.contents.kinds[header] == "number" or not says_only(header, "refund", "marked", "product", "date"):
        return assignment.contents.kinds[header] == "date" and says(header, "refunded")
    marked = _marked(assignment, header)
    one_word = assignment.contents.kinds[header] == "date" or assignment.contents.texts(header)[marked].nunique() == 1
    return bool(one_word and marked.mean() < _MOST_UNDONE)


def _has_refund_lines(assignment: Assignment, header: str) -> bool:
    """Whether the refunds that the column tells of, if any, are negative rows as well."""
    contents, columns = assignment.contents, assignment.columns
    is_number = contents.kinds[header] == "number"
    marked = np.abs(contents.numbers(header)) > 0 if is_number else _marked(assignment, header)
    units = contents.numbers(columns.units) if columns.units else np.ones(len(marked))
    paid = columns.revenue or columns.price
    negative = contents.numbers(paid) < 0 if paid else np.zeros_like(marked)
    if is_number and contents.is_count(header):
        # A day with more refunds than sales has negative takings, and is no line of its own.
        negative &= ~(contents.numbers(header) > units)
    return bool(np.sum(negative | (units < 0)) >= marked.sum() / 2)


def _misfits(assignment: Assignment, header: str) -> dict[str, float]:
    contents, columns = assignment.contents, assignment.columns
    takings = columns.revenue or next(iter(assignment.named("revenue", "number")), None)
    if not (columns.units and takings):
        return {}
    units, paid, refunds = map(contents.numbers, (columns.units, takings, header))
    return misfits(units, paid, refunds, contents.groups(columns.product))


def _is_allowed_for(assignment: Assignment, header: str) -> bool:
    """The units are net of refunds if they say so, or if net takings over them still give the usual price."""
    units, takings = assignment.columns.units, assignment.columns.revenue
    if units and "net" in words(units).split():
        return True
    if assignment.patterns.is_till and is_tick_in_numbers(header, assignment.contents.numbers(header)):
        return False
    errors = _misfits(assignment, header)
    is_net = bool(takings and says(takings, "net_revenue"))
    return is_net and bool(errors) and 4 * errors["neither"] < min(errors["units"], errors["money"])


def _explains_the_takings(assignment: Assignment, header: str, reading: str) -> bool:
    """Whether the takings fall short by just that many "units", or that much "money", on three rows or more."""
    contents = assignment.contents
    if (np.abs(contents.numbers(header)) > 0).sum() < 3 or (reading == "units" and not contents.is_count(header)):
        return False
    errors = _misfits(assignment, header)
    return bool(errors) and errors[reading] < 0.001 and errors["neither"] > 0.01
