"""A product's advice on paper: one page for the staff, and a report or a workbook for the manager."""

from dataclasses import replace
from datetime import date

from perish_core.planning.advice import Advice
from perish_core.product import Product
from perish_core.quantity import Quantity
from perish_core.story import WRITE_IN, Amount, DataTable, Exhibit, Sheet
from perish_ui.exports.document import Document
from perish_ui.screens.product import wording
from perish_ui.screens.product.answer import figures_table, pictures
from perish_ui.tables import inputs_table
from perish_ui.text import heading


def staff_sheet(advice: Advice) -> Sheet:
    told = advice.instructions
    orders = replace(told.order_table, title="Orders", caption=told.how_to_correct)
    if told.how_to_correct and len(orders.rows) > 1:
        columns = [*orders.columns, Quantity("Counted"), Quantity(f"{'Made' if told.made else 'Ordered'}")]
        orders = replace(orders, columns=columns, rows=[[*row, WRITE_IN, WRITE_IN] for row in orders.rows])
    stickers = [replace(table, title=told.sticker_sentence) for table in [told.sticker_table] if table]
    lead = [told.headline] + [told.sticker_sentence] * (not stickers)
    notes = list(filter(None, [wording.sticker_prices(advice), *advice.warnings]))
    return Sheet(
        advice.product.name, f"Orders and stickers, from {date.today():%d %B %Y}", lead, [orders, *stickers], notes
    )


def advice_document(advice: Advice, link: str) -> Document:
    product, sheet = advice.product, staff_sheet(advice)
    told = advice.instructions
    given = [name for name, value in product.values.items() if value is not None and name not in ("name", "currency")]
    exhibits: list[Exhibit] = [
        replace(told.order_table, title="Orders", caption=told.how_to_correct),
        *(replace(table, title="Stickers", caption=table.title) for table in sheet.tables[1:]),
        figures_table(advice),
        *pictures(advice),
        inputs_table({"Value": product}, product.units, given),
        _assumptions_table(advice),
    ]
    notes = [
        *advice.warnings,
        wording.outcome(advice),
        wording.sticker_reasoning(advice),
        wording.price_break_even(product),
    ]
    return Document(
        "My product", product.name, " ".join(sheet.lead), list(filter(None, notes)), exhibits, product.units, link
    )


def _assumptions_table(advice: Advice) -> DataTable:
    quantities = {name: Product.parameters[name] for name in advice.assumptions}
    rows = [
        (heading(quantity, advice.product.units), Amount(advice.assumptions[name], quantity), quantity.help)
        for name, quantity in quantities.items()
    ]
    columns = [Quantity("Input"), Quantity("Assumed"), Quantity("What it means")]
    return DataTable("What we had to assume", "Change any of these under “Tell us more”.", columns, rows, exact=True)
