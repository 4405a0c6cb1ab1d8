"""A guess at the columns, while it is being made."""

from dataclasses import replace
from typing import Any

from perish_core.sales.reading.ambiguity import AmbiguityError
from perish_core.sales.reading.columns.contents import ColumnContents, Kind
from perish_core.sales.reading.columns.patterns import RowPatterns
from perish_core.sales.reading.columns.roles import Columns
from perish_core.sales.reading.columns.vocabulary import meaning
from perish_core.sales.reading.files.table import Table


class Assignment:
    """Keeps track of which fields are settled and which headers are still free. The user's choices always stand."""

    def __init__(self, table: Table, chosen: dict[str, Any]) -> None:
        self.table = table
        self.contents = ColumnContents(table)
        self.columns = Columns(**chosen)
        self.chosen, self.settled = set(chosen), set(chosen)
        self.set_aside: set[str] = set()
        self._meanings = {header: meaning(header) for header in table.headers}

    @property
    def patterns(self) -> RowPatterns:
        """How numbers run down the rows, given the date and the product as they are now settled."""
        return RowPatterns(self.table, self.contents, self.columns)

    @property
    def free(self) -> list[str]:
        """The headers that no field uses yet, and that are not set aside."""
        used = {header for headers in self.columns.headers().values() for header in headers}
        return [header for header in self.table.headers if header not in used and header not in self.set_aside]

    def named(self, role: str, *kinds: Kind, worst_rank: int = 9) -> list[str]:
        """The free columns of these kinds whose headers fit the role best."""
        ranks = {
            header: found.rank
            for header in self.free
            if (found := self._meanings[header]) and found.role == role and self.contents.kinds[header] in kinds
        }
        best = min([worst_rank, *ranks.values()])
        return [header for header, rank in ranks.items() if rank == best]

    def all_named(self, roles: tuple[str, ...], *kinds: Kind) -> list[str]:
        """The free columns of these kinds whose headers fit any of the roles, however well."""
        fitting = [header for header in self.free if (found := self._meanings[header]) and found.role in roles]
        return [header for header in fitting if self.contents.kinds[header] in kinds]

    def unnamed(self, kind: Kind) -> list[str]:
        """The free columns of this kind whose headers are in no language file."""
        return [header for header in self.free if not self._meanings[header] and self.contents.kinds[header] == kind]

    def settle(self, **values: Any) -> None:
        """Set these fields of `columns`, except those that are settled already."""
        open_values = {name: value for name, value in values.items() if name not in self.settled}
        self.columns = replace(self.columns, **open_values)
        self.settled.update(open_values)

    def choose_first(self, name: str, headers: list[str]) -> None:
        """Take the first candidate, if there is one."""
        if headers:
            self.settle(**{name: headers[0]})

    def choose_one(self, name: str, headers: list[str], question: str) -> None:
        """Take the only candidate, and raise AmbiguityError if there are several that differ."""
        if name not in self.settled and not all(self.contents.are_same(headers[0], other) for other in headers[1:]):
            raise AmbiguityError.which_column(question, name, headers)
        self.choose_first(name, headers)

    def note(self, text: str) -> None:
        """Add a note for the user."""
        self.columns = replace(self.columns, notes=(*self.columns.notes, text))
