"""What the commands that work through a whole range share: their flags, their progress, and keeping their work.

A command calls `add_worker_arguments`, then `check_job_arguments` before it reads anything, then `long_job`.
"""

import argparse
import os
import secrets
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from perish_core.jobs.workers import Outcome, run_jobs
from perish_core.planning.workbench import Workbench

Value = TypeVar("Value")

_MOST_NAMED = 5  # products, in the closing sentence


class UnfinishedError(Exception):
    """A command did only part of its work. `main` prints the message and exits with `status`."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    """Add `--workers` and `--scheduler`."""
    parser.add_argument("--workers", type=int, metavar="N", help="processes to use (default: one per core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="work on this Dask cluster instead")


def check_job_arguments(
    arguments: argparse.Namespace, inputs: Iterable[Path | None], suffixes: Sequence[str] = (".csv", ".xlsx")
) -> None:
    """Raise ValueError for a bad `--workers` or `--out` (which may be None), before work that can take all night."""
    if arguments.workers is not None and arguments.workers < 1:
        raise ValueError(f"--workers must be 1 or more, not {arguments.workers}.")
    if (out := arguments.out) is None:
        return
    if out.suffix.lower() not in suffixes:
        raise ValueError(f"--out must end in {' or '.join(suffixes)}, not be {out.name!r}.")
    folder = out.resolve().parent
    if out.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise ValueError(f"Cannot write {out}: --out must be a file in a folder that exists and can be written to.")
    if out.exists() and not os.access(out, os.W_OK):
        raise ValueError(f"Cannot write {out}: it is read-only.")
    if out.resolve() in [path.resolve() for path in inputs if path]:
        raise ValueError(f"--out would overwrite {out}, which is an input; choose another name.")


@contextmanager
def long_job(arguments: argparse.Namespace, verb: str) -> Iterator[Workbench]:
    """A bench that works on the command's `workers` or `scheduler`. Use it once, and then save whatever is finished.

    Once the products are done, Ctrl-C cannot interrupt the rest of the block. If none was finished the rest is not run,
    so that an earlier file survives. `verb` is what is done to a product, such as "planned".

    Raises:
        UnfinishedError: After the block, if any product is unfinished. Its status is 130 if interrupted, otherwise 1.
    """
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    shortfalls: list[UnfinishedError] = []

    def run(
        function: Callable[[Any], Any],
        names: Sequence[str],
        task_for: Callable[[str], Any],
        keep: Callable[[str, Any], None],
    ) -> Mapping[str, str]:
        def show_progress(share: float) -> None:
            if on_terminal:
                _tell(f"\r{verb.capitalize()} {round(share * len(names)):,} of {len(names):,}", end="")

        outcome = run_jobs(
            function,
            names,
            task_for,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            progress=show_progress,
            notify=lambda sentence: _tell("\n" * on_terminal + sentence),
        )
        disarm()
        if on_terminal:
            _tell("")
        if outcome.unfinished:
            status = 130 if outcome.interrupted else 1
            shortfalls.append(UnfinishedError(_shortfall(outcome, verb, arguments.out), status))
            if not outcome.finished:
                raise shortfalls[0]
        for name, value in outcome.finished.items():
            keep(name, value)
        return outcome.unfinished

    with _one_interruption() as disarm:
        try:
            yield Workbench(run)
        except BrokenPipeError:
            if not shortfalls:
                raise
    if shortfalls:
        raise shortfalls[0]


def write_atomically(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a reader or a crash finds the old content or the new, never a part.

    A symbolic link is followed, and an existing file keeps its permissions.

    Raises:
        ValueError: It cannot be written. If only the last step failed, as when Excel on Windows has the file open, the
            content is kept under another name, which the message gives.
    """
    target = path.resolve()
    spare = target.with_name(f"{target.stem[:40]}-{secrets.token_hex(4)}{target.suffix}")
    partial = spare.with_name(f".{spare.name}.part")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(content)
            return
        with partial.open("xb") as file:
            with suppress(OSError):
                shutil.copymode(target, partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        try:
            partial.replace(target)
        except OSError as error:
            partial.rename(spare)
            raise ValueError(f"Cannot replace {path} ({_cause(error)}), so the result is in {spare}.") from None
    except OSError as error:
        raise ValueError(f"Cannot write {path}: {_cause(error)}.") from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _cause(error: OSError) -> str:
    return (error.strerror or "it is not a file").lower()


def _tell(text: str, end: str = "\n") -> None:
    with suppress(OSError):  # a closed terminal is no reason to stop the work
        print(text, end=end, file=sys.stderr, flush=True)


def _shortfall(outcome: Outcome[str, Value], verb: str, out: Path | None) -> str:
    # The last reason is the one that ended the run, if any did; the saved rows give each product's own.
    *_, reason = outcome.unfinished.values()
    names = [" ".join(name.split()) for name in outcome.unfinished]
    if not outcome.finished:
        return f"No product was {verb}, because {reason}{f'; {out} was not written' if out else ''}."
    listed = ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    subject = f"{listed} was" if len(names) == 1 else f"{len(names):,} products ({listed}) were"
    return f"{subject} not {verb}, because {reason}{f'; the rest are in {out}' if out else ''}."


@contextmanager
def _one_interruption() -> Iterator[Callable[[], None]]:
    """Within this, the first Ctrl-C or request to terminate raises KeyboardInterrupt, and later ones do nothing.

    Yields a function after which even the first does nothing.
    """
    armed = True

    def disarm() -> None:
        nonlocal armed
        armed = False

    def interrupt(*_: object) -> None:
        if armed:
            disarm()
            raise KeyboardInterrupt

    handled = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {each: signal.signal(each, interrupt) for each in handled if signal.getsignal(each) != signal.SIG_IGN}
    try:
        yield disarm
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
