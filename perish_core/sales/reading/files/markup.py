"""Web pages and Excel 2003 XML, which many tills save under the name .xls."""

import codecs
import csv
import io
import re
from html.parser import HTMLParser

from perish_core.progress import Progress
from perish_core.sales.reading.files.header import HEAD_ROWS, MAX_COLUMNS, known_names, table_likeness
from perish_core.sales.reading.limits import MAX_MARKUP_BYTES, MAX_SHEET_CELLS, check_table_size
from perish_core.sales.reading.values.cells import as_text
from perish_core.sales.reading.values.text import tidy

Grid = list[list[str]]

_START = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*<(?:!|\?xml|(?:html|head|body|meta|table|div|style|h\d|p|title|link|center|b|br|font|span)\b)",
    re.I,
)
_CHARSET = re.compile(rb"""(?:charset|encoding) ?= ?["']?([\w-]+)""", re.I)
_UNSHOWN = ("script", "style", "head", "xml", "documentproperties", "excelworkbook", "worksheetoptions", "comment")
_BLOCK = 1 << 20


def is_markup(content: bytes) -> bool:
    """Whether the text starts with a tag."""
    return _START.match(content[:4096]) is not None


def declared_encoding(content: bytes) -> str | None:
    """The code page that a page names, unless its text is evidently UTF-8."""
    found = _CHARSET.search(content[:4096]) if is_markup(content) else None
    if found is None or "\ufffd" not in content[:_BLOCK].decode(errors="replace")[:-1]:
        return None
    try:
        name = codecs.lookup(found[1].decode()).name
    except LookupError:
        return None
    return None if name.startswith("utf") else {"iso8859-1": "cp1252", "gb2312": "gb18030"}.get(name, name)


def tab_separated(utf8: bytes, progress: Progress) -> bytes:
    """The table that looks most like sales, any later ones as wide, and the text above it.

    Raises ValueError if there is no table, or it is over the limits.
    """
    if len(utf8) > MAX_MARKUP_BYTES:
        raise ValueError(
            f"This is a web page of over {MAX_MARKUP_BYTES // 10**6} MB; open it in a spreadsheet and save it as CSV."
        )
    parser, text = _Tables(), utf8.decode(errors="ignore").removeprefix("\ufeff")
    for start in range(0, len(text), _BLOCK):
        parser.feed(text[start : start + _BLOCK])
        progress(start / len(text))
    parser.close()
    grids = [grid for grid in parser.grids if grid]
    if not any(len(row) > 1 for grid in grids for row in grid):
        raise ValueError("This is a web page with no table in it; export the sales as CSV, or save them as xlsx.")
    # The column names may have a table of their own, just above that of the figures.
    best = max(
        range(len(grids)), key=lambda at: (table_likeness(grids[at][:HEAD_ROWS]), known_names(grids[at][:HEAD_ROWS]))
    )
    width = max(map(len, grids[best]))
    first = next(at for at, grid in enumerate(grids) if max(map(len, grid)) == width)
    titles = [[" ".join(row)] for grid in grids[:first] for row in grid][-HEAD_ROWS // 3 :]
    body = [row for grid in grids[first:] if max(map(len, grid)) in (1, width) for row in grid]
    out = io.StringIO()
    csv.writer(out, delimiter="\t").writerows(titles + body)
    return out.getvalue().encode()


class _Tables(HTMLParser):
    """Collects each table as a grid, and each line of text between tables as a grid of one cell."""

    def __init__(self) -> None:
        super().__init__()
        self.grids: list[Grid] = [[]]
        self._row: list[str] = []
        self._text: list[str] = []
        self._cell: dict[str, str | None] | None = None
        self._spanning: dict[int, tuple[str, int]] = {}  # by column: a cell from above, and its rows to go
        self._hidden_in: str | None = None
        self._rows = self._widest = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSHOWN or tag == "body":
            self._hidden_in = None if tag == "body" else self._hidden_in or tag
        elif tag in ("td", "th", "cell"):
            self._end_cell()
            self._cell = dict(attrs)
        elif tag == "data" and self._cell is not None:
            self._cell |= dict(attrs)
        else:
            self._end_block(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag == self._hidden_in:
            self._hidden_in = None
        elif tag in ("td", "th", "cell"):
            self._end_cell()
        else:
            self._end_block(tag)

    def handle_data(self, data: str) -> None:
        if self._hidden_in is None:
            self._text.append(data)

    def close(self) -> None:
        super().close()
        self._end_row()

    def _end_block(self, tag: str) -> None:
        if tag in ("tr", "row", "table"):
            self._end_row()
        elif re.fullmatch(r"br|p|div|h\d|caption", tag):
            self._text.append(" ")
            if self._cell is None:
                self._end_cell()
        if tag == "table":
            self.grids.append([])
            self._spanning, self._hidden_in = {}, None

    def _end_cell(self) -> None:
        text, cell = tidy("".join(self._text)), self._cell
        self._text, self._cell = [], None
        if cell is None:
            self.grids[-1] += [[text]] * bool(text)
            return
        if cell.get("ss:type") == "Number" and re.fullmatch(r"-?\d+\.\d+", text):
            text = as_text(float(text))
        self._fill_to(_number(cell, "ss:index") - 1)
        if (below := max(_number(cell, "rowspan") - 1, _number(cell, "ss:mergedown"))) > 0:
            self._spanning[len(self._row)] = text, below
        self._row += [text] + [""] * max(_number(cell, "colspan") - 1, _number(cell, "ss:mergeacross"))
        self._widest = max(self._widest, len(self._row))
        check_table_size(self._rows + 1, self._widest, MAX_SHEET_CELLS)

    def _fill_to(self, column: int) -> None:
        """Pass the columns that are skipped, or that cells from above reach into."""
        while len(self._row) < column or len(self._row) in self._spanning:
            text, rows = self._spanning.pop(len(self._row), ("", 0))
            if rows > 1:
                self._spanning[len(self._row)] = text, rows - 1
            self._row.append(text)

    def _end_row(self) -> None:
        self._end_cell()
        if self._row:
            self._fill_to(0)
            self.grids[-1].append(self._row)
            self._row, self._rows = [], self._rows + 1


def _number(attributes: dict[str, str | None], name: str) -> int:
    text = attributes.get(name) or ""
    return min(int(text[:9]), MAX_COLUMNS) if text.isdecimal() else 0
