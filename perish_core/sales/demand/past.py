"""Past offers and lasting changes of price, each against what would have sold without it."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from perish_core.sales.demand.counterfactual import WITHOUT, Controls, Trade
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
from perish_core.sales.demand.running import Positions

_NEIGHBOURS = ["neighbours_units", "neighbours_units_low", "neighbours_units_high", "neighbours_takings"]
_OFFER_COLUMNS = ["product", "start", "end", "price", "usual_price", "advertised", *WITHOUT, *_NEIGHBOURS, "dip_units"]
_CHANGE_COLUMNS = ["product", "start", "end", "old_price", "price", *WITHOUT]
_NEARBY_DAYS = 14  # of trade on each side. Longer periods have this many, over the square root of their length.
_DAYS_TO_JUDGE_A_PRICE = 28
_FEWEST_DAYS_AT_A_PRICE = 7
_SMALLEST_CHANGE = 0.02


def past_offers(learnt: Learnt, product: Callable[[str], ProductDemand]) -> pd.DataFrame:
    offered = [name for name, record in learnt.records.items() if record.path is not None and record.path.cut.any()]
    if not offered:
        return _table([], _OFFER_COLUMNS)
    controls = Controls(learnt)
    return _table([row for name in offered for row in _offers(product(name), learnt, controls)], _OFFER_COLUMNS)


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


def _offers(demand: ProductDemand, learnt: Learnt, controls: Controls) -> Iterator[dict[str, Any]]:
    trade = Trade(demand, [OFFER, ADVERT, DIP])
    cut, advertised, dip = (trade.drivers[:, driver] for driver in (OFFER, ADVERT, DIP))
    dip_effect = demand.effects.mean[DIP]
    ordinary = (cut == 0) & (advertised == 0) & (dip * dip_effect == 0)
    ordinary = ordinary if ordinary.any() else cut == 0
    nearby = round(_NEARBY_DAYS / trade.days.period_days**0.5)
    starts, ends = spells(cut > 0)
    for start, end, following in zip(starts, ends, [*starts[1:], len(cut)], strict=False):
        periods, units = trade.periods[start:end], trade.units[start:end]
        weights = units if units.any() else None
        # Without a category nothing says whose sales the offer took, and their loss would pass for a bad week.
        control = None if demand.category is None else controls.during(periods)[trade.periods]
        yield {
            "product": demand.name,
            **trade.span(start, end),
            "price": float(np.average(trade.path.price[periods], weights=weights).round(10)),
            "usual_price": float(np.median(trade.path.usual[periods])),
            "advertised": bool(advertised[start:end].any()),
            **trade.without(start, end, ordinary, nearby, nearby, control),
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
    trade = Trade(demand, [LASTING])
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
