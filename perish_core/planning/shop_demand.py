"""The shop's one model of demand, told what the shop file knows, and each product's job drawn from it."""

import datetime as dt
from collections.abc import Hashable, Iterable
from functools import cached_property

import pandas as pd

from perish_core.planning.events import Event, event_factors, occasion_dates
from perish_core.planning.ordering.daily_forecast import OUTLOOK_DAYS, day_after
from perish_core.planning.product_plan import Job
from perish_core.planning.shop.range import Range
from perish_core.progress import Progress, no_progress
from perish_core.sales import ShopDemand, fit_demand


def learnt_from(shop: Range) -> Hashable:
    """All that `learn` takes from the shop file. While it is the same, the fit need not be made again."""
    past = tuple(
        event for event in shop.shop.events if event.factor is not None and event.day < day_after(shop.history)
    )
    return shop.shop.region, shop.shop.occasions, tuple(_categories(shop).items()), past, _open_days(shop)


def learn(shop: Range, progress: Progress = no_progress, known_until: dt.date | None = None) -> ShopDemand:
    """Fit the shop's demand with its region, occasions, categories, open days and past events."""
    is_dated = shop.history.period_days is not None
    return fit_demand(
        shop.history,
        shop.shop.region,
        occasion_dates(shop.shop.occasions) if is_dated else None,
        categories=_categories(shop),
        events=_factors(shop, dt.date.min, day_after(shop.history)) if is_dated else None,
        open_days=_open_days(shop),
        known_until=known_until,
        progress=progress,
    )


def with_plans(shop: Range, demand: ShopDemand) -> ShopDemand:
    """The fitted demand, carrying the shop's new prices, offers and coming events."""
    if shop.history.period_days is None:
        return demand
    first, rows = day_after(shop.history), []
    days = [first + dt.timedelta(days=day) for day in range(OUTLOOK_DAYS)]
    for name in filter(lambda name: _plans(shop, name), shop.history.products):
        job = job_of(shop, demand, name)
        if (prices := job.prices) is None:
            continue
        rows += [(since, name, price, False, True, prices.today) for since, price in prices.changes]
        offers = [(day, offer) for day in days if (offer := prices.offer(day))]
        rows += [(day, name, prices.paid(day), offer.advertised, False, prices.today) for day, offer in offers]
    columns = ["date", "product", "price", "promotion", "lasting", "usual_price"]
    planned = pd.DataFrame(rows, columns=columns) if rows else None
    # A week's forecast would spread an event over its seven days, so there the orders put it on its own day.
    return demand.planning(planned, _factors(shop, first, dt.date.max) if shop.history.period_days == 1 else None)


def job_of(shop: Range, demand: ShopDemand, name: str) -> Job:
    """`demand` should come from `with_plans`, or the job's forecast will know of no plan."""
    return Job(
        demand.product(name),
        shop.facts(name),
        shop.shop.defaults,
        shop.currency,
        shop.events(name),
        shop.offers(name),
        shop.hours,
    )


class Jobs:
    """Call it with a product's name for its job. `demand` is from `learn`."""

    def __init__(self, shop: Range, demand: ShopDemand) -> None:
        self._shop, self._fitted, self._categories = shop, demand, _categories(shop)

    def __call__(self, name: str) -> Job:
        return job_of(self._shop, self._planned, name)

    def rests_on(self, name: str) -> Hashable:
        """All that the job takes from the shop file. The prices of its category are among that, but no other's."""
        shop = self._shop
        own = shop.facts(name), shop.shop.defaults, shop.currency, shop.events(name), shop.offers(name)
        return own, self._learnt_from, self._plans_by_category.get(self._categories.get(name), ())

    @cached_property
    def _planned(self) -> ShopDemand:
        return with_plans(self._shop, self._fitted)

    @cached_property
    def _learnt_from(self) -> Hashable:
        return learnt_from(self._shop)

    @cached_property
    def _plans_by_category(self) -> dict[str | None, tuple[Hashable, ...]]:
        plans: dict[str | None, list[Hashable]] = {}
        for name in self._shop.history.products:
            if _plans(self._shop, name) and (category := self._categories.get(name)):
                prices = job_of(self._shop, self._fitted, name).prices
                if prices and (prices.changes or prices.offers):
                    plans.setdefault(category, []).append((name, prices))
        return {category: tuple(each) for category, each in plans.items()}


def _plans(shop: Range, name: str) -> bool:
    """Whether the shop file says anything of the product's price."""
    return bool(shop.facts(name).price or shop.offers(name) or any(event.price for event in shop.events(name)))


def _categories(shop: Range) -> dict[str, str]:
    """A product's own outranks the file's, and the file's outranks the shop's."""
    history, fallback = shop.history, shop.shop.defaults.category
    given = {name: shop.facts(name).category or history.categories.get(name) or fallback for name in history.products}
    return {name: category for name, category in given.items() if category}


def _open_days(shop: Range) -> tuple[str, ...] | str | None:
    days = shop.shop.reading.get("open_days")
    return days if not days or isinstance(days, str) else tuple(days)


def _factors(shop: Range, start: dt.date, end: dt.date) -> dict[str, dict[dt.date, float]]:
    """The events from `start` to before `end`, as `fit_demand` takes them."""

    def within(events: Iterable[Event]) -> dict[dt.date, float]:
        return event_factors(event for event in events if start <= event.day < end)

    found = {"": within(event for event in shop.shop.events if not event.product)}
    found |= {name: within(event for event in shop.events(name) if event.product) for name in shop.history.products}
    return {name: factors for name, factors in found.items() if factors}
