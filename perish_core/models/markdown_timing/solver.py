"""Maximise profit per time unit over the price p, the markdown time t₁ and the cycle length T.

For given times the best price has a closed form (`objective.best_price`), which leaves a search over (t₁, T). That is
done by the multistart pattern search of `perish_core.search`, from a grid of 28 by 28, and stops when both times are
known to 10⁻⁷ of their scaled ranges.

Profit has a kink along t₁ = T, where a search in two dimensions can stall. So the best plan with no markdown is found
by its own search over T, and a markdown is advised only if it earns more than that.

The objective is that of Zabihi and Khakzar Bafraei. Their own method is in `perish_core.literature.zabihi`.
"""

import numpy as np

from perish_core.model import Array, Numbers, Plan
from perish_core.models.markdown_timing.objective import best_price, phases, unmarked_phases
from perish_core.models.markdown_timing.parameters import MarkdownParameters
from perish_core.search import maximise

Plans = dict[str, Array]  # each decision, for every scenario of a stacked model

_GRID = (28, 28)


def best_plans(model: MarkdownParameters, batch: int, held: Plan) -> Plans:
    """Return the best value of each decision for the `batch` scenarios of a stacked model, keeping those `held`."""
    marked, marked_profit = _best_with_markdown(model, batch, held)
    if "markdown_time" in held:
        return marked
    plain, plain_profit = best_without_markdown(model, batch, held)
    pays = marked_profit - plain_profit > 1e-11 * np.abs(plain_profit)  # by more than rounding
    return {name: np.where(pays, marked[name], plain[name]) for name in plain}


def best_without_markdown(model: MarkdownParameters, batch: int, held: Plan) -> tuple[Plans, Array]:
    """Return the best plans that have no markdown, and their profits. The arguments are those of `best_plans`."""
    cycles, prices = _cycle_range(model, held), _price_range(model, held)

    def price_and_profit(length: Array) -> tuple[Array, Array]:
        cycle_length = _geometric(*cycles, length)
        price, earned = best_price(model, *unmarked_phases(model, cycle_length), *prices)
        return price, (earned - model.order_cost) / cycle_length

    (length,) = maximise(lambda length: price_and_profit(length)[1], (65,), batch, reach=20)
    (price, profit), cycle_length = price_and_profit(length), _geometric(*cycles, length)
    return {"price": price, "markdown_time": cycle_length, "cycle_length": cycle_length}, profit


def _best_with_markdown(model: MarkdownParameters, batch: int, held: Plan) -> tuple[Plans, Array]:
    (shortest, longest), prices = _cycle_range(model, held), _price_range(model, held)
    first = np.minimum(held.get("markdown_time", _earliest(model)), longest)
    last = first if "markdown_time" in held else longest
    # Markdown times are spaced evenly up to the problem's shortest time scale, and by ratios beyond it.
    loss_rate = model.decay + model.holding_cost * model.price_slope / model.market_size
    scale = 0.25 / np.maximum(np.maximum(1 / shortest, 1 / model.boost_time), loss_rate) + 0.5 * first
    stretch = np.log1p((last - first) / scale)
    tail_safe = bool(np.any(model.decay * first > model.boost_power + 1))

    def times(lateness: Array, length: Array) -> tuple[Array, Array]:
        markdown_time = np.where(lateness < 1, first + scale * np.expm1(lateness * stretch), last)
        return markdown_time, _geometric(shortest, longest, length)

    def profit(lateness: Array, length: Array) -> Array:
        markdown_time, cycle_length = times(lateness, length)
        _, earned = best_price(model, *phases(model, markdown_time, cycle_length, tail_safe), *prices)
        rate = (earned - model.order_cost) / cycle_length
        # All t₁ ≥ T are the same plan. A tiny penalty holds the search at t₁ = T, where it can find a brief markdown.
        return rate - 1e-10 * np.abs(rate) * np.maximum(1 - cycle_length / markdown_time, 0)

    markdown_time, cycle_length = times(*maximise(profit, _GRID, batch))
    price, earned = best_price(model, *phases(model, markdown_time, cycle_length), *prices)
    plans = {"price": price, "markdown_time": np.minimum(markdown_time, cycle_length), "cycle_length": cycle_length}
    return plans, (earned - model.order_cost) / cycle_length


def _geometric(low: Numbers, high: Numbers, position: Array) -> Array:
    """The value at a position from 0 to 1 on a logarithmic scale from low to high."""
    return np.where(position < 1, low * (high / low) ** position, high)


def _earliest(model: MarkdownParameters) -> Numbers:
    return 0.0 if model.earliest_markdown is None else model.earliest_markdown


def _price_range(model: MarkdownParameters, held: Plan) -> tuple[Numbers, Numbers]:
    if "price" in held:
        return held["price"], held["price"]
    return model.price_range(model.market_size / model.price_slope)


def _cycle_range(model: MarkdownParameters, held: Plan) -> tuple[Numbers, Numbers]:
    if "cycle_length" in held:
        return held["cycle_length"], held["cycle_length"]
    if "markdown_time" not in held:
        return model.min_cycle, model.max_cycle
    shortest = np.maximum(model.min_cycle, held["markdown_time"])
    # A time held before the earliest markdown can only be the cycle's end.
    too_early = held["markdown_time"] < _earliest(model)
    return shortest, np.where(too_early, shortest, np.maximum(model.max_cycle, shortest))
