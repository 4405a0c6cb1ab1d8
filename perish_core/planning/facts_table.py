"""A table of facts by product, such as costs and shelf lives, read as forgivingly as a sales file."""

import math
from typing import Any

from perish_core.declared import unknown_name
from perish_core.planning.facts import Facts
from perish_core.sales.reading.history import SalesHistory
from perish_core.sales.reading.opening import read_table
from perish_core.sales.reading.values.numbers import read_numbers
from perish_core.sales.reading.values.text import fold, quote


def read_facts(content: bytes, file_name: str, history: SalesHistory) -> dict[str, Facts]:
    """The first column names the product; the others are named after the fields of `Facts`."""
    table = read_table(content, file_name, as_written=True)
    names, *headers = table.headers
    fields = {header: fold(header).replace(" ", "_") for header in headers}
    for field in fields.values():
        if field not in Facts.parameters:
            raise unknown_name(field, Facts.parameters, f"column in {file_name}")
    numbers = {header: read_numbers(table.cells[header], table.decimal_mark or "point") for header in headers}
    known = {fold(name): (name,) for name in history.products}
    facts = {}
    for position, (row, name) in enumerate(table.cells[names].items()):
        texts = {header: str(table.cells[header].iloc[position]).strip() for header in headers}
        # What is no number goes in as text, so that the message can show it.
        values: dict[str, Any] = {
            fields[header]: text if math.isnan(numbers[header][position]) else numbers[header][position]
            for header, text in texts.items()
            if text
        }
        try:
            if values:
                facts.update(dict.fromkeys(known.get(fold(name)) or history.find(name), Facts(**values)))
        except ValueError as error:
            raise ValueError(f"Row {row} of {quote(file_name)}: {error}") from None
    return facts
