"""The closing-time model's public face."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from perish_core.model import Account, Array, Plan
from perish_core.models.closing_time import accounts
from perish_core.models.closing_time.from_product import closing_values
from perish_core.models.closing_time.parameters import DECISIONS, METRICS, PRESETS, PROFIT, ClosingParameters
from perish_core.models.closing_time.solver import best_policy
from perish_core.product import Product
from perish_core.result import Result
from perish_core.units import percent


class ClosingTime(ClosingParameters):
    """These expire tonight: what sticker now? Profit is what the stock still brings in by closing."""

    name = "closing_time"
    profit_quantity = PROFIT
    decisions = DECISIONS
    metrics = METRICS
    presets = PRESETS
    batch_size = 1  # the arrays are already full of counts and stickers

    @classmethod
    def from_product(cls, product: Product) -> Self:
        """The product's last hours of trade, with twice as much left as would sell. `replace` sets the real count."""
        return cls(**closing_values(product))

    def leave_alone(self) -> Result:
        """What the stock brings in if its price stays as it is until closing."""
        return self.replace(rounds=1).evaluate(markdown=self.current_markdown)

    def break_even(self, markdown: float) -> float | None:
        """The units that must sell for this discount, kept until closing, to earn as much as `leave_alone`.

        It may be more than the stock, and is None if a sale brings no more than a leftover. Raises ValueError for a
        discount outside the allowed range.
        """
        return accounts.break_even(self, self._checked({"markdown": markdown})["markdown"])

    def next_round(self, markdown: float) -> tuple[float, ...]:
        """The best discount on the next round for each count from 0 to `stock`, after putting on `markdown` now.

        Empty if this is the only round. Raises ValueError for a discount outside the allowed range.
        """
        markdown = self._checked({"markdown": markdown})["markdown"]
        return tuple(best_policy(self, [markdown]).rule(1, markdown).tolist()) if self.rounds > 1 else ()

    def profits(self, **plans: ArrayLike) -> Array:
        """Profit for an array of stickers now, with the best ones later; NaN where a sticker is not allowed."""
        markdowns = self._checked_arrays(plans)["markdown"]
        allowed = np.asarray(self._in_range("markdown", markdowns))
        asked = markdowns[allowed].tolist()
        policy, profits = best_policy(self, asked), np.full(markdowns.shape, np.nan)
        profits[allowed] = [policy.values[policy.place(markdown), -1] for markdown in asked]
        return profits

    def decision_range(self, name: str) -> tuple[float, float]:
        return self.current_markdown, max(self.max_markdown, self.current_markdown)

    def _account(self, markdown: float) -> Account:
        return accounts.account(self, markdown)

    @classmethod
    def _solve_batch(cls, models: Sequence[Self], held: Plan) -> list[Result]:
        return [model._result(held or {"markdown": float(best_policy(model).rule()[-1])}) for model in models]

    def _warnings(self, plan: Plan, metrics: Mapping[str, float]) -> Iterator[str]:
        if self.fresher_margin < 0:
            yield "The cost price is above the full price, so every fresh sale loses money. Check both."
        if max(self.shop_stickers or [0]) > 100 * self.max_markdown + 1e-9:
            yield f"Your stickers above {percent(self.max_markdown)} are left out. Raise “Deepest discount” for them."
