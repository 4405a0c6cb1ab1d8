"""Telling periods in which nothing could be bought from those in which nobody happened to buy.

A run of k empty periods is put down to chance unless two tests both rule chance out:

1. At the usual rate m, it should have sold k·m units, so many that none at all is not believable.
2. The record makes it unlikely. If a period with a sale is followed by an empty one with chance q, such a run has
   chance q^k. q is estimated high, as the 90% point of Beta(gaps + 1, other sales + 1).

A lumpy seller, with many short gaps, fails the second test and keeps its zeros. A steady seller's few short gaps
fail it too, but they are dropped while they make up a small share of its periods.

With `hindsight` each period is judged from the whole record. Without, it is judged from the record up to that period,
which is all that a forecast made then could know.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr, betaincinv

from perish_core.model import Array

Mask = NDArray[np.bool_]
Weekdays = NDArray[np.intp]  # Monday is 0

UNLIKELY = 1e-3
# A zero that the file spells out is believed, unless it goes on for this many periods.
_LONGEST_RECORDED_GAP = 14


def unbelievable_gaps(
    units: Array, recorded: Mask, units_missed: float, lumpy_share: float, *, hindsight: bool = True
) -> Mask:
    """The empty periods that chance does not explain. `recorded` marks those for which the file has a row."""
    is_empty = units <= 0
    empty = np.flatnonzero(is_empty)
    if not len(empty):
        return is_empty
    run = np.cumsum(~is_empty)[empty]
    start = np.searchsorted(run, run)
    whole = np.bincount(run)[run]
    length = whole if hindsight else np.arange(len(empty)) + 1 - start
    last = np.full(len(empty), len(units) - 1) if hindsight else empty

    # Row i counts the suspect periods among the first i empty ones that lie in a run of at least each length.
    lengths = np.append(np.unique(whole), np.inf)
    suspect = ~recorded[empty] | (whole >= _LONGEST_RECORDED_GAP)
    counts = np.pad(np.cumsum(suspect[:, None] & (whole[:, None] >= lengths), axis=0), ((1, 0), (0, 0)))

    def in_runs_of(least: Array) -> NDArray[np.intp]:
        ended = counts[len(empty) if hindsight else start, np.searchsorted(lengths, least)]
        return ended if hindsight else ended + length * (length >= least)

    # Long gaps lower the usual rate and so hide shorter ones: take them out and look again.
    sold, taken_out = np.cumsum(units.clip(0))[last], np.zeros(len(empty), dtype=np.intp)
    while True:
        too_long = np.divide(units_missed * (last + 1 - taken_out), sold, np.full(len(empty), np.inf), where=sold > 0)
        if np.array_equal(found := in_runs_of(too_long), taken_out):
            break
        taken_out = found
    unlikely = np.maximum(too_long, np.log(UNLIKELY) / np.log(chance_of_a_gap(units)[last]))
    taken_out = in_runs_of(unlikely)
    is_lumpy = (np.cumsum(is_empty)[last] - taken_out) / (last + 1 - taken_out) >= lumpy_share
    is_empty[empty] = (length >= np.where(is_lumpy, unlikely, too_long)) & (
        ~recorded[empty] | (length >= _LONGEST_RECORDED_GAP)
    )
    return is_empty


def chance_of_a_gap(units: Array) -> Array:
    """q, as it is known at the end of each period."""
    sold = units > 0
    after_a_sale = np.append(False, sold[:-1])
    return betaincinv(np.cumsum(after_a_sale & ~sold) + 1, np.cumsum(after_a_sale & sold) + 1, 0.9)


def on_idle_weekdays(units: Array, weekdays: Weekdays, most_sales: float, *, hindsight: bool = True) -> Mask:
    """The days whose weekday sells on at most the share `most_sales` of its dates, and too seldom for chance."""
    on_weekday = weekdays[:, None] == np.arange(7)
    known = slice(-1, None) if hindsight else slice(None)
    dates, sold = (np.cumsum(flags, axis=0)[known] for flags in (on_weekday, on_weekday & (units > 0)[:, None]))
    rare = sold <= most_sales * dates
    usual_chance = ((sold * ~rare).sum(axis=1) + 1) / ((dates * ~rare).sum(axis=1) + 2)
    return (rare & (dates >= 2) & (bdtr(sold, dates, usual_chance[:, None]) < UNLIKELY) & on_weekday).any(axis=1)
