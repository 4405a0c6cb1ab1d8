"""Sales and profit of one delivery, for arrays of plans.

Both phases of the cycle, before and after the markdown, need ∫ (t/τ)^β·e^(−λt) and the same integral times t, with β =
0 before. These are incomplete gamma functions. A power series replaces them where λt is below 10⁻⁴.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln

from perish_core.model import Account, Numbers
from perish_core.models.markdown_timing.parameters import MarkdownParameters

_SERIES_BELOW = 1e-4  # of λt; the series is exact to 1e-13 there, and covers λ = 0


class Phase(NamedTuple):
    """The age factor of demand, integrated over the time at one price."""

    exposure: Numbers  # ∫ factor: times the demand line, the units sold
    age: Numbers  # ∫ t·factor: times the demand line, the unit-time spent in stock


def _from_zero(model: MarkdownParameters, power: Numbers, until: Numbers) -> Phase:
    """∫₀ (t/τ)^power·e^(−λt) and the same times t."""
    faded = model.decay * until
    safe = np.maximum(faded, _SERIES_BELOW)
    shape = power + 2
    # ∫₀¹ u^(shape−1)·e^(−faded·u), in logarithms against overflow; one step of the recurrence gives the lower shape.
    upper = gammainc(shape, safe) * np.exp(gammaln(shape) - shape * np.log(safe))
    upper = np.where(faded < _SERIES_BELOW, 1 / shape - faded / (shape + 1) + faded**2 / (2 * shape + 4), upper)
    lower = (faded * upper + np.exp(-faded)) / (shape - 1)
    scale = (until / model.boost_time) ** power * until
    return Phase(scale * lower, scale * until * upper)


def _to_infinity(model: MarkdownParameters, since: Numbers) -> Phase:
    """The same integrals from `since` to infinity, with the boost's power."""
    power, decay = model.boost_power, np.asarray(model.decay)
    whole = np.exp(gammaln(power + 1) - power * np.log(decay * model.boost_time)) / decay
    faded = decay * since
    return Phase(whole * gammaincc(power + 1, faded), whole * (power + 1) / decay * gammaincc(power + 2, faded))


def phases(
    model: MarkdownParameters, markdown_time: Numbers, cycle_length: Numbers, tail_safe: bool = True
) -> tuple[Phase, Phase]:
    """Return the integrals before and after the markdown. One that would come after the cycle's end never happens.

    Without `tail_safe` it is quicker, but loses digits for a markdown far past the peak of the boosted demand.
    """
    marked = markdown_time < cycle_length
    plain = zip(_from_zero(model, 0.0, markdown_time), _from_zero(model, 0.0, cycle_length), strict=True)
    before = Phase(*(np.where(marked, early, whole) for early, whole in plain))
    start, end = (_from_zero(model, model.boost_power, time) for time in (markdown_time, cycle_length))
    after = [late - early for early, late in zip(start, end, strict=True)]
    if tail_safe and np.any(past_peak := model.decay * markdown_time > model.boost_power + 1):
        # Past the boost's peak the two integrals from zero are nearly equal, so subtract the upper tails instead.
        tails = zip(_to_infinity(model, markdown_time), _to_infinity(model, cycle_length), after, strict=True)
        after = [np.where(past_peak, early - late, head) for early, late, head in tails]
    return before, Phase(*(np.maximum(part, 0) * marked for part in after))


def unmarked_phases(model: MarkdownParameters, cycle_length: Numbers) -> tuple[Phase, Phase]:
    """Return what `phases` would for no markdown, with a quarter of the work."""
    return _from_zero(model, 0.0, cycle_length), Phase(0.0, 0.0)


def demand_lines(model: MarkdownParameters, price: Numbers) -> tuple[Numbers, Numbers]:
    """Return the demand for fresh stock at this list price and at its marked-down price."""
    lost = model.price_slope * price
    return np.maximum(model.market_size - lost, 0), np.maximum(model.market_size - lost * (1 - model.discount), 0)


def best_price(
    model: MarkdownParameters, before: Phase, after: Phase, low: Numbers, high: Numbers
) -> tuple[Numbers, Numbers]:
    """Return the best list price from `low` to `high`, and what a delivery earns at it before the order cost.

    For given phases the earnings are a concave parabola in the price, so this is its vertex, clipped to the range.
    """
    kept = 1 - model.discount
    cost_before = model.unit_cost * before.exposure + model.holding_cost * before.age
    cost_after = model.unit_cost * after.exposure + model.holding_cost * after.age
    paid_after = kept * after.exposure
    linear = model.market_size * (before.exposure + paid_after) + model.price_slope * (cost_before + kept * cost_after)
    price = np.minimum(np.maximum(linear / (2 * model.price_slope * (before.exposure + kept * paid_after)), low), high)
    full, reduced = demand_lines(model, price)
    return price, full * (price * before.exposure - cost_before) + reduced * (price * paid_after - cost_after)


def account(model: MarkdownParameters, price: Numbers, markdown_time: Numbers, cycle_length: Numbers) -> Account:
    """Return the money per time unit and the goods per delivery under these plans."""
    before, after = phases(model, markdown_time, cycle_length)
    full, reduced = demand_lines(model, price)
    sold_full, sold_reduced = full * before.exposure, reduced * after.exposure
    sold = sold_full + sold_reduced
    markdown_price = price * (1 - model.discount)
    per_cycle = {
        "revenue": price * sold_full + markdown_price * sold_reduced,
        "purchases": -model.unit_cost * sold,
        "storage": -model.holding_cost * (full * before.age + reduced * after.age),
        "deliveries": -model.order_cost,
    }
    metrics = {
        "order_quantity": sold,
        "units_sold": sold,
        "units_wasted": 0.0,
        "sales_rate": sold / cycle_length,
        "markdown_share": sold_reduced / np.where(sold > 0, sold, 1),
        "markdown_price": markdown_price,
    }
    return Account({name: amount / cycle_length for name, amount in per_cycle.items()}, metrics)
