"""Telling units, prices and takings apart. Taking one for another moves the elasticity by a whole 1, so doubt asks."""

from typing import Any

from perish_core.sales.ambiguity import AmbiguityError
from perish_core.sales.draft import Draft
from perish_core.sales.text import quote, quote_all, words
from perish_core.sales.vocabulary import TOTAL_LABEL, meaning

_WHICH_UNITS = "Which column holds the units sold?"
_WHICH_PRICE = "Which column holds the price that shoppers paid?"
_WHICH_REVENUE = "Which column holds the takings?"


def guess_amounts(draft: Draft) -> None:
    _guess_wide(draft)
    if draft.columns.wide:
        return
    draft.choose_one("units", draft.named("units", "number"), _WHICH_UNITS)
    if not draft.columns.units:
        _guess_without_units(draft)
    if draft.columns.units and not (draft.columns.price or draft.columns.revenue):
        _guess_money(draft, draft.columns.units)
    if not draft.columns.units and not (draft.columns.price and draft.columns.revenue):
        _check_rows_are_single_sales(draft)
    _guess_discount(draft)


def _unknown_numbers(draft: Draft) -> list[str]:
    unknown = draft.unnamed("number")
    return [
        header for header in unknown if header != draft.table.headers[0] or not draft.evidence.is_row_number(header)
    ]


def _guess_wide(draft: Draft) -> None:
    """One column per product: several columns of numbers, and none that names products or prices."""
    if draft.columns.product or draft.settled & {"wide", "units", "price", "revenue"}:
        return
    if any(draft.named(role, "number") for role in ("price", "line_price")):
        return
    units = draft.named("units", "number")
    amounts = [header for header in draft.named("amount", "number") if not TOTAL_LABEL.fullmatch(words(header))]
    unknown = _unknown_numbers(draft)
    if len(units) == 1 or (len(amounts) == 1 and not units):
        return
    headers = units or amounts or unknown
    if len(headers) < 2:
        return
    if units or amounts or (len(headers) == 2 and sum(map(draft.evidence.is_count, headers)) == 1):
        answers: dict[str, dict[str, Any]] = {"Each is a product": {"wide": tuple(headers)}}
        answers |= {f"{header} holds the units sold": {"units": header} for header in headers}
        raise AmbiguityError(
            f"Is each of {quote_all(headers)} a product, or does one hold the units?", "units", answers
        )
    # A column of numbers is no date or name, whatever its header: "Date cake" is a product.
    headers += draft.named("date", "number", worst_rank=1)
    draft.settle(wide=tuple(headers))
    draft.note(f"Each of these columns was read as one product's units sold: {quote_all(headers)}.")
    if unread := [header for header in draft.free if draft.evidence.kinds[header] == "number"]:
        draft.note(f"These columns were not taken for products: {quote_all(unread)}.")


def _guess_without_units(draft: Draft) -> None:
    """No header says "units": they may hide behind "Sales" or an unknown name, or follow from takings and price."""
    draft.choose_one("price", draft.named("price", "number"), _WHICH_PRICE)
    if "units" not in draft.settled and not (draft.columns.revenue and draft.columns.price):
        amounts = draft.named("amount", "number")
        candidates = [header for header in amounts if not draft.evidence.is_money(header)]
        if not amounts and not (draft.columns.price and draft.named("revenue", "number")):
            candidates = [header for header in _unknown_numbers(draft) if not draft.evidence.is_money(header)]
        counts = [header for header in candidates if draft.evidence.is_count(header)]
        if len(candidates) > 1 and len(counts) != 1:
            raise AmbiguityError.between(_WHICH_UNITS, "units", candidates)
        if candidates:
            _settle_units_or_takings(draft, (counts or candidates)[0])
    if not draft.columns.units:
        takings = draft.named("revenue", "number") or draft.named("amount", "number")
        draft.choose_one("revenue", takings or draft.named("line_price", "number"), _WHICH_REVENUE)


def _settle_units_or_takings(draft: Draft, header: str) -> None:
    price, evidence = draft.columns.price, draft.evidence
    if price and evidence.is_multiple_of(header, price):
        draft.settle(revenue=header, units=None)
        draft.note(f"{quote(header)} was read as takings, because it is a whole number of times the price.")
    elif price and not evidence.is_count(header):
        answers = {"Units sold": {"units": header}, "Takings": {"revenue": header}}
        raise AmbiguityError(f"Does {quote(header)} hold the units sold or the takings?", "units", answers)
    else:
        draft.settle(units=header)
        draft.note(f"{quote(header)} was read as the units sold.")


def _guess_money(draft: Draft, units: str) -> None:
    prices = [] if "price" in draft.settled else draft.named("price", "number")
    takings = [] if "revenue" in draft.settled else draft.named("revenue", "number")
    totals = [] if "revenue" in draft.settled else takings or draft.named("amount", "number")
    if len(prices) == 1 and len(totals) == 1 and draft.evidence.is_discounted_total(totals[0], prices[0], units):
        draft.settle(revenue=totals[0])
        draft.note(f"Prices come from {quote(totals[0])}, which allows for discounts, and not {quote(prices[0])}.")
    elif prices:
        _settle_price_or_total(draft, prices, units, usually_total=False)
    elif takings:
        draft.choose_one("revenue", takings, _WHICH_REVENUE)
    elif line_prices := draft.named("line_price", "number"):
        _settle_price_or_total(draft, [_what_the_shopper_paid(line_prices)], units, usually_total=True)
    elif len(totals) == 1 and draft.evidence.grows_with_units(totals[0], units, draft.columns.product) is False:
        raise _price_or_takings(totals[0])
    elif totals:
        draft.choose_one("revenue", totals, _WHICH_REVENUE)
    elif not draft.settled & {"price", "revenue"}:
        _guess_unnamed_money(draft, units)


def _price_or_takings(header: str) -> AmbiguityError:
    answers = {"Price of one unit": {"price": header}, "Takings": {"revenue": header}}
    return AmbiguityError(f"Does {quote(header)} hold the price of one unit or the takings?", "price", answers)


def _what_the_shopper_paid(headers: list[str]) -> str:
    """Toast's net price is after discounts; SumUp's gross price is with tax."""
    return next((header for header in headers if words(header).startswith(("net", "preis b", "price g"))), headers[0])


def _settle_price_or_total(draft: Draft, headers: list[str], units: str, *, usually_total: bool) -> None:
    if not all(draft.evidence.are_same(headers[0], other) for other in headers[1:]):
        raise AmbiguityError.between(_WHICH_PRICE, "price", headers)
    header = headers[0]
    grows = draft.evidence.grows_with_units(header, units, draft.columns.product)
    says_unit = any(word in words(header) for word in ("unit", "einzel", "stuck", "average", "单价", "단가"))
    is_total = usually_total if grows is None else grows and not says_unit
    draft.settle(**{"revenue" if is_total else "price": header})
    if is_total and not usually_total:
        draft.note(f"{quote(header)} was read as the total of its row, because it grows with the units sold.")


def _guess_unnamed_money(draft: Draft, units: str) -> None:
    """An unknown column may be a price, but beside a known one it is more likely something else, such as rainfall."""
    evidence = draft.evidence
    unknown = [header for header in _unknown_numbers(draft) if not (evidence.numbers(header) <= 0).mean() > 0.2]
    money = [header for header in unknown if evidence.is_money(header)]
    if not money and meaning(units):
        if unknown and not draft.named("discount", "number"):
            draft.note(f"No price column was recognised; if it is one of {quote_all(unknown)}, choose it.")
        return
    candidates = money or unknown
    if len(candidates) > 1:
        raise AmbiguityError.between(_WHICH_PRICE, "price", candidates)
    if candidates:
        header = candidates[0]
        grows = evidence.grows_with_units(header, units, draft.columns.product)
        if grows is None:
            raise _price_or_takings(header)
        draft.settle(**{"revenue" if grows else "price": header})
        draft.note(f"{quote(header)} was read as {'the takings' if grows else 'the price of one unit'}.")


def _check_rows_are_single_sales(draft: Draft) -> None:
    columns = draft.columns
    is_till = columns.date and (
        draft.evidence.has_times(columns.date) or draft.evidence.repeats([columns.date, *columns.product])
    )
    unreadable = draft.named("units", "text", "empty")
    if "units" in draft.settled or (is_till and not unreadable):
        return
    if unreadable:
        raise ValueError(f"The column {quote(unreadable[0])} should hold the units sold, but it has no plain numbers.")
    raise ValueError(f"No column of units sold was found among {quote_all(draft.table.headers)}; add or name one.")


def _guess_discount(draft: Draft) -> None:
    """With no price at all, a discount rate still shows how the price moved."""
    discounts, columns = draft.named("discount", "number"), draft.columns
    if not discounts or columns.revenue:
        return
    rates = draft.evidence.numbers(discounts[0])
    if columns.price and (abs(rates) > 0).any():
        draft.note(f"{quote(discounts[0])} was not taken off the price; a column of takings would allow for it.")
    elif not draft.evidence.is_money(discounts[0]) and not ((rates < 0) | (rates > 100)).any():
        draft.settle(price=discounts[0])
