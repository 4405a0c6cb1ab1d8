"""Each model's advice for a product against today's practice, and how much of it rests on assumed numbers.

The gains of different models overlap, so nothing here adds them up.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from perish_core.model import Model
from perish_core.product import Product
from perish_core.progress import Progress, no_progress
from perish_core.quantity import InputError
from perish_core.registry import STORIES
from perish_core.result import Result
from perish_core.scenario import Scenario
from perish_core.story import Practice

HEADLINE = "daily_shelf"  # the one model that faces random demand
_NOTICEABLE = 0.005  # of revenue: a smaller gain is not worth a change
_SAME_WITHIN = {"price": 0.02, "clearance_price": 0.05, "order_up_to": 0.03}  # else 10%
_FACTORS = (0.75, 0.5, 0.25, 0), (1.5, 2, 4)  # going down, and going up
_LEVEL_FACTORS = (0.9,), (1.1,)


@dataclass(frozen=True)
class Advice:
    product: Product
    model: Model
    practice: Practice
    best: Result

    @property
    def scenario(self) -> Scenario:
        return Scenario.of(self.model, held=self.practice.held, units=self.product.units, name=self.product.name)

    @property
    def gain(self) -> float | None:
        """In profit per day."""
        today = self.practice.today
        return (self.best.profit - today.profit) / self.practice.days if today else None

    @property
    def waste_change(self) -> float | None:
        """In units per day."""
        today, wasted = self.practice.today, STORIES[self.model.name].wasted
        return (self.best.metrics[wasted] - today.metrics[wasted]) / self.practice.days if today else None

    @property
    def is_worthwhile(self) -> bool:
        return (self.gain or 0) > _NOTICEABLE * self.product.price * self.product.daily_sales

    @property
    def assumed(self) -> list[str]:
        """The inputs behind this advice that the shopkeeper did not give."""
        return [name for name in self.practice.rests_on if getattr(self.product, name) is None]


@dataclass(frozen=True)
class Leeway:
    """How far one assumed number can move, among the values tried, before the advice is a different one."""

    name: str
    assumed: float
    holds: tuple[float, float]  # from, to
    changes: tuple[float | None, float | None]  # the first value tried below and above at which it does not
    gains: tuple[float, float] | None  # the least and most per day, over the values tried


def advise(product: Product, model_name: str = HEADLINE) -> Advice:
    story = STORIES[model_name]
    model = story.model.from_product(product)
    practice = story.practice(model, product)
    return Advice(product, model, practice, model.solve(**practice.held))


def over_interval(advice: Advice) -> list[Advice]:
    """The advice at both ends of a fitted elasticity's interval; empty if the product has none."""
    product = advice.product
    ends = [end for end in (product.elasticity_low, product.elasticity_high) if end is not None]
    if not (product.elasticity_reliable and len(ends) == 2 and ends[0] <= product.elasticity <= ends[1]):
        return []
    valid = product.parameters["elasticity"]
    return [advise(product.replace(elasticity=min(max(end, valid.low), valid.high)), advice.model.name) for end in ends]


def leeways(advice: Advice, progress: Progress = no_progress) -> list[Leeway]:
    names = advice.assumed
    found: list[Leeway] = []
    for name in names:
        progress(len(found) / len(names))
        found.append(_leeway(advice, name))
    return found


def _leeway(advice: Advice, name: str) -> Leeway:
    today = advice.practice.today
    is_level = name == "order_level"  # the one assumption that a model makes rather than the product
    assumed = today.decision["order_up_to"] if is_level and today else advice.product.value(name)
    holds, gains = [assumed, assumed], [advice.gain]
    changes: list[float | None] = [None, None]
    for side, factors in enumerate(_LEVEL_FACTORS if is_level else _FACTORS):
        for value, other in _variations(advice, name, assumed, factors):
            gains.append(other.gain)
            if not _same_plan(advice.best, other.best):
                changes[side] = value
                break
            holds[side] = value
    known = [gain for gain in gains if gain is not None]
    return Leeway(
        name, assumed, (holds[0], holds[1]), (changes[0], changes[1]), (min(known), max(known)) if known else None
    )


def _variations(
    advice: Advice, name: str, assumed: float, factors: tuple[float, ...]
) -> Iterator[tuple[float, Advice]]:
    quantity = advice.product.parameters[name]
    # The other assumptions stay as they are, though some were derived from this one.
    fixed = advice.product.replace(**advice.product.assumptions)
    values = [min(assumed * factor, quantity.high) for factor in factors]
    for value in dict.fromkeys(map(round, values) if quantity.kind == "whole" else values):
        try:
            if value != assumed:
                yield value, advise(fixed.replace(**{name: value}), advice.model.name)
        except InputError:
            return


def _same_plan(one: Result, other: Result) -> bool:
    """Alike as a shopkeeper would see it. Stock levels within a unit of each other count as equal."""
    return one.decision.keys() == other.decision.keys() and all(
        math.isclose(
            value,
            other.decision[name],
            rel_tol=_SAME_WITHIN.get(name, 0.1),
            abs_tol=name in ("ending_stock", "order_up_to"),
        )
        for name, value in one.decision.items()
        if not isinstance(value, tuple)
    )
