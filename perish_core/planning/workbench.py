"""Where the work on each product of a range is done, and what is remembered of it between calls."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from perish_core.planning.reasons import Reason, Why
from perish_core.progress import Progress, no_progress

Value = TypeVar("Value")
Task = TypeVar("Task")


class Runner(Protocol):
    def __call__(
        self,
        function: Callable[[Any], Any],
        names: Sequence[str],
        task_for: Callable[[str], Any],
        keep: Callable[[str, Any], None],
    ) -> Mapping[str, str]:
        """Hand `function(task_for(name))` to `keep` for each name. Returns why any were not finished, as clauses."""
        ...


def run_here(
    function: Callable[[Any], Any],
    names: Sequence[str],
    task_for: Callable[[str], Any],
    keep: Callable[[str, Any], None],
) -> Mapping[str, str]:
    for name in names:
        keep(name, function(task_for(name)))
    return {}


@dataclass(eq=False)
class Workbench:
    """For one sales history. A result is kept with all that it rests on, and worked out again only when that changes.

    Attributes:
        run: does the slow work: in this process, unless a page or a command brings its workers.
        kept: by kind of work and product. Share it between workbenches to remember results.
        progress: told how far the work in this process has come.
    """

    run: Runner = run_here
    kept: dict[tuple[str, str], tuple[Hashable, Any]] = field(default_factory=dict)
    progress: Progress = no_progress

    def remembered(self, kind: str, name: str, rests_on: Hashable, work: Callable[[], Value]) -> Value:
        """Work that is done in this process."""
        if self._is_outdated(kind, name, rests_on):
            self.kept[kind, name] = rests_on, work()
        return self.kept[kind, name][1]

    def last(self, kind: str, name: str) -> Any:
        """The latest result, even if it is out of date; None if there is none."""
        return self.kept.get((kind, name), (None, None))[1]

    def each(
        self,
        kind: str,
        function: Callable[[Task], Value],
        rests_on: Mapping[str, Hashable],
        task_for: Callable[[str], Task],
        unfinished: Callable[[str, Reason], Value],
    ) -> list[Value]:
        """A result for each product of `rests_on`, in its order."""

        def keep(name: str, value: Value) -> None:
            self.kept[kind, name] = rests_on[name], value

        outdated = [name for name in rests_on if self._is_outdated(kind, name, rests_on[name])]
        failed = self.run(function, outdated, task_for, keep) if outdated else {}
        return [
            unfinished(name, Reason(Why.UNFINISHED, message=failed[name])) if name in failed else self.last(kind, name)
            for name in rests_on
        ]

    def _is_outdated(self, kind: str, name: str, rests_on: Hashable) -> bool:
        return (kind, name) not in self.kept or self.kept[kind, name][0] != rests_on
