"""Integrals of the form ∫ g(t)·e^(tilt·x)·F(x) dx over many spans at once, to about ten digits.

A span runs forwards or backwards from a delivery, and x is the distance from it. The method is composite Gauss-Legendre
quadrature with eight points a panel. The panels are chosen beforehand, so nothing is iterated:

1. Patience and spoilage act on a short scale near the delivery, so a long span is cut into pieces that grow by a factor
   of up to 2.5.
2. Each piece is trimmed to where the integrand is within e⁻³⁶ of its highest value.
3. It is divided into panels over which the integrand's logarithm changes by at most 6. Most spans need one panel.
"""

from typing import NamedTuple

import numpy as np

from perish_core.model import Array, Indices, Numbers
from perish_core.models.season_plan.curves import TINY, log_trend, trend_growth
from perish_core.models.season_plan.parameters import SeasonParameters

_POINTS, _WEIGHTS = (values[:, None] / 2 for values in np.polynomial.legendre.leggauss(8))
_GRADING = np.log(2.5)  # of the ratio between neighbouring pieces
_PANEL_VARIATION = 6.0  # of the integrand's logarithm
_NEGLIGIBLE = 36.0  # this far below the logarithm's highest value
_UNDERFLOW = -750.0  # a logarithm below which the exponential is exactly zero


class Nodes(NamedTuple):
    """The points of every panel, with one column per panel."""

    model: SeasonParameters
    span: Indices
    distance: Array  # from the delivery
    time: Array
    weight: Array  # includes the trend and the tilt

    def total(self, values: Array | None = None) -> Array:
        """Return the integral over each span, given F's values at the points. Without them F is 1."""
        panels = self.weight.sum(axis=0) if values is None else np.einsum("ij,ij->j", self.weight, values)
        return group_sums(self.span, panels)


def group_sums(group: Indices, values: Array) -> Array:
    """Return the sum of the values in each group."""
    return np.bincount(group, values).astype(float, copy=False)


def ragged(counts: Indices) -> tuple[Indices, Indices]:
    """For groups of these sizes laid end to end: each member's group, and its place in it."""
    group = np.arange(len(counts)).repeat(counts)
    return group, np.arange(len(group)) - (counts.cumsum() - counts)[group]


def nodes(
    model: SeasonParameters, delivery: Array, length: Array, direction: int, sharpness: Numbers, tilt: Numbers = 0.0
) -> Nodes:
    """Return the nodes for spans of this `length` from each `delivery`.

    `direction` is 1 for forwards and −1 for backwards. F changes on a scale of 1/`sharpness`.
    """
    span, near, far = _graded(length, sharpness)
    tilt = np.full(length.shape, tilt)
    piece, near, width = _panels(model.pick(span), delivery[span], near, far, direction, tilt[span])
    span = span[piece]
    model = model.pick(span)
    distance = near + width * (_POINTS + 0.5)
    time = delivery[span] + direction * distance
    return Nodes(model, span, distance, time, np.exp(log_trend(model, time) + tilt[span] * distance) * width * _WEIGHTS)


def _parts(needed: Array) -> Indices:
    return np.fmax(np.ceil(needed), 1).astype(np.intp)


def _graded(length: Array, sharpness: Numbers) -> tuple[Indices, Array, Array]:
    """Step 1: each piece's span, and the distances of its two ends."""
    stretch = np.log1p(sharpness * length) + TINY
    if not (stretch > _GRADING).any():
        return np.arange(len(length)), np.zeros(len(length)), length
    pieces = _parts(stretch / _GRADING)
    span, place = ragged(pieces)
    scale, step = (length / np.expm1(stretch))[span], (stretch / pieces)[span]
    return span, scale * np.expm1(step * place), scale * np.expm1(step * (place + 1))


def _panels(
    model: SeasonParameters, delivery: Array, near: Array, far: Array, direction: int, tilt: Array
) -> tuple[Indices, Array, Array]:
    """Steps 2 and 3: each panel's piece, the distance of its near end, and its width."""
    bend = 1 / model.peak_width**2 if model.trend == "peak" else TINY
    # A straight line is a polynomial, which the rule integrates exactly.
    at_delivery = tilt if model.trend == "linear" else tilt + direction * trend_growth(model, delivery)

    def panels_needed(near: Array, far: Array) -> Array:
        steepest = np.maximum(np.abs(at_delivery - bend * near), np.abs(at_delivery - bend * far))
        return (far - near) * (steepest + 2 * np.sqrt(bend)) / _PANEL_VARIATION

    if not (panels_needed(near, far) > 1).any():
        return np.arange(len(near)), near, far - near
    top = np.clip(at_delivery / bend, near, far)
    slope = np.abs(at_delivery - bend * top)
    reach = 2 * _NEGLIGIBLE / (slope + np.sqrt(slope**2 + 2 * bend * _NEGLIGIBLE))
    near, far = np.maximum(near, top - reach), np.minimum(far, top + reach)
    # Around a narrow peak most of the season has no demand at all, and one panel sums its zeros as well as many.
    is_dead = log_trend(model, delivery + direction * top) + tilt * top < _UNDERFLOW
    panels = _parts(np.where(is_dead, 1, panels_needed(near, far)))
    piece, place = ragged(panels)
    width = ((far - near) / panels)[piece]
    return piece, near[piece] + place * width, width
