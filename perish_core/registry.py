"""Every model, in the order in which the dashboard lists them, and the story that each tells."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from perish_core.model import Model
from perish_core.models.clearance_shelf import ClearanceShelf
from perish_core.models.closing_time import ClosingTime
from perish_core.models.daily_shelf import DailyShelf
from perish_core.models.freshness_tiers import FreshnessTiers
from perish_core.models.markdown_timing import MarkdownTiming
from perish_core.models.season_plan import SeasonPlan
from perish_core.models.shelf_display import ShelfDisplay
from perish_core.result import FrozenDict
from perish_core.story import Story

_LISTED: tuple[type[Model], ...] = (
    DailyShelf,
    ClosingTime,
    MarkdownTiming,
    ClearanceShelf,
    ShelfDisplay,
    FreshnessTiers,
    SeasonPlan,
)

MODELS: Mapping[str, type[Model]] = FrozenDict({model.name: model for model in _LISTED})


def _story(name: str) -> Story[Any]:
    """The `STORY` of a model's one module, or of the `story` module in its package."""
    module = import_module(f"perish_core.models.{name}")
    return module.STORY if hasattr(module, "STORY") else import_module(f"{module.__name__}.story").STORY


STORIES: Mapping[str, Story[Any]] = FrozenDict({name: _story(name) for name in MODELS})
