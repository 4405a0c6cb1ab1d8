"""One visitor's sales file and all that is worked out from it. It lives in their session, and in no shared cache."""

from dataclasses import dataclass, field
from typing import Any

from perish_core.planning.product_plan import Planned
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

Entered = dict[str, Any]  # facts as typed, which may not be valid yet


@dataclass(eq=False)
class Upload:
    """A sales file, any further exports of the same till, and how far reading and planning have come."""

    name: str
    content: bytes
    choices: dict[str, Any] = field(default_factory=dict)  # answers and corrections, as `read_files` takes them
    table: Table | None = None
    columns: Columns | None = None
    history: SalesHistory | None = None
    fault: ValueError | None = None
    currency: str = "$"
    fallback: Entered = field(default_factory=dict)
    own: dict[str, Entered] = field(default_factory=dict)  # by product
    fits: dict[str, ProductFit] = field(default_factory=dict)
    plans: dict[str, tuple[object, Planned]] = field(default_factory=dict)  # each with the facts that it was made from
    more_files: list[NamedFile] = field(default_factory=list)
    currency_is_chosen: bool = False

    @property
    def files(self) -> list[NamedFile]:
        return [(self.name, self.content), *self.more_files]

    def choose_currency(self, currency: str) -> None:
        """From now on the file's own currency sign is not used."""
        self.currency, self.currency_is_chosen = currency, True

    def choose(self, **choices: Any) -> None:
        """Settle how the file is read, and forget what was read otherwise."""
        self.choices |= choices
        if any(name in choices for name in FILE_CHOICES):
            self.table = None
        self.columns = self.history = self.fault = None
        self.fits, self.plans = {}, {}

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
            if self.history.currency and not self.currency_is_chosen:
                self.currency = self.history.currency
        except ValueError as error:
            self.fault = error

    def fit(self, history: SalesHistory, product: str) -> ProductFit:
        if product not in self.fits:
            self.fits[product] = fit_product(history.product(product))
        return self.fits[product]
