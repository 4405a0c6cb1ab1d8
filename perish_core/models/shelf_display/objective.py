"""Stock and profit of one delivery, for arrays of plans.

In *fresh time*, F(t) = ∫₀ᵗ (1 − u/E)^n du, the stock equation has constant coefficients. While the back room keeps the
display full, I falls linearly in F. From the time t₁ at which the back room is empty, I^(1−γ) does. So the stock
follows in closed form, backwards from I(T) = Z.

Storage needs ∫I. After t₁ that is found by tanh-sinh quadrature with a fixed number of nodes (Takahasi and Mori 1974),
or by the trapezoid rule of Dharma, Lin and Lee (2019) if the model's holding rule says so.

Powers are taken through log1p and expm1, because a cycle may be a tiny part of the shelf life, and the exponent 1/(1 −
γ) has no upper bound.
"""

from typing import NamedTuple

import numpy as np

from perish_core.model import Account, Array, Numbers
from perish_core.models.shelf_display.parameters import DisplayParameters

_SERIES_BELOW = 1e-4  # of (n + 2)·t/E; the series is exact to 1e-13 there
_MANY_PLANS = 200
_RULES_AGREE = 2e-5  # of the stock; the finer of the two is then good to about nine digits


class Quadrature(NamedTuple):
    """Nodes and weights on [0, 1]. They crowd at both ends, where the stock's derivatives can be unbounded."""

    nodes: Array
    weights: Array


def _tanh_sinh(count: int, reach: float) -> Quadrature:
    steps = np.linspace(-reach, reach, count)
    stretched = np.pi / 2 * np.sinh(steps)
    weights = np.cosh(steps) / np.cosh(stretched) ** 2
    return Quadrature(1 / (1 + np.exp(-2 * stretched)), weights / weights.sum())


FINE = _tanh_sinh(113, 3.0)
_MEDIUM = _tanh_sinh(29, 2.6)
ROUGH = _tanh_sinh(15, 1.9)  # enough to find a peak, where an error of ε in the slope costs only ε²
COARSE = _tanh_sinh(5, 1.1)  # enough to tell where the hills are


class Cycle(NamedTuple):
    """The course of one delivery's stock."""

    sold: Numbers
    first_on_show: Numbers  # min(Q, W)
    back_room_time: Numbers  # t₁
    drop: Numbers  # 1 − (Z / first_on_show)^(1−γ): the relative fall of I^(1−γ) after t₁


def demand_line(model: DisplayParameters, price: Numbers) -> Numbers:
    """Return the demand for fresh stock with one unit on show. It is exactly zero at the price where demand ends."""
    return model.price_slope * np.maximum(model.market_size / model.price_slope - price, 0)


def _faded(log_life_left: Numbers, power: Numbers) -> Numbers:
    """1 − x^power, given log x."""
    return -np.expm1(power * log_life_left)


def fresh_time(model: DisplayParameters, age: Numbers) -> Numbers:
    """∫₀ (1 − t/E)^n: the time in which stock that stayed fresh would sell as much."""
    power = model.freshness_effect + 1
    return model.shelf_life / power * _faded(np.log1p(-np.minimum(age / model.shelf_life, 1)), power)


def _fresh_moment(model: DisplayParameters, age: Numbers) -> Numbers:
    """∫₀ t·(1 − t/E)^n."""
    power, used = model.freshness_effect, age / model.shelf_life
    log_left = np.log1p(-np.minimum(used, 1))
    closed = _faded(log_left, power + 1) / (power + 1) - _faded(log_left, power + 2) / (power + 2)
    series = used * used * (0.5 - power * used * (1 / 3 - (power - 1) / 8 * used))
    return model.shelf_life**2 * np.where((power + 2) * used < _SERIES_BELOW, series, closed)


def trace_cycle(model: DisplayParameters, demand: Numbers, ending_stock: Numbers, cycle_length: Numbers) -> Cycle:
    """Return the cycle that ends with `ending_stock`, where `demand` is that of `demand_line`."""
    space, even, power = model.shelf_space, 1 - model.display_effect, model.freshness_effect + 1
    log_left = np.log1p(-np.minimum(cycle_length / model.shelf_life, 1))
    faded = _faded(log_left, power)
    # `pull` is what an always full display would sell in the cycle, in shelves. `emptying` is what it would sell in
    # the time that a real one takes to run down from full to Z. Any excess comes from the back room.
    pull = demand * faded * (model.shelf_life / power / space**even)
    log_end = np.log(np.minimum(ending_stock / space, 1))
    emptying = _faded(log_end, even) / even
    back_room = np.maximum(pull - emptying, 0)

    log_first = np.minimum(np.logaddexp(even * log_end, np.log(even * pull)) / even, 0)
    first_on_show = space * np.exp(log_first)
    # fmax turns the NaN of a plan with no stock and no demand into no drop.
    log_fall = np.fmax(np.minimum(np.log1p(even * pull / np.exp(even * log_end)) / even, -log_end), 0)

    faded_at_empty = np.fmax(faded * back_room / pull, 0)
    late = np.log(np.exp(power * log_left) + faded * emptying / pull)
    log_fresh = np.where(faded_at_empty < 0.5, np.log1p(-faded_at_empty), late)
    back_room_time = np.minimum(model.shelf_life * _faded(log_fresh, 1 / power), cycle_length)
    sold = space * back_room - first_on_show * np.expm1(-log_fall)
    return Cycle(sold, first_on_show, back_room_time, _faded(-log_fall, even))


def on_show(model: DisplayParameters, cycle: Cycle, cycle_length: Numbers, progress: Array) -> Array:
    """Return the stock at the shares `progress` of the time from t₁ to T, along a new first axis."""
    power, start = model.freshness_effect + 1, cycle.back_room_time
    span = np.fmin(np.fmax((cycle_length - start) / (model.shelf_life - start), 1e-300), 1)
    faded = np.expm1(power * np.log1p(np.multiply.outer(-progress, span)))
    fallen = np.minimum(faded * (cycle.drop / np.expm1(power * np.log1p(-span))), 1)
    return cycle.first_on_show * np.exp(np.log1p(-fallen) / (1 - model.display_effect))


def _mean_on_show(model: DisplayParameters, cycle: Cycle, cycle_length: Numbers, quadrature: Quadrature) -> Numbers:
    """The mean stock from t₁ to T. For a whole surface of plans, two shorter rules serve if they agree."""

    def by(rule: Quadrature) -> Numbers:
        return np.einsum("i,i...", rule.weights, on_show(model, cycle, cycle_length, rule.nodes))

    if quadrature is FINE and np.size(cycle.sold) >= _MANY_PLANS:
        medium = by(_MEDIUM)
        if not np.any(np.abs(medium - by(ROUGH)) > _RULES_AGREE * medium):
            return medium
    return by(quadrature)


def stock_time(
    model: DisplayParameters, demand: Numbers, ending_stock: Numbers, cycle_length: Numbers, cycle: Cycle,
    quadrature: Quadrature,
) -> Numbers:  # fmt: skip
    """∫₀^T I, by the model's holding rule."""
    if model.holding_rule == "trapezoid":
        mean_on_show = (cycle.first_on_show + ending_stock) / 2
    else:
        mean_on_show = _mean_on_show(model, cycle, cycle_length, quadrature)
    space, full_for = model.shelf_space, cycle.back_room_time
    back_room = demand * space**model.display_effect * _fresh_moment(model, full_for)
    return back_room + space * full_for + mean_on_show * (cycle_length - full_for)


def account(
    model: DisplayParameters, price: Numbers, ending_stock: Numbers, cycle_length: Numbers,
    quadrature: Quadrature = FINE,
) -> Account:  # fmt: skip
    """Return the money per time unit and the goods per delivery under these plans."""
    demand = demand_line(model, price)
    cycle = trace_cycle(model, demand, ending_stock, cycle_length)
    ordered = cycle.sold + ending_stock
    per_cycle = {
        "revenue": price * cycle.sold,
        "salvage": model.salvage_price * ending_stock,
        "purchases": -model.unit_cost * ordered,
        "storage": -model.holding_cost * stock_time(model, demand, ending_stock, cycle_length, cycle, quadrature),
        "deliveries": -model.order_cost,
    }
    metrics = {
        "order_quantity": ordered,
        "units_sold": cycle.sold,
        "units_wasted": ending_stock,
        "sales_rate": cycle.sold / cycle_length,
        "waste_rate": ending_stock / cycle_length,
        "back_room_time": cycle.back_room_time,
    }
    return Account({name: amount / cycle_length for name, amount in per_cycle.items()}, metrics)
