"""A scenario with its answer: what every section of a page, and every export, starts from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Self, TypeVar

from perish_core.analysis.comparison import differing_parameters
from perish_core.analysis.surface import scalar_plan
from perish_core.model import Model
from perish_core.progress import Progress, no_progress
from perish_core.quantity import InputError
from perish_core.registry import STORIES
from perish_core.result import FrozenDict, Result
from perish_core.scenario import Scenario
from perish_core.story import Chart, Story
from perish_core.units import Units
from perish_ui.runtime import cache, workers

Part = TypeVar("Part")


@cache.remembered(128)
def _told(part: Callable[..., Part], model: Model, best: Result, units: Units, *choice: str) -> Part:
    return part(model, best, units, *choice)


@cache.remembered(64)
def _told_by_worker(part: Callable[..., Part], *args: Any, progress: Progress) -> Part:
    return workers.run_watched(partial(part, *args), progress)


@dataclass(frozen=True)
class Solved:
    scenario: Scenario
    model: Model
    best: Result  # given the held decisions
    alternative: Result | None  # the obvious plan to measure against, unless it has no optimum here

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        model = scenario.build()
        return cls(scenario, model, *cache.answer(model, scenario.held))

    @property
    def story(self) -> Story[Any]:
        return STORIES[self.model.name]

    @property
    def units(self) -> Units:
        return self.scenario.units

    @property
    def advice(self) -> str:
        return self.story.advice(self.model, self.best, self.units)

    @property
    def remarks(self) -> list[str]:
        return list(self.told(self.story.remarks)) if self.story.remarks else []

    @property
    def stock(self) -> Chart:
        return cache.stock(self.model, self.best, self.units)

    def told(self, part: Callable[..., Part], *choice: str) -> Part:
        """What one of the story's functions gives for this answer. It is computed once."""
        return _told(part, self.model, self.best, self.units, *choice)

    def told_in_tab(self, part: Callable[..., Part], *choice: str, progress: Progress = no_progress) -> Part:
        """As `told`, for a tab. A slow story's may take seconds, and is left to a worker."""
        if not self.story.slow:
            return self.told(part, *choice)
        return _told_by_worker(part, self.model, self.best, self.units, *choice, progress=progress)

    @property
    def warnings(self) -> list[str]:
        """The result's own, and the story's caution about what was changed from the preset that it started from."""
        model = self.scenario.model
        start = next((name for name, preset in model.presets.items() if preset.label == self.scenario.name), None)
        changed = differing_parameters([self.model, model.preset(start) if start else model()])
        return [*self.best.warnings, *filter(None, [self.story.caution(self.model, changed)])]

    @property
    def unheld(self) -> Result | None:
        """The best plan with nothing held, unless only the held decisions give this scenario an optimum."""
        if not self.scenario.held:
            return self.best
        try:
            return cache.solve(self.model, FrozenDict())
        except InputError:
            return None

    @property
    def own_plan(self) -> FrozenDict[Any]:
        """The user's decisions, with the best ones wherever they have made none."""
        return FrozenDict({**scalar_plan(self.model, self.best), **self.scenario.plan})

    def own_result(self) -> Result | InputError | None:
        """What the user's plan earns, or why it is not allowed; None until they have tried one."""
        try:
            return cache.evaluate(self.model, self.own_plan) if self.scenario.plan else None
        except InputError as error:
            return error

    def plans(self) -> dict[str, Result]:
        """The results to set side by side, by their titles."""
        plans = {"Best plan": self.unheld, "With your holds": self.best if self.scenario.held else None}
        every = plans | {"Your plan": self.own_result()}
        return {title: result for title, result in every.items() if isinstance(result, Result)}

    def profit(self, amount: float) -> str:
        """An amount of profit with the span that it covers."""
        return self.units.show(amount, self.model.profit_quantity.unit)
