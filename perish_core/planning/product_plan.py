"""From a product's fit to a `Product`, and on to its order level and sticker."""

import math
from dataclasses import dataclass

from perish_core.models.daily_shelf import DailyShelf
from perish_core.planning.events import Event
from perish_core.planning.facts import Facts
from perish_core.product import Product, rounded
from perish_core.quantity import InputError
from perish_core.result import Result
from perish_core.sales.fitting.fit import ProductFit, fit_product
from perish_core.sales.reading.history import ProductSales
from perish_core.sales.reading.values.dates import date_in_words

_NAME_LENGTH = 90


class MissingFactsError(InputError):
    """Its names are the facts that neither the file nor the user gave."""


@dataclass(frozen=True)
class Job:
    """One product to plan. Its own facts outrank the file's, and the file's outrank the fallback."""

    sales: ProductSales
    own: Facts
    fallback: Facts
    currency: str = "$"
    region: str | None = None  # whose public holidays count
    events: tuple[Event, ...] = ()  # those that touch this product
    hours: tuple[int, int] | None = None  # of opening and closing, where the till has times


@dataclass(frozen=True)
class Planned:
    """A plan, or else the reason that there is none."""

    name: str
    model: DailyShelf | None = None
    best: Result | None = None
    note: str = ""
    lacks: tuple[str, ...] = ()  # the facts that would let it be planned
    product: Product | None = None


def facts_in_file(fit: ProductFit) -> Facts:
    """The facts that the sales file gives for this product."""
    life = Facts.parameters["shelf_life"]
    return Facts(
        price=None if fit.price_is_ratio or not fit.recent_price else _as_money(fit.recent_price),
        unit_cost=_as_money(fit.unit_cost) if fit.unit_cost else None,
        shelf_life=round(min(max(fit.shelf_life, life.low), life.high)) if fit.shelf_life else None,
        period_days=fit.period_days,
        tax_rate={True: fit.tax_rate and min(fit.tax_rate, 1), False: 0, None: None}[fit.prices_include_tax],
    )


def _as_money(average: float) -> float:
    return round(average, 2) if average >= 1 else rounded(average)


def lacking(fit: ProductFit, facts: Facts) -> tuple[str, ...]:
    """The names of the facts that a plan needs and `facts` lacks. A product that has stopped selling needs none."""
    if fit.discontinued or facts.leave_out:
        return ()
    needed = {
        "price": facts.price,
        "unit_cost": facts.unit_cost or facts.cost_share,
        "shelf_life": facts.shelf_life,
        "pack_size": facts.pack_size or not fit.sold_by_weight,
        "period_days": facts.period_days,
    }
    return tuple(name for name, known in needed.items() if not known)


def lacks_tax_rate(fit: ProductFit) -> bool:
    """Whether the prices include tax at a rate that the file does not show. A plan can be made without it."""
    return bool(fit.prices_include_tax) and fit.tax_rate is None


def to_product(fit: ProductFit, facts: Facts, currency: str = "$") -> Product:
    """The product as it has sold lately. `facts` must hold all that is needed, the file's own included.

    Raises MissingFactsError if it does not, and InputError if the product no longer sells.
    """
    if fit.discontinued and fit.last_sold:
        raise InputError(f"It last sold on {date_in_words(fit.last_sold)}, so it is not ordered.")
    demand = fit.recent_demand if fit.recent_demand and fit.recent_demand.mean else None
    if demand is None:
        raise InputError("It has had no sales lately, so there is nothing to plan." if fit.demand else fit.reasons[0])
    if missing := lacking(fit, facts):
        labels = " and ".join(f"“{Facts.parameters[name].label.lower()}”" for name in missing)
        raise MissingFactsError(f"It needs {labels}.", *missing)
    pack = (facts.pack_size or 1) if fit.sold_by_weight else 1
    price = (facts.price or 0) * ((fit.recent_price or 1) if fit.price_is_ratio else 1)
    net_price = price / (1 + (facts.tax_rate or 0))
    # The fit counts trading days, or rows; a `Product` counts every day that the shop is open.
    per_day = sum(fit.weekday_factors) / len(fit.open_days) / (1 if fit.period_days else facts.period_days or 1)
    interval = fit.elasticity, fit.elasticity_low, fit.elasticity_high
    return Product(
        name=" ".join(fit.product.split())[:_NAME_LENGTH] + f" (packs of {pack:g})" * fit.sold_by_weight,
        currency=currency,
        price=rounded(price * pack),
        unit_cost=rounded((facts.unit_cost or (facts.cost_share or 0) * net_price) * pack),
        daily_sales=float(f"{demand.mean * per_day / pack:.3g}"),
        demand_sd=None if demand.sd is None else float(f"{demand.sd * math.sqrt(per_day) / pack:.3g}"),
        weekday_factors=tuple(round(factor, 2) for factor in fit.weekday_factors) if fit.period_days == 1 else None,
        open_days=fit.open_days,
        tax_rate=facts.tax_rate or 0,
        shelf_life=facts.shelf_life or 1,
        lead_time=facts.lead_time,
        case_size=facts.case_size or 1,
        delivery_days=facts.delivery_days or None,
        elasticity_reliable=fit.reliable,
        **(_sensitivity(*interval) if fit.reliable else {"elasticity": 1}),
    )


def _sensitivity(*estimates: float | None) -> dict[str, float]:
    valid = Product.parameters["elasticity"]
    names = ("elasticity", "elasticity_low", "elasticity_high")
    return {
        name: min(max(round(estimate, 2), valid.low), valid.high)
        for name, estimate in zip(names, estimates, strict=True)
        if estimate is not None
    }


def describe(job: Job, *, with_elasticity: bool = True) -> tuple[ProductFit, Facts, Product]:
    """A job's fit, all its facts and their product. Raises as `to_product` does, and if it is left out."""
    is_wanted = not (job.sales.discontinued or job.own.leave_out)
    fit = fit_product(job.sales, with_elasticity=with_elasticity and is_wanted)
    return fit, *product_of(job, fit)


def product_of(job: Job, fit: ProductFit) -> tuple[Facts, Product]:
    """As `describe`, from a fit that is already made."""
    facts = job.own.over(facts_in_file(fit)).over(job.fallback)
    if facts.leave_out:
        raise InputError("You chose to leave it out.")
    product = to_product(fit, facts, job.currency)
    if job.hours:
        product = product.replace(opening_hour=job.hours[0], closing_hour=job.hours[1])
    return facts, product


def lacks_of(error: InputError) -> tuple[str, ...]:
    """The facts that would have prevented this error."""
    return error.names if isinstance(error, MissingFactsError) else ()


def plan_product(job: Job) -> Planned:
    """Fit and plan one product. It never raises, so that one product's trouble does not stop a range."""
    name = job.sales.name
    try:
        _, facts, product = describe(job)
        model = DailyShelf.from_product(product)
        best = model.solve()
    except InputError as error:
        return Planned(name, note=str(error), lacks=lacks_of(error))
    except Exception as error:
        return Planned(name, note=f"Its figures could not be worked out ({error}).")
    notes = [*product.cautions, *best.warnings]
    if facts.tax_rate:
        notes.append(f"Its profit is net of {100 * facts.tax_rate:.3g}% tax.")
    if not best.decision["order_up_to"] and product.unit_cost < product.net_price:
        notes.append("It sells too seldom or too unevenly for its margin to pay for the waste.")
    return Planned(name, model, best, " ".join(notes), product=product)
