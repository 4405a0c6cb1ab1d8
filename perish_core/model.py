"""The base class of every model.

A model supplies the ranges of its decisions, its objective (`_account`) and its solver (`_solve_batch`). The base adds
validation, `solve`, `evaluate`, `profits` and the assembly of a `Result`.

Solvers work on a *stacked* model: many scenarios joined by `Model.stack`, so that each parameter in which they differ
is an array. Those scenarios are the *batch*, and run along the last axis. A *held* decision is one that the caller has
fixed.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from perish_core.convergence import NOT_CONVERGED, watch_convergence
from perish_core.declared import Declared, parse_all, unknown_name
from perish_core.product import Product
from perish_core.quantity import InputError, Quantity, quoted
from perish_core.result import Result
from perish_core.units import SHARE, Units

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Numbers = Any  # a float, or an array that broadcasts with the others
Plan = Mapping[str, Any]  # decisions by name

MARGIN = Quantity("Margin", SHARE, "Profit as a share of revenue.")
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Preset:
    """A named starting point for a model.

    Attributes:
        label: What a page calls it. It says whether this is a paper's example or an illustration.
        values: The parameters that differ from the defaults.
        units: The currency and the time unit in which the values are meant.
    """

    label: str
    values: Mapping[str, Any]
    units: Units = Units()  # noqa: RUF009 (frozen)


class Account(NamedTuple):
    """The money and goods under one plan, or under arrays of plans: what a model's objective returns."""

    breakdown: Mapping[str, Numbers]  # "revenue" first; costs negative
    metrics: Mapping[str, Numbers]

    @property
    def profit(self) -> Numbers:
        """The sum of the breakdown."""
        return sum(self.breakdown.values())


class Model(Declared):
    """A frozen, hashable set of parameters that can find its best plan and work out the profit of any other.

    Build one with keyword arguments, with `preset` or with `from_product`. Every parameter has a default.

    Attributes:
        name: The model's key in `MODELS`, in links and on the command line.
        parameters: The label, unit, help and valid range of each parameter, by name.
        decisions: The same for what a plan chooses. An optional decision may be left out of a plan.
        metrics: The same for the figures that a result reports besides money.
        profit_quantity: Its unit says what span the profit and the breakdown cover.
        presets: The named examples. A page opens on the first.

    Raises:
        ValueError: A parameter is unknown, out of range, or impossible beside another. The message names it.
    """

    name: ClassVar[str]
    profit_quantity: ClassVar[Quantity]
    decisions: ClassVar[Mapping[str, Quantity]]
    metrics: ClassVar[Mapping[str, Quantity]]
    presets: ClassVar[Mapping[str, Preset]]
    batch_size: ClassVar[int] = 64  # scenarios solved in one set of array operations
    stackable: ClassVar[tuple[str, ...]] = ()  # whole numbers that may differ within a batch, as floats always may
    linear_in: ClassVar[tuple[str, ...]] = ()  # parameters that move any plan's profit in a line, and forbid no plan

    @classmethod
    def preset(cls, name: str, /, **changes: Any) -> Self:
        """Return the example called `name` in `presets`, with the parameters in `changes` replaced.

        Raises:
            ValueError: There is no such preset, or a change is not valid.
        """
        if name not in cls.presets:
            raise unknown_name(str(name), cls.presets, "preset")
        return cls(**{**cls.presets[name].values, **changes})

    @classmethod
    @abstractmethod
    def from_product(cls, product: Product) -> Self:
        """Return a cautious model of a `Product`, with time in days.

        At today's price and practice the model sells what the product sells today.

        Raises:
            ValueError: The product's figures lead to a parameter outside the model's valid range.
        """

    def solve(self, **held: Any) -> Result:
        """Find the most profitable plan.

        Args:
            **held: Decisions to keep at the given values, while the others are optimised. None leaves a decision free.

        Returns:
            The global optimum. It carries a warning if it loses money, orders nothing or did not converge.

        Raises:
            ValueError: A held decision is unknown or not allowed, the problem has no optimum, or its figures overflow.
        """
        return vetted(lambda: self._solve_batch([self], self._checked(held))[0])

    def evaluate(self, **plan: Any) -> Result:
        """Work out what one plan earns.

        Args:
            **plan: A value for each of `decisions`; optional ones may be left out. A result's `decision` will do.

        Returns:
            The plan's profit, breakdown, metrics and warnings.

        Raises:
            ValueError: A decision is unknown, missing or not allowed, or the figures overflow.
        """
        checked = self._checked(plan)
        if missing := self._missing(checked):
            raise InputError(
                f"The plan also needs {' and '.join(missing)}; solve() chooses what is left out.", *missing
            )
        return vetted(lambda: self._result(self._completed(checked)))

    def profits(self, **plans: ArrayLike) -> Array:
        """Work out the profit of many plans at once, as for a curve or a surface.

        Args:
            **plans: A number or an array for each decision. The arrays must broadcast together.

        Returns:
            An array of the broadcast shape, with NaN where a plan is not allowed.

        Raises:
            ValueError: A decision is unknown, missing or not numeric, or the shapes do not broadcast.
        """
        arrays = self._checked_arrays(plans)
        with np.errstate(all="ignore"):
            return np.where(self._allowed(arrays), self._account(**arrays).profit, np.nan)

    @abstractmethod
    def decision_range(self, name: str) -> tuple[float, float]:
        """Return the lowest and highest valid value of the decision `name`, whatever the other decisions are."""

    def view_range(self, name: str, best: Result) -> tuple[float, float]:
        """Return the ends of a slider or an axis for the decision `name`: a part of its range around `best`."""
        return self.decision_range(name)

    def view_plan(self, best: Result) -> Plan:
        """Return the values that decisions keep while a surface around `best` varies the others."""
        return best.decision

    @abstractmethod
    def _account(self, *args: Any, **plan: Any) -> Account:
        """The objective. It takes one argument per decision, each a number or an array, and checks none of them."""

    @classmethod
    @abstractmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        """The optimum of each model. They differ only in floats and what is `stackable`, so `stack` joins them."""

    def _conflicts(self, plan: Plan) -> Iterator[tuple[Numbers, str]]:
        """Yield (where broken, message) for each rule between the decisions of a whole or partial plan."""
        yield from ()

    def _completed(self, plan: Plan) -> Plan:
        """The plan with any optional decisions filled in."""
        return plan

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        """Yield a sentence for each thing that a manager should know before acting on this plan."""
        yield from ()

    def _result(self, plan: Plan, account: Account | None = None) -> Result:
        account = account or self._account(**plan)
        # Adding zero turns the −0.0 of an absent cost into 0.0.
        breakdown = {name: float(amount) + 0.0 for name, amount in account.breakdown.items()}
        profit, revenue = sum(breakdown.values()), breakdown["revenue"]
        metrics = {name: float(amount) + 0.0 for name, amount in account.metrics.items()}
        metrics["margin"] = profit / revenue if revenue > _ROUNDING * abs(profit) else 0.0
        warnings = ["This plan loses money: its costs exceed what it takes in."] if profit < 0 else []
        decision = {name: plan[name] for name in self.decisions if name in plan}
        return Result(profit, decision, metrics, breakdown, (*warnings, *self._warnings(decision, metrics)))

    @classmethod
    def _results(cls, models: Sequence[Self], plans: Plan | list[Plan], account: Account) -> list[Result]:
        """One result per model, from the account of their stack and their plans, stacked or one by one."""

        def rows(columns: Mapping[str, Numbers]) -> list[dict[str, Any]]:
            lists = [np.full(len(models), column).tolist() for column in columns.values()]
            return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]

        each_plan = plans if isinstance(plans, list) else rows(plans)
        parts = zip(models, each_plan, rows(account.breakdown), rows(account.metrics), strict=True)
        return [model._result(plan, Account(breakdown, metrics)) for model, plan, breakdown, metrics in parts]

    def _checked(self, plan: Plan) -> Plan:
        """The plan parsed, without its Nones. Raises InputError if a decision is unknown or not allowed."""
        checked = parse_all(self.decisions, {k: v for k, v in plan.items() if v is not None}, "decision")
        checked = {name: value for name, value in checked.items() if value is not None}
        for name, value in checked.items():
            if self.decisions[name].is_scalar and not self._in_range(name, value):
                low, high = self.decision_range(name)
                entry = self.decisions[name]
                message = f"{entry.named(name)} must be from {low:.10g} to {high:.10g} here, not {quoted(value)}."
                ends = " to ".join(entry.written(float(f"{end:.6g}")) for end in (low, high))
                on_page = f"“{entry.label}” must be from {ends} here, not {entry.written(value)}."
                raise InputError(message, name, on_page=on_page)
        for broken, rule in self._conflicts(checked):
            if broken:
                raise InputError(rule, *checked)
        return checked

    def _checked_arrays(self, plans: Mapping[str, ArrayLike | None]) -> dict[str, Array]:
        """The arguments of `profits` as arrays of floats, without those that are None. An override calls this first.

        Raises:
            ValueError: A name is unknown, a decision that is not optional is missing, a value is not numeric, or the
                shapes do not broadcast together.
        """
        arrays = {}
        for name, values in plans.items():
            if name not in self.decisions:
                raise unknown_name(name, self.decisions, "decision")
            try:
                if values is not None:
                    arrays[name] = np.asarray(values, dtype=float)
            except (TypeError, ValueError, OverflowError):
                what = self.decisions[name].named(name)
                raise InputError(f"{what} must be a number or an array of them, not {quoted(values)}.", name) from None
        if missing := self._missing(arrays):
            raise InputError(f"The plan also needs {' and '.join(missing)}.", *missing)
        try:
            np.broadcast_shapes(*(values.shape for values in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {values.shape}" for name, values in arrays.items())
            raise InputError(f"The arrays' shapes must broadcast together, but are {shapes}.", *arrays) from None
        return arrays

    def _missing(self, plan: Plan) -> list[str]:
        return [name for name, entry in self.decisions.items() if not entry.optional and name not in plan]

    def _in_range(self, name: str, values: Numbers) -> Numbers:
        low, high = self.decision_range(name)
        return (values >= low * (1 - _ROUNDING)) & (values <= high * (1 + _ROUNDING))

    def _allowed(self, plans: Plan) -> Numbers:
        allowed: Numbers = True
        for name, values in plans.items():
            allowed = allowed & self._in_range(name, values)
        for broken, _ in self._conflicts(plans):
            allowed = allowed & ~np.asarray(broken)
        return allowed

    @classmethod
    def stack(cls, models: Sequence[Self]) -> Self:
        """Join `models` into one unvalidated model, in which each parameter that differs is an array with an entry per
        model.

        They may differ only in floats and in the parameters named by `stackable`.
        """
        if len(models) == 1:
            return models[0]
        first = models[0].values
        columns = {name: [getattr(model, name) for model in models] for name in first}
        differing = {name: np.array(column) for name, column in columns.items() if len(set(column)) > 1}
        return cls.model_construct(None, **first | differing)

    def pick(self, index: Indices) -> Self:
        """Return the scenarios of a stacked model at the positions `index`. Shared parameters stay single numbers."""
        differing = {name: values[index] for name, values in vars(self).items() if type(values) is np.ndarray}
        return self.model_copy(update=differing) if differing else self


def is_finite(result: Result) -> bool:
    """Whether no figure has overflowed."""
    return math.isfinite(result.profit + sum(result.metrics.values()))


def vetted(compute: Callable[[], Result]) -> Result:
    """The result of `compute`, with a warning if an iteration stopped at its cap. Raises InputError on overflow."""
    with np.errstate(all="ignore"):
        result, converged = watch_convergence(compute)
    if not is_finite(result):
        raise InputError("These inputs give figures too large to compute; bring the most extreme ones closer to life.")
    if converged or NOT_CONVERGED in result.warnings:
        return result
    return replace(result, warnings=(*result.warnings, NOT_CONVERGED))
