"""What Perish would have known of a product on each morning of a replay."""

from dataclasses import replace

import numpy as np
import pandas as pd

from perish_core.model import Array
from perish_core.planning.dated_prices import DatedPrices
from perish_core.planning.ordering.basis import dated_rule
from perish_core.planning.ordering.daily_forecast import DailyForecast, by_moments, chances, from_days, spread_over_days
from perish_core.planning.ordering.dated_rule import DatedRule
from perish_core.planning.product_plan import Job, in_week, missing_facts
from perish_core.planning.reasons import PassedOverError, Reason, Why
from perish_core.planning.replay.record import Record
from perish_core.product import ASSUMED_LEAD_TIME, Product
from perish_core.sales.demand import UsualWeek
from perish_core.simulation.week import EVERY_DAY, WEEK

_FEWEST_EARLIER_PERIODS = 3
_LATELY = 4  # weeks, or four times that many in a weekly file, within which it must have been on sale
_LONGEST_LOOK = 2 * WEEK  # days after a delivery


def settled(job: Job, record: Record, start: int) -> tuple[int, Product, DatedRule]:
    """The morning of the first order, with the product and its rule as they were then.

    That order is for `start`, unless the product is new or coming back: then it waits for a few days of sales.
    Raises PassedOverError if there is no such morning, or if the product is left out or lacks a fact.
    """
    if job.facts.leave_out:
        raise PassedOverError(Reason(Why.LEFT_OUT))
    if not record.demand[start:].any():
        raise PassedOverError(Reason(Why.NOT_ON_SALE))
    if missing := missing_facts(job.sales, job.facts):
        raise PassedOverError(Reason(Why.LACKS_FACTS, missing))
    lead = ASSUMED_LEAD_TIME if job.facts.lead_time is None else job.facts.lead_time
    for morning in range(max(start - lead, 1), record.end - lead):
        known = record.known_on(morning)
        rows = np.unique(np.flatnonzero(record.on_sale[:known]) // record.period)
        sells = record.packs[max(known - _LATELY * WEEK * (1 + (record.period > 1)), 0) : known].any()
        if len(rows) >= _FEWEST_EARLIER_PERIODS and sells:
            week = job.demand.usual_week(record.as_of(morning))
            if week.mean:
                product = _product(job, record, morning, _on_days_traded(week, record, morning))
                return morning, product, dated_rule(product, job.facts, stickers=False)
    raise PassedOverError(Reason(Why.TOO_NEW))


def _on_days_traded(week: UsualWeek, record: Record, morning: int) -> UsualWeek:
    """A weekday on which the shop had not been trading, and will, is taken to be an average one."""
    coming = slice(morning, record.end)
    traded = {EVERY_DAY[day] for day in record.dates[coming].day_of_week[record.is_open[coming]]} - {*week.open_days}
    factors = tuple(1 if day in traded else each for day, each in zip(EVERY_DAY, week.weekday_factors, strict=True))
    return replace(week, weekday_factors=factors, open_days=(*week.open_days, *traded))


def _product(job: Job, record: Record, morning: int, week: UsualWeek) -> Product:
    cost = record.by_day(job.sales.periods["unit_cost"])[morning - 1]
    facts = job.facts.replace(unit_cost=cost) if cost > 0 and not job.own.unit_cost else job.facts
    price = float(_till_prices(job, record, job.demand.history["usual_price"])[morning - 1])
    return in_week(job, facts, DatedPrices(price), week, record.dates[morning].date())


def _till_prices(job: Job, record: Record, recorded: pd.Series) -> Array:
    """The file's own, whatever was typed: the sales were made at those. Without any, the typed price."""
    typed = job.facts.price or 0
    return np.nan_to_num(record.by_day(recorded[recorded > 0]) * (typed if job.sales.price_is_ratio else 1), nan=typed)


def money_of(job: Job, record: Record, product: Product) -> tuple[Array, Array, Array]:
    """For a pack on each day: the price that was paid and the usual one, net of tax, and its cost."""
    paid, usual = (
        _till_prices(job, record, recorded) * job.pack / (1 + product.tax_rate)
        for recorded in (job.sales.periods["price"], job.demand.history["usual_price"])
    )
    funding = DatedPrices(0, offers=job.offers).funding
    paid += [job.pack * funding(day) for day in record.dates.date] if job.offers else 0
    costs = record.by_day(job.sales.periods["unit_cost"]) * job.pack
    return paid, usual, np.where((costs > 0) & (job.own.unit_cost is None), costs, product.unit_cost)


def forecasts_for(
    job: Job, record: Record, product: Product, mornings: range, money: tuple[Array, Array, Array]
) -> list[DailyForecast]:
    """One for each morning, as far ahead as its order looks."""
    look = int(product.value("lead_time")) + min(product.shelf_life, _LONGEST_LOOK)
    days, firsts = np.add.outer(mornings, np.arange(look)), [record.dates[day].date() for day in mornings]
    paid, usual, cost = money
    # Extras and stickers move a day's average price, and are not known in advance as an offer is.
    on_offer = record.by_day(job.demand.history["on_offer"]) > 0
    chance = chances(np.where(on_offer, paid, usual), usual, cost, product.value("disposal_cost"))[days]
    evenings = [record.as_of(day) for day in mornings]
    if record.period == 1:
        found = job.demand.forecasts(evenings, look, record.dates[: record.end][record.is_open[: record.end]])
        forecasts = from_days(found, firsts, chance.ravel(), job.pack, product.shelf_life)
    else:
        found, forecasts = job.demand.forecasts(evenings, look + record.period), []
        means, variances = (each.to_numpy().reshape(len(mornings), -1) for each in (found.mean, found.variance))
        for place, day in enumerate(mornings):
            shares = record.period, record.is_open[record.known_on(day) : day + look], len(product.open_days)
            mean = spread_over_days(means[place] / job.pack, *shares)[-look:]
            variance = spread_over_days(variances[place] / job.pack**2, *shares)[-look:]
            forecasts.append(by_moments(firsts[place], mean, variance, chance[place], ~record.is_open[days[place]]))
    before = [tuple(~record.is_open[max(day - WEEK, 0) : day]) for day in mornings]
    return [each._replace(closed_before=closed) for each, closed in zip(forecasts, before, strict=True)]


def calendar_of(record: Record) -> DailyForecast:
    """The days on which the shop traded, as `Deliveries` reads them. It forecasts nothing."""
    nothing = np.zeros(len(record.dates))
    return DailyForecast(record.dates[0].date(), nothing, nothing, nothing, nothing, ~record.is_open)
