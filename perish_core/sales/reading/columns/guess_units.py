"""Finding the units sold.

A column is taken for them if its header says so, if units × price = total, or if no other column could be.
Any other doubt is a question, since a wrong column here makes every later figure wrong.
"""

from itertools import permutations
from typing import Any

import numpy as np

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.guess_money import choose_price, could_be_amounts
from perish_core.sales.reading.columns.vocabulary import role, says, says_only
from perish_core.sales.reading.values.text import quote, quote_all, words

_WHICH_UNITS = "Which column holds the units sold?"
_MOST_COLUMNS_MULTIPLIED = 8
_PRICES = ("price", "line_price", "list_price")


def guess_units(assignment: Assignment) -> None:
    """Settle `units`, or what they follow from, and the goods delivered, wasted and returned.

    Raises AmbiguityError where the units are in doubt, and ValueError if nothing in the file could give them.
    """
    declined = "units" in assignment.settled and not assignment.columns.units
    if "units" not in assignment.settled:
        _guess_by_header(assignment)
    if "units" not in assignment.settled:
        _guess_by_arithmetic(assignment)
    _guess_other_goods(assignment)
    if not assignment.columns.units:
        _guess_without_units(assignment)
    columns = assignment.columns
    if columns.units or (columns.price and columns.revenue):
        return
    if columns.delivered and (columns.returned or columns.wasted):
        less = " and ".join(map(quote, filter(None, [columns.returned, columns.wasted])))
        assignment.note(f"The units sold were worked out as {quote(columns.delivered)} less {less}.")
    elif not declined:
        _check_rows_are_single_sales(assignment)


def _guess_by_header(assignment: Assignment) -> None:
    contents, patterns = assignment.contents, assignment.patterns
    named, every = assignment.named("units", "number"), assignment.all_named(("units",), "number")
    sold = [header for header in every if says_only(header, "sold") and not contents.is_money(header)]
    if len(named) == 1 and sold and not says(named[0], "sold", "overall"):
        # Beside "Sold", a larger "Quantity" is what there was to sell.
        spare = np.nan_to_num(contents.numbers(named[0]) - contents.numbers(sold[0]))
        named = sold if spare.min() >= 0 < spare.max() and np.nanmax(contents.numbers(sold[0])) > 1 else named
    if named and not patterns.is_till:
        price = assignment.columns.price or next(iter(assignment.named("price", "number")), None)
        # A day's sales vary at one price. A "quantity" that does not is the size of a pack.
        packs = [header for header in named if not says(header, "sold") and patterns.stays_with_price(header, price)]
        vague = [header for header in assignment.named("amount", "number") if price and contents.is_count(header)]
        # Undated till lines may well have a quantity of 1 throughout.
        could_be_lines = not assignment.columns.date and np.nanmax(contents.numbers(named[0]), initial=0) <= 1
        others = every + vague + _possible_units(assignment) if packs == named and not could_be_lines else []
        if others := [header for header in others if not patterns.stays_with_price(header, price)]:
            if not set(others) & set(every):
                raise AmbiguityError.which_column(_WHICH_UNITS, "units", others + packs)
            named = [header for header in others if header in every]
    if not named and not assignment.all_named(("delivered", "wasted", "returned"), "number"):
        # With nothing else, "ordered" means ordered by the shoppers.
        named = assignment.named("ordered", "number")
    net = [header for header in named if "net" in words(header).split()]
    has_refunds = any(says(header, "refund", "returned") for header in assignment.table.headers)
    assignment.choose_one("units", net if net and has_refunds else named, _WHICH_UNITS)


def _guess_by_arithmetic(assignment: Assignment) -> None:
    """Look for units × price = total among the columns whose headers do not rule it out."""
    contents, columns = assignment.contents, assignment.columns
    vague = assignment.unnamed("number") + assignment.all_named(("amount",), "number")
    prices = [columns.price] if columns.price else vague + assignment.all_named(_PRICES, "number")
    totals = [columns.revenue] if columns.revenue else vague + assignment.all_named(("revenue", *_PRICES), "number")
    headers = list(dict.fromkeys(prices + totals + vague))[-_MOST_COLUMNS_MULTIPLIED:]
    found = [
        (units, price, total)
        for units, price, total in permutations(headers, 3)
        if units in vague and price in prices and total in totals and contents.multiply_to(units, price, total)
    ]
    found = [three for three in found if not contents.is_money(three[0])]
    if len(found) > 1:
        # Either factor could be the units, but a product's price is the steadier.
        steadier = [
            (units, price, total)
            for units, price, total in found
            if contents.grows_with_units(total, units, columns.product)
            and not contents.grows_with_units(total, price, columns.product)
        ]
        found = steadier or [three for three in found if contents.is_count(three[0])] or found
    if len({units for units, _, _ in found}) > 1:
        raise AmbiguityError.which_column(_WHICH_UNITS, "units", dict.fromkeys(units for units, _, _ in found))
    if found:
        units, price, total = found[0]
        assignment.settle(units=units)
        if role(price) not in _PRICES:
            assignment.settle(**{"revenue": total} if "price" in assignment.settled else {"price": price})
        assignment.note(
            f"{quote(units)} was read as the units sold, because times {quote(price)} it is {quote(total)}."
        )


def _guess_other_goods(assignment: Assignment) -> None:
    contents, units = assignment.contents, assignment.columns.units
    for name in ("delivered", "wasted", "returned"):
        headers = assignment.named(name, "number") or (assignment.named("ordered", "number") * (name == "delivered"))
        # "Returns" and "Delivery" can be sums of money, which have cents where the units have none.
        whole_units = bool(units and contents.is_count(units))
        goods = [header for header in headers if contents.is_count(header) or not whole_units]
        assignment.choose_first(name, [header for header in goods if not contents.is_money(header)])


def _possible_units(assignment: Assignment) -> list[str]:
    unknown = could_be_amounts(assignment, assignment.unnamed("number"))
    return [header for header in unknown if not assignment.contents.is_money(header)]


def _guess_without_units(assignment: Assignment) -> None:
    """No header says "units": they may hide behind "Sales" or an unknown name, or follow from takings and price."""
    choose_price(assignment)
    contents, patterns, columns = assignment.contents, assignment.patterns, assignment.columns
    amounts = could_be_amounts(assignment, assignment.named("amount", "number"))
    takings = could_be_amounts(assignment, assignment.named("revenue", "number"))
    if "units" not in assignment.settled and not (columns.revenue and columns.price):
        candidates = [header for header in amounts if not contents.is_money(header)]
        follows = (columns.price and takings) or (columns.delivered and (columns.returned or columns.wasted))
        if not follows and (not amounts or (patterns.is_till and not candidates)):
            candidates = _possible_units(assignment)
        if len(assignment.table.cells) > 14 and (patterns.is_till or takings or len(candidates) > 1):
            # What stays with its product is a price, a code or a pack size.
            candidates = [header for header in candidates if not patterns.stays_with_product(header)]
        _choose_among(assignment, candidates)
    if not assignment.columns.units:
        takings = takings or [header for header in amounts if header in assignment.free]
        assignment.choose_one("revenue", takings, "Which column holds the takings?")


def _choose_among(assignment: Assignment, candidates: list[str]) -> None:
    counts = list(filter(assignment.contents.is_count, candidates))
    if len(candidates) > 1 and len(counts) != 1:
        raise AmbiguityError.which_column(_WHICH_UNITS, "units", candidates)
    if not candidates:
        return
    header = (counts or candidates)[0]
    price, contents, patterns = assignment.columns.price, assignment.contents, assignment.patterns
    either: dict[str, dict[str, Any]] = {"Units sold": {"units": header}, "Takings": {"revenue": header}}
    question = f"Does {quote(header)} hold the units sold or the takings?"
    if price and contents.is_multiple_of(header, price):
        assignment.settle(revenue=header, units=None)
        assignment.note(f"{quote(header)} was read as takings, because it is a whole number of times the price.")
    elif price and not contents.is_count(header):
        raise AmbiguityError(question, "units", either, {"units": None, "revenue": None})
    elif (
        (assignment.columns.product or not counts)
        and patterns.is_till
        and not patterns.looks_like_line_quantities(header)
    ):
        either["Takings"]["units"] = None
        raise AmbiguityError(question, "units", either, {"units": None, "revenue": None})
    else:
        assignment.settle(units=header)
        assignment.note(f"{quote(header)} was read as the units sold.")


def _check_rows_are_single_sales(assignment: Assignment) -> None:
    columns = assignment.columns
    # A till that gives a quantity only for weighed lines leaves the column empty in a shop with no scales.
    has_times = columns.time or (columns.date and assignment.contents.has_times(columns.date))
    if unreadable := assignment.named("units", "text") or ([] if has_times else assignment.named("units", "empty")):
        raise ValueError(f"The column {quote(unreadable[0])} should hold the units sold, but it has no plain numbers.")
    only_names = columns.product and not (columns.price or columns.revenue or assignment.unnamed("number"))
    if (only_names or assignment.patterns.is_till) and not columns.delivered:
        return
    missing = "No column of units sold was found"
    if stand_in := columns.delivered or columns.revenue:
        what = "what was delivered or made" if columns.delivered else "the takings"
        raise AmbiguityError(
            f"{missing}, only {what}. Should {quote(stand_in)} be counted as the units sold?",
            "units",
            {f"Count {stand_in} as the units sold": {"units": stand_in}},
            {"units": None},
        )
    raise ValueError(f"{missing} among {quote_all(assignment.table.headers)}; add or name one.")
