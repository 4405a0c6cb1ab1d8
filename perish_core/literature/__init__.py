"""The papers' own algorithms and printed figures, set beside ours."""

from importlib import import_module
from typing import Any

from perish_core.literature.paper import Paper

FIRST_AUTHORS = {
    "markdown_timing": "zabihi",
    "clearance_shelf": "lee",
    "shelf_display": "dharma",
    "freshness_tiers": "ishii",
    "season_plan": "chang",
}


def paper_for(model_name: str) -> Paper[Any]:
    """Return the paper behind the model of this name. Raises KeyError for a model that has none.

    It is imported on demand, since the papers' methods need more of SciPy than our solvers do.
    """
    return import_module(f"{__name__}.{FIRST_AUTHORS[model_name]}").PAPER
