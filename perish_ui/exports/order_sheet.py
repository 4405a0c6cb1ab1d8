"""The order sheet in words and tables, by supplier: for paper, the page and a message."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from perish_core.planning.ordering.daily_forecast import day_after
from perish_core.planning.ordering.orders import OrderLine
from perish_core.planning.ordering.sheet import OrderSheet
from perish_core.quantity import Quantity
from perish_core.sales.demand.calendar.places import public_holidays
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.sales.reading.values.text import counted, fold
from perish_core.story import WRITE_IN, DataTable, Sheet
from perish_core.units import Units, listed
from perish_ui.exports import order_words as words
from perish_ui.exports.order_alerts import alerts_in_words
from perish_ui.exports.order_words import day_in_words
from perish_ui.exports.plan_table import product_link
from perish_ui.exports.reasons import grouped_notes, grouped_reasons, some_of

_SHORT_RULE = 32  # characters


class Group(NamedTuple):
    """The products of one supplier and lead time, and the days for which any of them can be ordered."""

    title: str
    days: list[dt.date]
    lines: list[OrderLine]


@dataclass(frozen=True, eq=False)
class SheetReport:
    """Its links lead to `site`."""

    sheet: OrderSheet
    site: str = ""

    @property
    def units(self) -> Units:
        return Units(self.sheet.shop.currency)

    @cached_property
    def groups(self) -> list[Group]:
        """Products without a supplier come last."""

        def place(line: OrderLine) -> tuple[bool, str, int]:
            return not line.basis.supplier, fold(line.basis.supplier), _lead_time(line)

        shown = sorted((line for line in self.sheet.lines if not line.reason), key=place)
        unnamed, groups = "No supplier named" if any(line.basis.supplier for line in shown) else "", []
        for (*_, lead_time), members in groupby(shown, place):
            lines = list(members)
            when = ("Make or get it that morning", "Order the day before", f"Order {lead_time} days before")
            supplier = lines[0].basis.supplier or unnamed
            title = f"{supplier}: {when[min(lead_time, 2)].lower()}" if supplier else when[min(lead_time, 2)]
            groups.append(Group(title, sorted({order.arrives for line in lines for order in line.orders}), lines))
        return groups

    @property
    def _shown(self) -> list[OrderLine]:
        return [line for group in self.groups for line in group.lines]

    @property
    def headline(self) -> str:
        sheet, last = self.sheet, self.sheet.dates[-1]
        when = f"from {day_in_words(sheet.first)} to" if sheet.days > 1 else "on"
        when += f" {day_in_words(last)} {last.year}"
        if not (ordered := sum(any(order.units for order in line.orders) for line in sheet.lines)):
            return f"There is nothing to order {when}."
        served = (
            ""
            if sheet.served is None
            else f" That should serve {words.share_in_words(sheet.served)} of their shoppers."
        )
        return f"Order {counted(ordered, 'product')} {when}, at a cost of {self.units.money(sheet.cost)}.{served}"

    @property
    def basis(self) -> str:
        history = self.sheet.shop.history
        if history.file_end is None:
            return "From the average of sales that have no dates."
        known = date_in_words(day_after(history) - dt.timedelta(days=1))
        return f"From the sales up to {known}{'' if history.period_days == 1 else ', shared evenly among the days'}."

    @property
    def warnings(self) -> list[str]:
        return alerts_in_words(self.sheet.alerts, self.units)

    @property
    def special_days(self) -> list[str]:
        """The holidays, events, occasions, offers and new prices that the orders allow for."""
        first, shop, units = self.sheet.first, self.sheet.shop.shop, self.units
        last = max([self.sheet.dates[-1], *(day for group in self.groups for day in group.days)]) + dt.timedelta(days=1)
        events = [replace(event, price=None) for event in shop.events if event.factor is not None]
        found = [(event.day, event.day, words.event_in_words(event, units)) for event in events]
        if shop.region and self.sheet.shop.history.period_days == 1:
            named = public_holidays(shop.region, first.year, last.year)
            found += [(day.date(), day.date(), str(name)) for day, name in zip(named.index, named, strict=True)]
        found += [(each.start, each.end, each.name) for each in shop.occasions]
        found += [(each.start, each.end, words.offer_in_words(each, units)) for each in shop.offers]
        days = [
            f"{' to '.join(map(day_in_words, dict.fromkeys((start, end))))} ({what})"
            for start, end, what in sorted(found)
            if start <= last and end >= first
        ]
        prices = [
            f"{line.basis.name} at {units.money(price)} from {day_in_words(day)}"
            f" (now {units.money(terms.prices.today)})"
            for line in self.sheet.lines
            if (terms := line.basis.terms)
            for day, price in terms.prices.changes
            if day <= last
        ]
        told = [f"Allows for {listed(days)}."] if days else []
        return [*told, f"New prices: {some_of(prices, 3)}."] if prices else told

    @property
    def how_to_use(self) -> list[str]:
        shown, notes = self._shown, []
        if any(line.correction and not line.count for line in shown):
            notes.append(
                f"Count before opening on {day_in_words(self.sheet.first)}, in units or packs, with any delivery that "
                "has come. “By the count” then replaces that product's first order, never going below 0. A count "
                "typed into Perish gives the same first order, and corrects the later ones too."
            )
        if any(line.correction and line.on_order and not line.count for line in shown):
            notes.append(
                "Where you have much more or less on order than is shown, type that and the count into Perish."
            )
        if any(order.standing for line in shown for order in line.orders):
            notes.append("The orders include the standing orders. Set those aside, and leave them out of a count.")
        if any(words.sticker_rule(line, self.sheet.dates) for line in shown):
            hours = "" if self.sheet.shop.hours else ", which is for a shop that closes at 8 pm"
            notes.append(f"A sticker goes only on units on their last day: count those at the time given{hours}.")
        early = {
            (order.placed, order.arrives)
            for line in shown
            for order in line.orders
            if (order.arrives - order.placed).days > _lead_time(line)
        }
        if early:
            orders = [f"for {day_in_words(arrives)} on {day_in_words(placed)}" for placed, arrives in sorted(early)]
            notes.append(f"Because of closed days, order {listed(orders)}.")
        return notes

    @property
    def remarks(self) -> list[str]:
        """On the products that are ordered."""
        return grouped_notes(
            (line.basis.name, " ".join(line.basis.terms.notes)) for line in self._shown if line.basis.terms
        )

    @property
    def not_ordered(self) -> list[str]:
        return grouped_reasons((line.basis.name, line.reason) for line in self.sheet.lines)

    def link(self, line: OrderLine) -> str | None:
        return product_link(line.basis.terms.product, self.site) if line.basis.terms else None

    def printable(self) -> Sheet:
        tables = [table for group in self.groups for table in self.tables(group)]
        notes = [*self.how_to_use, *self.sheet.shop.changes, *self.remarks]
        notes += [f"Not ordered. {reason}" for reason in self.not_ordered]
        return Sheet("Order sheet", self.basis, [self.headline, *self.special_days], tables, notes, self.warnings)

    def tables(self, group: Group) -> Iterator[DataTable]:
        """The group's orders, and then what is too long to stand beside a week: the counts, and long sticker rules."""
        lines, is_wide = group.lines, len(group.days) > 2
        columns: dict[str, list[Any]] = {"Product": [line.basis.name for line in lines]}
        if any(words.measure(line) != "units" for line in lines):
            columns["Order in"] = [*map(words.measure, lines)]
        for title, day in words.day_headings(group.days).items():
            columns[title] = [words.cases_for(line, day) for line in lines]
        columns["Units for standing orders"] = [*map(words.standing_in_words, lines)]
        columns["Served"] = [words.share_in_words(line.prospects.served) for line in lines]
        keeping = [line for line in lines if line.expected is not None]
        if keeping and not is_wide:
            columns |= _count_columns(lines)
        rules = {line.basis.name: words.sticker_rule(line, self.sheet.dates) for line in lines}
        apart = {name: rule for name, rule in rules.items() if is_wide and len(rule) > _SHORT_RULE}
        columns["Sticker"] = ["See below" if name in apart else rule for name, rule in rules.items()]
        yield _table(group.title, columns)
        if keeping and is_wide:
            firsts = [day_in_words(line.orders[0].arrives) for line in keeping]
            names = {"Product": [line.basis.name for line in keeping], "First order is for": firsts}
            yield _table("", names | _count_columns(keeping))
        if apart:
            yield _table("", {"Product": [*apart], "Sticker": [*apart.values()]})

    @property
    def suppliers(self) -> list[str]:
        """Those with anything to deliver, and last an empty name if some products have none."""
        named = {fold(line.basis.supplier): line.basis.supplier for line in self._shown if line.cost}
        return [*named.values()]

    def message(self, supplier: str) -> str:
        """One supplier's orders as plain text, by the day of delivery."""
        by_day: dict[dt.date, list[str]] = {}
        for line in self._shown:
            for order in line.orders if fold(line.basis.supplier) == fold(supplier) else ():
                if order.units:
                    by_day.setdefault(order.arrives, []).append(words.message_line(line, order.units))
        days = [f"For {day_in_words(day)} {day.year}:\n" + "\n".join(rows) for day, rows in sorted(by_day.items())]
        return "\n\n".join([f"Order for {supplier}" if supplier else "Order", *days])


def _lead_time(line: OrderLine) -> int:
    return line.basis.terms.rule.shop.supply.lead_time if line.basis.terms else 0


def _count_columns(lines: list[OrderLine]) -> dict[str, list[Any]]:
    asked = [line.correction is not None and not line.count for line in lines]
    return {
        "Expected stock": [line.expected for line in lines],
        "Taken to be on order": [line.on_order if line.correction or line.count else None for line in lines],
        "Count": [
            f"{line.count.on_shelf:,}" if line.count else WRITE_IN if is_asked else ""
            for line, is_asked in zip(lines, asked, strict=True)
        ],
        "By the count": [*map(words.correction_in_words, lines)],
    }


def _table(title: str, columns: dict[str, list[Any]]) -> DataTable:
    """Without the columns that say nothing. A day's always does."""
    kept = {name: cells for name, cells in columns.items() if any(cells) or name.startswith(("For ", "Expected"))}
    return DataTable(title, "", [*map(Quantity, kept)], list(zip(*kept.values(), strict=True)))
