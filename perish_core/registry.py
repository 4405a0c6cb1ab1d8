"""Every model, in the order in which the dashboard lists them."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from perish_core.model import Model
from perish_core.result import FrozenDict
from perish_core.story import Story

_NAMES = (
    "daily_shelf",
    "markdown_timing",
    "clearance_shelf",
    "shelf_display",
    "freshness_tiers",
    "season_plan",
)

STORIES: Mapping[str, Story[Any]] = FrozenDict(
    {name: import_module(f"perish_core.models.{name}.story").STORY for name in _NAMES}
)
MODELS: Mapping[str, type[Model]] = FrozenDict({name: story.model for name, story in STORIES.items()})
