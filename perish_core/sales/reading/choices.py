"""All three steps of reading, steered by one mapping of choices that can be stored as JSON."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from perish_core.sales.reading.columns.guess import guess_columns
from perish_core.sales.reading.files.archives import NamedFile
from perish_core.sales.reading.history import SalesHistory, read_history
from perish_core.sales.reading.opening import read_table, read_tables

FILE_CHOICES = ("encoding", "sheet", "as_written")
HISTORY_CHOICES = ("open_days",)


class ChoicesByStep(NamedTuple):
    """The keywords for `read_tables`, `guess_columns` and `read_history`."""

    file: dict[str, Any]
    columns: dict[str, Any]
    history: dict[str, Any]


def by_step(choices: Mapping[str, Any]) -> ChoicesByStep:
    """Sort reading choices by the step that takes them."""
    columns = dict(choices)
    file, history = (
        {name: columns.pop(name) for name in step if name in columns} for step in (FILE_CHOICES, HISTORY_CHOICES)
    )
    return ChoicesByStep(file, columns, history)


def read_files(files: Sequence[NamedFile], choices: Mapping[str, Any] | None = None) -> SalesHistory:
    """Read one or more exports of a till in one call.

    Args:
        files: each file's name and bytes.
        choices: any keywords of `read_tables`, `guess_columns` and `read_history`. Their values are text, lists of
            text, booleans or None.

    Returns:
        The files' sales, with any overlap counted once.

    Raises:
        AmbiguityError: the files leave a real choice. Add one of its answers to `choices` and call again.
        ValueError: the files cannot be read, or a choice does not fit them.
    """
    steps = by_step(choices or {})
    table = read_tables(files, **steps.file)
    return read_history(table, guess_columns(table, **steps.columns), **steps.history)


def read_frame(frame: pd.DataFrame, choices: Mapping[str, Any] | None = None, **more: Any) -> SalesHistory:
    """Read a DataFrame as a file of the same cells would be read.

    Args:
        frame: the sales, in any shape that a file may have. Its index counts as a column if it is named, or holds
            dates or text. The frame is not changed.
        choices: as for `read_files`.
        **more: the same choices as keywords, such as `units="Sold"`.

    Returns:
        The frame's sales.

    Raises:
        AmbiguityError: the frame leaves a real choice. Add one of its answers to the choices and call again.
        TypeError: `frame` is not a DataFrame.
        ValueError: the frame cannot be read, or a choice does not fit it.
    """
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"read_frame takes a DataFrame, not a {type(frame).__name__}; read_files takes files.")
    steps = by_step({**(choices or {}), **more})
    table = read_table(frame, **steps.file)
    return read_history(table, guess_columns(table, **steps.columns), **steps.history)
