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
    """A plan and what it earns. Revenue is positive and costs are negative in `breakdown`, which sums to `profit`."""

    profit: float
    decision: Mapping[str, Any]
    metrics: Mapping[str, float]
    breakdown: Mapping[str, float]
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("decision", "metrics", "breakdown"):
            object.__setattr__(self, name, FrozenDict(getattr(self, name)))
