"""What a model says to people, as plain words and data. Pages, reports and workbooks all draw from it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeVar

from numpy.typing import ArrayLike

from perish_core.model import Model, Plan
from perish_core.product import Product
from perish_core.quantity import Quantity
from perish_core.result import FrozenDict, Result
from perish_core.units import Units

M = TypeVar("M", bound=Model)

WRITE_IN = "______"  # a table's cell that a printed sheet leaves empty, with room for a pen


@dataclass(frozen=True)
class Series:
    name: str
    x: ArrayLike  # numbers, or names for bars
    y: ArrayLike
    style: Literal["line", "area", "bar", "points", "band"] = "line"  # a band's y is its two edges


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
    """Figures by row. One without columns is only its caption, which says why there are none."""

    title: str
    caption: str
    columns: Sequence[Quantity]
    rows: Sequence[Sequence[float | str | Amount | None]]
    exact: bool = False  # shown with enough figures to check against a paper


@dataclass(frozen=True)
class HeatMap:
    """One quantity, `z`, in colour over a grid of two others."""

    title: str
    caption: str
    x: Quantity
    y: Quantity
    z: Quantity
    x_values: Sequence[float] | Sequence[str]  # drawn from left to right as given, so numbers may fall
    y_values: Sequence[float] | Sequence[str]  # from bottom to top
    cells: ArrayLike  # one row per y value; NaN is a gap
    discrete: bool = False  # z takes a few values, like stickers: each gets a flat colour and is written on the map
    mark: tuple[str, float | str, float | str] | None = None  # a labelled point: (label, x, y)
    levels: Sequence[float] = ()  # further values of a discrete z, so that maps side by side can share their colours


Exhibit = Chart | DataTable | HeatMap


@dataclass(frozen=True)
class Tab(Generic[M]):
    """A further tab of a model's page. Its exhibits are computed only when it is open, or for a download."""

    title: str
    exhibits: Callable[[M, Result, Units], Sequence[Exhibit]]


@dataclass(frozen=True)
class ChoiceTab(Generic[M]):
    """A tab whose exhibits are for one of several choices, such as a weekday. Downloads leave it out."""

    title: str
    label: str  # of the choice
    choices: Callable[[M], Sequence[str]]
    exhibits: Callable[[M, Result, Units, str], Sequence[Exhibit]]


@dataclass(frozen=True)
class Sheet:
    """A page or more for the printer, to pin up or to fill in. A table's `WRITE_IN` cells are left empty."""

    title: str
    subject: str = ""  # under the title: the product, the shop or the week
    lead: Sequence[str] = ()  # what to do, in large type
    tables: Sequence[DataTable] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()  # boxed, above the tables


@dataclass(frozen=True)
class Practice:
    """How a shop runs a product today, in one model's terms."""

    today: Result | None  # None if no fair comparison can be made
    rests_on: tuple[str, ...]  # the product's inputs that drive this model's gain, if they had to be assumed
    held: Plan = field(default_factory=dict)  # what the advice must leave alone
    days: float = 1  # that the model's profit covers

    def __post_init__(self) -> None:
        object.__setattr__(self, "held", FrozenDict(self.held))


def no_practice(_model: Model, _product: Product) -> Practice:
    """For a model that has no counterpart in how a shop runs a product from day to day."""
    return Practice(None, ())


@dataclass(frozen=True, kw_only=True)
class Story(Generic[M]):
    """All that a model's page shows. The functions take the model, its best result and the names of the units."""

    model: type[M]
    title: str
    question: str
    advice: Callable[[M, Result, Units], str]  # the answer in a sentence
    alternative_label: str  # finishes "Compared with …"
    alternative: Callable[[M, Result], Result]  # the obvious plan that a result is measured against
    comparison: Callable[[M, Result, Result, Units], str] | None = None  # of a result with the alternative
    sold: str = "units_sold"  # the metrics that compare fairly between plans
    wasted: str = "units_wasted"
    last_figure: str = "margin"  # the metric that follows those two under the answer
    caveat: str  # what the model leaves out, shown under every answer
    axes: tuple[str, str]  # of the profit surface at first
    stock: Callable[[M, Result, Units], Chart]
    details_title: str
    details: Callable[[M, Result, Units], Sequence[Chart | DataTable]]
    explanation: str  # Markdown with LaTeX: equations and assumptions
    source: str
    practice: Callable[[M, Product], Practice] = no_practice  # for a model made by `from_product`
    slow: bool = False  # a solve takes long enough to need coarser charts that start on a button
    surface_points: int = 37  # along each axis; with 37, Plotly has the least resampling to do
    page_inputs: tuple[str, ...] = ()  # parameters that stand on the page, above the answer
    follow_up_inputs: tuple[str, ...] = ()  # those that stand below it, for a second look
    remarks: Callable[[M, Result, Units], Sequence[str]] | None = None  # paragraphs straight under the answer
    pictures: Callable[[M, Result, Units], Sequence[Exhibit]] | None = None  # these move surface and stock to a tab
    tabs: Sequence[Tab[M] | ChoiceTab[M]] = ()
    # Given the names of the parameters that are being varied: a warning if that what-if would mislead, or "".
    caution: Callable[[M, Collection[str]], str] = lambda model, changed: ""
    sheet: Callable[[M, Result, Units], Sheet] | None = None  # for the page's Print button
