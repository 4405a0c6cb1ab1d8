"""The markdown model's objective as plain scalar code, for demand that fades (`decay` above 0)."""

import math
from collections.abc import Callable, Sequence

from scipy.special import gammainc

from perish_core.models.markdown_timing import MarkdownTiming


def problem(model: MarkdownTiming) -> tuple[Callable[[Sequence[float]], float], list[tuple[float, float]]]:
    """Minus the profit of (price, markdown time, cycle length), and their bounds. A late markdown is none."""
    decay = model.decay

    def moment(power: float, start: float, end: float) -> float:
        """∫ t^power·e^(−λt)."""
        shape = power + 1
        return math.gamma(shape) / decay**shape * float(gammainc(shape, decay * end) - gammainc(shape, decay * start))

    def earned(price: float, power: float, start: float, end: float) -> float:
        demand = max(model.market_size - model.price_slope * price, 0) / model.boost_time**power
        margin = (price - model.unit_cost) * moment(power, start, end)
        return demand * (margin - model.holding_cost * moment(power + 1, start, end))

    def loss(plan: Sequence[float]) -> float:
        price, markdown_time, cycle = map(float, plan)
        markdown_time = min(markdown_time, cycle)
        before = earned(price, 0, 0, markdown_time)
        after = earned(price * (1 - model.discount), model.boost_power, markdown_time, cycle)
        return (model.order_cost - before - after) / cycle

    markdown_times = (min(model.earliest_markdown or 0.0, model.max_cycle), model.max_cycle)
    return loss, [model.decision_range("price"), markdown_times, model.decision_range("cycle_length")]
