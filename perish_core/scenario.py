"""Everything that a page shows and a link carries."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from perish_core.declared import unknown_name
from perish_core.model import Model, Plan
from perish_core.quantity import Quantity
from perish_core.result import FrozenDict, Result
from perish_core.units import TIME_UNITS, Units

LABELS = {
    "currency": Quantity("Currency", help="A sign or a code. Amounts are not converted.", kind="text", max_length=8),
    "time_unit": Quantity(
        "Time unit",
        help="What one unit of time is called. Your numbers are read in it, not converted.",
        kind="choice",
        choices={unit: unit for unit in TIME_UNITS},
    ),
    "name": Quantity("Name", kind="text", max_length=120),
}


@dataclass(frozen=True)
class Scenario:
    """The parameters are kept as entered, even when impossible together: `build` finds that out."""

    model: type[Model]
    parameters: Mapping[str, Any]
    held: Plan = field(default_factory=dict)  # decisions that the solver must keep
    plan: Plan = field(default_factory=dict)  # the user's own plan, once they have tried one
    units: Units = field(default_factory=Units)
    name: str = ""

    def __post_init__(self) -> None:
        for name in ("parameters", "held", "plan"):
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))

    @classmethod
    def of(cls, model: Model, **details: Any) -> Self:
        return cls(type(model), model.values, **details)

    @classmethod
    def from_preset(cls, model: type[Model], preset: str, /, **changes: Any) -> Self:
        if preset not in model.presets:
            raise unknown_name(preset, model.presets, "preset")
        chosen = model.presets[preset]
        return cls.of(model.preset(preset, **changes), units=chosen.units, name=chosen.label)

    @classmethod
    def opening(cls, model: type[Model]) -> Self:
        return cls.from_preset(model, next(iter(model.presets)))

    @property
    def labels(self) -> dict[str, str]:
        return {"currency": self.units.currency, "time_unit": self.units.time_unit, "name": self.name}

    @property
    def title(self) -> str:
        """The name, owning up when it is a preset's but the numbers no longer are."""
        for key, preset in self.model.presets.items():
            if preset.label == self.name and self.model.preset(key).values != self.parameters:
                return f"{self.name}, edited"
        return self.name or "Your scenario"

    def build(self) -> Model:
        return self.model(**self.parameters)

    def solve(self) -> Result:
        return self.build().solve(**self.held)
