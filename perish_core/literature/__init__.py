"""The papers' own algorithms and printed figures, set beside ours."""

from collections.abc import Callable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from perish_core.literature.paper import Paper, PrintedTable
from perish_core.progress import Progress

# The models that each come from one paper, whose own method can be run beside ours.
FIRST_AUTHORS = {
    "markdown_timing": "zabihi",
    "clearance_shelf": "lee",
    "shelf_display": "dharma",
    "freshness_tiers": "ishii",
    "season_plan": "chang",
}
PUBLISHED = FIRST_AUTHORS | {"daily_shelf": "exact_rules"}  # the package of every model with published results


def paper_for(model_name: str) -> Paper[Any]:
    """Return the paper behind the model of this name. Raises KeyError for a model that has none.

    It is imported on demand, since the papers' methods need more of SciPy than our solvers do.
    """
    return _package(model_name).PAPER


def large_tables_for(model_name: str) -> Callable[[Progress], Sequence[PrintedTable]] | None:
    """Return the function for a paper's further tables, which take too long to compute unasked; None if it has none."""
    return getattr(_package(model_name), "large_tables", None)


def _package(model_name: str) -> ModuleType:
    return import_module(f"{__name__}.{PUBLISHED[model_name]}")
