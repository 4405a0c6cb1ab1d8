"""Published results: what each paper prints, what comes out now, and why they differ."""

from collections.abc import Sequence

import streamlit as st

from perish_core.literature import PUBLISHED, large_tables_for, paper_for
from perish_core.literature.paper import Figure, PrintedTable, Row
from perish_core.quantity import Quantity
from perish_core.story import DataTable
from perish_core.units import Units
from perish_ui.runtime import cache, session
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.classroom.chooser import choose_model, open_link
from perish_ui.shell import enter_page
from perish_ui.text import plain
from perish_ui.widgets.exhibits import csv_button, show_grid
from perish_ui.widgets.toolbar import page_header

_TITLES = ("Row", "Figure", "Printed", "Recomputed", "Difference", "Verdict")


def show_published() -> None:
    enter_page()
    tools = page_header("Published results", "The numbers that seven papers print, beside the same ones computed now.")
    name = choose_model({name: paper_for(name).citation for name in PUBLISHED}, "Paper", tools)
    st.markdown(plain(paper_for(name).summary))
    with st.spinner("Recomputing the paper's tables…"):
        tables = [*_tables(name)]
    tables += _large_tables_if_asked(name)
    figures = [figure for table in tables for row in table.rows for figure in row.figures]
    if not figures:
        return
    agreeing = sum(figure.agrees for figure in figures)
    st.caption(
        f"{agreeing} of these {len(figures)} figures agree, meaning within one unit of the last printed digit. "
        "A row's name opens it as a scenario."
    )
    only_differences, widget = session.choice("only-differences", (False, True), False)
    st.toggle("Show only the rows that differ", **widget)
    with st.container(key="printed"):
        for position, table in enumerate(tables):
            rows = [row for row in table.rows if not (only_differences and row.agrees)]
            _show_table(f"printed-{position}", table, rows)


@cache.remembered(len(PUBLISHED))
def _tables(model_name: str) -> Sequence[PrintedTable]:
    return paper_for(model_name).tables()


def _large_tables_if_asked(model_name: str) -> Sequence[PrintedTable]:
    if not (compute := large_tables_for(model_name)):
        return ()
    asked, widget = session.choice("large-tables", (False, True), False)
    st.toggle("Recompute the longer shelf lives too (about ten seconds)", **widget)
    if not asked:
        return ()
    with progress_bar("Solving the larger shops…") as progress:
        return compute(progress)


def _show_table(key: str, table: PrintedTable, rows: Sequence[Row]) -> None:
    st.subheader(plain(table.title), anchor=False)
    st.markdown(plain(table.caption))
    if not rows:
        st.caption("Every row agrees.")
        return
    notes = list(dict.fromkeys(row.explanation for row in rows if row.explanation))
    lines = [
        [
            "" if position else open_link(row.scenario, plain(row.label)),
            plain(figure.label),
            *_numbers(figure),
            ("✓ agrees" if figure.agrees else "**✗ differs**")
            + (f", note {notes.index(note) + 1}" if (note := _note(row, figure)) else ""),
        ]
        for row in rows
        for position, figure in enumerate(row.figures)
    ]
    show_grid(key, _TITLES, lines, [True, True, False, False, False, True])
    for number, note in enumerate(notes, 1):
        st.markdown(f"**Note {number}.** {plain(note)}")
    raw = [
        (
            row.label,
            each.label,
            float(each.printed),
            each.recomputed,
            each.difference,
            _note(row, each),
        )
        for row in table.rows
        for each in row.figures
    ]
    csv_button(key, DataTable(table.title, "", [*map(Quantity, _TITLES[:-1]), Quantity("Note")], raw), Units())


def _note(row: Row, figure: Figure) -> str:
    """A row's explanation belongs to the figures that differ, or to all if none does."""
    return row.explanation if row.agrees or not figure.agrees else ""


def _numbers(figure: Figure) -> list[str]:
    """Ours to one digit more than was printed, which shows how the paper rounded."""
    digits = figure.decimals + 1
    texts = (
        f"{float(figure.printed):,.{figure.decimals}f}",
        f"{figure.recomputed:z,.{digits}f}",
        f"{figure.difference:+z,.{digits}f}",
    )
    return [text.replace("-", "−") for text in texts]
