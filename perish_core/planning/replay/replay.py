"""One product's last weeks, replayed through the shelf under each way of ordering.

The product's cost, week and shop rule are settled before its first order. Each morning's forecast uses the sales up to
the evening before, and what a shop knows in advance: its prices, its offers and the days on which it will open. All
ways start with an empty shelf and meet the recorded sales, with no stickers. A delivery for a day on which the product
turned out not to be on sale is cancelled for all alike.
"""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from perish_core.model import Array
from perish_core.planning.ordering.daily_forecast import DailyForecast
from perish_core.planning.ordering.dated_rule import DatedRule
from perish_core.planning.ordering.outlook import decided
from perish_core.planning.ordering.stockroom import Stockroom
from perish_core.planning.product_plan import Job
from perish_core.planning.reasons import PassedOverError, Reason, Why, reason_for
from perish_core.planning.replay.as_known import calendar_of, forecasts_for, money_of, settled
from perish_core.planning.replay.record import Record, real_waste, record_of
from perish_core.planning.replay.rivals import MARGINS, guesses, shortfall
from perish_core.quantity import InputError
from perish_core.simulation.shelf import Counts
from perish_core.simulation.week import WEEK

PERISH, FORESIGHT, LAST_WEEK, SHOP = "perish", "perfect_foresight", "last_week", "shop"
RULE_OF_THUMB, TUNED_RULE = "rule_of_thumb", "tuned_rule_of_thumb"
FLOWS = ("profit", "sold", "wasted", "missed")

_PLANS = (PERISH, FORESIGHT, LAST_WEEK, RULE_OF_THUMB)  # and then the rule of thumb with each further margin
_TUNING_DAYS = 8 * WEEK


class ReplayJob(NamedTuple):
    job: Job  # whose demand has learnt nothing from the days replayed
    start: dt.date
    open_periods: pd.DatetimeIndex


@dataclass(frozen=True, eq=False)
class Replay:
    """What each way of ordering did, or else the reason that the product was not replayed.

    Attributes:
        ways: for each way, a row for every date, with the `profit` and the units `sold`, `wasted` and `missed`.
        orders: the units that Perish ordered, by the day for which they were ordered.
        days: on which the product was on sale.
        sold_out_days: those of them on which the real shop sold out.
        by_margin: the rule of thumb's flows, by margin, date and flow.
        earlier_profits: what each margin would have earned in the weeks before.
    """

    name: str
    reason: Reason | None = None
    ways: dict[str, pd.DataFrame] = field(default_factory=dict)
    orders: dict[dt.date, int] = field(default_factory=dict)
    days: int = 0
    sold_out_days: int = 0
    pack_size: float | None = None  # for goods sold by weight, whose units here are packs
    by_margin: Array | None = None
    earlier_profits: Array = field(default_factory=lambda: np.zeros(len(MARGINS)))

    def with_margin(self, place: int) -> "Replay":
        """With the rule of thumb at that one of `MARGINS` among its ways."""
        if self.by_margin is None:
            return self
        tuned = pd.DataFrame(self.by_margin[place], self.ways[PERISH].index, list(FLOWS))
        return replace(self, ways=self.ways | {TUNED_RULE: tuned})


def replay_product(task: ReplayJob) -> Replay:
    """Replay one product. One that cannot be replayed gets its reason, and raises nothing."""
    try:
        return _replay(task.job, record_of(task.job, task.open_periods), task.start)
    except InputError as error:
        return Replay(task.job.sales.name, reason_for(error))


def _replay(job: Job, record: Record, start: dt.date) -> Replay:
    first, product, rule = settled(job, record, record.day(start))
    lead, (price, usual_price, cost) = rule.shop.supply.lead_time, money_of(job, record, product)
    mornings = range(first, record.end - lead)
    forecasts = forecasts_for(job, record, product, mornings, (price, usual_price, cost))
    orders: dict[dt.date, int] = {}

    def own_order(day: int, room: Stockroom) -> int:
        forecast = forecasts[day - first]
        orders[forecast.date(lead)] = int(decided(rule, forecast, 0, room, plans=1)[0])
        return orders[forecast.date(lead)]

    def flows(days: range, sold: Array, wasted: Array) -> Array:
        profit = price[days] * sold - cost[days] * (sold + wasted)
        return np.stack([profit, sold, wasted, record.demand[days] - sold], axis=-1)

    days = range(first, record.end)
    by_plan = flows(days, *_run(rule, record, days, own_order))
    scored = range(record.day(min(orders)), record.end) if orders else range(0)
    if not record.on_sale[scored].any():
        raise PassedOverError(Reason(Why.NOT_ON_SALE))
    by_plan, dates = by_plan[:, scored.start - first :], record.dates[scored.start : scored.stop]
    ways = dict(zip(_PLANS, by_plan, strict=False))
    if (waste := real_waste(job.sales, dates, product.shelf_life)) is not None:
        ways[SHOP] = flows(scored, record.demand[scored].astype(float), waste / job.pack)
    # Margins are tried only on days before the whole replay, and after a week of sales to go by.
    known = record.known_on(record.day(start) - lead)
    before = range(max(known - _TUNING_DAYS, int(record.on_sale.argmax()) + WEEK), known)
    earlier = flows(before, *_run(rule, record, before)) if before else np.zeros((len(by_plan), 1, 1))
    return Replay(
        job.sales.name,
        ways={way: pd.DataFrame(each, dates, list(FLOWS)) for way, each in ways.items()},
        orders=orders,
        days=int(record.on_sale[scored].sum()),
        sold_out_days=int((record.on_sale & record.sold_out)[scored].sum()),
        pack_size=job.pack if job.sales.sold_by_weight else None,
        by_margin=by_plan[-len(MARGINS) :],
        earlier_profits=earlier[-len(MARGINS) :, :, 0].sum(axis=1),
    )


def _run(
    rule: DatedRule, record: Record, days: range, own_order: Callable[[int, Stockroom], int] | None = None
) -> tuple[Array, Array]:
    """The units sold and wasted, by plan and day."""
    calendar, deliveries, lead = calendar_of(record), rule.deliveries, rule.shop.supply.lead_time
    room = Stockroom(rule.shop, record.demand[days, None], plans=len(_PLANS) - 1 + len(MARGINS))
    sold, wasted = np.zeros((2, room.due.shape[1], len(days)))
    foresight = calendar._replace(closed=~record.on_sale)
    for today, day in enumerate(days):
        if day + lead < days.stop and deliveries.comes(calendar, day + lead):
            own = [own_order(day, room) if own_order else 0, 0]
            units = np.concatenate([own, _rivals_orders(rule, record, calendar, day, room)])
            room.order(np.maximum(units - deliveries.standing(calendar, day + lead), 0))
        if today >= lead and deliveries.comes(foresight, day):
            lasts = deliveries.days_to_last(foresight, day)
            room.due[today, _PLANS.index(FORESIGHT)] = record.demand[day : day + lasts].sum()
        room.due[today] *= record.on_sale[day]
        result = room.trade()
        sold[:, today], wasted[:, today] = result.sold_to_regulars[:, 0], result.wasted[:, 0]
    return sold, wasted


def _rivals_orders(rule: DatedRule, record: Record, calendar: DailyForecast, day: int, room: Stockroom) -> Counts:
    supply, deliveries = rule.shop.supply, rule.deliveries
    lead, case = supply.lead_time, supply.case_size
    days, standing = lead + deliveries.days_to_last(calendar, day + lead), deliveries.standing(calendar, day + lead)
    guessed = guesses(record, day, days)
    expiring = np.array([room.expiring_within(left)[-len(guessed) :, 0] for left in [*range(days), supply.cycle]])
    cases = (shortfall(guessed, expiring.astype(float), lead) + standing) / case
    return deliveries.within_limits(case * np.floor(cases + 0.5).astype(np.int64), standing)
