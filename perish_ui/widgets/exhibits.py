"""A chart or a table on the page, with its title, its caption and a way to take it along."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import streamlit as st

from perish_core.story import Chart, DataTable, Exhibit, HeatMap
from perish_core.units import Units
from perish_ui.charts.plot import plot
from perish_ui.exports.document import Picture, figure_of, file_name
from perish_ui.exports.sheets import table_csv
from perish_ui.tables import cell_texts
from perish_ui.text import heading, plain

_ROWS_IN_VIEW = 30


def show_exhibit(key: str, exhibit: Exhibit | Picture, units: Units) -> None:
    if isinstance(exhibit, DataTable):
        _show_title(exhibit.title, units)
        show_table(key, exhibit, units)
        return
    with titled(exhibit, units):
        show_chart(key, exhibit, units)


@contextmanager
def titled(chart: Chart | HeatMap | Picture, units: Units) -> Iterator[None]:
    """Puts the chart's title above what is drawn inside, and its caption below."""
    _show_title(chart.title, units)
    yield
    if chart.caption:
        st.caption(plain(units.text(chart.caption)))


def _show_title(title: str, units: Units) -> None:
    if title:
        st.markdown(f"#### {plain(units.text(title))}", anchors=False)


def show_chart(key: str, chart: Chart | HeatMap | Picture, units: Units) -> None:
    plot(key, figure_of(chart, units), units.text(f"{chart.title}. {chart.caption}"))


def show_exhibits(key: str, exhibits: Sequence[Exhibit | Picture], units: Units) -> None:
    """Charts two abreast, then tables across the page."""
    charts = [exhibit for exhibit in exhibits if not isinstance(exhibit, DataTable)]
    for start in range(0, len(charts), 2):
        pair = charts[start : start + 2]
        for offset, (column, chart) in enumerate(zip(st.columns(len(pair), gap="medium"), pair, strict=True)):
            with column:
                show_exhibit(f"{key}-{start + offset}", chart, units)
    for position, table in enumerate(exhibit for exhibit in exhibits if isinstance(exhibit, DataTable)):
        show_exhibit(f"{key}-table-{position}", table, units)


def show_table(key: str, table: DataTable, units: Units) -> None:
    if not table.columns:
        st.info(plain(units.text(table.caption)))
        return
    show_cells(key, table, units)
    if table.caption:
        st.caption(plain(units.text(table.caption)))
    csv_button(key, table, units)


def show_cells(key: str, table: DataTable, units: Units) -> None:
    """The cells alone, which scroll if they do not fit."""
    show_grid(key, *_cells(table, units))


def show_small_table(table: DataTable, units: Units) -> None:
    """The cells alone, of a table that fits any screen."""
    st.markdown(_markdown(*_cells(table, units)))


def _cells(table: DataTable, units: Units) -> tuple[list[str], list[list[str]], list[bool]]:
    """The titles and the rows as Markdown, and whether each column is text."""
    titles = [plain(heading(column, units)) for column in table.columns]
    is_text = [all(isinstance(row[k], str) for row in table.rows) for k in range(len(table.columns))]
    return titles, [[plain(text) for text in row] for row in cell_texts(table, units)], is_text


def show_grid(key: str, titles: Sequence[str], rows: Sequence[Sequence[str]], is_text: Sequence[bool]) -> None:
    """Cells of Markdown as a real table, which screen readers can follow and which needs no pandas."""
    with st.container(key=f"grid-{key}", height=640 if len(rows) > _ROWS_IN_VIEW else "content"):
        st.markdown(_markdown(titles, rows, is_text))


def _markdown(titles: Sequence[str], rows: Sequence[Sequence[str]], is_text: Sequence[bool]) -> str:
    cells = [[cell.replace("−", "−\u2060") for cell in row] for row in rows]  # or a line may break after the sign
    lines = [titles, [":--" if text else "--:" for text in is_text], *cells]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def csv_button(key: str, table: DataTable, units: Units) -> None:
    content = partial(table_csv, table, units)
    quiet_download(f"csv-{key}", "Download as CSV", content, file_name(table.title, "csv"), "text/csv")


def quiet_download(key: str, label: str, content: Callable[[], bytes], name: str, mime: str) -> None:
    icon = ":material/download:"
    st.download_button(label, content, name, mime, key=key, on_click="ignore", type="tertiary", icon=icon)
