"""Finding a table in a sheet by its column names, wherever they stand and whatever else is there."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

from perish_core.planning.shop.grids import Failed, Grid, Row, Unworked
from perish_core.sales.reading.values.numbers import evident_mark
from perish_core.sales.reading.values.text import fold, quote, words
from perish_core.spellings import DecimalMark, has_currency, readings

_BRACKETS = re.compile(r"\s*[(\[]([^)\]]*)[)\]]$")
_OUR_UNITS = ("%", "days", "units")  # any other, such as "hours" or "per case", would change what a figure means
_LIKE_A_TYPO = 0.8
_LONGEST_NAME = 80


def _key(header: str) -> str:
    unit = _BRACKETS.search(header)
    if unit and (fold(unit[1]) in _OUR_UNITS or (has_currency(unit[1]) and len(unit[1]) <= 3)):
        header = header[: unit.start()]
    return words(header).replace(" ", "")


@dataclass(frozen=True, eq=False)
class Layout:
    """The columns of one kind of table, and other names that people give them.

    A sheet is of this kind if it has one column from each group in `needs`.
    """

    columns: Collection[str]
    needs: Collection[Collection[str]] = ()
    other_names: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _meanings(self) -> dict[str, str]:
        names = {**self.other_names, **{column: column for column in self.columns}}
        return {_key(name): column for name, column in names.items()}

    def column(self, header: str) -> str | None:
        """The column that this header means, whatever its case, spacing or punctuation."""
        return self._meanings.get(_key(header)) if 0 < len(header) <= _LONGEST_NAME else None

    def mistyped(self, header: str, taken: Collection[str]) -> str | None:
        """The missing column that this header nearly spells. One that adds a word, such as "Old price", is not."""
        missing = {_key(name): name for name in self.columns if name not in taken}
        close = get_close_matches(_key(header[:_LONGEST_NAME]), missing, 1, _LIKE_A_TYPO)
        if not close or f" {words(missing[close[0]])} " in f" {words(header)} ":
            return None
        return missing[close[0]]


class Record(NamedTuple):
    """One row of a table."""

    number: int
    cells: Mapping[str, str]  # by column; a missing one is empty
    own: Mapping[str, str]  # the filled cells of the user's own columns, by header
    is_above: bool  # the column names, as after sorting the whole sheet
    is_overlong: bool

    def text(self, column: str) -> str:
        """Raises ValueError for a formula that has no result."""
        if isinstance(cell := self.cells.get(column, ""), Unworked):
            raise ValueError(
                f"The formula {quote(cell)} has no result yet. Open the file in a spreadsheet program, and save it."
            )
        return str(cell)

    def check_length(self) -> None:
        if self.is_overlong:
            raise ValueError("It has more cells than there are column names. Put text with a comma in quotes.")


@dataclass(frozen=True, eq=False)
class SheetTable:
    """A grid read by a layout. `places` gives each column's position, and `header` is the row that names them."""

    grid: Grid
    layout: Layout
    header: Row
    places: Mapping[str, int]

    @property
    def fits(self) -> bool:
        return all(self.places.keys() & group for group in self.layout.needs)

    @property
    def _is_bounded(self) -> bool:
        """In a text file, a cell past the last column name comes of a stray comma."""
        return not self.grid.name and bool(self.header.cells)

    @cached_property
    def own_columns(self) -> dict[int, str]:
        """The names of the other filled columns, by position."""
        filled = {place for _, cells in self._rows for place, cell in enumerate(cells) if cell}
        named = self.header.cells
        found: dict[int, str] = {}
        for place in sorted(filled - set(self.places.values())):
            if not self._is_bounded or place < len(named):
                name = _at(named, place) or f"Column {place + 1}"
                found[place] = f"{name} ({place + 1})" if name in found.values() else name
        return found

    @cached_property
    def titles(self) -> list[Row]:
        """The rows above the column names that are no data: lone cells, labels, and all before a gap."""
        above, data = [row for row in self.grid.rows if row.number < self.header.number], 0
        while data < len(above) and above[-1 - data].number == self.header.number - 1 - data:
            data += 1
        near = [row for row in above[len(above) - data :] if not _is_label(row)]
        is_sorted = any(sum(map(bool, row.cells)) > 1 for row in near)
        return [row for row in above if not (is_sorted and row in near)]

    @cached_property
    def _rows(self) -> list[Row]:
        """A repeat of the column names, as after pasting a second list below, is passed over."""
        titles = {row.number for row in self.titles}
        return [row for row in self.grid.rows if row.number not in titles and row.cells != self.header.cells]

    def records(self) -> Iterator[Record]:
        for number, cells in self._rows:
            yield Record(
                number,
                {column: _at(cells, place) for column, place in self.places.items()},
                {name: str(_at(cells, place)) for place, name in self.own_columns.items() if _at(cells, place)},
                number < self.header.number,
                self._is_bounded and any(cells[len(self.header.cells) :]),
            )

    @cached_property
    def marks(self) -> dict[str, DecimalMark | None]:
        """Each column's decimal mark: the one that its plain numbers show, or else the whole text file's."""
        spelt = {
            column: [readings(text) for text in {_at(cells, place) for _, cells in self._rows}]
            for column, place in self.places.items()
        }
        shown = None if self.grid.name else evident_mark(each for column in spelt.values() for each in column)
        return {column: evident_mark(values) or shown or self.grid.mark for column, values in spelt.items()}

    def mark(self, column: str) -> DecimalMark:
        return self.marks.get(column) or "point"

    def is_sure(self, column: str) -> bool:
        """Whether 1,200 can be read. In a workbook it is text, of which the number cells around it say nothing."""
        return self.marks.get(column) == "comma" if self.grid.name else self.marks.get(column) is not None

    @property
    def failed_rows(self) -> list[int]:
        """Those in which a formula that we would read shows an error."""
        places = self.places.values()
        return [number for number, cells in self._rows if any(isinstance(_at(cells, at), Failed) for at in places)]

    def check_names(self) -> None:
        """Raises ValueError for a column that is there twice, or is mistyped."""
        for header in self.own_columns.values():
            if (column := self.layout.column(header)) and _key(header) == _key(column):
                raise ValueError(f"There are two columns called {quote(header)}.")
            if not column and (meant := self.layout.mistyped(header, self.places)):
                raise ValueError(f"There is no column called {quote(header)}: did you mean {meant}?")


def _at(cells: Sequence[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def _is_label(row: Row) -> bool:
    first = next(filter(None, row.cells))
    return first.endswith(":") or first.startswith(("#", "sep="))


def find_table(grid: Grid, layout: Layout) -> SheetTable:
    """The header is the row that names the most columns. With no such row, it is an empty one before the first."""
    texts = {cell for row in grid.rows for cell in row.cells if cell[:1].isalpha()}
    meaning = {text: layout.column(text) for text in texts}
    header = max(grid.rows, key=lambda row: len({*map(meaning.get, row.cells)} - {None}), default=Row(0, []))
    named = [(column, place) for place, cell in enumerate(header.cells) if (column := meaning.get(cell))]
    # A column's own name outranks another name for it, and then the one on the left does.
    named.sort(key=lambda each: (_key(header.cells[each[1]]) == _key(each[0]), -each[1]))
    return SheetTable(grid, layout, header if named else Row(0, []), dict(named))


def with_first_column(table: SheetTable, column: str) -> SheetTable:
    """If no column has that name, the first filled one stands for it, unless it is something else."""
    first = min([*table.own_columns, *table.places.values()], default=None)
    if column in table.places or first is None or first not in table.own_columns:
        return table
    return replace(table, places={**table.places, column: first})
