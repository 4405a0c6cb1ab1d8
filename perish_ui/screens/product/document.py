"""A product's advice on paper: one page for the staff, and a report or a workbook for the manager."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from perish_core.planning.advice import Advice
from perish_core.planning.advice.tonight import surplus
from perish_core.product import Product
from perish_core.product.inputs import OTHER_MODELS
from perish_core.quantity import InputError, Quantity
from perish_core.story import WRITE_IN, Amount, DataTable, Exhibit, Sheet
from perish_ui.exports.document import Document, Picture
from perish_ui.screens.product import what_if, what_if_words, wording
from perish_ui.screens.product.pictures import pictures
from perish_ui.tables import inputs_table
from perish_ui.text import heading


def staff_sheet(advice: Advice) -> Sheet:
    told = advice.instructions
    orders = replace(told.order_table, title="Orders", caption=told.how_to_correct)
    if told.needs_a_count and len(orders.rows) > 1:
        columns = [*orders.columns, Quantity("Counted"), Quantity(f"{'Made' if told.made else 'Ordered'}")]
        orders = replace(orders, columns=columns, rows=[[*row, WRITE_IN, WRITE_IN] for row in orders.rows])
    stickers = [replace(table, title=told.sticker_sentence) for table in [told.sticker_table] if table]
    lead = [told.headline] + [told.sticker_sentence] * (not stickers)
    said = wording.sticker_prices(advice), wording.when_to_ask(advice, surplus(advice)), *advice.warnings
    notes = list(filter(None, said))
    return Sheet(
        advice.product.name, f"Orders and stickers, from {date.today():%d %B %Y}", lead, [orders, *stickers], notes
    )


def advice_document(advice: Advice, link: str, changes: Mapping[str, Any]) -> Document:
    """`changes` are those of the what-if."""
    product, sheet, told, changed = advice.product, staff_sheet(advice), advice.instructions, None
    with suppress(InputError):  # the page says why
        changed = what_if.tried(advice, changes)
    exhibits: list[Exhibit | Picture] = [
        what_if.side_by_side(advice, changed),
        replace(told.order_table, title="Orders", caption=told.how_to_correct),
        *(replace(table, title="Stickers", caption=table.title) for table in sheet.tables[1:]),
        *(pictures(advice) if told.order_days else ()),
        _inputs_table(product, changed.changes if changed else {}),
        _assumptions_table(advice),
    ]
    notes = [
        wording.today(advice),
        f"{wording.gain(advice)} {wording.rests_on(advice)}".strip(),
        *advice.warnings,
        wording.service(advice),
        wording.sticker_reasoning(advice, surplus(advice)),
        f"What if: {what_if_words.sentence(advice, changed)} {what_if.plan_after(changed)}" if changed else "",
    ]
    return Document(
        "My product", product.name, " ".join(sheet.lead), list(filter(None, notes)), exhibits, product.units, link
    )


def _inputs_table(product: Product, changes: Mapping[str, Any]) -> DataTable:
    columns = {"Today": product}
    if changes:
        columns["What if"] = product.replace(**changes, delivery_gap=None)
    used = (name for name, entry in Product.parameters.items() if entry.kind != "text" and entry.group != OTHER_MODELS)
    given = [name for name in used if getattr(product, name) is not None or name in changes]
    return inputs_table(columns, product.units, given)


def _assumptions_table(advice: Advice) -> DataTable:
    quantities = {name: Product.parameters[name] for name in advice.assumptions}
    rows = [
        (heading(quantity, advice.product.units), Amount(advice.assumptions[name], quantity), quantity.help)
        for name, quantity in quantities.items()
    ]
    columns = [Quantity("Input"), Quantity("Assumed"), Quantity("What it means")]
    return DataTable("What we had to assume", "Change any of these under “Tell us more”.", columns, rows, exact=True)
