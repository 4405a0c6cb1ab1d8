"""Slopes and curvature of the friction (minus profit, for a demand level of 1) in the times t₁, s₁, …, tₙ, sₙ.

The Hessian is that of a chain of springs: a link across each gap, and an anchor at each time. Written like this it
has no second derivative of β, which would cancel to noise when shoppers are very impatient.
"""

from typing import NamedTuple

import numpy as np
import scipy

from perish_core.model import Array
from perish_core.models.season_plan import curves
from perish_core.models.season_plan.calendars import Cycles
from perish_core.models.season_plan.objective import Spans
from perish_core.models.season_plan.parameters import SeasonParameters


class Derivatives(NamedTuple):
    """One entry per time, in order."""

    slope: Array
    link: Array  # across the gap that ends at this time
    anchor: Array  # without its term slope·g′/g, which vanishes at an optimum and misleads far from one


def interleaved(first: Array, second: Array) -> Array:
    return np.stack([first, second], axis=1).ravel()


def following(values: Array) -> Array:
    return np.concatenate([values[1:], values[:1]])


def derivatives(model: SeasonParameters, price: Array, cycles: Cycles, spans: Spans) -> Derivatives:
    """The model and the price have an entry per cycle. A season's last time is fixed, so its slope means nothing."""
    short, stocked = spans
    keeping = curves.keeping_rate(model)
    pressure = curves.shortage_slope(short.model, price[short.span], short.distance)
    delivery_slope = short.total(pressure) - keeping * stocked.total()
    anchor = np.zeros(len(price))
    if model.trend != "exponential":
        anchor = short.total(pressure * curves.trend_growth(short.model, short.time))
        anchor -= keeping * stocked.total(curves.trend_growth(stocked.model, stocked.time))
        anchor -= curves.trend_growth(model, cycles.delivery) * delivery_slope

    at_start = np.exp(curves.log_trend(model, cycles.delivery - cycles.short))
    log_at_end = curves.log_trend(model, cycles.delivery + cycles.stocked)
    stock_link = keeping * np.exp(log_at_end + model.spoilage_rate * cycles.stocked)
    rate = model.spoilage_rate + curves.TINY
    last_sale = -stock_link * np.expm1(-rate * cycles.stocked) / rate
    first_wait = at_start * curves.shortage_cost(model, price, cycles.short)
    return Derivatives(
        interleaved(delivery_slope, last_sale - following(first_wait)),
        interleaved(at_start * curves.shortage_slope(model, price, cycles.short), stock_link),
        interleaved(anchor, np.zeros(len(price))),
    )


def profit_curvatures(model: SeasonParameters, price: float, cycles: Cycles) -> Array:
    """The eigenvalues of profit's Hessian, ascending. Times that coincide move as one, or not at all at either end."""
    slope, link, anchor = derivatives(model, np.full(len(cycles.delivery), price), cycles, Spans.of(model, cycles))
    times = interleaved(cycles.delivery, cycles.delivery + cycles.stocked)
    is_open = interleaved(cycles.short, cycles.stocked) > 0
    link = link[is_open]
    if len(link) < 2:
        return np.empty(0)
    anchor = np.bincount(np.cumsum(is_open), anchor + slope * curves.trend_growth(model, times))[1:-1]
    stiffness = scipy.linalg.eigvalsh_tridiagonal(anchor + link[:-1] + link[1:], -link[1:-1])
    return -curves.demand_level(model, price) * stiffness[::-1]
