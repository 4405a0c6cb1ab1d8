"""The daily shelf's public face."""

import math
from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from perish_core.model import Account, Array, Plan
from perish_core.models.daily_shelf import from_product, rules
from perish_core.models.daily_shelf.levels import level_serving
from perish_core.models.daily_shelf.parameters import DECISIONS, HIGHEST_LEVEL, METRICS, PROFIT, ShelfParameters
from perish_core.models.daily_shelf.presets import PRESETS
from perish_core.models.daily_shelf.reporting import (
    affordable,
    report,
    reporting_run,
    tally,
)
from perish_core.models.daily_shelf.rules import ExactRule, ShopRule
from perish_core.models.daily_shelf.solver import Held, choose
from perish_core.product import Product
from perish_core.quantity import InputError, Quantity
from perish_core.result import Result
from perish_core.simulation.accounts import standard_error
from perish_core.simulation.base_stock import BaseStock, days_covered, levels_by_weekday
from perish_core.units import SHARE, percent

_LARGEST_ORDER = Quantity("Largest order", kind="whole", optional=True)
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
        """The product's shelf. Demand is fitted to today's sales and waste if the product gives a waste or a level."""
        return cls(**from_product.fitted(cls, product).values)

    def best_rule(self) -> ShopRule:
        """The shop rule: the best order and sticker rule found among those that staff can follow from paper.

        It takes a product of any size and keeps to `max_markdown_share`. Ask it with `order` and `markdown`; its
        `result` has the profit per day. The same seed gives the same rule.
        """
        return rules.shop_rule(self)

    def exact_rule(self, largest_order: int | None = None) -> ExactRule:
        """The best rule of any form, by value iteration, with the same `order`, `markdown` and `result`.

        It ignores `max_markdown_share`, and warns when it is over. Orders go up to `largest_order` units if that is
        given, and otherwise as high as they need to. Raises ValueError at once past 1,000,000 states, or where a
        smaller number would still take more than about half a minute.
        """
        return rules.exact_rule(self, _LARGEST_ORDER.parse("largest_order", largest_order))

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
        arrays = {name: np.asarray(values) for name, values in self._completed(self._checked_arrays(plans)).items()}
        columns = np.broadcast_arrays(*(arrays[name] for name in BaseStock._fields))
        valid = np.broadcast_to(self._allowed(arrays), columns[0].shape)
        rows = zip(*(column[valid].tolist() for column in columns), strict=True)
        tried = [BaseStock(round(level), markdown, round(days)).effective for level, markdown, days in rows]
        profits = np.full(valid.shape, np.nan)
        if tried:
            by_plan = self._profits_within_limit(sorted(set(tried)))
            profits[valid] = [by_plan[plan] for plan in tried]
        return profits

    def decision_range(self, name: str) -> tuple[float, float]:
        highest = {"order_up_to": HIGHEST_LEVEL, "markdown": self.max_markdown, "markdown_days": self.longest_sticker}
        return 0, highest[name]

    def view_range(self, name: str, best: Result) -> tuple[float, float]:
        if name != "order_up_to":
            return self.decision_range(name)
        level = best.decision[name]
        centre = level or self.shop.trade.mean * days_covered(self.shop)
        reach = max(0.4 * centre, min(self.case_size, 2 * centre), 5)
        return max(0, math.floor(level - reach)), min(math.ceil(centre + reach), HIGHEST_LEVEL)

    def view_plan(self, best: Result) -> Plan:
        """The best plan, with the sticker on for at least a day so that a chart over the discount shows its effect."""
        return {**best.decision, "markdown_days": max(best.decision["markdown_days"], min(1, self.longest_sticker))}

    def _profits_within_limit(self, plans: Sequence[BaseStock]) -> dict[BaseStock, float]:
        run = affordable(self, reporting_run(self), len(plans), len({plan.markdown for plan in plans}))
        flows = tally(self, run, plans)
        profits = flows.profits(self.shop.costs).mean(axis=-1)
        allowed = flows.markdown_share <= self.max_markdown_share
        return dict(zip(plans, np.where(allowed, profits, np.nan).tolist(), strict=True))

    def _account(self, order_up_to: int, markdown: float, markdown_days: int) -> Account:
        return report(self, BaseStock(order_up_to, markdown, markdown_days).effective).account

    @classmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        return [model._result({**choose(model, Held(**held)).best._asdict(), **held}) for model in models]

    def _completed(self, plan: Plan) -> Plan:
        """No discount means no sticker; a discount with no days given is for the last day."""
        last_day = int(np.any(plan.get("markdown", 0)) and self.longest_sticker > 0)
        return {"markdown": 0.0, "markdown_days": last_day, **plan}
