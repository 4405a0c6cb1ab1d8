"""Shop rules as a `Policy`, so that the engine can run many side by side."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from perish_core.simulation.engine import Simulation, Sticker
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Shop
from perish_core.simulation.shop_rule.rule import NEVER, QUARTERS, RuleSettings, StickerStep, age_bands, order_size
from perish_core.simulation.week import WEEK

_NO_STEP = StickerStep(0.0, (NEVER,) * WEEK)


class ShopRulePolicy:
    """One plan for each of the rules. An instance serves one simulation."""

    markdown_days = 1

    def __init__(self, shop: Shop, rules: Sequence[RuleSettings]) -> None:
        self._supply, self._bands = shop.supply, age_bands(shop)
        depths = max(len(rule.stickers) for rule in rules)
        steps = [[*rule.stickers, *[_NO_STEP] * depths][:depths] for rule in rules]
        self.markdowns = np.array([[step.markdown for step in each] for each in steps]).reshape(len(rules), depths).T
        self._from_counts = np.array([[step.from_counts for step in each] for each in steps], dtype=np.int64).T
        self._fresher_needed = np.array([[rule.needs_fresher] for rule in rules])
        # By weekday, setting and plan.
        self._orders = np.array(
            [[(level, most, rule.least, *weights) for level, most, weights in rule.days] for rule in rules]
        ).transpose(1, 2, 0)
        self._by_weekday: dict[tuple[str, int], list[Any]] = {}

    def largest_count(self, days: int) -> int:
        level, most = (int(self._orders[:, setting].max()) for setting in (0, 1))
        return max(days, 2 * QUARTERS * self._supply.cycle) * most + QUARTERS * (level + self._supply.case_size)

    def _settings(self, kind: str, by_weekday: Counts, simulation: Simulation) -> list[Any]:
        """Today's settings: a number where all plans agree, else a column, in the simulation's integer type."""
        key = kind, simulation.weekday
        if key not in self._by_weekday:
            rows = by_weekday[simulation.weekday].clip(max=np.iinfo(simulation.whole).max).astype(simulation.whole)
            self._by_weekday[key] = [row[0] if (row == row[0]).all() else row[:, None] for row in rows]
        return self._by_weekday[key]

    def order(self, simulation: Simulation) -> Counts:
        level, most, least, *weights = self._settings("order", self._orders, simulation)
        return order_size(self._supply, self._bands[simulation.weekday], simulation, level, weights, most, least)

    def stickers(self, simulation: Simulation) -> Sequence[Sticker]:
        if not len(self.markdowns) or self._from_counts[simulation.weekday].min() >= NEVER:
            return []
        last_day = simulation.shelf.expiring_within(1)
        if self._fresher_needed.any():
            last_day = last_day * ((simulation.shelf.on_hand > last_day) | ~self._fresher_needed)
        reached = [last_day >= count for count in self._settings("sticker", self._from_counts, simulation)]
        # A shelf gets the deepest sticker whose count it has reached.
        only = [this & ~deeper for this, deeper in pairwise(reached)] + reached[-1:]
        return [Sticker(markdowns, where) for markdowns, where in zip(self.markdowns, only, strict=True)]
