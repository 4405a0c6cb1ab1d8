"""How the file was read: open questions, what was left out, and the columns to correct."""

from functools import partial
from typing import Any

import streamlit as st

from perish_core.sales import COLUMN_LABELS, AmbiguityError, Table
from perish_core.sales.reading.columns.roles import LIST_COLUMNS
from perish_core.sales.reading.values.text import counted
from perish_ui.runtime.binding import bound
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain

_SETTINGS = {
    "date_order": ("Order of a date", {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}),
    "decimal": ("Decimal mark", {"point": "Point, as in 1.50", "comma": "Comma, as in 1,50"}),
}
_NONE = "(none)"


def show_reading(upload: Upload) -> None:
    with progress_bar("Reading the file…") as progress:
        upload.read(progress)
    with st.container():
        if isinstance(upload.fault, AmbiguityError):
            _ask(upload, upload.fault)
        elif upload.fault:
            st.error(plain(str(upload.fault)), title="The file could not be read", icon=":material/error:")
        elif history := upload.history:
            closed = (
                f" The shop was closed on {history.closed_periods:,} days."
                if history.closed_periods and history.period_days == 1
                else ""
            )
            products = counted(len(history.products), "product")
            summary = f"Read {history.rows_used:,} rows of {upload.name}, with {products}.{closed}"
            used = upload.columns.headers() if upload.columns else {}
            columns = "; ".join(f"“{', '.join(used[name][:5])}” for {COLUMN_LABELS[name].lower()}" for name in used)
            notes = [f"Columns: {columns}.", *history.notes]
            st.success("\n".join([plain(summary), *(f"- {plain(note)}" for note in notes)]))
    if upload.table:
        with st.expander("Check or correct the columns", key="columns"):
            st.dataframe(upload.table.preview(6), hide_index=True, alt="The first rows of the file")
            _column_choices(upload, upload.table)


def _ask(upload: Upload, question: AmbiguityError) -> None:
    names = _SETTINGS.get(question.choice, ("", {}))[1]
    st.info("The file can be read in more than one way, and only you know which is right.", icon=":material/help:")
    st.radio(
        plain(question.question),
        question.options,
        format_func=lambda option: plain(str(names.get(option, option))),
        **bound(f"answer-{question.choice}", None, lambda option: upload.choose(**question.answers[option])),
    )


def _column_choices(upload: Upload, table: Table) -> None:
    def current(name: str) -> Any:
        return getattr(upload.columns, name) if upload.columns else upload.choices.get(name)

    def choose(name: str, value: Any) -> None:
        upload.choose(**{name: None if value == _NONE else value})

    with st.container(horizontal=True, key="column-choices"):
        for name, label in COLUMN_LABELS.items():
            key, chosen = f"column-{name}", current(name)
            if name in LIST_COLUMNS:
                widget = bound(
                    key, [header for header in chosen or () if header in table.headers], partial(choose, name)
                )
                st.multiselect(label, table.headers, placeholder=_NONE, **widget)
            else:
                widget = bound(key, chosen if chosen in table.headers else _NONE, partial(choose, name))
                st.selectbox(label, [_NONE, *table.headers], **widget)
        for name, (label, options) in _SETTINGS.items():
            widget = bound(f"column-{name}", current(name), partial(choose, name))
            st.selectbox(
                label, list(options), format_func=options.__getitem__, placeholder="As the file shows", **widget
            )
    st.button("Guess them all again", disabled=not upload.choices, on_click=upload.forget_choices)
