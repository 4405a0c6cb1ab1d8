"""The global optimum: a search over the two times, with the price in closed form."""

import numpy as np

from perish_core.model import Array, Numbers, Plan
from perish_core.models.markdown_timing.objective import best_price, phases
from perish_core.models.markdown_timing.parameters import MarkdownParameters
from perish_core.search import maximise

_GRID = (28, 28)


def best_plans(model: MarkdownParameters, batch: int, held: Plan, with_markdown: bool = True) -> dict[str, Array]:
    """Each decision for every scenario of a stacked model."""
    earliest = 0.0 if model.earliest_markdown is None else model.earliest_markdown
    shortest, longest = _cycle_range(model, held, earliest)
    first = np.minimum(held.get("markdown_time", earliest) if with_markdown else longest, longest)
    last = first if "markdown_time" in held else longest
    ceiling = model.market_size / model.price_slope
    prices = (held["price"],) * 2 if "price" in held else model.price_range(ceiling)
    # Markdown times are spaced evenly up to the problem's shortest time scale, and by ratios beyond it.
    fastest = np.maximum(np.maximum(1 / shortest, 1 / model.boost_time), model.decay + model.holding_cost / ceiling)
    stretch = np.log1p(4 * fastest * (last - first))
    tail_safe = with_markdown and bool(np.any(model.decay * first > model.boost_power + 1))

    def times(lateness: Array, length: Array) -> tuple[Array, Array]:
        markdown_time = np.where(lateness < 1, first + np.expm1(lateness * stretch) / (4 * fastest), last)
        return markdown_time, np.where(length < 1, shortest * (longest / shortest) ** length, longest)

    def profit(lateness: Array, length: Array) -> Array:
        markdown_time, cycle_length = times(lateness, length)
        _, earned = best_price(model, *phases(model, markdown_time, cycle_length, tail_safe), *prices)
        rate = (earned - model.order_cost) / cycle_length
        # Every t₁ past T is the same plan. A faint slope keeps the search at t₁ = T, in sight of a brief markdown.
        return rate - 1e-10 * np.abs(rate) * np.maximum(1 - cycle_length / markdown_time, 0)

    markdown_time, cycle_length = times(*maximise(profit, _GRID, batch))
    price, earned = best_price(model, *phases(model, markdown_time, cycle_length), *prices)
    if "markdown_time" not in held:
        # A markdown that adds nothing, or only rounding, is no advice.
        plain_price, plain = best_price(model, *phases(model, cycle_length, cycle_length), *prices)
        pointless = earned - plain <= 1e-12 * np.abs(plain)
        price, markdown_time = np.where(pointless, plain_price, price), np.where(pointless, np.inf, markdown_time)
    plans = {"price": price, "markdown_time": np.minimum(markdown_time, cycle_length), "cycle_length": cycle_length}
    return {name: np.broadcast_to(values, batch) for name, values in plans.items()}


def _cycle_range(model: MarkdownParameters, held: Plan, earliest: Numbers) -> tuple[Numbers, Numbers]:
    if "cycle_length" in held:
        return held["cycle_length"], held["cycle_length"]
    if "markdown_time" not in held:
        return model.min_cycle, model.max_cycle
    shortest = np.maximum(model.min_cycle, held["markdown_time"])
    # A time held before the earliest markdown can only be the cycle's end.
    return shortest, np.where(held["markdown_time"] < earliest, shortest, np.maximum(model.max_cycle, shortest))
