"""The season model's objective as plain scalar code, for the curves of the paper's Example 1."""

import math
from collections.abc import Callable, Sequence

from scipy.special import roots_sh_legendre

from perish_core.models.season_plan import SeasonPlan

_MOST_DELIVERIES = 10  # a head start for the rival: each one more adds two dimensions
_RULE = list(zip(*(values.tolist() for values in roots_sh_legendre(8)), strict=True))


def problem(model: SeasonPlan) -> tuple[Callable[[Sequence[float]], float], list[tuple[float, float]]]:
    """Minus the profit of (price, deliveries, then each cycle's relative length and share spent short), and bounds."""
    growth, spoilage, impatience = model.trend_rate, model.spoilage_rate, model.impatience
    keeping = model.holding_cost + model.unit_cost * spoilage

    def grown(rate: float, length: float) -> float:
        return math.expm1(rate * length) / rate

    def earned(margin: float, short: float, stocked: float) -> float:
        """By one cycle, for a demand of 1 at its delivery."""
        sold = grown(growth, stocked)
        held = (grown(growth + spoilage, stocked) - sold) / spoilage
        # Over the logarithm of 1 + δ·wait, the patience curve cancels.
        reach = math.log1p(impatience * short)
        waits = (math.expm1(point * reach) / impatience for point, _ in _RULE)
        backlogged = (
            reach
            / impatience
            * sum(weight * math.exp(-growth * wait) for (_, weight), wait in zip(_RULE, waits, strict=True))
        )
        lost = grown(-growth, short) - backlogged
        shortage = (model.backlog_cost / impatience + model.lost_sale_cost) * lost
        return margin * (sold + backlogged) - keeping * held - shortage

    def loss(plan: Sequence[float]) -> float:
        price, deliveries, *shape = map(float, plan)
        count = round(deliveries)
        lengths, short_shares = shape[: 2 * count : 2], shape[1 : 2 * count : 2]
        scale, start, total = model.horizon / sum(lengths), 0.0, 0.0
        for relative, short_share in zip(lengths, short_shares, strict=True):
            length = relative * scale
            short = short_share * length
            total += math.exp(growth * (start + short)) * earned(price - model.unit_cost, short, length - short)
            start += length
        return count * model.order_cost - max(model.market_size - model.price_slope * price, 0) * total

    most = min(_MOST_DELIVERIES, model.max_deliveries)
    return loss, [model.decision_range("price"), (0.51, most + 0.49), *[(1e-3, 1.0), (0.0, 1.0)] * most]
