"""One visitor's sales file and all that is worked out from it. It lives in their session, and in no shared cache."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from perish_core.planning.shop.listing import Listing, listing_of
from perish_core.planning.shop.range import Range
from perish_core.planning.shop_demand import learn, learnt_from
from perish_core.planning.workbench import Workbench
from perish_core.progress import Progress
from perish_core.sales import (
    Columns,
    SalesHistory,
    ShopDemand,
    Table,
    guess_columns,
    read_history,
    read_tables,
)
from perish_core.sales.reading.choices import FILE_CHOICES, by_step
from perish_core.sales.reading.files.archives import NamedFile
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.sales.typed import Typed
from perish_ui.screens.sales.work import Work

Value = TypeVar("Value")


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
    listings: dict[str, Listing] = field(default_factory=dict)
    bench: Workbench = field(default_factory=Workbench)
    bases: Work = field(default_factory=Work)
    replays: Work = field(default_factory=Work)
    more_files: list[NamedFile] = field(default_factory=list)
    has_tried_shops: bool = False  # it has been read with each remembered shop's choices
    is_recognised: bool = False  # it is settled which shop's settings are in use
    passed_over: list[Typed] = field(default_factory=list)  # those that the visitor said are not this shop's

    @property
    def files(self) -> list[NamedFile]:
        return [(self.name, self.content), *self.more_files]

    @property
    def currency(self) -> str:
        return self.typed.currency or (self.history.currency if self.history else None) or "$"

    def choose_currency(self, currency: str) -> None:
        """From now on the file's own currency sign is not used."""
        self.typed.currency = currency

    def use(self, typed: Typed) -> None:
        """From now on these are the shop's settings, and the file is read as they say."""
        self.typed = typed
        if typed.reading != self.choices:
            self._read_afresh(typed.reading)
        elif self.history:
            typed.adopt(self.history)

    def pass_over(self) -> None:
        """The settings in use are another shop's."""
        self.passed_over.append(self.typed)
        self.typed, self.has_tried_shops, self.is_recognised = Typed(), False, False
        self._read_afresh({})

    def choose(self, **choices: Any) -> None:
        """Settle how the file is read, and forget what was read otherwise."""
        self._read_afresh(self.choices | choices)
        self.typed.reading = dict(self.choices)

    def forget_choices(self) -> None:
        self._read_afresh({})
        self.typed.reading = {}

    def _read_afresh(self, choices: Mapping[str, Any]) -> None:
        if any(choices.get(name) != self.choices.get(name) for name in FILE_CHOICES):
            self.table = None
        self.choices = dict(choices)
        self.columns = self.history = self.fault = None
        self.listings, self.bench, self.bases, self.replays = {}, Workbench(), Work(), Work()

    def close(self) -> None:
        """Let go of the files and all that came of them, since old widgets' callbacks may still point here."""
        self._read_afresh({})
        self.content, self.more_files, self.table = b"", [], None

    def read_as(self, choices: Mapping[str, Any], progress: Progress) -> None:
        """Try these choices, without taking them for the shop's."""
        if choices != self.choices:
            self._read_afresh(choices)
        self.read(progress)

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
        """Without the facts that are not valid yet, which `typed.faults` names."""
        return Range(history, self.typed.shop())

    def kept(self, what: str, rests_on: Any, work: Callable[[], Value]) -> Value:
        """What `work` gives, which is done again only when `rests_on` changes."""
        return self.bench.remembered(what, "", rests_on, work)

    def demand(self, history: SalesHistory) -> ShopDemand:
        """The shop's one model, which every tab reads. It is fitted again only when what it learns from changes."""
        whole = self.range(history)
        with progress_bar("Learning how your shop sells…") as progress:
            return self.kept("demand", learnt_from(whole), lambda: learn(whole, progress))

    def list_products(self, history: SalesHistory) -> None:
        if not self.listings:
            demand = self.demand(history)
            self.listings = {name: listing_of(demand.product(name)) for name in history.products}
