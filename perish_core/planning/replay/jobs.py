"""Which days a backtest replays, and what each product's replay may know."""

import datetime as dt
from dataclasses import replace

import pandas as pd

from perish_core.planning.replay.replay import ReplayJob
from perish_core.planning.shop.range import Range
from perish_core.product import ASSUMED_LEAD_TIME
from perish_core.sales import SalesHistory
from perish_core.sales.reading.earlier import continued, history_until
from perish_core.simulation.week import WEEK

USUAL_WEEKS, MOST_WEEKS = 8, 52
_DAYS_TO_LEARN = 14


def first_replayed_day(history: SalesHistory, weeks: int = USUAL_WEEKS, start: dt.date | None = None) -> pd.Timestamp:
    """`start`, or else the first day of the last `weeks` weeks; fewer if that would leave under two to learn from.

    Raises ValueError if the file is not by day or is too short, or if the start or the weeks do not fit it.
    """
    if history.period_days != 1 or history.shop_totals is None:
        kind = "totals for longer periods" if history.period_days else "no dates"
        raise ValueError(f"A backtest replays single days, and this file has {kind}. Export the sales by day.")
    if not 1 <= weeks <= MOST_WEEKS:
        raise ValueError(f"A backtest replays from 1 to {MOST_WEEKS} weeks, not {weeks}.")
    first, last = history.shop_totals.index[[0, -1]]
    spare_weeks = ((last - first).days + 1 - _DAYS_TO_LEARN) // WEEK
    if spare_weeks < 1:
        raise ValueError("A backtest needs three weeks of sales: two to learn from, and one to replay.")
    if start is None:
        return last - pd.Timedelta(days=WEEK * min(weeks, spare_weeks) - 1)
    earliest = max(first + pd.Timedelta(days=_DAYS_TO_LEARN), last - pd.Timedelta(days=WEEK * MOST_WEEKS - 1))
    if not earliest.date() <= start <= last.date():
        raise ValueError(f"The replay can start from {earliest:%Y-%m-%d} to {last:%Y-%m-%d}, not on {start}.")
    return pd.Timestamp(start)


class ReplayJobs:
    """Call it with a product's name for its job. The file is read again once for each lead time."""

    def __init__(self, products: Range, start: pd.Timestamp) -> None:
        self._range, self._start = products, start
        self._earlier: dict[int, SalesHistory | None] = {}

    def __call__(self, name: str) -> ReplayJob:
        lead = self._range.facts(name).over(self._range.shop.defaults).lead_time
        earlier = self._history_before(ASSUMED_LEAD_TIME if lead is None else lead)
        if earlier is None or name not in earlier.products:
            return ReplayJob(name, None, None, self._start)
        # A few early days that happen to lie a week apart are still days.
        sales = replace(earlier.product(name), period_days=1)
        known = replace(self._range.job(name, sales), hours=None)
        return ReplayJob(name, known, continued(sales, self._range.history), self._start)

    def _history_before(self, lead_time: int) -> SalesHistory | None:
        if lead_time not in self._earlier:
            try:
                evening = self._start - pd.Timedelta(days=lead_time + 1)
                self._earlier[lead_time] = history_until(self._range.history, evening)
            except ValueError:
                self._earlier[lead_time] = None
        return self._earlier[lead_time]
