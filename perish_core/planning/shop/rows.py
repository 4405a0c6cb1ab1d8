"""Reading the rows of a shop file's tables, with an account of all that is not read."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from perish_core.planning.events import Event, Occasion, Offer
from perish_core.planning.facts import Facts
from perish_core.planning.shop.cells import (
    at_place,
    checked_day,
    checked_discount,
    checked_factor,
    checked_flag,
    checked_number,
    sorted_facts,
)
from perish_core.planning.shop.tables import Record, SheetTable
from perish_core.sales.reading.values.text import quote
from perish_core.spellings import DecimalMark, readings
from perish_core.units import SHARE, listed

Item = TypeVar("Item")
_MOST_ROWS_NAMED = 8


def rows_in_words(numbers: list[int]) -> str:
    """As in "row 2" and "rows 2, 5 and 9"."""
    named, more = [*map(str, numbers[:_MOST_ROWS_NAMED])], len(numbers) - _MOST_ROWS_NAMED
    return f"row{'s' if len(numbers) > 1 else ''} {listed([*named, f'{more:,} more'] if more > 0 else named)}"


@dataclass(eq=False)
class Account:
    """What reading one file has come across. The lists are as in `ShopFile`."""

    file_name: str
    unread: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    own_cells: dict[Hashable, Mapping[str, str]] = field(default_factory=dict)

    def source(self, table: SheetTable) -> str:
        sheet = f"the sheet {table.grid.name} of " if table.grid.name else ""
        return f"{sheet}{quote(self.file_name)}"

    def skip(self, table: SheetTable, numbers: list[int], why: str = "") -> None:
        if numbers:
            sheet = f" of the sheet {quote(table.grid.name)}" if table.grid.name else ""
            self.unread.append(f"{rows_in_words(sorted(numbers))}{sheet}{why and f' ({why})'}")

    def skip_own_columns(self, table: SheetTable) -> None:
        sheet = quote(table.grid.name)
        self.unread += [f"the column {quote(name)} of the sheet {sheet}" for name in table.own_columns.values()]

    def keep_own(self, owner: Hashable, record: Record) -> None:
        if record.own:
            self.own_cells[owner] = {**self.own_cells.get(owner, {}), **record.own}

    def each(self, table: SheetTable, read: Callable[[Record], Item | None]) -> Iterator[tuple[Record, Item]]:
        """Each row with what `read` makes of it. One for which that is None is noted as unread.

        A fault is raised with its place, unless the row stands above the column names and so may be no data at all.
        """
        with at_place(f"In {self.source(table)}"):
            table.check_names()
        skipped = [row.number for row in table.titles]
        for record in table.records():
            try:
                record.check_length()
                item = read(record) if any(record.cells.values()) else None
            except ValueError as error:
                if not record.is_above:
                    raise ValueError(f"Row {record.number} of {self.source(table)}: {error}") from None
                self.skip(table, [record.number], str(error).rstrip("."))
                continue
            if item is None:
                skipped.append(record.number)
            else:
                yield record, item
        self.skip(table, skipped)
        if failed := table.failed_rows:
            self.notes.append(
                f"A formula shows an error in {rows_in_words(failed)} of {self.source(table)}, and counts as empty."
            )


def number_or_text(text: str, mark: DecimalMark) -> float | str:
    """What is no number stays text, so that a message can show it."""
    try:
        number = checked_number(text, mark)
    except ValueError:
        return text
    return text if number is None else number


def fact_value(name: str, text: str, mark: DecimalMark, header: str = "") -> Any:
    """Under a header such as "Tax rate (%)", 20 is 20%."""
    fact = Facts.parameters[name]
    if not fact.is_scalar or ("%" in text and fact.unit != SHARE):
        return text
    if fact.kind == "whole" and has_two_readings(text):  # nobody writes 1 as 1,000
        return max(readings(text).values())
    value = number_or_text(text, mark)
    in_per_cent = fact.unit == SHARE and "%" in header and "%" not in text
    return value / 100 if in_per_cent and isinstance(value, float) and value > 1 else value


def has_two_readings(text: str) -> bool:
    return len(set(readings(text).values())) > 1


def sorted_cells(
    texts: Mapping[str, str], values: Mapping[str, Any], doubted: Collection[str] = ()
) -> tuple[Facts, dict[str, str]]:
    """The valid facts, and the text of the others."""
    facts, faults = sorted_facts({name: value for name, value in values.items() if name not in doubted})
    return facts, {name: texts[name] for name in (*faults, *doubted)}


def event_in(table: SheetTable, row: Record) -> Event:
    return Event(
        checked_day(row.text("date")),
        checked_factor(row.text("sales_factor"), table.mark("sales_factor")),
        checked_number(row.text("new_price"), table.mark("new_price")),
        row.text("product"),
    )


def offer_in(table: SheetTable, row: Record) -> Offer:
    return Offer(
        (row.text("product"),),
        checked_day(row.text("start")),
        checked_day(row.text("end") or row.text("start")),
        checked_number(row.text("price"), table.mark("price")),
        checked_discount(row.text("discount"), table.mark("discount")),
        checked_flag(row.text("advertised")),
        checked_number(row.text("funding"), table.mark("funding")) or 0.0,
    )


def occasion_in(_table: SheetTable, row: Record) -> Occasion:
    start = row.text("start")
    return Occasion(row.text("occasion"), checked_day(start), checked_day(row.text("end") or start))
