"""A table of facts by product, such as costs and shelf lives, read as forgivingly as a sales file."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from perish_core.declared import unknown_name
from perish_core.planning.facts import Facts
from perish_core.sales import Table
from perish_core.sales.reading.trading_days import checked_open_days
from perish_core.sales.reading.values.numbers import read_numbers
from perish_core.sales.reading.values.text import fold, quote, tidy

_YES = ("x", "✓", "ja", "oui", "sí", "si", "wahr", "vrai")
_NO = ("-", "nein", "non", "falsch", "faux")
_EVERY_DAY = ("daily", "every day", "all")


def field_name(header: str) -> str:
    """A column's name as the code writes it: "Unit cost" gives "unit_cost"."""
    return re.sub(r"[\s-]+", "_", fold(header))


@contextmanager
def at_place(place: str) -> Iterator[None]:
    """Put the place, such as a row of a file, before the message of any ValueError."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def typed_facts(typed: Mapping[str, Any]) -> Facts:
    """Facts as people type them, with days such as "mon-fri" and "x" for yes. Raises ValueError, naming a bad one."""
    values = {name: value for name, value in typed.items() if value not in (None, "", [], ())}
    if isinstance(days := values.get("delivery_days"), str):
        spaced = re.sub(r"\s*([-–]|\bto\b)\s*", "-", re.sub(r"[;/&+]|\band\b", " ", fold(days)))
        try:
            values["delivery_days"] = checked_open_days("mon-sun" if spaced in _EVERY_DAY else spaced)
        except ValueError:
            raise ValueError(
                f"Delivery days must be weekdays, such as mon,thu or mon-fri, not {quote(days)}."
            ) from None
    if isinstance(mark := values.get("leave_out"), str) and fold(mark) in (*_YES, *_NO):
        values["leave_out"] = fold(mark) in _YES
    return Facts(**values)


def fact_value(name: str, text: str, number: float) -> float | str:
    """A cell's value. What is no number stays text, so that a message can show it."""
    if math.isnan(number) or not Facts.parameters[name].is_scalar:
        return tidy(text)
    return number / 100 if text.strip().endswith("%") else number


def product_column(table: Table) -> str:
    """The column called "product", or else the first."""
    return next((header for header in table.headers if fold(header) == "product"), table.headers[0])


def foreign_columns(table: Table) -> tuple[str, ...]:
    """The filled columns whose names are like no fact's, and so are the user's own rather than mistyped."""
    others = [header for header in table.headers if header != product_column(table) and table.examples[header]]
    return tuple(header for header in others if not get_close_matches(field_name(header), Facts.parameters))


def read_facts(table: Table, source: str, ignored: Collection[str] = ()) -> dict[str, Facts]:
    """Each row's facts, by its product's name. Other columns are `ignored`, or named after fields of `Facts`.

    Raises ValueError, naming the row of `source`, for an unknown column or a bad value.
    """
    names = product_column(table)
    if field_name(names) in Facts.parameters:
        raise ValueError(f'There is no column called "product" in {source}.')
    filled = [header for header in table.headers if header != names and table.examples[header]]
    fields = {header: field_name(header) for header in filled if header not in ignored}
    for field in fields.values():
        if field not in Facts.parameters:
            raise unknown_name(field, Facts.parameters, f"column in {source}")
    columns = {
        field: [
            fact_value(field, str(text), number)
            for text, number in zip(
                table.cells[header],
                read_numbers(table.cells[header], table.decimal_mark or "point").tolist(),
                strict=True,
            )
        ]
        for header, field in fields.items()
    }
    facts: dict[str, Facts] = {}
    for position, (row, cell) in enumerate(table.cells[names].items()):
        name, values = tidy(str(cell)), {field: column[position] for field, column in columns.items()}
        with at_place(f"Row {row} of {source}"):
            if table.overlong[position]:
                raise ValueError("It has more cells than there are column names. Put text with a comma in quotes.")
            own = typed_facts(values)
            if not name and own != Facts():
                raise ValueError("It has no product name.")
        if name and (name not in facts or own != Facts()):
            facts[name] = own
    return facts
