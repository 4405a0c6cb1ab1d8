"""The daily shelf's public face."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from perish_core.model import Account, Array, Plan
from perish_core.models.daily_shelf import from_product
from perish_core.models.daily_shelf.levels import level_serving
from perish_core.models.daily_shelf.parameters import DECISIONS, HIGHEST_LEVEL, METRICS, PROFIT, ShelfParameters
from perish_core.models.daily_shelf.presets import PRESETS
from perish_core.models.daily_shelf.reporting import (
    affordable,
    report,
    reporting_run,
    tally,
)
from perish_core.models.daily_shelf.solver import Held, choose
from perish_core.product import Product
from perish_core.quantity import InputError, Quantity
from perish_core.result import Result
from perish_core.simulation.accounts import standard_error
from perish_core.simulation.base_stock import BaseStock, levels_by_weekday
from perish_core.units import SHARE, percent

_SERVICE = Quantity("Demand to serve", SHARE, high=1)


class DailyShelf(ShelfParameters):
    """What order level and sticker discount, when demand is random? Profit is per day."""

    name = "daily_shelf"
    profit_quantity = PROFIT
    decisions = DECISIONS
    metrics = METRICS
    presets = PRESETS
    batch_size = 1  # the arrays are already full of plans, and progress is told after each batch

    @classmethod
    def from_product(cls, product: Product) -> Self:
        return from_product.from_product(cls, product)

    def solve_without_markdown(self) -> Result:
        """The best plan that never marks down. `solve()` finds it on its way, so after that it is nearly free."""
        return self.evaluate(order_up_to=choose(self, Held()).plain_level)

    def gain_standard_error(self, result: Result, other: Result) -> float:
        """The noise in the difference between two results' profits. They met the same shoppers, so it is small."""
        first, second = (report(self, BaseStock(**each.decision).effective).profit_by_shop for each in (result, other))
        return float(standard_error(first - second))

    def level_for_service(self, share: float, markdown: float = 0, markdown_days: int = 0) -> int:
        """The lowest order level that serves this share of regular demand."""
        target = _SERVICE.parse("share", share)
        rule = BaseStock(0, **self._checked({"markdown": markdown, "markdown_days": markdown_days}))
        level = level_serving(self, rule, target)
        if level is None:
            raise InputError(f"No order level serves {percent(target)} of demand here; ask for a lower share.", "share")
        return level

    def weekday_levels(self, order_up_to: int) -> tuple[int, ...]:
        """The level to order up to on each weekday, Monday first."""
        return tuple(levels_by_weekday(self.shop, DECISIONS["order_up_to"].parse("order_up_to", order_up_to)).tolist())

    def profits(self, **plans: ArrayLike) -> Array:
        """As `evaluate` gives them, or from fewer shops if the plans are very many; NaN where a plan is not allowed."""
        arrays = {name: np.asarray(values, dtype=float) for name, values in self._completed(plans).items()}
        columns = np.broadcast_arrays(*(arrays[name] for name in BaseStock._fields))
        valid = np.broadcast_to(self._allowed(arrays), columns[0].shape)
        rows = zip(*(column[valid].tolist() for column in columns), strict=True)
        rules = [BaseStock(round(level), markdown, round(days)).effective for level, markdown, days in rows]
        profits = np.full(valid.shape, np.nan)
        if rules:
            by_rule = self._profits_within_limit(sorted(set(rules)))
            profits[valid] = [by_rule[rule] for rule in rules]
        return profits

    def decision_range(self, name: str) -> tuple[float, float]:
        highest = {"order_up_to": HIGHEST_LEVEL, "markdown": self.max_markdown, "markdown_days": self.shelf_life - 1}
        return 0, highest[name]

    def view_range(self, name: str, best: Result) -> tuple[float, float]:
        if name != "order_up_to":
            return self.decision_range(name)
        level = best.decision[name]
        centre = level or self.demand_mean * (self.lead_time + 1)
        reach = max(0.4 * centre, min(self.case_size, 2 * centre), 5)
        return max(0, math.floor(level - reach)), min(math.ceil(centre + reach), HIGHEST_LEVEL)

    def view_plan(self, best: Result) -> Plan:
        """The best plan, with the sticker on for at least a day so that a chart over the discount shows its effect."""
        return {**best.decision, "markdown_days": max(best.decision["markdown_days"], min(1, self.shelf_life - 1))}

    def _profits_within_limit(self, rules: Sequence[BaseStock]) -> dict[BaseStock, float]:
        run = affordable(self, reporting_run(self), len(rules), len({rule.markdown for rule in rules}))
        flows = tally(self, run, rules)
        profits = flows.profits(self.shop.costs).mean(axis=-1)
        allowed = flows.markdown_share <= self.max_markdown_share
        return dict(zip(rules, np.where(allowed, profits, np.nan).tolist(), strict=True))

    def _account(self, order_up_to: int, markdown: float, markdown_days: int) -> Account:
        return report(self, BaseStock(order_up_to, markdown, markdown_days).effective).account

    @classmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        return [model._result({**choose(model, Held(**held)).best._asdict(), **held}) for model in models]

    def _completed(self, plan: Plan) -> Plan:
        """No discount means no sticker; a discount with no days given is for the last day."""
        last_day = int(np.any(plan.get("markdown", 0)) and self.shelf_life > 1)
        return {"markdown": 0.0, "markdown_days": last_day, **plan}

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        if plan["order_up_to"] == 0:
            yield "This plan orders nothing, so every shopper finds an empty shelf."
        if plan["markdown"] and not plan["markdown_days"]:
            yield f"The {percent(plan['markdown'])} sticker goes on for 0 days, so nothing is marked down."
        if metrics["markdown_share"] > self.max_markdown_share:
            yield (
                f"This plan sells {percent(metrics['markdown_share'])} of its units marked down, over your limit of "
                f"{percent(self.max_markdown_share)}: that is a standing price cut rather than a clearance."
            )
