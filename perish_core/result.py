"""The one result type of all models."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

Value = TypeVar("Value")


class FrozenDict(dict[str, Value]):
    """A dict that cannot change. Unlike a mapping proxy it hashes, pickles and goes to JSON."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("This mapping is frozen; copy it with dict() to change it.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


@dataclass(frozen=True)
class Result:
    """A plan and what it earns: what `solve` and `evaluate` return. It is frozen, hashable and picklable.

    Attributes:
        profit: Per time unit, season or order, as the model says.
        decision: The plan, by name. `model.evaluate(**result.decision)` repeats the result.
        metrics: Other figures by name, always with `order_quantity`, `units_sold`, `units_wasted` and `margin`.
        breakdown: `revenue` and each cost by name. Costs are negative, and the sum is `profit`.
        warnings: Plain sentences to read before acting on the plan.
    """

    profit: float
    decision: Mapping[str, Any]
    metrics: Mapping[str, float]
    breakdown: Mapping[str, float]
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("decision", "metrics", "breakdown"):
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))
