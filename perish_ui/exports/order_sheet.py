"""The order sheet: by supplier for paper and the page, and one row for each order for a spreadsheet."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from perish_core.planning.ordering.orders import OrderLine, day_after
from perish_core.planning.shop.range import Range
from perish_core.quantity import Quantity
from perish_core.sales.forecasting import public_holidays
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.sales.reading.values.text import counted, fold
from perish_core.story import WRITE_IN, DataTable, Sheet
from perish_core.units import Units, listed
from perish_ui.exports.document import Document
from perish_ui.exports.order_words import (
    case_size,
    cases_for,
    day_headings,
    day_in_words,
    event_in_words,
    measure,
    sticker_rule,
)
from perish_ui.exports.plan_table import product_link
from perish_ui.exports.reasons import grouped_notes

_COLUMNS = (
    *("Supplier", "Product", "Order on", "For", "Cases", "Case size", "Units", "Pack size", "Forecast for that day"),
    *("Expected stock", "Count", "Sticker", "Note", "Link"),
)
_SHORT_RULE = 32  # characters
_TOO_SLOW = "It sells too seldom or too unevenly for an order to pay on these days."


class Group(NamedTuple):
    """The products of one supplier and lead time, and the days for which any of them can be ordered."""

    title: str
    days: list[dt.date]
    lines: list[OrderLine]


@dataclass(frozen=True, eq=False)
class OrderSheet:
    """The orders to place on `days` days from `first`, with a line for every product. Links lead to `site`."""

    lines: Sequence[OrderLine]
    first: dt.date
    days: int
    products: Range
    site: str = ""

    @property
    def units(self) -> Units:
        return Units(self.products.currency)

    @property
    def dates(self) -> list[dt.date]:
        return [self.first + dt.timedelta(days=day) for day in range(self.days)]

    @cached_property
    def groups(self) -> list[Group]:
        """Products without a supplier come last."""

        def place(line: OrderLine) -> tuple[bool, str, int]:
            lead_time = line.basis.rule.shop.supply.lead_time if line.basis.rule else 0
            return not line.basis.supplier, fold(line.basis.supplier), lead_time

        shown = sorted((line for line in self.lines if not self._why_not(line)), key=place)
        has_suppliers, groups = any(line.basis.supplier for line in shown), []
        for (*_, lead_time), members in groupby(shown, place):
            lines = list(members)
            when = ("Make or get it that morning", "Order the day before", f"Order {lead_time} days before")
            supplier = lines[0].basis.supplier or "No supplier named" * has_suppliers
            title = f"{supplier}: {when[min(lead_time, 2)].lower()}" if supplier else when[min(lead_time, 2)]
            groups.append(Group(title, sorted({order.arrives for line in lines for order in line.orders}), lines))
        return groups

    def _why_not(self, line: OrderLine) -> str:
        rule = line.basis.rule
        if rule is None:
            return line.basis.note
        if not line.orders:
            return "No delivery is ordered on these days."
        may_be_stocked = rule.shop.supply.shelf_life > 1 and any(day.most for day in rule.settings.days)
        return "" if may_be_stocked or any(order.units for order in line.orders) else _TOO_SLOW

    @property
    def period(self) -> str:
        last = self.dates[-1]
        return f"{day_in_words(self.first)} to " * (self.days > 1) + f"{day_in_words(last)} {last.year}"

    @property
    def headline(self) -> str:
        ordered = [line for line in self.lines if any(order.units for order in line.orders)]
        when = f"{'from' if self.days > 1 else 'on'} {self.period}"
        if not ordered:
            return f"There is nothing to order {when}."
        cost = sum(
            line.basis.product.unit_cost * order.units
            for line in ordered
            if line.basis.product
            for order in line.orders
        )
        return f"Order {counted(len(ordered), 'product')} {when}, at a cost of {self.units.money(cost)}."

    @property
    def basis(self) -> str:
        history = self.products.history
        if history.file_end is None:
            return "From the average of sales that have no dates."
        known = date_in_words(day_after(history) - dt.timedelta(days=1))
        return f"From the sales up to {known}" + (
            ", shared evenly among the days." if history.period_days != 1 else "."
        )

    @property
    def special_days(self) -> list[str]:
        """The holidays, events and new prices that the orders allow for."""
        last = max([self.dates[-1], *(day for group in self.groups for day in group.days)]) + dt.timedelta(days=1)
        shop, found = self.products.shop, []
        if shop.region and self.products.history.period_days == 1:
            named = public_holidays(shop.region, self.first.year, last.year)
            found += [(day.date(), str(name)) for day, name in zip(named.index, named, strict=True)]
        found += [(event.day, event_in_words(event, self.units)) for event in shop.events]
        days = [f"{day_in_words(day)} ({what})" for day, what in sorted(found) if self.first <= day <= last]
        return [f"Allows for {listed(days)}."] if days else []

    @property
    def how_to_use(self) -> list[str]:
        shown, notes = [line for group in self.groups for line in group.lines], []
        if any(line.expected is not None for line in shown):
            notes.append(
                f"Count the shelf before opening on {day_in_words(self.first)}, in units or packs, with any delivery "
                "that has come. If you find more than expected, take the extra off the first order, to the nearest "
                "case; if less, add it. Counts typed into Perish give a closer correction."
            )
        if any(sticker_rule(line, self.dates) for line in shown):
            hours = "" if self.products.hours else ", which is for a shop that closes at 8 pm"
            notes.append(f"A sticker goes only on units on their last day: count those at the time given{hours}.")
        early = {
            (order.placed, order.arrives)
            for line in shown
            if line.basis.rule
            for order in line.orders
            if (order.arrives - order.placed).days > line.basis.rule.shop.supply.lead_time
        }
        if early:
            orders = [f"for {day_in_words(arrives)} on {day_in_words(placed)}" for placed, arrives in sorted(early)]
            notes.append(f"Because of closed days, order {listed(orders)}.")
        return notes

    @property
    def remarks(self) -> list[str]:
        """On the products that are ordered."""
        return grouped_notes((line.basis.name, line.basis.note) for group in self.groups for line in group.lines)

    @property
    def not_ordered(self) -> list[str]:
        return grouped_notes((line.basis.name, self._why_not(line)) for line in self.lines)

    def link(self, line: OrderLine) -> str | None:
        return product_link(line.basis.product, self.site) if line.basis.product else None

    def stickers(self, group: Group) -> tuple[list[str], dict[str, str]]:
        """What stands beside each line, and by product the rules that are too long to stand beside a week."""
        rules = {line.basis.name: sticker_rule(line, self.dates) for line in group.lines}
        apart = {name: rule for name, rule in rules.items() if self.days > 1 and len(rule) > _SHORT_RULE}
        return ["See below" if name in apart else rule for name, rule in rules.items()], apart

    def printable(self) -> Sheet:
        tables = [table for group in self.groups for table in self._grids(group)]
        notes = [*self.how_to_use, *self.products.changes, *self.remarks]
        notes += [f"Not ordered. {reason}" for reason in self.not_ordered]
        return Sheet("Order sheet", self.basis, [self.headline, *self.special_days], tables, notes)

    def _grids(self, group: Group) -> Iterator[DataTable]:
        """The group's orders, and then its long sticker rules."""
        lines = group.lines
        columns: dict[str, list[Any]] = {"Product": [line.basis.name for line in lines]}
        if any(line.expected is not None for line in lines):
            columns["Expected stock"] = [line.expected for line in lines]
        columns["Count"] = [f"{line.count.on_shelf:,}" if line.count else WRITE_IN for line in lines]
        if any(measure(line) != "units" for line in lines):
            columns["Order in"] = [measure(line) for line in lines]
        columns |= {title: [cases_for(line, day) for line in lines] for title, day in day_headings(group.days).items()}
        beside, apart = self.stickers(group)
        if any(beside):
            columns["Sticker"] = beside
        yield DataTable(group.title, "", [*map(Quantity, columns)], list(zip(*columns.values(), strict=True)))
        if apart:
            yield DataTable("", "", [Quantity("Product"), Quantity("Sticker")], list(apart.items()))

    def table(self) -> DataTable:
        """A row for each order, by supplier, and then one with its reason for each product that is not ordered."""
        rows: list[Sequence[Any]] = []
        for line in (line for group in self.groups for line in group.lines):
            basis, case, link = line.basis, case_size(line), self.link(line)
            for place, order in enumerate(line.orders):
                stock = (None, None) if place else (line.expected, line.count and line.count.on_shelf)
                sizes = order.units // case, case, order.units, basis.pack_size, round(order.forecast, 1)
                days = order.placed.isoformat(), order.arrives.isoformat()
                remarks = sticker_rule(line, [order.placed]), *((None, None) if place else (basis.note, link))
                rows.append((basis.supplier, basis.name, *days, *sizes, *stock, *remarks))
        for line in self.lines:
            if reason := self._why_not(line):
                rows.append((line.basis.supplier, line.basis.name, *[None] * 10, reason, self.link(line)))
        return DataTable("Orders", "", [*map(Quantity, _COLUMNS)], rows)

    def document(self) -> Document:
        notes = [*self.special_days, *self.how_to_use, *self.products.changes]
        return Document("Order sheet", self.basis, self.headline, notes, [self.table()], self.units, link="")

    def summaries(self) -> list[dict[str, Any]]:
        """The objects of `perish order --json`."""
        return [
            {
                "product": line.basis.name,
                "supplier": line.basis.supplier or None,
                "orders": {order.arrives.isoformat(): order.units for order in line.orders},
                "order_on": {order.arrives.isoformat(): order.placed.isoformat() for order in line.orders},
                "forecast": {order.arrives.isoformat(): round(order.forecast, 2) for order in line.orders},
                "case_size": case_size(line),
                "pack_size": line.basis.pack_size,
                "expected_stock": line.expected,
                "count": line.count and line.count.on_shelf,
                "sticker": sticker_rule(line, self.dates),
                "note": self._why_not(line) or line.basis.note,
            }
            for line in self.lines
        ]
