"""A shop file laid over an export of sales: which product is which, and what is said of each."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from perish_core.planning.closing import trading_hours
from perish_core.planning.events import Event, Offer
from perish_core.planning.facts import Facts
from perish_core.planning.shop.remarks import remarks
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.sales import SalesHistory
from perish_core.sales.reading.values.text import counted, fold, quote_all, words


class Names:
    """Finds a typed name among products, whatever its case, spacing, accents or punctuation."""

    def __init__(self, products: Iterable[str]) -> None:
        self._folded = {fold(name): name for name in products}
        self._bare: dict[str, list[str]] = {}
        for name in self._folded.values():
            self._bare.setdefault(words(fold(name)), []).append(name)

    def find(self, typed: str) -> str | None:
        """None if it means no product, or several."""
        # A CSV file marks a name that looks like a formula with an apostrophe.
        exact = self._folded.get(fold(typed)) or self._folded.get(fold(typed).removeprefix("'"))
        alike = self._bare.get(words(fold(typed)), []) if words(typed) else []
        return exact or (alike[0] if len(alike) == 1 else None)

    def is_exact(self, typed: str) -> bool:
        return fold(typed) in self._folded


@dataclass(frozen=True, eq=False)
class Range:
    """The products of a sales history, with what the shop file says of them."""

    history: SalesHistory
    shop: ShopFile

    @cached_property
    def _names(self) -> Names:
        return Names(self.history.products)

    @cached_property
    def _meanings(self) -> dict[str, tuple[str, ...]]:
        """The products that each name in the shop file means."""
        return {typed: self._find(typed) for typed in self.shop.products}

    def _find(self, typed: str) -> tuple[str, ...]:
        if found := self._names.find(typed):
            return (found,)
        try:
            return self.history.find(typed) if self.shop.is_table else ()
        except ValueError:
            return ()

    @cached_property
    def _facts(self) -> dict[str, Facts]:
        # In a table the later row wins. In a shop file, a product's own row outranks one that is merely alike.
        rows = self._meanings if self.shop.is_table else sorted(self._meanings, key=self._names.is_exact)
        return {name: self.shop.products[typed] for typed in rows for name in self._meanings[typed]}

    @cached_property
    def _events(self) -> list[tuple[str | None, Event]]:
        return [(event.product and self._names.find(event.product), event) for event in self.shop.events]

    @cached_property
    def _offers(self) -> dict[str | None, list[Offer]]:
        found: dict[str | None, list[Offer]] = {}
        for offer in self.shop.offers:
            for name in dict.fromkeys(map(self._names.find, offer.products)):
                found.setdefault(name, []).append(offer)
        return found

    @cached_property
    def hours(self) -> tuple[int, int] | None:
        """Of opening and closing, where the till has times."""
        return trading_hours(self.history)

    @property
    def currency(self) -> str:
        return self.shop.currency or self.history.currency or "$"

    @property
    def new(self) -> list[str]:
        """The products that a shop file does not list."""
        lists_all = self.shop.products and not self.shop.is_table
        return [name for name in self.history.products if name not in self._facts] if lists_all else []

    @property
    def vanished(self) -> list[str]:
        """The shop file's products that are not in the sales."""
        return [typed for typed, names in self._meanings.items() if not names]

    @property
    def changes(self) -> list[str]:
        """Sentences on the new and the vanished products, and on anything else of the shop file that goes unused."""
        vanished = [typed for typed in self.vanished if not self.shop.products[typed].leave_out]
        named = [event.product for event in self.shop.events if event.product]
        named += [name for offer in self.shop.offers for name in offer.products]
        strays = [name for name in dict.fromkeys(named) if not self._names.find(name)]
        lists = {
            "New since the shop file was saved": self.new,
            "In the shop file but not in these sales, so not ordered": vanished,
            "Named by an event or an offer but not in these sales": strays,
        }
        found = [
            f"{title} ({counted(len(names), 'product')}): {quote_all(names)}."
            for title, names in lists.items()
            if names
        ]
        return found + remarks(self.shop)

    def facts(self, name: str) -> Facts:
        """A product's own facts."""
        return self._facts.get(name) or Facts()

    def events(self, name: str) -> tuple[Event, ...]:
        """Those of the whole shop, and the product's own."""
        return tuple(event for product, event in self._events if product in ("", name))

    def offers(self, name: str) -> tuple[Offer, ...]:
        """Those that the product is in."""
        return tuple(self._offers.get(name, ()))

    def to_save(self) -> ShopFile:
        """The shop file with a row for every product. A vanished one keeps its row, since it may come back."""
        rows = {name: self.facts(name) for name in self.history.products}
        kept = {typed: self.shop.products[typed] for typed in self.vanished}
        return replace(self.shop, products=rows | kept, is_table=False)
