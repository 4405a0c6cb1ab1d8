"""The rule as a card for the back room. It has a row for each sticker, so it fits one page however large the counts."""

import math

import numpy as np

from perish_core.models.closing_time.model import ClosingTime
from perish_core.models.closing_time.rule import Rule, bands, whole_rule
from perish_core.models.closing_time.wording import clock, clock_names, is_change, sticker_name
from perish_core.quantity import Quantity
from perish_core.result import Result
from perish_core.story import DataTable, Sheet
from perish_core.units import MONEY, Units, count

_LETTERS_ACROSS = 72  # that the columns of counts have room for without a second line
_CELL_PADDING = 2

_STEPS = (
    "1. Count the packs that expire tonight.",
    "2. Find the count under the time to closing.",
    "3. Put that row's sticker on all of them.",
)
_LATER_ROUNDS = (
    "4. Already stickered? Look along that sticker's row first, and change it only if the count is above the figure "
    "in brackets."
)


def card(model: ClosingTime, _result: Result, units: Units) -> Sheet:
    rule = whole_rule(model)
    rounds = f"a round every {clock(model.hours_left / model.rounds)}" if model.rounds > 1 else "one round an evening"
    fresher = "with" if model.fresher_stock == "plenty" else "with no"
    notes = [
        f"The card starts from {sticker_name(model.current_markdown)}. Between two times, take the nearer. For a "
        f"count above {len(rule.markdowns) - 1:,}, scan the code.",
        f"Made for a full price of {units.money(model.price)}, usual sales of {count(model.sales_per_hour)} an hour "
        f"and {rounds}, {fresher} fresher stock on the shelf. Print a new card when these change.",
    ]
    lead = (*_STEPS, _LATER_ROUNDS) if model.rounds > 1 else _STEPS
    return Sheet("Closing-time stickers", lead=lead, tables=[_table(model, rule)], notes=notes)


def _table(model: ClosingTime, rule: Rule) -> DataTable:
    markdowns = np.unique(rule.markdowns[1:]).tolist()
    cells = [_row(model, rule, markdown) for markdown in markdowns]
    names = clock_names(rule.hours)
    width = sum(max(map(len, column)) + _CELL_PADDING for column in zip(names, *cells, strict=True))
    shown = slice(None, None, math.ceil(width / _LETTERS_ACROSS))  # long counts leave room for fewer times
    rows = [
        [sticker_name(markdown).capitalize(), model.price * (1 - markdown), *row[shown]]
        for markdown, row in zip(markdowns, cells, strict=True)
    ]
    columns = [Quantity("Sticker"), Quantity("Price", MONEY), *map(Quantity, names[shown])]
    return DataTable("Packs left, by time to closing", "", columns, rows)


def _row(model: ClosingTime, rule: Rule, markdown: float) -> list[str]:
    """At each time, the counts that get this sticker, and on later rounds the most at which packs keep it."""
    cells = [
        ", ".join(band.counts for band in bands(column) if band.markdown == markdown) for column in rule.markdowns.T
    ]
    if model.rounds > 1 and is_change(model, markdown):
        for place, column in enumerate(whole_rule(model, after=markdown).markdowns.T[1:], 1):
            changes = np.flatnonzero(column > markdown)
            most = changes[0] - 1 if changes.size else len(column) - 1
            cells[place] = f"{cells[place]} ({most:,})".strip()
    return cells
