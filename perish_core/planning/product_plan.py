"""From a product's demand and facts to a `Product`, and on to its order level and sticker."""

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from perish_core.models.daily_shelf import DailyShelf
from perish_core.planning.dated_prices import DatedPrices
from perish_core.planning.events import Event, Offer
from perish_core.planning.facts import Facts
from perish_core.planning.ordering.daily_forecast import day_after
from perish_core.planning.reasons import PassedOverError, Reason, Why, reason_for
from perish_core.product import Product, rounded
from perish_core.quantity import InputError
from perish_core.result import Result
from perish_core.sales import ProductSales
from perish_core.sales.demand import ProductDemand, UsualWeek
from perish_core.sales.demand.prices.today import median_of, recent_periods
from perish_core.simulation.week import WEEK

_NAME_LENGTH = 90


@dataclass(frozen=True, eq=False)
class Job:
    """One product to plan. Its own facts outrank the file's, and the file's outrank the fallback."""

    demand: ProductDemand
    own: Facts
    fallback: Facts
    currency: str = "$"
    events: tuple[Event, ...] = ()  # those that touch this product
    offers: tuple[Offer, ...] = ()
    hours: tuple[int, int] | None = None  # of opening and closing, where the till has times

    @property
    def sales(self) -> ProductSales:
        return self.demand.sales

    @cached_property
    def in_file(self) -> Facts:
        return facts_in_file(self.demand)

    @cached_property
    def facts(self) -> Facts:
        return self.own.over(self.in_file).over(self.fallback)

    @property
    def pack(self) -> float:
        """What one shopper takes, in the file's units."""
        return (self.facts.pack_size or 1) if self.sales.sold_by_weight else 1

    @cached_property
    def prices(self) -> DatedPrices | None:
        """None if no price is known. Where the file has a price, the product's own is a new one from the first day."""
        first, typed = day_after(self.sales), self.facts.price
        changes = sorted(((event.day, event.price) for event in self.events if event.price), key=lambda pair: pair[0])
        if self.in_file.price:
            today, last_sold = self.in_file.price, self.demand.last_sold
            # A change from before the last sale is in the file.
            changes = [pair for pair in changes if pair[0] >= first or (last_sold and pair[0] > last_sold.date())]
            changes = [(first, typed or today), *changes]
        elif self.sales.price_is_ratio and typed:
            today, changes = typed * (self.demand.usual_price or 1), [pair for pair in changes if pair[0] >= first]
        else:
            today = next((price for day, price in reversed(changes) if day < first), typed or 0)
        if not today:
            return None
        # What was typed as today's price, to the cent or to the last figure, is no change.
        same = [today, self.demand.usual_price if self.in_file.price else today]
        by_day = {
            max(day, first): today if any(math.isclose(price, each or 0, rel_tol=1e-6) for each in same) else price
            for day, price in changes
        }
        before = [today, *by_day.values()]
        real = tuple(change for change, earlier in zip(by_day.items(), before, strict=False) if change[1] != earlier)
        return DatedPrices(today, real, tuple(offer for offer in self.offers if offer.end >= first))

    @property
    def shows_price_response(self) -> bool:
        """Whether its own sales show how shoppers take to a cut. Only then does a plan risk a sticker."""
        return "product" in (self.demand.lasting.source, self.demand.offer.source)


@dataclass(frozen=True)
class Planned:
    """A plan, or else the reason that there is none."""

    name: str
    model: DailyShelf | None = None
    best: Result | None = None
    reason: Reason | None = None
    product: Product | None = None
    unused: tuple[str, ...] = ()  # its facts that a single order level cannot keep to


def facts_in_file(demand: ProductDemand) -> Facts:
    """The facts that the sales file gives for this product."""
    sales, valid = demand.sales, Facts.parameters["shelf_life"]
    lives = sales.periods[["shelf_life"]].dropna()
    life = median_of(recent_periods(lives, sales.period_days)["shelf_life"]) if len(lives) else None
    return Facts(
        price=None if sales.price_is_ratio or not demand.usual_price else _as_money(demand.usual_price),
        unit_cost=_as_money(demand.unit_cost) if demand.unit_cost else None,
        shelf_life=round(min(max(life, valid.low), valid.high)) if life else None,
        period_days=sales.period_days,
        tax_rate={True: sales.tax_rate and min(sales.tax_rate, 1), False: 0, None: None}[sales.prices_include_tax],
    )


def _as_money(average: float) -> float:
    return round(average, 2) if average >= 1 else rounded(average)


def lacking(demand: ProductDemand, facts: Facts) -> tuple[str, ...]:
    """The names of the facts that a plan needs and `facts` lacks. A product that has stopped selling needs none."""
    return () if demand.stopped or facts.leave_out else missing_facts(demand.sales, facts)


def missing_facts(sales: ProductSales, facts: Facts) -> tuple[str, ...]:
    """As `lacking`, whether or not it still sells."""
    needed = {
        "price": facts.price,
        "unit_cost": facts.unit_cost or facts.cost_share,
        "shelf_life": facts.shelf_life,
        "pack_size": facts.pack_size or not sales.sold_by_weight,
        "period_days": facts.period_days,
    }
    return tuple(name for name, known in needed.items() if not known)


def lacks_tax_rate(sales: ProductSales) -> bool:
    """Whether the prices include tax at a rate that the file does not show. A plan can be made without it."""
    return bool(sales.prices_include_tax) and sales.tax_rate is None


def product_of(job: Job, day: dt.date | None = None) -> Product:
    """The product in its usual week, at the lasting price of `day` or else of the day after the sales.

    Raises PassedOverError if it is left out, no longer sells or lacks a fact, and InputError for figures out of range.
    """
    if job.facts.leave_out:
        raise PassedOverError(Reason(Why.LEFT_OUT))
    if job.demand.stopped and job.demand.last_sold:
        raise PassedOverError(Reason(Why.STOPPED, last_sold=job.demand.last_sold.date()))
    if not (week := job.demand.usual_week()).mean:
        raise PassedOverError(Reason(Why.NO_SALES))
    return in_week(job, job.facts, job.prices, week, day or day_after(job.sales))


def in_week(job: Job, facts: Facts, prices: DatedPrices | None, week: UsualWeek, day: dt.date) -> Product:
    """As `product_of`, for these facts, prices and usual week, however little sells."""
    sales, lasting, pack = job.sales, job.demand.lasting, job.pack
    if (missing := missing_facts(sales, facts.replace(price=prices and prices.today))) or prices is None:
        raise PassedOverError(Reason(Why.LACKS_FACTS, missing))
    price, tax_rate = prices.lasting(day), facts.tax_rate or 0
    per_day = (price / prices.today) ** -lasting.value
    if sales.period_days is None:  # its usual week is by the row
        per_day *= WEEK / len(week.open_days) / (facts.period_days or 1)
    valid = Product.parameters["elasticity"]
    low, value, high = (
        min(max(round(each, 2), valid.low), valid.high) for each in (lasting.low, lasting.value, lasting.high)
    )
    hours: dict[str, Any] = dict(zip(("opening_hour", "closing_hour"), job.hours or (), strict=False))
    return Product(
        name=" ".join(sales.name.split())[:_NAME_LENGTH] + (f" (packs of {pack:g})" if sales.sold_by_weight else ""),
        currency=job.currency,
        price=rounded(price * pack),
        unit_cost=rounded((facts.unit_cost or (facts.cost_share or 0) * prices.today / (1 + tax_rate)) * pack),
        daily_sales=max(float(f"{week.mean * per_day / pack:.3g}"), Product.parameters["daily_sales"].low),
        demand_sd=float(f"{week.sd * math.sqrt(per_day) / pack:.3g}"),
        weekday_factors=tuple(round(each, 2) for each in week.weekday_factors) if sales.period_days == 1 else None,
        open_days=week.open_days,
        tax_rate=tax_rate,
        shelf_life=facts.shelf_life or 1,
        lead_time=facts.lead_time,
        case_size=facts.case_size or 1,
        delivery_days=facts.delivery_days or None,
        service_target=facts.service_target or None,
        elasticity=value,
        elasticity_low=low,
        elasticity_high=high,
        **hours,
    )


def plan_product(job: Job) -> Planned:
    """Plan one product. One that cannot be planned gets its reason."""
    try:
        product = product_of(job)
        model = DailyShelf.from_product(product)
        model = model if job.shows_price_response else model.replace(max_markdown=0)
        best = model.solve()
        if product.service_target and best.metrics["fill_rate"] < product.service_target:
            sticker = {name: best.decision[name] for name in ("markdown", "markdown_days")}
            best = model.evaluate(order_up_to=model.level_for_service(product.service_target, **sticker), **sticker)
    except InputError as error:
        return Planned(job.sales.name, reason=reason_for(error))
    unused = tuple(name for name in ("standing_order", "largest_order") if getattr(job.facts, name))
    return Planned(job.sales.name, model, best, product=product, unused=unused)
