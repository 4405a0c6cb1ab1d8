"""The backtest of a whole range: the one function behind the page, the command and Python."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from numbers import Integral
from typing import cast

import numpy as np
import pandas as pd

from perish_core.planning.inputs import AnyShop, as_day, chosen, range_of
from perish_core.planning.ordering.daily_forecast import day_after
from perish_core.planning.reasons import Why
from perish_core.planning.replay.replay import PERISH, RULE_OF_THUMB, Replay, ReplayJob, replay_product
from perish_core.planning.replay.rivals import MARGINS
from perish_core.planning.replay.scores import Comparison, Performance, comparisons
from perish_core.planning.shop.range import Range
from perish_core.planning.shop_demand import job_of, learn, learnt_from
from perish_core.planning.workbench import Workbench
from perish_core.product import ASSUMED_LEAD_TIME
from perish_core.sales import SalesHistory, ShopDemand
from perish_core.simulation.week import WEEK

USUAL_WEEKS, MOST_WEEKS = 8, 52

_WEEKS_TO_LEARN = {1: 2, WEEK: 4}  # by the days that a row covers
_ENOUGH = 0.5  # of the takings, for a verdict


@dataclass(frozen=True, eq=False)
class Backtest:
    """Every product's replay from `start` to `end`, those that were not replayed included.

    Attributes:
        replayed_share: of the takings on those days, or of the units where the file has no prices.
        too_new_share: the part of the rest that sold before its product had enough history.
        tuned_margin: the rule of thumb's that would have earned this shop most in the eight weeks before.
        shop: the sales and the settings that it was made from.
    """

    replays: tuple[Replay, ...]
    start: dt.date
    end: dt.date
    replayed_share: float
    too_new_share: float
    tuned_margin: float
    shop: Range

    def __repr__(self) -> str:
        return f"Backtest({len(self.by_product)} products, from {self.start} to {self.end})"

    @property
    def has_enough_history(self) -> bool:
        """Whether enough of what could be replayed was, for the result to speak for the shop."""
        return self.replayed_share >= _ENOUGH * (self.replayed_share + self.too_new_share)

    @cached_property
    def compared(self) -> dict[str, Comparison]:
        """Perish against each rival, in total. Empty if no product was replayed."""
        return comparisons(self.replays)

    @cached_property
    def by_product(self) -> dict[str, dict[str, Comparison]]:
        return {replay.name: comparisons([replay]) for replay in self.replays if replay.ways}

    @property
    def not_replayed(self) -> dict[str, str]:
        """The code of the reason, by product."""
        return {replay.name: replay.reason.code.value for replay in self.replays if replay.reason}

    def to_frame(self) -> pd.DataFrame:
        """A row for each replayed product and way of ordering. docs/reference/python.md has the columns."""
        rows: list[tuple[object, ...]] = []
        for replay in self.replays:
            if compared := self.by_product.get(replay.name):
                rows.append((replay.name, PERISH, replay.days, *compared[RULE_OF_THUMB].own, np.nan, np.nan, np.nan))
                for way, each in compared.items():
                    rows.append(
                        (replay.name, way, replay.days, *each.rival, each.gain, *(each.interval or [np.nan] * 2))
                    )
        columns = ["product", "way", "days", *Performance._fields, "gain", "gain_low", "gain_high"]
        return pd.DataFrame(rows, columns=columns)


def backtest(
    history: SalesHistory | pd.DataFrame,
    shop: AnyShop = None,
    weeks: int = USUAL_WEEKS,
    *,
    first: dt.date | str | None = None,
    products: Iterable[str] | None = None,
    bench: Workbench | None = None,
) -> Backtest:
    """Order the last weeks again from only what was known then, beside other ways of ordering.

    Args:
        history: as for `order_sheet`, by day or by week.
        shop: as for `order_sheet`.
        weeks: how many to replay, up to 52; fewer if that would leave too few to learn from.
        first: the first day to replay, in place of `weeks`.
        products: the names of those to replay, if not all.
        bench: where a page or a command has the work done.

    Raises:
        ValueError: An input is not valid, or the file is too short. A product that cannot be replayed gets a reason.
    """
    whole, bench = range_of(history, shop), bench or Workbench()
    start = first_replayed_day(whole.history, weeks, None if first is None else as_day(first, "first"))
    leads = {whole.facts(name).lead_time for name in whole.history.products} | {whole.shop.defaults.lead_time}
    longest = max(ASSUMED_LEAD_TIME, *(lead or 0 for lead in leads))
    known_until = start - dt.timedelta(days=longest + (whole.history.period_days or 1))
    fit, open_periods = (learnt_from(whole), known_until), cast(pd.DatetimeIndex, whole.history.open_periods)

    @cache
    def demand() -> ShopDemand:
        return bench.remembered("earlier demand", "", fit, lambda: learn(whole, bench.progress, known_until))

    rests_on = {
        name: (fit, start, whole.facts(name), whole.shop.defaults, whole.offers(name))
        for name in chosen(whole.history, products)
    }
    replays = bench.each(
        "replay",
        replay_product,
        rests_on,
        lambda name: ReplayJob(replace(job_of(whole, demand(), name), hours=None), start, open_periods),
        Replay,
    )
    best = int(sum((replay.earlier_profits for replay in replays), np.zeros(len(MARGINS))).round(6).argmax())
    end, tuned = day_after(whole.history) - dt.timedelta(days=1), tuple(replay.with_margin(best) for replay in replays)
    return Backtest(tuned, start, end, *_shares(whole.history, replays, start), MARGINS[best], whole)


def first_replayed_day(history: SalesHistory, weeks: int = USUAL_WEEKS, start: dt.date | None = None) -> dt.date:
    """`start`, or else the first day of the last `weeks` weeks; fewer if that would leave too few to learn from.

    Raises ValueError if the file is not by day or week or is too short, or if the start or the weeks do not fit it.
    """
    if history.period_days not in _WEEKS_TO_LEARN or history.open_periods is None or history.open_periods.empty:
        kind = "totals for longer periods" if history.period_days else "no dates"
        raise ValueError(f"A backtest replays days or weeks, and this file has {kind}. Export the sales by day.")
    if not isinstance(weeks, Integral) or not 1 <= weeks <= MOST_WEEKS:
        raise ValueError(f"A backtest replays from 1 to {MOST_WEEKS} weeks, not {weeks!r}.")
    to_learn, end = _WEEKS_TO_LEARN[int(history.period_days or 1)], day_after(history)
    learnt = history.open_periods[0].date() + dt.timedelta(weeks=to_learn)
    if (spare_weeks := (end - learnt).days // WEEK) < 1:
        needs = "three weeks of sales: two" if history.period_days == 1 else "five weeks of weekly sales: four"
        raise ValueError(f"There is too little history. A backtest needs {needs} to learn from, and one to replay.")
    if start is None:
        return end - dt.timedelta(weeks=min(int(weeks), spare_weeks))
    earliest, last = max(learnt, end - dt.timedelta(weeks=MOST_WEEKS)), end - dt.timedelta(days=1)
    if not earliest <= start <= last:
        raise ValueError(f"The replay can start from {earliest} to {last}, not on {start}.")
    return start


def _shares(history: SalesHistory, replays: list[Replay], start: dt.date) -> tuple[float, float]:
    """Of these products' trade from `start`: what was replayed, and what came too early in its product's life."""
    totals = history.totals
    names, dates = (totals.index.get_level_values(level) for level in ("product", "period"))
    last_days = pd.DatetimeIndex(dates) + pd.Timedelta(days=(history.period_days or 1) - 1)
    within = (last_days >= pd.Timestamp(start)) & names.isin([replay.name for replay in replays])
    trade = totals["revenue"].fillna(0).clip(lower=0).to_numpy() * within
    trade = trade if trade.any() else totals["units"].clip(lower=0).to_numpy() * within
    firsts = {replay.name: replay.ways[PERISH].index[0] for replay in replays if replay.ways}
    is_replayed = last_days >= pd.DatetimeIndex(names.map(lambda name: firsts.get(name, pd.NaT)))
    could_be = names.isin([each.name for each in replays if not each.reason or each.reason.code is Why.TOO_NEW])
    whole = max(float(trade.sum()), 1e-300)
    return float(trade[is_replayed].sum()) / whole, float(trade[could_be & ~is_replayed].sum()) / whole
