"""How an iteration deep inside a solver says that it stopped at its cap, so that the result can carry a warning.

The report goes through a context variable, as NumPy's error state does: it is private to a thread, and the routines
between the iteration and the result need not pass it on.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

Value = TypeVar("Value")

NOT_CONVERGED = (
    "The calculation reached its limit of steps before it converged, so a better plan may exist and the "
    "figures may be less exact than usual."
)

_converged = ContextVar("converged", default=True)


def report_not_converged() -> None:
    """Call this when an iteration reaches its cap without meeting its stopping rule."""
    _converged.set(False)


def watch_convergence(compute: Callable[[], Value]) -> tuple[Value, bool]:
    """Return what `compute` returns, and whether every iteration within it converged."""
    token = _converged.set(True)
    try:
        return compute(), _converged.get()
    finally:
        _converged.reset(token)
