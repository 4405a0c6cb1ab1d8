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
        return [plan.name, *(plan.note if column.label == "Note" else None for column in COLUMNS[1:])]
    name = " ".join(plan.name.split())[: LABELS["name"].max_length]
    link = scenario_link(Scenario.of(plan.model, units=units, name=name), site)
    level, markdown, days = plan.best.decision.values()
    figures = round(plan.best.profit, 2), round(plan.best.metrics["units_wasted"], 2)
    levels, advice = plan.model.weekday_levels(level), product_link(plan.product, site) if plan.product else None
    return [plan.name, level, markdown, days, *figures, link, plan.note, *levels, advice]


def product_link(product: Product, site: str) -> str:
    """Opens the product on My product."""
    return to_link("product", product_query(product.values), site)
