"""Slow work on each product of a range, done in worker processes and kept until what it rests on changes."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from perish_ui.runtime import workers
from perish_ui.runtime.progress import progress_bar
from perish_ui.text import plain

_DONE_UNASKED = 3  # products whose figures have changed


@dataclass(eq=False)
class Work:
    """Each product's result, with the settings that it was made from."""

    results: dict[str, tuple[Hashable, Any]] = field(default_factory=dict)
    is_wanted: bool = False  # so that an interrupted run carries on

    def up_to_date(
        self, settings: Mapping[str, Hashable], call_for: Callable[[str], Callable[[], Any]], button: str, doing: str
    ) -> list[Any] | None:
        """The results in the order of `settings`, or None while they wait for a press of the button.

        `call_for` gives a product's work, which must pickle. `doing` is the progress bar's text.
        """
        outdated = [name for name in settings if name not in self.results or self.results[name][0] != settings[name]]
        if outdated and not self.is_wanted and (not self.results or len(outdated) > _DONE_UNASKED):
            st.button(button, type="primary", on_click=lambda: setattr(self, "is_wanted", True))
            return None

        def keep(name: str, result: Any) -> None:
            self.results[name] = settings[name], result

        try:
            with progress_bar(doing) as progress:
                workers.run_each(outdated, call_for, keep, progress)
        except ChildProcessError as error:
            st.error(plain(str(error)))
            return None
        finally:
            self.is_wanted &= any(self.results.get(name, (None,))[0] != settings[name] for name in outdated)
        return [self.results[name][1] for name in settings]
