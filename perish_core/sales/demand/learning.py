"""Learning every product's prices and effects from the shop's sales, once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from perish_core.progress import Progress
from perish_core.sales.demand.plans import Date, Events, occasion_shares
from perish_core.sales.demand.prices.drivers import FIRST_OCCASION, Drivers, Listing, lift_of, prior_beliefs
from perish_core.sales.demand.prices.evidence import Evidence, evidence_of
from perish_core.sales.demand.prices.planned import run_on
from perish_core.sales.demand.prices.pooling import Effects, pooled_effects
from perish_core.sales.demand.prices.today import price_and_cost
from perish_core.sales.demand.prices.usual import PricePath, price_path
from perish_core.sales.demand.running import Floats
from perish_core.sales.demand.timeline import ShopDays, Timeline
from perish_core.sales.reading.history import ProductSales

_DAYS_THAT_SHOW_SHARES = 365


@dataclass(frozen=True)
class Record:
    """One product's sales on the shop's periods, with today's figures. An undated file has no periods."""

    sales: ProductSales
    category: str | None
    usual_price: float | None
    unit_cost: float | None
    timeline: Timeline | None = None
    path: PricePath | None = None


@dataclass(frozen=True)
class Learnt:
    """All that the sales have taught. Plans change none of it."""

    records: dict[str, Record]
    effects: dict[str, Effects]
    days: ShopDays | None = None
    drivers: Drivers | None = None

    def ordinary_units(self, name: str) -> Floats:
        """A product's sales in a dated file, with what prices and occasions added divided out."""
        timeline = self.records[name].timeline
        assert timeline is not None
        assert self.drivers is not None
        periods = len(timeline.units)
        return timeline.units / lift_of(self.drivers.on_trade(name, periods)[:periods], self.effects[name].mean)


def record_of(sales: ProductSales, category: str | None, days: ShopDays | None) -> Record:
    if days is None:
        return Record(sales, category, *price_and_cost(sales.periods, None))
    periods, rows = sales.periods, days.place(sales.periods.index)
    price, noise, advertised = np.zeros((3, len(days.units)))
    price[rows] = periods["price"].to_numpy(dtype=float)
    noise[rows] = periods["price_noise"].to_numpy(dtype=float)
    if "promotion" in periods:
        advertised[rows] = np.nan_to_num(periods["promotion"].to_numpy(dtype=float)).clip(0, 1)
    timeline = Timeline.of(sales, days)
    path = price_path(price, timeline.units, noise, advertised, days.period_days)
    today = price_and_cost(periods[["units", "price", "unit_cost"]][path.cut[rows] == 0], days.period_days)
    return Record(sales, category, *today, timeline, path)


def learn(
    records: Sequence[Record],
    days: ShopDays | None,
    occasions: Mapping[str, Iterable[Date]] | None,
    events: Events,
    known_until: pd.Timestamp | None,
    progress: Progress,
) -> Learnt:
    """The effects come from the periods up to `known_until` alone."""
    names, categories = [each.sales.name for each in records], [each.category for each in records]
    by_name = dict(zip(names, records, strict=True))
    if days is None:
        shares = _shares([each.sales.total_units * (each.usual_price or 1) for each in records], categories)
        priors = [prior_beliefs(share if name else None, 0) for share, name in zip(shares, categories, strict=True)]
        evidence = [_undated_evidence(each, prior) for each, prior in zip(records, priors, strict=True)]
        return Learnt(by_name, dict(zip(names, pooled_effects(evidence, priors, categories), strict=True)))
    end = len(days.units) if known_until is None else int(days.place(pd.DatetimeIndex([known_until]))[0]) + 1
    end = min(max(end, 1), len(days.units))
    dated = [(each.timeline, each.path) for each in records if each.timeline and each.path]
    year = slice(max(end - round(_DAYS_THAT_SHOW_SHARES / days.period_days), 0), end)
    takings = [float(timeline.units[year] @ np.nan_to_num(path.price[year], nan=1.0)) for timeline, path in dated]
    paths = [run_on(path, len(days.dates)) for _, path in dated]
    listings = map(Listing, paths, [path.usual[end - 1] for path in paths], categories, _shares(takings, categories))
    drivers = Drivers(dict(zip(names, listings, strict=True)), occasion_shares(days, occasions), days.period_days)
    priors, evidence = [drivers.prior(name) for name in names], []
    for name, (timeline, _), prior in zip(names, dated, priors, strict=True):
        factors = np.nan_to_num(events.factors(days, name)[:end], nan=1.0)
        units, usable = timeline.units[:end] / np.where(factors > 0, factors, 1), timeline.on_sale[:end] & (factors > 0)
        own = drivers.of(name)[:end], days.weekdays[:end]
        evidence.append(evidence_of(units, usable, timeline.sold_out[:end], *own, days.period_days, prior))
        progress(len(evidence) / len(names))
    # A market price, or a till key for odd amounts, says nothing of how shoppers take a change in a shelf price.
    effects: dict[str, Effects] = {}
    for moves_daily in {path.moves_daily for path in paths}:
        rows = [row for row, path in enumerate(paths) if path.moves_daily == moves_daily]
        pooled = pooled_effects([evidence[i] for i in rows], [priors[i] for i in rows], [categories[i] for i in rows])
        effects |= {names[row]: each for row, each in zip(rows, pooled, strict=True)}
    return Learnt(by_name, effects, days, drivers)


def _shares(takings: Sequence[float], categories: Sequence[str | None]) -> list[float]:
    """Of each product's category; 0 without one."""
    amounts = pd.Series(takings, dtype=float).clip(lower=0)
    return (amounts / amounts.groupby(np.array(categories, dtype=object)).transform("sum")).fillna(0).tolist()


def _undated_evidence(record: Record, prior: tuple[Floats, Floats]) -> Evidence:
    """Rows with no order show no offers, so a price below the middle one is taken as an offer's."""
    periods = record.sales.periods
    dearer = np.nan_to_num(np.log(periods["price"].where(periods["price"] > 0).to_numpy() / (record.usual_price or 1)))
    advertised = periods["promotion"].fillna(0).to_numpy() if "promotion" in periods else 0 * dearer
    drivers = np.zeros((len(periods), FIRST_OCCASION))
    drivers[:, :3] = np.column_stack([-dearer.clip(0), -dearer.clip(max=0), advertised])
    units, sold_out = periods["units"].to_numpy(dtype=float), periods["stock_out"].to_numpy(dtype=bool)
    return evidence_of(units, units >= 0, sold_out, drivers, np.zeros(len(units), dtype=np.intp), None, prior)
