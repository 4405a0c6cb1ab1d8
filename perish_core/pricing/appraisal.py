"""What an offer would earn: its own products, their neighbours, the waste and the supplier's funding.

At x times its usual price a product sells normal·lift·x^(−e). A neighbour's e is negative, and its x is the mean of the
offer's, weighted by takings. Those figures come from the shop's demand model, or else from the published ones: then a
third of the extra units come out of the rest of the category. Waste follows the daily spread, as in `market`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from perish_core import elasticities as published
from perish_core.pricing.item import Item
from perish_core.pricing.listing import Listing
from perish_core.pricing.market import Array, Market, spread
from perish_core.pricing.offer import OfferPlan, Response

_MOST_TAKEN = 0.5  # of a neighbour's sales, however large the offer
DEEPEST_KNOWN = 0.4  # cut, beyond which a constant elasticity is not to be trusted


class OfferRow(NamedTuple):
    """One product over the offer's days."""

    name: str
    on_offer: bool
    usual_price: float
    price: float
    normal_units: float
    units: float
    normal_waste: float
    waste: float
    extra_cases: int
    normal_profit: float
    profit: float


@dataclass(frozen=True, eq=False)
class Appraisal:
    """An offer against the same days without it.

    Attributes:
        rows: The offer's products, then their neighbours.
        units: Of the offer's products, with a weak, the likely and a strong response.
        gain: For the same three, with everything counted.
        bridge: The likely gain by cause: `cut`, `extra_sales`, `waste`, `neighbours`, `afterwards`, `funding` and
            `advertising`.
        break_even: The lift at which the offer's products alone earn as usual, at today's waste share. It needs no
            assumption about shoppers. None if no lift is enough.
        full_break_even: The same if each extra unit also costs the neighbours what it likely will.
        cut: The mean share taken off.
        gains: A row for each response, and a column for each of `cuts`.
    """

    listing: Listing
    plan: OfferPlan
    rows: tuple[OfferRow, ...]
    units: Array
    gain: Array
    bridge: Mapping[str, float]
    break_even: float | None
    full_break_even: float | None
    cut: float
    cuts: Array
    gains: Array

    def total(self, column: str, on_offer: bool = True) -> float:
        return float(sum(getattr(row, column) for row in self.rows if row.on_offer == on_offer))


def involved(listing: Listing, plan: OfferPlan) -> list[Item]:
    """The offer's products, then the others of their categories."""
    categories = {item.category for item in listing.items if item.name in plan.products} - {""}
    items = [item for item in listing.items if item.name in plan.products or item.category in categories]
    return sorted(items, key=lambda item: item.name not in plan.products)


def appraise(listing: Listing, plan: OfferPlan) -> Appraisal:
    """Work out an offer at the list's present prices and costs. Raises InputError if its terms do not make one."""
    plan.check(listing)
    items = involved(listing, plan)
    shelf = _Shelf(Market.of(items), items, plan)
    market, offered, normal = shelf.market, shelf.offered, shelf.normal
    prices = np.where(offered, [plan.price_of(item) for item in items], market.shelf_price)
    ratios = prices / market.shelf_price
    sold = shelf.units(ratios[None])[:, 0]
    units, usual = sold[1], shelf.profits(np.ones(1), normal, funding=0)
    waste, usual_waste, profits = shelf.waste(units), shelf.waste(normal), shelf.profits(ratios, units, plan.funding)
    more = np.maximum(units + waste - normal - usual_waste, 0)
    cases = np.ceil((more / [item.case_size for item in items]).round(6)).astype(int)
    columns = (offered, market.shelf_price, prices, normal, units, usual_waste, waste, cases, usual, profits)
    rows = zip((item.name for item in items), *(column.tolist() for column in columns), strict=True)
    advertising = plan.advertised * plan.advert_cost
    bridge = {
        "cut": (market.price * (ratios - 1)) @ normal,
        "extra_sales": (market.price * ratios - market.cost) @ (offered * (units - normal)),
        "waste": market.cost @ (offered * (usual_waste - waste)),
        "neighbours": (profits - usual) @ ~offered,
        "afterwards": shelf.afterwards(ratios),
        "funding": plan.funding * units @ offered + plan.lump_sum,
        "advertising": -advertising,
    }

    def gains(tried: Array) -> Array:
        during = shelf.profits(tried, shelf.units(tried), plan.funding).sum(axis=-1) - usual.sum()
        return during + shelf.afterwards(tried) + plan.lump_sum - advertising

    gain, cut = gains(ratios[None])[:, 0], float(1 - shelf.weights @ ratios)
    cuts = np.linspace(0, max(DEEPEST_KNOWN, cut), 21)
    earned = float(shelf.profits(ratios, normal, plan.funding) @ offered)  # if no more were sold
    shortfall = float(usual @ offered) - earned - plan.lump_sum + advertising
    lift = float(units @ offered / max(normal @ offered, 1e-12) - 1)
    made_up = float(gain[1]) + shortfall  # by that lift, with everything counted
    return Appraisal(
        listing,
        plan,
        tuple(map(OfferRow._make, rows)),
        sold @ offered,
        gain,
        {name: float(amount) for name, amount in bridge.items()},
        shortfall / earned if earned > 0 else None,
        lift * shortfall / made_up if made_up > 0 and lift > 0 else None,
        cut,
        cuts,
        gains(1 - cuts[:, None] * offered),
    )


class _Shelf:
    """The offer's products and their neighbours, over its days."""

    def __init__(self, market: Market, items: list[Item], plan: OfferPlan) -> None:
        self.market, self.plan, self.weeks = market, plan, plan.days / 7
        self.offered = np.array([item.name in plan.products for item in items])
        self.is_unforecast = np.array([item.name not in plan.forecast for item in items])
        usual = [Response(item.weekly_sales * self.weeks, 1, 0, 0, 0) for item in items]
        known = np.array([plan.forecast.get(item.name, each) for item, each in zip(items, usual, strict=True)], float).T
        self.normal, self.lift, self.elasticity, self.dip = known[0], known[1], known[[3, 2, 4], None], known[5]
        self.weights = self.offered * np.maximum(market.price * self.normal, 1e-12)
        self.weights /= self.weights.sum()

    def units(self, ratios: Array) -> Array:
        """By response (weak, likely, strong), row of `ratios` and product."""
        units = self._forecast(ratios) if self.plan.forecast else self._published(ratios)
        # Each product draws on the others of its category in proportion to their sales, on offer or not.
        others = self.market.over_category(self.normal) - self.normal
        draw = (
            published.FROM_NEIGHBOURS * self.offered * (units - self.normal) / np.where(others > 1e-9, others, np.inf)
        )
        wanted = self.is_unforecast * self.normal * (self.market.over_category(draw) - draw)
        taken = np.minimum(wanted, _MOST_TAKEN * units)
        # Unless a forecast says that it is, what the others do not have to give is not sold.
        lacking = self.normal * (wanted - taken) / np.maximum(wanted, 1e-12)
        return units - taken - self.is_unforecast * draw * (self.market.over_category(lacking) - lacking)

    def _forecast(self, ratios: Array) -> Array:
        felt = np.where(self.offered, ratios, np.exp(np.log(ratios) @ self.weights)[:, None])
        # Shoppers who answer the cut weakly answer its advertisement weakly too.
        likely = self.elasticity[1]
        strength = np.divide(self.elasticity, likely, np.ones_like(self.elasticity), where=likely != 0)
        return self.normal * self.lift**strength * felt**-self.elasticity

    def _published(self, ratios: Array) -> Array:
        elasticity = np.array([published.OFFER_LOW, published.OFFER, published.OFFER_HIGH])[:, None, None]
        lift = np.array([published.ADVERT_LOW, published.ADVERT, published.ADVERT_HIGH])[:, None, None]
        return self.normal * lift ** (self.offered * self.plan.advertised) * ratios**-elasticity

    def afterwards(self, ratios: Array) -> Array:
        return np.log(ratios) @ (self.dip * (self.market.price - self.market.cost))

    def waste(self, units: Array) -> Array:
        """At the list's waste share for normal sales, and growing with the daily spread."""
        share, normal = self.market.waste_share, np.maximum(self.normal, 1e-12)
        return normal * share / (1 - share) * spread(units / self.weeks) / spread(normal / self.weeks)

    def profits(self, ratios: Array, units: Array, funding: float) -> Array:
        earned = self.market.price * ratios + funding * self.offered
        return earned * units - self.market.cost * (units + self.waste(units))
