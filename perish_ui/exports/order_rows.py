"""The order sheet for programs: a row for each order in a spreadsheet, and an object for each product in JSON."""

from collections.abc import Sequence
from typing import Any

from perish_core.planning.ordering.alerts import Alert, Trouble
from perish_core.planning.ordering.orders import OrderLine
from perish_core.quantity import Quantity
from perish_core.story import DataTable
from perish_ui.exports.document import Document
from perish_ui.exports.order_alerts import alerts_in_words
from perish_ui.exports.order_sheet import SheetReport
from perish_ui.exports.order_words import correction_in_words, sticker_rule
from perish_ui.exports.reasons import reason_in_words

_COLUMNS = (
    *("Supplier", "Product", "Order on", "For", "Cases", "Case size", "Units", "Pack size", "Forecast for that day"),
    *("Expected stock", "Count", "Sticker", "Note", "Link", "Standing order", "Share served", "By the count"),
)


def order_table(report: SheetReport) -> DataTable:
    """A row for each order, by supplier, and then one with its reason for each product that is not ordered."""
    rows: list[Sequence[Any]] = []
    alerts = _by_product(report)
    for line in (line for group in report.groups for line in group.lines):
        basis, case = line.basis, line.case_size
        for place, order in enumerate(line.orders):
            stock = (None, None) if place else (line.expected, line.count and line.count.on_shelf)
            sizes = order.units // case, case, order.units, basis.pack_size, round(order.forecast, 1)
            days = order.placed.isoformat(), order.arrives.isoformat()
            remarks = (None, None) if place else (_note(report, line, alerts), report.link(line))
            more = (None, None) if place else (_served(line), correction_in_words(line))
            sticker = sticker_rule(line, [order.placed])
            rows.append((basis.supplier, basis.name, *days, *sizes, *stock, sticker, *remarks, order.standing, *more))
    for line in report.sheet.lines:
        if line.reason:
            remarks = _note(report, line, alerts), report.link(line)
            rows.append((line.basis.supplier, line.basis.name, *[None] * 10, *remarks, *[None] * 3))
    return DataTable("Orders", "", [*map(Quantity, _COLUMNS)], rows)


def order_document(report: SheetReport) -> Document:
    notes = [*report.warnings, *report.special_days, *report.how_to_use, *report.sheet.shop.changes]
    return Document("Order sheet", report.basis, report.headline, notes, [order_table(report)], report.units, link="")


def summaries(report: SheetReport) -> list[dict[str, Any]]:
    """The objects of `perish order --json`."""
    alerts = _by_product(report)
    return [
        {
            "product": line.basis.name,
            "supplier": line.basis.supplier or None,
            "orders": {order.arrives.isoformat(): order.units for order in line.orders},
            "order_on": {order.arrives.isoformat(): order.placed.isoformat() for order in line.orders},
            "forecast": {order.arrives.isoformat(): round(order.forecast, 2) for order in line.orders},
            "standing_order": {order.arrives.isoformat(): order.standing for order in line.orders if order.standing},
            "case_size": line.case_size,
            "pack_size": line.basis.pack_size,
            "expected_stock": line.expected,
            "count": line.count and line.count.on_shelf,
            "correction": correction_in_words(line) if line.orders else None,
            "served": _served(line),
            "sticker": sticker_rule(line, report.sheet.dates),
            "alerts": [alert.code.value for alert in alerts.get(line.basis.name, [])],
            "note": _note(report, line, alerts),
        }
        for line in report.sheet.lines
    ]


def _by_product(report: SheetReport) -> dict[str, list[Alert]]:
    alerts: dict[str, list[Alert]] = {}
    for alert in report.sheet.alerts:
        alerts.setdefault(alert.product, []).append(alert)
    return alerts


def _served(line: OrderLine) -> float | None:
    return None if line.prospects.served is None else round(line.prospects.served, 3)


def _note(report: SheetReport, line: OrderLine, alerts: dict[str, list[Alert]]) -> str:
    notes = line.basis.terms.notes if line.basis.terms and not line.reason else [reason_in_words(line.reason)]
    own = [alert for alert in alerts.get(line.basis.name, []) if alert.code is not Trouble.OUT_OF_REACH]
    return " ".join([*notes, *alerts_in_words(own, report.units)])
