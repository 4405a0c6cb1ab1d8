"""The table of facts by product."""

from dataclasses import dataclass, field
from typing import Any

from perish_core.planning.facts import Facts
from perish_core.planning.shop.cells import sorted_facts
from perish_core.planning.shop.rows import Account, fact_value, has_two_readings, rows_in_words, sorted_cells
from perish_core.planning.shop.tables import Record, SheetTable
from perish_core.sales.reading.values.text import fold, quote


@dataclass
class _Product:
    name: str
    values: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)


def read_products(
    table: SheetTable, account: Account, keep_unfinished: bool
) -> tuple[dict[str, Facts], dict[str, dict[str, str]]]:
    """Each product's valid facts, and the others as typed. A product's rows are joined, and the later figure holds.

    Raises ValueError, naming the row, for a fact that is not valid, unless `keep_unfinished`.
    """
    headers = {column: table.header.cells[place] for column, place in table.places.items() if column != "product"}

    def read(row: Record) -> dict[str, Any]:
        texts = {column: text for column in headers if (text := row.text(column))}
        values = {name: fact_value(name, text, table.mark(name), headers[name]) for name, text in texts.items()}
        if not row.text("product"):
            raise ValueError("It has no product name.")
        if row.is_above or not keep_unfinished:
            for fault in sorted_facts(values)[1].values():
                raise fault
        return values

    found: dict[str, _Product] = {}
    for row, values in account.each(table, read):
        product = found.setdefault(fold(row.text("product")), _Product(row.text("product")))
        if clashes := [name for name, value in values.items() if product.values.get(name, value) != value]:
            why = f"{quote(product.name)} has another {' and '.join(clashes)} in row {row.number}, which is used"
            account.skip(table, product.rows, why)
        elif product.rows:
            both = rows_in_words([product.rows[-1], row.number])
            account.notes.append(f"{quote(product.name)} is in {both}, and has the facts of both.")
        product.values |= values
        product.texts |= {name: row.text(name) for name in values}
        product.rows.append(row.number)
        account.keep_own(product.name, row)
    facts, unfinished = {}, {}
    for product in found.values():
        doubted = [
            name
            for name, text in product.texts.items()
            if Facts.parameters[name].kind == "number" and not table.is_sure(name) and has_two_readings(text)
        ]
        if not keep_unfinished:
            account.notes += [
                f"The {name} of {quote(product.name)}, {product.texts[name]}, is read as {product.values[name]:g}."
                for name in doubted
            ]
        facts[product.name], texts = sorted_cells(product.texts, product.values, doubted if keep_unfinished else ())
        if texts:
            unfinished[product.name] = texts
    return facts, unfinished
