"""A product's advice as a report or a workbook."""

from collections.abc import Sequence

from perish_core.planning.advice import Advice
from perish_core.product import Product
from perish_core.quantity import Quantity
from perish_core.registry import STORIES
from perish_core.story import Amount, Chart, DataTable
from perish_ui.exports.document import Document
from perish_ui.runtime import cache
from perish_ui.screens.product import wording
from perish_ui.tables import inputs_table, plans_table
from perish_ui.text import heading


def assumptions_table(product: Product) -> DataTable:
    quantities = {name: Product.parameters[name] for name in product.assumptions}
    rows = [
        (heading(quantity, product.units), Amount(product.value(name), quantity), quantity.help)
        for name, quantity in quantities.items()
    ]
    columns = [Quantity("Input"), Quantity("Assumed"), Quantity("What it means")]
    return DataTable("What we had to assume", "Change any of these under “Tell us more”.", columns, rows, exact=True)


def advice_document(advices: Sequence[Advice], link: str) -> Document:
    """Led by the first advice."""
    first = advices[0]
    product, units, today = first.product, first.product.units, first.practice.today
    columns = [Quantity(title) for title in ("Question", "Today", "Advice", "Change")]
    rows = [
        (
            STORIES[advice.model.name].question,
            wording.sentence(advice, advice.practice.today) if advice.practice.today else "",
            wording.sentence(advice, advice.best),
            f"{wording.outcome(advice)} {wording.notes(advice)}".strip(),
        )
        for advice in advices
    ]
    given = [name for name, value in product.values.items() if value is not None and name not in ("name", "currency")]
    exhibits: list[DataTable | Chart] = [
        plans_table(first.model, {"Advice": first.best} | ({"Today": today} if today else {}), units),
        DataTable("Question by question", "The gains overlap: do not add them up.", columns, rows),
        cache.stock(first.model, first.best, units),
        inputs_table({"Value": product}, units, given),
        assumptions_table(product),
    ]
    notes = [*wording.headline_warnings(first), wording.how_to_order(first), wording.interval_note(first)]
    answer = wording.sentence(first, first.best)
    return Document("My product", product.name, answer, list(filter(None, notes)), exhibits, units, link)
