"""Starting calendars for Newton's method, and the test of whether one start is enough.

While a shortage costs more the longer the wait, there is one local optimum. But a lost sale costs no more for a longer
wait, so it can pay to give up the start of the season, its end, or both. Each such optimum needs its own start.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from perish_core.model import Array, Numbers
from perish_core.models.season_plan import curves
from perish_core.models.season_plan.calendars import Calendars, Layout
from perish_core.models.season_plan.objective import CycleNodes
from perish_core.models.season_plan.parameters import SeasonParameters
from perish_core.models.season_plan.quadrature import group_sums
from perish_core.models.season_plan.solver.newton import Freedom, Mask, stretch_of_gaps

_NEARLY_LOST = {"reciprocal": 0.85, "exponential": 0.7}  # as a share of what a lost shopper costs
_NO_DEMAND_DEPTH = 9.0  # in log demand, below its highest; more is allowed for a calendar of many deliveries
_SHORT_SHARES = (0, 1e-3, 0.01, 0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.87, 0.95, 0.99, 0.999, 1)


def _short_share(model: SeasonParameters, price: Numbers) -> Numbers:
    """The share of a brief cycle that is best spent short."""
    keeping, shortage = curves.keeping_rate(model), curves.shortage_slope(model, price, 0.0)
    return np.where(shortage < 0, 1, keeping / (keeping + shortage + curves.TINY))


def _oldest_worth_keeping(model: SeasonParameters, price: Numbers) -> Numbers:
    """The age past which stock costs more than any shortage."""
    return curves.age_costing(model, curves.worst_shortage_cost(model, price))


def _paced(
    layout: Layout, price: Array, start: Numbers, end: Numbers, closing: bool = False, lasting: bool = False
) -> Calendars:
    """Deliveries from start to end, paced by demand.

    With `closing`, the last is kept back for the season's end. With `lasting`, the last lasts however long it must.
    """
    model, owner = layout.cycle_model, layout.owner
    start, end = (np.broadcast_to(time, price.shape)[owner] for time in (start, end))
    place, paced = np.arange(len(owner)) - layout.first[owner], np.maximum(layout.counts - closing, 1)[owner]
    delivery, stockout = (
        curves.paced_time(model, start, end, np.minimum((place + share) / paced, 1))
        for share in (_short_share(model, price[owner]), 1)
    )
    horizon, oldest = np.broadcast_to(model.horizon, owner.shape), _oldest_worth_keeping(model, price[owner])
    stockout = np.minimum(stockout, delivery + oldest)
    last = layout.last
    if not lasting:
        delivery[last] = (horizon if closing else np.maximum(delivery, horizon - oldest))[last]
    stockout[last] = horizon[last]
    return Calendars.at(layout, price, delivery, stockout)


def _timing_cost(calendars: Calendars) -> Array:
    layout = calendars.layout
    totals = CycleNodes.of(layout.cycle_model, calendars.cycles).totals()
    return layout.total(totals.timing_cost(layout.cycle_model, calendars.price[layout.owner]))


def all_at_the_end(layout: Layout, price: Array) -> Calendars:
    """Return calendars with every delivery at the season's end, which is best when a sale is better lost than made."""
    gaps = np.zeros((len(layout.owner), 2))
    gaps[layout.first, 0] = 1
    return Calendars(layout, price, gaps)


def whole_season(layout: Layout, price: Array) -> Calendars:
    """Return calendars that serve the whole season, with deliveries closer together where demand is higher."""
    paced, lasting = (_paced(layout, price, 0.0, layout.model.horizon, lasting=flag) for flag in (False, True))
    if len(differing := np.flatnonzero(paced.gaps[layout.last, 1] != lasting.gaps[layout.last, 1])):
        # Where demand has died away the gradient is flat, so Newton's method could not move a late delivery back.
        # Start from whichever ending is cheaper.
        cheaper = differing[_timing_cost(lasting.pick(differing)) < _timing_cost(paced.pick(differing))]
        paced = paced.updated(cheaper, lasting.pick(cheaper))
    losing = np.flatnonzero(curves.shortage_slope(layout.model, price, 0.0) < 0)
    return paced.updated(losing, all_at_the_end(layout, price).pick(losing))


def part_season_starts(layout: Layout, price: Array) -> Iterator[Calendars]:
    """Yield the other starts. Most have cycles short enough to pay, packed at the season's start, end or peak."""
    model, horizon = layout.model, layout.model.horizon
    bearable = 0.6 * curves.worst_shortage_cost(model, price)
    cycle = curves.age_costing(model, bearable) + bearable / np.abs(curves.shortage_slope(model, price, 0.0))
    width = np.fmin(layout.counts * cycle, 0.7 * horizon)
    centred = np.clip(curves.busiest_time(model) - width / 2, 0, horizon - width)
    yield all_at_the_end(layout, price)
    yield _paced(layout, price, 0.0, horizon)
    yield _paced(layout, price, 0.0, horizon, lasting=True)
    yield _paced(layout, price, horizon - width, horizon)
    yield _paced(layout, price, 0.0, width, closing=True)
    if model.trend == "peak":
        yield _paced(layout, price, centred, centred + width, closing=True)
        yield _paced(layout, price, centred, centred + width, lasting=True)


def may_have_other_optima(calendars: Calendars, freedom: Freedom) -> Mask:
    """Return whether each locally optimal calendar needs more starts.

    It does if some shopper costs nearly as much as a lost sale, or if some delivery comes when there is almost no
    demand.
    """
    layout, cycles = calendars.layout, calendars.cycles
    model, price = layout.cycle_model, calendars.price[layout.owner]
    dearest = np.maximum(curves.keeping_cost(model, cycles.stocked), curves.shortage_cost(model, price, cycles.short))
    given_up = curves.lost_sale_value(model, price)
    if model.patience_curve == "reciprocal":
        given_up = given_up + model.backlog_cost / (model.impatience + curves.TINY)
    is_dear = ~(dearest < _NEARLY_LOST[model.patience_curve] * given_up) & (model.impatience > 0)
    if not freedom.price:
        # At a held price there can be another optimum only if the cost of a shortage peaks within the season.
        is_dear &= curves.worst_wait(model, price) < model.horizon
    depth = curves.log_trend(model, curves.busiest_time(model)) - curves.log_trend(model, cycles.delivery)
    is_idle = depth > _NO_DEMAND_DEPTH + 2.5 * np.log(layout.counts)[layout.owner]
    # If a longer wait is always cheaper, delivering at the season's end is the only optimum.
    return np.logical_or.reduceat((is_dear | is_idle) & (curves.shortage_slope(model, price, 0.0) >= 0), layout.first)


def _split(pinned: Calendars, freedom: Freedom, short_share: Numbers, oldest: Numbers = np.inf) -> Calendars:
    """The time between each two pinned times, divided anew into a shortage and a spell in stock."""
    layout, gaps = pinned.layout, pinned.gaps.copy()
    if freedom.delivery_times:
        short = stocked = np.arange(len(gaps))
    else:
        stocked = np.delete(np.arange(len(gaps)), layout.last)
        short = stocked + 1
    share, longest = (np.broadcast_to(values, len(gaps))[stocked] for values in (short_share, oldest))
    length = gaps[short, 0] + gaps[stocked, 1]
    gaps[stocked, 1] = np.minimum((1 - share) * length, longest)
    gaps[short, 0] = length - gaps[stocked, 1]
    return replace(pinned, gaps=gaps)


def balanced_split(pinned: Calendars, freedom: Freedom) -> Calendars:
    """Return the calendars with each free time placed where brief cycles would balance storage against shortage."""
    model, price = pinned.layout.cycle_model, pinned.price[pinned.layout.owner]
    return _split(pinned, freedom, _short_share(model, price), _oldest_worth_keeping(model, price) / model.horizon)


def _peak_shares(pinned: Calendars, freedom: Freedom) -> list[Array]:
    """Shortages that end around a peak, which a plain grid could step over."""
    model, cycles = pinned.layout.cycle_model, pinned.cycles
    if model.trend != "peak" or not freedom.delivery_times:
        return []
    start, length = cycles.delivery - cycles.short, cycles.short + cycles.stocked + curves.TINY
    shares = [(model.peak_time + widths * model.peak_width - start) / length for widths in (-2, 0, 2)]
    return [share % 1 if freedom.in_step else share.clip(0, 1) for share in shares]


def best_split(pinned: Calendars, freedom: Freedom) -> Calendars:
    """Return the calendars with each free time at its best place on a grid.

    With the delivery or the stock-out times held, the free times do not affect each other, so each is chosen alone.
    """
    layout = pinned.layout
    model, price = layout.cycle_model, pinned.price[layout.owner]

    def timing_costs(option: Calendars) -> Array:
        """For each gap, the timing cost of the stretch between pinned times in which it lies."""
        totals = CycleNodes.of(model, option.cycles).totals()
        stocked = curves.keeping_rate(model) * totals.stock_time
        parts = np.stack([totals._replace(stock_time=0).timing_cost(model, price), stocked], axis=1).ravel()
        return group_sums(stretch, parts)[stretch]

    stretch = stretch_of_gaps((Freedom() if freedom.in_step else freedom).pinned(layout))
    shares = (*_SHORT_SHARES, *_peak_shares(pinned, freedom))
    options = [pinned, balanced_split(pinned, freedom), *(_split(pinned, freedom, share) for share in shares)]
    best = np.fmin([timing_costs(option) for option in options], np.inf).argmin(axis=0)
    gaps = np.array([option.gaps.ravel() for option in options])[best, np.arange(len(best))]
    return replace(pinned, gaps=gaps.reshape(-1, 2))
