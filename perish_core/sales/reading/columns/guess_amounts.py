"""Telling units, prices and takings apart. Taking one for another moves the elasticity by a whole 1, so doubt asks."""

from typing import Any

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.vocabulary import TOTAL_LABEL, meaning
from perish_core.sales.reading.values.text import quote, quote_all, words

_WHICH_UNITS = "Which column holds the units sold?"
_WHICH_PRICE = "Which column holds the price that shoppers paid?"
_WHICH_REVENUE = "Which column holds the takings?"


def guess_amounts(assignment: Assignment) -> None:
    _guess_wide(assignment)
    if assignment.columns.wide:
        return
    assignment.choose_one("units", assignment.named("units", "number"), _WHICH_UNITS)
    if not assignment.columns.units:
        _guess_without_units(assignment)
    if assignment.columns.units and not (assignment.columns.price or assignment.columns.revenue):
        _guess_money(assignment, assignment.columns.units)
    if not assignment.columns.units and not (assignment.columns.price and assignment.columns.revenue):
        _check_rows_are_single_sales(assignment)
    _guess_discount(assignment)


def _unknown_numbers(assignment: Assignment) -> list[str]:
    unknown = assignment.unnamed("number")
    return [
        header
        for header in unknown
        if header != assignment.table.headers[0] or not assignment.contents.is_row_number(header)
    ]


def _guess_wide(assignment: Assignment) -> None:
    """One column per product: several columns of numbers, and none that names products or prices."""
    if assignment.columns.product or assignment.settled & {"wide", "units", "price", "revenue"}:
        return
    if any(assignment.named(role, "number") for role in ("price", "line_price")):
        return
    units = assignment.named("units", "number")
    amounts = [header for header in assignment.named("amount", "number") if not TOTAL_LABEL.fullmatch(words(header))]
    unknown = _unknown_numbers(assignment)
    if len(units) == 1 or (len(amounts) == 1 and not units):
        return
    headers = units or amounts or unknown
    if len(headers) < 2:
        return
    if units or amounts or (len(headers) == 2 and sum(map(assignment.contents.is_count, headers)) == 1):
        answers: dict[str, dict[str, Any]] = {"Each is a product": {"wide": tuple(headers)}}
        answers |= {f"{header} holds the units sold": {"units": header} for header in headers}
        raise AmbiguityError(
            f"Is each of {quote_all(headers)} a product, or does one hold the units?", "units", answers
        )
    # A column of numbers is no date or name, whatever its header: "Date cake" is a product.
    headers += assignment.named("date", "number", worst_rank=1)
    assignment.settle(wide=tuple(headers))
    assignment.note(f"Each of these columns was read as one product's units sold: {quote_all(headers)}.")
    if unread := [header for header in assignment.free if assignment.contents.kinds[header] == "number"]:
        assignment.note(f"These columns were not taken for products: {quote_all(unread)}.")


def _guess_without_units(assignment: Assignment) -> None:
    """No header says "units": they may hide behind "Sales" or an unknown name, or follow from takings and price."""
    assignment.choose_one("price", assignment.named("price", "number"), _WHICH_PRICE)
    if "units" not in assignment.settled and not (assignment.columns.revenue and assignment.columns.price):
        amounts = assignment.named("amount", "number")
        candidates = [header for header in amounts if not assignment.contents.is_money(header)]
        if not amounts and not (assignment.columns.price and assignment.named("revenue", "number")):
            candidates = [header for header in _unknown_numbers(assignment) if not assignment.contents.is_money(header)]
        counts = [header for header in candidates if assignment.contents.is_count(header)]
        if len(candidates) > 1 and len(counts) != 1:
            raise AmbiguityError.between(_WHICH_UNITS, "units", candidates)
        if candidates:
            _settle_units_or_takings(assignment, (counts or candidates)[0])
    if not assignment.columns.units:
        takings = assignment.named("revenue", "number") or assignment.named("amount", "number")
        assignment.choose_one("revenue", takings or assignment.named("line_price", "number"), _WHICH_REVENUE)


def _settle_units_or_takings(assignment: Assignment, header: str) -> None:
    price, contents = assignment.columns.price, assignment.contents
    if price and contents.is_multiple_of(header, price):
        assignment.settle(revenue=header, units=None)
        assignment.note(f"{quote(header)} was read as takings, because it is a whole number of times the price.")
    elif price and not contents.is_count(header):
        answers = {"Units sold": {"units": header}, "Takings": {"revenue": header}}
        raise AmbiguityError(f"Does {quote(header)} hold the units sold or the takings?", "units", answers)
    else:
        assignment.settle(units=header)
        assignment.note(f"{quote(header)} was read as the units sold.")


def _guess_money(assignment: Assignment, units: str) -> None:
    prices = [] if "price" in assignment.settled else assignment.named("price", "number")
    takings = [] if "revenue" in assignment.settled else assignment.named("revenue", "number")
    totals = [] if "revenue" in assignment.settled else takings or assignment.named("amount", "number")
    if len(prices) == 1 and len(totals) == 1 and assignment.contents.is_discounted_total(totals[0], prices[0], units):
        assignment.settle(revenue=totals[0])
        assignment.note(f"Prices come from {quote(totals[0])}, which allows for discounts, and not {quote(prices[0])}.")
    elif prices:
        _settle_price_or_total(assignment, prices, units, usually_total=False)
    elif takings:
        assignment.choose_one("revenue", takings, _WHICH_REVENUE)
    elif line_prices := assignment.named("line_price", "number"):
        _settle_price_or_total(assignment, [_what_the_shopper_paid(line_prices)], units, usually_total=True)
    elif (
        len(totals) == 1 and assignment.contents.grows_with_units(totals[0], units, assignment.columns.product) is False
    ):
        raise _price_or_takings(totals[0])
    elif totals:
        assignment.choose_one("revenue", totals, _WHICH_REVENUE)
    elif not assignment.settled & {"price", "revenue"}:
        _guess_unnamed_money(assignment, units)


def _price_or_takings(header: str) -> AmbiguityError:
    answers = {"Price of one unit": {"price": header}, "Takings": {"revenue": header}}
    return AmbiguityError(f"Does {quote(header)} hold the price of one unit or the takings?", "price", answers)


def _what_the_shopper_paid(headers: list[str]) -> str:
    """Toast's net price is after discounts; SumUp's gross price is with tax."""
    return next((header for header in headers if words(header).startswith(("net", "preis b", "price g"))), headers[0])


def _settle_price_or_total(assignment: Assignment, headers: list[str], units: str, *, usually_total: bool) -> None:
    if not all(assignment.contents.are_same(headers[0], other) for other in headers[1:]):
        raise AmbiguityError.between(_WHICH_PRICE, "price", headers)
    header = headers[0]
    grows = assignment.contents.grows_with_units(header, units, assignment.columns.product)
    says_unit = any(word in words(header) for word in ("unit", "einzel", "stuck", "average", "单价", "단가"))
    is_total = usually_total if grows is None else grows and not says_unit
    assignment.settle(**{"revenue" if is_total else "price": header})
    if is_total and not usually_total:
        assignment.note(f"{quote(header)} was read as the total of its row, because it grows with the units sold.")


def _guess_unnamed_money(assignment: Assignment, units: str) -> None:
    """An unknown column may be a price, but beside a known one it is more likely something else, such as rainfall."""
    contents = assignment.contents
    unknown = [header for header in _unknown_numbers(assignment) if not (contents.numbers(header) <= 0).mean() > 0.2]
    money = [header for header in unknown if contents.is_money(header)]
    if not money and meaning(units):
        if unknown and not assignment.named("discount", "number"):
            assignment.note(f"No price column was recognised; if it is one of {quote_all(unknown)}, choose it.")
        return
    candidates = money or unknown
    if len(candidates) > 1:
        raise AmbiguityError.between(_WHICH_PRICE, "price", candidates)
    if candidates:
        header = candidates[0]
        grows = contents.grows_with_units(header, units, assignment.columns.product)
        if grows is None:
            raise _price_or_takings(header)
        assignment.settle(**{"revenue" if grows else "price": header})
        assignment.note(f"{quote(header)} was read as {'the takings' if grows else 'the price of one unit'}.")


def _check_rows_are_single_sales(assignment: Assignment) -> None:
    columns = assignment.columns
    is_till = columns.date and (
        assignment.contents.has_times(columns.date) or assignment.contents.repeats([columns.date, *columns.product])
    )
    unreadable = assignment.named("units", "text", "empty")
    if "units" in assignment.settled or (is_till and not unreadable):
        return
    if unreadable:
        raise ValueError(f"The column {quote(unreadable[0])} should hold the units sold, but it has no plain numbers.")
    raise ValueError(f"No column of units sold was found among {quote_all(assignment.table.headers)}; add or name one.")


def _guess_discount(assignment: Assignment) -> None:
    """With no price at all, a discount rate still shows how the price moved."""
    discounts, columns = assignment.named("discount", "number"), assignment.columns
    if not discounts or columns.revenue:
        return
    rates = assignment.contents.numbers(discounts[0])
    if columns.price and (abs(rates) > 0).any():
        assignment.note(f"{quote(discounts[0])} was not taken off the price; a column of takings would allow for it.")
    elif not assignment.contents.is_money(discounts[0]) and not ((rates < 0) | (rates > 100)).any():
        assignment.settle(price=discounts[0])
