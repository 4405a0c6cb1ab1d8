"""All the slow work on one product: its fit, its forecast and its shop rule. The result can go between processes."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from perish_core.model import Array
from perish_core.planning.advice import advise
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.daily_forecast import (
    DailyForecast,
    critical_ratio,
    daily_forecasts,
    event_arguments,
    event_factors,
    period_after,
    spread_over_days,
    with_usual_week,
)
from perish_core.planning.ordering.dated_rule import DatedRule
from perish_core.planning.product_plan import Job, describe, lacks_of
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.sales import Forecast, ProductFit
from perish_core.sales.forecasting import Forecaster
from perish_core.simulation.shop import Trade
from perish_core.simulation.shop_rule.rule import NEVER, RuleSettings
from perish_core.simulation.week import WEEK
from perish_core.units import percent

ORDER_DAYS = 28  # after the sales, for which orders can be asked
_OUTLOOK_DAYS = 63  # those, then a week of closed days, the longest lead time and two weeks on the shelf


@dataclass(frozen=True)
class OrderBasis:
    """What a product's orders are made from. One that is not ordered has only its name, its note and what it lacks."""

    name: str
    note: str = ""
    lacks: tuple[str, ...] = ()  # the facts that would let it be ordered
    supplier: str = ""
    pack_size: float | None = None  # for goods sold by weight
    product: Product | None = None  # in the forecast's usual week
    rule: DatedRule | None = None
    daily_forecast: DailyForecast | None = None
    sticker_time: str = ""  # such as "At 5 pm"
    stickers: tuple[str, ...] = ("",) * WEEK  # each weekday's rule in words


def order_basis(job: Job, earlier: OrderBasis | None = None) -> OrderBasis:
    """Fit and forecast a product, and find its rule; that of an `earlier` basis serves if its usual week is the same.

    A product that cannot be ordered gets its reason, and raises nothing.
    """
    name, supplier = job.sales.name, job.own.over(job.fallback).supplier or ""
    try:
        fit, facts, product = describe(job)
        product, daily_forecast, notes = forecast_of(job, fit, facts, product)
        if not daily_forecast.mean.any():
            raise InputError("No sales are forecast for it, so it is not ordered.")
        basis = earlier if earlier and earlier.product == product else _with_rule(name, product)
    except InputError as error:
        return OrderBasis(name, str(error), lacks_of(error), supplier)
    if product.unit_cost >= product.net_price:
        return OrderBasis(name, product.cautions[0], supplier=supplier)
    if basis.rule and basis.rule.shop.days_without_stock:
        notes.append("Some open days are beyond the life of any delivery, so the shelf is empty then.")
    pack_size = facts.pack_size if fit.sold_by_weight else None
    return replace(basis, note=" ".join(notes), supplier=supplier, pack_size=pack_size, daily_forecast=daily_forecast)


def forecast_of(job: Job, fit: ProductFit, facts: Facts, product: Product) -> tuple[Product, DailyForecast, list[str]]:
    """The product in its forecast's usual week, the coming days with their events, and what the user should know."""
    sales, pack = job.sales, (facts.pack_size or 1) if fit.sold_by_weight else 1
    if sales.file_end is None:
        first = dt.date.today()
        week = np.resize(np.roll(product.week, -first.weekday()), _OUTLOOK_DAYS)
        usual = _by_moments(first, product.daily_sales * week, product.value("demand_sd") ** 2 * week, product)
        return product, _with_events(usual, job, product), []

    def daily_forecast(of: Forecast) -> DailyForecast:
        if sales.period_days == 1:
            return daily_forecasts(of, [first], product, pack)[0]
        return _by_moments(first, *spread_over_days(of, first, _OUTLOOK_DAYS, product, pack), product)

    first = period_after(sales.file_end, sales.period_days or 1)
    past = tuple(event for event in job.events if event.day < first)
    coming = forecaster_of(replace(job, events=past), fit).forecast(_OUTLOOK_DAYS)
    product = with_usual_week(product, daily_forecast(coming))
    if past != job.events:
        # A week's forecast would spread an event over its seven days, so the events are put on their own days below.
        prices = tuple(replace(event, factor=None) for event in job.events if event.price and event.day >= first)
        events = job.events if sales.period_days == 1 else past + prices
        coming = forecaster_of(replace(job, events=events), fit).forecast(_OUTLOOK_DAYS)
    days = daily_forecast(coming)
    return product, days if sales.period_days == 1 else _with_events(days, job, product), list(coming.notes)


def forecaster_of(job: Job, fit: ProductFit) -> Forecaster:
    """For dated sales, with the shop's region, open days, events and coming prices. A past price is in the file."""
    sales = job.sales
    first = period_after(sales.file_end, sales.period_days or 1) if sales.file_end else dt.date.min
    full_price = (job.own.over(job.fallback).price or 1) if fit.price_is_ratio else 1
    prices = {event.day: event.price / full_price for event in job.events if event.price and event.day >= first}
    return Forecaster(
        sales,
        holidays=job.region,
        open_days=sales.open_days,
        prices=prices,
        elasticity=fit.elasticity if prices and fit.reliable else None,
        **event_arguments(job.events),
    )


def _by_moments(first: dt.date, mean: Array, variance: Array, product: Product) -> DailyForecast:
    """For a file that shows no single days: each is taken to be a gamma."""
    trade = Trade(1, dispersion=variance.sum() / max(mean.sum(), 1e-9))
    return DailyForecast(first, mean, variance, trade.quantile(mean, critical_ratio(product)), mean == 0)


def _with_events(daily_forecast: DailyForecast, job: Job, product: Product) -> DailyForecast:
    by_date = event_factors(job.events)
    factors = np.array([by_date.get(daily_forecast.date(day), 1) for day in range(len(daily_forecast.mean))])
    return _by_moments(
        daily_forecast.first, daily_forecast.mean * factors, daily_forecast.variance * factors**2, product
    )


def dated_rule(product: Product) -> DatedRule:
    """The product's shop rule. A one-day product that gets no sticker needs no search for it."""
    advice = advise(product)
    is_searched = product.shelf_life > 1 or product.takes_sticker_advice
    settings = advice.rule.settings if is_searched else RuleSettings()
    return DatedRule(advice.model.shop, settings, any_day=product.delivery_days is None)


def _with_rule(name: str, product: Product) -> OrderBasis:
    rule = dated_rule(product)
    if not rule.settings.stickers:
        return OrderBasis(name, product=product, rule=rule)
    instructions = advise(product).instructions
    words = (_sticker_words(rule.settings, day) * (day in instructions.sticker_days) for day in range(WEEK))
    return OrderBasis(name, product=product, rule=rule, sticker_time=instructions.sticker_time, stickers=tuple(words))


def _sticker_words(settings: RuleSettings, weekday: int) -> str:
    steps = {step.from_counts[weekday]: step.markdown for step in settings.stickers}
    return ", ".join(
        f"{percent(markdown)} off " + (f"if over {count - 1:,}" if count > 1 else "any")
        for count, markdown in steps.items()
        if count < NEVER
    )
