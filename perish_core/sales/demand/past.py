"""Past offers and lasting changes of price, each against what would have sold without it.

What would have sold is the level of the ordinary periods nearby, times each period's weekday, holiday and other
drivers. It owes nothing to the product's own price sensitivity, so one offer can do better or worse than the rest.

The 80% range comes from pretending: the same estimate is made for every ordinary stretch of that length, and set
against what really sold. A product with strong seasons so gets a wide range.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from perish_core.sales.demand.learning import Learnt
from perish_core.sales.demand.prices.drivers import (
    ADVERT,
    DIP,
    EIGHTY_PER_CENT,
    LASTING,
    NEIGHBOURS_ADVERT,
    NEIGHBOURS_OFFER,
    OFFER,
)
from perish_core.sales.demand.prices.usual import spells
from perish_core.sales.demand.product import ProductDemand
from perish_core.sales.demand.running import Flags, Floats, Positions, ratio

_WITHOUT = ["units", "units_without", "units_without_low", "units_without_high"]
_NEIGHBOURS = ["neighbours_units", "neighbours_units_low", "neighbours_units_high", "neighbours_takings"]
_OFFER_COLUMNS = ["product", "start", "end", "price", "usual_price", "advertised", *_WITHOUT, *_NEIGHBOURS, "dip_units"]
_CHANGE_COLUMNS = ["product", "start", "end", "old_price", "price", *_WITHOUT]
_NEARBY_DAYS = 14  # of trade on each side. Longer periods have this many, over the square root of their length.
_DAYS_TO_JUDGE_A_PRICE = 28
_FEWEST_DAYS_AT_A_PRICE = 7
_SMALLEST_CHANGE = 0.02
_SWING = 0.15  # of a stretch's sales, before any has been pretended


def past_offers(learnt: Learnt, product: Callable[[str], ProductDemand]) -> pd.DataFrame:
    rows = [
        row
        for name, record in learnt.records.items()
        if record.path is not None and record.path.cut.any()
        for row in _offers(product(name), learnt)
    ]
    return _table(rows, _OFFER_COLUMNS)


def past_price_changes(learnt: Learnt, product: Callable[[str], ProductDemand]) -> pd.DataFrame:
    rows = [
        row
        for name, record in learnt.records.items()
        if record.path is not None and not record.path.moves_daily and np.ptp(record.path.usual) > 0
        for row in _changes(product(name))
    ]
    return _table(rows, _CHANGE_COLUMNS)


def _table(rows: list[dict[str, Any]], columns: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=columns).astype({"start": "datetime64[ns]", "end": "datetime64[ns]"})
    return table.sort_values(["start", "product"], kind="stable", ignore_index=True)


class _Trade:
    """A product's periods on sale, one after another, with the drivers in `left_out` taken as absent."""

    def __init__(self, demand: ProductDemand, left_out: list[int]) -> None:
        assert demand.circumstances is not None
        study, drivers = demand.study, demand.circumstances.drivers
        self.days = study.timeline.shop
        self.periods = periods = np.flatnonzero(study.timeline.on_sale)
        self.path, self.drivers = demand.circumstances.path, drivers[periods]
        self.units, self.demand = study.timeline.units[periods], (study.past.mean * study.lift)[periods]
        # The week as it was known a few months on, and so with both sides of the period in it.
        later = np.minimum(periods + round(91 / self.days.period_days), len(self.days.units) - 1)
        own = np.exp(self.drivers[:, left_out] @ demand.effects.mean[left_out])
        self.shape = study.past.baseline.shape(later, periods) * study.lift[periods] / own

    def span(self, start: int, end: int) -> dict[str, pd.Timestamp]:
        """The first day of the first period, and the last day of the last."""
        following = self.days.dates[self.periods[end - 1] + 1]
        return {"start": self.days.dates[self.periods[start]], "end": following - pd.Timedelta(days=1)}

    def without(self, start: int, end: int, ordinary: Flags, before: int, after: int) -> dict[str, float]:
        """From so many ordinary periods before and after the stretch."""
        demand, shape = (np.append(0, np.cumsum(values[ordinary])) for values in (self.demand, self.shape))
        count, length = len(demand) - 1, end - start

        def level(first: Positions, last: Positions) -> Floats:
            early, late = (first - before).clip(0), (last + after).clip(max=count)
            sold, usual = (total[first] - total[early] + total[late] - total[last] for total in (demand, shape))
            return ratio(sold, usual, np.nan)

        place = np.cumsum(np.append(0, ordinary))
        estimate = float(level(place[[start]], place[[end]])[0] * self.shape[start:end].sum())
        first = np.arange(min(before // 2, place[start]), max(count - length + 1, 0))
        guesses = level(first, first + length) * (shape[first + length] - shape[first])
        # Taylor's law: an error grows as the three-quarter power of the sales.
        errors = np.abs(demand[first + length] - demand[first] - guesses)[guesses > 0] / guesses[guesses > 0] ** 0.75
        # Stretches overlap, so they are worth fewer trials than they number. One more is assumed.
        trials = len(errors) / length
        assumed = EIGHTY_PER_CENT * (estimate + (_SWING * estimate) ** 2) ** 0.5
        found = np.quantile(errors, 0.8) * estimate**0.75 if len(errors) else 0.0
        margin = (trials * found + assumed) / (trials + 1) * stdtrit(2 * trials + 2, 0.9) / EIGHTY_PER_CENT
        # The season may have turned just then. If it did a year before, the range takes that in too.
        year_before = np.searchsorted(self.periods[ordinary], self.periods[start] - round(364 / self.days.period_days))
        then = np.flatnonzero((first == year_before) & (first > 0) & (guesses > 0))
        turn = estimate * (ratio(demand[first + length] - demand[first], guesses)[then] - 1).sum()
        turn *= abs(turn) > margin
        ends = max(estimate + min(turn, 0) - margin, 0), estimate + max(turn, 0) + margin
        figures = self.units[start:end].sum(), estimate, *ends
        return dict(zip(_WITHOUT, map(float, figures), strict=True))


def _offers(demand: ProductDemand, learnt: Learnt) -> Iterator[dict[str, Any]]:
    trade = _Trade(demand, [OFFER, ADVERT, DIP])
    cut, advertised, dip = (trade.drivers[:, driver] for driver in (OFFER, ADVERT, DIP))
    dip_effect = demand.effects.mean[DIP]
    ordinary = (cut == 0) & (advertised == 0) & (dip * dip_effect == 0)
    ordinary = ordinary if ordinary.any() else cut == 0
    nearby = round(_NEARBY_DAYS / trade.days.period_days**0.5)
    starts, ends = spells(cut > 0)
    for start, end, following in zip(starts, ends, [*starts[1:], len(cut)], strict=False):
        periods, units = trade.periods[start:end], trade.units[start:end]
        weights = units if units.any() else None
        yield {
            "product": demand.name,
            **trade.span(start, end),
            "price": float(np.average(trade.path.price[periods], weights=weights).round(10)),
            "usual_price": float(np.median(trade.path.usual[periods])),
            "advertised": bool(advertised[start:end].any()),
            **trade.without(start, end, ordinary, nearby, nearby),
            **_neighbours(demand.name, periods, learnt),
            "dip_units": float(trade.units[end:following] @ (1 - np.exp(-dip_effect * dip[end:following]))),
        }


def _neighbours(name: str, periods: Positions, learnt: Learnt) -> dict[str, float]:
    """The change in the rest of the category's sales. The ends of its range have all their effects err together."""
    assert learnt.drivers is not None
    listing, change = learnt.drivers.listings[name], np.zeros(4)
    pull, drivers = listing.pull[periods, 1:], [NEIGHBOURS_OFFER, NEIGHBOURS_ADVERT]
    for other in learnt.drivers.neighbours(name):
        record, effects = learnt.records[other], learnt.effects[other]
        if record.timeline and record.path:
            middle, doubt = pull @ effects.mean[drivers], np.hypot(*(pull * effects.deviation[drivers]).T)
            shifts = middle + EIGHTY_PER_CENT * np.array([[0], [-1], [1]]) * doubt
            units = record.timeline.units[periods] * (1 - np.exp(-shifts))
            change += [*units.sum(axis=1), units[0] @ np.nan_to_num(record.path.price[periods])]
    return dict(zip(_NEIGHBOURS, change.tolist(), strict=True))


def _changes(demand: ProductDemand) -> Iterator[dict[str, Any]]:
    trade = _Trade(demand, [LASTING])
    usual, period_days = trade.path.usual[trade.periods], trade.days.period_days
    longest = round(_DAYS_TO_JUDGE_A_PRICE / period_days**0.5)
    edges = [0, *(np.flatnonzero(np.abs(np.diff(np.log(usual))) >= _SMALLEST_CHANGE) + 1).tolist(), len(usual)]
    for earlier, start, following in zip(edges, edges[1:], edges[2:], strict=False):
        end, before = min(following, start + longest), min(start - earlier, longest)
        if min(end - start, before) < max(_FEWEST_DAYS_AT_A_PRICE / period_days, 3):
            continue
        yield {
            "product": demand.name,
            **trade.span(start, end),
            "old_price": float(usual[start - 1]),
            "price": float(usual[start]),
            **trade.without(start, end, np.ones(len(usual), dtype=bool), before, 0),
        }
