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
    read_table,
)

_FILE_CHOICES = ("encoding", "sheet")

Entered = dict[str, Any]  # facts as typed, which may not be valid yet


@dataclass(eq=False)
class Upload:
    name: str
    content: bytes
    choices: dict[str, Any] = field(default_factory=dict)  # the user's answers and corrections
    table: Table | None = None
    columns: Columns | None = None
    history: SalesHistory | None = None
    fault: ValueError | None = None
    currency: str = "$"
    fallback: Entered = field(default_factory=dict)
    own: dict[str, Entered] = field(default_factory=dict)  # by product
    fits: dict[str, ProductFit] = field(default_factory=dict)
    plans: dict[str, tuple[object, Planned]] = field(default_factory=dict)  # each with the facts that it was made from

    def choose(self, **choices: Any) -> None:
        """Settle how the file is read, and forget what was read otherwise."""
        self.choices |= choices
        if any(name in choices for name in _FILE_CHOICES):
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
        of_file = {name: value for name, value in self.choices.items() if name in _FILE_CHOICES}
        of_columns = {name: value for name, value in self.choices.items() if name not in _FILE_CHOICES}
        try:
            self.table = self.table or read_table(
                self.content, self.name, progress=lambda done: progress(0.7 * done), **of_file
            )
            self.columns = guess_columns(self.table, **of_columns)
            progress(0.8)
            self.history = read_history(self.table, self.columns)
        except ValueError as error:
            self.fault = error

    def fit(self, history: SalesHistory, product: str) -> ProductFit:
        if product not in self.fits:
            self.fits[product] = fit_product(history.product(product))
        return self.fits[product]
