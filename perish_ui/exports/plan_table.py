"""A planned range as one row per product, for `perish plan`."""

from collections.abc import Sequence

from perish_core.planning.product_plan import Planned
from perish_core.product import Product
from perish_core.quantity import Quantity
from perish_core.scenario import LABELS, Scenario
from perish_core.sharing.links import product_query, scenario_link
from perish_core.sharing.query import to_link
from perish_core.simulation.week import WEEKDAYS
from perish_core.story import DataTable
from perish_core.units import MONEY_PER_TIME, SHARE, TIME, UNITS, UNITS_PER_TIME, Units
from perish_ui.exports.document import Document
from perish_ui.exports.reasons import reason_in_words

COLUMNS = (
    Quantity("Product"),
    Quantity("Order level", UNITS),
    Quantity("Sticker", SHARE),
    Quantity("Sticker for the last", TIME),
    Quantity("Profit", MONEY_PER_TIME),
    Quantity("Waste", UNITS_PER_TIME),
    Quantity("Link"),
    Quantity("Note"),
    *(Quantity(day[:3], kind="whole") for day in WEEKDAYS),
    Quantity("My product"),
)
HOW_TO_USE = (
    "Each morning, top up what is on the shelf and on its way to that weekday's level. "
    "Goods sold by weight are counted in packs."
)


def plan_table(plans: Sequence[Planned], units: Units, site: str) -> DataTable:
    return DataTable("Range plan", HOW_TO_USE, COLUMNS, [_row(plan, units, site) for plan in plans])


def plan_document(table: DataTable, source: str, units: Units) -> Document:
    planned = sum(row[1] is not None for row in table.rows)
    summary = f"{planned:,} of {len(table.rows):,} products planned."
    return Document("Range plan", source, summary, [HOW_TO_USE], [table], units, link="")


def _row(plan: Planned, units: Units, site: str) -> list[float | str | None]:
    if plan.model is None or plan.best is None:
        return [plan.name, *(_note(plan) if column.label == "Note" else None for column in COLUMNS[1:])]
    name = " ".join(plan.name.split())[: LABELS["name"].max_length]
    link = scenario_link(Scenario.of(plan.model, units=units, name=name), site)
    level, markdown, days = plan.best.decision.values()
    figures = round(plan.best.profit, 2), round(plan.best.metrics["units_wasted"], 2)
    levels, advice = plan.model.weekday_levels(level), product_link(plan.product, site) if plan.product else None
    return [plan.name, level, markdown, days, *figures, link, _note(plan), *levels, advice]


def _note(plan: Planned) -> str:
    if plan.product is None or plan.model is None or plan.best is None:
        return reason_in_words(plan.reason, "planned")
    product, notes = plan.product, [*plan.product.cautions, *plan.best.warnings]
    if not plan.model.max_markdown:
        notes.append("Its own sales are not reliable evidence on price, so it gets no sticker.")
    if product.tax_rate:
        notes.append(f"Its profit is net of {100 * product.tax_rate:.3g}% tax.")
    if not plan.best.decision["order_up_to"] and product.unit_cost < product.net_price:
        notes.append("It sells too seldom or too unevenly for its margin to pay for the waste.")
    if plan.unused:
        notes.append(f"This plan ignores its {' and '.join(plan.unused).replace('_', ' ')}; perish order does not.")
    return " ".join(notes)


def product_link(product: Product, site: str) -> str:
    """Opens the product on My product."""
    return to_link("product", product_query(product.values), site)
