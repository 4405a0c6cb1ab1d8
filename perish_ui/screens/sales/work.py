"""Slow work on each product of a range, done in worker processes and kept until what it rests on changes."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from perish_core.planning.workbench import Workbench
from perish_ui.runtime import workers
from perish_ui.runtime.progress import progress_bar
from perish_ui.text import plain

Value = TypeVar("Value")

_DONE_UNASKED = 3  # products whose figures have changed


class _NotAskedError(Exception):
    """The work is long, and waits for a press of its button."""


@dataclass(eq=False)
class Work:
    """One tab's results, with what each rests on."""

    kept: dict[tuple[str, str], tuple[Hashable, Any]] = field(default_factory=dict)
    is_wanted: bool = False  # so that an interrupted run carries on
    has_begun: bool = False

    def done(self, work: Callable[[Workbench], Value], button: str, doing: str) -> Value | None:
        """What `work` returns, or None while it waits for a press of the button. `doing` is the progress bar's text."""

        def run(
            function: Callable[[Any], Any],
            names: Sequence[str],
            task_for: Callable[[str], Any],
            keep: Callable[[str, Any], None],
        ) -> Mapping[str, str]:
            if not self.is_wanted and (not self.has_begun or len(names) > _DONE_UNASKED):
                raise _NotAskedError
            workers.run_each(names, lambda name: partial(function, task_for(name)), keep, progress)
            self.is_wanted, self.has_begun = False, True
            return {}

        try:
            with progress_bar(doing) as progress:
                return work(Workbench(run, self.kept, progress))
        except _NotAskedError:
            st.button(button, type="primary", on_click=lambda: setattr(self, "is_wanted", True))
        except ChildProcessError as error:
            st.error(plain(str(error)))
        return None
