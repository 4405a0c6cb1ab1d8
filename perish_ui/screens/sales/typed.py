"""All that a visitor has typed about their shop, which may not be valid yet."""

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

from perish_core.planning.events import Event
from perish_core.planning.facts import Facts
from perish_core.planning.shop.cells import typed_facts
from perish_core.planning.shop.range import Range
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.quantity import InputError
from perish_core.sales import SalesHistory
from perish_ui.text import without_code
from perish_ui.widgets.cells import checked_cells

Entered = dict[str, Any]  # by the name of a fact


def _given(facts: Facts) -> Entered:
    return {name: value for name, value in facts.values.items() if value is not None}


def _checked(entered: Entered, whose: str) -> Facts:
    try:
        return typed_facts(checked_cells(Facts.parameters, entered))
    except ValueError as error:
        raise ValueError(f"{whose}: {without_code(error) if isinstance(error, InputError) else error}") from None


@dataclass(eq=False)
class Typed:
    """It lives apart from the widgets, so no interrupted run or change of tab can lose it."""

    fallback: Entered = field(default_factory=dict)
    own: dict[str, Entered] = field(default_factory=dict)  # by product
    currency: str | None = None
    region: str | None = None
    events: list[Event] = field(default_factory=list)
    new_event: Entered = field(default_factory=dict)  # the one that is being typed
    counts: dict[dt.date, dict[str, Entered]] = field(default_factory=dict)  # by morning and product
    opened: ShopFile = field(default_factory=ShopFile)
    opened_name: str = ""
    changes: list[str] = field(default_factory=list)  # in the range, since that file was saved
    adopted: set[str] = field(default_factory=set)  # the products that have their facts from it
    edition: str = field(default_factory=lambda: uuid4().hex)  # changes when the editors must forget their edits

    def with_file(self, name: str, shop: ShopFile) -> "Typed":
        """What is typed once this shop file or table is opened. The counts stay."""
        if shop.is_table:
            return replace(self, opened=shop, opened_name=name, adopted=set(), edition=uuid4().hex)
        defaults, events = _given(shop.defaults), list(shop.events)
        return Typed(
            defaults, {}, shop.currency, shop.region, events, counts=self.counts, opened=shop, opened_name=name
        )

    def adopt(self, history: SalesHistory) -> None:
        """Give the products of these sales their facts from the opened file, once."""
        saved = Range(history, self.opened)
        for name in set(history.products) - self.adopted:
            self.own[name] = self.own.get(name, {}) | _given(saved.facts(name))
        self.adopted |= set(history.products)
        self.own |= {name: _given(self.opened.products[name]) for name in saved.vanished if name not in self.own}
        self.changes, self.edition = saved.changes, uuid4().hex

    def facts(self, product: str) -> Facts:
        """Raises ValueError, naming the product, if they are not valid."""
        return _checked(self.own.get(product, {}), product)

    def defaults(self) -> Facts:
        """Raises ValueError if they are not valid."""
        return _checked(self.fallback, "For the whole range")

    def shop(self, reading: dict[str, Any]) -> ShopFile:
        """Raises ValueError as `facts` and `defaults` do."""
        products = {name: self.facts(name) for name in self.own}
        return ShopFile(products, self.defaults(), dict(reading), self.region, self.currency, tuple(self.events))

    @property
    def is_empty(self) -> bool:
        entered = (value for facts in (self.fallback, *self.own.values()) for value in facts.values())
        return not (self.region or self.events or any(value is not None for value in entered))
