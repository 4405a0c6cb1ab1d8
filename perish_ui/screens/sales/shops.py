"""The shops that a visitor has typed about, which their browser remembers, and which of them an export is from."""

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from perish_core.planning.shop.record import Record, read_shop_record, shop_record
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.progress import Progress
from perish_core.sales.reading.choices import HISTORY_CHOICES
from perish_ui.screens.sales.typed import Typed, is_same_range
from perish_ui.screens.sales.upload import Upload
from perish_ui.widgets.memory import Memory, remember

MEMORY = Memory("shop", "what you typed about your shop", "Save the shop file before you leave.")
REMEMBERED = "last time"
UPLOAD = "upload"  # its key in the session
_MOST = 10  # shops


@dataclass(eq=False)
class Shops:
    """One export's settings must never touch another shop's, so each shop has its own `Typed`."""

    typed: list[Typed] = field(default_factory=list)  # the latest first
    waiting: Typed | None = None  # opened from a file, for the next export
    replaced: Typed | None = None  # by a shop file, and so not remembered unless the visitor goes back to it
    records: dict[Typed, tuple[ShopFile, Record]] = field(default_factory=dict)

    @property
    def kept(self) -> list[Typed]:
        return [each for each in self.typed if not each.is_empty][:_MOST]

    def put_first(self, typed: Typed, instead_of: Typed | None = None) -> None:
        self.typed = [typed, *(each for each in self.kept if each is not typed and each is not instead_of)]

    def use(self, upload: Upload, typed: Typed, instead_of: Typed | None = None) -> None:
        upload.use(typed)
        upload.is_recognised = True
        self.put_first(typed, instead_of)

    def open_file(self, upload: Upload | None, name: str, shop: ShopFile) -> None:
        """A shop file takes the place of what was typed, but for the counts. A plain table only adds its facts."""
        if shop.is_table and upload:
            upload.typed.table, upload.typed.source = shop, upload.typed.source or name
            upload.use(upload.typed)
            return
        opened = Typed.of(shop, name)
        earlier = upload.typed if upload else next((each for each in self.kept if each.fits(shop.products)), None)
        # Another shop's file leaves this one's settings in the browser.
        same = earlier if earlier and (earlier.fits(shop.products) or not shop.products) else None
        if same:
            opened.counts |= {day: opened.counts.get(day, {}) | rows for day, rows in same.counts.items()}
        self.replaced = earlier if earlier and not earlier.is_empty and earlier.shop() != opened.shop() else None
        self.put_first(opened, same)
        if upload:
            self._use_opened(upload, opened)
        else:
            self.waiting = opened

    def _use_opened(self, upload: Upload, opened: Typed) -> None:
        opened.reading = opened.reading or dict(upload.choices)
        self.use(upload, opened)

    def recognise(self, upload: Upload, progress: Progress) -> None:
        """Read the export, with the settings of the shop whose products it has."""
        if self.waiting:
            self._use_opened(upload, self.waiting)
            self.waiting = None
        candidates = [] if upload.is_recognised else [each for each in self.kept if each not in upload.passed_over]
        if candidates and not upload.has_tried_shops:
            for typed in candidates:
                upload.read_as(typed.reading, progress)
                if upload.history and typed.fits(upload.history.products):
                    break
            else:
                upload.read_as({}, progress)
        upload.has_tried_shops = True
        upload.read(progress)
        if _has_strangers_days(upload):
            upload.choose(open_days=None)
            upload.read(progress)
            upload.typed.changes.append("These sales have other products, so the shop file's open days are not used.")
        if upload.history and not upload.is_recognised:
            upload.typed.reading = dict(upload.choices)
            found = next((each for each in candidates if each.fits(upload.history.products)), upload.typed)
            if found is not upload.typed:
                # Its columns may have changed, and its open days still hold.
                days = {name: found.reading[name] for name in HISTORY_CHOICES if name in found.reading}
                found.reading = days | upload.choices
                found.source = REMEMBERED
                _drop_spent_counts(found, upload)
            self.use(upload, found)
            upload.read(progress)

    def content(self, in_use: Typed | None) -> dict[str, Any] | None:
        """For the browser. A shop's record changes only when it does, or two tabs would rewrite each other's."""
        kept = self.kept
        for typed in kept:
            if (typed in (kept[0], in_use) or typed not in self.records) and (shop := typed.shop()) != self._recorded(
                typed
            ):
                self.records[typed] = shop, shop_record(shop)
        self.records = {typed: self.records[typed] for typed in kept}
        return {"shops": [record for _, record in self.records.values()]} if kept else None

    def _recorded(self, typed: Typed) -> ShopFile | None:
        return self.records[typed][0] if typed in self.records else None

    def restore(self, content: dict[str, Any], upload: Upload | None) -> None:
        """Raises ValueError, KeyError, TypeError or AttributeError for content that is not ours."""
        records = {Typed.of(read_shop_record(record), REMEMBERED): record for record in content["shops"]}
        self.typed = [self.waiting, *records] if self.waiting else [*records]
        if upload and upload.is_recognised:
            if found := next((each for each in records if each.fits(upload.typed.products)), None):
                upload.use(found)
            else:
                self.typed.append(upload.typed)
        self.records = {typed: (typed.shop(), record) for typed, record in records.items()}


def _has_strangers_days(upload: Upload) -> bool:
    """Whether the open days came with the shop file of another shop."""
    opened, days = upload.typed.opened, upload.choices.get("open_days")
    if not (upload.history and days and opened.products and days == opened.reading.get("open_days")):
        return False
    if is_other := not is_same_range(opened.products, upload.history.products):
        upload.typed.opened = replace(opened, reading={})
    return is_other


def _drop_spent_counts(typed: Typed, upload: Upload) -> None:
    """A count is of no use once the sales go past its morning."""
    if upload.history and upload.history.file_end:
        last: dt.date = upload.history.file_end.date()
        typed.counts = {day: rows for day, rows in typed.counts.items() if day > last}


def visitors_shops() -> Shops:
    shops: Shops = st.session_state.setdefault("shops", Shops())
    return shops


def open_upload() -> Upload | None:
    return st.session_state.get(UPLOAD)


def remember_shops(*, quietly: bool = False) -> None:
    """Call on every run of a page that changes what is typed, after the edits."""
    shops, upload = visitors_shops(), open_upload()
    content = shops.content(upload.typed if upload else None)
    remember(MEMORY, content, lambda content: shops.restore(content, open_upload()), quietly=quietly)
