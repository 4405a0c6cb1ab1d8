"""One visitor's sales file and all that is worked out from it. It lives in their session, and in no shared cache."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from perish_core.planning.shop.listing import Listing, listing_of
from perish_core.planning.shop.range import Range
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.progress import Progress
from perish_core.sales import (
    Columns,
    ProductFit,
    SalesHistory,
    Table,
    fit_product,
    guess_columns,
    read_history,
    read_tables,
)
from perish_core.sales.reading.choices import FILE_CHOICES, by_step
from perish_core.sales.reading.files.archives import NamedFile
from perish_ui.runtime import workers
from perish_ui.screens.sales.typed import Typed
from perish_ui.screens.sales.work import Work

_LISTED_HERE = 100  # products; more would hold up other visitors, and are worth starting workers for


@dataclass(eq=False)
class Upload:
    """A sales file, any further exports of the same till, and how far reading and ordering have come."""

    name: str
    content: bytes
    choices: dict[str, Any] = field(default_factory=dict)  # answers and corrections, as `read_files` takes them
    table: Table | None = None
    columns: Columns | None = None
    history: SalesHistory | None = None
    fault: ValueError | None = None
    typed: Typed = field(default_factory=Typed)
    fits: dict[str, ProductFit] = field(default_factory=dict)
    listings: dict[str, Listing] = field(default_factory=dict)
    bases: Work = field(default_factory=Work)
    replays: Work = field(default_factory=Work)
    more_files: list[NamedFile] = field(default_factory=list)

    @property
    def files(self) -> list[NamedFile]:
        return [(self.name, self.content), *self.more_files]

    @property
    def currency(self) -> str:
        return self.typed.currency or (self.history.currency if self.history else None) or "$"

    def choose_currency(self, currency: str) -> None:
        """From now on the file's own currency sign is not used."""
        self.typed.currency = currency

    def open_shop(self, name: str, shop: ShopFile) -> None:
        """A shop file replaces all that was typed. A plain table only adds its products' facts."""
        self.typed = self.typed.with_file(name, shop)
        if shop.reading and shop.reading != self.choices:
            self.choices, self.table = dict(shop.reading), None
            self.choose()
        elif self.history:
            self.typed.adopt(self.history)

    def choose(self, **choices: Any) -> None:
        """Settle how the file is read, and forget what was read otherwise."""
        self.choices |= choices
        if any(name in choices for name in FILE_CHOICES):
            self.table = None
        self.columns = self.history = self.fault = None
        self.fits, self.listings, self.bases, self.replays = {}, {}, Work(), Work()

    def forget_choices(self) -> None:
        self.choices, self.table = {}, None
        self.choose()

    def read(self, progress: Progress) -> None:
        """Get as far as the file and the choices allow; what stops it is kept in `fault`."""
        if self.history or self.fault:
            return
        steps = by_step(self.choices)
        try:
            self.table = self.table or read_tables(self.files, progress=lambda done: progress(0.7 * done), **steps.file)
            self.columns = guess_columns(self.table, **steps.columns)
            progress(0.8)
            self.history = read_history(self.table, self.columns, **steps.history)
            self.typed.adopt(self.history)
        except ValueError as error:
            self.fault = error

    def range(self, history: SalesHistory) -> Range:
        """Raises ValueError, naming the product, if something typed is not valid."""
        return Range(history, self.typed.shop(self.choices))

    def fit(self, history: SalesHistory, product: str) -> ProductFit:
        if product not in self.fits:
            self.fits[product] = fit_product(history.product(product))
        return self.fits[product]

    def list_products(self, history: SalesHistory, progress: Progress) -> None:
        """Fill `listings`, carrying on from where an interrupted run stopped."""
        missing = [name for name in history.products if name not in self.listings]
        if len(missing) > _LISTED_HERE:
            workers.run_each(
                missing, lambda name: partial(listing_of, history.product(name)), self.listings.__setitem__, progress
            )
        else:
            self.listings |= {name: listing_of(history.product(name)) for name in missing}
        self.listings = {name: self.listings[name] for name in history.products}
