"""All that a visitor has typed about one shop, which may not be valid yet."""

import datetime as dt
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self
from uuid import uuid4

from perish_core.planning.events import Event, Occasion, Offer
from perish_core.planning.facts import Facts
from perish_core.planning.shop.cells import sorted_facts
from perish_core.planning.shop.range import Names, Range
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.quantity import InputError
from perish_core.sales import SalesHistory
from perish_ui.text import without_code
from perish_ui.widgets.cells import checked_cells

Entered = dict[str, Any]  # by the name of a fact
# A standing order is typed as words, such as "mon 20, fri 30".
FACT_CELLS = {
    name: replace(fact, kind="text") if name == "standing_order" else fact for name, fact in Facts.parameters.items()
}


class _Checked(NamedTuple):
    entered: Entered  # a copy, to tell when it has changed
    facts: Facts
    faults: dict[str, str]


def _given(values: Mapping[str, Any]) -> Entered:
    return {name: value for name, value in values.items() if value not in (None, "", [], ())}


def _check(entered: Entered) -> _Checked:
    values: dict[str, Any] = {}
    faults = {}
    for name, value in entered.items():
        try:
            values |= checked_cells(FACT_CELLS, {name: value})
        except InputError as error:
            faults[name] = str(error)
    facts, errors = sorted_facts(values)
    faults |= {name: without_code(each) if isinstance(each, InputError) else str(each) for name, each in errors.items()}
    return _Checked(dict(entered), facts, faults)


def is_same_range(one: Collection[str], other: Collection[str]) -> bool:
    """Whether at least half of the shorter list of products is on the longer."""
    names = Names(one)
    return 0 < min(len(one), len(other)) <= 2 * sum(names.find(name) is not None for name in other)


@dataclass(eq=False)
class Typed:
    """It lives apart from the widgets, so no interrupted run or change of tab can lose it."""

    fallback: Entered = field(default_factory=dict)
    own: dict[str, Entered] = field(default_factory=dict)  # by product
    currency: str | None = None
    region: str | None = None
    events: list[Event] = field(default_factory=list)
    offers: list[Offer] = field(default_factory=list)
    occasions: list[Occasion] = field(default_factory=list)
    counts: dict[dt.date, dict[str, Entered]] = field(default_factory=dict)  # by morning and product
    reading: dict[str, Any] = field(default_factory=dict)  # the choices of `read_files`
    new_event: Entered = field(default_factory=dict)  # the one that is being typed
    opened: ShopFile = field(default_factory=ShopFile)  # for the products that it listed, and the user's own columns
    table: ShopFile | None = None  # of facts, waiting for the sales that say which products it means
    source: str = ""  # where it came from, if not from typing in this visit
    products: tuple[str, ...] = ()  # of the latest export
    changes: list[str] = field(default_factory=list)  # what to say of that export against `opened`
    edition: str = field(default_factory=lambda: uuid4().hex)  # changes when the editors must forget their edits
    _checked: dict[str, _Checked] = field(default_factory=dict)

    @classmethod
    def of(cls, shop: ShopFile, source: str) -> Self:
        def entered(name: str, facts: Facts) -> Entered:
            return _given(facts.values) | dict(shop.unfinished.get(name, {}))

        return cls(
            entered("", shop.defaults),
            {name: entered(name, facts) for name, facts in shop.products.items()},
            shop.currency,
            shop.region,
            list(shop.events),
            list(shop.offers),
            list(shop.occasions),
            {day: {name: dict(row) for name, row in rows.items()} for day, rows in shop.counts.items()},
            dict(shop.reading),
            opened=shop,
            source=source,
        )

    def fits(self, products: Collection[str]) -> bool:
        """Whether these are this shop's products."""
        return is_same_range(self.products or self.own, products)

    def adopt(self, history: SalesHistory) -> None:
        """Go by the names that these sales use, and note which products are new or gone."""
        names, listed = Names(history.products), self.opened.products
        self.products, self.own = (), {name: row for name, row in self.own.items() if _given(row) or name in listed}
        saved = replace(self.shop(), is_table=False, notes=self.opened.notes, unread=self.opened.unread)
        # Typing alone lists only some products, so none can be called new.
        self.changes = Range(history, saved if listed else replace(saved, is_table=True)).changes
        rows = sorted(self.own.items(), key=lambda row: names.is_exact(row[0]))
        self.own = {}
        for typed, row in rows:
            self.own.setdefault(names.find(typed) or typed, {}).update(_given(row))
        self.counts = {
            day: {names.find(typed) or typed: row for typed, row in rows.items()} for day, rows in self.counts.items()
        }
        if self.table:
            self._add_table(Range(history, self.table))
        self.products, self.table = history.products, None
        self.renew_editors()

    def _add_table(self, table: Range) -> None:
        names = Names(table.history.products)
        for name in table.history.products:
            if facts := _given(table.facts(name).values):
                self.own.setdefault(name, {}).update(facts)
        for typed, cells in table.shop.unfinished.items():
            self.own.setdefault(names.find(typed) or typed, {}).update(cells)
        self.own |= {name: _given(table.shop.products[name].values) for name in table.vanished if name not in self.own}
        self.opened = replace(self.opened, own_cells={**self.opened.own_cells, **table.shop.own_cells})
        self.changes = table.changes

    def renew_editors(self) -> None:
        self.edition = uuid4().hex

    def _checked_rows(self) -> dict[str, _Checked]:
        """By product, after "" for the whole range."""
        rows = {"": self.fallback, **{name: {} for name in self.products}, **self.own}
        for name, entered in rows.items():
            if name not in self._checked or self._checked[name].entered != entered:
                self._checked[name] = _check(entered)
        return {name: self._checked[name] for name in rows}

    @property
    def faults(self) -> list[str]:
        """A sentence on each fact that is not valid."""
        rows = self._checked_rows().items()
        return [f"{name or 'For the whole range'}: {fault}" for name, row in rows for fault in row.faults.values()]

    def shop(self) -> ShopFile:
        """A copy of all of it. Facts that are not valid are `unfinished`, and count for nothing."""
        rows = self._checked_rows()
        counts = {
            day: counted
            for day, rows_of_day in self.counts.items()
            if (counted := {name: _given(row) for name, row in rows_of_day.items() if _given(row)})
        }
        return ShopFile(
            {name: row.facts for name, row in rows.items() if name},
            rows[""].facts,
            dict(self.reading),
            self.region,
            self.currency,
            tuple(self.events),
            offers=tuple(self.offers),
            occasions=tuple(self.occasions),
            counts=counts,
            unfinished={
                name: {fact: row.entered[fact] for fact in row.faults} for name, row in rows.items() if row.faults
            },
            own_cells=self.opened.own_cells,
        )

    @property
    def is_empty(self) -> bool:
        rows = (self.fallback, *self.own.values(), *(row for rows in self.counts.values() for row in rows.values()))
        settings = (self.region, self.currency, self.events, self.offers, self.occasions, self.reading)
        return not (any(settings) or any(map(_given, rows)))
