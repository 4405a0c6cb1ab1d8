"""The demand model's forecast of an offer, in the form that `pricing.appraisal` works with and a link carries.

The model is linear in the logarithm of the price, so three forecasts fix its answer at any depth of cut: with no offer,
with a cut, and with the cut advertised.
"""

import datetime as dt
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from perish_core.pricing.appraisal import involved
from perish_core.pricing.listing import Listing
from perish_core.pricing.market import Array
from perish_core.pricing.offer import OfferPlan, Response
from perish_core.quantity import InputError
from perish_core.sales.demand import ShopDemand
from perish_core.sales.demand.prices.drivers import EIGHTY_PER_CENT
from perish_core.sales.demand.timeline import MAX_DAYS_AHEAD

_TRIED = 0.8  # times the usual price
_DAYS_AFTER = 7  # in which a dip is looked for
_SLIGHT = 1e-9


def forecast_offer(demand: ShopDemand, first_day: dt.date, listing: Listing, plan: OfferPlan) -> dict[str, Response]:
    """Each involved product's response; nothing if the sales lack one of the offer's own products.

    `first_day` is the day after the sales file. Raises InputError for days that cannot be forecast.
    """
    items = {item.name: item for item in involved(listing, plan) if item.name in demand.products}
    if not items.keys() >= set(plan.products):
        return {}
    # Products that only the list takes for neighbours are left to the published figures.
    kinds = {demand.product(name).category for name in plan.products} - {None}
    items = {
        name: item for name, item in items.items() if name in plan.products or demand.product(name).category in kinds
    }
    days = (plan.end - first_day).days + 1
    if plan.start < first_day or days > MAX_DAYS_AHEAD:
        last = first_day + dt.timedelta(days=MAX_DAYS_AHEAD - 1)
        raise InputError(f"Your sales file can forecast the days from {first_day} to {last}. Choose among those.")
    ratios = dict.fromkeys(plan.products, _TRIED)
    if plan.deal == "price" and len(ratios) > 1:  # one price is a different cut on each
        ratios = {name: min(plan.price_of(items[name]) / items[name].price, 0.99) for name in ratios}
    ahead = min(days + _DAYS_AFTER, MAX_DAYS_AHEAD)
    usual = demand.forecast(ahead, _planned(plan, dict.fromkeys(ratios, 1.0), False), products=items)
    first = next(iter(usual.values()))
    period = first.period_days or 1
    begins = (pd.DatetimeIndex(first.mean.index) - pd.Timestamp(plan.start)).days.to_numpy()
    inside = (np.minimum(begins + period, plan.days) - np.maximum(begins, 0)).clip(0) / period
    means = np.array([usual[name].mean for name in items])
    normal = means @ inside

    def extra(advertised: bool) -> Array:
        found = demand.forecast(ahead, _planned(plan, ratios, advertised), products=items)
        return np.array([found[name].mean for name in items]) - means

    def factor(more: Array) -> Array:
        return np.maximum(1 + more @ (inside > 0) / np.maximum(normal, _SLIGHT), 1e-3)

    by_cut = extra(False)
    lifts = factor(extra(True)) / factor(by_cut) if plan.advertised else np.ones(len(items))
    weights = np.array([item.net_price * (name in ratios) for name, item in items.items()]) * (normal + _SLIGHT)
    depths = -np.log([ratios.get(name, 1) for name in items])
    depths = np.where(depths > 0, depths, weights @ depths / weights.sum())
    elasticities, dips = np.log(factor(by_cut)) / depths, -(by_cut @ (begins >= plan.days)) / depths
    # How far the offer's own response may be from its estimate; the neighbours lose in proportion.
    swings = np.sqrt(np.array([usual[name].variance for name in items]) @ inside) / np.maximum(normal, _SLIGHT)
    by_name = zip(items, swings.tolist(), strict=True)
    ends = np.array([_ends(demand, name, swing) if name in ratios else (0.0, 0.0) for name, swing in by_name])
    ends = np.where(weights[:, None] > 0, ends, weights @ ends / weights.sum())
    figures = np.column_stack([normal, lifts, elasticities, elasticities[:, None] * ends, dips])
    return {name: Response(*(float(f"{x:.6g}") for x in row)) for name, row in zip(items, figures, strict=True)}


def _ends(demand: ShopDemand, name: str, swing: float) -> tuple[float, float]:
    """The ends of an 80% range, as multiples of the estimate.

    Beside the doubt about the product's usual response, one offer differs from the next, by as much as its past offers
    missed their forecasts. One more is assumed, whose extra sales are as uncertain as the ordinary sales of these days.
    """
    product = demand.product(name)
    offer, (expected, missed) = product.offer, product.offer_misses()
    assumed = -offer.value * math.log(_TRIED)
    # A normal error's standard deviation is √(π/2) times its mean size, which one freak week moves less.
    scatter = (math.sqrt(math.pi / 2) * np.abs(missed).sum() + assumed * swing) / (expected.sum() + assumed)
    chance = EIGHTY_PER_CENT * min(scatter, 1)
    below, above = (math.hypot(end / offer.value - 1, chance) for end in (offer.low, offer.high))
    return max(1 - below, 0), 1 + above


def _planned(plan: OfferPlan, ratios: Mapping[str, float], advertised: bool) -> pd.DataFrame:
    """Ratios to today's price, which replace whatever else is planned for these products on these days."""
    days = pd.date_range(plan.start, plan.end)
    rows = [(day, name, ratio, advertised, False) for name, ratio in ratios.items() for day in days]
    rows += [(days[0], name, 1.0, False, True) for name in ratios]
    # In a weekly file, a day that is planned alone would stand for its whole week.
    rows += [(days[-1] + pd.Timedelta(days=1), name, 1.0, False, False) for name in ratios]
    return pd.DataFrame(rows, columns=["date", "product", "price", "promotion", "lasting"]).assign(usual_price=1.0)
