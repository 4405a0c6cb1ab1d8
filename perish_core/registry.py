"""Every model, in the order in which the dashboard lists them."""

from collections.abc import Mapping
from typing import Any

from perish_core.model import Model
from perish_core.models.markdown_timing.story import STORY as MARKDOWN_TIMING
from perish_core.result import FrozenDict
from perish_core.story import Story

_ALL: tuple[Story[Any], ...] = (MARKDOWN_TIMING,)

STORIES: Mapping[str, Story[Any]] = FrozenDict({story.model.name: story for story in _ALL})
MODELS: Mapping[str, type[Model]] = FrozenDict({name: story.model for name, story in STORIES.items()})
