"""What a model says to people, as plain words and data. Pages, reports and workbooks all draw from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from numpy.typing import ArrayLike

from perish_core.model import Model, Plan
from perish_core.product import Product
from perish_core.quantity import Quantity
from perish_core.result import FrozenDict, Result
from perish_core.units import Units

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class Series:
    name: str
    x: ArrayLike  # numbers, or names for bars
    y: ArrayLike
    style: Literal["line", "area", "bar", "points"] = "line"


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str  # how to read it, in a sentence
    x: Quantity
    y: Quantity
    series: Sequence[Series]
    marks: Sequence[tuple[str, float]] = ()  # labelled places on the x axis
    stacked: bool = False
    ordered: bool = False  # the series are steps of one scale, like ages


@dataclass(frozen=True)
class Amount:
    """A cell with its own quantity, for tables whose rows rather than columns have units."""

    value: Any
    quantity: Quantity


@dataclass(frozen=True)
class DataTable:
    title: str
    caption: str
    columns: Sequence[Quantity]
    rows: Sequence[Sequence[float | str | Amount | None]]
    exact: bool = False  # shown with enough figures to check against a paper


@dataclass(frozen=True)
class Practice:
    """How a shop runs a product today, in one model's terms."""

    today: Result | None  # None if no fair comparison can be made
    rests_on: tuple[str, ...]  # the product's inputs that drive this model's gain, if they had to be assumed
    held: Plan = field(default_factory=dict)  # what the advice must leave alone
    days: float = 1  # that the model's profit covers
    no_comparison: str = ""  # why `today` is None

    def __post_init__(self) -> None:
        object.__setattr__(self, "held", FrozenDict(self.held))


@dataclass(frozen=True, kw_only=True)
class Story(Generic[M]):
    model: type[M]
    title: str
    question: str
    advice: Callable[[M, Result, Units], str]  # the answer in a sentence
    alternative_label: str  # finishes "Compared with …"
    alternative: Callable[[M, Result], Result]  # the obvious plan that a result is measured against
    comparison: Callable[[M, Result, Result, Units], str] | None = (
        None  # on (result, alternative), if figures need words
    )
    sold: str = "units_sold"  # the metrics that compare fairly between plans
    wasted: str = "units_wasted"
    caveat: str  # what the model leaves out, shown under every answer
    axes: tuple[str, str]  # of the profit surface at first
    stock: Callable[[M, Result, Units], Chart]
    details_title: str
    details: Callable[[M, Result, Units], Sequence[Chart | DataTable]]
    explanation: str  # Markdown with LaTeX: equations and assumptions
    source: str
    practice: Callable[[M, Product], Practice]  # for a model made by `from_product`
    slow: bool = False  # a solve takes long enough to need coarser charts that start on a button
