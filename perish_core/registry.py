"""Every model, in the order in which the dashboard lists them."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from perish_core.model import Model
from perish_core.result import FrozenDict
from perish_core.story import Story

# The modules under `perish_core.models` that hold a STORY.
_MODULES = (
    "daily_shelf.story",
    "markdown_timing.story",
    "clearance_shelf.story",
    "shelf_display.story",
    "freshness_tiers.story",
    "season_plan.story",
)

_STORIES = [import_module(f"perish_core.models.{module}").STORY for module in _MODULES]

STORIES: Mapping[str, Story[Any]] = FrozenDict({story.model.name: story for story in _STORIES})
MODELS: Mapping[str, type[Model]] = FrozenDict({name: story.model for name, story in STORIES.items()})
