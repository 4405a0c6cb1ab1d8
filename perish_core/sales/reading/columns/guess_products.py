"""Finding what tells products apart: a column of names or codes, several columns, or one column for each product."""

import re
from itertools import combinations, permutations
from typing import Any

import numpy as np

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.columns.assignment import Assignment
from perish_core.sales.reading.columns.measures import read_measure
from perish_core.sales.reading.columns.vocabulary import TOTAL_LABEL, meaning, role, says, says_only
from perish_core.sales.reading.values.text import quote_all, words

_MOST_KEY_CANDIDATES = 6
_MOST_MEASURES = 20
_FEW_ROWS = 14
_FEWEST_COLUMNS_BESIDE_TEXT = 3
_MOST_COLUMNS_MULTIPLIED = 6


def guess_products(assignment: Assignment) -> None:
    """Settle `product` or `wide`, and then `variation` and `pooled`. Raises AmbiguityError where they are in doubt."""
    is_open = "product" not in assignment.settled and not assignment.columns.wide
    if is_open and not _has_product_columns_beside_text(assignment):
        _guess_product(assignment)
    _guess_wide(assignment)
    if assignment.columns.product:
        variations = assignment.named("variation", "text", "number")
        assignment.choose_first("variation", list(filter(assignment.contents.varies, variations)))
        assignment.choose_first(
            "measure", [header for header in assignment.free if _holds_measures(assignment, header)]
        )
    _guess_pooled(assignment)


def _holds_measures(assignment: Assignment, header: str) -> bool:
    """Whether the column gives several measures, by its header or by cells such as "each" and "kg"."""
    texts = assignment.table.examples[header]
    if assignment.contents.kinds[header] == "number" and says(header, "pack"):
        return assignment.contents.is_count(header) and np.nanmin(assignment.contents.numbers(header), initial=2) == 1
    if assignment.contents.kinds[header] != "text" or role(header) not in (None, "other", "units", "amount"):
        return False
    if len(set(texts)) > _MOST_MEASURES or assignment.table.cells[header].nunique() < 2:
        return False
    # "No" is more often an answer than short for "numbers", and "Table 6" is no box of six.
    known = [bool(read_measure(text)) and not re.search(r"\d|^no$", words(text)) for text in texts]
    return says_only(header, "measure", "product", "amount", "units") or sum(known) >= 0.3 * len(known)


def _varying(assignment: Assignment, *roles: str) -> list[str]:
    return list(filter(assignment.contents.varies, assignment.all_named(roles, "text", "number")))


def _guess_product(assignment: Assignment) -> None:
    named = _product_names(assignment)
    extras = _varying(assignment, "variety") + _varying(assignment, "place")
    if named:
        # A header that only mentions a shop is too weak a reason to rename every product.
        extras = [header for header in extras if (found := meaning(header)) and found.rank == 0]
    unknown = assignment.unnamed("text")
    if len(unknown) > 1:
        unknown = list(filter(assignment.contents.varies, unknown))
    if not named:
        unknown = (
            unknown or _varying(assignment, "category")[:1] or _keys(assignment) or _codes_that_part_totals(assignment)
        )
    key = _key_of_totals(assignment, named, extras if named else extras + unknown)
    if key is None and not named:
        # On till lines a shop is added up, and does not stand in for the product.
        extras = [header for header in extras if not (unknown and role(header) == "place")]
        if len(unknown + extras) > 1:
            raise _which_product(unknown + extras)
    if not named and key and len(set(key) & set(_codes(assignment))) > 1:
        raise _which_product(key)
    if key == [] and len(assignment.table.cells) > _FEW_ROWS:
        # With one row for each date there is one product, and text that changes by the day is the weather or the like.
        unknown, extras = [header for header in unknown if not assignment.contents.varies(header)], []
    product = key or named or unknown + extras
    if product:
        assignment.settle(product=tuple(header for header in assignment.table.headers if header in product))
    if not named and product:
        assignment.note(f"Products were told apart by {quote_all(assignment.columns.product)}.")


def _keys(assignment: Assignment) -> list[str]:
    patterns = assignment.patterns
    codes = [header for header in assignment.all_named(("other",), "number") if says(header, "code")]
    return [header for header in assignment.unnamed("number") + codes if patterns.is_key(header)]


def _codes(assignment: Assignment) -> list[str]:
    """Columns such as "st_id", whose headers say only that they are codes, and whose values come round again."""
    cells = assignment.table.cells
    return [
        header
        for header in _varying(assignment, "other")
        if says(header, "code", "product_code")
        and not says(header, "near_miss", "other", "other_alone", "receipt", "category")
        and 3 * cells[header].nunique() <= len(cells)
    ]


def _codes_that_part_totals(assignment: Assignment) -> list[str]:
    """The codes without which a file of totals has several rows on a date."""
    return _key_of_totals(assignment, [], _codes(assignment)) or []


def _product_names(assignment: Assignment) -> list[str]:
    """The column whose header says "product", if any; names are better than numbers."""
    named = assignment.named("product", "text", "number")
    if not (named or assignment.unnamed("text")):
        named = [header for header in _codes(assignment) if says(header, "product", "product_code")]
    named = [header for header in named if assignment.contents.kinds[header] == "text"] or named
    if not all(assignment.contents.are_same(named[0], other) for other in named[1:]):
        raise _which_product(named)
    return named[:1]


def _key_of_totals(assignment: Assignment, named: list[str], extras: list[str]) -> list[str] | None:
    """The fewest columns that give one row per product and date, if the rows are totals."""
    date = assignment.columns.date
    if date is None or not extras or assignment.contents.has_times(date):
        return None
    # Variations and the kinds of row in a stock ledger are told apart later.
    fixed = [date, *named, *_varying(assignment, "variation")[: len(named)], *filter(None, [assignment.columns.status])]
    for size in range(4):
        for added in combinations(extras[:_MOST_KEY_CANDIDATES], size):
            if not assignment.contents.repeats([*fixed, *added]):
                return [*named, *added]
    return None


def _which_product(headers: list[str]) -> AmbiguityError:
    return AmbiguityError.which_column("Which column names the product?", "product", headers)


def _guess_pooled(assignment: Assignment) -> None:
    """The shops, varieties and item codes whose sales end up under one product's name."""
    columns, contents = assignment.columns, assignment.contents
    places = _varying(assignment, "place")
    if columns.product and columns.date and not places and not contents.has_times(columns.date):
        key = [columns.date, *columns.product]
        texts = list(filter(contents.varies, assignment.unnamed("text") + _codes(assignment)))[:_MOST_KEY_CANDIDATES]
        few = [
            header
            for header in texts
            if len(set(assignment.table.examples[header])) * 4 <= len(assignment.table.examples[header])
        ]
        if (few or assignment.unnamed("number")) and contents.repeats(key):
            places = _keys(assignment) or [header for header in few if not contents.repeats([*key, header])]
    codes = [header for header in _varying(assignment, "product") if (found := meaning(header)) and found.rank == 2]
    items = codes[:1] + _varying(assignment, "variety") if columns.product else []
    if places and "pooled" not in assignment.settled:
        assignment.note(
            f"Sales were added up across {quote_all(places)}. To plan each apart, make it a product column too."
        )
    assignment.settle(pooled=(*places, *items))


def _product_columns(assignment: Assignment) -> list[str]:
    """The columns of numbers, with unknown headers, that could each hold a product's units."""
    patterns, unknown = assignment.patterns, assignment.unnamed("number")
    suspects = unknown if unknown and patterns.is_till else unknown[:1]
    return [header for header in unknown if not (header in suspects and patterns.is_running_number(header))]


def _may_be_wide(assignment: Assignment) -> bool:
    chosen = assignment.settled & {"wide", "units", "price", "revenue"}
    return not chosen and not assignment.all_named(("price", "line_price"), "number")


def _multiply(assignment: Assignment, headers: list[str]) -> bool:
    """Whether three of the columns are units, a price and their total."""
    few = len(headers) <= _MOST_COLUMNS_MULTIPLIED
    return few and any(assignment.contents.multiply_to(*three) for three in permutations(headers, 3))


def _has_product_columns_beside_text(assignment: Assignment) -> bool:
    """Whether columns of counts are the products, although a column of text names a shop or a customer."""
    if not _may_be_wide(assignment) or assignment.all_named(("product", "units"), "text", "number"):
        return False
    contents = assignment.contents
    counts = list(filter(contents.is_count, _product_columns(assignment)))
    if len(counts) < 2 or _multiply(assignment, counts + assignment.all_named(("amount", "revenue"), "number")):
        return False
    # An order holds only some of the products, so their columns have many blanks or zeros.
    gappy = [header for header in counts if (contents.numbers(header) > 0).mean() < 0.9]
    by_order = assignment.patterns.is_till and len(gappy) >= max(2, len(counts) / 2)
    return by_order or (len(counts) >= _FEWEST_COLUMNS_BESIDE_TEXT and not assignment.unnamed("text"))


def _guess_wide(assignment: Assignment) -> None:
    """One column per product: several columns of numbers, and none that names products or prices."""
    if assignment.columns.product or not _may_be_wide(assignment):
        return
    contents, units = assignment.contents, assignment.named("units", "number")
    amounts = [header for header in assignment.named("amount", "number") if not TOTAL_LABEL.fullmatch(words(header))]
    unknown = _product_columns(assignment)
    many_counts = sum(map(contents.is_count, unknown)) >= _FEWEST_COLUMNS_BESIDE_TEXT
    if many_counts:
        # Beside the products' columns, these are the row's total.
        units = [header for header in units if not contents.add_up_to(unknown, header)]
        amounts = amounts if len(amounts) > 1 or not all(map(contents.is_count, unknown)) else []
    headers = units or amounts or unknown
    if len(headers) < 2 or _multiply(assignment, headers + assignment.all_named(("amount", "revenue"), "number")):
        return
    totals = [
        header for header in headers if contents.add_up_to([other for other in headers if other != header], header)
    ]
    one_count = len(headers) == 2 and sum(map(contents.is_count, headers)) == 1
    # Three columns of which one is the sum may be two products and their total, or what was made, sold and left.
    if units or amounts or one_count or (totals and len(headers) == 3):
        products = [header for header in headers if header not in totals] if len(headers) > 2 else headers
        answers: dict[str, dict[str, Any]] = {"Each is a product": {"wide": tuple(products)}}
        answers |= {f"{header} holds the units sold": {"units": header} for header in headers}
        question = f"Is each of {quote_all(products)} a product, or does one column hold the units?"
        raise AmbiguityError(question, "units", answers, {"units": None})
    if len(headers) > 2:
        largest = max(headers, key=lambda header: np.nansum(contents.numbers(header)))
        if contents.is_bill_for([header for header in headers if header != largest], largest):
            totals.append(largest)
        headers = [header for header in headers if header not in totals]
    # A column of numbers is no date or name, whatever its header: "Date cake" is a product.
    headers += assignment.named("date", "number", worst_rank=1)
    assignment.settle(wide=tuple(headers))
    assignment.note(f"Each of these columns was read as one product's units sold: {quote_all(headers)}.")
    if unread := [header for header in assignment.free if contents.kinds[header] == "number"]:
        assignment.note(f"These columns were not taken for products: {quote_all(unread)}.")
