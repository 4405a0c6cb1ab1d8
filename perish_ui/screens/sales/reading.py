"""How the file was read: open questions, the best sellers in words, what was left out, and the choices to correct."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st

from perish_core.sales import COLUMN_LABELS, AmbiguityError, SalesHistory, Table, describe_best_sellers
from perish_core.sales.reading.columns.roles import LIST_COLUMNS, READING_SETTINGS
from perish_core.sales.reading.trading_days import WEEKDAYS
from perish_core.sales.reading.values.text import counted
from perish_ui.runtime import session
from perish_ui.runtime.binding import bound
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain

_SETTINGS = {
    "date_order": ("Order of a date", {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}),
    "decimal": ("Decimal mark", {"point": "Point, as in 1.50", "comma": "Comma, as in 1,50"}),
    "tax_basis": ("Tax in the prices", {"included": "Included", "excluded": "Not included"}),
    "day_starts": ("A trading day starts at", {hour: f"{int(hour):02}:00" for hour in READING_SETTINGS["day_starts"]}),
    "far_dates": ("A date far from all others", {"mend": "Mend or leave out", "keep": "Keep as written"}),
}
_USUAL_COLUMNS = ("date", "product", "units", "price", "revenue", "unit_cost", "shelf_life", "category", "promotion")
_NONE = "(none)"
_NONE_OF_THESE = "None of these"


def show_reading(upload: Upload) -> None:
    with progress_bar("Reading the file…") as progress:
        upload.read(progress)
    with st.container():
        if isinstance(upload.fault, AmbiguityError):
            _ask(upload, upload.fault)
        elif upload.fault:
            st.error(plain(str(upload.fault)), title="The file could not be read", icon=":material/error:")
        elif upload.history:
            _show_understood(upload, upload.history)
    if upload.history and upload.history.period_days == 1:
        _open_days(upload, upload.history)
    if upload.table or upload.choices:
        with st.expander("Check or correct the columns", key="columns"):
            if upload.table:
                _column_choices(upload, upload.table)
            st.button("Guess them all again", disabled=not upload.choices, on_click=upload.forget_choices)


def _show_understood(upload: Upload, history: SalesHistory) -> None:
    source = counted(len(upload.files), "file") if upload.more_files else upload.name
    summary = f"Read {history.rows_used:,} rows of {source}, with {counted(len(history.products), 'product')}."
    if history.closed_periods and history.period_days == 1:
        summary += f" The shop was closed on {counted(history.closed_periods, 'day')}."
    sellers = _bullets(describe_best_sellers(history, upload.currency))
    parts = [f"{plain(summary)} **Do your best sellers look right?** If not, correct the columns below.", sellers]
    if history.notes:
        parts += ["How it was read:", _bullets(history.notes)]
    st.success("\n\n".join(parts))


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {plain(line)}" for line in lines)


def _open_days(upload: Upload, history: SalesHistory) -> None:
    # With no day ticked, the days are guessed again.
    widget = bound("open-days", list(history.open_days), lambda days: upload.choose(open_days=days or None))
    st.pills(
        "Open days (nothing is ordered for the others)",
        WEEKDAYS,
        selection_mode="multi",
        format_func=str.title,
        **widget,
    )


def _ask(upload: Upload, question: AmbiguityError) -> None:
    names = _SETTINGS.get(question.choice, ("", {}))[1]
    answers = {**question.answers, **({_NONE_OF_THESE: question.none_of_these} if question.none_of_these else {})}
    st.info("The file can be read in more than one way, and only you know which is right.", icon=":material/help:")
    st.radio(
        plain(question.question),
        list(answers),
        format_func=lambda option: plain(str(names.get(option, option))),
        **bound(f"answer-{question.choice}", None, lambda option: upload.choose(**answers.get(option, {}))),
    )
    if upload.table:
        _preview(upload.table)


def _preview(table: Table) -> None:
    st.dataframe(table.preview(6), hide_index=True, alt="The first rows of the file")


def _column_choices(upload: Upload, table: Table) -> None:
    def current(name: str) -> Any:
        return getattr(upload.columns, name) if upload.columns else upload.choices.get(name)

    def choose(name: str, value: Any) -> None:
        upload.choose(**{name: None if value == _NONE else value})

    if not isinstance(upload.fault, AmbiguityError):
        _preview(table)
    every, widget = session.choice("every-column", (False, True), False)
    st.toggle("Show every kind of column, such as deliveries, waste and tax", **widget)
    with st.container(horizontal=True, vertical_alignment="bottom", key="column-choices"):
        for name, label in COLUMN_LABELS.items():
            key, chosen = f"column-{name}", current(name)
            if not (every or chosen or name in _USUAL_COLUMNS or name in upload.choices):
                continue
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
    st.checkbox(
        "Read the rows as written, without filling blocks, splitting baskets or rearranging dates",
        **bound("as-written", upload.choices.get("as_written", False), partial(choose, "as_written")),
    )
