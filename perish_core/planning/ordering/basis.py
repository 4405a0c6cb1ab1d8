"""All the slow work on one product: its forecast by day and its shop rule. The result can go between processes."""

import datetime as dt
import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from perish_core.model import Array
from perish_core.models.daily_shelf import DailyShelf
from perish_core.planning.advice import settings_for
from perish_core.planning.dated_prices import DatedPrices
from perish_core.planning.events import event_factors
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.daily_forecast import (
    ORDER_DAYS,
    OUTLOOK_DAYS,
    DailyForecast,
    Flags,
    by_moments,
    chances,
    day_after,
    from_days,
    spread_over_days,
)
from perish_core.planning.ordering.dated_rule import DatedRule
from perish_core.planning.ordering.deliveries import Deliveries
from perish_core.planning.product_plan import Job, in_week, product_of
from perish_core.planning.reasons import PassedOverError, Reason, Why, reason_for
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.sales.demand import UsualWeek
from perish_core.sales.demand.prices.drivers import ADVERT
from perish_core.simulation.shop_rule.rule import RuleSettings
from perish_core.simulation.week import WEEK


@dataclass(frozen=True, eq=False)
class Terms:
    """What a product's orders are made from. Arrays are by the forecast's days, and amounts are in packs."""

    product: Product  # in its usual week
    rule: DatedRule
    forecast: DailyForecast
    prices: DatedPrices
    net_prices: Array  # after tax, with any supplier's funding
    shop_closed: Flags
    has_stickers: bool  # whether the rule was allowed any
    best_week: float | None = None  # the most that sold in any seven days
    notes: tuple[str, ...] = ()  # the forecast's

    @property
    def is_stocked(self) -> bool:
        """Whether anything is ever ordered for the shelf."""
        if not self.forecast.mean.any() or self.rule.service_target:
            return bool(self.forecast.mean.any())
        if self.product.shelf_life == 1:
            return bool((self.forecast.newsvendor[:ORDER_DAYS] >= self.product.case_size / 2).any())
        return any(day.most for day in self.rule.settings.days)


@dataclass(frozen=True, eq=False)
class OrderBasis:
    """A product with its terms, or else the reason that it cannot be ordered."""

    name: str
    terms: Terms | None = None
    reason: Reason | None = None
    supplier: str = ""
    pack_size: float | None = None  # for goods sold by weight


def order_basis(job: Job, earlier: Terms | None = None) -> OrderBasis:
    """Forecast a product and find its rule; that of `earlier` terms serves if its usual week is the same."""
    basis = OrderBasis(
        job.sales.name, None, None, job.facts.supplier or "", job.pack if job.sales.sold_by_weight else None
    )
    try:
        return replace(basis, terms=_terms(job, earlier))
    except InputError as error:
        return replace(basis, reason=reason_for(error))


def _terms(job: Job, earlier: Terms | None) -> Terms:
    first = day_after(job.sales)
    dates = [first + dt.timedelta(days=day) for day in range(OUTLOOK_DAYS)]
    try:
        product, sells = product_of(job), True
    except PassedOverError as error:
        if error.reason.code not in (Why.STOPPED, Why.NO_SALES) or not any(job.facts.standing_order or ()):
            raise
        week = UsualWeek(0, 0, (1,) * WEEK, job.sales.open_days)
        product, sells = in_week(job, job.facts, job.prices, week, first), False
    prices = job.prices or DatedPrices(product.price)
    lasting, paid = (
        np.array([price(day) for day in dates]) * job.pack / (1 + product.tax_rate)
        for price in (prices.lasting, prices.paid)
    )
    net_prices = paid + job.pack * np.array([prices.funding(day) for day in dates])
    chance = chances(net_prices, lasting, product.unit_cost, product.value("disposal_cost"))
    forecast, notes = _forecast(job, product, prices, dates, chance)
    if not sells:
        forecast = by_moments(first, 0 * forecast.mean, 0 * forecast.mean, chance, forecast.closed)
    elif not forecast.mean.any():
        raise PassedOverError(Reason(Why.NO_SALES))
    elif prices.changes:  # the rule is for the first price at which the product is stocked
        product = product_of(job, dates[int(((forecast.mean > 0) & (lasting > product.unit_cost)).argmax())])
    stickers = sells and job.shows_price_response
    is_same = earlier and (_searched(earlier.product), earlier.has_stickers) == (_searched(product), stickers)
    settings = earlier.rule.settings if earlier and is_same else None if sells else RuleSettings()
    rule = dated_rule(product, job.facts, stickers, settings)
    return Terms(
        product,
        rule,
        forecast,
        prices,
        net_prices,
        _shop_closed(job, product, forecast),
        stickers,
        _best_week(job),
        notes,
    )


def _searched(product: Product) -> Product:
    """A service target is kept order by order, and so plays no part in the search."""
    return product.replace(service_target=None)


def dated_rule(product: Product, facts: Facts, stickers: bool, settings: RuleSettings | None = None) -> DatedRule:
    """The product's shop rule, unless `settings` are given. A one-day product without stickers needs no search."""
    if settings is None:
        is_searched = product.shelf_life > 1 or stickers
        settings = settings_for(_searched(product), stickers=stickers)[1] if is_searched else RuleSettings()
    shop = DailyShelf.from_product(_searched(product)).shop
    deliveries = Deliveries(shop.supply, product.delivery_days is None, facts.standing_order, facts.largest_order)
    return DatedRule(shop, settings, deliveries, product.service_target)


def _forecast(
    job: Job, product: Product, prices: DatedPrices, dates: list[dt.date], chance: Array
) -> tuple[DailyForecast, tuple[str, ...]]:
    period = job.sales.period_days
    if period == 1:
        daily = job.demand.forecast(len(dates))
        return from_days(daily, dates[:1], chance, job.pack, product.shelf_life)[0], daily.notes
    is_open = np.array([product.week[day.weekday()] > 0 for day in dates])
    if period is None:
        mean, variance = product.daily_sales * is_open, product.value("demand_sd") ** 2 * is_open
        notes: tuple[str, ...] = ()
    else:
        longer, days = job.demand.forecast(len(dates)), (period, is_open, len(product.open_days))
        mean = spread_over_days(longer.mean.to_numpy() / job.pack, *days)
        variance, notes = spread_over_days(longer.variance.to_numpy() / job.pack**2, *days), longer.notes
    by_date = event_factors(job.events)
    factors = np.array([by_date.get(day, 1) for day in dates]) * _price_factors(job, prices, dates)
    return by_moments(dates[0], mean * factors, variance * factors**2, chance, ~is_open | (factors == 0)), notes


def _price_factors(job: Job, prices: DatedPrices, dates: list[dt.date]) -> Array:
    """The demand model's response to each day's own price, over that to its week's, which the forecast already has."""
    demand, period = job.demand, job.sales.period_days
    days = pd.DataFrame(
        {
            "lasting": [-math.log(prices.lasting(day) / prices.lasting(dates[0])) for day in dates],
            "cut": [math.log(prices.lasting(day) / prices.paid(day)) for day in dates],
            "advertised": [float(bool((offer := prices.offer(day)) and offer.advertised)) for day in dates],
        }
    )
    if period:
        periods = (np.arange(len(dates)) // period).astype(int)
        days -= days.groupby(periods).agg({"lasting": "last", "cut": "mean", "advertised": "max"}).loc[periods].values
    return np.exp(days.to_numpy() @ [demand.lasting.value, demand.offer.value, demand.effects.mean[ADVERT]])


def _shop_closed(job: Job, product: Product, forecast: DailyForecast) -> Flags:
    """A day on which only this product is off sale is still one on which orders are placed."""
    own, shop = (
        {each.day for each in job.events if each.factor == 0 and bool(each.product) is kind} for kind in (True, False)
    )
    only_own = [
        forecast.date(day) in own - shop and product.week[forecast.weekday(day)] > 0
        for day in range(len(forecast.closed))
    ]
    return forecast.closed & ~np.array(only_own)


def _best_week(job: Job) -> float | None:
    sales, units = job.sales, job.sales.periods["units"] / job.pack
    if not len(units) or sales.period_days is None:
        return None
    if sales.period_days > 1:
        return float(units.max()) * WEEK / sales.period_days
    is_a_week = (units.index[-1] - units.index[0]).days >= WEEK - 1
    return float(units.rolling(f"{WEEK}D").sum().max()) if is_a_week else None
