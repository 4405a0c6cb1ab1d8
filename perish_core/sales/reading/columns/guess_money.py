"""Telling prices from takings, and finding the tax and the cost.

Taking a row's total for a price moves the elasticity by a whole 1, so any doubt between them is a question.
"""

from itertools import permutations

import numpy as np

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.roles import TaxBasis
from perish_core.sales.reading.columns.vocabulary import meaning, role, says, says_only, says_tax_is_included
from perish_core.sales.reading.values.text import quote, quote_all, words

_WHICH_PRICE = "Which column holds the price that shoppers paid?"
_WHICH_REVENUE = "Which column holds the takings?"
_MONEY = ("price", "line_price", "revenue", "amount")


def could_be_amounts(assignment: Assignment, headers: list[str]) -> list[str]:
    """Those of `headers` that are not running numbers, codes, the weather or the total of a whole order."""
    patterns = assignment.patterns
    # A header that says "sales" outweighs a steady climb, which a short file can show by chance.
    return [
        header
        for header in headers
        if not (patterns.is_order_total(header) if meaning(header) else patterns.is_no_amount(header))
    ]


def choose_price(assignment: Assignment) -> None:
    """Settle `price` if a header names it. Raises AmbiguityError if several do, and they differ."""
    assignment.choose_one("price", _with_tax(assignment, assignment.named("price", "number")), _WHICH_PRICE)


def guess_money(assignment: Assignment) -> None:
    """Settle `price` or `revenue`, once the units are settled. Raises AmbiguityError where they are in doubt."""
    columns = assignment.columns
    if not (columns.price or columns.revenue) and not assignment.settled >= {"price", "revenue"}:
        if columns.units:
            _guess_beside_units(assignment, columns.units)
        else:
            _guess_for_single_sales(assignment)
    _guess_bundle(assignment)
    _guess_discount(assignment)


def _guess_beside_units(assignment: Assignment, units: str) -> None:
    contents, no_price = assignment.contents, "price" in assignment.settled
    _set_copies_aside(assignment, units)
    prices = [] if no_price else _with_tax(assignment, assignment.named("price", "number"))
    takings, totals = _takings(assignment, units)
    line_prices = [] if no_price else assignment.named("line_price", "number")
    before_discount = [] if no_price else assignment.named("list_price", "number")
    if len(prices) == 1 and len(totals) == 1 and contents.is_discounted_total(totals[0], prices[0], units):
        assignment.settle(revenue=totals[0])
        assignment.note(f"Prices come from {quote(totals[0])}, which allows for discounts, and not {quote(prices[0])}.")
    elif prices:
        _settle_price_or_total(assignment, prices, units, usually_total=bool(before_discount))
    elif takings:
        assignment.choose_one("revenue", takings, _WHICH_REVENUE)
    elif line_prices:
        # Toast's net price is after discounts. SumUp's is before tax, and its gross price is what was paid.
        paid = [header for header in line_prices if words(header).startswith("net")] or line_prices
        _settle_price_or_total(assignment, _with_tax(assignment, paid)[:1], units, usually_total=True)
    elif len(totals) == 1 and contents.grows_with_units(totals[0], units, assignment.columns.product) is False:
        if not no_price:
            raise _price_or_takings(totals[0])
    elif totals:
        assignment.choose_one("revenue", totals, _WHICH_REVENUE)
    elif before_discount:
        _settle_price_or_total(assignment, before_discount, units, usually_total=False)
    elif not assignment.settled & {"price", "revenue"}:
        _guess_unnamed_money(assignment, units)


def _set_copies_aside(assignment: Assignment, units: str) -> None:
    """A column that only repeats the units would make every price 1, which takes a currency sign to believe."""
    contents = assignment.contents
    for header in assignment.all_named(_MONEY, "number") + assignment.unnamed("number"):
        if contents.varies(header) and contents.are_same(header, units) and not contents.is_money(header):
            assignment.set_aside.add(header)
            assignment.note(f"{quote(header)} gives no price, because it only repeats {quote(units)}.")


def _takings(assignment: Assignment, units: str) -> tuple[list[str], list[str]]:
    """The columns whose headers say takings, and those or else the vaguer ones that behave like takings."""
    if "revenue" in assignment.settled:
        return [], []
    contents = assignment.contents
    named, vague = assignment.named("revenue", "number"), assignment.named("amount", "number")
    for header in named + vague:
        if not could_be_amounts(assignment, [header]) and not assignment.all_named(("price", "line_price"), "number"):
            assignment.note(f"{quote(header)} gives no price, because it is the total of a whole order.")
    takings = _with_tax(assignment, could_be_amounts(assignment, named))
    amounts = [
        header
        for header in could_be_amounts(assignment, vague)
        if says_only(header, "amount", "overall", "average", "gross", "net")
        or contents.is_money(header)
        or contents.could_be_takings(header, units)
    ]
    # Of "Value" and "Total", one may be the price of a unit.
    amounts = [
        header
        for header in amounts
        if not any(contents.multiply_to(units, header, total) for total in amounts if total != header)
    ]
    return takings, takings or _with_tax(assignment, amounts)


def _with_tax(assignment: Assignment, headers: list[str]) -> list[str]:
    """Of the same amount with and without tax, the one that shoppers pay; any other candidates as they are."""
    if len(headers) != 2:
        return headers
    bases = [_tax_basis(assignment, header) for header in headers]
    return [headers[bases.index("included")]] if set(bases) == {"included", "excluded"} else headers


def _as_paid(assignment: Assignment, headers: list[str]) -> list[str]:
    """The candidates without copies of one another, and without any that is another before its discount."""
    contents = assignment.contents
    different = [
        header
        for at, header in enumerate(headers)
        if not any(contents.are_same(header, other) for other in headers[:at])
    ]
    if len(different) != 2:
        return different
    return [paid for paid, listed in permutations(different) if contents.is_less_a_discount(paid, listed)] or different


def _price_or_takings(header: str) -> AmbiguityError:
    answers = {"Price of one unit": {"price": header}, "Takings": {"revenue": header}}
    question = f"Does {quote(header)} hold the price of one unit or the takings?"
    return AmbiguityError(question, "price", answers, {"price": None})


def _settle_price_or_total(assignment: Assignment, headers: list[str], units: str, *, usually_total: bool) -> None:
    header, *others = _as_paid(assignment, headers)
    if others:
        raise AmbiguityError.which_column(_WHICH_PRICE, "price", headers)
    grows = assignment.contents.grows_with_units(header, units, assignment.columns.product)
    if grows and says(header, "per_unit"):
        grows = bool(assignment.contents.grows_exactly(header, units, assignment.columns.product))
    is_total = usually_total if grows is None else grows
    assignment.settle(**{"revenue" if is_total else "price": header})
    if is_total and not usually_total:
        assignment.note(f"{quote(header)} was read as the total of its row, because it grows with the units sold.")


def _unknown_positive(assignment: Assignment) -> list[str]:
    unknown = could_be_amounts(assignment, assignment.unnamed("number"))
    return [header for header in unknown if not (assignment.contents.numbers(header) <= 0).mean() > 0.2]


def _guess_unnamed_money(assignment: Assignment, units: str) -> None:
    """An unknown column may be a price, but beside a known one it is more likely something else, such as rainfall."""
    contents, unknown = assignment.contents, _unknown_positive(assignment)
    factors = [price for price in unknown[:8] for total in unknown[:8] if contents.multiply_to(units, price, total)]
    money = factors or list(filter(contents.is_money, unknown))
    if not money and meaning(units):
        if unknown and not assignment.named("discount", "number"):
            assignment.note(f"No price column was recognised; if it is one of {quote_all(unknown)}, choose it.")
        return
    candidates = _as_paid(assignment, money or unknown)
    if len(candidates) > 1:
        raise AmbiguityError.which_column(_WHICH_PRICE, "price", candidates)
    if candidates:
        header = candidates[0]
        grows = False if factors else contents.grows_with_units(header, units, assignment.columns.product)
        if grows is None:
            raise _price_or_takings(header)
        assignment.settle(**{"revenue" if grows else "price": header})
        assignment.note(f"{quote(header)} was read as {'the takings' if grows else 'the price of one unit'}.")


def _guess_for_single_sales(assignment: Assignment) -> None:
    """Where each row is one unit, its price and its takings are the same thing."""
    named = assignment.named("line_price", "number") or assignment.named("list_price", "number")
    assignment.choose_one("price", _with_tax(assignment, named), _WHICH_PRICE)
    if assignment.settled & {"price", "revenue"}:
        return
    contents, patterns = assignment.contents, assignment.patterns
    steady = [header for header in _unknown_positive(assignment) if patterns.stays_with_product(header)]
    money = [header for header in _unknown_positive(assignment) if contents.is_money(header)]
    money = money or [header for header in steady if not contents.is_count(header)]
    if len(money) > 1:
        raise AmbiguityError.which_column(_WHICH_PRICE, "price", money)
    if money:
        assignment.settle(price=money[0])
        assignment.note(f"{quote(money[0])} was read as the price of one unit.")
    elif steady:
        # A whole number that stays with its product is as likely to be a code or a pack size.
        assignment.note(f"No price column was recognised; if it is one of {quote_all(steady)}, choose it.")


def _guess_bundle(assignment: Assignment) -> None:
    """A second "quantity" that the price rises with is the size of a multi-buy: 3 for 2.70."""
    columns, patterns = assignment.columns, assignment.patterns
    if not (columns.price and columns.units) or "bundle" in assignment.settled:
        return
    for header in assignment.all_named(("units",), "number"):
        rises = assignment.contents.grows_with_units(columns.price, header, columns.product)
        if rises and patterns.stays_with_price(header, columns.price):
            assignment.settle(bundle=header)
            assignment.note(f"{quote(columns.price)} was read as the price of {quote(header)} units together.")
            return


def _guess_discount(assignment: Assignment) -> None:
    """With no price at all, a discount rate still shows how the price moved."""
    discounts, columns = assignment.named("discount", "number"), assignment.columns
    if not discounts or columns.revenue or (columns.price and role(columns.price) == "line_price"):
        return
    rates = assignment.contents.numbers(discounts[0])
    if columns.price and (abs(rates) > 0).any():
        assignment.note(f"{quote(discounts[0])} was not taken off the price; a column of takings would allow for it.")
    elif not assignment.contents.is_money(discounts[0]) and not ((rates < 0) | (rates > 100)).any():
        assignment.settle(price=discounts[0])


def guess_tax(assignment: Assignment) -> None:
    """Settle `tax`, `tax_rate` and `tax_basis`, as far as the file shows them."""
    columns = assignment.columns
    paid = columns.revenue or columns.price
    if paid is None:
        return
    # An order's tax cannot be set against one of its lines.
    taxes = [] if columns.order else could_be_amounts(assignment, assignment.named("tax", "number"))
    rates = [header for header in taxes if _holds_rates(assignment, header, paid)]
    assignment.choose_first("tax_rate", assignment.named("tax_rate", "number") + rates)
    assignment.choose_first("tax", [header for header in taxes if header not in rates])
    if says_tax_is_included(paid) is None:
        assignment.settle(tax_basis=_tax_basis(assignment, paid))


def _holds_rates(assignment: Assignment, header: str, paid: str) -> bool:
    """A column called just "VAT" holds rates if it has a few values for many amounts, or values too large for tax."""
    values, amounts = assignment.contents.numbers(header), assignment.contents.numbers(paid)
    taxed = (values > 0) & (amounts > 0)
    if any("%" in text for text in assignment.table.examples[header][:5]):
        return True
    few = len(set(values[taxed])) <= 3 and len(set(amounts[taxed])) > 3 * len(set(values[taxed]))
    return bool(
        taxed.any() and (few or (assignment.columns.revenue and np.median(values[taxed] / amounts[taxed]) > 0.5))
    )


def _tax_basis(assignment: Assignment, header: str) -> TaxBasis | None:
    """Whether an amount includes tax: by its header, by adding up the row, or by the till's known habit."""
    if (said := says_tax_is_included(header)) is not None:
        return "included" if said else "excluded"
    contents, headers = assignment.contents, assignment.table.headers
    numbers = [other for other in headers if contents.kinds[other] == "number" and other != header]
    taxes = [other for other in numbers if role(other) == "tax" and (contents.numbers(other) > 0).any()]
    if not taxes or assignment.columns.order:
        return None
    for other in (other for other in numbers if role(other) in _MONEY):
        if contents.add_up_to([other, taxes[0]], header):
            return "included"
        if contents.add_up_to([header, taxes[0]], other):
            return "excluded"
    # Square's "Net Sales" and Toast's "Net Price" are after discounts and before tax.
    return "excluded" if "net" in words(header).split() else None
