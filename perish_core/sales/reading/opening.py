"""Step one: from the bytes of one or more files to a table of text."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from perish_core.progress import Progress, no_progress
from perish_core.sales.reading.files.archives import ZIP_SIGNATURE, NamedFile, unpack
from perish_core.sales.reading.files.decoding import to_utf8
from perish_core.sales.reading.files.delimited import read_delimited
from perish_core.sales.reading.files.frame import frame_cells
from perish_core.sales.reading.files.header import Header
from perish_core.sales.reading.files.markup import declared_encoding, is_markup, tab_separated
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.files.workbook import SHORTEST_OLD_WORKBOOK, read_workbook
from perish_core.sales.reading.files.workbook_size import OLD_EXCEL_SIGNATURE
from perish_core.sales.reading.limits import check_file_size, check_table_size
from perish_core.sales.reading.shapes.baskets import split_baskets
from perish_core.sales.reading.shapes.blocks import fill_blocks, spread_headings
from perish_core.sales.reading.shapes.calendar import join_date_parts, turn_dates_down
from perish_core.sales.reading.shapes.titles import date_by_titles
from perish_core.sales.reading.values.cells import column_of, is_blank, join, pack
from perish_core.sales.reading.values.text import counted, fold, quote


def read_table(
    content: bytes | pd.DataFrame,
    name: str = "",
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    as_written: bool = False,
    progress: Progress = no_progress,
) -> Table:
    """Read a CSV, TSV, xlsx, xls, ods or HTML file, plain or in a gzip or zip archive.

    Args:
        content: the file's bytes, which decide its format, or a DataFrame.
        name: what messages call the file.
        encoding: the encoding of a text file; guessed if None.
        sheet: the sheet of a workbook; the one that looks like sales if None.
        as_written: keep the layout. Otherwise dates across the top, dates in parts, blocks and baskets are
            rearranged into one row for each sale.
        progress: called with the share that is done, from 0 to 1.

    Returns:
        The cells as text, with notes on what was guessed or rearranged.

    Raises:
        AmbiguityError: the encoding or the sheet is in doubt.
        ValueError: the file is not a table, is damaged or is over the limits.
    """
    if isinstance(content, pd.DataFrame):
        table = _assemble(*frame_cells(content), None, [])
        return table if as_written else _rearranged(table, "")
    return read_tables([(name, content)], encoding=encoding, sheet=sheet, as_written=as_written, progress=progress)


def read_tables(
    files: Sequence[NamedFile],
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    as_written: bool = False,
    progress: Progress = no_progress,
) -> Table:
    """Read several exports of one till, each a pair of name and bytes, as one table.

    The keywords, the result and the errors are those of `read_table`, and the limits hold for the files together.
    `read_history` counts their overlap once. Also raises ValueError if the files have different columns.
    """
    check_file_size(sum(len(content) for _, content in files))
    names: dict[bytes, str] = {}
    for packed in files:
        for name, content in unpack(*packed):
            names.setdefault(bytes(content), name)
        check_file_size(sum(map(len, names)))
    if not names:
        raise ValueError("There is no file to read.")
    reports: list[_Report] = []
    for number, (content, name) in enumerate(names.items()):
        try:
            read = _read_one(name, content, encoding, sheet, partial(_share_done, progress, number, len(names)))
            reports += (
                read
                if as_written
                else [each._replace(table=_rearranged(each.table, each.header.title)) for each in read]
            )
        except ValueError as error:
            if len(names) > 1 and type(error) is ValueError:
                raise ValueError(f"{quote(name)}: {error}") from None
            raise
        check_table_size(sum(len(report.table.cells) for report in reports), len(reports[-1].table.headers))
    tables = [report.table for report in reports]
    if not as_written:
        tables = date_by_titles(tables, [(*report.header.preamble, report.name) for report in reports])
    progress(1.0)
    return tables[0] if len(tables) == 1 else _joined(tables, [report.name for report in reports])


class _Report(NamedTuple):
    """One table of a file, under the name of the file, or of its sheet if there is one for each date."""

    name: str
    header: Header
    table: Table


def _share_done(progress: Progress, files_done: int, files: int, done: float) -> None:
    progress((files_done + done) / files)


def _read_one(name: str, content: bytes, encoding: str | None, sheet: str | None, progress: Progress) -> list[_Report]:
    if content.startswith(OLD_EXCEL_SIGNATURE) and len(content) < SHORTEST_OLD_WORKBOOK:
        raise ValueError("This old Excel workbook is cut short; save it again as xlsx or CSV.")
    if content.startswith((ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE)):
        sheets = read_workbook(content, sheet, progress)
        if len(sheets) > 1:
            return [_Report(str(title), header, _assemble(header, cells, None, [])) for header, cells, title in sheets]
        header, cells, title = sheets[0]
        notes = [f"Only the sheet {quote(title)} was read."] if title else []
        return [_Report(name, header, _assemble(header, cells, None, notes))]
    utf8, guessed = to_utf8(content, encoding or declared_encoding(content))
    if is_markup(utf8):
        header, cells, delimiter = read_delimited(tab_separated(utf8, progress), no_progress, "\t")
    else:
        header, cells, delimiter = read_delimited(utf8, progress)
    notes = [f"The text was read as {guessed}; if names look wrong, choose another encoding."] if guessed else []
    return [_Report(name, header, _assemble(header, cells, delimiter, notes))]


def _assemble(header: Header, cells: pd.DataFrame, delimiter: str | None, notes: list[str]) -> Table:
    if cells.empty:
        raise ValueError("The file has column names but no rows of sales below them.")
    width = len(header.names)
    overlong = np.zeros(len(cells), dtype=bool)
    for spare in cells.columns[width:]:
        overlong |= ~is_blank(cells[spare])
    named = cells.iloc[:, :width].set_axis(header.names, axis="columns")
    named.index += header.data_start + 1
    if header.rows_above:
        notes = [*notes, f"Skipped {counted(header.rows_above, 'row')} above the table."]
    return Table(named, overlong, delimiter, tuple(notes))


def _rearranged(table: Table, title: str) -> Table:
    table = fill_blocks(spread_headings(table, title))
    return split_baskets(join_date_parts(turn_dates_down(table)))


def _joined(tables: list[Table], names: list[str]) -> Table:
    """One table below another, with columns matched by name. A till may add a column between two exports."""
    spellings = [{fold(header): header for header in table.headers} for table in tables]
    for name, own in zip(names, spellings, strict=True):
        if len(own.keys() & spellings[0].keys()) < 0.75 * min(len(own), len(spellings[0])):
            raise ValueError(
                f"{quote(name)} has other columns than {quote(names[0])}; give only exports of one till together."
            )
    columns = {}
    for key in dict.fromkeys(key for own in spellings for key in own):
        stretches = [
            pack(table.cells[own[key]] if key in own else column_of([""] * len(table.cells)))
            for table, own in zip(tables, spellings, strict=True)
        ]
        columns[next(own[key] for own in spellings if key in own)] = join(stretches)
    return Table(
        cells=pd.DataFrame(columns).set_axis(np.concatenate([table.cells.index for table in tables])),
        overlong=np.concatenate([table.overlong for table in tables]),
        delimiter=tables[0].delimiter,
        notes=tuple(dict.fromkeys(note for table in tables for note in table.notes)),
        file_numbers=np.repeat(np.arange(len(tables)), [len(table.cells) for table in tables]),
    )
