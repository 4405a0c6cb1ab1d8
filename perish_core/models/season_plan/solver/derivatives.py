"""The gradient and Hessian of the timing cost in the times t₁, s₁, …, tₙ, sₙ, for a demand level of 1.

Each time affects only the gaps on either side of it, so the Hessian is tridiagonal. It is written as the stiffness
matrix of a chain of springs, with a `link` across each gap and an `anchor` at each time:

    H[k, k] = anchor[k] + link[k] + link[k+1]        H[k−1, k] = −link[k]

Integration by parts gives this form. It needs no second derivative of β, which would lose all precision when shoppers
are very impatient.
"""

from typing import NamedTuple

import numpy as np
import scipy

from perish_core.model import Array
from perish_core.models.season_plan import curves
from perish_core.models.season_plan.calendars import Cycles
from perish_core.models.season_plan.objective import CycleNodes
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.quadrature import group_sums


class Derivatives(NamedTuple):
    """The gradient (`slope`) and the Hessian's parts, with one entry per time, in order."""

    slope: Array
    link: Array  # across the gap that ends at this time
    anchor: Array
    drift: Array  # the anchor's part slope·g′/g, which vanishes at an optimum

    @property
    def steady_anchor(self) -> Array:
        """The anchor for Newton's step: without the drift, which misleads far from an optimum.

        It is capped at the true anchor, or at zero if that is negative, so that removing the drift cannot stiffen it
        much.
        """
        return np.minimum(self.anchor - self.drift, np.maximum(self.anchor, 0))


def interleaved(first: Array, second: Array) -> Array:
    """Return first[0], second[0], first[1], second[1], …"""
    return np.array([first, second]).ravel("F")


def following(values: Array) -> Array:
    """Return the entry after each entry, wrapping round at the end."""
    return np.concatenate([values[1:], values[:1]])


def derivatives(model: SeasonParameters, price: Array, cycles: Cycles, spans: CycleNodes) -> Derivatives:
    """Return the derivatives, for a model and a price with an entry per cycle.

    A season's last time is fixed, so its entries have no meaning.
    """
    short, stocked = spans
    keeping = curves.keeping_rate(model)
    shortage_slope = curves.shortage_slope(short.model, price[short.span], short.distance)
    delivery_slope = short.total(shortage_slope) - keeping * stocked.total()
    delivery_drift = delivery_slope * curves.trend_growth(model, cycles.delivery)
    anchor = delivery_drift
    if model.trend != "exponential":
        anchor = short.total(shortage_slope * curves.trend_growth(short.model, short.time))
        anchor -= keeping * stocked.total(curves.trend_growth(stocked.model, stocked.time))

    at_start = np.exp(curves.log_trend(model, cycles.delivery - cycles.short))
    stockout = cycles.delivery + cycles.stocked
    stock_link = keeping * np.exp(curves.log_trend(model, stockout) + model.spoilage_rate * cycles.stocked)
    rate = model.spoilage_rate + curves.TINY
    last_sale = -stock_link * np.expm1(-rate * cycles.stocked) / rate
    stockout_slope = last_sale - following(at_start * curves.shortage_cost(model, price, cycles.short))
    stockout_drift = stockout_slope * curves.trend_growth(model, stockout)
    return Derivatives(
        interleaved(delivery_slope, stockout_slope),
        interleaved(at_start * curves.shortage_slope(model, price, cycles.short), stock_link),
        interleaved(anchor, stockout_drift),
        interleaved(delivery_drift, stockout_drift),
    )


def profit_curvatures(model: SeasonParameters, price: float, cycles: Cycles) -> Array:
    """The eigenvalues of profit's Hessian, ascending. Times that coincide move as one, or not at all at either end."""
    _, link, anchor, _ = derivatives(model, np.full(len(cycles.delivery), price), cycles, CycleNodes.of(model, cycles))
    is_open = interleaved(cycles.short, cycles.stocked) > 0
    link = link[is_open]
    if len(link) < 2:
        return np.empty(0)
    anchor = group_sums(np.cumsum(is_open), anchor)[1:-1]
    stiffness = scipy.linalg.eigvalsh_tridiagonal(anchor + link[:-1] + link[1:], -link[1:-1])
    return -curves.demand_level(model, price) * stiffness[::-1]
