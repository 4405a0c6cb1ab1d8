"""Profit over two changes, such as two categories' prices, with all else as in the trial."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from perish_core.analysis.surface import Surface
from perish_core.pricing.listing import Listing
from perish_core.pricing.market import Array
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.trial import SETTINGS, Lever, Trial

_POINTS = 19
_REACH = 0.15  # beyond today and the trial


class Axis(NamedTuple):
    """The mean change in the prices or the costs of a category, or with none of the shop."""

    lever: Lever
    category: str = ""


def axes(listing: Listing, beside: Axis | None = None) -> list[Axis]:
    """Those on offer. The shop's prices cannot stand beside a category's, since one includes the other."""
    levers: tuple[Lever, ...] = ("price", "cost")
    every = [Axis(lever, category) for lever in levers for category in ("", *listing.categories)]
    return [axis for axis in every if beside is None or _are_apart(axis, beside)]


def _are_apart(one: Axis, other: Axis) -> bool:
    return one.lever != other.lever or bool(one.category and other.category and one != other)


def landscape(outlook: Outlook, across: Axis, up: Axis) -> Surface:
    """Each axis scales the trial's own prices or costs, so the trial lies on the surface."""
    x, y = _grid(outlook, across), _grid(outlook, up)
    figures = {"price": outlook.ratios, "cost": outlook.costs}
    for axis, changes in ((across, x[None, :, None]), (up, y[:, None, None])):
        factor = (1 + changes) / (1 + outlook.mean_change(*axis) or 1)
        figures[axis.lever] = figures[axis.lever] * np.where(outlook.members(axis.category), factor, 1)
    return Surface((across.lever, up.lever), x, y, outlook.market.profit(figures["price"], figures["cost"]))


def moved_to(outlook: Outlook, place: dict[Axis, float]) -> Trial:
    """The trial with its sliders moved towards a point of the surface. Costs go first, since prices may follow them."""
    trial = outlook.trial
    for axis in sorted(place):
        now = Outlook.of(outlook.listing, replace(trial, endings="none", rebalance=False)).mean_change(*axis)
        factor, limits = (1 + place[axis]) / (1 + now or 1), SETTINGS[axis.lever]
        own = trial.category_costs if axis.lever == "cost" else trial.category_prices
        before = {category: trial.change(axis.lever, category) for category in [axis.category, *own]}
        for category in [axis.category] if axis.category else before:
            change = round(200 * ((1 + before[category]) * factor - 1)) / 200
            trial = trial.with_change(axis.lever, category, min(max(change, limits.low), limits.high))
    return trial


def _grid(outlook: Outlook, axis: Axis) -> Array:
    """Its ends move in steps, so that the picture stands still under a moving slider."""
    change = outlook.mean_change(*axis)
    low, high = min(0, np.ceil(10 * change) / 10), max(0, np.floor(10 * change) / 10)
    return np.linspace(max(low - _REACH, min(change, -0.95)), high + _REACH, _POINTS)
